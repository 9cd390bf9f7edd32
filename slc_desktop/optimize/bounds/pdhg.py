"""The linear relaxation of a program, by a first-order method.

The method is the restarted Halpern form of the primal-dual hybrid gradient. A step costs two
products with the matrix, so it gets close long before a simplex or barrier method would finish.
Every variable is bounded, so any prices on the rows give a valid bound, converged or not.

The prices of these models span five powers of ten: a shaft carries the value of the whole mine, and
half the rows carry nothing. So at each restart every row is weighted by its price. Pock and
Chambolle's step sizes are safe for any such weights, and these need a quarter of the steps.
"""

import copy
from collections.abc import Sequence
from dataclasses import replace
from math import inf
from typing import Any

import numpy as np
from scipy.sparse import diags_array, vstack

from slc_desktop.mine.arrays import Floats, Ints, Mask
from slc_desktop.optimize import parameters as tune
from slc_desktop.optimize.clock import clock
from slc_desktop.optimize.model.program import Program

_SINGLE = np.float32
State = tuple[Any, Any, Any]


def _single(matrix: Any) -> Any:
    """Half the bytes, nearly twice the speed."""
    matrix = matrix.tocsr().astype(_SINGLE)
    matrix.indices, matrix.indptr = matrix.indices.astype(np.int32), matrix.indptr.astype(np.int32)
    return matrix


class Pdhg:
    """For rows with a maximum only. Those marked `soft` may be passed at the `penalty`."""

    def __init__(self, program: Program, soft: Mask, penalty: float) -> None:
        assert np.isinf(program.least).all()
        self._program, matrix = program, program.matrix
        self._soft, self._penalty = soft, penalty
        self._dearest = np.where(soft, penalty, inf)
        # An unbounded column is the priced excess of one row: the same as a cap on its price.
        unbounded = np.isinf(program.upper)
        for column in np.flatnonzero(unbounded & (np.diff(matrix.indptr) > 0)):
            self._dearest[matrix.indices[matrix.indptr[column]]] = -program.value[column]
        self._lower, self._upper = program.lower, np.where(unbounded, 0, program.upper)
        rows = matrix.tocsr()
        largest = abs(rows).max(axis=1).toarray() if rows.nnz else np.zeros(rows.shape[0])
        self._row_scale = 1 / np.where(largest > 0, largest, 1)
        scaled = diags_array(self._row_scale) @ rows
        self._matrix, self._transposed = _single(scaled), _single(scaled.T)
        self._sizes = abs(self._transposed)
        self._row_sizes = np.maximum(self._sizes.sum(axis=0), 1).astype(_SINGLE)
        self._b = (program.most * self._row_scale).astype(_SINGLE)
        self._c = program.value.astype(_SINGLE)
        self._low, self._high = self._lower.astype(_SINGLE), self._upper.astype(_SINGLE)
        self._capped = np.flatnonzero(np.isfinite(self._dearest))
        self._cap = (self._dearest / self._row_scale)[self._capped].astype(_SINGLE)
        self._solution = (np.zeros_like(self._c), np.zeros_like(self._b))
        self._size = rows.nnz + 2 * len(self._b) + 4 * len(self._c)
        clock.spend(tune.WORK_TO_BUILD_AN_ENTRY * rows.nnz / 4)
        self._weights = np.ones_like(self._b)
        self._stiffness, self._epoch, self.steps = tune.PRICE_WEIGHT, tune.EPOCH_STEPS[0] + 0.0, 0
        self._restart()

    def _restart(self) -> None:
        self._x, self._y = self._anchor = self._solution
        self._age = 0
        self._primal_step = _SINGLE(0.99) / np.maximum(self._sizes @ self._weights, _SINGLE(1e-6))
        self._dual_step = self._weights / self._row_sizes

    def _reweigh(self) -> None:
        """A weight rises at once, and falls slowly."""
        prices = self._solution[1]
        if prices.size and (mean := float(prices.mean())) > 0:
            wanted = _SINGLE(self._stiffness) * (prices + _SINGLE(tune.PRICE_FLOOR * mean))
            self._weights = np.clip(np.maximum(wanted, np.sqrt(wanted * self._weights)), 1e-5, 1e12)

    def advance(self, steps: int) -> None:
        for _ in range(steps):
            self._step()
            if self._age >= self._epoch:
                self._epoch = min(self._epoch * tune.EPOCH_GROWTH, tune.EPOCH_STEPS[1])
                self._reweigh()
                self._restart()
        self.steps += steps
        clock.spend(steps * (tune.WORK_A_CALL + tune.WORK_AN_ENTRY * self._size))

    def _step(self) -> None:
        x, y, (first_x, first_y) = self._x, self._y, self._anchor
        new_x = self._c - self._transposed @ y
        new_x *= self._primal_step
        new_x += x
        np.minimum(np.maximum(new_x, self._low, out=new_x), self._high, out=new_x)
        reflected = 2 * new_x - x
        new_y = self._matrix @ reflected
        new_y -= self._b
        new_y *= self._dual_step
        new_y += y
        np.maximum(new_y, 0, out=new_y)
        new_y[self._capped] = np.minimum(new_y[self._capped], self._cap)
        self._age += 1
        weight = _SINGLE(self._age / (self._age + 1))
        y = new_y - y
        y += new_y
        y -= first_y
        y *= weight
        y += first_y
        self._x, self._y = first_x + weight * (reflected - first_x), y
        self._solution = (new_x, new_y)

    @property
    def program(self) -> Program:
        return self._program

    @property
    def point(self) -> Floats:
        return np.asarray(np.clip(self._solution[0], self._lower, self._upper), dtype=float)

    @property
    def prices(self) -> Floats:
        prices: Floats = np.minimum(self._solution[1] * self._row_scale, self._dearest)
        return prices

    def bound(self) -> float:
        """Proven by weak duality, in double precision and from the program as it was given."""
        program, prices = self._program, self.prices
        reduced = program.value - program.matrix.T @ prices
        bound = prices @ program.most + reduced @ np.where(reduced > 0, self._upper, self._lower)
        return float(bound) if np.isfinite(bound) else inf

    def fork(self) -> "Pdhg":
        """A copy that shares the matrix and goes on from the present solution."""
        twin = copy.copy(self)
        twin._epoch = tune.FORK_EPOCH_STEPS
        twin._restart()
        return twin

    def with_rows(self, matrix: Any, most: Floats, kept_rows: int) -> "Pdhg":
        """Goes on with these rows added. After the first `kept_rows`, those without a price go."""
        program, (x, y) = self._program, self._solution
        kept = (np.arange(len(y)) < kept_rows) | (y > 0)
        limits = np.append(program.most[kept], most)
        rows = vstack([program.matrix.tocsr()[kept], matrix], format="csr").tocsc()
        longer = replace(program, matrix=rows, least=np.full(len(limits), -inf), most=limits)
        twin = Pdhg(longer, np.append(self._soft[kept], np.zeros(len(most), bool)), self._penalty)
        twin._solution = (x, np.append(y[kept], np.zeros(len(most), _SINGLE)))
        fresh = np.full(len(most), tune.PRICE_WEIGHT * y.mean(), _SINGLE)
        twin._weights, twin.steps = np.append(self._weights[kept], fresh), self.steps
        return twin.fork()

    def fixing(self, fixed: Sequence[tuple[Ints, float]]) -> "Pdhg":
        """A copy whose bound is only for the schedules in which these columns have these values."""
        twin = copy.copy(self)
        twin._lower, twin._upper = self._lower.copy(), self._upper.copy()
        for columns, value in fixed:
            twin._lower[columns] = twin._upper[columns] = value
        twin._low, twin._high = twin._lower.astype(_SINGLE), twin._upper.astype(_SINGLE)
        return twin

    def within(self, bound: float, tolerance: float) -> bool:
        """Whether more steps are unlikely to lower this bound by more than the tolerance."""
        x, y = self._solution
        overdrawn = float(np.maximum(self._matrix @ x - self._b, 0) @ y)
        return abs(bound - float(self._c @ x)) + overdrawn <= tolerance * abs(bound)

    @property
    def state(self) -> State:
        """All that is needed to go on from here."""
        return (*self._solution, self._weights)

    def resumed(self, state: State) -> "Pdhg":
        twin = copy.copy(self)
        twin._solution, twin._weights = state[:2], state[2]
        return twin.fork()

    def pull(self, extra_value: Floats, stiffening: float = 1.0) -> None:
        """Goes on with this added to the objective, and with rows held more firmly."""
        self._c = (self._program.value + extra_value).astype(_SINGLE)
        self._stiffness *= stiffening
        self._reweigh()
        self._restart()
