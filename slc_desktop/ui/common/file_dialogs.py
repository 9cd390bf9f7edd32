"""Choosing files and writing them. A drive may hang, so it is touched only in a task."""

from collections.abc import Mapping
from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QWidget

from slc_desktop.files.disk import write_atomically
from slc_desktop.ui.common.dialogs import ask
from slc_desktop.ui.common.settings import settings
from slc_desktop.ui.common.tasks import Task, run_task


def _folder() -> Path:
    return Path(str(settings().value("folder") or Path.home()))


def _remembered(chosen: str) -> Path | None:
    if not chosen:
        return None
    settings().setValue("folder", str(Path(chosen).parent))
    return Path(chosen)


def ask_open_path(parent: QWidget, title: str, filters: str) -> Path | None:
    return _remembered(QFileDialog.getOpenFileName(parent, title, str(_folder()), filters)[0])


def ask_save_path(parent: QWidget, title: str, filters: str, suggested: str) -> Path | None:
    """A name typed without one of the filters' extensions gets that of the suggested name."""
    chosen, _ = QFileDialog.getSaveFileName(parent, title, str(_folder() / suggested), filters)
    path = _remembered(chosen)
    if path is None or (path.suffix and f"*{path.suffix.lower()}" in filters):
        return path
    path = path.with_name(path.name + Path(suggested).suffix)
    # The file dialog has asked about the name as typed, not about this one.
    taken = [] if path == Path(chosen) else existing(parent, [path])
    if taken is None:
        return None
    if taken:
        answer = ask(parent, f"{path.name} already exists.", "Replace it?", "Replace", "Cancel")
        return path if answer == "Replace" else None
    return path


def existing(parent: QWidget, paths: list[Path]) -> list[Path] | None:
    """None if the user stops waiting for the drive."""
    return run_task(parent, "Looking at the folder", lambda _: [p for p in paths if p.exists()])


def write_files(parent: QWidget, files: Mapping[Path, bytes]) -> bool:
    """False if the user stops waiting for the drive. Raises `WriteError`."""

    def write(task: Task[bool]) -> bool:
        for path, data in files.items():
            write_atomically(path, data, lambda: task.report(None))
        return True

    return bool(run_task(parent, f"Writing {next(iter(files)).name}", write))
