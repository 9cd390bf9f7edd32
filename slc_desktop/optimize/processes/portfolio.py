"""A worker's use of the compiled model: relax, round, search and prove."""

import time
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from math import inf

import numpy as np

from slc_desktop.mine.arrays import Floats
from slc_desktop.optimize.bounds.branching import Brancher, Tree
from slc_desktop.optimize.bounds.exact import prove
from slc_desktop.optimize.bounds.pdhg import Pdhg
from slc_desktop.optimize.heuristics.rounding import built_from, progressive_rounding
from slc_desktop.optimize.heuristics.search import Search
from slc_desktop.optimize.model import highs
from slc_desktop.optimize.model.compiled import Compiled
from slc_desktop.optimize.model.cuts import strengthen
from slc_desktop.optimize.problem.solution import Candidate, idle_solution
from slc_desktop.optimize.processes.state import WorkerState

# Sizes in variables. HiGHS is given a small model at once, and a medium one when the search has
# nothing more to offer. Dives are affordable up to the same size.
SMALL = 3_000
MEDIUM = 25_000

_STRIDE = 50
_STEPS_FOR_A_GUIDE = 2_000
_MOST_ROOT_STEPS = 8_000
# Any price gives the same proof; the relaxation gets there soonest near this one.
_REFUTING_PRICE = 50.0

#: Work that can be left and taken up again at each `yield`.
Task = Iterator[None]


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
        elif worker_index == 1 and self._size <= SMALL:
            self._share_time(2.0 * self._size / SMALL, (self._searching(), 1))
            self._prove()
        elif self._size <= MEDIUM and not state.job.feasibility_only:
            tasks = (self._restarting(), 2), (self._searching(), 1)
            self._share_time(120 if worker_index == 1 else inf, *tasks)
            while state.seconds_since_gain < 60:
                self._share_time(10, *tasks)
            self._prove()
        self._share_time(inf, (self._searching(), 1))

    def _lead(self) -> None:
        state = self._state
        if state.job.feasibility_only:
            self._share_time(inf, (self._refuting(), 1), (self._searching(), 1))
            return
        for _ in self._first_rounding():
            if state.feasible_value == -inf and self._size <= MEDIUM:
                self._improve_best()
        if self._size <= SMALL:
            self._share_time(inf, (self._searching(), 2), (self._restarting(), 1))
        else:
            self._share_time(
                inf, (self._bounding(), 3), (self._refuting(), 3), (self._searching(), 1)
            )

    def _share_time(self, seconds: float, *shares: tuple[Task, float]) -> None:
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

    def _relax_to(self, steps: int, tolerance: float) -> Task:
        root = self._root
        while root.steps < steps:
            root.advance(_STRIDE)
            bound = root.bound()
            self._state.prove(bound, "relaxation")
            yield
            if root.within(bound, tolerance):
                return

    def _first_rounding(self) -> Task:
        for steps in (_STEPS_FOR_A_GUIDE // 4, _STEPS_FOR_A_GUIDE // 2, _STEPS_FOR_A_GUIDE):
            for _ in self._relax_to(steps, 3e-3):
                pass
            self._build(self._root.point)
            yield
        yield from self._harden(self._root)

    def _harden(self, relaxed: Pdhg) -> Task:
        for round_, point in enumerate(
            progressive_rounding(self._instance, self._model, relaxed, self._random)
        ):
            if round_ >= 7 and round_ % 4 == 3:
                self._build(point)
                yield

    def _build(self, point: Floats) -> None:
        built = built_from(self._instance, self._model, point, self._random)
        built = self._search.settle(built, point) or built
        self._state.offer(built, "rounding")
        if built.beats(self._best_built):
            self._best_built = built

    def _bounding(self) -> Task:
        yield from self._relax_to(_MOST_ROOT_STEPS, 5e-4)
        tree = Tree(Brancher(self._instance, self._model), self._root.fork(), self._state.bound)
        while not tree.exhausted:
            tree.grow()
            self._state.prove(tree.bound, "branching")
            yield

    def _refuting(self) -> Task:
        """While no schedule keeps the limits, looks for prices that prove none can."""
        if self._state.feasible_value > -inf:
            return
        program = self._strong.program
        worthless = replace(program, value=np.zeros_like(program.value))
        relaxed = Pdhg(worthless, self._strong.limit_periods >= 0, _REFUTING_PRICE)
        while self._state.feasible_value == -inf and relaxed.steps < 2 * _MOST_ROOT_STEPS:
            relaxed.advance(_STRIDE)
            if relaxed.bound() < -1e-4 * _REFUTING_PRICE:
                self._state.prove(-inf, "relaxation")
            if relaxed.steps % 500 == 0:
                self._build(relaxed.point)
            if self._state.bound == -inf and relaxed.steps >= 1000:
                return
            yield

    def _restarting(self) -> Task:
        """Fresh schedules with another opening, each searched while it looks like catching up."""
        yield from self._relax_to(_STEPS_FOR_A_GUIDE, 3e-3)
        brancher = Brancher(self._instance, self._model)
        while True:
            self._best_built = None
            decisions = int(self._random.integers(4, 13))
            yield from self._harden(brancher.dive(self._root, decisions, self._random))
            assert self._best_built is not None
            yield from self._chase(self._best_built)

    def _chase(self, rival: Candidate) -> Task:
        state, steps = self._state, 0
        while (best := state.best) is not None and best is not rival:
            behind = (best.value - rival.value) / max(abs(best.value), 1e-9)
            if (steps > 3 and behind > 0.012 * 0.92**steps) or steps > 40:
                return
            rival = self._search.step(rival) or rival
            state.offer(rival, "search")
            steps += 1
            yield

    def _searching(self) -> Task:
        while not (
            self._state.job.seek_nearest and self._state.bound == -inf and self._failures > 12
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
