"""Pyomo inequalities in which each symbol stands for a whole array.

Pyomo takes half a minute to build a million rows one by one. So a rule is written once, Pyomo
works out the coefficient of each symbol, and NumPy spreads the result over all rows and periods.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csr_array

from slc_desktop.mine.arrays import Floats, Ints, Mask
from slc_desktop.optimize.model.compiled import ONE
from slc_desktop.optimize.model.pyomo_import import generate_standard_repn, pyo


class Rows(NamedTuple):
    """One row for each true cell of `where`. A term with more axes in front is summed over them.

    Rows with `periods` come from a limit in the project, which a search may break on its way.
    """

    where: Mask
    inequality: Any
    periods: Ints | int = -1


class Algebra:
    def __init__(self, width: int) -> None:
        self._width = width
        # The symbol is kept too, so that its `id` is not given to another.
        self._arrays: dict[int, tuple[Any, Any]] = {}

    def _symbol(self, symbol: Any, array: Any) -> Any:
        symbol.construct()
        self._arrays[id(symbol)] = symbol, array
        return symbol

    def variable(self, columns: Ints) -> Any:
        return self._symbol(pyo.Var(), columns)

    def data(self, values: ArrayLike) -> Any:
        return self._symbol(pyo.Param(mutable=True, initialize=1), np.asarray(values, dtype=float))

    def _value(self, expression: Any) -> Any:
        if id(expression) in self._arrays:
            return self._arrays[id(expression)][1]
        if isinstance(expression, int | float):
            return expression
        value = expression._apply_operation([self._value(part) for part in expression.args])
        # Pyomo keeps terms such as 0 times a symbol, whose shape need not fit the others.
        return value if np.any(value) else 0.0

    def linear(self, expression: Any, where: Mask) -> tuple[Any, Floats]:
        """The expression in each true cell of `where`, as a sparse matrix and its constants."""
        form = generate_standard_repn(expression, compute_values=False, quadratic=False)
        assert form.is_linear()
        count = int(where.sum())
        numbers = np.where(where, np.cumsum(where).reshape(where.shape) - 1, -1).astype(np.int32)
        terms = [
            (self._value(weight), self._value(symbol))
            for weight, symbol in zip(form.linear_coefs, form.linear_vars, strict=True)
        ]
        constants, entries = np.zeros(count), []
        for term in [*terms, (self._value(form.constant), np.int32(ONE))]:
            weights, columns, rows = np.broadcast_arrays(*term, numbers)
            counts = (rows >= 0) & (weights != 0)
            fixed, free = counts & (columns == ONE), counts & (columns >= 0)
            constants += np.bincount(rows[fixed], weights[fixed], minlength=count)
            entries.append((weights[free], rows[free], columns[free].astype(np.int32)))
        values, rows, columns = (np.concatenate(part) for part in zip(*entries, strict=True))
        matrix = csr_array((values, (rows, columns)), shape=(count, self._width), dtype=float)
        matrix.data[np.abs(matrix.data) < 1e-12] = 0
        matrix.eliminate_zeros()
        return matrix, constants
