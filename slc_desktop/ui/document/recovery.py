"""Autosave while there is unsaved work, and its recovery after a crash."""

import secrets
import time
from contextlib import suppress
from datetime import datetime
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer, Signal
from PySide6.QtWidgets import QWidget

from slc_desktop.files.autosave import (
    Origin,
    autosave_path,
    autosaves,
    discard_autosave,
    read_autosave,
    write_autosave,
)
from slc_desktop.files.error_log import data_folder
from slc_desktop.files.project_file import ProjectFile
from slc_desktop.mine.problems import InputError
from slc_desktop.ui.common import dialogs
from slc_desktop.ui.common.tasks import Task, TaskRunner
from slc_desktop.ui.document.filing import Filing

_SHORTEST_WAIT_MS = 2000
# A large mine is written less often, so that writing takes at most this share of the time.
_BUSY_SHARE = 0.05


def _lock_of(autosave: Path) -> QLockFile:
    """Held while the window that owns the autosave lives. Qt frees the lock of a dead process."""
    lock = QLockFile(str(autosave.with_suffix(".lock")))
    lock.setStaleLockTime(0)
    return lock


class Recovery(QObject):
    failed = Signal(str)

    def __init__(self, files: Filing, window: QWidget) -> None:
        super().__init__(window)
        self._files, self._window = files, window
        self._folder = data_folder() / "autosave"
        self.path = autosave_path(self._folder, secrets.token_hex(8))
        self._lock = _lock_of(self.path)
        # One runner, so that writes and removals happen in the order they were asked for.
        self._writer = TaskRunner(self)
        self._wait_ms = _SHORTEST_WAIT_MS
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self.autosave)
        self._closed = self._used = False
        files.changed.connect(self._follow)

    def _follow(self) -> None:
        if self._closed:
            return
        if not self._files.modified:
            self._timer.stop()
            if self._used:
                self._writer.start(lambda _: discard_autosave(self.path))
        elif not self._timer.isActive():
            self._timer.start(self._wait_ms)

    def autosave(self) -> Task[bool]:
        self._timer.stop()
        self._used = True
        work, origin = self._files.work(), self._files.origin
        return self._writer.start(lambda _: self._write(work, origin))

    def _write(self, work: ProjectFile, origin: Origin) -> bool:
        if not self._lock.isLocked():
            # The write that follows reports a folder that cannot be made.
            with suppress(OSError):
                self._folder.mkdir(parents=True, exist_ok=True)
            self._lock.tryLock(0)
        began = time.monotonic()
        try:
            write_autosave(self.path, work, origin)
        except InputError as error:
            self.failed.emit(f"Autosave failed. {error}")
            return False
        spent_ms = 1000 * (time.monotonic() - began)
        self._wait_ms = max(_SHORTEST_WAIT_MS, round(spent_ms / _BUSY_SHARE))
        return True

    def close(self) -> None:
        """For an orderly end, when the work has been saved or given up."""
        self._closed = True
        self._timer.stop()
        self._writer.join()
        discard_autosave(self.path)
        self._lock.unlock()

    def offer(self) -> bool:
        """Asks about each autosave whose window is gone, until one is recovered."""
        for written, path in autosaves(self._folder):
            lock = _lock_of(path)
            if path == self.path or not lock.tryLock(0):
                continue
            try:
                if path.exists() and self._offer(path, datetime.fromtimestamp(written)):
                    return True
            except InputError as error:
                title = "Unsaved work was found, but it cannot be read."
                if dialogs.ask(self._window, title, str(error), "Discard", "Keep") == "Discard":
                    discard_autosave(path)
            finally:
                lock.unlock()
        return False

    def _offer(self, path: Path, written: datetime) -> bool:
        autosave = read_autosave(path)
        name = autosave.origin.path or autosave.data.get("name") or "an untitled project"
        answer = dialogs.ask(
            self._window,
            "SLC Desktop did not close properly. Recover the unsaved work?",
            f"It belongs to {name} and dates from {written:%d %B %Y, %H:%M}.",
            "Recover",
            "Discard",
            "Later",
        )
        if answer == "Discard":
            discard_autosave(path)
        if answer != "Recover" or not self._files.may_discard():
            return False
        self._files.recover(autosave)
        if self.autosave().result():
            discard_autosave(path)
        return True
