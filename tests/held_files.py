"""A file that another program holds open, as Windows shows it."""

import errno
import math
import time
from pathlib import Path

from slc_desktop.files import disk


def hold(monkeypatch, name, seconds=math.inf):
    replace, until = Path.replace, time.monotonic() + seconds

    def refuse(draft, target):
        if target.name == name and time.monotonic() < until:
            raise PermissionError(errno.EACCES, "Access is denied")
        return replace(draft, target)

    monkeypatch.setattr(Path, "replace", refuse)
    if seconds == math.inf:
        monkeypatch.setattr(disk, "_PAUSES", (0,))
