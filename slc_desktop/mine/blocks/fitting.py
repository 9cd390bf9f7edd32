"""Whether blocks of stated sizes fit their centres: their rotation, overlaps and sub-blocks."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import permutations

import numpy as np

from slc_desktop.mine.arrays import Floats, Ints, Mask
from slc_desktop.mine.blocks.spacing import (
    MOST_STRAY,
    Spacing,
    directions,
    off_grid,
    plan_steps,
    spread,
    turned,
)

#: Of a larger model, patches of about this many blocks in all are searched for overlaps.
_SEARCHED = 40_000
_NEIGHBOURS = 10
_MOST_PARTS = 64


@dataclass(frozen=True)
class Fit:
    """`overlap` is a share of the volume, and `example` one block that overlaps another.

    `order` holds the stated size that lies along each axis. `rivals` are azimuths that fit as well.
    """

    azimuth: float
    overlap: float = 0.0
    example: int = 0
    order: tuple[int, ...] = (0, 1, 2)
    tilted: bool = False
    rivals: tuple[float, ...] = ()


class _Neighbours:
    """Pairs of blocks that lie close together."""

    def __init__(self, centres: Floats, sizes: Floats) -> None:
        from scipy.spatial import KDTree

        self.chosen = _patches(centres, sizes)
        self.slack = _rounding(centres[self.chosen])
        self.points = centres[self.chosen] - centres[self.chosen[0]]
        self.sizes = sizes[self.chosen]
        count = len(self.points)
        near = KDTree(self.points).query(self.points, k=range(1, min(_NEIGHBOURS, count) + 1))[1]
        own = np.repeat(np.arange(count), near.shape[1])
        pairs = np.unique(np.minimum(own, near.ravel()) * count + np.maximum(own, near.ravel()))
        first, second = np.divmod(pairs, count)
        self.first, self.second = first[first != second], second[first != second]
        self.steps = self.points[self.second] - self.points[self.first]

    def fit(self, azimuth: float, order: tuple[int, ...] = (0, 1, 2)) -> tuple[Fit, float]:
        """Also how many faces a block shares with others."""
        one, other = self.sizes[self.first][:, order], self.sizes[self.second][:, order]
        least = np.minimum(one, other)
        depth = np.minimum((one + other) / 2 - np.abs(turned(self.steps, azimuth)), least)
        slack = self.slack if azimuth == 90 else self.slack[[0, 0, 2]] + self.slack[[1, 1, 2]]
        slack = np.minimum(slack + 0.02 * least, 0.45 * least)
        inside = (depth > slack).sum(axis=1)
        shared = depth[inside == 3].prod(axis=1).sum() / self.sizes.prod(axis=1).sum()
        example = self.chosen[self.second[np.argmax(inside == 3)]] if shared else 0
        faces = ((inside == 2) & (depth > -slack).all(axis=1)).sum() / len(self.points)
        return Fit(azimuth, min(float(shared), 1.0), int(example), order), float(faces)

    def crowded(self) -> bool:
        """Whether some blocks overlap however they are turned."""
        least = self.sizes.min(axis=1)
        close = np.linalg.norm(self.steps, axis=1) < 0.4 * (least[self.first] + least[self.second])
        return bool(close.sum() > 0.01 * len(self.points))

    def tilted(self) -> bool:
        """Whether many equal blocks lie one side's length apart, neither level nor plumb."""
        size = self.sizes[self.first]
        length, rise = np.linalg.norm(self.steps, axis=1), np.abs(self.steps[:, 2])
        beside = (size == self.sizes[self.second]).all(axis=1)
        beside &= (np.abs(length[:, None] / size - 1) < 0.005).any(axis=1)
        sloping = (rise > 0.02 * length) & (np.hypot(*self.steps[:, :2].T) > 0.02 * length)
        # A diagonal of upright blocks may be as long as a side, but it rises by whole benches.
        benches = 2 * rise / self.sizes[:, 2].min()
        sloping &= np.abs(benches - np.rint(benches)) > 1e-3
        return bool((beside & sloping).sum() > max(0.15 * beside.sum(), 0.1 * len(self.points)))


def _patches(centres: Floats, sizes: Floats) -> Ints:
    """All the blocks, or those in cubes that are scattered through a large model."""
    if len(centres) <= _SEARCHED:
        return np.arange(len(centres))
    side = 3 * spread(sizes).max(axis=0)
    patch = _hashed([np.floor(centres[:, axis] / side[axis]) for axis in range(3)])
    return np.flatnonzero(patch <= np.partition(patch, _SEARCHED)[_SEARCHED])[: 5 * _SEARCHED]


def _rounding(centres: Floats) -> Floats:
    """How coarsely each coordinate was saved: to few decimals, or in single precision."""
    found = []
    for places in centres.T:
        single = float(np.spacing(np.float32(np.abs(places).max())))
        units = [
            unit
            for unit in (1.0, 0.1, 0.01, single)
            if unit >= 0.01 and (np.abs(places / unit - np.rint(places / unit)) < 0.01).all()
        ]
        found.append(max(units, default=0.0))
    return np.array(found)


def _hashed(columns: Sequence[Floats]) -> Ints:
    mixed = np.zeros(len(columns[0]), dtype=np.uint64)
    for column in columns:
        mixed += column.astype(np.int64).view(np.uint64)
        mixed *= np.uint64(0x9E3779B97F4A7C15)
        mixed ^= mixed >> np.uint64(29)
    return mixed.view(np.int64)


def first_alike(columns: Sequence[Floats]) -> Ints | None:
    """For each row, the first with the same values to three decimals. None if all rows differ."""
    keys = _hashed([np.rint(column * 1000) for column in columns])
    ordered = np.sort(keys)
    if (ordered[1:] != ordered[:-1]).all():
        return None
    _, firsts, group = np.unique(keys, return_index=True, return_inverse=True)
    return np.asarray(firsts[group])


def strays(centres: Floats, least: float) -> Mask:
    """The few blocks that are over `least`, and three times the model's extent, from the rest."""
    far = np.zeros(len(centres), dtype=bool)
    if len(centres) > 3:
        sample = np.sort(spread(centres), axis=0)
        few = max(len(sample) // 100, 1 if len(sample) < 20 else 2)
        low, high = sample[few], sample[-1 - few]
        # A model may be thin in plan along one axis, but is seldom higher than it is long.
        extent = high - low
        reach = np.maximum(3 * np.array([extent.max(), extent.max(), extent[2]]), least)
        for axis, places in enumerate(centres.T):
            far |= (places < low[axis] - reach[axis]) | (places > high[axis] + reach[axis])
    return far


def is_uniform(sizes: Floats) -> bool:
    return sizes.strides[0] == 0 or bool((sizes == sizes[0]).all())


def find_fit(
    centres: Floats,
    sizes: Floats,
    spacing: Spacing,
    given: float | None,
    hint: float | None,
    dipping: bool,
) -> Fit:
    """The azimuth at which the blocks touch and do not overlap, unless it is `given`.

    `hint` is an azimuth that the file states, and `dipping` says that it states a tilt.
    """
    uniform = is_uniform(sizes)
    if uniform and not spacing.off_grid and None not in spacing.steps:
        steps = np.array(spacing.steps, dtype=float)
        if np.allclose(steps, sizes[0], rtol=0.005):
            return Fit(spacing.azimuth)
    near = _Neighbours(centres, sizes)
    if not near.crowded() and (dipping or (not spacing.regular and near.tilted())):
        return Fit(given or spacing.azimuth, tilted=True)
    seen = [a for a in (hint, spacing.azimuth, 90.0, *directions(near.points)[:2]) if a]
    azimuths = [given] if given else list(dict.fromkeys([*seen, *map(quarter_turned, seen)]))
    rivals: list[float] = []
    if uniform and not given:
        middle = near.points[np.argsort(np.hypot(*near.points[:, :2].T))[:3000]]
        on_grid = [a for a in azimuths if _on_grid(middle, a, sizes[0])]
        if not on_grid or not any(near.fit(a)[1] for a in on_grid):
            # With no faces shared, several grids may hold the centres. The tightest is likeliest.
            found = [
                a for a in _lattice_azimuths(middle, sizes[0]) if _on_grid(middle, a, sizes[0])
            ]
            stated = [a for a in on_grid if a in (hint, 90)]
            on_grid = stated or sorted(_distinct(on_grid + found), key=lambda a: _plan(middle, a))
            rivals = [] if stated else on_grid
        azimuths = on_grid or azimuths
    fits = [near.fit(azimuth) for azimuth in azimuths]
    best, faces = fits[0]
    for fit, shared in fits[1:]:
        # Gaps alone are no reason to turn a model that lies square to the compass.
        closer = fit.overlap <= best.overlap and shared > 2 * faces and fit.azimuth != 180
        if fit.overlap < best.overlap / 4 or closer:
            best, faces = fit, shared
    if best.overlap > 0.1 and not given:
        # A model that dips at 90° has its sizes along other axes.
        for order in permutations(range(3)):
            fit, shared = near.fit(best.azimuth, order)
            if not fit.overlap and shared > 1:
                return fit
    others = tuple(a for a in rivals if not faces and abs((a - best.azimuth + 45) % 90 - 45) > 0.1)
    return Fit(round(best.azimuth, 2), best.overlap, best.example, rivals=others)


def quarter_turned(azimuth: float) -> float:
    return round((azimuth + 90) % 180, 3) or 180.0


def _distinct(azimuths: Sequence[float]) -> list[float]:
    return [a for n, a in enumerate(azimuths) if all(abs(a - b) > 0.1 for b in azimuths[:n])]


def _plan(points: Floats, azimuth: float) -> float:
    return float(f"{np.ptp(turned(points, azimuth)[:, :2], axis=0).prod():.3g}")


def _on_grid(points: Floats, azimuth: float, size: Floats) -> bool:
    return off_grid(turned(points, azimuth), (size[0], size[1], None)) <= MOST_STRAY


def _lattice_azimuths(points: Floats, size: Floats) -> Iterator[float]:
    """Those at which a short step between blocks is a whole number of blocks each way."""
    steps = plan_steps(points)
    if not len(steps):
        return
    lengths = np.hypot(*steps.T)
    step = steps[np.argsort(lengths)[len(lengths) // 20]]
    same = steps[np.hypot(*(steps - step).T) < 0.05 * size[:2].min()].mean(axis=0)
    along, aside = np.meshgrid(np.arange(31) * size[0], np.arange(-30, 31) * size[1])
    fits = np.abs(np.hypot(along, aside) - math.hypot(*same)) < 0.01 * size[:2].min() + 0.01
    for turn in np.arctan2(aside[fits], along[fits])[:40]:
        yield round(math.degrees(math.atan2(*same) + turn) % 180, 3) or 180.0


def sub_block_sizes(centres: Floats, parent: Floats, azimuth: float) -> Floats | None:
    """Sizes with which the blocks fill parents of this size exactly, if there are such."""
    from scipy.spatial import KDTree

    points = turned(centres - centres[0], azimuth) / parent
    sample = points[_patches(points, np.ones((1, 3)))]
    room = KDTree(sample).query(sample, k=2, p=np.inf)[0][:, 1]
    # A whole parent has more room around it than any sub-block, and shows where the grid lies.
    for whole in sample[np.argsort(-room)[:3]]:
        cells = np.rint(points - whole)
        within = points - whole - cells + 0.5
        cell = first_alike(list(cells.T))
        if cell is None:
            continue
        alone = (np.bincount(cell)[cell] == 1) & (np.abs(within - 0.5) < 0.004).all(axis=1)
        for parts in (_halved(within), _evenly_divided(within, alone)):
            if parts is not None:
                filled = np.bincount(cell, 1 / parts.prod(axis=1))[np.unique(cell[~alone])]
                if filled.max() < 1.001 and (filled > 0.999).mean() >= 0.5:
                    return np.asarray(parent / parts)
    return None


def _is_middle(within: Floats, parts: int) -> Mask:
    return np.asarray(np.abs(within * parts % 1 - 0.5) < min(0.004 * parts, 0.1))


def _halved(within: Floats) -> Floats | None:
    """In an octree, a centre's place in its parent tells how often the parent was halved."""
    parts = np.zeros(within.shape)
    for halvings in range(_MOST_PARTS.bit_length()):
        parts[(parts == 0) & _is_middle(within, 1 << halvings)] = 1 << halvings
    return parts if parts.all() else None


def _evenly_divided(within: Floats, whole: Mask) -> Floats | None:
    """Each parent is whole, or is divided in the same way as all others."""
    parts = np.ones(within.shape)
    for axis in range(3):
        places = np.unique(within[~whole, axis].round(4))
        fitting = (n for n in range(1, _MOST_PARTS + 1) if _is_middle(places, n).all())
        parts[~whole, axis] = next(fitting, 0)
    return parts if parts.all() else None
