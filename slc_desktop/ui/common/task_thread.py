"""A thread for one piece of work that can be asked to stop."""

import threading
from collections.abc import Callable

from PySide6.QtCore import QObject, QThread, Signal


class TaskThread(QThread):
    """Keeps the work's value or its error, for the window's thread to pick up."""

    #: For the work to tell its findings as it goes.
    told = Signal(object)

    def __init__(self, work: Callable[[threading.Event], object], parent: QObject) -> None:
        super().__init__(parent)
        self._work = work
        self.stop = threading.Event()
        self.value: object = None
        self.error: Exception | None = None

    def run(self) -> None:
        try:
            self.value = self._work(self.stop)
        except Exception as error:
            self.error = error
