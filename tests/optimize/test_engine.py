"""Whole solves, with their worker processes."""

import threading
from contextlib import suppress

import highspy
import psutil
import pytest

from slc_desktop import api
from slc_desktop.mine.inputs.activity import Activity
from slc_desktop.mine.inputs.rows import Band
from slc_desktop.mine.problems import InputError
from slc_desktop.optimize.engine import Solve, solve
from slc_desktop.optimize.events import Note, Progress
from slc_desktop.optimize.export import model_bytes
from slc_desktop.optimize.incumbent import Incumbent
from slc_desktop.optimize.processes.messages import SolveJob
from slc_desktop.optimize.reference.compiler import compile_model
from slc_desktop.optimize.reference.equations import PaperModel
from slc_desktop.schedule.replan import freeze
from slc_desktop.schedule.result import verify
from tests.generator import generate
from tests.mines import case, tiny, unit
from tests.optimize.solving import optimum
from tests.processes import survivors

OPTIMA = {
    "small-1": 12_231_844,
    "small-2": 10_266_440,
    "small-3": 15_330_241,
    "small-4": 10_319_172,
    "vein-18": 11_312_710,
    "cave-1": 8_523_624,
    "cave-2": 16_527_985,
    "cave-3": 9_581_773,
    "cave-4": 9_570_092,
}
AMPLE = 900


def workers():
    found = []
    for child in psutil.Process().children():
        with suppress(psutil.NoSuchProcess):
            found += [child] * ("worker" in " ".join(child.cmdline()))
    return found


def solve_until(project, reached, **options):
    """Stops at the first event of which `reached` is true."""
    stop = threading.Event()
    on_event = lambda event: reached(event) and stop.set()  # noqa: E731
    return solve(project, time_limit=AMPLE, gap=0, stop=stop, on_event=on_event, **options)


def has_result(event):
    return isinstance(event, Progress) and event.result is not None


@pytest.mark.parametrize(
    ("name", "formulation"),
    [(name, "cumulative") for name in OPTIMA]
    + [(name, "paper") for name in OPTIMA if "small" in name],
)
def test_the_reference_optimum_is_reached_and_proven(name, formulation):
    schedule = solve(case(name), time_limit=AMPLE, formulation=formulation)
    assert schedule.status == "optimal"
    assert schedule.npv == pytest.approx(OPTIMA[name], rel=1e-4)
    assert OPTIMA[name] - 1 <= schedule.bound <= schedule.npv * 1.0001
    assert verify(case(name), schedule).verified
    assert survivors(workers()) == []


def test_the_equations_as_printed_have_the_size_of_the_papers_table_2():
    integer = compile_model(PaperModel(case("vein-18")).model)[0].integer
    assert (integer.sum(), (~integer).sum()) == (1248, 1248)


def test_a_public_orebody_comes_within_five_percent_of_its_best_known_value():
    near = lambda event: has_result(event) and event.value > 0.95 * 1_624_776_370  # noqa: E731
    result = verify(case("marvin"), solve_until(case("marvin"), near))
    assert result.verified
    assert result.npv > 0.95 * 1_624_776_370


def test_the_path_for_large_mines_proves_a_gap_on_its_own():
    schedule = Solve(SolveJob(case("small-4"), as_large=True), AMPLE, gap=0.12).run()
    assert schedule.status == "optimal"
    assert schedule.bound >= OPTIMA["small-4"] >= schedule.npv - 1


def test_stop_keeps_the_best_schedule_and_leaves_no_process():
    project = generate(1)
    schedule = solve_until(project, has_result)
    assert (schedule.status, verify(project, schedule).verified) == ("feasible", True)
    assert survivors(workers()) == []


def test_no_time_gives_no_schedule_and_claims_nothing():
    schedule = solve(generate(1), time_limit=1e-3)
    assert (schedule.status, schedule.npv, schedule.bound) == ("no_schedule", None, None)


def test_the_best_schedule_survives_the_death_of_every_worker(engine_faults):
    def kill(event):
        for worker in workers() if has_result(event) else ():
            worker.kill()

    project = generate(1)
    schedule = solve_until(project, kill)
    assert verify(project, schedule).npv == schedule.npv > 0
    assert "A solver process failed" in schedule.messages[0]
    assert "A solver process failed" in engine_faults[0]
    engine_faults.clear()


def test_a_schedule_that_the_verifier_rejects_is_logged(engine_faults):
    assert not Incumbent(tiny([unit("P")]), gap=0).offer(Activity(draw={"P": (2, 0, 0)}))
    assert "rejected a schedule: reserves" in engine_faults.pop()


def test_a_worker_that_fails_leaves_its_whole_traceback(engine_faults):
    project = tiny([unit("P")])
    Solve(SolveJob(project, start=Activity.model_construct(draw=None)), AMPLE, gap=0).run()
    assert "Traceback" in engine_faults[0]
    assert "from_activity" in engine_faults[0]
    engine_faults.clear()


def test_what_a_worker_writes_to_its_error_stream_is_logged(engine_faults, monkeypatch):
    monkeypatch.setenv("PYTHONPROFILEIMPORTTIME", "1")
    solve(tiny([unit("P")]), time_limit=AMPLE)
    assert "import time" in engine_faults[0]
    engine_faults.clear()


def test_the_public_solve_says_why_there_is_no_schedule():
    schedule = api.solve(tiny([unit("P")], limits={"processing": {"min": 700}}), time_limit=AMPLE)
    assert schedule.status == "infeasible"
    assert "plant's minimum" in " ".join(schedule.messages).lower()


def test_a_solve_starts_from_the_previous_schedule_and_repairs_it_if_need_be():
    project = case("small-2")
    previous = solve(project, time_limit=AMPLE)
    first = solve_until(project, has_result, start=previous)
    assert first.npv == pytest.approx(previous.npv)
    limits = project.limits.model_copy(update={"processing": Band(max=155_000)})
    smaller = project.model_copy(update={"limits": limits})
    assert not verify(smaller, previous).verified
    repaired = solve_until(smaller, has_result, start=previous)
    assert verify(smaller, repaired).verified
    assert repaired.npv > 0.95 * previous.npv


@pytest.mark.parametrize("as_large", [False, True])
def test_infeasible_is_proven(as_large):
    project = tiny([unit("P"), unit("R")], limits={"processing": {"min": 700}})
    schedule = Solve(SolveJob(project, as_large=as_large), AMPLE, gap=0).run()
    assert (schedule.status, schedule.npv, schedule.bound) == ("infeasible", None, None)


def test_the_nearest_schedule_of_an_infeasible_project_is_found():
    project = tiny([unit("P"), unit("R")], limits={"processing": {"min": 700}})
    run = Solve(SolveJob(project, feasibility_only=True, seek_nearest=True), AMPLE, gap=0)
    assert run.run().status == "infeasible"
    assert sum(map(sum, run.nearest.activity.draw.values())) == pytest.approx(2)


def test_frozen_periods_are_kept_and_the_bound_is_for_the_whole_life():
    project = case("small-2")
    frozen = freeze(project, optimum(project)[1], 7)
    schedule = solve(frozen, time_limit=AMPLE)
    assert verify(frozen, schedule).verified
    assert (schedule.npv, schedule.bound) == pytest.approx((OPTIMA["small-2"],) * 2, rel=1e-4)


def test_frozen_periods_that_break_a_rule_are_named():
    project = tiny([unit("P")], rules={"max_draw": 0.5}, frozen={"periods": 1, "draw": {"P": [1]}})
    schedule = solve(project)
    assert schedule.status == "infeasible"
    assert "P gives 100.000%, over 50.000%" in schedule.messages[0]


def test_with_targets_no_bound_on_the_cash_is_claimed():
    target = {"id": "T", "tonnes": [1000, 1000, None], "penalty": 0.1}
    schedule = solve(tiny([unit("P"), unit("R", 2)], targets=[target]), time_limit=AMPLE)
    assert (schedule.status, schedule.bound) == ("optimal", None)
    assert (schedule.npv, schedule.objective) == pytest.approx((1500, 1425))


def test_least_deviation_wastes_no_development():
    headings = [
        {"kind": "drift", "area": area, "level": "L1", "length": 100, "cost_per_metre": 1}
        for area in "AB"
    ]
    project = tiny(
        [unit("P")],
        development=headings,
        rules={"objective": "deviation"},
        targets=[{"id": "T", "tonnes": [0, 0, 1200]}],
    )
    schedule = solve(project, time_limit=AMPLE)
    assert (schedule.objective, schedule.npv) == pytest.approx((200, 900 / 8))


def test_a_bound_that_a_verified_schedule_disproves_is_not_reported(engine_faults):
    project = tiny([unit("P")])
    standing = Incumbent(project, gap=0)
    standing.prove(100, "faulty")
    standing.offer(optimum(project)[1])
    assert (standing.status, standing.bound) == ("feasible", None)
    assert "disproves the bound 100 by faulty" in engine_faults.pop()


def test_the_paper_refuses_what_it_cannot_express():
    with pytest.raises(InputError, match="do not cover another access scheme, pins"):
        solve(tiny([unit("P", pin="must_mine")]), formulation="paper")


def test_the_log_says_how_the_solve_ended():
    events = []
    solve(tiny([unit("P")]), time_limit=AMPLE, on_event=events.append)
    assert [e.text for e in events if isinstance(e, Note)][
        -1
    ] == "The gap that was asked for is proven"


@pytest.mark.parametrize(
    ("form", "formulation"), [("mps", "cumulative"), ("lp", "cumulative"), ("lp", "paper")]
)
def test_the_exported_model_has_the_same_optimum(form, formulation, tmp_path):
    path = tmp_path / f"model.{form}"
    path.write_bytes(model_bytes(case("small-3"), form, formulation))
    reader = highspy.Highs()
    reader.setOptionValue("output_flag", False)
    reader.readModel(str(path))
    reader.run()
    sign = -1 if form == "mps" else 1
    assert sign * reader.getObjectiveValue() == pytest.approx(OPTIMA["small-3"], rel=1e-4)
