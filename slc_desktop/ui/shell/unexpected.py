"""An error that nobody foresaw is logged and shown. It never closes the application."""

import sys
import threading
import traceback
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QApplication

from slc_desktop.files.error_log import keep_error_log, log_error
from slc_desktop.mine.problems import InputError
from slc_desktop.ui.common import dialogs


class ErrorReporter(QObject):
    _raised = Signal(object)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._showing = False
        self._muted: set[str] = set()
        # Queued, because the error may come from another thread or from the middle of a paint.
        self._raised.connect(self._show, Qt.ConnectionType.QueuedConnection)

    def install(self) -> None:
        keep_error_log()
        sys.excepthook = self._report
        threading.excepthook = lambda raised: self._raised.emit(raised.exc_value)

    def _report(
        self, kind: type[BaseException], error: BaseException, trace: TracebackType | None
    ) -> None:
        self._raised.emit(error.with_traceback(trace))

    def _show(self, error: BaseException) -> None:
        details = "".join(traceback.format_exception(error))
        if details in self._muted:
            return
        log = log_error(details)
        if self._showing:
            return
        self._showing = True
        try:
            self._tell(error, details, log)
        finally:
            self._showing = False

    def _tell(self, error: BaseException, details: str, log: Path | None) -> None:
        parent = QApplication.activeWindow()
        if isinstance(error, InputError):
            dialogs.show_error(parent, "That cannot be done.", str(error))
            return
        where = f"The details are in {log}." if log else "The error log could not be written."
        text = f"Your work is still open. Save it under a new name to be safe.\n{where}"
        box = dialogs.message_box(parent, "Something unexpected went wrong.", text)
        box.setDetailedText(details)
        box.setEscapeButton(box.addButton("Continue", box.ButtonRole.AcceptRole))
        # An error in a paint comes back as soon as its dialog closes.
        mute = box.addButton("Ignore This Error", box.ButtonRole.RejectRole)
        box.exec()
        if box.clickedButton() is mute:
            self._muted.add(details)
        box.deleteLater()
