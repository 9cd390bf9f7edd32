"""The changes on offer are those that a planner would make, and each has its NPV."""

import pytest

from slc_desktop.planning.infeasibility.explanation import explain
from slc_desktop.schedule.result import verify
from tests.mines import element, tiny, unit
from tests.planning.infeasibility.impossible import drift, units


def fixes(project):
    found = explain(project, proven=True, time_limit=300).relaxations
    for fix in found:
        assert verify(fix.applied_to(project), fix.result.schedule).verified
        assert fix.optimised
    return {fix.title: fix for fix in found}


def test_a_minimum_is_dropped_in_the_ramp_up_and_the_tail_or_is_made_flat():
    # 2,000 t from year 2, at most 1,000 t a year. The cash halves each year.
    limits = {"processing": {"min": 900, "max": 1000}, "development": {"drift": {"max": 10}}}
    project = tiny(units(2), periods=5, development=[drift(20)], limits=limits)
    found = fixes(project)
    ends = found["The plant's minimum: no minimum in the ramp-up and the tail"]
    assert ends.project.limits.processing.min == (0, 900, 900, 0, 0)
    assert ends.result.npv == pytest.approx(1000 / 4 + 1000 / 8 - 10 / 2 - 10 / 4, rel=0.01)
    assert ends.worth.startswith("NPV: USD 36")
    first, *rest = found["The plant's minimum: one flat value"].project.limits.processing.min
    assert (first, len(set(rest))) == (0, 1)
    assert 450 <= rest[0] <= 500


def test_a_grade_is_lowered_to_one_value_and_not_to_a_sawtooth():
    grades = (0.8, 0.5, 0.7, 0.6)
    pinned = [
        unit(f"U{n}", grade, earliest_start=n, latest_start=n) for n, grade in enumerate(grades, 1)
    ]
    project = tiny(
        pinned, periods=4, elements=[element(head_grade={"min": 1})], rules={"min_draw": 1}
    )
    flat = fixes(project)["The minimum Cu head grade: one flat value"]
    assert flat.project.elements[0].head_grade.min == 0.5


def test_a_pin_moves_to_the_first_period_that_has_a_schedule():
    # One LHD, and U1 above needs two years. U3 only tempts the search to start U2 later.
    project = tiny(
        [unit("U1"), unit("U2", latest_start=1), unit("U3", 5.0, area="B")],
        periods=6,
        sequence=[{"before": "U1", "after": "U2", "kind": "vertical"}],
        rules={"max_draw": 0.5, "vertical_fraction": 1},
        limits={"max_active": 1},
    )
    moved = fixes(project)["The latest start of U2"]
    assert moved.steps == ("Move the latest start of U2 from year 1 to year 3.",)
    assert moved.remarks == ("It is proven that U2 cannot start by year 2.",)
