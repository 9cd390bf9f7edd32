import threading

import numpy as np
import pytest

from slc_desktop.cli import main
from slc_desktop.files.project_file import read_project_file
from slc_desktop.mine.delivery import first_metal_value
from slc_desktop.mine.flow.model import flow_of
from slc_desktop.mine.problems import InputError
from slc_desktop.mine.rings.table import ring_table
from slc_desktop.planning.draw.rules import draw_by_level, draw_by_shut_off
from slc_desktop.planning.draw.search import compare_draws, optimise_draw
from slc_desktop.planning.draw.tables import draws_side_by_side, flow_by_period
from slc_desktop.planning.draw.tuning import Tuning
from slc_desktop.planning.solving import solve
from slc_desktop.schedule.result import verify
from tests.mines import case, case_path
from tests.ring_mines import edited, with_row

TINY = case("rings-tiny")


def test_a_draw_by_level_keeps_to_the_range_and_leaves_what_has_started():
    running = with_row(TINY, "units", "MU1", drawn=0.5, in_production=True)
    drives = draw_by_level(running, [0.1, 1.2]).drives
    assert drives[0] is running.drives[0]
    assert [set(drives[row].extraction) for row in (1, 3, 8)] == [{0.3}, {1.2}, {1.2}]
    with pytest.raises(InputError, match=r"for 90% write 0\.9"):
        draw_by_level(TINY, [90])
    with pytest.raises(InputError, match="has no rings"):
        draw_by_level(case("vein-18"))


def test_the_last_tonne_of_a_shut_off_draw_earns_the_shut_off_value():
    flow = flow_of(project := draw_by_shut_off(TINY, 60, [0.4]))
    prices = np.array([first_metal_value(element) for element in project.elements])
    inside = np.flatnonzero((flow.table.level > 0) & (flow.extraction > 0.3))
    assert len(inside) > 20
    assert set(flow.extraction[flow.table.level == 0]) == {0.4}
    for ring in inside:
        more = flow.cave.draw(project.flow, flow.extraction + 1e-4 * (np.arange(48) == ring))
        added = (more.drawn - flow.drawn)[:, ring]
        assert prices @ added[1:] / added[0] == pytest.approx(60, abs=0.05)


def test_tuning_to_a_schedule_gains_and_keeps_its_limits():
    project = with_row(draw_by_level(TINY, [0.5]), "elements", "Cu", head_grade={"min": 0.85})
    before = solve(project, gap=0.01).result
    after = verify(Tuning(before, lambda: False).fitted(), before.schedule)
    assert after.verified
    assert after.npv > 1.05 * before.npv
    assert after.accounts.feed.max() == pytest.approx(40_000, rel=0.01)
    drawn = next(column for column in flow_by_period(after.accounts) if column.key == "drawn")
    assert drawn.values == pytest.approx(after.accounts.mined)


def test_the_optimised_draw_beats_both_rules():
    stop, heard = threading.Event(), []

    def hear(outcome):
        heard.append(outcome)
        if outcome.strategy == "Optimised" and outcome.merit > max(o.merit for o in heard[:2]):
            stop.set()

    outcomes = compare_draws(TINY, shut_off=40, time_limit=200, on_outcome=hear, stop=stop)
    names, values = (column.values for column in draws_side_by_side(outcomes)[:2])
    assert names == ["By level", "By shut-off value", "Optimised"]
    assert values[2] > max(values[:2])
    best = outcomes[2]
    assert verify(best.project, best.schedule).verified
    assert best.schedule.bound is None or best.schedule.bound >= values[2] - 1
    extraction = ring_table(best.project).extraction
    assert 0.3 <= extraction.min() <= extraction.max() <= 2.5


def test_a_mine_without_a_schedule_gets_no_draw():
    outcome = optimise_draw(edited(TINY, limits={"mining": {"min": 1e6}}), time_limit=60)
    assert (outcome.result, outcome.schedule.status) == (None, "infeasible")


def test_the_command_writes_the_draw_and_says_that_the_flow_is_uncalibrated(tmp_path, capsys):
    new = tmp_path / "new.slc"
    command = ["draw", str(case_path("rings-tiny")), "-o", str(new)]
    assert main([*command, "--by-level", "0.5", "1"]) == 0
    assert "uncalibrated" in capsys.readouterr().out
    assert read_project_file(new).project == draw_by_level(TINY, [0.5, 1])
    assert main([*command, "--time-limit", "10", "--schedule", str(tmp_path / "s.json")]) == 0
    assert "A better draw may exist" in capsys.readouterr().out
    assert main(["check", str(new), str(tmp_path / "s.json")]) == 0
