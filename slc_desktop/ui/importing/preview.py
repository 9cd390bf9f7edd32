"""Work that follows a dialog's settings off the window's thread, with progress and Cancel."""

from collections.abc import Callable
from typing import TypeVar

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QHBoxLayout, QProgressBar, QPushButton, QWidget

from slc_desktop.files.imports.reading.settings import UnsettledError
from slc_desktop.mine.blocks.progress import Report
from slc_desktop.mine.problems import InputError
from slc_desktop.ui.common.dialogs import plain_label
from slc_desktop.ui.common.tasks import TaskRunner

_Value = TypeVar("_Value")
# The wait for more typing, and the ticks before progress is worth showing.
_PAUSE_SECONDS, _QUIET_TICKS = 0.1, 3


def error_text(error: InputError) -> str:
    """Without the flag that a shell is offered: the dialog has a control for it."""
    return error.question if isinstance(error, UnsettledError) else str(error)


class LivePreview(QWidget):
    """Only the latest request is answered. The widget is its progress bar."""

    failed = Signal(str)
    busy_changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._runner, self._ticks = TaskRunner(self, expected=InputError), 0
        self._runner.ticked.connect(self._tick)
        self._runner.refused.connect(lambda error: self.failed.emit(error_text(error)))
        self._runner.running_changed.connect(self.hide)
        self._runner.running_changed.connect(self.busy_changed)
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
        return self._runner.running

    def request(self, work: Callable[[Report], _Value], then: Callable[[_Value], object]) -> None:
        """`work` must touch no widget. `then` gets its value on the window's thread."""
        self._request, self._ticks = (work, then), 0
        self._runner.start(lambda task: work(task.report), then, _PAUSE_SECONDS)

    def drop(self) -> None:
        self._runner.abandon()
        self.hide()

    def _pressed(self) -> None:
        if self.busy:
            self.failed.emit("Cancelled.")
            self.drop()
            self._show("Resume", "")
        else:
            self.request(*self._request)

    def _show(self, button: str, text: str) -> None:
        self.button.setText(button)
        self._label.setText(text)
        self._bar.setVisible(self.busy)
        self.show()

    def _tick(self) -> None:
        self._ticks += 1
        if self._runner.task and self._ticks >= _QUIET_TICKS:
            self._show("Cancel", self._runner.task.show_progress(self._bar) or "Working…")
