"""Reading and replacing whole files, with errors that a user can act on."""

import errno
import os
import secrets
import shutil
from contextlib import suppress
from pathlib import Path

from slc_desktop.mine.problems import InputError

_CAUSES = {
    errno.ENOENT: "the file or its folder does not exist",
    errno.ENOSPC: "the disk is full",
    errno.EROFS: "the drive is read-only",
    errno.EACCES: "access is denied: it is read-only, or open in another program",
    errno.EISDIR: "it is a folder",
}


class WriteError(InputError):
    """A file could not be written. Whatever was there before is unchanged."""


def cause(error: OSError) -> str:
    return _CAUSES.get(error.errno or 0, error.strerror or str(error))


def read_bytes(path: Path, most: int) -> bytes:
    try:
        with path.open("rb") as file:
            size = os.fstat(file.fileno()).st_size
            data = b"" if size > most else file.read(most + 1)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {cause(error)}.") from error
    if max(size, len(data)) > most:
        raise InputError(f"Cannot read {path}: it is larger than the limit of {most >> 20:,} MB.")
    return data


def write_atomically(path: Path, data: bytes) -> None:
    """After a crash or a failure the file is the old one or the new one, never a part."""
    target = path.resolve()
    draft = target.with_name(f".{target.name[:80]}.{secrets.token_hex(4)}.tmp")
    try:
        if target.exists() and not target.is_file() and not target.is_dir():
            # A device or a pipe must be written to, not replaced.
            target.write_bytes(data)
            return
        if target.exists() and not os.access(target, os.W_OK):
            raise PermissionError(errno.EACCES, "read-only")
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        with suppress(OSError):
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        with suppress(OSError):
            draft.unlink()
        raise WriteError(f"Cannot write {path}: {cause(error)}.") from error
