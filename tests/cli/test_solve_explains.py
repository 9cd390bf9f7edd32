"""`slc solve` never ends with a bare status."""

import pytest

from slc_desktop.cli import main
from slc_desktop.files.project_file import save_project
from slc_desktop.files.schedule_file import load_schedule
from tests.mines import tiny
from tests.planning.infeasibility.impossible import CROWDED, EVIDENT, units


@pytest.fixture
def solve(tmp_path, capsys):
    def run(project, *flags):
        source, output = tmp_path / "mine.slc", tmp_path / "schedule.json"
        save_project(project, source)
        status = main(["solve", str(source), "-o", str(output), *flags])
        schedule, printed = load_schedule(output), capsys.readouterr().out.splitlines()
        assert schedule.messages
        assert set(schedule.messages) <= set(printed)
        return status, schedule

    return run


def test_an_infeasible_project_gets_its_cause_and_the_changes(solve):
    project, cause, (smallest, other) = EVIDENT["minimum above another maximum"]
    status, schedule = solve(project)
    assert (status, schedule.status) == (1, "infeasible")
    assert schedule.messages[:2] == ("No schedule can meet these limits.", cause)
    assert [line.split(" NPV: USD ")[:-1] for line in schedule.messages[2:]] == [
        [f"A change that gives a schedule: {smallest}"],
        [f"Or instead: {other}"],
    ]


def test_a_solve_that_runs_out_of_time_claims_no_proof(solve):
    status, schedule = solve(CROWDED, "--time-limit", "0.01")
    assert (status, schedule.status) == (1, "no_schedule")
    assert schedule.messages[0] == "No schedule was found, but one may exist."
    assert schedule.messages[1].startswith("The nearest schedule found misses the latest start")


def test_an_optimum_that_mines_nothing_says_why(solve):
    status, schedule = solve(tiny(units(1, cost_per_tonne=3)))
    assert (status, schedule.status) == (0, "optimal")
    assert schedule.messages[0].endswith("The best, U1, loses USD 2.00 a tonne.")
