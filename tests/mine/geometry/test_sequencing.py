import pytest

from slc_desktop.mine.edits.links import link_across_areas
from slc_desktop.mine.edits.records import changed
from slc_desktop.mine.geometry.boxes import unit_boxes
from slc_desktop.mine.geometry.links import retreats
from slc_desktop.mine.templates.blueprint import Blueprint, build_mine
from slc_desktop.mine.templates.starting import lay_out
from tests.mine.edits.furnished import links
from tests.mines import case


def numbers(project):
    return {int(before[2:] + after[2:]) for before, after in links(project)}


@pytest.mark.parametrize(
    ("retreat", "across", "expected"),
    [
        ("left_to_right", 3, {12, 23}),
        ("right_to_left", 3, {32, 21}),
        ("centre_out", 5, {32, 21, 34, 45}),
        ("centre_out", 4, {21, 34}),
        ("ends_in", 5, {12, 23, 54, 43}),
        ("none", 3, set()),
    ],
)
def test_horizontal_links_follow_the_retreat_and_show_it(retreat, across, expected):
    mine = build_mine(Blueprint(areas=1, levels=1, units_across=across, retreat=retreat))
    assert numbers(mine) == expected
    assert retreats(changed(mine, areas=(changed(mine.areas[0], retreat=None),))) == {"A1": retreat}


@pytest.mark.parametrize(
    ("retreat", "added"), [("left_to_right", {23}), ("right_to_left", {32}), ("ends_in", set())]
)
def test_a_boundary_is_crossed_where_both_sides_run_the_same_way(retreat, added):
    mine = build_mine(Blueprint(areas=2, levels=1, units_across=2, retreat=retreat))
    assert numbers(link_across_areas(mine, True)) - numbers(mine) == added


def test_staggered_units_wait_for_two():
    mine = build_mine(Blueprint(areas=1, levels=3, units_across=3, staggered=True, retreat="none"))
    assert numbers(mine) == {14, 24, 25, 35, 36, 47, 48, 58, 59, 69}


@pytest.mark.parametrize("name", ["small-1", "vein-18", "vein-54"])
def test_the_geometry_gives_the_links_of_the_reference_cases(name):
    assert links(lay_out(case(name))) == links(case(name))


def test_units_step_across_strike_with_the_dip():
    boxes = unit_boxes(build_mine(Blueprint(areas=1, levels=2, units_across=1, dip=45)))
    assert (boxes[1] - boxes[0]).ravel() == pytest.approx([0, 0, 25, 25, 25, 25])
