"""A worker's search for better schedules: from the best one, and from fresh starts."""

from collections.abc import Iterator
from math import inf

import numpy as np

from slc_desktop.mine.arrays import Floats
from slc_desktop.optimize import parameters as tune
from slc_desktop.optimize.clock import clock
from slc_desktop.optimize.heuristics.construct import STYLES, construct
from slc_desktop.optimize.heuristics.priorities import (
    Priorities,
    plain_priorities,
    priorities_of_solution,
)
from slc_desktop.optimize.heuristics.reordering import Reordering
from slc_desktop.optimize.heuristics.rounding import priorities_of_point, readings
from slc_desktop.optimize.heuristics.search import Search
from slc_desktop.optimize.model.compiled import Compiled
from slc_desktop.optimize.problem.solution import Candidate, idle_solution
from slc_desktop.optimize.processes.state import WorkerState

#: Work that can be left and taken up again at each `yield`.
Steps = Iterator[None]


class Improver:
    def __init__(self, state: WorkerState, model: Compiled, random: np.random.Generator) -> None:
        self._state, self._instance, self._model = state, state.instance, model
        self._random, self.search = random, Search(state.instance, model, random)
        self.idle = Candidate.of(state.instance, idle_solution(state.instance))
        self._failures, self._restarts = 0, 0
        self._reference: Floats | None = None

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
        priorities = priorities_of_point(self._instance, self._model, point)
        built = self.idle
        for style in STYLES:
            trial = Candidate.of(self._instance, construct(self._instance, priorities, style))
            built = trial if style is STYLES[0] or trial.beats(built) else built
        self._state.offer(self.search.settle(built, point) or built, "rounding")

    def searching(self) -> Steps:
        state = self._state
        while not self._hopeless:
            self._catch_up()
            base = state.best or self.idle
            found = self.search.step(base)
            self._failures = 0 if found else self._failures + 1
            state.catch_up()
            if found and state.best is not None and state.best is not base:
                state.offer(self.search.merge(base, found, state.best), "search")
            state.offer(found, "search")
            yield

    def restart_share(self) -> float:
        if self._restarts == 0 and self._state.feasible_value > -inf:
            return 1 / tune.RESTART_SHARES[0]
        return tune.RESTART_SHARES[not self._state.gained(tune.RECENT_GAIN, tune.RECENT_SECONDS)]

    def _starts(self) -> list[Priorities]:
        state, instance = self._state, self._instance
        if state.best is not None and self._restarts % 2:
            return [priorities_of_solution(instance, state.best.solution)]
        if self._reference is None:
            return [plain_priorities(instance)]
        return list(readings(instance, self._model, self._reference))

    def restarting(self) -> Steps:
        """Fresh schedules with another order, each searched while it looks like catching up."""
        state = self._state
        patience = tune.REORDER_SHARE * min(state.job.seconds, 600)
        while not self._hopeless:
            self._catch_up()
            blind = self._reference is None
            reordering = Reordering(self._instance, self._starts(), self._random)
            mark, marked, tries = reordering.best, clock.now(), 0
            while tries < tune.REORDER_TRIES and clock.now() < marked + patience:
                self._catch_up()
                if blind and self._reference is not None:
                    break
                reordering.step()
                tries += 1
                if _well_ahead(reordering.best, mark):
                    mark, marked, tries = reordering.best, clock.now(), 0
                    state.offer(mark, "reordering")
                yield
            else:
                self._restarts += 1
                yield from self._catching_up(self.search.polish(reordering.best) or reordering.best)

    def _catching_up(self, restart: Candidate) -> Steps:
        state, (fewest, most) = self._state, tune.RESTART_STEPS
        for steps in range(most):
            if state.offer(restart, "search") or (best := state.best) is None or best is restart:
                return
            behind = (best.value - restart.value) / max(abs(best.value), 1e-9)
            if steps > fewest and behind > tune.RESTART_LEEWAY * tune.RESTART_LEEWAY_DECAY**steps:
                return
            restart = self.search.step(restart) or restart
            yield


def _well_ahead(new: Candidate, old: Candidate) -> bool:
    if old.shortfall > 0:
        return new.shortfall < old.shortfall * (1 - tune.REORDER_GAIN)
    return new.value > old.value + tune.REORDER_GAIN * abs(old.value)
