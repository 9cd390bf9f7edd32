"""Saving over a project: keep the previous save, and notice somebody else's."""

import hashlib
from collections.abc import Callable
from pathlib import Path

from slc_desktop.files.disk import WriteError, drafted, read_bytes, write_atomically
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


def write_with_backup(
    path: Path,
    data: bytes,
    *,
    backup_needed: bool = False,
    checkpoint: Callable[[], object] = lambda: None,
) -> str | None:
    """The backup changes only once the file has. Returns why it could not be written, if so.

    With `backup_needed` that is a `WriteError` instead, and the file is left alone.
    """
    previous, failure = data, None
    try:
        if path.is_file():
            previous = read_bytes(path, MAX_BYTES)
    except (InputError, OSError) as error:
        if backup_needed:
            raise WriteError(str(error)) from error
        failure = str(error)
    if backup_needed and previous != data:
        _overwrite(path, data, previous, checkpoint)
        return None
    write_atomically(path, data, checkpoint)
    if previous != data:
        try:
            with drafted(backup_path(path), previous, like=path) as keep:
                keep()
        except WriteError as error:
            failure = str(error)
    return failure


def _overwrite(path: Path, data: bytes, theirs: bytes, checkpoint: Callable[[], object]) -> None:
    """Their version is on the disk at every moment, and returns if it cannot become the backup."""
    with drafted(backup_path(path), theirs, like=path) as keep:
        write_atomically(path, data, checkpoint)
        try:
            keep()
        except WriteError:
            write_atomically(path, theirs)
            raise
