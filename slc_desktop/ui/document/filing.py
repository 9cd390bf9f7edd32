"""Open and Save: the file behind the document, and whether it holds the latest work."""

import threading
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from slc_desktop.bundled import SAMPLES
from slc_desktop.files.autosave import Autosave, Origin
from slc_desktop.files.backup import (
    backup_path,
    fingerprint,
    fingerprint_on_disk,
    write_with_backup,
)
from slc_desktop.files.json_text import read_json
from slc_desktop.files.opening import Opened, open_data
from slc_desktop.files.project_file import EXTENSION, ProjectFile, to_bytes
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.problems import InputError
from slc_desktop.ui.common import dialogs, file_dialogs
from slc_desktop.ui.common.settings import recent_files, set_recent_files
from slc_desktop.ui.common.tasks import Task, run_task
from slc_desktop.ui.document.document import Document

_PROJECTS = f"SLC projects (*{EXTENSION} *.json)"
_OPEN_FILTERS = f"{_PROJECTS};;Backups (*.bak);;All files (*)"


def _read(path: Path) -> tuple[str | None, Opened]:
    # The fingerprint first: if the file changes in between, Save asks rather than overwrites.
    return fingerprint_on_disk(path), open_data(read_json(path), str(path))


class _ChangedElsewhereError(InputError):
    """The file is no longer the one that was opened or saved."""


class Filing(QObject):
    """Each method that returns a bool has told the user why, if it returns False."""

    #: The path, the name or the modified mark may have changed.
    changed = Signal()
    status = Signal(str)

    def __init__(self, document: Document, window: QWidget) -> None:
        super().__init__(window)
        self._document, self._window = document, window
        self.path: Path | None = None
        #: Each may keep the project open, for the sake of work that its file does not hold.
        self.guards: list[Callable[[], bool]] = []
        self._fingerprint: str | None = None
        self._saved: tuple[object, ...] | None = self._document.work
        # A save that the user stopped waiting for may still reach the drive. It must not land on
        # top of a later one, nor pass for somebody else's.
        self._turns: dict[Path, threading.Lock] = {}
        self._unconfirmed: set[str] = set()
        document.opened.connect(self._forget_file)
        document.project_changed.connect(self.changed)
        document.result_changed.connect(self.changed)
        document.ring_result_changed.connect(self.changed)
        document.scenario_schedules_changed.connect(self.changed)
        document.study_changed.connect(self.changed)

    @property
    def modified(self) -> bool:
        # Values are immutable and undo puts the same object back, so identity tells.
        saved = self._saved
        return saved is None or any(
            a is not b for a, b in zip(saved, self._document.work, strict=True)
        )

    @property
    def name(self) -> str:
        return self.path.name if self.path else self._document.base.project.name or "Untitled"

    @property
    def origin(self) -> Origin:
        return Origin(str(self.path) if self.path else None, self._fingerprint)

    def work(self) -> ProjectFile:
        return self._document.saved()

    def mark_saved(self) -> None:
        self._saved = self._document.work
        self.changed.emit()

    def _mark_unsaved(self) -> None:
        self._saved = None
        self.changed.emit()

    def _forget_file(self) -> None:
        self.path = self._fingerprint = None
        self.mark_saved()

    def _adopt(self, path: Path, content: str | None) -> None:
        self.path, self._fingerprint, self._unconfirmed = path, content, set()
        set_recent_files([path, *recent_files()])

    def may_discard(self) -> bool:
        """Offers to save unsaved work before something else takes its place."""
        dialogs.finish_typing()
        if not all(guard() for guard in self.guards):
            return False
        if not self.modified:
            return True
        title, text = f"Save the changes to {self.name}?", "They are lost if you do not."
        answer = dialogs.ask(self._window, title, text, "Save", "Don't Save", "Cancel")
        return self.save() if answer == "Save" else answer == "Don't Save"

    def start(self, project: Project) -> bool:
        if not self.may_discard():
            return False
        self._document.open(project)
        self._mark_unsaved()
        return True

    def choose_and_open(self) -> bool:
        path = file_dialogs.ask_open_path(self._window, "Open a project", _OPEN_FILTERS)
        return path is not None and self.open(path)

    def open(self, path: Path) -> bool:
        """A sample or a backup opens as a copy, so that Save cannot write over it."""
        path = path.absolute()
        if not self.may_discard():
            return False
        try:
            read = run_task(self._window, f"Opening {path.name}", lambda _: _read(path))
        except InputError as error:
            dialogs.show_error(self._window, f"{path.name} cannot be opened.", str(error))
            return False
        if read is None:
            return False
        content, opened = read
        self._show(opened)
        if path.parent != SAMPLES and path.suffix != ".bak":
            self._adopt(path, content)
        self.changed.emit()
        self._tell_left_out(opened)
        return True

    def open_sample(self, path: Path) -> bool:
        return self.open(SAMPLES / path)

    def recover(self, autosave: Autosave) -> None:
        """Raises `InputError` if the autosave is damaged."""
        opened = open_data(autosave.data, "The autosave")
        self._show(opened)
        if autosave.origin.path:
            self._adopt(Path(autosave.origin.path), autosave.origin.fingerprint)
        self._mark_unsaved()
        self._tell_left_out(opened)

    def _show(self, opened: Opened) -> None:
        self._document.open(
            opened.project,
            opened.result,
            opened.scenario_schedules,
            opened.ring_result,
            opened.sweep,
            opened.worths,
        )

    def _tell_left_out(self, opened: Opened) -> None:
        if opened.left_out:
            title = (
                "The project is open, but without its saved schedule. Solve again for a new one."
            )
            dialogs.show_error(self._window, title, opened.left_out)
        elif opened.warning:
            title = "The saved schedule is shown, but do not use it. Solve again for a new one."
            dialogs.show_error(self._window, title, opened.warning)
        if opened.rings_left_out:
            title = "The project is open, but without its ring schedule. Schedule the rings again."
            dialogs.show_error(self._window, title, opened.rings_left_out)
        if opened.study_left_out:
            title = "The project is open, but without some of its sensitivity or bottleneck values."
            dialogs.show_error(self._window, title, opened.study_left_out)

    def save(self) -> bool:
        return self.save_as() if self.path is None else self._write(self.path, if_ours=True)

    def _settle_conflict(self, path: Path) -> bool:
        answer = dialogs.ask(
            self._window,
            f"{path.name} has been changed by someone else since you opened or saved it.",
            "Save As keeps both versions. Overwrite puts yours in its place, and keeps theirs "
            f"as {backup_path(path).name} until the next save.",
            "Save As…",
            "Overwrite",
            "Cancel",
        )
        if answer == "Overwrite":
            return self._write(path, backup_needed=True)
        return answer == "Save As…" and self.save_as()

    def save_as(self) -> bool:
        suggested = str(self.path or dialogs.file_name(self.name) + EXTENSION)
        path = file_dialogs.ask_save_path(self._window, "Save the project", _PROJECTS, suggested)
        return path is not None and self._write(path.absolute())

    def _write(self, path: Path, *, if_ours: bool = False, backup_needed: bool = False) -> bool:
        dialogs.finish_typing()
        # A solve may bring a better schedule meanwhile, which is then not saved.
        work, state = self.work(), self._document.work
        turn = self._turns.setdefault(path, threading.Lock())
        known, unconfirmed = self._fingerprint, self._unconfirmed

        def write(task: Task[object]) -> tuple[str, str | None]:
            data = to_bytes(work)
            with turn:
                if if_ours and fingerprint_on_disk(path) not in (None, known, *unconfirmed):
                    raise _ChangedElsewhereError(str(path))
                unconfirmed.add(content := fingerprint(data))
                return content, write_with_backup(
                    path, data, backup_needed=backup_needed, checkpoint=lambda: task.report(None)
                )

        try:
            written = run_task(self._window, f"Saving {path.name}", write)
        except _ChangedElsewhereError:
            return self._settle_conflict(path)
        except Exception as error:
            return self._offer_another_place(error)
        if written is None:
            self.status.emit("The save was cancelled. Your work is still open, and not saved.")
            return False
        content, no_backup = written
        self._adopt(path, content)
        self._saved = state
        self.changed.emit()
        self.status.emit(f"Saved {path}")
        if no_backup:
            title = "The project is saved, but the previous save could not be kept."
            dialogs.show_error(self._window, title, no_backup)
        return True

    def _offer_another_place(self, error: Exception) -> bool:
        text = f"{error}\nThe file is as it was, and your work is still open."
        if not isinstance(error, InputError):
            text = f"Something unexpected went wrong: {error!r}.\nYour work is still open."
        title = "The project has not been saved."
        answer = dialogs.ask(self._window, title, text, "Save As…", "Cancel")
        return answer == "Save As…" and self.save_as()
