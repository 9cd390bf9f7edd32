import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QApplication, QScrollBar

from slc_desktop.mine.inputs.rows import HeadingKey
from slc_desktop.ui.common.theme import LIGHT
from slc_desktop.ui.results.gantt_painter import GanttPainter, share_text
from slc_desktop.ui.results.gantt_rows import gantt_rows
from tests.mines import tiny, unit
from tests.ui.driving import edit, result_of, show_result, small_result, tooltip


@pytest.fixture
def gantt(window):
    return show_result(window, small_result()).gantt_tab.gantt


def cell(gantt, label, period=0):
    index = [row.label for row in gantt.rows].index(label)
    return QPoint(int(gantt.timeline.left_of(period)) + 6, int(gantt.row_rect(index).center().y()))


def click(qtbot, gantt, label, keys=Qt.KeyboardModifier.NoModifier):
    qtbot.mouseClick(gantt.viewport(), Qt.MouseButton.LeftButton, keys, cell(gantt, label))


def test_rows_are_grouped_by_area_and_level():
    assert [(row.depth, row.label) for row in gantt_rows(small_result())] == [
        (0, "A"), (1, "L1"), (2, "drift"), (2, "<b>U1"), (1, "L2"), (2, "U2"),
        (0, "B"), (1, "L1"), (2, "U3"),
    ]  # fmt: skip


def test_a_cell_is_painted_only_where_there_is_work_and_stronger_for_more(gantt):
    image = gantt.viewport().grab().toImage()
    idle, quarter, most = (image.pixelColor(cell(gantt, "U2", period)) for period in range(3))
    assert idle.name() == LIGHT.canvas
    assert idle.lightness() > quarter.lightness() > most.lightness()


def test_a_share_is_never_rounded_to_nothing_or_to_the_whole():
    assert [share_text(share) for share in (0.001, 0.25, 0.997, 1)] == [
        "<1%", "25%", ">99%", "100%",
    ]  # fmt: skip


def test_the_tooltip_gives_share_and_tonnes_as_plain_text(gantt):
    assert "In year 2: 25.0%, 250 t" in tooltip(gantt.viewport(), cell(gantt, "U2", 1))
    assert "&lt;b&gt;U1" in tooltip(gantt.viewport(), cell(gantt, "<b>U1"))


def test_the_mouse_selects_in_the_document(window, gantt, qtbot):
    document = window.document
    click(qtbot, gantt, "U2")
    click(qtbot, gantt, "U3", Qt.KeyboardModifier.ControlModifier)
    assert document.selection.units == {"U2", "U3"}
    click(qtbot, gantt, "<b>U1")
    click(qtbot, gantt, "U2", Qt.KeyboardModifier.ShiftModifier)
    assert document.selection.units == {"<b>U1", "U2"}
    click(qtbot, gantt, "A")
    assert document.selection.headings == {HeadingKey("drift", "A", "L1")}


def test_a_unit_that_is_gone_cannot_be_selected_from_a_stale_gantt(window, gantt, qtbot):
    edit(window, units=window.document.project.units[:2])
    click(qtbot, gantt, "U3")
    assert not window.document.selection.units


def test_the_keyboard_selects_and_folds(window, gantt, qtbot):
    qtbot.keyClick(gantt, Qt.Key.Key_End)
    assert window.document.selection.units == {"U3"}
    qtbot.keyClick(gantt, Qt.Key.Key_Home)
    qtbot.keyClick(gantt, Qt.Key.Key_Space)
    assert [row.label for row in gantt.rows] == ["A", "B", "L1", "U3"]


def test_the_rows_can_be_narrowed_to_development(window, gantt, qtbot):
    qtbot.keyClick(window.results.gantt_tab.content, Qt.Key.Key_End)
    assert [row.label for row in gantt.rows] == ["A", "L1", "drift"]


def test_a_selection_made_elsewhere_is_scrolled_to_and_only_that_screen_is_painted(
    window, monkeypatch
):
    show_result(window, result_of(tiny([unit(f"U{n}") for n in range(300)])))
    assert {row.kind for row in window.results.gantt_tab.gantt.rows} == {"group"}
    painted = []
    monkeypatch.setattr(GanttPainter, "paint", lambda self, rows, period: painted.append(rows))
    window.document.select(["U250"])
    QApplication.processEvents()
    assert "U250" in [row.label for row in painted[-1]]
    assert len(painted[-1]) < 40


@pytest.fixture
def long_gantt(window):
    project = tiny([unit("U1")], calendar={"periods": 40})
    return show_result(window, result_of(project, draw={"U1": (1,) + (0,) * 39})).gantt_tab.gantt


def in_sight(gantt):
    return pytest.approx((gantt.timeline.start, gantt.timeline.end), abs=0.1)


def test_ctrl_and_the_wheel_zoom_about_the_mouse_and_a_key_fits_again(long_gantt, qtbot):
    gantt, keys = long_gantt, Qt.KeyboardModifier.ControlModifier
    at = QPointF(gantt.timeline.left_of(10), 60)
    for notches, expected in ((2, (10 - 10 / 1.96, 10 + 30 / 1.96)), (30, (9.5, 11.5))):
        turn = (QPoint(), QPoint(0, 120 * notches), Qt.MouseButton.NoButton, keys)
        event = QWheelEvent(at, at, *turn, Qt.ScrollPhase.NoScrollPhase, False)
        QApplication.sendEvent(gantt.viewport(), event)
        assert in_sight(gantt) == expected
    qtbot.keyClick(gantt, "f")
    assert in_sight(gantt) == (0, 40)
    assert gantt.horizontalScrollBar().maximum() == 0


def test_a_drag_and_the_scroll_bar_pan_within_the_calendar(long_gantt, qtbot):
    gantt, button = long_gantt, Qt.MouseButton.LeftButton
    gantt.zoom(4)
    here, there = cell(gantt, "U1", 20), cell(gantt, "U1", 17)
    qtbot.mousePress(gantt.viewport(), button, pos=here)
    qtbot.mouseMove(gantt.viewport(), there)
    qtbot.mouseRelease(gantt.viewport(), button, pos=there)
    assert in_sight(gantt) == (18, 28)
    assert "In year 21" in tooltip(gantt.viewport(), there)
    for expected in ((28, 38), (30, 40)):
        gantt.horizontalScrollBar().triggerAction(QScrollBar.SliderAction.SliderPageStepAdd)
        assert in_sight(gantt) == expected
