"""A worker's search for better schedules: from the best one, and from fresh starts."""

from collections.abc import Iterator
from math import exp, inf

import numpy as np

from slc_desktop.mine.arrays import Floats
from slc_desktop.optimize import parameters as tune
from slc_desktop.optimize.clock import clock
from slc_desktop.optimize.heuristics.construct import STYLES, Style, construct
from slc_desktop.optimize.heuristics.priorities import (
    Priorities,
    plain_priorities,
    priorities_of_solution,
)
from slc_desktop.optimize.heuristics.reordering import Reordering
from slc_desktop.optimize.heuristics.rounding import readings
from slc_desktop.optimize.heuristics.search import Search
from slc_desktop.optimize.model.compiled import Compiled
from slc_desktop.optimize.problem.solution import Candidate, idle_solution
from slc_desktop.optimize.processes.state import WorkerState

#: Work that can be left and taken up again at each `yield`.
Steps = Iterator[None]


class Rate:
    """What one kind of work has lately taken off the gap, in a second."""

    def __init__(self) -> None:
        self._gain = self._seconds = 0.0

    def spend(self, seconds: float) -> None:
        kept = exp(-seconds / tune.RECENT_SECONDS)
        self._gain, self._seconds = self._gain * kept, self._seconds * kept + seconds

    def gain(self, share: float) -> None:
        self._gain += share

    @property
    def value(self) -> float:
        return tune.SLIGHT_GAIN + self._gain / max(self._seconds, 1.0)

    def share(self, other: "Rate", shares: tuple[float, float, float]) -> float:
        """Seconds for this work in each second of the other: the least, if even, and the most."""
        least, even, most = shares
        return min(max(even * self.value / other.value, least), most)

    def timing(self, steps: Steps) -> Steps:
        began = clock.now()
        for _ in steps:
            self.spend(clock.now() - began)
            yield
            began = clock.now()


class Improver:
    def __init__(self, state: WorkerState, model: Compiled, random: np.random.Generator) -> None:
        self._state, self._instance, self._model = state, state.instance, model
        self._random, self.search = random, Search(state.instance, model, random)
        self.idle = Candidate.of(state.instance, idle_solution(state.instance))
        self._failures, self._restarts = 0, 0
        self._reference: Floats | None = None
        self.search_rate, self._restart_rate = Rate(), Rate()

    def _offer(self, found: Candidate | None, method: str, rate: Rate) -> bool:
        self._state.catch_up()
        before = self._state.feasible_value
        if (taken := self._state.offer(found, method)) and before > 0:
            rate.gain(self._state.feasible_value / before - 1)
        return taken

    @property
    def _hopeless(self) -> bool:
        """The project is infeasible, and the search for the nearest schedule has stalled."""
        state = self._state
        stalled = self._failures > tune.NEAREST_FAILURES
        return state.job.seek_nearest and state.bound == -inf and stalled

    def _catch_up(self) -> None:
        self._state.catch_up()
        if (references := self._state.references) and references[-1] is not self._reference:
            self._reference = references[-1]
            self.search.refer_to(self._reference)

    def build_from(self, point: Floats) -> None:
        """Each reading of the point in the quickest style, and then the best in every style."""
        instance = self._instance

        def trial(reading: Priorities, style: Style) -> tuple[Candidate, Priorities]:
            return Candidate.of(instance, construct(instance, reading, style)), reading

        def rank(tried: tuple[Candidate, Priorities]) -> tuple[float, float]:
            return -tried[0].shortfall, tried[0].value

        best = max((trial(r, STYLES[0]) for r in readings(instance, self._model, point)), key=rank)
        built, _ = max([best, *(trial(best[1], style) for style in STYLES[1:])], key=rank)
        self._state.offer(self.search.settle(built, point) or built, "rounding")

    def searching(self) -> Steps:
        return self.search_rate.timing(self._searching())

    def restarting(self) -> Steps:
        """Fresh schedules with another order, each searched while it looks like catching up."""
        return self._restart_rate.timing(self._restarting())

    def _searching(self) -> Steps:
        state = self._state
        while not self._hopeless:
            self._catch_up()
            base = state.best or self.idle
            found = self.search.step(base)
            self._failures = 0 if found else self._failures + 1
            state.catch_up()
            if found and state.best is not None and state.best is not base:
                self._offer(self.search.merge(base, found, state.best), "search", self.search_rate)
            self._offer(found, "search", self.search_rate)
            yield

    def restart_share(self) -> float:
        """On years the neighbourhoods gain the most, and on months the restarts do."""
        _, even, most = tune.RESTART_SHARES
        if self._state.feasible_value == -inf:
            return even
        if self._restarts == 0:
            return most
        return self._restart_rate.share(self.search_rate, tune.RESTART_SHARES)

    @property
    def _neighbourhoods_are_vain(self) -> bool:
        return self._restart_rate.value > 2 * self.search_rate.value

    def _starts(self) -> list[Priorities]:
        state, instance = self._state, self._instance
        if state.best is not None and self._restarts % 2:
            return [priorities_of_solution(instance, state.best.solution)]
        if self._reference is None:
            return [plain_priorities(instance)]
        return list(readings(instance, self._model, self._reference))

    def _restarting(self) -> Steps:
        state = self._state
        patience = tune.REORDER_SHARE * min(state.job.seconds, 600)
        fewest, most = tune.REORDER_TRIES
        while not self._hopeless:
            self._catch_up()
            blind = self._reference is None
            reordering = Reordering(self._instance, self._starts(), self._random)
            mark, marked, tries = reordering.best, clock.now(), 0
            while tries < (most if clock.now() < marked + patience else fewest):
                self._catch_up()
                if blind and self._reference is not None:
                    break
                reordering.step()
                tries += 1
                if _well_ahead(reordering.best, mark):
                    mark, marked, tries = reordering.best, clock.now(), 0
                    self._offer(mark, "reordering", self._restart_rate)
                yield
            else:
                self._restarts += 1
                yield from self._catching_up(self.search.polish(reordering.best) or reordering.best)

    def _catching_up(self, restart: Candidate) -> Steps:
        state, first, (fewest, most) = self._state, restart, tune.RESTART_STEPS
        for steps in range(most):
            taken = self._offer(restart, "reordering", self._restart_rate)
            if taken or (best := state.best) is None or best is restart:
                return
            behind = (best.value - restart.value) / max(abs(best.value), 1e-9)
            if steps > fewest and behind > tune.RESTART_LEEWAY * tune.RESTART_LEEWAY_DECAY**steps:
                return
            if restart is first and (steps > fewest or self._neighbourhoods_are_vain):
                return
            restart = self.search.step(restart) or restart
            yield


def _well_ahead(new: Candidate, old: Candidate) -> bool:
    if old.shortfall > 0:
        return new.shortfall < old.shortfall * (1 - tune.REORDER_GAIN)
    return new.value > old.value + tune.REORDER_GAIN * abs(old.value)
