"""The outline of each drive's rings as upright slices, so that blocks can be shared exactly.

A sloping side becomes steps of the same area. A ring's roof is the underside of the rings that
really lie above it, so that no rock is counted twice even where drives are not staggered.
"""

from collections.abc import Iterator

import numpy as np

from slc_desktop.mine.arrays import Floats
from slc_desktop.mine.geometry.boxes import unit_boxes
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.rings.outline import centre_lines, fan_sizes
from slc_desktop.mine.rings.overlaps import SAME_PLACE
from slc_desktop.mine.rings.table import ring_table

_STEPS = 6


def _stairs(width: float, half: float, roof: float, shoulder: float) -> tuple[Floats, Floats]:
    """The underside of a drive and its rings: edges from the centre line, and heights."""
    edges = np.linspace(half, width / 2, _STEPS + 1)
    heights = roof + (shoulder - roof) * (np.arange(_STEPS) + 0.5) / _STEPS
    return np.append(-edges[::-1], edges), np.concatenate([heights[::-1], [0], heights])


def _at(edges: Floats, heights: Floats, x: Floats) -> Floats:
    """NaN outside the edges."""
    return np.concatenate([[np.nan], heights, [np.nan]])[np.searchsorted(edges, x)]


def drive_slices(project: Project) -> Iterator[Floats]:
    """For each drive, by slice: the low and high x and depth. The last slice is the drive."""
    table, lines = ring_table(project), centre_lines(project)
    tops = np.array([level.depth for level in project.levels])
    x, floor, width = lines[:, 0, 0], lines[:, 0, 2], table.drive_right - table.drive_left
    near, far = np.sort(lines[:, :, 1]).T
    half, roof, shoulder = fan_sizes(project.design, width, floor - tops[table.drive_level])
    stairs = [_stairs(*sizes) for sizes in zip(width, half, roof, shoulder, strict=True)]
    plain = np.delete(unit_boxes(project), table.drive_unit, axis=0)
    for row, level in enumerate(table.drive_level.tolist()):
        left, right, top = table.drive_left[row], table.drive_right[row], tops[level]
        edges, heights = stairs[row]
        over = (table.drive_level == level - 1) & (near < far[row]) & (far > near[row])
        over &= (table.drive_left < right) & (table.drive_right > left)
        # Each is its edges, and the depths of its underside.
        above = [
            (x[n] + stairs[n][0], max(floor[n], top) - stairs[n][1]) for n in np.flatnonzero(over)
        ]
        flat = (plain[:, 1, 0] < far[row]) & (plain[:, 1, 1] > near[row])
        flat &= np.abs(plain[:, 2, 1] - top) < shoulder[row]
        above += [(box[0], box[2, 1:]) for box in plain[flat & (plain[:, 2, 0] < top)]]
        cuts = [x[row] + edges, left + edges, right + edges, *(own for own, _ in above)]
        xs = np.unique(np.concatenate(cuts).clip(left, right))
        xs = xs[np.append(True, np.diff(xs) > SAME_PLACE)]
        middle = (xs[1:] + xs[:-1]) / 2
        ceiling = np.full(len(middle), np.nan)
        for own, depths in above:
            ceiling = np.fmax(ceiling, _at(own, depths, middle))
        staggered = top - _at(edges, heights, np.minimum(middle - left, right - middle))
        staggered = np.maximum(staggered, tops[level - 1] if level else -np.inf)
        ceiling = np.where(np.isnan(ceiling), staggered, ceiling)
        base = floor[row] - np.maximum(_at(edges, heights, middle - x[row]), roof[row])
        rings = np.column_stack([xs[:-1], xs[1:], np.minimum(ceiling, base), base])
        drive = [x[row] - half[row], x[row] + half[row], floor[row] - roof[row], floor[row]]
        yield np.vstack([rings, drive]).reshape(-1, 2, 2)
