"""A worker's use of the compiled model: relax, round, search and prove."""

import time
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from math import inf

import numpy as np

from slc_desktop.mine.arrays import Floats
from slc_desktop.optimize import parameters as tune
from slc_desktop.optimize.bounds.branching import Brancher, Tree
from slc_desktop.optimize.bounds.exact import prove
from slc_desktop.optimize.bounds.pdhg import Pdhg
from slc_desktop.optimize.heuristics.rounding import built_from, progressive_rounding
from slc_desktop.optimize.heuristics.search import Search
from slc_desktop.optimize.model import highs
from slc_desktop.optimize.model.compiled import Compiled
from slc_desktop.optimize.model.compiler import strengthen
from slc_desktop.optimize.problem.solution import Candidate, idle_solution
from slc_desktop.optimize.processes.state import WorkerState

#: Work that can be left and taken up again at each `yield`.
Steps = Iterator[None]


class Portfolio:
    def __init__(self, state: WorkerState) -> None:
        assert state.model is not None
        self._state, self._instance, self._model = state, state.instance, state.model
        self._search = Search(self._instance, self._model, state.job.worker_index)
        self._random = np.random.default_rng(state.job.worker_index)
        self._size = inf if state.job.as_large else len(self._model.program.value)
        self._idle = Candidate.of(self._instance, idle_solution(self._instance))
        self._best_built: Candidate | None = None
        self._failures = 0

    def run(self) -> None:
        state, worker_index = self._state, self._state.job.worker_index
        if worker_index == 0:
            self._repair_previous()
            self._lead()
        elif worker_index == 1 and self._size <= tune.SMALL_MODEL:
            self._share_time(
                tune.SMALL_SEARCH_SECONDS * self._size / tune.SMALL_MODEL, (self._searching(), 1)
            )
            self._prove()
        elif self._size <= tune.MEDIUM_MODEL and not state.job.feasibility_only:
            tasks = (self._restarting(), 2), (self._searching(), 1)
            self._share_time(tune.MEDIUM_SEARCH_SECONDS if worker_index == 1 else inf, *tasks)
            while state.seconds_since_gain < tune.STALL_SECONDS:
                self._share_time(tune.STALL_SECONDS / 6, *tasks)
            self._prove()
        self._share_time(inf, (self._searching(), 1))

    def _lead(self) -> None:
        state = self._state
        if state.job.feasibility_only:
            self._share_time(inf, (self._refuting(), 1), (self._searching(), 1))
            return
        for _ in self._first_rounding():
            if state.feasible_value == -inf and self._size <= tune.MEDIUM_MODEL:
                self._improve_best()
        if self._size <= tune.SMALL_MODEL:
            self._share_time(inf, (self._searching(), 2), (self._restarting(), 1))
        else:
            self._share_time(
                inf, (self._bounding(), 3), (self._refuting(), 3), (self._searching(), 1)
            )

    def _share_time(self, seconds: float, *shares: tuple[Steps, float]) -> None:
        """Gives each task its share of the time, until that is up or all have ended."""
        weights = dict(shares)
        spent = dict.fromkeys(weights, 0.0)
        end = time.monotonic() + seconds
        while spent and (now := time.monotonic()) < end:
            task = min(spent, key=spent.__getitem__)
            if next(task, True):
                del spent[task]
            else:
                spent[task] += (time.monotonic() - now) / weights[task]

    @cached_property
    def _strong(self) -> Compiled:
        return strengthen(self._instance, self._model)

    @cached_property
    def _root(self) -> Pdhg:
        return Pdhg(self._strong.program, self._strong.limit_periods >= 0, self._search.penalty)

    def _relax_to(self, steps: int, tolerance: float) -> Steps:
        root = self._root
        while root.steps < steps:
            root.advance(tune.STEPS_A_BOUND)
            bound = root.bound()
            self._state.prove(bound, "relaxation")
            yield
            if root.within(bound, tolerance):
                return

    def _first_rounding(self) -> Steps:
        for steps in (tune.PRIORITY_STEPS // 4, tune.PRIORITY_STEPS // 2, tune.PRIORITY_STEPS):
            for _ in self._relax_to(steps, tune.PRIORITY_TOLERANCE):
                pass
            self._build(self._root.point)
            yield
        yield from self._harden(self._root)

    def _harden(self, relaxed: Pdhg) -> Steps:
        for round_, point in enumerate(
            progressive_rounding(self._instance, self._model, relaxed, self._random)
        ):
            if round_ >= tune.FIRST_ROUND_BUILT and (round_ + 1) % tune.ROUNDS_A_BUILD == 0:
                self._build(point)
                yield

    def _build(self, point: Floats) -> None:
        built = built_from(self._instance, self._model, point, self._random)
        built = self._search.settle(built, point) or built
        self._state.offer(built, "rounding")
        if built.beats(self._best_built):
            self._best_built = built

    def _bounding(self) -> Steps:
        yield from self._relax_to(tune.ROOT_STEPS, tune.ROOT_TOLERANCE)
        tree = Tree(Brancher(self._instance, self._model), self._root.fork(), self._state.bound)
        while not tree.exhausted:
            tree.grow()
            self._state.prove(tree.bound, "branching")
            yield

    def _refuting(self) -> Steps:
        """While no schedule keeps the limits, looks for prices that prove none can."""
        if self._state.feasible_value > -inf:
            return
        program = self._strong.program
        worthless = replace(program, value=np.zeros_like(program.value))
        relaxed = Pdhg(worthless, self._strong.limit_periods >= 0, tune.REFUTING_PRICE)
        while self._state.feasible_value == -inf and relaxed.steps < 2 * tune.ROOT_STEPS:
            relaxed.advance(tune.STEPS_A_BOUND)
            if relaxed.bound() < -1e-4 * tune.REFUTING_PRICE:
                self._state.prove(-inf, "relaxation")
            if relaxed.steps % (tune.PRIORITY_STEPS // 4) == 0:
                self._build(relaxed.point)
            if self._state.bound == -inf and relaxed.steps >= tune.PRIORITY_STEPS // 2:
                return
            yield

    def _restarting(self) -> Steps:
        """Fresh schedules with another opening, each searched while it looks like catching up."""
        yield from self._relax_to(tune.PRIORITY_STEPS, tune.PRIORITY_TOLERANCE)
        brancher = Brancher(self._instance, self._model)
        while True:
            self._best_built = None
            decisions = int(self._random.integers(*tune.DIVE_DECISIONS))
            yield from self._harden(brancher.dive(self._root, decisions, self._random))
            assert self._best_built is not None
            yield from self._search_restart(self._best_built)

    def _search_restart(self, restart: Candidate) -> Steps:
        state, steps, (fewest, most) = self._state, 0, tune.RESTART_STEPS
        while (best := state.best) is not None and best is not restart:
            behind = (best.value - restart.value) / max(abs(best.value), 1e-9)
            leeway = tune.RESTART_LEEWAY * tune.RESTART_LEEWAY_DECAY**steps
            if (steps > fewest and behind > leeway) or steps > most:
                return
            restart = self._search.step(restart) or restart
            state.offer(restart, "search")
            steps += 1
            yield

    def _searching(self) -> Steps:
        while not (
            self._state.job.seek_nearest
            and self._state.bound == -inf
            and self._failures > tune.NEAREST_FAILURES
        ):
            self._improve_best()
            yield

    def _improve_best(self) -> None:
        state = self._state
        state.catch_up()
        base = state.best or self._idle
        found = self._search.step(base)
        self._failures = 0 if found else self._failures + 1
        state.catch_up()
        if found and state.best is not None and state.best is not base:
            state.offer(self._search.merge(base, found, state.best), "search")
        state.offer(found, "search")

    def _repair_previous(self) -> None:
        if (previous := self._state.previous) is not None:
            self._state.offer(self._search.repair(previous), "repair")

    def _prove(self) -> None:
        state, instance, model = self._state, self._instance, self._model
        offered: Candidate | None = None

        def better() -> Floats | None:
            nonlocal offered
            state.catch_up()
            best = state.best
            if best is None or best is offered or best.shortfall > 0:
                return None
            offered = best
            return model.encode(instance, best.solution)

        def found(point: Floats) -> None:
            nonlocal offered
            cleaned = highs.cleaned(model.program, point)
            if cleaned is not None and state.offer(model.decode(instance, cleaned), "HiGHS"):
                offered = state.best

        watch = highs.Callbacks(found, lambda bound: state.prove(bound, "exact"), better)
        prove(self._strong.program, watch, better(), highs.PROVING)
        if state.bound == -inf and state.job.seek_nearest:
            state.offer(self._search.nearest(self._idle), "HiGHS")
