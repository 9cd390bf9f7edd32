import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QPushButton

from tests.mines import element
from tests.two_units import two_units
from tests.ui.driving import edit
from tests.ui.what_if_driving import answer_period, click, open_solved, pick, retype, solved


def test_frozen_periods_hold_when_the_price_changes(window, qtbot):
    document = open_solved(window, "results")
    gantt = window.results.gantt_tab.gantt
    unmarked = gantt.viewport().grab().toImage()
    edit(window, elements=two_units(elements=[element(price=[100, 100, 800])]).elements)
    answer_period(window, "replan.freeze", "Year 1")
    assert gantt.viewport().grab().toImage() != unmarked
    # The rich unit is gone at 3,000 / 2. Only the poor one can wait, for 8,000 / 8.
    assert solved(qtbot, window).npv == pytest.approx(2500)
    window.command("replan.unfreeze").trigger()
    assert (document.project.frozen, document.stale) == (None, True)


def test_freezing_keeps_a_proof_only_while_it_narrows_the_choice(window):
    document = open_solved(window, "results")
    answer_period(window, "replan.freeze", "Year 2")
    assert (document.stale, document.result.schedule.bound) == (False, 1750)
    answer_period(window, "replan.freeze", "Year 1")
    assert (document.stale, document.project.frozen.periods) == (True, 1)
    window.command("replan.unfreeze").trigger()
    assert not document.stale


def test_rolling_forward_gives_back_the_value_of_the_remainder(window, qtbot):
    late = {"table": "units", "row": "Poor", "field": "earliest_start", "value": 3}
    calendar = {"periods": 3, "start_year": 2030}
    document = open_solved(window, "results", {"Late": [late]}, calendar=calendar)
    answer_period(window, "replan.roll", "2031")
    project = document.project
    assert (project.calendar.label(0), [unit.drawn for unit in project.units]) == ("2031", [1, 0])
    assert project.scenarios[0].overrides[0].value == 2
    assert (document.stale, document.result.npv, document.result.schedule.bound) == (
        False,
        500,
        None,
    )
    assert solved(qtbot, window).schedule.bound == pytest.approx(500, rel=1e-3)
    window.command("edit.undo").trigger()
    assert (document.stale, document.result.npv) == (False, 1750)


def test_a_stale_schedule_is_not_rolled_forward(window, messages):
    document = open_solved(window, "results")
    edit(window, discount_rate=0.5)
    window.command("replan.roll").trigger()
    assert "stale schedule" in messages.shown[0]
    assert document.project.calendar.periods == 3


@pytest.fixture
def progress(window):
    drift = {"kind": "drift", "area": "A", "level": "L1", "length": 10, "cost_per_metre": 40}
    calendar = {"periods": 3, "periods_per_year": 4}
    window.document.open(two_units(development=[drift], calendar=calendar, discount_rate=0))
    window.command("replan.progress").trigger()
    yield QApplication.activeModalWidget()
    QApplication.clipboard().clear()


def paste(grid, text, column=0):
    grid.go_to(0, column)
    QApplication.clipboard().setText(text)
    QTest.keyClick(grid, Qt.Key.Key_V, Qt.KeyboardModifier.ControlModifier)


def test_progress_is_entered_with_dates_and_its_cost_is_sunk(window, progress, qtbot):
    paste(progress.units, "Poor\t0%\tno\nRich\t50%\tyes")
    paste(progress.headings, "75%", column=3)
    qtbot.keyClick(progress.dated, Qt.Key.Key_Space)
    pick(progress.part, "Q4")
    retype(progress.year, "2031\r")
    assert (
        progress.summary.text() == "Before Q4 2031: 8 m driven, 500 t drawn, 1 unit in production."
    )
    click(progress.buttons.button(progress.buttons.StandardButton.Close))
    # Half of 3,000, all of 1,000, and a quarter of the drift's 400.
    assert solved(qtbot, window).npv == pytest.approx(2400)


def test_progress_for_a_row_that_the_project_lacks_is_refused(window, progress):
    before = window.document.project
    paste(progress.units, "Rich\t50%\nOther\t10%")
    paste(progress.headings, "drift\tB\tL1\t100%")
    assert "no row for 'Other'" in progress.units.bubble.text()
    assert "'B' does not name this row" in progress.headings.bubble.text()
    assert window.document.project is before


def test_progress_can_be_imported(window, progress, messages, qtbot, tmp_path):
    (tmp_path / "state.csv").write_text("id,drawn,in_production\nPoor,40%,yes\n", "utf-8")
    messages.paths.append(tmp_path / "state.csv")
    click(progress.import_button)
    importing = QApplication.activeModalWidget()
    (accept,) = [each for each in importing.findChildren(QPushButton) if each.isDefault()]
    qtbot.waitUntil(accept.isEnabled, timeout=30_000)
    click(accept)
    poor = window.document.project.units[1]
    assert (poor.drawn, poor.in_production) == (0.4, True)
