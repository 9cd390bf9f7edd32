"""The links that the geometry asks for."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator, Mapping
from itertools import accumulate, groupby, pairwise
from operator import attrgetter
from typing import Literal

from slc_desktop.mine.layout.geometry import TOUCH, Span, level_rows
from slc_desktop.mine.project import Project
from slc_desktop.mine.rows import Link, Retreat, Unit

LinkKey = tuple[str, str, Literal["vertical", "horizontal"]]
link_key = attrgetter("before", "after", "kind")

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
    rows = list(level_rows(project).values())
    links = list(_vertical(rows))
    for row in rows:
        for lane in _lanes(row):
            runs = _runs(lane)
            for run in runs:
                links += _along([unit.id for unit in run], retreat.get(run[0].area, "none"))
            if project.design.links_across_areas:
                links += _across(runs, retreat)
    return links


def retreats(project: Project) -> dict[str, Retreat]:
    """Each area's direction. Where none is stated, the one that its listed links follow."""
    stated = {area.id: area.retreat for area in project.areas if area.retreat}
    if len(stated) == len(project.areas):
        return stated
    listed = set(map(link_key, project.sequence))
    fit: dict[str, Counter[Retreat]] = {}
    for row in level_rows(project).values():
        for run in (run for lane in _lanes(row) for run in _runs(lane) if len(run) > 1):
            names = [unit.id for unit in run]
            score = fit.setdefault(run[0].area, Counter({"none": 0}))
            for direction in _DIRECTIONS:
                asked = _along(names, direction)
                score[direction] += 2 * len(listed.intersection(asked)) - len(asked)
    inferred = {area: score.most_common(1)[0][0] for area, score in fit.items()}
    return {a.id: a.retreat or inferred.get(a.id, "left_to_right") for a in project.areas}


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


_Row = tuple[list[tuple[float, float, str]], list[float]]


def _vertical(rows: list[list[Unit]]) -> Iterator[LinkKey]:
    higher: list[_Row] = []
    over: dict[str, list[str]] = {}
    for row in rows:
        edges = [(unit.x, unit.x + unit.width, unit.id) for unit in row]
        # Levels are often alike, and a unit under its twin needs no search.
        twins = _twins(higher[0][0]) if higher else {}
        for left, right, name in edges:
            twin = twins.get((left, right))
            over[name] = [twin] if twin else _nearest_above((left, right), higher, over)
            for above in over[name]:
                yield above, name, "vertical"
        higher.insert(0, (edges, list(accumulate((edge[1] for edge in edges), max))))


def _twins(edges: list[tuple[float, float, str]]) -> dict[Span, str]:
    if any(a[1] > b[0] + TOUCH for a, b in pairwise(edges)):
        return {}
    return {(left, right): name for left, right, name in edges}


def _nearest_above(unit: Span, higher: list[_Row], over: dict[str, list[str]]) -> list[str]:
    """What is first met going up from each part of a unit, unless a nearer unit waits for it."""
    found: list[str] = []
    uncovered = [unit]
    for edges, reach in higher:
        rest = []
        for left, right in uncovered:
            index = bisect_right(reach, left + TOUCH)
            covered = left
            while index < len(edges) and edges[index][0] < right - TOUCH:
                start, end, name = edges[index]
                index += 1
                if end <= left + TOUCH:
                    continue
                if start > covered + TOUCH:
                    rest.append((covered, start))
                covered = max(covered, end)
                if name not in found and not any(name in over[near] for near in found):
                    found.append(name)
            if covered < right - TOUCH:
                rest.append((covered, right))
        if not (uncovered := rest):
            break
    return found
