"""The user's own folder, and the log of faults in it."""

import logging
import os
import platform
import sys
from datetime import datetime
from pathlib import Path

from slc_desktop import __version__

_MOST_BYTES = 1 << 20


def data_folder() -> Path:
    """Holds the settings, the error log and the autosaves. It may not exist yet."""
    if chosen := os.environ.get("SLC_DESKTOP_HOME"):
        return Path(chosen)
    if sys.platform == "win32":
        shared = os.environ.get("LOCALAPPDATA") or Path.home() / "AppData" / "Local"
    else:
        shared = os.environ.get("XDG_DATA_HOME") or Path.home() / ".local" / "share"
    return Path(shared) / "slc-desktop"


def log_error(details: str) -> Path | None:
    """The log's path, or None if it cannot be written."""
    path = data_folder() / "errors.log"
    head = f"{datetime.now():%Y-%m-%d %H:%M:%S}  {__version__}  {platform.platform()}"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        if path.exists() and path.stat().st_size > _MOST_BYTES:
            path.replace(path.with_suffix(".old.log"))
        with path.open("a", encoding="utf-8", errors="backslashreplace") as log:
            log.write(f"{head}\n{details}\n")
    except OSError:
        return None
    return path


class _Handler(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        log_error(self.format(record))


_HANDLER = _Handler(logging.WARNING)


def keep_error_log() -> None:
    """From now on, what the product logs goes to the error log, with whole tracebacks."""
    logging.getLogger("slc_desktop").addHandler(_HANDLER)
