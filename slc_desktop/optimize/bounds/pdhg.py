"""The linear relaxation of a program, by a first-order method.

The method is the restarted Halpern form of the primal-dual hybrid gradient. A step costs two
products with the matrix, so it gets close long before a simplex or barrier method would finish.
Every variable is bounded, so any prices on the rows give a valid bound, converged or not.

The prices of these models span five powers of ten: a shaft carries the value of the whole mine, and
half the rows carry nothing. So at each restart every row is weighted by its price. Pock and
Chambolle's step sizes are safe for any such weights, and these need a quarter of the steps. A row
that has carried nothing for a while is left out until it is broken. That halves the time.
"""

import copy
from collections.abc import Sequence
from dataclasses import replace
from math import inf
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csr_array, vstack

from slc_desktop.mine.arrays import Floats, Ints, Mask
from slc_desktop.optimize import parameters as tune
from slc_desktop.optimize.bounds.halpern import SINGLE, Columns, Epoch, ScaledRows
from slc_desktop.optimize.clock import clock
from slc_desktop.optimize.model.program import Program


class State(NamedTuple):
    """All that is needed to go on. `idle` counts the restarts since each row was last of use."""

    x: Any
    y: Any
    weights: Any
    idle: Any


def _scaled(rows: Any, most: Floats, dearest: Floats) -> tuple[ScaledRows, Floats]:
    """With no entry above one, and the factor of each row. Half the bytes, twice the speed."""
    largest = abs(rows).max(axis=1).toarray() if rows.nnz else np.zeros(rows.shape[0])
    scale = 1 / np.where(largest > 0, largest, 1)
    entries = (rows.data * np.repeat(scale, np.diff(rows.indptr))).astype(SINGLE)
    matrix = csr_array(
        (entries, rows.indices.astype(np.int32), rows.indptr.astype(np.int32)), shape=rows.shape
    )
    sizes = np.maximum(abs(matrix).sum(axis=1), 1)
    clock.spend(tune.WORK_TO_BUILD_AN_ENTRY * rows.nnz / 8)
    parts = (most * scale, sizes, dearest / scale)
    return ScaledRows(matrix, *(part.astype(SINGLE) for part in parts)), scale


class Pdhg:
    """For rows with a maximum only. Those marked `soft` may be passed at the `penalty`."""

    def __init__(self, program: Program, soft: Mask, penalty: float) -> None:
        assert np.isinf(program.least).all()
        self._program, matrix = program, program.matrix
        self._dearest = np.where(soft, penalty, inf)
        # An unbounded column is the priced excess of one row: the same as a cap on its price.
        unbounded = np.isinf(program.upper)
        for column in np.flatnonzero(unbounded & (np.diff(matrix.indptr) > 0)):
            self._dearest[matrix.indices[matrix.indptr[column]]] = -program.value[column]
        self._lower, self._upper = program.lower, np.where(unbounded, 0, program.upper)
        self._value = program.value
        self._matrix, self._most = matrix.tocsr(), program.most
        self._rows, self._row_scale = _scaled(self._matrix, self._most, self._dearest)
        rows, width = matrix.shape
        self.state = State(
            np.zeros(width, SINGLE),
            np.zeros(rows, SINGLE),
            np.ones(rows, SINGLE),
            np.zeros(rows, "u1"),
        )
        self._stiffness, self._length, self.steps = tune.PRICE_WEIGHT, tune.EPOCH_STEPS[0] + 0.0, 0
        self._epoch: Epoch | None = None
        self._in_play: Ints = np.arange(rows)

    def _restart(self) -> Epoch:
        x, y, weights, idle = self.state
        columns = Columns(
            *(part.astype(SINGLE) for part in (self._value, self._lower, self._upper))
        )
        x = np.clip(x, columns.lower, columns.upper)
        of_use = (y > 0) | (self._rows.matrix @ x > self._rows.most + SINGLE(1e-5))
        idle = np.where(of_use, 0, np.minimum(idle + 1, tune.IDLE_RESTARTS))
        self.state = State(x, y, weights, idle)
        self._in_play = rows = np.flatnonzero(idle < tune.IDLE_RESTARTS)
        clock.spend(tune.WORK_AN_ENTRY * (3 * self._rows.matrix.nnz + 10 * len(y)))
        return Epoch(columns, self._rows.only(rows), weights[rows], x, y[rows])

    def _reweigh(self) -> None:
        """A weight rises at once, and falls slowly."""
        _, prices, weights, _ = self.state
        if prices.size and (mean := float(prices.mean())) > 0:
            wanted = SINGLE(self._stiffness) * (prices + SINGLE(tune.PRICE_FLOOR * mean))
            weights = np.clip(np.maximum(wanted, np.sqrt(wanted * weights)), 1e-5, 1e12)
        self.state, self._epoch = self.state._replace(weights=weights), None

    def advance(self, steps: int) -> None:
        end = self.steps + steps
        while self.steps < end:
            self._epoch = epoch = self._epoch or self._restart()
            count = min(end - self.steps, max(round(self._length) - epoch.age, 1))
            epoch.advance(count)
            self.steps += count
            y = np.zeros_like(self.state.y)
            x, y[self._in_play] = epoch.solution
            self.state = self.state._replace(x=x, y=y)
            if epoch.age >= round(self._length):
                self._length = min(self._length * tune.EPOCH_GROWTH, tune.EPOCH_STEPS[1])
                self._reweigh()

    @property
    def rows(self) -> int:
        return len(self._most)

    def program(self, kept_rows: int) -> Program:
        """After the first `kept_rows`, only the rows that have a price."""
        kept = self._kept(kept_rows)
        least = np.full(kept.sum(), -inf)
        matrix = self._matrix[kept].tocsc()
        return replace(self._program, matrix=matrix, least=least, most=self._most[kept])

    def _kept(self, kept_rows: int) -> Mask:
        kept: Mask = (np.arange(self.rows) < kept_rows) | (self.state.y > 0)
        return kept

    @property
    def point(self) -> Floats:
        return np.asarray(np.clip(self.state.x, self._lower, self._upper), dtype=float)

    def bound(self) -> float:
        """Proven by weak duality, in double precision and from the program as it was given."""
        prices = np.minimum(self.state.y * self._row_scale, self._dearest)
        reduced = self._program.value - self._matrix.T @ prices
        bound = prices @ self._most + reduced @ np.where(reduced > 0, self._upper, self._lower)
        clock.spend(tune.WORK_AN_ENTRY * self._matrix.nnz)
        return float(bound) if np.isfinite(bound) else inf

    def fork(self) -> "Pdhg":
        """A copy that shares the matrix and goes on from the present solution."""
        twin = copy.copy(self)
        twin._length, twin._epoch = tune.FORK_EPOCH_STEPS, None
        return twin

    def with_rows(self, matrix: Any, most: Floats, kept_rows: int) -> "Pdhg":
        """Goes on with these rows added. After the first `kept_rows`, those without a price go."""
        twin, kept, count = self.fork(), self._kept(kept_rows), len(most)
        old, (new, scale) = self._rows.only(kept), _scaled(matrix, most, np.full(count, inf))
        twin._rows = ScaledRows(
            vstack([old.matrix, new.matrix], format="csr"),
            np.append(old.most, new.most),
            np.append(old.sizes, new.sizes),
            np.append(old.dearest, new.dearest),
        )
        twin._matrix = vstack([self._matrix[kept], matrix], format="csr")
        twin._most = np.append(self._most[kept], most)
        twin._dearest = np.append(self._dearest[kept], np.full(count, inf))
        twin._row_scale = np.append(self._row_scale[kept], scale)
        clock.spend(tune.WORK_TO_BUILD_AN_ENTRY * twin._matrix.nnz / 10)
        y, weights, idle = (part[kept] for part in self.state[1:])
        fresh = np.full(count, tune.PRICE_WEIGHT * y.mean() or 1, SINGLE)
        twin.state = State(
            self.state.x, np.pad(y, (0, count)), np.append(weights, fresh), np.pad(idle, (0, count))
        )
        return twin

    def fixing(self, fixed: Sequence[tuple[Ints, float]]) -> "Pdhg":
        """A copy whose bound is only for the schedules in which these columns have these values."""
        twin = copy.copy(self)
        twin._lower, twin._upper, twin._epoch = self._lower.copy(), self._upper.copy(), None
        for columns, value in fixed:
            twin._lower[columns] = twin._upper[columns] = value
        return twin

    def within(self, bound: float, tolerance: float) -> bool:
        """Whether more steps are unlikely to lower this bound by more than the tolerance."""
        x, y, _, _ = self.state
        overdrawn = float(np.maximum(self._rows.matrix @ x - self._rows.most, 0) @ y)
        return abs(bound - float(self._value @ x)) + overdrawn <= tolerance * abs(bound)

    def resumed(self, state: State) -> "Pdhg":
        twin = self.fork()
        twin.state = state
        return twin

    def pull(self, extra_value: Floats, stiffening: float = 1.0) -> None:
        """Goes on with this added to the objective, and with rows held more firmly."""
        self._value = self._program.value + extra_value
        self._stiffness *= stiffening
        self._reweigh()
