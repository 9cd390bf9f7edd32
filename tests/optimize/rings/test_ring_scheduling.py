import csv
import json
import threading
from functools import cache

import openpyxl
import pytest

from slc_desktop import api
from slc_desktop.cli import main
from slc_desktop.files.opening import open_data
from slc_desktop.files.project_file import ProjectFile, to_bytes
from slc_desktop.mine.problems import InputError
from slc_desktop.optimize.rings import search
from slc_desktop.planning.ring_scheduling import NoRingScheduleError, schedule_rings
from slc_desktop.planning.solving import solve
from slc_desktop.schedule.objective import score
from slc_desktop.schedule.replan import freeze, remainder
from slc_desktop.schedule.rings.verifier import verify_rings
from tests.mines import CASES, case, case_path
from tests.ring_mines import edited, generated, ragged, with_row

TINY = case("rings-tiny")
MINE = generated(1, deep=3, across=4, rings=10, years=4, ring_rules={"max_drives": 4})
PLANT, PERIODS = MINE.limits.processing.max, MINE.calendar.periods
STOCKED = edited(
    MINE,
    stockpiles=[{"id": "S", "reclaim_grades": {"Cu": 0.6}, "opening_tonnes": 5000}],
    limits={"mining": {"max": 1.5 * PLANT}},
)


@pytest.fixture(autouse=True)
def _few_passes(monkeypatch):
    monkeypatch.setattr(search, "_PATIENCE", 4)


def guide(project):
    return solve(project, gap=0.01, effort=0.03).result


@cache
def tiny_guide():
    return solve(TINY, gap=1e-6).schedule


def graded(project, **band):
    return with_row(project, "elements", "Cu", head_grade=band)


def unhindered(project):
    return edited(project, ring_rules={"max_lead": None, "max_drives": None, "stand_off": 0})


MINES = {
    "plain": lambda: MINE,
    "groups of drives": lambda: generated(2, deep=3, across=4, rings=10, years=4, group=2),
    "no limits": lambda: edited(unhindered(MINE), limits={"processing": None}),
    "head grade": lambda: graded(MINE, min=0.6, max=1.05),
    "minimum feed": lambda: edited(
        MINE, limits={"processing": {"max": PLANT, "min": [0, PLANT, PLANT, *[0] * (PERIODS - 3)]}}
    ),
    "stockpile": lambda: STOCKED,
    "stockpile and head grade": lambda: graded(STOCKED, max=1.0),
    "fixed costs": lambda: edited(MINE, economics={"fixed_cost": 2e5, "closure_cost": 1e5}),
    "pins": lambda: with_row(
        with_row(MINE, "units", "U3-0-0", pin="must_mine", cost_per_tonne=90),
        "units", "U1-1-3", latest_start=1,
    ),
    "never mined": lambda: with_row(MINE, "units", "U2-1-3", pin="never_mine"),
    "finish started": lambda: edited(MINE, rules={"finish_started": True}, calendar={"periods": 3}),
    "loaders": lambda: edited(MINE, limits={"max_active": 4, "max_starts": 4}),
    "target": lambda: edited(MINE, targets=[{"id": "T", "tonnes": 0.6 * PLANT, "penalty": 5}]),
    "development minimum": lambda: edited(
        MINE,
        limits={"development": {"drift": {"max": 150, "min": [50] * 3 + [0] * (PERIODS - 3)}}},
        rules={"development_lead": 1},
    ),
    "running": lambda: remainder(MINE, guide(MINE).schedule, 2),
    "frozen": lambda: freeze(unhindered(STOCKED), guide(STOCKED).schedule, 2),
    "a level without drives": lambda: edited(
        MINE,
        drives=[drive.model_dump() for drive in MINE.drives[4:]],
        units=[u.model_dump() | {"ore_tonnes": 15_000} for u in MINE.units],
    ),
}  # fmt: skip


@pytest.mark.parametrize("name", MINES)
def test_a_ring_schedule_keeps_the_rules_and_most_of_the_value(name):
    units = guide(project := MINES[name]())
    rings = verify_rings(project, schedule_rings(project, units.schedule).schedule)
    assert (rings.violations, rings.misstated) == ((), False)
    assert score(rings.accounts) > 0.9 * score(units.accounts) > 0
    assert bool(rings.accounts.reclaimed.any()) == bool(project.stockpiles)


def test_the_sinking_rate_holds_back_a_cave_that_would_go_faster():
    free = edited(unhindered(MINE), limits={"processing": None})
    slow, units = edited(free, ring_rules={"levels_per_year": 1}), guide(free).schedule
    fast, held = schedule_rings(free, units), schedule_rings(slow, units)
    assert {v.rule for v in verify_rings(slow, fast.schedule).violations} == {"sinking rate"}
    assert held.verified
    assert held.accounts.mined.sum() > 0.9 * fast.accounts.mined.sum()


@pytest.mark.parametrize("seed", range(6))
def test_the_optimiser_and_the_verifier_agree_on_ragged_drives(seed):
    rules = {"stand_off": seed, "max_lead": 5 - seed, "max_drives": 3, "steps_per_period": 6}
    project = edited(ragged(seed), ring_rules=rules, limits={"mining": {"max": 30_000}})
    heard = []
    best = schedule_rings(project, guide(project).schedule, on_result=heard.append)
    assert best.accounts.drive_tonnes.any()
    assert [result.npv for result in heard] == sorted(result.npv for result in heard)


def test_a_stop_gives_the_best_so_far_and_the_search_improves_on_it():
    stop = threading.Event()
    first = schedule_rings(TINY, tiny_guide(), on_result=lambda _: stop.set(), stop=stop)
    assert first.verified
    assert schedule_rings(TINY, tiny_guide()).npv >= max(first.npv, 4_285_523)


def test_a_rule_that_cannot_be_kept_is_named():
    slow = edited(with_row(TINY, "units", "MU9", pin="must_mine"), ring_rules={"drive_rate": 5})
    with pytest.raises(NoRingScheduleError, match="MU9 must be mined, but only"):
        schedule_rings(slow, tiny_guide())
    with pytest.raises(InputError, match="The unit schedule breaks the rules of this project"):
        schedule_rings(edited(TINY, limits={"processing": {"max": 5}}), tiny_guide())


def test_the_commands_write_check_and_export_a_ring_schedule(tmp_path, capsys):
    project, (units, rings) = str(case_path("rings-tiny")), (str(tmp_path / n) for n in "ur")
    api.save_schedule(tiny_guide(), units)
    for command in (
        ["rings", project, units, "-o", rings],
        ["check", project, rings],
        ["export", project, rings, "--units", units, "-o", str(tmp_path / "r.xlsx")],
        ["export", project, rings, "--step", "50", "-o", str(tmp_path / "r.csv")],
        ["export", project, units, "-o", str(tmp_path / "u.xlsx")],
    ):
        assert main(command) == 0
        assert "uncalibrated" in capsys.readouterr().out
    accounts = api.verify_rings(TINY, api.load_ring_schedule(rings)).accounts
    with (tmp_path / "r-draw-sheet.csv").open(encoding="utf-8-sig") as file:
        tonnes = sum(float(row["To draw (t)"]) for row in csv.DictReader(file))
    assert tonnes == pytest.approx(accounts.step_mined[49])
    assert tonnes > 0
    book = openpyxl.load_workbook(tmp_path / "r.xlsx", data_only=True)
    summary = dict(book["Summary"].values)
    assert summary["NPV (USD)"] == pytest.approx(accounts.npv)
    assert "uncalibrated" in summary["What is counted"]
    assert list(book["Reconciliation"].values)[-1][-1] == pytest.approx(
        accounts.npv - 4_273_781, abs=1
    )
    assert "Flow by level" in openpyxl.load_workbook(tmp_path / "u.xlsx").sheetnames


def test_a_broken_ring_schedule_fails_the_check_and_is_not_exported(tmp_path, capsys):
    api.save_project(edited(TINY, ring_rules={"max_drives": 2}), project := tmp_path / "p.slc")
    files = [str(project), str(CASES / "schedules" / "rings-tiny.json")]
    assert main(["check", *files]) == 1
    assert "max drives: in month 2 of year 5 (step 50)" in capsys.readouterr().out
    assert main(["export", *files, "-o", str(tmp_path / "r.csv")]) == 1
    assert list(tmp_path.iterdir()) == [project]


def test_a_ring_schedule_is_kept_in_the_project_file_and_the_flow_is_a_table():
    rings = api.schedule_rings(TINY, tiny_guide())
    saved = json.loads(to_bytes(ProjectFile(TINY, tiny_guide(), ring_schedule=rings)))
    assert open_data(saved, "mine").ring_result.schedule == rings
    assert api.ring_flow(TINY)["tonnes"].sum() == pytest.approx(113_183.86)
