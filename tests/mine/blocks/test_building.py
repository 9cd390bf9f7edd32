from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from slc_desktop.mine.blocks.building import Terms, design_mine, equip, refresh
from slc_desktop.mine.blocks.cutting import suggested_cut
from slc_desktop.mine.blocks.deposit import GradeColumn, deposit_of, priced
from slc_desktop.mine.blocks.model import BlockGrid, BlockModel, grade_tonnage
from slc_desktop.mine.blocks.overlap import place, shares
from slc_desktop.mine.blocks.spacing import find_spacing
from slc_desktop.mine.checks import find_errors
from slc_desktop.mine.inputs.mine_grid import CutOff, MineGrid
from slc_desktop.mine.problems import InputError
from slc_desktop.mine.templates.terms import MetalTerms


def deposit(centres, sizes, grades, azimuth=90.0):
    centres = np.array(centres, dtype=float)
    sizes = np.broadcast_to(np.array(sizes, dtype=float), centres.shape)
    grid = BlockGrid(centres, sizes, azimuth)
    model = BlockModel(sizes.prod(axis=1) * 2, {"cu": np.array(grades, dtype=float)}, grid)
    return deposit_of(model, [GradeColumn("cu", "Cu", "%")])


def designed(blocks, **changes):
    return design_mine(blocks, suggested_cut(blocks, CutOff(1.0)).model_copy(update=changes))


def lattice(*counts, size=10):
    return (np.array(list(product(*map(range, counts)))) + 0.5) * size


def test_waste_between_the_first_and_last_ore_is_mined_and_the_rest_is_not():
    blocks = deposit(lattice(1, 6, 1), 10, [0.2, 2, 0.5, np.nan, 1.5, 0.9])
    mine = designed(blocks, azimuth=90, unit_width=10)
    (unit,) = mine.project.units
    assert (unit.length, unit.ore_tonnes, unit.grades) == (40, 8000, {"Cu": 1})
    assert [(line.tonnes, line.metal[0]) for line in mine.reconciliation.lines] == [
        pytest.approx(pair)
        for pair in [
            (12000, 102),
            (8000, 80),
            (4000, 70),
            (4000, 10),
            (4000, 22),
            (0, 0),
            (4000, 22),
        ]
    ]


def test_blocks_and_sub_blocks_are_shared_by_volume():
    blocks = deposit([(10, 5, 5), (22.5, 5, 5)], [(20, 10, 10), (5, 10, 10)], [1, 4])
    units = designed(blocks, azimuth=90, unit_width=15, level_height=6).project.units
    assert [(u.level, u.ore_tonnes, u.grades["Cu"]) for u in units] == [
        ("L1", 1800, 1), ("L1", 1200, 2.5), ("L2", 1200, 1), ("L2", 800, 2.5),
    ]  # fmt: skip


def test_a_block_turned_45_degrees_is_cut_as_a_diamond():
    blocks = deposit([(0, 0, 0)], 10, [2])
    units = designed(blocks, azimuth=45, unit_width=200**0.5 / 4, level_height=10).project.units
    assert [unit.ore_tonnes for unit in units] == pytest.approx([250, 750, 750, 250])


@settings(max_examples=30)
@given(st.floats(0, 360), st.integers(0, 1000))
def test_shares_agree_with_counting_points(azimuth, seed):
    random = np.random.default_rng(seed)
    size, survey = random.uniform(4, 12, 3), MineGrid(azimuth=azimuth)
    box = np.column_stack([random.uniform(-7, 1, 3), random.uniform(1.5, 7, 3)])
    points = np.column_stack(survey.to_mine(*(random.uniform(-0.5, 0.5, (40_000, 3)) * size).T))
    counted = ((points > box[:, 0]) & (points < box[:, 1])).all(axis=1).mean()
    block = place(BlockGrid(np.zeros((1, 3)), size[None]), survey, np.array([0]))
    assert shares(block, np.array([0]), box[None])[0] == pytest.approx(counted, abs=0.01)


@settings(max_examples=30)
@given(st.floats(0, 360), st.floats(7, 40), st.floats(7, 40), st.sampled_from([0, 0.4]))
def test_the_reconciliation_adds_up(azimuth, width, height, least):
    grades = np.random.default_rng(1).uniform(0, 2, 120)
    blocks = deposit(lattice(6, 5, 4) + np.array([5e5, 7e6, 0]), 10, grades)
    mine = designed(
        blocks,
        azimuth=azimuth,
        unit_width=width,
        level_height=height,
        least_ore=least,
        smallest_unit=least / 8,
    )
    units, whole = mine.project.units, mine.reconciliation
    assert sum(u.ore_tonnes for u in units) + whole.left_out.tonnes == pytest.approx(
        240_000, rel=1e-10
    )
    metal = sum(u.ore_tonnes * u.grades["Cu"] / 100 for u in units)
    assert metal + whole.left_out.metal[0] == pytest.approx(grades.sum() * 20, rel=1e-10)
    model, taken, ore, waste, left, *parts = np.array(whole.rounded())
    assert (model == taken + left).all()
    assert (taken == ore + waste).all()
    assert (left == sum(parts)).all()
    if not least:
        assert whole.lines[5].tonnes == pytest.approx(0, abs=0.01), "all ore is in the units"
    again = refresh(mine.project, blocks).project.units
    assert [u.ore_tonnes for u in again] == pytest.approx([u.ore_tonnes for u in units], abs=1e-3)


def test_the_elevation_range_cuts_through_blocks():
    mine = designed(deposit(lattice(1, 1, 4), 10, [2] * 4), top=35, bottom=12, level_height=20)
    assert [(level.depth, level.height) for level in mine.project.levels] == [(5, 20), (25, 3)]
    assert mine.reconciliation.in_units.tonnes == pytest.approx(4600)
    assert "2,000 t of ore lie outside" in mine.notes[0]


def test_the_strike_of_a_vein_is_found():
    centres = lattice(30, 30, 2)
    off_vein = MineGrid(easting=150, northing=150, azimuth=60).to_mine(*centres.T)[1]
    assert suggested_cut(
        deposit(centres, 10, abs(off_vein) < 15), CutOff(1.0)
    ).azimuth == pytest.approx(60, abs=1)


@pytest.mark.parametrize("azimuth", [90, 61.5, 112])
def test_size_and_rotation_come_from_rounded_centres_with_gaps(azimuth):
    local = lattice(30, 20, 6, size=np.array([12.5, 20, 10 / 3]))
    local = local[np.random.default_rng(2).random(len(local)) < 0.6]
    world = MineGrid(easting=4e5, northing=6e6, azimuth=azimuth).to_world(*local.T)
    spacing = find_spacing(np.column_stack(world).round(2))
    assert spacing.steps == pytest.approx((12.5, 20, 10 / 3), rel=3e-4)
    assert (spacing.azimuth, spacing.off_grid) == (pytest.approx(azimuth, abs=0.011), 0)


@pytest.mark.parametrize("parts", [2, 3])
def test_sub_blocks_are_not_taken_for_a_regular_grid(parts):
    parents = lattice(6, 6, 6, size=30)
    small = lattice(6 * parts, 2 * parts, 2 * parts, size=30 / parts) - np.array([0, 60, 0])
    assert find_spacing(parents).regular
    assert not find_spacing(np.vstack([parents, small])).regular


@pytest.mark.parametrize("access", ["shaft", "decline"])
def test_the_finished_project_is_whole(access):
    terms = Terms(access=access, metals={"Cu": MetalTerms(price=5000)})
    blocks = priced(deposit(lattice(12, 3, 6), 10, [2] * 216), terms, terms.metals)
    project = equip(designed(blocks, areas=3).project, terms)
    assert find_errors(project) == []
    assert {unit.area for unit in project.units} == {"A1", "A2", "A3"}
    assert {link.kind for link in project.sequence} == {"vertical", "horizontal"}
    assert {heading.kind for heading in project.development} == {k.id for k in project.kinds}
    assert project.limits.mining.max * project.calendar.periods > 432_000 * 1.15
    assert project.elements[0].price == 5000


def test_a_refresh_refuses_units_that_overlap_and_a_model_elsewhere():
    blocks = deposit(lattice(4, 1, 1), 10, [2] * 4)
    project = designed(blocks).project
    with pytest.raises(InputError, match="overlap"):
        refresh(project.model_copy(update={"units": project.units * 2}), blocks)
    with pytest.raises(InputError, match="other coordinates"):
        refresh(project, deposit(lattice(4, 1, 1) + 999, 10, [2] * 4))


def test_the_grade_tonnage_curve():
    curve = grade_tonnage(np.array([10.0, 30, 10, 50]), np.array([1.0, 2, 4, 0]), points=5)
    assert curve.tonnes.tolist() == [50, 50, 40, 10, 10]
    assert curve.grades.tolist() == pytest.approx([2.2, 2.2, 2.5, 4, 4])
