from itertools import pairwise
from math import dist, hypot, radians, sin

import pytest

from slc_desktop.mine.edits.records import changed
from slc_desktop.mine.edits.units import delete_units
from slc_desktop.mine.geometry.boxes import footprints
from slc_desktop.mine.geometry.routes import Routes
from slc_desktop.mine.inputs.rows import HeadingKey
from slc_desktop.mine.templates.blueprint import Blueprint, build_mine


def generated(scheme, spacing=25, gradient=7, **plan):
    project = build_mine(Blueprint(scheme=scheme, **plan))
    design = changed(project.design, drift_spacing=spacing, ramp_gradient=gradient)
    return changed(delete_units(project, {"MU2"}), design=design)


@pytest.fixture(
    params=[
        {},
        {"dip": 90, "depth": 0, "spacing": 14},
        {"dip": 55, "staggered": True, "width": 17.3, "height": 28.5, "gradient": 6.5},
        {"dip": 20, "depth": 1200, "areas": 1, "spacing": 200, "gradient": 1},
    ]
)
def plan(request):
    return request.param


@pytest.fixture(params=["shaft", "decline"])
def mine(request, plan):
    return generated(request.param, **plan)


def test_lengths_follow_the_rules_of_the_manual(mine):
    mine = changed(mine, design=changed(mine.design, connected_access=False))
    design, expected = mine.design, {}
    for number, level in enumerate(mine.levels):
        drop = level.height + (0 if number else level.depth)
        for area in mine.areas:
            units = [u for u in mine.units if (u.area, u.level) == (area.id, level.id)]
            strike = max(u.x + u.width for u in units) - min(u.x for u in units)
            by_shape = {
                "shaft": drop,
                "ramp": drop * hypot(1, design.ramp_gradient),
                "raise": level.height / sin(radians(design.dip)),
                "drift": strike + sum(u.width * u.length for u in units) / design.drift_spacing,
            }
            for kind in mine.kinds:
                key = HeadingKey(kind.id, area.id if kind.scope == "area" else None, level.id)
                expected[key] = by_shape[kind.shape]
    assert Routes(mine).lengths() == pytest.approx(expected, abs=0.00501)


def test_the_lines_of_a_heading_measure_its_length(mine):
    routes = Routes(mine)
    measured = {
        key: sum(dist(a, b) for line in routes.lines(key) for a, b in pairwise(line))
        for key in routes.lengths()
    }
    assert measured == pytest.approx(routes.lengths(), abs=0.00501)


def test_the_sections_of_a_shaft_raise_or_ramp_join_and_stay_in_the_footwall(mine):
    routes, ore = Routes(mine), footprints(mine)
    for kind in (kind for kind in mine.kinds if kind.shape != "drift"):
        area = mine.areas[0].id if kind.scope == "area" else None
        lines = [next(routes.lines(HeadingKey(kind.id, area, k.id))) for k in mine.levels]
        for line, level in zip(lines, mine.levels, strict=True):
            assert max(y for _, y, _ in line) < ore[area, level.id].near
        for first, second in pairwise(lines[::-1] if kind.runs == "up" else lines):
            assert first[-1] == pytest.approx(second[0])


def test_every_leg_of_a_decline_is_at_its_gradient(plan):
    mine = generated("decline", **plan)
    for level in mine.levels:
        (line,) = Routes(mine).lines(HeadingKey("decline", None, level.id))
        for a, b in pairwise(line):
            assert dist(a[:2], b[:2]) / (b[2] - a[2]) == pytest.approx(mine.design.ramp_gradient)


def test_production_drifts_leave_the_drive_at_their_spacing():
    mine = generated("shaft", spacing=15, dip=90)
    drive, *drifts = Routes(mine).lines(HeadingKey("operational", "A1", "L2"))
    assert drive == [(0, 0, 248), (75, 0, 248)]
    assert drifts == [[(x, 0, 248), (x, 60, 248)] for x in (7.5, 22.5, 37.5, 52.5, 67.5)]


def test_the_access_point_is_where_the_shaft_or_decline_meets_each_level(mine):
    routes = Routes(mine)
    for level in mine.levels:
        (line,) = routes.lines(HeadingKey(mine.kinds[0].id, None, level.id))
        assert line[-1][0] == routes.access_x() < min(unit.x for unit in mine.units)
