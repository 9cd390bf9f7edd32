"""Saving over a project: keep the previous save, and notice somebody else's."""

import hashlib
from pathlib import Path

from slc_desktop.files.disk import WriteError, read_bytes, write_atomically
from slc_desktop.files.json_text import MAX_BYTES
from slc_desktop.mine.problems import InputError


def backup_path(path: Path) -> Path:
    return path.with_name(f"{path.name}.bak")


def fingerprint(data: bytes) -> str:
    """Of the content, because the clocks of shared drives cannot be trusted."""
    return hashlib.sha256(data).hexdigest()


def fingerprint_on_disk(path: Path) -> str | None:
    """None if there is no file that can be read."""
    try:
        return fingerprint(read_bytes(path, MAX_BYTES))
    except InputError:
        return None


def write_with_backup(path: Path, data: bytes, *, backup_needed: bool = False) -> str | None:
    """Returns why there is no backup, if the file could be written but its backup could not.

    With `backup_needed` that is a `WriteError` instead, and the file is left alone.
    """
    failure = None
    try:
        if path.is_file() and (previous := read_bytes(path, MAX_BYTES)) != data:
            write_atomically(backup_path(path), previous)
    except (InputError, OSError) as error:
        if backup_needed:
            raise WriteError(str(error)) from error
        failure = str(error)
    write_atomically(path, data)
    return failure
