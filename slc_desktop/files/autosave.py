"""Copies of unsaved work, from which it is recovered after a crash."""

import json
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from slc_desktop.files.disk import WriteError, cause, write_atomically
from slc_desktop.files.json_text import read_json
from slc_desktop.files.project_file import ProjectFile, to_bytes
from slc_desktop.mine.problems import InputError

_SUFFIX = ".autosave"


@dataclass(frozen=True)
class Origin:
    """The file that the work belongs to, and its fingerprint when it was last read or written."""

    path: str | None = None
    fingerprint: str | None = None


@dataclass(frozen=True)
class Autosave:
    """`data` is the parsed JSON of a project file."""

    origin: Origin
    data: dict[str, Any]


def autosave_path(folder: Path, owner: str) -> Path:
    return folder / f"{owner}{_SUFFIX}"


def autosaves(folder: Path) -> list[tuple[float, Path]]:
    """Each with the time at which it was written, newest first."""
    found = []
    for path in folder.glob(f"*{_SUFFIX}"):
        # Another window may remove its own at any moment.
        with suppress(OSError):
            found.append((path.stat().st_mtime, path))
    return sorted(found, reverse=True)


def write_autosave(path: Path, work: ProjectFile, origin: Origin) -> None:
    """One file holds the work and its origin, so that a crash cannot part them."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise WriteError(f"Cannot write {path}: {cause(error)}.") from error
    head = json.dumps(asdict(origin)).encode()
    write_atomically(path, b'{"origin": %b,\n"work": %b}' % (head, to_bytes(work)))


def read_autosave(path: Path) -> Autosave:
    data = read_json(path)
    try:
        return Autosave(Origin(**data["origin"]), dict(data["work"]))
    except (KeyError, TypeError, ValueError) as error:
        raise InputError(f"{path} is damaged: it is not an autosave.") from error


def discard_autosave(path: Path) -> None:
    with suppress(OSError):
        path.unlink()
