import pytest
from PySide6.QtCore import Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from slc_desktop.mine.checks import check_project
from slc_desktop.ui.layout.wizard import NewMineWizard


def enter(wizard, key, text):
    widget = wizard.fields[key].widget
    QTest.keyClick(widget, Qt.Key.Key_A, Qt.KeyboardModifier.ControlModifier)
    QTest.keyClicks(widget, text)


@pytest.fixture
def wizard(window):
    wizard = NewMineWizard(window)
    wizard.show()
    yield wizard
    wizard.close()


def test_file_new_ends_in_an_open_mine(empty_window):
    def fill_in():
        wizard = QApplication.activeModalWidget()
        enter(wizard, "levels", "2")
        QTest.keyClick(wizard.fields["scheme"].widget, Qt.Key.Key_Down)
        enter(wizard, "grade", "1,75")
        enter(wizard, "dilution", "20%")
        for _ in range(3):
            QTest.keyClick(wizard, Qt.Key.Key_Return)

    QTimer.singleShot(0, fill_in)
    QTest.keyClick(empty_window, Qt.Key.Key_N, Qt.KeyboardModifier.ControlModifier)
    mine = empty_window.document.project
    assert (len(mine.units), mine.kinds[0].id) == (18, "decline")
    assert (mine.units[0].grades, mine.units[0].dilution) == ({"Cu": 1.75}, 0.2)
    assert not check_project(mine)


def test_the_preview_follows_the_typing(wizard, qtbot):
    enter(wizard, "areas", "5")
    qtbot.waitUntil(lambda: len(wizard.preview.picture.scene.project.units) == 60)


@pytest.mark.parametrize(
    ("key", "text", "words"),
    [
        ("price", "8,500", "could be"),
        ("recovery", "120", "0 to 100"),
        ("periods", "2.5", "whole"),
    ],
)
def test_a_bad_figure_blocks_the_wizard_with_its_reason(wizard, qtbot, key, text, words):
    enter(wizard, key, text)
    qtbot.waitUntil(lambda: words in wizard.problem.text())
    assert not wizard.create_mine.isEnabled()
