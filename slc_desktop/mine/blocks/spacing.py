"""The size and rotation of blocks, from their centres alone.

Both come from the steps between neighbours that most blocks share, so that gaps in the model,
rounded coordinates and a few stray rows do not mislead.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from slc_desktop.mine.arrays import Floats
from slc_desktop.mine.inputs.mine_grid import MineGrid

_SAMPLE = 30_000
# Shrinks one axis, so that a block's nearest neighbour is the one along it.
_SQUEEZE = 1 / 40
_SAME = 0.02
_MOST_STRAY = 0.03
_SQUARE_DEGREES = 0.02


@dataclass(frozen=True)
class Spacing:
    """A step is None along an axis with one block. `off_grid` is a share of the blocks."""

    steps: tuple[float | None, ...]
    azimuth: float
    off_grid: float
    regular: bool


def find_spacing(centres: Floats) -> Spacing:
    sample = _core(centres)
    azimuth = _azimuth(sample)
    local = _turned(sample, azimuth)
    steps = tuple(_step(local, axis) for axis in range(3))
    # Sub-blocks may all lie outside the core. Far from it, a rotated grid is not known exactly.
    off = off_grid(centres[:: len(centres) // _SAMPLE + 1] if azimuth == 90 else local, steps)
    # Parent blocks can lie on the grid of their sub-blocks, but have no neighbour on it.
    scale = np.array([1 / (step or 1) for step in steps])
    apart = (np.abs(_to_nearest(local, scale)) * scale).max(axis=1) > 1.5
    stray = max(_MOST_STRAY, min(5 * _MOST_STRAY, 10 / len(local)))
    return Spacing(steps, azimuth, off, off <= stray and apart.sum() <= len(local) / 10)


def off_grid(points: Floats, steps: Sequence[float | None]) -> float:
    """The share of the points that are not a whole number of steps from most others."""
    off = np.zeros(len(points), dtype=bool)
    for axis, step in enumerate(steps):
        if step:
            phase = np.exp(2j * np.pi * points[:, axis] / step)
            off |= np.abs(np.angle(phase * phase.sum().conjugate())) > 0.4
    return float(off.mean())


def _core(centres: Floats) -> Floats:
    """Blocks that lie together, about their own middle: a scattered sample has no neighbours."""
    spread = centres[:: len(centres) // _SAMPLE + 1]
    offsets = centres - np.median(spread, axis=0)
    if len(centres) > _SAMPLE:
        extent = np.maximum(np.ptp(spread, axis=0), 1e-9)
        offsets = offsets[np.argpartition(np.abs(offsets / extent).max(axis=1), _SAMPLE)[:_SAMPLE]]
    return np.unique(offsets, axis=0)


def _turned(points: Floats, azimuth: float) -> Floats:
    return np.column_stack(MineGrid(azimuth=azimuth).to_mine(*points.T))


def _to_nearest(points: Floats, scale: Floats) -> Floats:
    from scipy.spatial import KDTree

    if len(points) < 2:
        return np.zeros((0, 3))
    nearest = KDTree(points * scale).query(points * scale, k=2)[1][:, 1]
    return np.asarray(points[nearest] - points)


def _azimuth(points: Floats) -> float:
    steps = _to_nearest(points, np.array([1, 1, 1 / _SQUEEZE]))
    flat = steps[np.abs(steps[:, 2]) < _SAME * np.hypot(steps[:, 0], steps[:, 1])]
    # A thin diagonal vein has diagonal neighbours too, though its grid is not rotated.
    plan = np.unique(points[:, :2].round(4), axis=0)
    if len(flat) < 8 or _on_square_grid(plan):
        return 90.0
    # Four times the angle is the same for all four sides of a block.
    turns = np.exp(4j * np.arctan2(flat[:, 1], flat[:, 0]))
    agreeing = turns[np.abs(np.angle(turns * turns.sum().conjugate())) < 0.1]
    if len(agreeing) < 0.7 * len(turns):
        return 90.0
    degrees = math.degrees(np.angle(agreeing.sum())) / 4
    return 90.0 if abs(degrees) < _SQUARE_DEGREES else round(90 - degrees, 2)


def _on_square_grid(plan: Floats) -> bool:
    sides = [np.diff(np.unique(plan[:, axis])) for axis in (0, 1)]
    evenly = all(len(gaps) and np.ptp(gaps) < _SAME * gaps.min() for gaps in sides)
    return evenly and len(plan) < 3 * min(map(len, sides)) + 3


def _step(points: Floats, axis: int) -> float | None:
    scale = np.where(np.arange(3) == axis, _SQUEEZE, 1.0)
    steps = np.abs(_to_nearest(points, scale))
    along = steps[:, axis]
    along = np.sort(along[steps.sum(axis=1) - along < _SAME * along])
    if len(along) < 0.2 * len(points):
        # Too thin along this axis for neighbours in line: use the planes that blocks lie in.
        planes, counts = np.unique(points[:, axis].round(3), return_counts=True)
        along = np.sort(np.diff(planes[counts >= counts.max() / 10]))
    if not len(along):
        return None
    alike = np.searchsorted(along, along * (1 + _SAME), side="right") - np.arange(len(along))
    first = int(np.argmax(alike >= alike.max() / 3))
    usual = along[first : first + alike[first]]
    return _without_rounding(points[:, axis], float(np.median(usual)))


def _without_rounding(places: Floats, step: float) -> float:
    """Coordinates saved to two decimals show a step of 3.333 m only across many blocks."""
    planes, counts = np.unique(places.round(6), return_counts=True)
    gaps = np.diff(planes) / step
    index = np.concatenate([[0], np.cumsum(np.rint(gaps))])
    if len(planes) > 2 and (np.abs(gaps - np.rint(gaps)) < _SAME).all():
        slope = float(np.polyfit(index, planes, 1, w=np.sqrt(counts))[0])
        step = slope if abs(slope / step - 1) > 1e-6 else step
    tidy = round(step, 2)
    return tidy if abs(tidy - step) < 2e-5 * step else float(f"{step:.9g}")
