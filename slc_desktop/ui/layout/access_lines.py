"""Where development is drawn. A project gives only lengths, so the places are schematic."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from slc_desktop.mine.arrays import Floats
from slc_desktop.mine.geometry.boxes import DEPTH, Footprint, Span, X, Y, dip_offset
from slc_desktop.mine.inputs.access import DevelopmentKind
from slc_desktop.mine.inputs.rows import Level
from slc_desktop.ui.layout.scene import Rows, Scene, View, ViewPlane

_Segment = tuple[float, float, float, float]


@dataclass(frozen=True)
class AccessLines:
    """Each segment with its heading's row, its kind's row, and its stretch of the heading."""

    segments: Floats
    headings: Rows
    kinds: Rows
    stretches: Floats


# The last lines of each view, with all that they depend on: most edits leave them as they are.
_last: dict[View, tuple[object, AccessLines]] = {}


def access_lines(scene: Scene, cut: ViewPlane) -> AccessLines:
    project = scene.project
    inputs = (
        (cut, project.levels, project.kinds, project.design.dip),
        {place: block[:4] for place, block in scene.footprints.items()},
        [(h.kind, h.area, h.level, h.length > 0) for h in project.development],
        scene.boxes.tobytes() if cut.view is View.PLAN else None,
    )
    if cut.view not in _last or _last[cut.view][0] != inputs:
        _last[cut.view] = inputs, _traced(scene, cut)
    return _last[cut.view][1]


def _traced(scene: Scene, cut: ViewPlane) -> AccessLines:
    table: list[tuple[float, ...]] = []
    if scene.placed.any() and scene.zones.spans:
        planner = _Planner(scene, cut)
        kinds = {kind.id: (index, kind) for index, kind in enumerate(scene.project.kinds)}
        levels = {k.id: k for k in scene.levels if cut.view is not View.PLAN or k.id == cut.level}
        areas = {
            None,
            *([scene.zones.area_at(cut.x)] if cut.view is View.CROSS else scene.zones.areas),
        }
        for row, heading in enumerate(scene.project.development):
            if (
                heading.level in levels
                and heading.area in areas
                and heading.length > 0
                and heading.kind in kinds
            ):
                index, kind = kinds[heading.kind]
                parts = planner.segments(kind, heading.area, levels[heading.level])
                count = len(parts)
                table += [(*p, row, index, n / count, (n + 1) / count) for n, p in enumerate(parts)]
    data = np.array(table, dtype=float).reshape(-1, 8)
    return AccessLines(
        data[:, :4], data[:, 4].astype(np.intp), data[:, 5].astype(np.intp), data[:, 6:]
    )


class _Planner:
    """Shafts and ramps stand off the end of the orebody; raises and drives run in its footwall."""

    def __init__(self, scene: Scene, cut: ViewPlane) -> None:
        self._scene, self._cut, self._size = scene, cut, scene.height
        self._spans: dict[str | None, Span] = dict(scene.zones.spans.items())
        self._spans[None] = scene.strike
        self._above = {below.id: above for above, below in pairwise(scene.levels)}
        self._footwall = self._footwalls()
        self._slots = dict(self._lay_slots())
        self._shapes: dict[tuple[str, str], list[_Segment]] = {}
        self._drifts = [kind.id for kind in scene.project.kinds if kind.shape == "drift"]

    def _footwalls(self) -> dict[str, float]:
        scene = self._scene
        near = {
            level: block.near for (area, level), block in scene.footprints.items() if area is None
        }
        mined = [level for level in scene.levels if level.id in near] or scene.levels
        footwall = {}
        for level in scene.levels:
            nearest = min(mined, key=lambda other: abs(other.depth - level.depth))
            down_dip = (level.depth - nearest.depth) * dip_offset(scene.project)
            footwall[level.id] = near.get(nearest.id, 0.0) + down_dip - 0.5 * self._size
        return footwall

    def _lay_slots(self) -> Iterator[tuple[str, Span]]:
        """For each steep kind, its place along strike from the left end of its area or mine."""
        size, outside, inside = self._size, 0.0, -0.09 * self._size
        for kind in reversed(self._scene.project.kinds):
            wide = kind.shape == "ramp"
            if kind.shape != "drift" and kind.scope == "mine":
                outside -= size * (1.7 if wide else 0.5)
                yield kind.id, (outside, outside + 1.2 * size * wide)
            elif kind.shape != "drift":
                inside += size * (0.37 if wide else 0.07)
                yield kind.id, (inside - 0.3 * size * wide, inside)

    def segments(self, kind: DevelopmentKind, area: str | None, level: Level) -> list[_Segment]:
        """In the order in which they are driven."""
        view = self._cut.view
        if kind.shape == "drift":
            return self._drift(kind, area, level)
        across, down = view.value
        if (shape := self._shapes.get((kind.id, level.id))) is None:
            points = self._steep(kind, level)[:: -1 if kind.runs == "up" else 1]
            shape = [(a[across], a[down], b[across], b[down]) for a, b in pairwise(points)]
            self._shapes[kind.id, level.id] = shape
        left = self._spans[area][0] if across == X else 0.0
        return [(x1 + left, y1, x2 + left, y2) for x1, y1, x2, y2 in shape]

    def _steep(self, kind: DevelopmentKind, level: Level) -> list[tuple[float, ...]]:
        """Points in the mine, with x from the left end of the area or mine."""
        scene, above = self._scene, self._above.get(level.id)
        start = level.depth if kind.shape == "raise" else 0.0
        top = scene.drawn_depth(above.depth + above.height if above else start)
        floor = level.depth + level.height
        near, far = self._slots.get(kind.id, (0.0, 0.0))
        aside = -near / 2 if kind.scope == "mine" else 1.5 * near + 0.1 * self._size
        upper, lower = self._footwall[(above or level).id] - aside, self._footwall[level.id] - aside
        if kind.shape == "shaft":
            upper = lower = min(self._footwall.values()) - aside
        if kind.shape != "ramp":
            return [(near, upper, top), (near, lower, floor)]
        legs = 2 * min(max(1, round(2 * (floor - top) / self._size)), 20)
        return [
            (
                near if leg % 2 else far,
                upper + (lower - upper) * leg / legs - 0.4 * self._size * (leg % 2),
                top + (floor - top) * leg / legs,
            )
            for leg in range(legs + 1)
        ]

    def _drift(self, kind: DevelopmentKind, area: str | None, level: Level) -> list[_Segment]:
        footwall, scene = self._footwall[level.id], self._scene
        bare = Footprint(*self._spans[area], footwall, footwall + self._size, 0.0)
        left, right, _, far, _ = scene.footprints.get((area, level.id), bare)
        offset = 0.08 * self._size * (1 + self._drifts.index(kind.id))
        floor = level.depth + level.height - offset
        if self._cut.view is View.LONG:
            inset = min(0.04 * self._size, (right - left) / 4)
            return [(left + inset, floor, right - inset, floor)]
        if self._cut.view is View.CROSS:
            return [(footwall, floor, far, floor)]
        drive = footwall + offset
        rows = np.flatnonzero(scene.boxes[:, DEPTH, 0] == level.depth).tolist()
        boxes = scene.boxes[[row for row in rows if area in (None, scene.project.units[row].area)]]
        crosscuts = [
            (x, drive, x, near)
            for x, near in zip(boxes[:, X].mean(axis=1), boxes[:, Y, 0], strict=True)
        ]
        return [(left, drive, right, drive), *(sorted(crosscuts) if kind.opens_units else ())]
