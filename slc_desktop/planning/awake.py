"""Keeping the computer from going to sleep in the middle of a solve."""

import ctypes
import sys
from collections.abc import Iterator
from contextlib import contextmanager

_ES_CONTINUOUS, _ES_SYSTEM_REQUIRED = 0x80000000, 0x1


@contextmanager
def kept_awake() -> Iterator[None]:
    """On Windows, which counts a busy computer as idle. The screen may still turn off."""
    if sys.platform == "win32":
        request = ctypes.windll.kernel32.SetThreadExecutionState
        before = request(ctypes.c_uint32(_ES_CONTINUOUS | _ES_SYSTEM_REQUIRED))
        try:
            yield
        finally:
            request(ctypes.c_uint32(_ES_CONTINUOUS | before))
    else:
        yield
