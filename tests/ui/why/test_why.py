"""Conflicts, bottlenecks and a unit's story, through the window and with the real solver."""

import psutil
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QLabel

from slc_desktop.mine.inputs.project import Limits
from slc_desktop.planning.limits import put
from slc_desktop.planning.worth import Worth
from slc_desktop.ui.why.bottlenecks import worth_texts
from tests.mines import tiny, unit
from tests.planning.infeasibility.impossible import CROWDED, EVIDENT, units
from tests.planning.plant_bound import MINE, best
from tests.processes import survivors
from tests.ui.driving import choose_from_context_menu, edit, point_on, press, result_of, tooltip

PATIENCE = 90_000


@pytest.fixture
def page(empty_window):
    return empty_window.workspace.pages["why"]


def click(qtbot, button):
    qtbot.mouseClick(button, Qt.MouseButton.LeftButton)


def solve(qtbot, window, project):
    window.document.open(project)
    with qtbot.waitSignal(window.solver.finished, timeout=PATIENCE):
        press(window, "F5")


def until_idle(qtbot, runner):
    qtbot.waitUntil(lambda: not runner.running, timeout=PATIENCE)


def test_the_cause_is_shown_and_one_click_relaxes_and_solves(empty_window, page, qtbot):
    project, cause, (smallest, other) = EVIDENT["minimum above another maximum"]
    document, view = empty_window.document, page.conflicts
    solve(qtbot, empty_window, project)
    until_idle(qtbot, view.runner)
    assert view.isVisible()
    assert view.title.text() == "No schedule can meet these limits"
    assert all(text in view.body.text() for text in (cause, smallest, other))
    assert cause in empty_window.solver_panel.explanation.text()
    click(qtbot, view.copy_button)
    assert cause in QGuiApplication.clipboard().text()

    edit(empty_window, name="Renamed since")
    click(qtbot, view.apply_buttons[0])
    until_idle(qtbot, empty_window.solver)
    assert document.project.limits.processing.min == (800, 600, 800)
    assert (document.project.name, document.undo_stack.count()) == ("Renamed since", 2)
    assert not document.stale
    # 900 / 2 + 600 / 4 + 900 / 8
    assert document.result.npv == pytest.approx(712.5)

    press(empty_window, "Ctrl+Z")
    assert document.project.limits == project.limits
    empty_window.show_page("why")
    assert view.isVisible()


def test_undoing_a_fix_brings_the_earlier_schedule_back(empty_window, page, qtbot):
    project, document = EVIDENT["minimum above another maximum"].project, empty_window.document
    earlier = result_of(project.model_copy(update={"limits": Limits()}))
    document.open(earlier.project, earlier)
    edit(empty_window, limits=project.limits)
    with qtbot.waitSignal(empty_window.solver.finished, timeout=PATIENCE):
        press(empty_window, "F5")
    until_idle(qtbot, page.conflicts.runner)
    click(qtbot, page.conflicts.apply_buttons[0])
    until_idle(qtbot, empty_window.solver)
    fixed = document.current_result
    document.undo_stack.undo()
    assert document.result.schedule is earlier.schedule
    document.undo_stack.undo()
    assert document.current_result.schedule is earlier.schedule
    document.undo_stack.setIndex(2)
    assert document.current_result.schedule is fixed.schedule


def test_changes_are_not_offered_for_inputs_that_have_since_changed(empty_window, page, qtbot):
    solve(qtbot, empty_window, EVIDENT["too few LHDs"].project)
    assert page.conflicts.isVisible()
    edit(empty_window, discount_rate=0.5)
    assert not page.conflicts.isVisible()


@pytest.mark.parametrize("closing", [False, True])
def test_the_search_can_be_stopped_and_ends_with_the_window(empty_window, page, qtbot, closing):
    view = page.conflicts
    solve(qtbot, empty_window, CROWDED)
    qtbot.waitUntil(lambda: bool(psutil.Process().children()), timeout=PATIENCE)
    assert view.runner.running
    if closing:
        empty_window.close()
    else:
        click(qtbot, view.stop_button)
        until_idle(qtbot, view.runner)
        assert "These limits conflict" in view.body.text()
    assert not survivors(psutil.Process().children())


def test_an_optimum_that_mines_nothing_says_why(empty_window, page, qtbot):
    solve(qtbot, empty_window, tiny(units(1, cost_per_tonne=3)))
    assert page.bottlenecks.isVisible()
    assert "loses USD 2.00 a tonne" in page.bottlenecks.summary.text()


def test_bottlenecks_are_charted_and_their_worth_estimated(empty_window, page, qtbot):
    view = page.bottlenecks
    empty_window.document.open(MINE, best())
    empty_window.show_page("why")
    qtbot.wait(1)
    assert view.summary.text() == "Binding: the plant's maximum (2 years)."
    full, slack = (point_on(view.map, period, 1) for period in (1, 2))
    assert "800 t against a limit of 800 t\nBinds" in tooltip(view.map, full)
    image = view.map.grab().toImage()
    assert image.pixelColor(full) != image.pixelColor(slack)
    choose_from_context_menu(view.map, "Copy Chart")
    assert not QGuiApplication.clipboard().image().isNull()

    view.seconds.setValue(60)
    click(qtbot, view.estimate_button)
    until_idle(qtbot, view.runner)
    tip = tooltip(view.map, QPoint(view.map.width() - 20, full.y()))
    assert "Alone: about USD 60." in tip
    assert empty_window.files.modified
    empty_window.document.apply("Edit", MINE.model_copy(update={"discount_rate": 0.5}))
    assert "stale: about USD 60" in view.map.chart.remarks
    empty_window.document.open(MINE, best())
    assert not any(view.map.chart.remarks[1:])


def test_a_gain_within_the_gap_is_called_so():
    worth = Worth(("Plant maximum",), 2e6, within_gap=True, at_most=None)
    text, _ = worth_texts("Plant maximum", [worth], MINE)
    assert text == "USD 2.00 M, within the gap"


def test_the_selected_unit_tells_what_held_it_back(empty_window):
    document, panel = empty_window.document, empty_window.workspace.docks["story"].widget()
    document.open(MINE, best())
    empty_window.command("dock.story").trigger()
    assert "Select one unit" in panel.text()
    document.select(["Lean"])
    assert "The plant's maximum (800 t) leaves no room for it in year 1." in panel.text()

    added = tiny([unit("<b>New")]).units[0].model_copy(update={"x": 50.0})
    document.apply("Add", put(MINE, ("units",), (*MINE.units, added)))
    document.select(["<b>New"])
    assert "Stale" in panel.text()
    assert "added after the last solve" in panel.text()
    labels = panel.widget().findChildren(QLabel)
    assert {label.textFormat() for label in labels} == {Qt.TextFormat.PlainText}
