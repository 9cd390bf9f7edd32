"""Reading and replacing whole files, with errors that a user can act on."""

import errno
import os
import secrets
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TypeVar

from slc_desktop.files.permissions import copy_permissions
from slc_desktop.mine.problems import InputError

_CAUSES = {
    errno.ENOENT: "the file or its folder does not exist",
    errno.ENOSPC: "the disk is full",
    errno.EROFS: "the drive is read-only",
    errno.EACCES: "access is denied: it is read-only, or open in another program",
    errno.EISDIR: "it is a folder",
}
# A virus scanner or an indexer holds a file for a moment after each change.
_PAUSES = (0.02, 0.05, 0.1, 0.2, 0.3, 0.5, 0.8, 1.0)
_Value = TypeVar("_Value")


class WriteError(InputError):
    """A file could not be written. Whatever was there before is unchanged."""


def cause(error: OSError) -> str:
    return _CAUSES.get(error.errno or 0, error.strerror or str(error))


def _patiently(action: Callable[[], _Value]) -> _Value:
    for pause in _PAUSES:
        try:
            return action()
        except OSError as error:
            if not isinstance(error, PermissionError) and error.errno != errno.EBUSY:
                raise
        time.sleep(pause)
    return action()


def read_bytes(path: Path, most: int) -> bytes:
    try:
        # Windows reports a folder as it does a held file.
        if path.is_dir():
            raise IsADirectoryError(errno.EISDIR, "folder")
        with _patiently(lambda: path.open("rb")) as file:
            size = os.fstat(file.fileno()).st_size
            data = b"" if size > most else file.read(most + 1)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {cause(error)}.") from error
    if max(size, len(data)) > most:
        raise InputError(f"Cannot read {path}: it is larger than the limit of {most >> 20:,} MB.")
    return data


@contextmanager
def _writing(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise WriteError(f"Cannot write {path}: {cause(error)}.") from error


def _is_stream(path: Path) -> bool:
    """A device or a pipe must be written to, not replaced."""
    return path.exists() and not path.is_file() and not path.is_dir()


@contextmanager
def drafted(path: Path, data: bytes, like: Path | None = None) -> Iterator[Callable[[], None]]:
    """Writes the data beside the file, and gives the step that puts it in the file's place.

    It gets the permissions of `like`, or else of the file. Both steps raise `WriteError`.
    """
    with _writing(path):
        target = path.resolve()
        if target.is_dir():
            raise IsADirectoryError(errno.EISDIR, "folder")
        if target.exists() and not os.access(target, os.W_OK):
            raise PermissionError(errno.EACCES, "read-only")
        # Windows limits a path to 260 characters, but every folder has room for a name of 12.
        draft = target.with_name(f".{secrets.randbits(28):07x}.tmp")
        file = draft.open("xb")

    def replace() -> None:
        with _writing(path):
            _patiently(lambda: draft.replace(target))

    try:
        with _writing(path), file:
            copy_permissions(like or target, draft)
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        yield replace
    finally:
        with suppress(OSError):
            _patiently(draft.unlink)


def write_atomically(
    path: Path, data: bytes, checkpoint: Callable[[], object] = lambda: None
) -> None:
    """After a crash or a failure the file is the old one or the new one, never a part.

    `checkpoint` is called at the last moment at which an error leaves the file as it was.
    """
    with _writing(path):
        if _is_stream(path):
            path.write_bytes(data)
            return
    with drafted(path, data) as replace:
        checkpoint()
        replace()


def require_writable(path: Path) -> None:
    """Raises the `WriteError` that a write would raise now, and changes nothing."""
    with _writing(path):
        if not _is_stream(path):
            with drafted(path, b"\n"), suppress(FileNotFoundError):
                _patiently(lambda: path.open("r+b")).close()
