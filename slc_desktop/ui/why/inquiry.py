"""Work in a thread that tells its findings as it goes, while the window stays in use."""

import threading
from collections.abc import Callable

from PySide6.QtCore import QEvent, QObject, Signal
from PySide6.QtWidgets import QWidget

from slc_desktop.ui.common.task_thread import TaskThread

Tell = Callable[[object], None]
Task = Callable[[Tell, threading.Event], None]


class Inquiry(QObject):
    """One task at a time. Closing the window ends it, and waits for that."""

    told = Signal(object)
    running_changed = Signal()

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self._thread: TaskThread | None = None
        window.installEventFilter(self)

    @property
    def running(self) -> bool:
        return self._thread is not None

    def start(self, task: Task) -> None:
        self.abandon()
        thread: TaskThread = TaskThread(lambda stop: task(thread.told.emit, stop), self)
        self._thread = thread
        self._thread.told.connect(self._pass_on)
        self._thread.finished.connect(self._finish)
        self._thread.start()
        self.running_changed.emit()

    def stop(self) -> None:
        """What the task still tells is passed on."""
        if self._thread is not None:
            self._thread.stop.set()

    def abandon(self) -> None:
        """Does not wait: the task ends unheard."""
        if self._thread is not None:
            self.stop()
            self._thread = None
            self.running_changed.emit()

    def _pass_on(self, finding: object) -> None:
        if self._thread is not None and self.sender() is self._thread:
            self.told.emit(finding)

    def _finish(self) -> None:
        thread = self.sender()
        if not isinstance(thread, TaskThread):
            return
        thread.wait()
        thread.deleteLater()
        if thread is self._thread:
            self.abandon()
            if thread.error is not None:
                raise thread.error

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        # Minimising hides the window too, but spontaneously.
        if event.type() == QEvent.Type.Hide and not event.spontaneous():
            self.abandon()
            for thread in self.findChildren(TaskThread):
                thread.wait()
        return False
