"""Projects without a schedule get their true cause, and changes that give them one."""

import threading

import pytest

from slc_desktop.mine.inputs.activity import Activity
from slc_desktop.optimize.engine import solve
from slc_desktop.planning.infeasibility.explanation import explain
from slc_desktop.planning.infeasibility.relaxation import rounded
from slc_desktop.schedule.result import verify
from tests.mines import tiny, unit
from tests.planning.infeasibility.impossible import ABOVE, BURIED, CROWDED, EVIDENT, units


def changes_of(explanation):
    return [" ".join(relaxation.steps) for relaxation in explanation.relaxations]


def explained(project, wanted, proven=True):
    """Ends once the wanted changes are there, however slow the machine is."""
    stop = threading.Event()

    def watch(explanation):
        if explanation.proven and set(wanted) <= set(changes_of(explanation)):
            stop.set()

    explanation = explain(project, proven=proven, time_limit=90, on_update=watch, stop=stop)
    assert set(wanted) <= set(changes_of(explanation))
    for relaxation in explanation.relaxations:
        assert verify(relaxation.applied_to(project), relaxation.result.schedule).verified
    return explanation


@pytest.mark.parametrize("name", EVIDENT)
def test_the_true_cause_is_told_and_the_smallest_change_solves(name):
    project, cause, changes = EVIDENT[name]
    explanation = explained(project, changes, proven=False)
    assert explanation.causes == (cause,)
    assert changes_of(explanation)[0] == changes[0]
    assert solve(explanation.relaxations[0].project, time_limit=60, gap=0.99).found


def test_a_conflict_that_only_the_solver_proves_names_both_sides():
    raised = "Raise the mine's limit on active units from 1 to 2 in year 1."
    assert solve(CROWDED, time_limit=60).status == "infeasible"
    explanation = explained(CROWDED, [raised])
    assert explanation.title == "No schedule can meet these limits"
    assert not explanation.causes
    assert "the latest start of U" in explanation.findings[-1]
    assert "the mine's limit on active units" in explanation.findings[-1]


def test_each_limit_of_a_conflict_is_loosened_by_the_least_that_is_enough():
    # 500 t at 0.2% must come with the 1,000 t at 1%: 1,100 / 1,500 is 0.733% at the best.
    # For 0.9%, the 1,000 t carry 142.9 t of the lean unit.
    stop = threading.Event()

    def watch(told):
        rules = [each.project.rules for each in told.relaxations]
        if any(0.12 <= each.vertical_fraction < 0.5 for each in rules):
            stop.set()

    explanation = explain(BURIED, proven=True, time_limit=90, on_update=watch, stop=stop)
    by_title = {each.title: each.project for each in explanation.relaxations}
    assert 0.6 <= by_title["The minimum Cu head grade"].elements[0].head_grade.min <= 0.734
    assert 0.12 <= by_title["The vertical share"].rules.vertical_fraction <= 0.143


def test_two_maxima_that_are_each_in_the_way_are_raised_together():
    project = tiny(
        [unit("U1", pin="must_mine")],
        periods=1,
        limits={"mining": {"max": 900}, "processing": {"max": 900}},
    )
    both = (
        "Raise the plant's maximum from 900 t to 1,000 t in year 1. "
        "Raise the mining maximum from 900 t to 1,000 t in year 1."
    )
    assert changes_of(explained(project, [both]))[0] == both


def test_only_the_pins_in_the_way_are_removed():
    project = tiny(
        [unit("U1", pin="never_mine"), unit("U2", pin="must_mine"), unit("U3", pin="never_mine")],
        sequence=ABOVE,
    )
    explained(project, ["Remove the never-mine pin of U1."])


def test_without_time_the_nearest_schedule_is_told_and_nothing_is_claimed():
    project = tiny(units(2), limits={"processing": {"min": [0, 600, 600]}})
    nearest = Activity(draw={"U1": (0, 0.6, 0.4)})
    explanation = explain(project, proven=False, time_limit=0, nearest=nearest)
    assert explanation.lines() == [
        "No schedule was found, but one may exist.",
        "The nearest schedule found misses the plant's minimum in year 3, by 200 t of 600 t.",
        "A change that gives a schedule: Lower the plant's minimum from 600 t to 400 t in year 3.",
    ]
    assert explanation.relaxations[0].project.limits.processing.min == (0, 600, 400)


def test_a_schedule_that_turns_up_ends_the_search():
    project = tiny(units(2), limits={"processing": {"min": 600}})
    explanation = explain(project, proven=False)
    assert verify(project, explanation.found.schedule).verified
    assert explanation.lines() == ["A schedule does exist."]


@pytest.mark.parametrize(
    ("value", "sign", "expected"),
    [(312_789.0, -1, 312_000), (312_789.0, 1, 313_000), (399_999.99, -1, 4e5), (0.7333, -1, 0.733)],
)
def test_new_limits_are_rounded_away_from_the_schedule(value, sign, expected):
    assert rounded(value, sign, whole=False) == expected
