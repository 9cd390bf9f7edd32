"""What the tests of scenarios and of re-planning do to the window."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QComboBox

from tests.two_units import two_units
from tests.ui.driving import result_of

BEST = {"Rich": (1, 0, 0), "Poor": (0, 1, 0)}


def open_solved(window, page, scenarios=None, **changes):
    result = result_of(two_units(scenarios, **changes), draw=BEST)
    window.document.open(result.project, result)
    window.show_page(page)
    QApplication.processEvents()
    return window.document


def click(button):
    QTest.mouseClick(button, Qt.MouseButton.LeftButton)


def pick(box, text):
    """With the keyboard."""
    wanted = box.findText(text)
    assert wanted >= 0, [box.itemText(n) for n in range(box.count())]
    while box.currentIndex() != wanted:
        QTest.keyClick(box, Qt.Key.Key_Down if box.currentIndex() < wanted else Qt.Key.Key_Up)


def retype(edit, text):
    QTest.keyClick(edit, Qt.Key.Key_A, Qt.KeyboardModifier.ControlModifier)
    QTest.keyClicks(edit, text)


def answer_period(window, command, period):
    def answer():
        dialog = QApplication.activeModalWidget()
        try:
            pick(dialog.findChild(QComboBox), period)
            QTest.keyClick(dialog, Qt.Key.Key_Return)
        finally:
            if dialog.isVisible():
                dialog.reject()

    QTimer.singleShot(0, answer)
    window.command(command).trigger()


def settle(qtbot, window):
    qtbot.waitUntil(
        lambda: not (window.solver.running or window.what_if.queue.busy), timeout=120_000
    )


def solved(qtbot, window):
    window.command("schedule.solve").trigger()
    settle(qtbot, window)
    assert not window.document.stale
    return window.document.result


def column(table, title):
    """As it is shown."""
    model, place = table.model(), table.report.lines[0].index(title)
    return [model.index(row, place).data() for row in range(model.rowCount())]
