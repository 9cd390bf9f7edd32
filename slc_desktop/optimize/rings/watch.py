"""The clock, the Stop button and the progress bar of work that improves until it is ended."""

import threading
import time

from slc_desktop.mine.blocks.progress import Report, unwatched
from slc_desktop.mine.problems import InputError

# Seconds of work, and then of rest, in a background thread.
_SPELL, _REST = 0.004, 0.001


class Watch:
    def __init__(
        self, seconds: float, stop: threading.Event | None = None, report: Report = unwatched
    ) -> None:
        if not seconds > 0:
            raise InputError("The time limit must be above 0.")
        self.seconds, self.stop, self._report = seconds, stop or threading.Event(), report
        self._began = self._rested = time.monotonic()

    @property
    def spent(self) -> float:
        return time.monotonic() - self._began

    @property
    def left(self) -> float:
        return 0.0 if self.stop.is_set() else max(self.seconds - self.spent, 0.0)

    def tell(self, text: str) -> None:
        """Says nothing after a stop: a report may then raise, and the best so far would be lost."""
        if not self.stop.is_set():
            self._report(min(self.spent / self.seconds, 1.0), text)

    def breathe(self) -> None:
        """For long loops in Python, which would starve the window's thread."""
        behind = threading.current_thread() is not threading.main_thread()
        if behind and time.monotonic() > self._rested + _SPELL:
            time.sleep(_REST)
            self._rested = time.monotonic()
