import pytest

from slc_desktop.files.exports.handover import UnusableScheduleError, hand_over
from slc_desktop.files.project_file import ProjectFile
from tests.exported import CASH, RICH, current, mine, present_value, schedule, stale


def test_the_proof_is_rounded_up_and_names_what_is_proven():
    handover = hand_over(current())
    assert handover.proof == "Proven to be within 1.24% of the best possible NPV less penalties."
    assert handover.warning == ""


def test_a_stale_schedule_keeps_the_inputs_it_was_solved_for():
    handover = hand_over(stale())
    assert handover.warning.startswith("STALE")
    assert handover.result.npv == pytest.approx(present_value(CASH))


def test_a_current_schedule_takes_names_changed_since_the_solve():
    handover = hand_over(ProjectFile(mine(name="Renamed"), schedule(), mine()))
    assert (handover.title, handover.warning) == ("Renamed", "")


@pytest.mark.parametrize(
    "saved",
    [
        ProjectFile(mine(discount_rate=0.2), schedule(bound=1e6)),
        ProjectFile(mine(), schedule(npv=9e9, bound=9e9)),
    ],
)
def test_a_proof_of_something_else_is_dropped(saved):
    handover = hand_over(saved)
    assert handover.result.schedule.bound is None
    assert "not proven" in handover.proof
    assert "a better one may exist" in handover.warning


def test_a_schedule_that_breaks_a_rule_is_refused():
    broken = schedule(draw=schedule().draw | {RICH: [0, 0, 0, 1]})
    with pytest.raises(UnusableScheduleError, match="breaks the project's rules"):
        hand_over(ProjectFile(mine(), broken))
