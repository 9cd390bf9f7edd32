import sys
import threading

import pytest

from slc_desktop.mine.problems import InputError
from slc_desktop.ui.shell.unexpected import ErrorReporter
from slc_desktop.ui.workbench.workbench import Command


@pytest.fixture
def fail(window, monkeypatch, qtbot):
    """Raises an error from a menu command."""
    monkeypatch.setattr(sys, "excepthook", sys.excepthook)
    monkeypatch.setattr(threading, "excepthook", threading.excepthook)
    ErrorReporter(window).install()

    def run(error):
        def command():
            raise error

        window.add_command(Command("fail", "Help", "Fail", command)).trigger()
        qtbot.wait(1)

    return run


def test_an_unexpected_error_is_shown_and_logged(window, fail, messages, home):
    fail(KeyError("MU7"))
    assert str(home / "errors.log") in messages.shown[0]
    assert "KeyError: 'MU7'" in (home / "errors.log").read_text(encoding="utf-8")
    assert window.isVisible()


def test_an_error_that_keeps_coming_can_be_ignored(fail, messages):
    messages.answers.append("Ignore This Error")
    for error in (KeyError("a"), KeyError("a"), KeyError("b")):
        fail(error)
    assert len(messages.shown) == 2


def test_bad_input_is_told_in_its_own_words(fail, messages):
    fail(InputError("The width must be above 0."))
    assert messages.shown[0].endswith("The width must be above 0.")


@pytest.mark.usefixtures("fail")
def test_an_error_in_a_thread_is_shown_even_if_the_log_cannot_be_written(messages, qtbot, home):
    (home / "errors.log").mkdir()
    threading.Thread(target=lambda: 1 / 0).start()
    qtbot.waitUntil(lambda: bool(messages.shown))
    assert "log could not be written" in messages.shown[0]
