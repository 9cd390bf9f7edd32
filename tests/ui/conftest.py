"""A real window whose settings are its own and whose questions never wait for a person."""

import threading
from dataclasses import dataclass, field

import pytest
from PySide6.QtCore import QEvent, Qt, QThread
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget

from slc_desktop.ui.app import create_application
from slc_desktop.ui.common.tasks import TaskRunner
from slc_desktop.ui.common.theme import LIGHT, apply_theme, colours
from slc_desktop.ui.shell.main_window import MainWindow
from tests.mines import case


@pytest.fixture(scope="session")
def application(qapp, tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SLC_DESKTOP_HOME", str(tmp_path_factory.mktemp("home")))
        return create_application()


@pytest.fixture(autouse=True)
def home(application, tmp_path_factory, monkeypatch):
    """The folder of this test's settings, autosaves and log."""
    folder = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("SLC_DESKTOP_HOME", str(folder))
    yield folder
    application.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    if colours() is not LIGHT:
        apply_theme("light")


@pytest.fixture(autouse=True)
def keys_released(application):
    """Qt takes the Shift or Ctrl of a test's last click as held until the next event comes."""
    if application.keyboardModifiers():
        QTest.keyClick(QWidget(), Qt.Key.Key_F35)
    assert not application.keyboardModifiers()


@pytest.fixture(autouse=True)
def no_leaked_threads(application):
    before = set(threading.enumerate())
    yield
    # Python lists a QThread as a dummy and never sees it end.
    new = [t for t in set(threading.enumerate()) - before if not t.name.startswith("Dummy")]
    for thread in new:
        thread.join(2)
    assert not [thread.name for thread in new if thread.is_alive()]
    assert not [task for task in application.findChildren(QThread) if not task.wait(5000)]


@dataclass
class Messages:
    """What message boxes said, the buttons to click in the next ones, and the files to choose."""

    shown: list = field(default_factory=list)
    answers: list = field(default_factory=list)
    paths: list = field(default_factory=list)

    def answer(self, box):
        self.shown.append(box.text())
        buttons = {button.text().replace("&", ""): button for button in box.buttons()}
        button = buttons[self.answers.pop(0)] if self.answers else box.escapeButton()
        if button is not None:
            button.click()
        return box.result()

    def choose(self, *_):
        return (str(self.paths.pop(0)) if self.paths else ""), ""


@pytest.fixture
def messages(monkeypatch):
    recorded = Messages()
    monkeypatch.setattr(QMessageBox, "exec", lambda box: recorded.answer(box))
    monkeypatch.setattr(QFileDialog, "getOpenFileName", recorded.choose)
    monkeypatch.setattr(QFileDialog, "getSaveFileName", recorded.choose)
    return recorded


@pytest.fixture
def open_window(qtbot, home, no_leaked_threads, messages):
    """Opens one more window on its welcome page."""
    windows = []

    def open_one():
        window = MainWindow()
        windows.append(window)
        window.resize(1366, 768)
        with qtbot.waitActive(window):
            window.show()
            window.activateWindow()
        return window

    yield open_one
    for window in windows:
        window.files.mark_saved()
        window.files.guards.clear()
        assert window.close()
        assert not [runner for runner in window.findChildren(TaskRunner) if runner.running]
        window.deleteLater()


@pytest.fixture
def empty_window(open_window):
    return open_window()


@pytest.fixture
def window(empty_window, application):
    empty_window.document.open(case("vein-18"))
    application.processEvents()
    return empty_window
