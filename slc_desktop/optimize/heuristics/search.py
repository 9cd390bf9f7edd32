"""Neighbourhood search on the compiled model, so every constraint of the model holds in it."""

from dataclasses import dataclass
from math import inf

import numpy as np
from scipy.sparse import csc_array, hstack

from slc_desktop.mine.arrays import Floats, Ints, Mask
from slc_desktop.optimize import parameters as tune
from slc_desktop.optimize.clock import clock
from slc_desktop.optimize.heuristics.neighbourhoods import (
    NEIGHBOURHOODS,
    Neighbourhood,
    SearchContext,
    Timing,
)
from slc_desktop.optimize.model import highs
from slc_desktop.optimize.model.compiled import Compiled
from slc_desktop.optimize.model.compiler import with_cautious_limits
from slc_desktop.optimize.model.program import Program
from slc_desktop.optimize.problem.instance import Instance
from slc_desktop.optimize.problem.solution import ROUNDING, Candidate, Solution, idle_solution


@dataclass
class _Record:
    """How a neighbourhood has done lately."""

    size: float
    gain: float = 0.0
    seconds: float = 0.0


class Search:
    def __init__(
        self, instance: Instance, model: Compiled, seed: int | np.random.Generator
    ) -> None:
        model = with_cautious_limits(instance, model)
        self._instance, self._model = instance, model
        self._random = np.random.default_rng(seed)
        self._context = SearchContext(instance, model, self._random)
        self._records = {n: _Record(tune.NEIGHBOURHOOD_SIZES[n.__name__]) for n in NEIGHBOURHOODS}
        self._patience = tune.PATIENCE[0]
        #: For passing a limit by about one unit's tonnes.
        self.penalty = tune.PENALTY_FACTOR * max(float(np.abs(instance.draw_value).max()), 1.0)
        self._demands = self._broken(model.encode(instance, idle_solution(instance)))

    def _broken(self, point: Floats) -> Mask:
        program = self._model.program
        broken: Mask = program.matrix @ point > program.most + ROUNDING
        return broken & (self._model.limit_periods >= 0)

    def _choose(self) -> Neighbourhood:
        rates = np.array([r.gain / r.seconds if r.seconds else 0 for r in self._records.values()])
        chances = rates / (rates.sum() or 1) + tune.EVEN_CHANCE
        return list(self._records)[self._random.choice(len(rates), p=chances / chances.sum())]

    def step(self, current: Candidate) -> Candidate | None:
        """Solves one neighbourhood. Returns what it found, if that is better."""
        began = clock.now()
        kind = self._choose()
        record = self._records[kind]
        point = self._model.encode(self._instance, current.solution)
        focus, soft = None, np.zeros_like(self._demands)
        if current.shortfall > 0:
            broken = self._broken(point)
            soft = broken | self._demands
            if broken.any() and self._random.random() < tune.FOCUS_CHANCE:
                focus = int(self._random.choice(self._model.limit_periods[broken]))
        clock.spend(tune.WORK_TO_BUILD_AN_ENTRY * self._model.program.matrix.nnz / 10)
        free = np.unique(kind(Timing(self._context, point, focus), round(record.size)))
        found, finished = None, False
        if self._model.program.integer[free].sum() <= tune.MOST_FREE_DECISIONS:
            found, finished = self._solve(point, free, soft, self._patience)
        found = found if found and found.beats(current) else None
        spent = clock.now() - began
        quick = spent < tune.QUICK_SHARE * self._patience
        growth = tune.SHRINKING if not finished else tune.GROWTH if quick else 1.0
        record.size = min(max(record.size * growth, 4), 2 * self._instance.count)
        gain = 0.0
        if found:
            gain = (
                found.value - current.value + self.penalty * (current.shortfall - found.shortfall)
            )
        record.gain = tune.RECORD_DECAY * record.gain + max(gain, 0)
        record.seconds = tune.RECORD_DECAY * record.seconds + spent
        gained = gain > tune.WORTHWHILE_GAIN * abs(current.value)
        self._patience *= tune.PATIENCE_AFTER_GAIN if gained else tune.PATIENCE_AFTER_NONE
        self._patience = float(np.clip(self._patience, *tune.PATIENCE))
        return found

    def polish(self, current: Candidate) -> Candidate | None:
        """The best draws and advances for the same starts, closings and completions."""
        found = self.repair(current.solution)
        return found if found and found.beats(current) else None

    def refer_to(self, point: Floats) -> None:
        """Later neighbourhoods may compare a schedule with this point of the relaxation."""
        self._context.references.append(point)

    def settle(self, current: Candidate, reference: Floats) -> Candidate | None:
        """Frees every decision on which a point of the relaxation differs, if those are few."""
        point, integer = (
            self._model.encode(self._instance, current.solution),
            self._model.program.integer,
        )
        disputed = integer & (np.abs(reference - point) > tune.FRACTIONAL)
        if disputed.sum() > tune.MOST_DISPUTES:
            return self.polish(current)
        soft = self._demands & (current.shortfall > 0)
        found = self._solve(point, np.flatnonzero(disputed | ~integer), soft, tune.DISPUTE_SECONDS)[
            0
        ]
        return found if found and found.beats(current) else None

    def repair(self, solution: Solution) -> Candidate | None:
        """As `polish`, for a solution that may break any rule."""
        point = self._model.encode(self._instance, solution)
        free = np.flatnonzero(~self._model.program.integer)
        program = self._model.program
        fixed_rows = np.bincount(program.matrix[:, free].indices, minlength=len(program.most)) == 0
        used = program.matrix @ point
        astray = (used > program.most + ROUNDING) | (used < program.least - ROUNDING)
        if (astray & fixed_rows & ~self._demands).any():
            return None
        return self._solve(point, free, self._demands, tune.POLISH_SECONDS, improving=False)[0]

    def nearest(self, idle: Candidate) -> Candidate | None:
        """The least shortfall of all, by solving the whole model."""
        point = self._model.encode(self._instance, idle.solution)
        return self._solve(point, np.arange(len(point)), self._demands, inf)[0]

    def _solve(
        self, point: Floats, free: Ints, soft: Mask, seconds: float, improving: bool = True
    ) -> tuple[Candidate | None, bool]:
        if not len(free):
            return None, True
        program, start = _restrict(self._model.program, point, free, soft, self.penalty)
        enough = tune.NEIGHBOURHOOD_GAP * abs(float(self._model.program.value @ point)) + 1e-6
        options = {**highs.LEAN, "time_limit": seconds, "mip_rel_gap": 0.0, "mip_abs_gap": enough}
        outcome = highs.run(program, options, start if program.integer.any() else None)
        better = outcome.point
        if better is None or (improving and program.value @ (better - start) <= enough / 10):
            return None, outcome.finished
        if (better := highs.cleaned(program, better)) is None:
            return None, outcome.finished
        point = point.copy()
        point[free] = better[: len(free)]
        return Candidate.of(
            self._instance, self._model.decode(self._instance, point)
        ), outcome.finished

    def merge(self, base: Candidate, ours: Candidate, theirs: Candidate) -> Candidate | None:
        """Both changes to one schedule together, if they do not get in each other's way."""
        instance, model, program = self._instance, self._model, self._model.program
        old, first, second = (model.encode(instance, one.solution) for one in (base, ours, theirs))
        point = first + second - old
        if (point < program.lower - ROUNDING).any() or (point > program.upper + ROUNDING).any():
            return None
        used = program.matrix @ point
        if (used < program.least - ROUNDING).any() or (used > program.most + ROUNDING).any():
            return None
        return Candidate.of(instance, model.decode(instance, point))


def _restrict(
    whole: Program, point: Floats, free: Ints, soft: Mask, penalty: float
) -> tuple[Program, Floats]:
    """The program in the free columns, and the point in it.

    Each soft row gets a column of its own for its excess, at the penalty.
    """
    columns = whole.matrix[:, free]
    rows = np.flatnonzero(np.bincount(columns.indices, minlength=len(whole.most)))
    matrix = columns[rows]
    used = (whole.matrix @ point)[rows]
    fixed = used - matrix @ point[free]
    least, most = whole.least[rows], whole.most[rows]
    softened = np.flatnonzero(soft[rows])
    count = len(softened)
    slack = csc_array((-np.ones(count), (softened, np.arange(count))), shape=(len(rows), count))
    program = Program(
        value=np.append(whole.value[free], np.full(count, -penalty)),
        matrix=hstack([matrix, slack], format="csc"),
        # Rounding that the point already has must not make it infeasible.
        least=np.where(least - used <= ROUNDING, np.minimum(least, used), least) - fixed,
        most=np.where(used - most <= ROUNDING, np.maximum(most, used), most) - fixed,
        lower=np.append(whole.lower[free], np.zeros(count)),
        upper=np.append(whole.upper[free], np.full(count, np.inf)),
        integer=np.append(whole.integer[free], np.zeros(count, dtype=bool)),
    )
    return program, np.append(point[free], np.maximum(used - most, 0)[softened])
