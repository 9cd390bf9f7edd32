"""The window with the real solver."""

import psutil
import pytest
from PySide6.QtCore import Qt

from slc_desktop.files.project_file import load_project, save_project
from slc_desktop.optimize.events import Note
from slc_desktop.schedule.schedule import Schedule
from slc_desktop.ui.solver.outcome import outcome
from tests.mines import case, tiny, unit
from tests.processes import survivors
from tests.ui.driving import edit, press, small_result

PATIENCE = 90_000


def click(qtbot, button):
    qtbot.mouseClick(button, Qt.MouseButton.LeftButton)


def until_ended(qtbot, window):
    qtbot.waitUntil(lambda: not window.solver.running, timeout=PATIENCE)


def start_long_solve(qtbot, window):
    """Returns once there is a schedule, long before it could be proven optimal."""
    window.solver_panel.time_limit.setValue(600)
    window.solver_panel.gap.setValue(0)
    press(window, "F5")
    qtbot.waitUntil(lambda: window.document.result is not None, timeout=PATIENCE)
    assert window.solver.running


@pytest.fixture
def solving(empty_window, qtbot):
    empty_window.document.open(case("vein-54"))
    start_long_solve(qtbot, empty_window)
    return empty_window


def test_open_edit_solve_stop_solve_save_reopen(open_window, messages, qtbot, tmp_path):
    path = tmp_path / "mine.slc"
    save_project(case("vein-54"), path)
    window = open_window()
    panel, document = window.solver_panel, window.document
    messages.paths.append(path)
    press(window, "Ctrl+O")
    edit(window, discount_rate=0.12)

    start_long_solve(qtbot, window)
    click(qtbot, panel.stop_button)
    until_ended(qtbot, window)
    stopped = document.result
    assert stopped.verified
    assert panel.explanation.text().startswith("You stopped the solve.")

    panel.gap.selectAll()
    qtbot.keyClicks(panel.gap, "50")
    click(qtbot, panel.solve_button)
    until_ended(qtbot, window)
    solved = document.result
    assert solved.schedule.gap <= 0.5
    assert stopped.npv - 0.01 <= solved.npv <= solved.schedule.bound + 0.01
    assert f"{solved.npv / 1e6:.2f} M" in panel.value.text()
    assert panel.plot.chart.series[0].values[-1] == pytest.approx(solved.npv / 1e6)
    assert panel.log.toPlainText()

    press(window, "Ctrl+S")
    assert window.close()
    again = open_window()
    assert again.files.open(path)
    assert load_project(path).discount_rate == 0.12
    assert again.document.result.npv == pytest.approx(solved.npv)
    assert again.document.result.schedule.bound == solved.schedule.bound
    assert not again.document.stale
    assert messages.shown == []


def test_the_sample_is_one_click_from_a_result(empty_window, qtbot):
    click(qtbot, empty_window.welcome.solve_buttons[0])
    qtbot.waitUntil(empty_window.results.cards.isVisible, timeout=PATIENCE)
    assert empty_window.document.result.verified
    assert len(empty_window.document.result.project.units) == 18


def test_closing_during_a_solve_leaves_no_process(solving, messages):
    workers = psutil.Process().children(recursive=True)
    assert workers
    messages.answers.append("Don't Save")
    assert solving.close()
    assert not survivors(workers)


def test_an_edit_during_a_solve_makes_its_result_stale(solving, qtbot):
    edit(solving, units=solving.document.project.units[:5])
    press(solving, "Shift+F5")
    until_ended(qtbot, solving)
    assert solving.document.stale
    assert solving.solver_panel.outdated.isVisible()
    assert len(solving.document.result.project.units) == 54


def test_opening_another_project_abandons_the_solve(solving, messages, qtbot):
    messages.answers.append("Don't Save")
    with qtbot.assertNotEmitted(solving.solver.finished, wait=250):
        assert solving.start_project(case("small-1"))
    assert solving.document.result is None
    assert solving.solver_panel.solve_button.isEnabled()


def test_a_project_with_errors_is_refused_by_showing_them(window, messages):
    window.document.open(tiny([unit("U1", recovery=85), unit("U2", area="Z")]))
    press(window, "F5")
    assert not window.solver.running
    assert "(U1), Recovery" in messages.shown[0]
    assert "(U2), Area" in messages.shown[0]


def test_an_infeasible_project_says_so_and_keeps_the_earlier_result(window, qtbot):
    earlier = small_result()
    window.document.open(earlier.project, earlier)
    limits = tiny([], limits={"mining": {"min": 1500}}).limits
    edit(window, limits=limits)
    answers = []
    window.solve(answers.append)
    until_ended(qtbot, window)
    assert answers[0].status == "infeasible"
    assert window.solver_panel.verdict.text() == "No schedule can meet these limits"
    assert all(text in window.solver_panel.explanation.text() for text in answers[0].messages)
    assert window.solver_panel.value.text() == "–"
    assert window.document.result is earlier


def test_the_previous_schedule_is_the_start_and_warnings_are_shown(window, qtbot, monkeypatch):
    starts = []

    def solve(project, *, start, on_event, **limits):
        starts.append(start)
        on_event(Note(0.1, "A solver process died.", warning=True))
        return Schedule(status="no_schedule")

    monkeypatch.setattr("slc_desktop.optimize.engine.solve", solve)
    earlier = small_result()
    window.document.open(earlier.project, earlier)
    edit(window, discount_rate=0.5)
    window.solve()
    until_ended(qtbot, window)
    assert starts == [earlier.schedule]
    assert window.solver_panel.verdict.text() == "Ended without a schedule"
    assert "Warning: A solver process died." in window.solver_panel.explanation.text()


@pytest.mark.parametrize(("draw", "kept"), [((0, 0.25, 0.75), True), ((0, 0.5, 0.5), False)])
def test_solving_the_same_inputs_again_replaces_the_result_only_with_a_better_one(
    window, qtbot, monkeypatch, draw, kept
):
    earlier = small_result()
    work = earlier.schedule
    unproven = Schedule(draw=work.draw | {"U2": draw}, development=work.development)
    monkeypatch.setattr("slc_desktop.optimize.engine.solve", lambda *_, **__: unproven)
    window.document.open(earlier.project, earlier)
    window.solve()
    until_ended(qtbot, window)
    assert (window.document.result is earlier) == kept
    assert window.solver_panel.proven_gap.text() == ("0.00%" if kept else "not proven")


def test_a_schedule_that_breaks_a_rule_is_never_shown(window, qtbot, monkeypatch):
    broken = Schedule(draw={"MU1": (1.0,) * 16})
    monkeypatch.setattr("slc_desktop.optimize.engine.solve", lambda *_, **__: broken)
    with qtbot.captureExceptions() as raised:
        window.solve()
        until_ended(qtbot, window)
    assert "breaks a rule" in str(raised[0][1])
    assert window.document.result is None
    assert window.solver_panel.verdict.text() == "The solve failed"


def test_a_repeatable_solve_starts_afresh_with_its_effort_and_seed(window, qtbot):
    earlier, panel = small_result(), window.solver_panel
    window.document.open(earlier.project, earlier)
    assert panel.effort.isHidden()
    panel.repeatable.setChecked(True)
    assert (panel.effort.isHidden(), panel.time_limit.isHidden()) == (False, True)
    panel.effort.setValue(0.1)
    panel.seed.setValue(4)
    window.solve()
    until_ended(qtbot, window)
    schedule = window.document.result.schedule
    assert (schedule.effort, schedule.seed) == (0.1, 4)


def test_no_proof_is_claimed_without_a_bound():
    assert "not proven" in outcome(Schedule(status="feasible"), stopped=False).title
