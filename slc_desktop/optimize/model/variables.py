"""The variables of the cumulative formulation, as symbols for whole grids of columns."""

from typing import Any

import numpy as np

from slc_desktop.mine.arrays import Floats, Ints, Mask
from slc_desktop.optimize.model.algebra import Algebra
from slc_desktop.optimize.model.compiled import ONE, ZERO
from slc_desktop.optimize.problem.instance import Instance

_EVERY = slice(None)
_Chosen = Ints | list[int] | int | slice


class Grid:
    """One variable, by row and period. Call it for a symbol: `drawn(rows, lag=1)` is at t - 1."""

    def __init__(self, algebra: Algebra, columns: Ints) -> None:
        self._algebra, self.columns = algebra, columns
        self.exists: Mask = columns >= 0

    def _shifted(self, rows: _Chosen, lag: Ints | int) -> Ints:
        """A constant also holds before the first period. A variable is zero outside the horizon."""
        columns = self.columns[rows]
        periods = columns.shape[-1]
        source = np.arange(periods) - (np.reshape(lag, (-1, 1)) if np.ndim(lag) else lag)
        inside = np.broadcast_to(np.clip(source, 0, periods - 1), columns.shape)
        outside = np.where(columns[..., :1] == ONE, ONE, ZERO)
        shifted = np.take_along_axis(columns, inside, axis=-1)
        return np.where((source >= 0) & (source < periods), shifted, outside).astype(np.int32)

    def __call__(self, rows: _Chosen = _EVERY, lag: Ints | int = 0) -> Any:
        return self._algebra.variable(self._shifted(rows, lag))

    def last(self, rows: _Chosen = _EVERY) -> Any:
        """At the end of the horizon."""
        return self._algebra.variable(self.columns[rows][..., -1:])

    def gain(self, rows: _Chosen = _EVERY) -> Any:
        return self(rows) - self(rows, lag=1)

    def ramp(self, rows: _Chosen, lag: Ints | int, rate: Floats, whole: Floats) -> Any:
        """Σ rate x(t - lag - k) over k >= 0, up to `whole`: the most that can be done by then."""
        periods = np.arange(self.columns.shape[1])
        steps = np.ceil(whole / np.maximum(rate, 1e-9) - 1e-9)[rate > 0].max(initial=1)
        back = np.arange(int(np.clip(steps, 1, len(periods))))[:, None, None]
        weights = np.clip(whole[:, None] - back * rate[:, None], 0, rate[:, None])
        columns = np.stack([self._shifted(rows, lag + step) for step in range(len(back))])
        return self._algebra.data(weights) * self._algebra.variable(
            np.where(periods >= back, columns, ZERO)
        )


class Variables(Algebra):
    """A variable is left out before the earliest period in which it can be above zero."""

    def __init__(self, instance: Instance) -> None:
        never, running, first = instance.periods, instance.running, instance.first
        piles, chains = len(instance.project.stockpiles), instance.chains
        firsts = {
            "started": np.where(running, never, first),
            "closed": np.where(first < never, first + ~running, never),
            "drawn": first,
            "driven": [chain.first_work for chain in chains],
            "complete": [chain.first_done for chain in chains],
            "sent": np.tile(first, piles),
            "reclaimed": [0] * piles,
            "excess": [never if limit.price is None else 0 for limit in instance.limits],
            "open": [0] * len(instance.open_cost),
        }
        self.grids: dict[str, Ints] = {}
        # Column 0 is fixed at zero, so that no program is without columns.
        width = 1
        for name, starts in firsts.items():
            exists = np.arange(never) >= np.reshape(starts, (-1, 1))
            numbers = width - 1 + np.cumsum(exists).reshape(exists.shape)
            self.grids[name], width = np.where(exists, numbers, ZERO), width + int(exists.sum())
        self.grids["started"][running] = ONE
        self.grids["closed"][running & (first == never)] = ONE
        super().__init__(width)
        grids = (Grid(self, columns) for columns in self.grids.values())
        self.started, self.closed, self.drawn, self.driven, self.complete, *rest = grids
        self.sent, self.reclaimed, self.excess, self.open = rest
        self.upper, self.integer = np.ones(width), np.zeros(width, dtype=bool)
        self.upper[0], self.upper[self.excess.columns[self.excess.exists]] = 0, np.inf
        for grid in (self.started, self.closed, self.complete, self.open):
            self.integer[grid.columns[grid.exists]] = True
        #: Each period, and all of them as the `where` of one row a period.
        self.period, self.always = np.arange(never), np.ones(never, dtype=bool)

    def active(self, units: _Chosen = _EVERY) -> Any:
        return self.started(units) - self.closed(units)

    def while_open(self, most: Floats) -> Any:
        """A maximum by period, of which a closed mine has nothing. A negative one is a demand."""
        if not self.open.columns.size:
            return self.data(most)
        return self.data(np.maximum(most, 0)) * self.open(0) + self.data(np.minimum(most, 0))

    def by_row(self, values: Any) -> Any:
        """Data with one value for each row, the same in every period."""
        return self.data(np.reshape(values, (-1, 1)))
