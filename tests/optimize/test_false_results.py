"""Projects on which the first release gave a wrong number."""

import json
from pathlib import Path

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from slc_desktop import api
from slc_desktop.files.opening import open_data
from slc_desktop.files.project_file import ProjectFile, to_bytes
from slc_desktop.optimize.bounds.exact import prove
from slc_desktop.optimize.incumbent import Incumbent
from slc_desktop.optimize.model import highs
from slc_desktop.optimize.model.compiler import compile_cumulative, strengthen
from slc_desktop.optimize.problem.instance import Instance
from slc_desktop.schedule.mixing import true_mixing
from tests.mines import element, tiny, unit
from tests.optimize.random_mines import mines
from tests.optimize.solving import optimum

FAULTS = Path(__file__).parents[1] / "faults" / "projects"


def solved(name):
    project = api.load_project(FAULTS / f"{name}.json")
    result = api.verify(project, api.solve(project, time_limit=900))
    assert result.verified
    return result


def test_a_prohibitive_cost_does_not_put_the_bound_under_a_verified_schedule():
    result = solved("prohibitive-cost")
    known = api.verify(result.project, api.load_schedule(FAULTS / "prohibitive-cost.schedule.json"))
    assert known.verified
    assert result.schedule.bound >= known.npv
    assert result.npv == pytest.approx(known.npv, rel=1e-4)


@settings(max_examples=25)
@given(mines(), st.sampled_from([1e6, 1e9, 1e12]))
def test_a_prohibitive_cost_has_the_bound_of_a_unit_that_is_never_mined(project, cost):
    def changed(**values):
        units = (*project.units[:-1], project.units[-1].model_copy(update=values))
        return project.model_copy(update={"units": units})

    best = optimum(changed(pin="never_mine"))[0]
    assume(best is not None)
    mine, bounds = Instance(changed(cost_per_tonne=cost)), []
    program = strengthen(mine, compile_cumulative(mine)).program
    prove(program, highs.Callbacks(lambda point: None, bounds.append), highs.PROVING)
    assert best - 1e-4 <= min(bounds) * mine.money <= best + 1e-4 * abs(best) + 1


def test_with_money_in_millions_a_small_gap_is_still_a_gap():
    result = solved("money-in-millions")
    incumbent = Incumbent(result.project, gap=0)
    assert incumbent.offer(result.schedule)
    incumbent.prove(result.npv * 1.00024, "relaxation")
    assert (incumbent.status, incumbent.gap) == ("feasible", pytest.approx(0.00024, rel=1e-2))


def test_a_stockpile_does_not_hide_a_grade_that_the_plant_refuses():
    result = solved("stockpile-hides-arsenic")
    assert (result.npv, result.schedule.status) == (0, "optimal")


def blending():
    """The plant can take P only mixed half and half with R, and R only comes in period 2."""
    grades = [{"Cu": 2, "As": 0.3}, {"Cu": 1, "As": 0.1}, {"Cu": 1, "As": 0.0}]
    return tiny(
        [
            unit("P", grades=grades[0]),
            unit("R", grades=grades[1], earliest_start=2),
            unit("W", grades=grades[2], pin="never_mine"),
        ],
        elements=[element(), element(id="As", price=0, head_grade={"max": 0.2})],
        limits={"mining": {"max": 1000}},
        stockpiles=[{"id": "S", "reclaim_grades": {"Cu": 2}}],
    )


def test_stockpiled_ore_is_blended_down_to_the_true_limit():
    result = api.verify(blending(), api.solve(blending(), effort=0.1))
    assert result.verified
    assert result.npv == pytest.approx(750)
    assert true_mixing(result.accounts).head_grade[1, 1] == pytest.approx(0.2)


def test_a_saved_schedule_that_hid_a_grade_opens_with_a_warning():
    pile = {"S": {"sent": {"P": [1, 0, 0]}, "reclaimed": [0, 1000, 0]}}
    schedule = api.Schedule(draw={"P": (1, 0, 0)}, stockpiles=pile)
    opened = open_data(json.loads(to_bytes(ProjectFile(blending(), schedule))), "test")
    assert opened.result.npv == pytest.approx(500)
    assert not opened.result.verified
    assert "is 0.3 %, above the maximum of 0.2" in opened.warning


def test_a_stockpile_makes_no_money_from_waste():
    assert solved("stockpile-makes-money").npv == 0


def test_a_remnant_under_the_minimum_draw_does_not_block_its_column():
    result = solved("remnant")
    assert result.accounts.drawn[:, -1] == pytest.approx([1, 1, 1])
