"""The clock of a worker process: the wall's, or counted work for a solve that must be repeatable.

Counted work is in nominal seconds, worked out from the sizes of things and never from their timing.
"""

import time
from collections.abc import Callable

from slc_desktop.optimize import parameters as tune


class Clock:
    def __init__(self) -> None:
        self._began, self._work, self._next_tick = time.monotonic(), 0.0, 0.0
        self._tick: Callable[[], None] | None = None

    def count_work(self, tick: Callable[[], None]) -> None:
        """From now on. `tick` is called each time that a little more work has been done."""
        self._tick = tick

    @property
    def counting(self) -> bool:
        return self._tick is not None

    def now(self) -> float:
        return self._work if self.counting else time.monotonic() - self._began

    def spend(self, seconds: float) -> None:
        self._work += seconds
        if self._tick is not None and self._work >= self._next_tick:
            self._next_tick = self._work + tune.TICK_SECONDS
            self._tick()


clock = Clock()
