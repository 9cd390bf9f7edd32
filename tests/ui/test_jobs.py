import threading

import pytest
from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QApplication

from slc_desktop.mine.problems import InputError
from slc_desktop.ui.common.jobs import run_job


def test_a_job_runs_in_another_thread():
    assert run_job(None, "Job", lambda job: threading.get_ident()) != threading.get_ident()


def test_its_error_is_raised_in_the_caller():
    def work(job):
        raise InputError("Row 3")

    with pytest.raises(InputError, match="Row 3"):
        run_job(None, "Job", work)


def test_escape_cancels_it_at_its_next_report(qtbot):
    steps = []

    def work(job):
        job.cancelled.wait(30)
        steps.append("waited")
        job.report(0.5)
        steps.append("went on")
        return 1

    def escape():
        if dialog := QApplication.activeModalWidget():
            qtbot.keyClick(dialog, Qt.Key.Key_Escape)

    timer = QTimer(interval=10)
    timer.timeout.connect(escape)
    timer.start()
    assert run_job(None, "Job", work) is None
    timer.stop()
    assert steps == ["waited"]
