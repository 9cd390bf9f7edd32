"""Where units and areas are: x along strike, y across it towards the hanging wall, depth down."""

from bisect import bisect_right
from dataclasses import dataclass
from itertools import pairwise
from math import isfinite, nan, radians, tan
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from slc_desktop.mine.arrays import Floats
from slc_desktop.mine.geometry.unit_arrays import unit_arrays
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.inputs.rows import Unit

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
    table = unit_arrays(project.units)
    levels = {level.id: (level.depth, level.height) for level in project.levels}
    of_places = np.array([levels.get(level, (nan, nan)) for _, level in table.places])
    top, height = of_places.reshape(-1, 2)[table.owners].T
    x, y, width, length = table.sizes.T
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


def span(row: list[Unit]) -> Span:
    """The ends of a row that is in order."""
    return row[0].x, max(unit.x + unit.width for unit in row)


def centre(unit: Unit) -> float:
    return unit.x + unit.width / 2


class Footprint(NamedTuple):
    """The units of one area on one level, taken together."""

    left: float
    right: float
    near: float
    far: float
    plan_area: float


Footprints = dict[tuple[str | None, str], Footprint]


def footprints(project: Project) -> Footprints:
    """By area and level. Under the area None is the whole of each level."""
    boxes, table = unit_boxes(project), unit_arrays(project.units)
    found: Footprints = {}
    placed = np.flatnonzero(~np.isnan(boxes[:, X, 0]))
    owners, places = table.owners, table.places
    rows = placed[np.argsort(owners[placed], kind="stable")]
    present, firsts = np.unique(owners[rows], return_index=True)
    if not len(rows):
        return found
    boxes = boxes[rows, :DEPTH]
    low, high = (
        np.minimum.reduceat(boxes[..., 0], firsts),
        np.maximum.reduceat(boxes[..., 1], firsts),
    )
    plan = np.add.reduceat((boxes[..., 1] - boxes[..., 0]).prod(axis=1), firsts)
    totals = np.column_stack([low[:, X], high[:, X], low[:, Y], high[:, Y], plan])
    for number, values in zip(present.tolist(), totals.tolist(), strict=True):
        own = found[places[number]] = Footprint(*values)
        rest = found.get(level := (None, places[number][1]), Footprint(*own[:4], 0.0))
        found[level] = Footprint(
            min(own.left, rest.left),
            max(own.right, rest.right),
            min(own.near, rest.near),
            max(own.far, rest.far),
            own.plan_area + rest.plan_area,
        )
    return found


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


def zones(project: Project) -> Zones:
    return zones_of(footprints(project))


def zones_of(ore: Footprints) -> Zones:
    spans: dict[str, Span] = {}
    for (area, _), block in ore.items():
        if area is not None:
            left, right = spans.get(area, block[:2])
            spans[area] = min(left, block.left), max(right, block.right)
    spans = dict(sorted(spans.items(), key=lambda item: (sum(item[1]), item[0])))
    return Zones(spans, sorted((a[1] + b[0]) / 2 for a, b in pairwise(spans.values())))
