"""Keeping the result of a long run when its file cannot be written."""

import secrets
import tempfile
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path

from slc_desktop.files.disk import WriteError, write_atomically
from slc_desktop.files.error_log import data_folder


def write_or_rescue(files: Mapping[Path, bytes]) -> None:
    """Tries every file. Raises a `WriteError` that says where the failed ones are instead."""
    failures = []
    for path, data in files.items():
        try:
            write_atomically(path, data)
        except WriteError as error:
            spare = _rescue(path, data)
            where = f"It is saved as {spare} instead." if spare else "No other folder took it."
            failures.append(f"{error} {where}")
    if failures:
        raise WriteError("\n".join(failures))


def _own_folder() -> Path:
    data_folder().mkdir(parents=True, exist_ok=True)
    return data_folder()


def _rescue(path: Path, data: bytes) -> Path | None:
    name = f"{path.stem[:40]}-rescued-{secrets.token_hex(3)}{path.suffix}"
    folders: tuple[Callable[[], Path | str], ...] = (
        path.parent.absolute,
        _own_folder,
        tempfile.gettempdir,
    )
    for folder in folders:
        with suppress(OSError, WriteError):
            write_atomically(spare := Path(folder(), name), data)
            return spare
    return None
