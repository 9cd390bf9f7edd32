"""The linear relaxation of a program, by a first-order method.

The method is the restarted Halpern form of the primal-dual hybrid gradient. A step costs two
products with the matrix, so it gets close long before a simplex or barrier method would finish.
Every variable is bounded, so any prices on the rows give a valid bound, converged or not.
"""

import copy
from math import inf, sqrt
from typing import Any

import numpy as np
from scipy.sparse import diags_array, vstack

from slc_desktop.mine.arrays import Floats, Ints, Mask
from slc_desktop.optimize.model.program import Program

_SINGLE = np.float32
_FIRST_BALANCE = 3.0


def _inverse(sizes: Floats) -> Floats:
    return 1 / np.where(sizes > 0, sizes, 1)


def _single(matrix: Any) -> Any:
    """Half the bytes, nearly twice the speed."""
    matrix = matrix.tocsr().astype(_SINGLE)
    matrix.indices, matrix.indptr = matrix.indices.astype(np.int32), matrix.indptr.astype(np.int32)
    return matrix


class Pdhg:
    """Rows marked `soft` may be passed at the `penalty`, so there is always a solution."""

    def __init__(self, program: Program, soft: Mask, penalty: float) -> None:
        self._program = program
        self._uppers, self._lowers = np.isfinite(program.most), np.isfinite(program.least)
        rows = program.matrix.tocsr()
        matrix = vstack([rows[self._uppers], -rows[self._lowers]], format="csr")
        self._most = np.concatenate([program.most[self._uppers], -program.least[self._lowers]])
        dearest = np.where(soft, penalty, inf)
        # An unbounded column is the priced excess of one row: the same as a cap on its price.
        unbounded = np.isinf(program.upper)
        for column in np.flatnonzero(unbounded & (np.diff(program.matrix.indptr) > 0)):
            dearest[program.matrix.indices[program.matrix.indptr[column]]] = -program.value[column]
        self._upper = np.where(unbounded, 0, program.upper)
        self._fixed = (np.zeros(0, dtype=np.int64), np.zeros(0))
        self._dearest = np.concatenate([dearest[self._uppers], dearest[self._lowers]])
        self._scale(matrix)
        self._x = np.zeros(matrix.shape[1], dtype=_SINGLE)
        self._y = np.zeros(matrix.shape[0], dtype=_SINGLE)
        self._solution = (self._x, self._y)
        self._balance = _FIRST_BALANCE
        self._adapting = True
        self.steps = 0
        self._restart()

    def _scale(self, matrix: Any) -> None:
        """Pock and Chambolle's scaling, after which a step of one is safe."""
        sizes = abs(matrix)
        by_row = _inverse(sizes.max(axis=1).toarray()) if matrix.nnz else np.ones(matrix.shape[0])
        self._column_scale = np.sqrt(_inverse(sizes.T @ by_row))
        self._row_scale = by_row * np.sqrt(_inverse(by_row * sizes.sum(axis=1)))
        scaled = diags_array(self._row_scale) @ matrix @ diags_array(self._column_scale)
        self._matrix, self._transposed = _single(scaled), _single(scaled.T)
        self._b = (self._most * self._row_scale).astype(_SINGLE)
        self._c = (self._program.value * self._column_scale).astype(_SINGLE)
        self._low = (self._program.lower / self._column_scale).astype(_SINGLE)
        self._high = (self._upper / self._column_scale).astype(_SINGLE)
        self._capped = np.flatnonzero(np.isfinite(self._dearest))
        self._cap = (self._dearest / self._row_scale)[self._capped].astype(_SINGLE)

    def _restart(self) -> None:
        self._anchor = (self._x, self._y)
        self._age = 0
        self._first_error = self._last_error = inf

    def advance(self, steps: int) -> None:
        primal, dual = _SINGLE(0.99 / self._balance), _SINGLE(0.99 * self._balance)
        x, y = self._x, self._y
        for step in range(steps):
            new_x = np.clip(x + primal * (self._c - self._transposed @ y), self._low, self._high)
            reflected = 2 * new_x - x
            new_y = self._matrix @ reflected
            new_y -= self._b
            new_y *= dual
            new_y += y
            np.maximum(new_y, 0, out=new_y)
            new_y[self._capped] = np.minimum(new_y[self._capped], self._cap)
            if self._adapting and (self._age == 0 or step == steps - 1):
                dx, dy = new_x - x, new_y - y
                error = sqrt(abs(dx @ dx / primal + dy @ dy / dual - 2 * dy @ (self._matrix @ dx)))
                self._first_error = error if self._age == 0 else self._first_error
            self._age += 1
            weight = _SINGLE(self._age / (self._age + 1))
            x = self._anchor[0] + weight * (reflected - self._anchor[0])
            y = new_y - y
            y += new_y
            y -= self._anchor[1]
            y *= weight
            y += self._anchor[1]
        self._x, self._y, self._solution = x, y, (new_x, new_y)
        self.steps += steps
        if self._adapting:
            self._consider_restart(error)

    def _consider_restart(self, error: float) -> None:
        stalling = self._last_error < error <= 0.5 * self._first_error
        self._last_error = error
        if error <= 0.2 * self._first_error or stalling or self._age >= 0.3 * self.steps:
            self._x, self._y = self._solution
            dx, dy = (
                float(np.linalg.norm(a - b))
                for a, b in zip(self._solution, self._anchor, strict=True)
            )
            if min(dx, dy) > 1e-6:
                self._balance = min(max(sqrt(self._balance * dy / dx), 0.05), 50)
            self._restart()

    @property
    def point(self) -> Floats:
        point: Floats = self._solution[0] * self._column_scale
        return np.clip(point, self._program.lower, self._upper, out=point)

    @property
    def prices(self) -> Floats:
        """Of the program's rows: positive on a maximum, negative on a minimum."""
        prices = np.minimum(self._solution[1] * self._row_scale, self._dearest)
        split = int(self._uppers.sum())
        signed = np.zeros(len(self._uppers))
        signed[self._uppers] += prices[:split]
        signed[self._lowers] -= prices[split:]
        return signed

    def bound(self) -> float:
        """Proven by weak duality, in double precision and from the program as it was given."""
        program, prices = self._program, self.prices
        reduced = program.value - program.matrix.T @ prices
        limits = np.where(prices > 0, program.most, np.where(prices < 0, program.least, 0))
        best = np.where(reduced > 0, self._upper, program.lower)
        best[self._fixed[0]] = self._fixed[1]
        bound = prices @ limits + reduced @ best
        return float(bound) if np.isfinite(bound) else inf

    def fork(self) -> "Pdhg":
        """A copy that shares the matrix and goes on from the present solution."""
        twin = copy.copy(self)
        twin._adapting = False
        twin._balance = min(self._balance, _FIRST_BALANCE)
        twin._x, twin._y = self._solution
        twin._restart()
        return twin

    def fixing(self, columns: Ints, values: Floats | float) -> "Pdhg":
        """A fork whose bound is only for the schedules with these values."""
        twin = self.fork()
        fixed = np.broadcast_to(values, len(columns))
        twin._fixed = (np.append(self._fixed[0], columns), np.append(self._fixed[1], fixed))
        twin._low, twin._high = self._low.copy(), self._high.copy()
        twin._low[columns] = twin._high[columns] = fixed / self._column_scale[columns]
        return twin

    def within(self, bound: float, tolerance: float) -> bool:
        """Whether more steps are unlikely to lower this bound by more than the tolerance."""
        x, y = self._solution
        overdrawn = float(np.maximum(self._matrix @ x - self._b, 0) @ y)
        return abs(bound - float(self._c @ x)) + overdrawn <= tolerance * abs(bound)

    @property
    def state_bytes(self) -> int:
        return int(5 * self._x.nbytes + 3 * self._y.nbytes)

    def pull(self, extra_value: Floats, stiffening: float = 1.0) -> None:
        """Goes on with this added to the objective, and with rows held more firmly."""
        self._c = ((self._program.value + extra_value) * self._column_scale).astype(_SINGLE)
        self._balance *= stiffening
        self._restart()
