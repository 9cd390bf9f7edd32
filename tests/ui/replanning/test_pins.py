import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QContextMenuEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from slc_desktop.planning.limits import put
from slc_desktop.planning.pin_cost import cost_text
from slc_desktop.schedule.result import verify
from slc_desktop.schedule.schedule import Schedule
from slc_desktop.ui.common.theme import LIGHT
from tests.two_units import two_units
from tests.ui.driving import edit, tooltip
from tests.ui.what_if_driving import BEST, answer_period, click, open_solved, settle, solved


@pytest.fixture
def gantt(window):
    return window.results.gantt_tab.gantt


def cell(gantt, label, period):
    row = gantt.row_rect([row.label for row in gantt.rows].index(label))
    return QPoint(int(gantt.timeline.left_of(period)), int(row.center().y()))


def drag(gantt, label, start, end, escape=False):
    here, there = (cell(gantt, label, period + 0.5) for period in (start, end))
    QTest.mousePress(gantt.viewport(), Qt.MouseButton.LeftButton, pos=here)
    QTest.mouseMove(gantt.viewport(), there)
    if escape:
        QTest.keyClick(gantt, Qt.Key.Key_Escape)
    QTest.mouseRelease(gantt.viewport(), Qt.MouseButton.LeftButton, pos=there)


def pins(document):
    return [(unit.pin, unit.earliest_start, unit.latest_start) for unit in document.project.units]


def test_a_dragged_bar_is_pinned_solved_priced_and_can_be_taken_back(window, gantt, qtbot):
    document = open_solved(window, "results")
    before = document.result.schedule
    drag(gantt, "Rich", 0, 1)
    assert pins(document) == [(None, 2, 2), (None, None, None)]
    settle(qtbot, window)
    # The poor unit goes first: 1,000 / 2 + 3,000 / 4 is 1,250.
    assert window.pin_cost.text.text().startswith("The change of pins cost USD 500 of NPV.")
    click(window.pin_cost.take_back)
    assert (document.stale, document.result.schedule) == (False, before)
    assert not window.pin_cost.isVisible()
    window.command("edit.undo").trigger()
    assert (document.stale, document.result.npv) == (False, pytest.approx(1250))


def test_a_pin_that_cannot_be_kept_says_so(window, gantt, qtbot):
    open_solved(
        window,
        "results",
        sequence=[{"before": "Rich", "after": "Poor", "kind": "vertical"}],
        rules={"vertical_lag": 1},
    )
    drag(gantt, "Poor", 1, 0)
    settle(qtbot, window)
    assert window.pin_cost.text.text().startswith("No schedule can keep these pins")


def test_a_drag_that_is_escaped_returns_or_misses_the_bar_pins_nothing(window, gantt):
    document = open_solved(window, "results")
    drag(gantt, "Rich", 0, 2, escape=True)
    drag(gantt, "Rich", 0, 0.3)
    drag(gantt, "Rich", 2, 1)
    answer_period(window, "replan.freeze", "Year 1")
    drag(gantt, "Rich", 0, 2)
    drag(gantt, "Poor", 1, 0)
    assert pins(document) == [(None, None, None)] * 2


def test_the_context_menu_pins_the_row_under_it_and_the_gantt_marks_it(window, gantt, qtbot):
    document = open_solved(window, "results")
    point = cell(gantt, "Rich", 0.5)
    event = QContextMenuEvent(QContextMenuEvent.Reason.Mouse, point, gantt.mapToGlobal(point))
    QApplication.sendEvent(gantt.viewport(), event)
    QTest.keyClick(QApplication.activePopupWidget(), "n")
    assert pins(document)[0] == ("never_mine", None, None)
    assert "Pinned: never mine" in tooltip(gantt.viewport(), point)
    assert solved(qtbot, window).npv == pytest.approx(500)
    assert "cost USD 1,250" in window.pin_cost.text.text()


def test_a_new_pin_replaces_one_that_contradicts_it(window, gantt):
    document = open_solved(window, "results")
    assert not window.command("pin.must").isEnabled()
    document.select(["Poor"])
    window.command("pin.never").trigger()
    answer_period(window, "pin.latest", "Year 1")
    assert pins(document)[1] == (None, None, 1)
    window.command("pin.must").trigger()
    answer_period(window, "pin.earliest", "Year 3")
    assert pins(document)[1] == ("must_mine", 3, None)
    image = gantt.viewport().grab().toImage()
    assert image.pixelColor(cell(gantt, "Poor", 2) + QPoint(1, 0)).name() == LIGHT.selection
    window.command("pin.clear").trigger()
    assert (pins(document)[1], document.stale) == ((None, None, None), False)


def test_a_closed_unit_cannot_be_forced(window, messages):
    document = open_solved(window, "results")
    rich, poor = document.project.units
    edit(window, units=(rich.model_copy(update={"drawn": 0.5}), poor))
    document.select(["Rich"])
    for command in ("pin.must", "pin.exact"):
        window.command(command).trigger()
    assert "cannot open again" in messages.shown[0]
    assert "has not started" in messages.shown[1]
    assert pins(document)[0] == (None, None, None)


@pytest.mark.parametrize(
    ("bound", "ending"),
    [
        (1500, "USD 250 of NPV."),
        (1600, "The true cost is between USD 150 and USD 250."),
        (1800, "smaller than the proven gaps. The true cost is at most USD 250."),
        (None, "one of the two solves has no bound."),
    ],
)
def test_the_cost_claims_no_more_than_the_bounds_prove(bound, ending):
    before = verify(two_units(), Schedule(draw=BEST, bound=1750))
    pinned = put(two_units(), ("units", 1, "pin"), "never_mine")
    after = verify(pinned, Schedule(draw={"Rich": (1, 0, 0)}, bound=bound))
    assert cost_text(before, after).endswith(ending)
