import subprocess
import sys
import threading

import pytest
from PySide6.QtCore import QObject, Qt, QTimer
from PySide6.QtWidgets import QApplication

from slc_desktop.mine.problems import InputError
from slc_desktop.ui.common.tasks import TaskRunner, run_task


def test_a_task_runs_in_another_thread():
    assert run_task(None, "Job", lambda task: threading.get_ident()) != threading.get_ident()


def test_its_error_is_raised_in_the_caller():
    def work(task):
        raise InputError("Row 3")

    with pytest.raises(InputError, match="Row 3"):
        run_task(None, "Job", work)


def test_escape_returns_at_once_and_cancels_it_at_its_next_report(qtbot):
    steps, tasks, release = [], [], threading.Event()

    def work(task):
        tasks.append(task)
        release.wait(30)
        steps.append("waited")
        task.report(0.5)
        steps.append("went on")
        return 1

    def escape():
        if dialog := QApplication.activeModalWidget():
            qtbot.keyClick(dialog, Qt.Key.Key_Escape)

    timer = QTimer(interval=10)
    timer.timeout.connect(escape)
    timer.start()
    assert run_task(None, "Job", work) is None
    timer.stop()
    assert steps == []
    release.set()
    assert tasks[0].ended.wait(30)
    assert steps == ["waited"]


@pytest.fixture
def runner(application):
    yield TaskRunner(owner := QObject())
    owner.deleteLater()


def test_abandoning_does_not_wait_and_the_next_task_takes_its_turn(runner, qtbot):
    began, release, heard = threading.Event(), threading.Event(), []

    def deaf(task):
        began.set()
        release.wait(30)
        task.tell("late")
        return "first"

    runner.told.connect(heard.append)
    first = runner.start(deaf, heard.append)
    assert began.wait(30)
    runner.abandon()
    assert not runner.running
    runner.start(lambda _: heard.append("overtaken"))
    runner.start(lambda _: first.ended.is_set(), heard.append)
    assert not first.ended.is_set()
    release.set()
    qtbot.waitUntil(lambda: not runner.running)
    assert heard == [True]


def test_a_cancelled_task_still_gives_its_findings_and_its_value(runner, qtbot):
    def work(task):
        task.tell(task.cancelled.wait(30))
        return "best so far"

    heard = []
    runner.told.connect(heard.append)
    runner.start(work, heard.append)
    runner.cancel()
    qtbot.waitUntil(lambda: not runner.running)
    assert heard == [True, "best so far"]


@pytest.mark.parametrize("abandoned", [False, True])
def test_an_error_is_logged_with_its_traceback(runner, qtbot, caplog, abandoned):
    began = threading.Event()

    def faulty(task):
        began.set()
        task.cancelled.wait(30)
        return 1 / 0

    with qtbot.captureExceptions() as raised:
        task = runner.start(faulty)
        assert began.wait(30)
        runner.abandon() if abandoned else runner.cancel()
        qtbot.waitUntil(lambda: task.ended.is_set() and not runner.running)
    assert [kind for kind, *_ in raised] == ([] if abandoned else [ZeroDivisionError])
    assert "in faulty" in caplog.text
    assert "ZeroDivisionError" in caplog.text


def test_a_task_that_still_runs_is_joined_at_exit():
    script = """
from PySide6.QtCore import QCoreApplication
from slc_desktop.ui.common.tasks import Task
application = QCoreApplication()
Task(lambda task: print(task.cancelled.wait(60))).start()
"""
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, timeout=120)
    assert (run.returncode, run.stdout.strip(), run.stderr) == (0, b"True", b"")
