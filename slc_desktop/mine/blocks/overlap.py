"""The exact share of each block that lies in each box, whatever the angle between their axes."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from slc_desktop.mine.arrays import Floats, Ints
from slc_desktop.mine.blocks.model import BlockGrid
from slc_desktop.mine.inputs.mine_grid import MineGrid, bearing

_BATCH = 200_000
#: Edges this close, in metres, only touch.
HAIR = 1e-6


@dataclass(frozen=True, eq=False)
class Placed:
    """Blocks in mine coordinates. The last axis of each array is x, y, depth.

    `reach` is from the centre to the bounding box. `turn` holds the cosine and the sine of the
    angle between the blocks' first axis and the strike.
    """

    centres: Floats
    halves: Floats
    reach: Floats
    turn: tuple[float, float]

    @property
    def rotated(self) -> bool:
        return 0 not in self.turn

    def outline(self, blocks: Ints) -> list[tuple[Floats, Floats]]:
        """The four corners in plan, in order, from each block's centre."""
        (cos, sin), long, wide = self.turn, self.halves[blocks, 0], self.halves[blocks, 1]
        signs = ((-1, -1), (-1, 1), (1, 1), (1, -1))
        return [
            (a * long * cos - b * wide * sin, a * long * sin + b * wide * cos) for a, b in signs
        ]


def place(grid: BlockGrid, survey: MineGrid, chosen: Ints) -> Placed:
    sin, cos = bearing(grid.azimuth - survey.azimuth)
    centres = np.column_stack(survey.to_mine(*grid.centres[chosen].T))
    halves = grid.sizes[chosen] / 2
    reach = halves.copy()
    reach[:, :2] = halves[:, :2] * abs(cos) + halves[:, 1::-1] * abs(sin)
    return Placed(centres, halves, reach, (cos, sin))


def pairs(blocks: Placed, boxes: Floats) -> Iterator[tuple[Ints, Ints]]:
    """In batches, each box with each block whose bounding box reaches into it."""
    low, high = blocks.centres - blocks.reach + HAIR, blocks.centres + blocks.reach - HAIR
    tops, bottoms = low[:, 2].copy(), high[:, 2].copy()
    levels, level_of = np.unique(boxes[:, 2], axis=0, return_inverse=True)
    for level, (top, bottom) in enumerate(levels):
        own = np.flatnonzero(level_of.ravel() == level)
        near = np.flatnonzero((tops < bottom) & (bottoms > top))
        near = near[np.argsort(low[near, 0])]
        lefts, widest = low[near, 0], 2 * blocks.reach[near, 0].max(initial=0)
        first = np.searchsorted(lefts, boxes[own, 0, 0] - widest)
        counts = np.searchsorted(lefts, boxes[own, 0, 1]) - first
        ends = np.cumsum(counts)
        for start in range(0, ends[-1], _BATCH):
            batch = np.arange(start, min(start + _BATCH, ends[-1]))
            which = np.searchsorted(ends, batch, side="right")
            box, block = own[which], near[first[which] + batch - (ends - counts)[which]]
            meets = (high[block, 0] > boxes[box, 0, 0]) & (high[block, 1] > boxes[box, 1, 0])
            meets &= low[block, 1] < boxes[box, 1, 1]
            yield box[meets], block[meets]


def shares(blocks: Placed, chosen: Ints, boxes: Floats) -> Floats:
    """The share of each chosen block's volume that is in the box beside it."""
    reach = blocks.reach[chosen]
    box = boxes - blocks.centres[chosen][:, :, None]
    inside = np.clip(
        (np.minimum(box[:, :, 1], reach) - np.maximum(box[:, :, 0], -reach)) / (2 * reach), 0, 1
    )
    plan: Floats = inside[:, 0] * inside[:, 1]
    if blocks.rotated:
        cut = np.flatnonzero(plan < 1)
        area = 4 * blocks.halves[chosen[cut], :2].prod(axis=1)
        plan[cut] = _area_inside(blocks.outline(chosen[cut]), box[cut]) / area
    return np.asarray(plan * inside[:, 2])


def _sides(
    corners: list[tuple[Floats, Floats]], box: Floats
) -> Iterator[tuple[Floats, Floats, Floats]]:
    """Of each side, the part within the box's x range: its run in x, and y at both ends."""
    for (x0, y0), (x1, y1) in zip(corners, corners[1:] + corners[:1], strict=True):
        start, end = (np.clip(x, box[:, 0, 0], box[:, 0, 1]) for x in (x0, x1))
        slope = (y1 - y0) / (x1 - x0)
        yield end - start, y0 + slope * (start - x0), y0 + slope * (end - x0)


def _area_inside(corners: list[tuple[Floats, Floats]], box: Floats) -> Floats:
    """Green's theorem: the integral, around the outline, of y held within the box's y range."""
    area = np.zeros(len(box))
    near, far = box[:, 1, 0], box[:, 1, 1]
    for run, y0, y1 in _sides(corners, box):
        low, high = np.minimum(y0, y1), np.maximum(y0, y1)
        enters, leaves = np.clip(near, low, high), np.clip(far, low, high)
        weights = np.stack([enters - low, leaves - enters, high - leaves])
        heights = np.stack([low + enters, enters + leaves, leaves + high]) / 2
        weights[1, high == low] = 1
        area += run * (weights * np.clip(heights, near, far)).sum(axis=0) / weights.sum(axis=0)
    return np.abs(area)


def across(blocks: Placed, chosen: Ints, boxes: Floats) -> tuple[Floats, Floats]:
    """The least and greatest y of the part of each block that is in its box's x range."""
    y, reach = blocks.centres[chosen, 1], blocks.reach[chosen, 1]
    if not blocks.rotated:
        return y - reach, y + reach
    near, far = reach.copy(), -reach
    box = boxes - blocks.centres[chosen][:, :, None]
    for run, y0, y1 in _sides(blocks.outline(chosen), box):
        near = np.where(run != 0, np.minimum(near, np.minimum(y0, y1)), near)
        far = np.where(run != 0, np.maximum(far, np.maximum(y0, y1)), far)
    return y + near, y + far
