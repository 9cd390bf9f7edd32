"""The steps of the first-order method from one restart to the next, in single precision."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from slc_desktop.optimize import parameters as tune
from slc_desktop.optimize.clock import clock

SINGLE = np.float32


@dataclass(frozen=True)
class Columns:
    value: Any
    lower: Any
    upper: Any


@dataclass(frozen=True)
class ScaledRows:
    """`sizes` sums the absolute entries of each row. `dearest` caps its price."""

    matrix: Any
    most: Any
    sizes: Any
    dearest: Any

    def only(self, rows: Any) -> "ScaledRows":
        return ScaledRows(self.matrix[rows], self.most[rows], self.sizes[rows], self.dearest[rows])


class Epoch:
    """Halpern's iteration pulls each step back toward the point and prices that it began with."""

    def __init__(self, columns: Columns, rows: ScaledRows, weights: Any, x: Any, y: Any) -> None:
        self._columns, self._rows, self._transposed = columns, rows, rows.matrix.T
        self._capped = np.flatnonzero(np.isfinite(rows.dearest))
        self._cap = rows.dearest[self._capped]
        self._primal_step = SINGLE(0.99) / np.maximum(abs(self._transposed) @ weights, SINGLE(1e-6))
        self._dual_step = weights / rows.sizes
        self._x, self._y = self._anchor = self.solution = x, y
        self._size = rows.matrix.nnz + 2 * len(y) + 4 * len(x)
        self.age = 0

    def advance(self, steps: int) -> None:
        for _ in range(steps):
            self._step()
        clock.spend(steps * (tune.WORK_A_CALL + tune.WORK_AN_ENTRY * self._size))

    def _step(self) -> None:
        columns, x, y, (first_x, first_y) = self._columns, self._x, self._y, self._anchor
        new_x = columns.value - self._transposed @ y
        new_x *= self._primal_step
        new_x += x
        np.minimum(np.maximum(new_x, columns.lower, out=new_x), columns.upper, out=new_x)
        reflected = 2 * new_x - x
        new_y = self._rows.matrix @ reflected
        new_y -= self._rows.most
        new_y *= self._dual_step
        new_y += y
        np.maximum(new_y, 0, out=new_y)
        new_y[self._capped] = np.minimum(new_y[self._capped], self._cap)
        self.age += 1
        weight = SINGLE(self.age / (self.age + 1))
        y = new_y - y
        y += new_y
        y -= first_y
        y *= weight
        y += first_y
        self._x, self._y = first_x + weight * (reflected - first_x), y
        self.solution = (new_x, new_y)
