"""The size and rotation of blocks, from their centres alone.

Both come from the steps between neighbours that most blocks share, so that gaps in the model,
rounded coordinates and a few stray rows do not mislead.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from slc_desktop.mine.arrays import Floats, Ints, Mask
from slc_desktop.mine.inputs.mine_grid import MineGrid

_SAMPLE = 30_000
# Shrinks one axis, so that a block's nearest neighbour is the one along it.
_SQUEEZE = 1 / 40
_SAME = 0.02
MOST_STRAY = 0.03
_SQUARE_DEGREES = 0.02
# As a share of a step.
_OFF = 0.064
# In metres: centres this close along an axis lie in one plane.
_ONE_PLANE = 0.04


@dataclass(frozen=True)
class Spacing:
    """A step is None along an axis with one block. `off_grid` is a share of the blocks.

    `divided` counts the signs that some blocks are parents and others sub-blocks: one may be
    chance, and two are not. A `sparse` model has few blocks that touch.
    """

    steps: tuple[float | None, ...]
    azimuth: float
    off_grid: float
    regular: bool
    divided: int = 0
    sparse: bool = False


def find_spacing(centres: Floats, azimuth: float | None = None) -> Spacing:
    """The `azimuth` is found too, unless it is given."""
    middle = np.median(spread(centres), axis=0)
    offsets = centres - middle
    sample = np.unique(offsets[core(offsets)], axis=0)
    best = _spacing(sample, _azimuth(sample) if azimuth is None else azimuth)
    if azimuth is None and (best.sparse or not best.regular):
        # The diagonals of a grid are a grid too, but of smaller cells.
        others = [_spacing(sample, other) for other in (90.0, *directions(sample))]
        fitting = [s for s in (best, *others) if s.regular and None not in s.steps[:2]]
        best = max(fitting, key=lambda s: round(math.log(_area(s)), 1), default=best)
    exact, steps = best.azimuth, best.steps
    if exact != 90 and None not in steps[:2]:
        exact, steps = _refined(spread(offsets), best)
        best = replace(best, steps=steps, azimuth=azimuth or round(exact, 2))
    # Sub-blocks may all lie outside the sample.
    local = turned(offsets, exact)
    index, off = _indices(local, steps)
    share = float(off.mean())
    divided = _half_way(local, steps, off) if off.any() else 0
    divided = divided or _between_parents(index[~off] if off.any() else index)
    if divided < 2:
        divided = max(divided, _isolated_in_step(_indices(turned(sample, exact), steps)[0]))
    regular = share <= _stray_share(len(centres)) and divided < 2
    return replace(best, off_grid=share, regular=regular, divided=divided)


def _area(spacing: Spacing) -> float:
    return math.prod(step or 1.0 for step in spacing.steps[:2])


def _stray_share(blocks: int) -> float:
    return max(MOST_STRAY, min(5 * MOST_STRAY, 10 / blocks))


def _spacing(sample: Floats, azimuth: float) -> Spacing:
    local = turned(sample, azimuth)
    steps, touching = zip(*(_step(local, axis) for axis in range(3)), strict=True)
    off = off_grid(local, steps)
    return Spacing(steps, azimuth, off, off <= _stray_share(len(local)), sparse=not any(touching))


def off_grid(points: Floats, steps: Sequence[float | None]) -> float:
    """The share of the points that are not a whole number of steps from most others."""
    return float(_indices(points, steps)[1].mean())


def _in_steps(places: Floats, step: float) -> Floats:
    """Counted from a plane that most of the places are whole steps from."""
    counted = places / step
    turns = np.exp(2j * np.pi * spread(counted))
    agreeing = turns[np.abs(np.angle(turns * turns.sum().conjugate())) < 1]
    return np.asarray(counted - np.angle(agreeing.sum()) / (2 * np.pi))


def _indices(points: Floats, steps: Sequence[float | None]) -> tuple[Ints, Mask]:
    """The nearest cell of each point, and whether the point is off its centre."""
    index = np.zeros(points.shape, dtype=np.int64, order="F")
    off = np.zeros(len(points), dtype=bool)
    for axis, step in enumerate(steps):
        if step:
            counted = _in_steps(points[:, axis], step)
            whole = np.rint(counted)
            off |= np.abs(counted - whole) > _OFF
            index[:, axis] = whole - whole.min()
    return index, off


def _half_way(points: Floats, steps: Sequence[float | None], off: Mask) -> int:
    """A parent of 2, 4 or 6 sub-blocks is half a step off their grid, and has room around it."""
    from scipy.spatial import KDTree

    counted = np.column_stack([_in_steps(points[:, a], s) for a, s in enumerate(steps) if s])
    odd = spread(counted[off])
    odd = odd[(np.abs(2 * odd - np.rint(2 * odd)) < 2 * _OFF).all(axis=1)]
    if not len(odd):
        return 0
    tree = KDTree(counted, balanced_tree=False, compact_nodes=False)
    room = tree.query(odd, k=2, p=np.inf)[0][:, 1]
    return min(int((room > 1.25).sum()), 2)


def _between_parents(index: Ints) -> int:
    """Along how many axes single blocks keep a beat of 3, 5 or 7 steps.

    A parent of an odd number of sub-blocks lies on their grid, with gaps on both sides.
    """
    counts = [int(count) + 1 for count in index.max(axis=0, initial=0)]
    if not 0 < len(index) < math.prod(counts) < 1 << 60:
        return 0
    signs = 0
    for axis, count in enumerate(counts):
        first, second = (axis + 1) % 3, (axis + 2) % 3
        line = index[:, first] * counts[second] + index[:, second]
        keys = np.sort(line * 2 * count + index[:, axis])
        gaps = np.diff(keys, prepend=-2 * count, append=keys[-1] + 2 * count)
        edge = np.flatnonzero((gaps[:-1] > 1) | (gaps[1:] > 1))
        before, after, place = gaps[edge], gaps[edge + 1], keys[edge] % (2 * count)
        nearest = np.minimum(before, after)
        single = (nearest > 1) & (nearest < count)
        starts, ends = (
            place[(after == 1) & (before < count)],
            place[(before == 1) & (after < count)],
        )
        signs += any(
            _keeps_beat(beat, place[single], nearest[single], starts, ends)
            for beat in range(3, 16, 2)
        )
    return signs


def _keeps_beat(beat: int, singles: Ints, gaps: Ints, starts: Ints, ends: Ints) -> bool:
    """`starts` and `ends` are those of the runs of touching blocks."""
    middles = np.bincount(singles[(gaps == beat) | (gaps == beat // 2 + 1)] % beat, minlength=beat)
    hits, tries = int(middles.max()), len(singles)
    if not hits or hits < tries / 2:
        return False
    runs = np.concatenate([starts + beat // 2, ends - beat // 2]) % beat == middles.argmax()
    if len(runs) and runs.mean() > 0.8:
        hits, tries = hits + int(runs.sum()), tries + len(runs)
    return _beyond_chance(hits, tries, beat)


def _isolated_in_step(index: Ints) -> int:
    """The same for blocks that touch no other, which shows parents among ragged sub-blocks too."""
    if len(index) > 0.99 * math.prod(index.max(axis=0) + 1.0):
        return 0
    signs = [0]
    # Parents touch along an axis on which they are not divided, so each axis is left out in turn.
    for scale in (np.ones(3), *(1 + 2 * np.eye(3))):
        isolated = index[np.abs(_to_nearest(index.astype(float), scale) * scale).max(axis=1) > 1]
        beats = [
            any(_beyond_chance(int(np.bincount(own % n).max()), len(own), n) for n in (3, 5, 7))
            for own in isolated.T[scale == 1]
            if len(np.unique(own)) > 2
        ]
        signs.append(sum(beats) if all(beats) else 0)
    return max(signs)


def _beyond_chance(hits: int, tries: int, beat: int) -> bool:
    ways = math.lgamma(tries + 1) - math.lgamma(hits + 1) - math.lgamma(tries - hits + 1)
    return 2 * hits > tries and ways - (hits - 1) * math.log(beat) < math.log(0.005)


def spread(rows: Floats) -> Floats:
    """A sample from the whole model."""
    return rows[:: len(rows) // _SAMPLE + 1]


def core(centres: Floats) -> Ints:
    """Blocks that lie together in the middle: a scattered sample has no neighbours."""
    if len(centres) <= _SAMPLE:
        return np.arange(len(centres))
    sample = spread(centres)
    middle, extent = np.median(sample, axis=0), np.maximum(np.ptp(sample, axis=0), 1e-9)
    away = np.zeros(len(centres))
    for axis in range(3):
        np.maximum(away, np.abs(centres[:, axis] - middle[axis]) / extent[axis], out=away)
    return np.argpartition(away, _SAMPLE)[:_SAMPLE]


def turned(points: Floats, azimuth: float) -> Floats:
    """Along the axes of blocks whose first axis has this azimuth."""
    if azimuth == 90:
        return points
    return np.column_stack(MineGrid(azimuth=azimuth).to_mine(*points.T))


def _refined(points: Floats, rough: Spacing) -> tuple[float, tuple[float | None, ...]]:
    """The azimuth and the steps, fitted to ever wider circles so that they hold far out too."""
    azimuth, steps = rough.azimuth, np.array(rough.steps[:2], dtype=float)
    points = points[np.argsort(np.hypot(points[:, 0], points[:, 1]))]
    for share in (64, 16, 4, 1):
        near = points[: max(len(points) // share, 200)]
        index, off = _indices(turned(near, azimuth), (*steps, None))
        terms = np.column_stack([index[~off, :2], np.ones((~off).sum())])
        if off.mean() < 0.5 and np.linalg.matrix_rank(terms) == 3:
            axes = np.linalg.lstsq(terms, near[~off, :2])[0][:2]
            steps = np.hypot(*axes.T)
            azimuth += (math.degrees(math.atan2(*axes[0])) - azimuth + 90) % 180 - 90
    return azimuth % 360, (*(_tidy(float(step), 2e-4) for step in steps), rough.steps[2])


def plan_steps(points: Floats) -> Floats:
    """From each column of blocks to the nearest others, in plan."""
    from scipy.spatial import KDTree

    plan = np.unique(points[:, :2].round(4), axis=0)
    if len(plan) < 2:
        return np.zeros((0, 2))
    some = plan[:: len(plan) // 2000 + 1]
    steps = (plan[KDTree(plan).query(some, k=min(9, len(plan)))[1][:, 1:]] - some[:, None]).reshape(
        -1, 2
    )
    return np.asarray(steps[np.hypot(*steps.T) > _ONE_PLANE])


def directions(points: Floats) -> list[float]:
    """The azimuths, from 45° to 135°, along or across which many blocks have a neighbour."""
    steps = plan_steps(points)
    turns, weights = np.exp(4j * np.arctan2(steps[:, 1], steps[:, 0])), np.hypot(*steps.T) ** 2
    found: list[float] = []
    while len(turns) > 3 and len(found) < 5:
        bins = np.rint(np.angle(turns) / 0.02)
        values, counts = np.unique(bins, return_counts=True)
        alike = np.abs(np.angle(turns * np.exp(-0.02j * values[counts.argmax()]))) < 0.03
        degrees = math.degrees(np.angle(turns[alike] @ weights[alike])) / 4
        found.append(90.0 if abs(degrees) < _SQUARE_DEGREES else round(90 - degrees, 3))
        turns, weights = turns[~alike], weights[~alike]
    return found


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


def _step(points: Floats, axis: int) -> tuple[float | None, bool]:
    """The step along an axis, and whether many blocks have a neighbour at that step."""
    scale = np.where(np.arange(3) == axis, _SQUEEZE, 1.0)
    steps = np.abs(_to_nearest(points, scale))
    along = steps[:, axis]
    along = np.sort(along[(steps.sum(axis=1) - along < _SAME * along) & (along > _ONE_PLANE)])
    usual = _usual(along)
    touching = len(usual) >= max(0.3 * len(points), 2)
    step = None if touching else _between_planes(points[:, axis])
    # In a sparse model too, one step is the commonest gap between blocks in line.
    if step and (len(usual) < 8 or usual[0] < 1.5 * step):
        return _without_rounding(points[:, axis], step), False
    if len(along) < 0.2 * len(points):
        # Too thin along this axis for neighbours in line: use the planes that blocks lie in.
        planes, counts = np.unique(points[:, axis].round(3), return_counts=True)
        gaps = np.diff(planes[counts >= counts.max() / 10])
        usual = _usual(np.sort(gaps[gaps > _ONE_PLANE]))
    if not len(usual):
        return None, False
    return _without_rounding(points[:, axis], float(np.median(usual))), touching


def _usual(gaps: Floats) -> Floats:
    """Of these sorted gaps, the shortest that are common."""
    if not len(gaps):
        return gaps
    alike = np.searchsorted(gaps, gaps * (1 + _SAME), side="right") - np.arange(len(gaps))
    first = int(np.argmax(alike >= alike.max() / 3))
    return gaps[first : first + alike[first]]


def _between_planes(places: Floats) -> float | None:
    """The least gap between the planes that blocks lie in, if every gap is a multiple of it."""
    ordered = np.sort(places)
    firsts = np.flatnonzero(np.diff(ordered, prepend=-np.inf) > _ONE_PLANE)
    planes = np.add.reduceat(ordered, firsts) / np.diff(firsts, append=len(ordered))
    gaps = np.diff(planes)
    if not len(gaps) or gaps.min() < 5 * _ONE_PLANE:
        return None
    step = float(np.median(gaps[gaps < 1.5 * gaps.min()]))
    counts = np.rint(gaps / step)
    if (np.abs(gaps / step - counts) > _OFF).any() or (counts == 1).mean() < 0.3:
        return None
    # A few strays between the planes must not halve the step.
    index, blocks = np.cumsum([0, *counts]).astype(int), np.diff(firsts, append=len(ordered))
    if any(np.bincount(index % n, blocks).max() > 0.85 * len(places) for n in range(2, 11)):
        return None
    return float(gaps.sum() / counts.sum())


def _without_rounding(places: Floats, step: float) -> float:
    """Coordinates saved to two decimals show a step of 3.333 m only across many blocks."""
    planes, counts = np.unique(places.round(6), return_counts=True)
    gaps = np.diff(planes) / step
    index = np.concatenate([[0], np.cumsum(np.rint(gaps))])
    if len(planes) > 2 and index[-1] and (np.abs(gaps - np.rint(gaps)) < _SAME).all():
        slope = float(np.polyfit(index, planes, 1, w=np.sqrt(counts))[0])
        step = slope if abs(slope / step - 1) > 1e-6 else step
    return _tidy(step, 2e-5)


def _tidy(step: float, within: float) -> float:
    tidy = round(step, 2)
    return tidy if abs(tidy - step) < within * step else float(f"{step:.9g}")
