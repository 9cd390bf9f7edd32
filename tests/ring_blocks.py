"""Invented deposits, and designs of rings in them."""

import numpy as np

from slc_desktop.mine.blocks.building import Terms, equip
from slc_desktop.mine.blocks.deposit import GradeColumn, deposit_of, priced
from slc_desktop.mine.blocks.model import BlockGrid, BlockModel
from slc_desktop.mine.blocks.ring_design import RingPattern, design_rings, suggested_ring_cut
from slc_desktop.mine.inputs.mine_grid import CutOff
from tests.block_models import cells, table

DENSITY = 2.8


def deposit(local, sizes, grades, azimuth=90.0):
    """`local` are the centres along the blocks' own axes."""
    east, north = np.sin(np.radians(azimuth)), np.cos(np.radians(azimuth))
    centres = local @ [[east, north, 0], [-north, east, 0], [0, 0, 1]] + (512_000, 7_456_000, 300)
    sizes = np.broadcast_to(np.array(sizes, dtype=float), centres.shape)
    model = BlockModel(
        DENSITY * sizes.prod(axis=1), {"cu": grades}, BlockGrid(centres, sizes, azimuth)
    )
    return priced(deposit_of(model, [GradeColumn("cu", "Cu", "%")]), Terms(), {})


def lens(counts=(16, 10, 14), size=10, dip=0.0):
    """Centres and grades. The ore lies `dip` metres further north for each metre down."""
    centres = (cells(*counts) + 0.5) * size
    offsets = centres - centres.mean(axis=0)
    offsets[:, 1] += dip * offsets[:, 2]
    reach = (offsets / (np.array(counts) * size * (0.4, 0.3, 0.4))) ** 4
    return centres, np.maximum(2.2 - 1.5 * reach.sum(axis=1), 0).round(3)


def lens_text():
    centres, grades = lens()
    return table("x,y,z,density,cu_pct", centres, DENSITY, grades)


def designed(blocks, pattern=None, lines=(), **cut):
    usual = suggested_ring_cut(blocks, CutOff(0.7)).model_copy(update=cut)
    return design_rings(blocks, usual, pattern or RingPattern(), lines)


def ring_mine(azimuth=90.0, **terms):
    centres, grades = lens()
    return equip(designed(deposit(centres, 10, grades, azimuth)).project, Terms(**terms))
