"""Work in a thread that tells its findings as it goes, while the window stays in use."""

import threading
from collections.abc import Callable

from PySide6.QtCore import QEvent, QObject, QThread, Signal
from PySide6.QtWidgets import QWidget

Tell = Callable[[object], None]
Task = Callable[[Tell, threading.Event], None]


class _Thread(QThread):
    told = Signal(object)

    def __init__(self, task: Task, parent: QObject) -> None:
        super().__init__(parent)
        self._task = task
        self.stop = threading.Event()
        self.error: Exception | None = None

    def run(self) -> None:
        try:
            self._task(self.told.emit, self.stop)
        except Exception as error:
            self.error = error


class Inquiry(QObject):
    """One task at a time. Closing the window ends it, and waits for that."""

    told = Signal(object)
    running_changed = Signal()

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self._thread: _Thread | None = None
        window.installEventFilter(self)

    @property
    def running(self) -> bool:
        return self._thread is not None

    def start(self, task: Task) -> None:
        self.abandon()
        self._thread = _Thread(task, self)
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
        if not isinstance(thread, _Thread):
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
            for thread in self.findChildren(_Thread):
                thread.wait()
        return False
