"""Which worker does what, and how it shares its time.

Worker 0 solves the relaxation, rounds it, and then cuts and branches to lower the bound. The others
improve schedules, each with its own random numbers. Where that can succeed, worker 1 has HiGHS
prove the optimum.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cached_property
from math import inf

import numpy as np

from slc_desktop.mine.arrays import Floats
from slc_desktop.optimize import parameters as tune
from slc_desktop.optimize.bounds.branching import Brancher, Tree
from slc_desktop.optimize.bounds.exact import prove
from slc_desktop.optimize.bounds.pdhg import Pdhg
from slc_desktop.optimize.bounds.spans import with_spans
from slc_desktop.optimize.clock import clock
from slc_desktop.optimize.heuristics.rounding import progressive_rounding
from slc_desktop.optimize.model import highs
from slc_desktop.optimize.model.compiled import Compiled
from slc_desktop.optimize.model.compiler import compile_cumulative, strengthen
from slc_desktop.optimize.model.hourglass import Hourglass
from slc_desktop.optimize.model.program import Program
from slc_desktop.optimize.problem.solution import Candidate
from slc_desktop.optimize.processes.improving import Improver, Rate, Steps
from slc_desktop.optimize.processes.state import EXACT, WorkerState


def share_time(seconds: float, *shares: tuple[Steps, Callable[[], float] | float]) -> None:
    """Gives each task its share of the time, until that is up or all have ended."""
    weights = dict(shares)
    spent = dict.fromkeys(weights, 0.0)
    end = clock.now() + seconds
    while spent and (now := clock.now()) < end:
        task = min(spent, key=spent.__getitem__)
        if next(task, True):
            del spent[task]
        else:
            clock.spend(tune.WORK_A_CALL)
            weight = weights[task]
            spent[task] += (clock.now() - now) / (weight() if callable(weight) else weight)


class Portfolio:
    def __init__(self, state: WorkerState) -> None:
        self._state, self._instance = state, state.instance
        self._model = compile_cumulative(state.instance)
        self._random = np.random.default_rng([state.job.seed, state.job.worker_index])
        self._improver = Improver(state, self._model, self._random)
        self._bound_rate = Rate()
        self._size = inf if state.job.as_large else len(self._model.program.value)

    def run(self) -> None:
        state, improver = self._state, self._improver
        searching = (improver.searching(), 1)
        restarting = (improver.restarting(), improver.restart_share)
        if state.job.worker_index == 0:
            self._lead()
        elif state.job.worker_index == 1 and self._size <= tune.SMALL_MODEL:
            share_time(tune.SMALL_SEARCH_SECONDS * self._size / tune.SMALL_MODEL, searching)
            self._prove()
        elif state.job.worker_index == 1 and self._size <= tune.MEDIUM_MODEL:
            share_time(tune.MEDIUM_SEARCH_SECONDS, restarting, searching)
            while state.gained(tune.STALL_SECONDS):
                share_time(tune.STALL_SECONDS / 6, restarting, searching)
            if not state.job.seek_nearest:
                self._prove()
        share_time(inf, restarting, searching)

    def _lead(self) -> None:
        state, improver = self._state, self._improver
        if state.previous is not None:
            state.offer(improver.search.repair(state.previous), "repair")
        if state.job.feasibility_only:
            share_time(inf, (self._refuting(), 1), (improver.searching(), 1))
            return
        self._round()
        if self._size > tune.SMALL_MODEL:
            bounding = self._bound_rate.timing(self._bounding())
            searching = (improver.searching(), self._search_share)
            share_time(inf, (bounding, 1), (self._refuting(), 1), searching)

    def _search_share(self) -> float:
        return self._improver.search_rate.share(self._bound_rate, tune.LEAD_SEARCH_SHARES)

    def _prove_bound(self, bound: float, method: str) -> None:
        if 0 < bound < self._state.bound < inf:
            self._bound_rate.gain(self._state.bound / bound - 1)
        self._state.prove(bound, method)

    @cached_property
    def _spanned(self) -> Compiled:
        return with_spans(strengthen(self._instance, self._model))

    @cached_property
    def _root(self) -> Pdhg:
        soft = self._spanned.limit_periods >= 0
        return Pdhg(self._spanned.program, soft, self._improver.search.penalty)

    def _relaxing(self, root: Pdhg, steps: int, tolerance: float) -> Steps:
        for _ in range(steps // tune.STEPS_A_BOUND):
            root.advance(tune.STEPS_A_BOUND)
            bound = root.bound()
            self._prove_bound(bound, "relaxation")
            yield
            if root.within(bound, tolerance):
                return

    def _round(self) -> None:
        for _ in range(2):
            list(self._relaxing(self._root, tune.PRIORITY_STEPS // 2, tune.PRIORITY_TOLERANCE))
            self._state.share(self._root.point)
        self._build_from(self._root)

    def _build_from(self, relaxed: Pdhg) -> None:
        for point in progressive_rounding(self._instance, self._model, relaxed, self._random):
            self._improver.build_from(point)
        self._state.share(point)

    def _cutting(self, relaxed: Pdhg, fewest: int) -> Iterator[Pdhg]:
        """The relaxation with one more round of hourglass cuts. The caller solves each."""
        hourglass, uncut = Hourglass(self._instance, self._model), relaxed.rows
        for _ in range(tune.CUT_ROUNDS):
            rows, most = hourglass.cuts(relaxed.point)
            if len(most) < fewest:
                return
            yield (relaxed := relaxed.with_rows(rows, most, uncut))

    def _bounding(self) -> Steps:
        root = rounded = self._root
        mark = self._state.bound
        for root in self._cutting(self._root, tune.FEW_CUTS):
            yield from self._relaxing(root, tune.STEPS_A_CUT_ROUND, 0)
            if self._state.bound < mark - tune.ROUND_AGAIN_SHARE * abs(mark):
                self._build_from(root)
                rounded, mark = root, self._state.bound
        yield from self._relaxing(root, tune.ROOT_STEPS, tune.ROOT_TOLERANCE)
        if root is not rounded:
            self._build_from(root)
        tree, shared = Tree(Brancher(self._instance, self._model), root, root.bound()), -inf
        while not tree.exhausted:
            if clock.now() > shared + tune.SECONDS_A_REFERENCE:
                shared = clock.now()
                self._state.share(tree.point)
            tree.grow(self._state.feasible_value)
            self._prove_bound(tree.bound, "branching")
            yield

    def _refuting(self) -> Steps:
        """While no schedule keeps the limits, looks for prices that prove none can."""
        state = self._state
        if state.feasible_value > -inf:
            return
        program = self._spanned.program
        worthless = replace(program, value=np.zeros_like(program.value))
        relaxed = Pdhg(worthless, self._spanned.limit_periods >= 0, tune.REFUTING_PRICE)
        while state.feasible_value == -inf and relaxed.steps < 2 * tune.ROOT_STEPS:
            relaxed.advance(tune.STEPS_A_BOUND)
            if relaxed.bound() < -1e-4 * tune.REFUTING_PRICE:
                state.prove(-inf, "relaxation")
            if relaxed.steps % (tune.PRIORITY_STEPS // 2) == 0:
                self._improver.build_from(relaxed.point)
                if state.job.feasibility_only:
                    state.share(relaxed.point)
            if state.bound == -inf and relaxed.steps >= tune.PRIORITY_STEPS:
                return
            yield

    def _tightest(self) -> Program:
        """With those cuts that the relaxation leans on. The others would only slow HiGHS down."""
        strong = strengthen(self._instance, self._model)
        relaxed = Pdhg(strong.program, strong.limit_periods >= 0, self._improver.search.penalty)
        relaxed.advance(tune.STEPS_A_PROOF_CUT_ROUND)
        cut = relaxed
        for cut in self._cutting(relaxed, 1):
            cut.advance(tune.STEPS_A_PROOF_CUT_ROUND)
        return cut.program(len(self._model.program.most))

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
            if cleaned is not None and state.offer(model.decode(instance, cleaned), EXACT):
                offered = state.best

        callbacks = highs.Callbacks(found, lambda bound: state.prove(bound, "exact"), better)
        prove(self._tightest(), callbacks, highs.PROVING)
        if state.bound == -inf and state.job.seek_nearest:
            state.offer(self._improver.search.nearest(self._improver.idle), EXACT)
