"""Ctrl+C. This module loads before the slow ones, so it imports none of them."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

#: The exit status that shells expect after Ctrl+C.
INTERRUPTED = 130


@contextmanager
def stop_on_interrupt() -> Iterator[threading.Event]:
    """Ctrl+C sets the event and raises nothing, so a solve ends as it does for the Stop button."""
    stop = threading.Event()
    if threading.current_thread() is not threading.main_thread():
        yield stop
        return
    previous = signal.signal(signal.SIGINT, lambda *_: stop.set())
    try:
        yield stop
    finally:
        signal.signal(signal.SIGINT, previous)
