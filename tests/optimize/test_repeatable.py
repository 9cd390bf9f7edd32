import json
from concurrent.futures import ThreadPoolExecutor

import pytest

from slc_desktop import api
from slc_desktop.cli import main
from slc_desktop.optimize.engine import solve
from slc_desktop.optimize.processes import pool
from slc_desktop.optimize.processes.messages import Ended, Envelope, Mailbox, SolveJob, Tick
from tests.generator import generate
from tests.mines import case, case_path, tiny, unit


def without_time(schedule):
    return schedule.model_copy(update={"seconds": 0}).model_dump()


@pytest.mark.parametrize(
    ("project", "effort"), [(generate(3, across=8, cave=True), 0.25), (case("small-2"), 0.1)]
)
def test_one_seed_and_effort_give_one_schedule_whatever_the_load(project, effort):
    def run(seed):
        return without_time(api.solve(project, seed=seed, effort=effort))

    alone = run(5)
    with ThreadPoolExecutor() as threads:
        crowded = list(threads.map(run, (5, 5)))
    assert crowded == [alone, alone]
    assert (alone["seed"], alone["effort"], alone["npv"] > 0) == (5, effort, True)


def test_another_seed_searches_differently():
    project = generate(3, across=8, cave=True)
    assert len({api.solve(project, seed=seed, effort=0.15).npv for seed in (1, 2)}) == 2


def test_the_command_line_records_the_seed_and_the_effort(tmp_path):
    path = tmp_path / "schedule.json"
    flags = ["--seed", "7", "--effort", "0.1", "-o", str(path)]
    assert main(["solve", str(case_path("small-1")), *flags]) == 0
    saved = json.loads(path.read_text(encoding="utf-8"))
    assert (saved["seed"], saved["effort"]) == (7, 0.1)


@pytest.mark.parametrize("options", [{"seed": -1}, {"effort": 0}, {"effort": float("nan")}])
def test_a_wrong_seed_or_effort_is_refused(options):
    with pytest.raises(api.InputError, match="The seed must be"):
        api.solve(tiny([unit("P")]), **options)


def test_a_counted_message_waits_until_none_can_come_before_it():
    mailbox = Mailbox([0, 1], counted=True)
    late, early = Envelope(2.0, 0, Tick()), Envelope(1.0, 1, Tick())
    mailbox.put(late)
    assert mailbox.take() is None
    mailbox.put(early)
    mailbox.put(Envelope(1.5, 1, Ended()))
    assert [mailbox.take().stamp, mailbox.take().stamp, mailbox.take()] == [1.0, 1.5, None]


def test_the_workers_are_as_many_as_the_cores_and_the_memory_allow(monkeypatch):
    job = SolveJob(generate(1))
    assert pool.physical_memory() > 1e8
    monkeypatch.setattr(pool.os, "sched_getaffinity", lambda _: range(8), raising=False)
    for memory, count in ((64e9, 8), (1.3e9, 4), (1e8, 2)):
        monkeypatch.setattr(pool, "physical_memory", lambda memory=memory: memory)
        assert pool.worker_count(job) == count


def test_among_schedules_on_target_the_highest_npv_is_chosen():
    project = tiny(
        [unit("P", 1), unit("R", 3), unit("S", 2)],
        rules={"objective": "deviation"},
        targets=[{"id": "T", "tonnes": [1000, 1000, 0]}],
    )
    schedule = solve(project, time_limit=900)
    assert (schedule.status, schedule.objective) == ("optimal", pytest.approx(0, abs=1e-3))
    assert schedule.npv == pytest.approx(1500 + 500)


def test_among_the_schedules_that_are_least_off_target_the_highest_npv_is_chosen():
    project = tiny(
        [unit("P", 1), unit("R", 3), unit("S", 2)],
        rules={"objective": "deviation"},
        limits={"mining": {"max": 1000}},
        targets=[{"id": "T", "tonnes": [1200, 1000, 0]}],
    )
    schedule = solve(project, time_limit=900)
    assert (schedule.status, schedule.objective) == ("optimal", pytest.approx(200, abs=1e-3))
    assert schedule.npv == pytest.approx(1500 + 500)
