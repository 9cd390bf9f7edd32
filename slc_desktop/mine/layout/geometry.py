"""Where units and areas are: x along strike, y across it towards the hanging wall, depth down."""

from bisect import bisect_right
from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise
from math import isfinite, nan, radians, tan
from operator import attrgetter

import numpy as np

from slc_desktop.mine.project import Project
from slc_desktop.mine.rows import Unit
from slc_desktop.mine.value import Floats

X, Y, DEPTH = range(3)
#: Edges this close, in metres, touch.
TOUCH = 1e-3

Span = tuple[float, float]


def dip_offset(project: Project) -> float:
    """Metres across strike for each metre down."""
    dip = project.design.dip
    return 1 / tan(radians(dip)) if 0 < dip < 90 else 0.0


def unit_boxes(project: Project) -> Floats:
    """The low and high x, y and depth of each unit: NaN for one that cannot be placed."""
    units = project.units
    levels = {level.id: (level.depth, level.height) for level in project.levels}
    rows = {name: row for row, name in enumerate(levels)}
    top, height = np.array([*levels.values(), (nan, nan)])[[rows.get(u.level, -1) for u in units]].T
    x, y, width, length = (
        np.array(list(map(attrgetter(key), units)), dtype=float)
        for key in ("x", "y", "width", "length")
    )
    with np.errstate(invalid="ignore", over="ignore"):
        low = np.column_stack([x, np.where(np.isnan(y), top * dip_offset(project), y), top])
        size = np.column_stack([width, length, height])
        boxes = np.stack([low, low + size], axis=2)
    boxes[~((np.abs(boxes) < 1e9).all(axis=(1, 2)) & (size > 0).all(axis=1))] = nan
    return boxes


def level_rows(project: Project) -> dict[str, list[Unit]]:
    """The units of each level from left to right, without those that cannot be placed."""
    rows: dict[str, list[Unit]] = {level.id: [] for level in project.levels}
    for unit in project.units:
        if unit.level in rows and unit.width > 0 and isfinite(unit.x + unit.width):
            rows[unit.level].append(unit)
    for row in rows.values():
        row.sort(key=attrgetter("x"))
    return rows


def area_rows(project: Project) -> dict[tuple[str, str], list[Unit]]:
    """The units of each area and level that has any, from left to right."""
    rows = defaultdict(list)
    for level, row in level_rows(project).items():
        for unit in row:
            rows[unit.area, level].append(unit)
    return dict(rows)


def span(row: list[Unit]) -> Span:
    """The ends of a row that is in order."""
    return row[0].x, max(unit.x + unit.width for unit in row)


def centre(unit: Unit) -> float:
    return unit.x + unit.width / 2


@dataclass(frozen=True)
class Zones:
    """The areas that hold units, from left to right, with the boundaries between them."""

    spans: dict[str, Span]
    boundaries: list[float]

    @property
    def areas(self) -> list[str]:
        return list(self.spans)

    def area_at(self, x: float) -> str:
        return self.areas[bisect_right(self.boundaries, x)]


def zones(project: Project, boxes: Floats | None = None) -> Zones:
    """`boxes` saves working them out again."""
    ends = (unit_boxes(project) if boxes is None else boxes)[:, X]
    numbers: dict[str, int] = {}
    owners = np.array([numbers.setdefault(unit.area, len(numbers)) for unit in project.units])
    owners = np.where(np.isnan(ends[:, 0]), -1, owners)
    spans = {
        area: (float(own.min()), float(own.max()))
        for area, number in numbers.items()
        if len(own := ends[owners == number])
    }
    spans = dict(sorted(spans.items(), key=lambda item: sum(item[1])))
    return Zones(spans, sorted((a[1] + b[0]) / 2 for a, b in pairwise(spans.values())))
