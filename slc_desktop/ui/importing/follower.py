"""Work that follows a dialog's settings off the window's thread, with progress and Cancel."""

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, TypeVar

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QHBoxLayout, QProgressBar, QPushButton, QWidget

from slc_desktop.files.imports.reading.settings import UnsettledError
from slc_desktop.mine.blocks.progress import Report
from slc_desktop.mine.problems import InputError
from slc_desktop.ui.common.dialogs import plain_label
from slc_desktop.ui.common.jobs import Job

_Value = TypeVar("_Value")
_TICK_MS = 25
# Ticks to wait for more typing, and before progress is worth showing.
_PAUSE, _QUIET = 4, 12
_STEPS = 1000


def error_text(error: InputError) -> str:
    """Without the flag that a shell is offered: the dialog has a control for it."""
    return error.question if isinstance(error, UnsettledError) else str(error)


class Follower(QWidget):
    """Only the latest request is answered. The widget is its progress bar."""

    failed = Signal(str)
    busy_changed = Signal()

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._pool = ThreadPoolExecutor(1, "import")
        self._request: tuple[Callable[[Report], Any], Callable[[Any], object]] | None = None
        self._job, self._ticks = Job(), 0
        self._future: Future[Any] | None = None
        self._timer = QTimer(self, interval=_TICK_MS)
        self._timer.timeout.connect(self._tick)
        self._label, self._bar = plain_label(role="muted"), QProgressBar(textVisible=False)
        self._bar.setFixedSize(180, 8)
        self.button = QPushButton("Cancel", autoDefault=False)
        self.button.clicked.connect(self._pressed)
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        for widget in (self._bar, self.button, self._label):
            row.addWidget(widget)
        self.hide()

    @property
    def busy(self) -> bool:
        return self._timer.isActive()

    def follow(self, work: Callable[[Report], _Value], then: Callable[[_Value], object]) -> None:
        """`work` must touch no widget. `then` gets its value on the window's thread."""
        self.drop()
        self._request, self._ticks = (work, then), 0
        self._timer.start()
        self.busy_changed.emit()

    def drop(self) -> None:
        self._job.cancelled.set()
        self._job, self._future = Job(), None
        self._timer.stop()
        self.hide()

    def end(self) -> None:
        """The thread ends by itself, at the work's next report."""
        self.drop()
        self._request = None
        self._pool.shutdown(wait=False, cancel_futures=True)

    def _pressed(self) -> None:
        if self.busy:
            self.drop()
            self.failed.emit("Cancelled.")
            self._show("Resume", "")
            self.busy_changed.emit()
        elif self._request:
            self.follow(*self._request)

    def _show(self, button: str, text: str) -> None:
        self.button.setText(button)
        self._label.setText(text)
        self._bar.setVisible(self.busy)
        self.show()

    def _tick(self) -> None:
        self._ticks += 1
        if self._request is None or self._ticks < _PAUSE:
            return
        work, then = self._request
        future = self._future = self._future or self._pool.submit(work, self._job.report)
        if future.done():
            self.drop()
            try:
                then(future.result())
            except InputError as error:
                self.failed.emit(error_text(error))
            finally:
                self.busy_changed.emit()
        elif self._ticks >= _QUIET:
            share, text = self._job.progress
            self._bar.setRange(0, 0 if share is None else _STEPS)
            self._bar.setValue(round((share or 0) * _STEPS))
            self._show("Cancel", text or "Working…")
