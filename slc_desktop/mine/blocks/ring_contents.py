"""The rock of a block model that lies in each ring, and in the drive under each ring."""

from typing import NamedTuple

import numpy as np

from slc_desktop.mine.arrays import Floats, Ints
from slc_desktop.mine.blocks.fitting import first_alike
from slc_desktop.mine.blocks.overlap import Placed, place, shares
from slc_desktop.mine.blocks.progress import Report
from slc_desktop.mine.blocks.reconciliation import Contents, Deposit, is_ore
from slc_desktop.mine.inputs.mine_grid import CutOff, MineGrid
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.rings.outline import centre_lines
from slc_desktop.mine.rings.overlaps import rings_between, spread
from slc_desktop.mine.rings.slices import drive_slices
from slc_desktop.mine.rings.table import RingTable, ring_table


class RingRock(NamedTuple):
    """By ring. The drive under a ring is ore or waste as a whole, as one round of it would be.

    `empty` is the volume of the ring and that piece of drive which holds no block, and
    `volume` is that of all rings and drives.
    """

    rings: Contents
    drives: Contents
    empty: Floats
    volume: float


def fill_rings(deposit: Deposit, project: Project, cut_off: CutOff, report: Report) -> RingRock:
    table, solid = ring_table(project), np.flatnonzero(deposit.tonnes > 0)
    blocks = place(deposit.grid, project.survey or MineGrid(), solid)
    low, high = (blocks.centres - blocks.reach).T.copy(), (blocks.centres + blocks.reach).T.copy()
    # Blocks that stand on one another have the same shares in plan, which are the costly part.
    alike = first_alike([*blocks.centres.T[:2], *blocks.halves.T[:2]])
    columns = np.arange(len(solid)) if alike is None else alike
    per_tonne = np.vstack(
        [np.ones(len(solid)), deposit.ore(cut_off)[solid], deposit.grades[:, solid]]
    )
    amounts = np.vstack([8 * blocks.halves.prod(axis=1), per_tonne * deposit.tonnes[solid]])
    sums, taken = np.zeros((len(amounts), 2, len(table))), np.zeros((2, len(deposit.tonnes)))
    sections, ends = list(drive_slices(project)), np.sort(centre_lines(project)[:, :, 1])
    done = 0
    for level in np.unique(table.drive_level):
        drives = np.flatnonzero(table.drive_level == level).tolist()
        depths = np.concatenate([sections[drive][:, 1] for drive in drives])
        near = np.flatnonzero((low[2] < depths.max()) & (high[2] > depths.min()))
        near = near[np.argsort(low[0, near])]
        lefts, widest = low[0, near], 2 * blocks.reach[near, 0].max(initial=0)
        for drive in drives:
            report((done := done + 1) / len(sections), "Sharing blocks between rings")
            left, right = table.drive_left[drive], table.drive_right[drive]
            own = near[slice(*np.searchsorted(lefts, (left - widest, right)))]
            own = own[(high[0, own] > left) & (high[1, own] > ends[drive, 0])]
            own = own[low[1, own] < ends[drive, 1]]
            found = _in_drive(
                blocks, own, columns[own], amounts[:, own], table, drive, sections[drive]
            )
            sums[:, :, table.rows(drive)] = found[0]
            taken[:, solid[own]] += found[1]
    rings, driven = (_contents(sums[1:, part], taken[part]) for part in range(2))
    driven.ore[:] = driven.tonnes * is_ore(
        driven.grades[0], deposit.value_of(driven.grades), cut_off
    )
    areas = np.array([np.ptp(section, axis=2).prod(axis=1).sum() for section in sections])
    volumes = areas[table.drive] * (table.far - table.near)
    return RingRock(rings, driven, (volumes - sums[0].sum(axis=0)).clip(0), float(volumes.sum()))


def _contents(sums: Floats, taken: Floats) -> Contents:
    grades = np.divide(sums[2:], sums[0], out=np.zeros_like(sums[2:]), where=sums[0] > 0)
    return Contents(sums[0], sums[1], grades, taken)


def _in_drive(
    blocks: Placed, own: Ints, columns: Ints, amounts: Floats, table: RingTable, drive: int,
    slices: Floats,
) -> tuple[Floats, Floats]:  # fmt: skip
    """The amounts by part and ring, and the share of each block by part: rings, then drive."""
    heads, column_of = np.unique(columns, return_inverse=True)
    cell, ring, plan = _in_plan(blocks, heads, table, drive, slices)
    depth, half = blocks.centres[own, 2:], blocks.halves[own, 2:]
    upright = np.minimum(slices[:, 1, 1], depth + half) - np.maximum(slices[:, 1, 0], depth - half)
    upright = upright.clip(0) / (2 * half)
    # A cell is one slice of one column of blocks.
    cells, size = (
        column_of[:, None] * len(slices) + np.arange(len(slices)),
        len(heads) * len(slices),
    )
    count = int(table.counts[drive])
    target = ring - table.first[drive] + count * (cell % len(slices) == len(slices) - 1)
    sums = []
    for amount in amounts:
        held = np.bincount(cells.ravel(), (upright * amount[:, None]).ravel(), size)
        sums.append(np.bincount(target, held[cell] * plan, 2 * count).reshape(2, count))
    taken = upright * np.bincount(cell, plan, size)[cells]
    return np.array(sums), np.array([taken[:, :-1].sum(axis=1), taken[:, -1]])


def _in_plan(
    blocks: Placed, heads: Ints, table: RingTable, drive: int, slices: Floats
) -> tuple[Ints, Ints, Floats]:
    """Each cell with each ring that it reaches, and the share of the column's plan in both."""
    low, high = (blocks.centres[heads] + side * blocks.reach[heads] for side in (-1, 1))
    column, piece = np.nonzero((low[:, :1] < slices[:, 0, 1]) & (high[:, :1] > slices[:, 0, 0]))
    reached = rings_between(table, np.full(len(column), drive), low[column, 1], high[column, 1])
    pair, ring = spread(*reached)
    boxes = np.empty((len(ring), 3, 2))
    boxes[:, 0], boxes[:, 2] = slices[piece[pair], 0], (-np.inf, np.inf)
    boxes[:, 1, 0], boxes[:, 1, 1] = table.near[ring], table.far[ring]
    return (column * len(slices) + piece)[pair], ring, shares(blocks, heads[column[pair]], boxes)
