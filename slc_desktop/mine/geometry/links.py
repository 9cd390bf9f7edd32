"""The links that the geometry asks for."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Container, Iterator, Mapping
from itertools import accumulate, groupby, pairwise
from operator import attrgetter
from typing import Literal

from slc_desktop.mine.geometry.boxes import TOUCH, Span, level_rows
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.inputs.rows import Link, Retreat, Unit

LinkKey = tuple[str, str, Literal["vertical", "horizontal"]]
link_key = attrgetter("before", "after", "kind")

_Edges = tuple[float, float, str]
# A level's units in order, and how far to the right they reach up to each.
_Row = tuple[list[_Edges], list[float]]

_DIRECTIONS: tuple[Retreat, ...] = ("left_to_right", "right_to_left", "centre_out", "ends_in")
# Which way the retreat runs at an area's left and right end: 1 is to the right.
_ENDS = {
    "left_to_right": (1, 1),
    "right_to_left": (-1, -1),
    "centre_out": (-1, 1),
    "ends_in": (1, -1),
}


def as_link(key: LinkKey, by_hand: bool = False) -> Link:
    return Link(before=key[0], after=key[1], kind=key[2], by_hand=by_hand)


def geometric_links(project: Project, retreat: Mapping[str, Retreat]) -> list[LinkKey]:
    return vertical_links(project) + horizontal_links(project, retreat)


def vertical_links(project: Project) -> list[LinkKey]:
    """Those of a unit depend only on the units over it, or within half its width of that."""
    links: list[LinkKey] = []
    step = max(project.design.front_step or 0, 0)
    higher: list[_Row] = []
    for row in level_rows(project).values():
        edges = [(unit.x, unit.x + unit.width, unit.id) for unit in row]
        for left, right, name in edges:
            found = _nearest_above((left, right), higher)
            if step:
                found += [n for n in _beside_above((left, right), higher, step) if n not in found]
            links += [(above, name, "vertical") for above in found]
        higher.insert(0, (edges, list(accumulate((edge[1] for edge in edges), max))))
    return links


def horizontal_links(project: Project, retreat: Mapping[str, Retreat]) -> list[LinkKey]:
    """Those of a level depend only on its own units."""
    links: list[LinkKey] = []
    for row in level_rows(project).values():
        for runs in map(_runs, _lanes(row)):
            for run in runs:
                links += _along([unit.id for unit in run], retreat.get(run[0].area, "none"))
            if project.design.links_across_areas:
                links += _across(runs, retreat)
    return links


def retreats(project: Project, only: Container[str] | None = None) -> dict[str, Retreat]:
    """Each area's direction. Where none is stated, the one that its listed links follow."""
    areas = [area for area in project.areas if only is None or area.id in only]
    unstated = {area.id for area in areas if area.retreat is None}
    inferred = _inferred_retreats(project, unstated) if unstated else {}
    return {a.id: a.retreat or inferred.get(a.id, "left_to_right") for a in areas}


def _inferred_retreats(project: Project, areas: set[str]) -> dict[str, Retreat]:
    units = tuple(unit for unit in project.units if unit.area in areas)
    names = {unit.id for unit in units}
    listed = {link_key(link) for link in project.sequence if link.before in names}
    fit: dict[str, Counter[Retreat]] = {}
    for row in level_rows(project.model_copy(update={"units": units})).values():
        for run in (run for lane in _lanes(row) for run in _runs(lane) if len(run) > 1):
            order = [unit.id for unit in run]
            score = fit.setdefault(run[0].area, Counter({"none": 0}))
            for direction in _DIRECTIONS:
                asked = _along(order, direction)
                score[direction] += 2 * len(listed.intersection(asked)) - len(asked)
    return {area: score.most_common(1)[0][0] for area, score in fit.items()}


def _lanes(row: list[Unit]) -> list[list[Unit]]:
    """Units that lie behind one another across strike retreat in separate lanes."""
    if all(a.x + a.width <= b.x + TOUCH for a, b in pairwise(row)):
        return [row]
    lanes: list[list[Unit]] = []
    for unit in row:
        free = [lane for lane in lanes if lane[-1].x + lane[-1].width <= unit.x + TOUCH]
        if free:
            min(free, key=lambda lane: abs((lane[-1].y or 0) - (unit.y or 0))).append(unit)
        else:
            lanes.append([unit])
    return lanes


def _runs(lane: list[Unit]) -> list[list[Unit]]:
    return [list(run) for _, run in groupby(lane, attrgetter("area"))]


def _along(names: list[str], retreat: Retreat) -> list[LinkKey]:
    # With an even number, the middle two start (or end) their own halves.
    left, right = names[: (len(names) + 1) // 2], names[len(names) // 2 :]
    chains = {
        "left_to_right": [names],
        "right_to_left": [names[::-1]],
        "centre_out": [left[::-1], right],
        "ends_in": [left, right[::-1]],
        "none": [],
    }[retreat]
    return [(a, b, "horizontal") for chain in chains for a, b in pairwise(chain)]


def _across(runs: list[list[Unit]], retreat: Mapping[str, Retreat]) -> Iterator[LinkKey]:
    """A boundary is crossed where the retreat runs the same way on both of its sides."""
    for left, right in ((a[-1], b[0]) for a, b in pairwise(runs)):
        ways = {
            _ENDS.get(retreat.get(left.area, "none"), (0, 0))[1],
            _ENDS.get(retreat.get(right.area, "none"), (0, 0))[0],
        }
        if ways == {1}:
            yield left.id, right.id, "horizontal"
        elif ways == {-1}:
            yield right.id, left.id, "horizontal"


def _nearest_above(unit: Span, higher: list[_Row]) -> list[str]:
    """What is first met going up from each part of a unit, unless a nearer one waits for it."""
    found: list[_Edges] = []
    uncovered = [unit]
    for edges, reach in higher:
        rest, nearer = [], found[:]
        for left, right in uncovered:
            index, covered = bisect_right(reach, left + TOUCH), left
            while index < len(edges) and edges[index][0] < right - TOUCH:
                met = start, end, _ = edges[index]
                index += 1
                if end <= left + TOUCH:
                    continue
                if start > covered + TOUCH:
                    rest.append((covered, start))
                covered = max(covered, end)
                if not any(start < near[1] - TOUCH and near[0] < end - TOUCH for near in nearer):
                    found.append(met)
            if covered < right - TOUCH:
                rest.append((covered, right))
        if not (uncovered := rest):
            break
    return [name for _, _, name in found]


def _beside_above(unit: Span, higher: list[_Row], step: int) -> Iterator[str]:
    """The units `step` levels up in the columns on either side.

    A unit is in such a column if it sticks out on that side, and is less than half a unit away
    (the narrower of the two). Staggered units therefore form a cone as they are. Where a column
    has a gap, the first unit over the gap counts, unless a unit above this one waits for it.
    """
    left, right = unit
    half = (right - left) / 2
    open_sides = {-1, 1}
    for own, row in zip(higher, higher[step - 1 :], strict=False):
        met = set()
        for start, end, name in _overlapping((left - half, right + half), row):
            near = max(start - right, left - end) < (end - start) / 2 - TOUCH
            sides = {-1} if start < left - TOUCH else set()
            sides |= {1} if end > right + TOUCH else set()
            if near and sides & open_sides:
                met |= sides
                yield name
        open_sides -= met
        if not open_sides or any(_overlapping(unit, own)):
            return


def _overlapping(span: Span, row: _Row) -> Iterator[_Edges]:
    (left, right), (edges, reach) = span, row
    for index in range(bisect_right(reach, left + TOUCH), len(edges)):
        if edges[index][0] >= right - TOUCH:
            return
        if edges[index][1] > left + TOUCH:
            yield edges[index]
