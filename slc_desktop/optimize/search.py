"""Neighbourhood search on the compiled model, so every constraint of the model holds in it."""

import time
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csc_array, hstack

from slc_desktop.optimize import highs
from slc_desktop.optimize.arrays import Floats, Ints
from slc_desktop.optimize.compiled import Compiled
from slc_desktop.optimize.instance import Instance
from slc_desktop.optimize.matrix import Program
from slc_desktop.optimize.neighbourhoods import NEIGHBOURHOODS, Neighbourhood, Timing
from slc_desktop.optimize.plan import ROUNDING, Candidate

_QUICK: dict[str, bool | int | float | str] = {
    "mip_detect_symmetry": False,
    "mip_allow_restart": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_pscost_minreliable": 0,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_find_analytic_centre": False,
    "mip_rel_gap": 0.0,
}
PATIENCE = 0.7


@dataclass
class _Record:
    """How a neighbourhood has done lately."""

    size: float
    gain: float = 0.0
    seconds: float = 0.0


class Search:
    def __init__(self, mine: Instance, model: Compiled, seed: int) -> None:
        self._mine, self._model = mine, model
        self._random = np.random.default_rng(seed)
        self._records = {kind: _Record(size) for kind, size in NEIGHBOURHOODS.items()}
        self._patience = PATIENCE
        self._penalty = 100 * max(float(np.abs(mine.draw_value).max()), 1.0)

    def _choose(self) -> Neighbourhood:
        rates = np.array([r.gain / r.seconds if r.seconds else 0 for r in self._records.values()])
        chances = rates / (rates.sum() or 1) + 0.12
        return list(self._records)[self._random.choice(len(rates), p=chances / chances.sum())]

    def step(self, current: Candidate, seconds: float = np.inf) -> Candidate | None:
        """Solves one neighbourhood. Returns what it found, if that is better."""
        began = time.process_time()
        kind = self._choose()
        record = self._records[kind]
        point = self._model.encode(self._mine, current.plan)
        timing = Timing(self._mine, self._model, point, self._random)
        free = np.unique(kind(timing, round(record.size), self._focus(current, point)))
        found, finished = self._solve(current, point, free, min(seconds, self._patience))
        spent = time.process_time() - began
        growth = 1.12 if finished and spent < self._patience / 2 else 1.0 if finished else 0.9
        record.size = min(max(record.size * growth, 4), 2 * self._mine.count)
        gain = 0.0 if found is None else abs(found.value - current.value)
        record.gain, record.seconds = 0.8 * record.gain + gain, 0.8 * record.seconds + spent
        self.last = (kind.__name__, round(record.size), len(free), finished, spent, gain)
        return found

    def _focus(self, current: Candidate, point: Floats) -> int | None:
        """A period in which a limit is broken."""
        if current.shortfall == 0 or self._random.random() < 0.3:
            return None
        program = self._model.program
        broken = np.flatnonzero(program.matrix @ point > program.most + ROUNDING)
        periods = self._model.limit_periods[broken]
        return int(self._random.choice(periods[periods >= 0])) if (periods >= 0).any() else None

    def polish(self, current: Candidate, seconds: float) -> Candidate | None:
        """The best draws and advances for the same starts, closings and completions."""
        point = self._model.encode(self._mine, current.plan)
        return self._solve(current, point, np.flatnonzero(~self._model.program.integer), seconds)[0]

    def _solve(
        self, current: Candidate, point: Floats, free: Ints, seconds: float
    ) -> tuple[Candidate | None, bool]:
        program, start = restrict(self._model, point, free, self._penalty)
        enough = 2e-6 * abs(current.value) + 1e-6
        options = _QUICK | {"time_limit": max(seconds, 0.01), "mip_abs_gap": enough}
        outcome = highs.run(program, options, start if program.integer.any() else None)
        better = outcome.point
        if better is None or program.value @ (better - start) <= enough / 10:
            return None, outcome.finished
        if np.abs(better - better.round())[program.integer].max(initial=0) > 1e-9:
            better = highs.polish(program, better)
        if better is None:
            return None, outcome.finished
        point = point.copy()
        point[free] = better[: len(free)]
        found = Candidate.of(self._mine, self._model.decode(self._mine, point))
        return found if found.beats(current) else None, outcome.finished

    def merge(self, base: Candidate, ours: Candidate, theirs: Candidate) -> Candidate | None:
        """Both changes to one schedule together, if they do not get in each other's way."""
        mine, model = self._mine, self._model
        old, first, second = (model.encode(mine, one.plan) for one in (base, ours, theirs))
        point, program = first + second - old, model.program
        used = program.matrix @ point
        slips = (
            program.least - used,
            used - program.most,
            program.lower - point,
            point - program.upper,
        )
        if max(slip.max(initial=0) for slip in slips) > ROUNDING / 4:
            return None
        return Candidate.of(mine, model.decode(mine, point))


def restrict(model: Compiled, point: Floats, free: Ints, penalty: float) -> tuple[Program, Floats]:
    """The program in the free columns, and the point in it.

    A limit that the point breaks gets a column of its own for the excess, at the penalty.
    """
    whole = model.program
    columns = whole.matrix[:, free]
    rows = np.flatnonzero(np.bincount(columns.indices, minlength=len(whole.most)))
    matrix = columns[rows]
    used = (whole.matrix @ point)[rows]
    fixed = used - matrix @ point[free]
    least, most = whole.least[rows], whole.most[rows]
    excess = used - most
    broken = np.flatnonzero((model.limit_periods[rows] >= 0) & (excess > ROUNDING))
    count = len(broken)
    slack = csc_array((-np.ones(count), (broken, np.arange(count))), shape=(len(rows), count))
    program = Program(
        value=np.append(whole.value[free], np.full(count, -penalty)),
        matrix=hstack([matrix, slack], format="csc"),
        least=least - fixed,
        most=np.where((excess > 0) & (excess <= ROUNDING), used, most) - fixed,
        lower=np.append(whole.lower[free], np.zeros(count)),
        upper=np.append(whole.upper[free], np.full(count, np.inf)),
        integer=np.append(whole.integer[free], np.zeros(count, dtype=bool)),
    )
    return program, np.append(point[free], excess[broken])
