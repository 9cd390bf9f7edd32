"""Work off the window's thread. The work gets its `Task`, and must touch no widget."""

import atexit
import logging
import threading
from collections.abc import Callable
from typing import Any, Generic, TypeVar

from PySide6.QtCore import QCoreApplication, QEventLoop, QObject, QThread, QTimer, Signal
from PySide6.QtWidgets import QProgressBar, QProgressDialog, QWidget

from slc_desktop.mine.problems import InputError
from slc_desktop.ui.common.dialogs import plain_label

_Value = TypeVar("_Value")
_Work = Callable[["Task[Any]"], _Value]
_TICK_MS = 100
_STEPS = 1000
# Work that ends within half a second shows no dialog.
_QUIET_WAITS = [0.02] * 25


class Cancelled(Exception):
    """Ends work that has been cancelled."""


class Task(QThread, Generic[_Value]):
    """It belongs to the application, so that it can end after the widget that started it."""

    told = Signal(object, object)
    done = Signal(object)
    _value: _Value

    def __init__(self, work: _Work[_Value]) -> None:
        super().__init__(QCoreApplication.instance())
        self._work = work
        self.cancelled, self.ended = threading.Event(), threading.Event()
        self.progress: tuple[float | None, str] = (None, "")
        self.error: Exception | None = None
        self.finished.connect(self.deleteLater)

    def report(self, share: float | None, text: str = "") -> None:
        """Raises `Cancelled` once the task is cancelled."""
        if self.cancelled.is_set():
            raise Cancelled
        self.progress = (share, text)

    def tell(self, finding: object) -> None:
        self.told.emit(self, finding)

    def show_progress(self, bar: QProgressBar) -> str:
        share, text = self.progress
        bar.setRange(0, 0 if share is None else _STEPS)
        bar.setValue(round((share or 0) * _STEPS))
        return text

    def result(self) -> _Value:
        """Waits for the work's value, or raises its error."""
        self.ended.wait()
        if self.error is not None:
            raise self.error
        return self._value

    def run(self) -> None:
        try:
            self._value = self._work(self)
        except Exception as error:
            self.error = error
            if not isinstance(error, Cancelled | InputError):
                logging.getLogger(__name__).exception("Background work failed.")
        self.ended.set()
        self.done.emit(self)


class TaskRunner(QObject):
    """One task at a time. Its findings, value and error arrive in the window's thread."""

    running_changed = Signal()
    #: Ten times a second, while a task runs.
    ticked = Signal()
    told = Signal(object)
    #: An error of the `expected` type. Any other is raised, after `failed`.
    refused = Signal(object)
    failed = Signal()

    def __init__(self, parent: QObject, expected: type[Exception] = Cancelled) -> None:
        super().__init__(parent)
        self.task: Task[Any] | None = None
        self._expected = expected
        self._last_ended: threading.Event | None = None
        self._timer = QTimer(self, interval=_TICK_MS)
        self._timer.timeout.connect(self.ticked)

    @property
    def running(self) -> bool:
        return self.task is not None

    def start(
        self, work: _Work[_Value], then: Callable[[_Value], object] | None = None, pause: float = 0
    ) -> Task[_Value]:
        """Abandons the last task. The work begins when that has ended, and after the pause."""
        earlier = self._last_ended

        def in_turn(task: Task[Any]) -> _Value:
            task.cancelled.wait(pause)
            if earlier is not None:
                earlier.wait()
            if task is not self.task:
                raise Cancelled
            return work(task)

        self.cancel()
        self.task = task = Task(in_turn)
        self._then, self._last_ended = then or (lambda _: None), task.ended
        task.told.connect(self._pass_on)
        task.done.connect(self._finish)
        task.start()
        self._timer.start()
        self.running_changed.emit()
        return task

    def cancel(self) -> None:
        """Asks the work to end early. What it still tells or returns is passed on."""
        if self.task is not None:
            self.task.cancelled.set()

    def abandon(self) -> None:
        """Returns at once. The work is cancelled, and nothing more is heard of it."""
        if self.task is not None:
            task, self.task = self.task, None
            task.cancelled.set()
            self._timer.stop()
            self.running_changed.emit()

    def join(self) -> None:
        """Abandons the work and waits for its end, so it is only for a window that closes."""
        self.abandon()
        if self._last_ended is not None:
            self._last_ended.wait()

    def _pass_on(self, task: Task[Any], finding: object) -> None:
        if task is self.task:
            self.told.emit(finding)

    def _finish(self, task: Task[Any]) -> None:
        if task is not self.task:
            return
        self.task = None
        self._timer.stop()
        try:
            self._then(task.result())
        except self._expected as error:
            self.refused.emit(error)
        except Exception:
            self.failed.emit()
            raise
        finally:
            self.running_changed.emit()


def progress_dialog(parent: QWidget | None, title: str) -> QProgressDialog:
    dialog = QProgressDialog(parent, minimum=0, maximum=0)
    dialog.setLabel(plain_label(title, wrap=True))
    dialog.setWindowTitle(title)
    dialog.setMinimumWidth(380)
    dialog.setModal(True)
    # Or it would show itself after four seconds, even if its work has ended.
    dialog.reset()
    return dialog


def run_task(parent: QWidget | None, title: str, work: _Work[_Value]) -> _Value | None:
    """Behind a progress dialog. The value of `work`, or None if cancelled. Raises its error."""
    dialog, bar = progress_dialog(parent, title), QProgressBar(textVisible=False)
    dialog.setBar(bar)
    runner = TaskRunner(dialog, expected=Exception)
    task = runner.start(work)
    runner.ticked.connect(lambda: dialog.setLabelText(task.show_progress(bar) or title))
    runner.running_changed.connect(dialog.accept)
    for seconds in _QUIET_WAITS:
        if not task.ended.wait(seconds):
            QCoreApplication.processEvents(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
    ended = task.ended.is_set() or dialog.exec()
    runner.abandon()
    dialog.deleteLater()
    return task.result() if ended else None


@atexit.register
def _join_all() -> None:
    """Qt aborts the program if a thread is destroyed while it runs."""
    application = QCoreApplication.instance()
    for task in application.findChildren(Task) if application else ():
        task.cancelled.set()
        task.wait()
