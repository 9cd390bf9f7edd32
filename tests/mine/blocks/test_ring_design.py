from itertools import pairwise, product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from slc_desktop.mine.blocks.building import refresh
from slc_desktop.mine.blocks.ring_design import RingPattern
from slc_desktop.mine.blocks.trimming import best_footprint
from slc_desktop.mine.checks import check_project
from slc_desktop.mine.edits.records import changed
from slc_desktop.mine.edits.units import delete_units, move_units
from slc_desktop.mine.geometry.routes import Routes
from slc_desktop.mine.problems import InputError
from slc_desktop.mine.rings.outline import ring_outlines
from slc_desktop.mine.rings.table import ring_table
from tests.block_models import cells, sub_blocked
from tests.ring_blocks import DENSITY, deposit, designed, lens, ring_mine

CENTRES, GRADES = lens()
LENS = deposit(CENTRES, 10, GRADES)
MINE = ring_mine()


def require_whole(mine, blocks):
    """Against the drives as they are in the project, and the blocks as they were given."""
    whole, drives = mine.reconciliation, mine.project.drives
    lines = np.array(
        [[n.tonnes, *n.metal] for n in (whole.in_units, whole.in_drives, whole.left_out)]
    )
    assert lines.sum(axis=0) == pytest.approx(
        [blocks.tonnes.sum(), blocks.tonnes @ blocks.grades[0] / 100]
    )
    assert min(line.tonnes for line in whole.lines) > -1e-3
    assert sum(unit.ore_tonnes for unit in mine.project.units) == pytest.approx(lines[0, 0])
    (ore,) = (line for line in whole.lines if line.label == "Development ore")
    assert sum(d.development_ore for d in drives) == pytest.approx(ore.tonnes)
    assert sum(
        d.development_ore * d.development_grades["Cu"] for d in drives
    ) / 100 == pytest.approx(ore.metal[0])


@settings(max_examples=15)
@given(
    st.floats(0, 359), st.floats(10, 20), st.floats(1.5, 4), st.floats(0, 62), st.integers(0, 99)
)
def test_every_tonne_of_a_rotated_sub_blocked_model_counts_once(turn, spacing, burden, angle, seed):
    centres, sizes = sub_blocked((20, 16, 20), (2, 4, 2), 0.3, seed, counts=(6, 6, 5))
    grades = np.random.default_rng(seed).uniform(0, 2.5, len(centres))
    blocks = deposit(centres, sizes, grades, azimuth=63)
    pattern = RingPattern(drive_spacing=spacing, burden=burden, side_hole_angle=angle)
    mine = designed(blocks, pattern, azimuth=turn)
    require_whole(mine, blocks)
    metal = sum(np.dot(d.tonnes, d.grades["Cu"]) for d in mine.project.drives) / 100
    assert metal == pytest.approx(mine.reconciliation.in_units.metal[0])
    # A refresh refuses any block that is taken more than once.
    assert refresh(mine.project, blocks).project == mine.project


@pytest.mark.parametrize("azimuth", [90, 131.5])
def test_in_solid_rock_each_ring_and_drive_has_the_tonnes_of_its_shape(azimuth):
    padded = (cells(30, 30, 22) - (7, 10, 3) + 0.5) * 10
    project = designed(LENS, azimuth=azimuth).project
    drives = refresh(project, deposit(padded, 10, np.full(len(padded), 1.5))).project.drives
    for drive in drives:
        assert drive.tonnes == pytest.approx(
            [(15 * 25 - 6 * 4.5) * 2.6 * DENSITY] * len(drive.tonnes)
        )
        assert drive.development_ore == pytest.approx(6 * 4.5 * 2.6 * DENSITY * len(drive.tonnes))


def test_a_rings_grade_is_that_of_the_points_inside_its_outline():
    project, random = designed(LENS, azimuth=70).project, np.random.default_rng(0)
    table, outlines = ring_table(project), ring_outlines(project)
    for ring in random.choice(len(table), 12):
        corners = outlines[table.drive[ring]]
        x, depth = random.uniform(corners.min(axis=0), corners.max(axis=0), (20_000, 2)).T
        inside = np.zeros(len(x), dtype=bool)
        for (x0, d0), (x1, d1) in zip(corners, np.roll(corners, 1, axis=0), strict=True):
            if x0 != x1:
                inside ^= ((x0 < x) != (x1 < x)) & (depth > d0 + (x - x0) * (d1 - d0) / (x1 - x0))
        y = random.uniform(table.near[ring], table.far[ring], len(x))
        world = np.column_stack(project.survey.to_world(x, y, depth))[inside]
        index = ((world - (512_000, 7_456_000, 300)) // 10).astype(int)
        index = index[((index >= 0) & (index < (16, 10, 14))).all(axis=1)]
        sampled = GRADES.reshape(16, 10, 14)[tuple(index.T)].mean()
        assert table.grades[0, ring] == pytest.approx(sampled, abs=0.02)


def keeps_the_rules(runs, drives, rings, step):
    groups = np.split(sorted(runs), np.flatnonzero(np.diff(sorted(runs)) > 1) + 1) if runs else []
    return (
        all(len(group) >= drives for group in groups)
        and all(b[0] - a[-1] > drives for a, b in pairwise(groups))
        and all(end - start >= rings for start, end in runs.values())
        and all(
            np.abs(np.subtract(runs[d], runs[d + 1])).max() <= step for d in runs if d + 1 in runs
        )
    )


@pytest.mark.parametrize("seed", range(8))
def test_the_footprint_is_the_best_of_all_that_keep_the_rules(seed):
    margins, least = np.random.default_rng(seed).normal(0, 1, (5, 4)), 1 + seed % 2

    def worth(runs):
        return sum(margins[drive, start:end].sum() for drive, (start, end) in runs.items())

    choices = [None, *((a, b) for a in range(4) for b in range(a + 2, 5))]
    every = ({d: run for d, run in enumerate(runs) if run} for runs in product(choices, repeat=5))
    best = next(
        r for r in sorted(every, key=worth, reverse=True) if keeps_the_rules(r, least, 2, 1)
    )
    found = best_footprint(margins, least, 2, 1)
    assert keeps_the_rules(found, least, 2, 1)
    assert worth(found) == pytest.approx(worth(best))


def test_a_rich_speck_is_too_small_to_cave():
    grades = np.where((CENTRES == (5, 5, 65)).all(axis=1), 3.0, GRADES)
    assert designed(deposit(CENTRES, 10, grades)).reconciliation.lines[-2].tonnes >= 2800
    with pytest.raises(InputError, match="No footprint that can cave"):
        designed(deposit(CENTRES, 10, grades - GRADES))


def test_a_small_pod_under_solid_rock_is_left_out():
    centres = (cells(30, 10, 10) + 0.5) * 10
    x, y, z = centres.T
    pod = (x > 230) & (x < 290) & (np.abs(y - 50) < 15) & (z < 50)
    blocks = deposit(centres, 10, 3.0 * ((x < 120) | pod))
    reach = [
        ring_table(designed(blocks, RingPattern(least_span=span), azimuth=90).project).right.max()
        for span in (60, 30)
    ]
    assert reach[0] < 150
    assert reach[1] > 280


@pytest.mark.parametrize("dip", [-0.4, 0.4])
def test_drives_are_staggered_and_retreat_to_the_footwall(dip):
    centres, grades = lens(dip=dip)
    table = ring_table(designed(deposit(centres, 10, grades)).project)
    assert (table.drive_step == -2.6).all()
    assert table.near[table.level == 3].mean() > table.near[table.level == 0].mean() + 10
    offsets = (table.drive_left + 7.5 * table.drive_level) % 15
    assert np.ptp(offsets.round(6) % 15) == 0


def test_the_new_mine_is_sound_and_its_drifts_follow_its_drives():
    assert not [p for p in check_project(MINE) if "placeholders" not in p.message]
    assert MINE.flow.blast_cost + MINE.units[0].cost_per_tonne == 32
    assert None not in dict(MINE.ring_rules, steps_per_period=12).values()
    drifts = [h for h in MINE.development if h.kind == "operational"]
    assert sum(h.length for h in drifts) > 2.6 * len(ring_table(MINE))
    for heading in drifts:
        lines = [np.array(line) for line in Routes(MINE).lines(heading.key)]
        assert heading.length == pytest.approx(
            sum(np.linalg.norm(b - a) for a, b in lines), abs=0.01
        )
    fewer = delete_units(MINE, {MINE.units[3].id})
    assert sum(h.length for h in fewer.development) < sum(h.length for h in MINE.development) - 30


def test_a_new_cave_ramps_up_and_keeps_its_sinking_rate_by_ring():
    mine = ring_mine(yearly_tonnes=8e6, periods_per_year=2, periods=20)
    most = mine.limits.mining.max
    assert sorted(set(most)) == [1e6, 2e6, 3e6, 4e6]
    assert list(most) == sorted(most)
    assert (most.count(2e6), mine.limits.processing.max) == (2, 4e6)
    assert mine.ring_rules.levels_per_year == mine.rules.levels_per_year == 2


def test_a_unit_can_hold_several_drives():
    project = designed(LENS, RingPattern(drives_per_unit=3)).project
    assert np.bincount(ring_table(project).drive_unit).max() == 3
    assert max(unit.width for unit in project.units) == 45


@pytest.mark.parametrize(
    ("pattern", "cause"),
    [
        ({"drive_width": 15}, "less than the drive spacing"),
        ({"side_hole_angle": 80}, "level height of 31 m"),
        ({"burden": 0}, "Burden"),
    ],
)
def test_an_impossible_pattern_is_refused(pattern, cause):
    with pytest.raises(InputError, match=cause):
        designed(LENS, RingPattern(**pattern))


def test_a_refresh_renews_the_rock_and_keeps_the_design_and_the_draw():
    drives = tuple(changed(d, extraction=(0.8,) * len(d.tonnes)) for d in MINE.drives)
    old, richer = changed(MINE, drives=drives), deposit(CENTRES, 10, 1.1 * GRADES)
    new = refresh(old, richer)
    require_whole(new, richer)
    assert ring_table(new.project).grades == pytest.approx(1.1 * ring_table(old).grades)
    assert (ring_table(new.project).extraction == 0.8).all()
    assert (new.project.development, new.project.sequence) == (old.development, old.sequence)
    assert "Optimise the draw again" in new.notes[-1]


def test_no_rock_counts_twice_where_levels_are_not_staggered_or_have_no_drives():
    moved = move_units(MINE, {u.id for u in MINE.units if u.level == "L3"}, 6.0)
    top = {unit.id for unit in MINE.units if unit.level == "L1"}
    mixed = changed(moved, drives=tuple(d for d in moved.drives if d.unit not in top))
    require_whole(refresh(mixed, LENS), LENS)
