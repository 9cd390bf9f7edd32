"""Long work off the window's thread, with progress and Cancel."""

import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from typing import TypeVar

from PySide6.QtCore import QCoreApplication, QEventLoop, QTimer
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QProgressBar, QVBoxLayout, QWidget

from slc_desktop.ui.common.dialogs import plain_label

_Value = TypeVar("_Value")
_QUIET_TICKS = 25
_TICK_MS = 20
_STEPS = 1000


class Cancelled(Exception):
    """Ends a job whose Cancel was pressed."""


class Job:
    def __init__(self) -> None:
        self.cancelled = threading.Event()
        self.progress: tuple[float | None, str] = (None, "")

    def report(self, fraction: float | None, text: str = "") -> None:
        """Raises `Cancelled` once Cancel has been pressed."""
        if self.cancelled.is_set():
            raise Cancelled
        self.progress = (fraction, text)


class JobDialog(QDialog):
    """Stays until the job has ended, so that no thread outlives it."""

    def __init__(self, parent: QWidget | None, title: str, job: Job, done: Callable[[], bool]):
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setMinimumWidth(380)
        self._job, self._done = job, done
        self._label, self._bar = plain_label(title, wrap=True), QProgressBar()
        self._bar.setTextVisible(False)
        self._buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self._buttons.rejected.connect(self.reject)
        column = QVBoxLayout(self)
        for widget in (self._label, self._bar, self._buttons):
            column.addWidget(widget)
        timer = QTimer(self, interval=_TICK_MS)
        timer.timeout.connect(self._tick)
        timer.start()

    def reject(self) -> None:
        self._job.cancelled.set()
        self._buttons.setEnabled(False)

    def _tick(self) -> None:
        fraction, text = self._job.progress
        self._label.setText(
            "Cancelling…" if self._job.cancelled.is_set() else text or self.windowTitle()
        )
        self._bar.setRange(0, 0 if fraction is None else _STEPS)
        self._bar.setValue(round((fraction or 0) * _STEPS))
        if self._done():
            self.accept()


def _ends_soon(future: Future[_Value]) -> bool:
    for _ in range(_QUIET_TICKS):
        if wait([future], _TICK_MS / 1000).done:
            return True
        QCoreApplication.processEvents(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
    return False


def run_job(parent: QWidget | None, title: str, work: Callable[[Job], _Value]) -> _Value | None:
    """The value of `work`, or None if it was cancelled. Its exception is raised here."""
    job = Job()
    with ThreadPoolExecutor(1, "job") as pool:
        future = pool.submit(work, job)
        if not _ends_soon(future):
            dialog = JobDialog(parent, title, job, future.done)
            dialog.exec()
            dialog.deleteLater()
    return None if job.cancelled.is_set() else future.result()
