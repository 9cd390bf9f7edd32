"""Parts of a schedule to solve again while the rest stands."""

from collections.abc import Callable

import numpy as np

from slc_desktop.optimize.arrays import Floats, Ints, Mask
from slc_desktop.optimize.compiled import Compiled
from slc_desktop.optimize.instance import Instance
from slc_desktop.optimize.plan import first_period


class Timing:
    """When things happen in a schedule. What never happens is at the number of periods."""

    def __init__(self, mine: Instance, model: Compiled, point: Floats, random: np.random.Generator):
        self.mine, self.model, self.random = mine, model, random
        never = mine.periods
        self.start = np.where(mine.running, 0, first_period(model.read(point, "started") > 0.5))
        self.close = first_period(model.read(point, "closed") > 0.5)
        self.mined = self.start < never
        self.finished = model.read(point, "drawn")[:, -1] > mine.left - 1e-6
        self.first = int(self.start.min()) if self.mined.any() else int(mine.first.min())
        self.last = int(self.close[self.mined].max()) if self.mined.any() else self.first + 1
        #: For a unit that is not mined, about when it could be.
        self.chance = np.where(self.mined, self.start, np.maximum(mine.first, 0))
        self.depth = np.zeros(mine.count, dtype=np.int64)
        for unit in (unit for unit in mine.order if not self.mined[unit]):
            for need in mine.needs[unit]:
                self.chance[unit] = max(self.chance[unit], self.chance[need.before])
                self.depth[unit] = max(self.depth[unit], self.depth[need.before])
            self.depth[unit] += 1

    def span(self, length: int, focus: int | None) -> tuple[int, int]:
        """A run of periods, from the first to one past the last, mostly where ore is drawn."""
        periods = self.mine.periods
        if focus is None:
            low, high = self.first - 1, min(self.last + 1, periods)
            # Early periods weigh more in the NPV.
            focus = low + int((high - low) * self.random.random() ** 1.3)
        first = max(min(focus - int(self.random.integers(length)), periods - length), 0)
        return first, min(first + length, periods)

    def some(self, units: Mask, size: int) -> Mask:
        """At most `size` of these units, taken a whole area or a run of levels at a time."""
        if units.sum() <= size:
            return units
        mine, random = self.mine, self.random
        areas = random.permutation(mine.area.max() + 1)[mine.area]
        if random.random() < 0.5:
            key = areas + 0.5 * random.random(mine.count) * (
                np.bincount(mine.area[units]).max() > size
            )
        else:
            pivots = random.choice(np.flatnonzero(units), min(4, units.sum()), replace=False)
            key = np.min(np.abs(self._place[:, None] - self._place[pivots]).sum(axis=2), axis=1)
        chosen = np.argsort(np.where(units, key, np.inf), kind="stable")[:size]
        return np.isin(np.arange(mine.count), chosen)

    @property
    def _place(self) -> Floats:
        units = self.mine.project.units
        width = np.mean([unit.width for unit in units])
        x = np.array([unit.x for unit in units]) / width
        return np.column_stack([x / 2, self.mine.level, self.mine.area * 5.0])

    def newcomers(self, before: int, count: int) -> Mask:
        """Unmined units within a few links of mined ones."""
        near = ~self.mined & (self.chance < before) & (self.mine.first < before)
        key = self.depth + 3 * self.random.random(self.mine.count)
        chosen = np.argsort(np.where(near, key, np.inf))[:count]
        return near & np.isin(np.arange(self.mine.count), chosen)

    def cells(self, first: Ints | int, end: Ints | int, units: Mask) -> Mask:
        periods = np.arange(self.mine.periods)
        low, high = (np.broadcast_to(edge, self.mine.count)[:, None] for edge in (first, end))
        return units[:, None] & (periods >= low) & (periods < high)

    def columns(self, started: Mask, closed: Mask, drawn: Mask, first: int, end: int) -> Ints:
        """These cells, with development and stockpiles from a little before to a little after."""
        grids = self.model.grids
        piles = len(self.mine.project.stockpiles)
        changing = drawn | np.roll(drawn, 1, axis=1)
        parts = [grids["started"][started], grids["closed"][closed], grids["drawn"][drawn]]
        parts += [grids["sent"][np.tile(changing, (piles, 1))], grids["reclaimed"], grids["excess"]]
        early = 0 if first <= self.first + 1 else max(first - 4, 0)
        late = self.mine.periods if end >= self.last - 1 else end + 1
        parts += [grids[name][:, early:late] for name in ("driven", "complete")]
        columns = np.concatenate([part.ravel() for part in parts])
        return columns[columns >= 0]


def window(timing: Timing, size: int, focus: int | None) -> Ints:
    """A few periods, in which the units drawn then are scheduled afresh."""
    each = max(timing.mined.sum() / max(timing.last - timing.first, 1), 1)
    length = max(2, int(size / each + timing.random.random()) - 1)
    first, end = timing.span(length, focus)
    units = timing.some((timing.start < end) & (timing.close > first), size)
    if end >= timing.last:
        end = min(end + 1, timing.mine.periods)
        units |= timing.newcomers(end, max(size // 3, size - int(units.sum())))
    periods = timing.mine.periods
    ends_inside = timing.close <= end
    free_to_end = np.where((ends_inside & (end >= timing.last)) | ~timing.mined, periods, end)
    cells = timing.cells(first, free_to_end, units)
    return timing.columns(cells, cells | np.roll(cells, 1, axis=1), cells, first, end)


def shift(timing: Timing, size: int, focus: int | None) -> Ints:
    """Units over a longer time may each start and close one period sooner or later."""
    each = max(timing.mined.sum() / max(timing.last - timing.first, 1), 1)
    length = max(3, int(size / each * (1 + timing.random.random())))
    first, end = timing.span(length, focus)
    inside = timing.mined & (timing.start < end) & (timing.close > first)
    units = timing.some(inside, size)
    started = timing.cells(timing.start - 1, timing.start + 1, units)
    closed = timing.cells(timing.close - 1, timing.close + 1, units)
    drawn = timing.cells(
        timing.start - 1, timing.close + ~timing.finished * timing.mine.periods, units
    )
    drawn |= timing.cells(
        np.maximum(timing.start, first), np.minimum(timing.close - 1, end), inside
    )
    return timing.columns(started, closed, drawn, first, end)


def exchange(timing: Timing, size: int, focus: int | None) -> Ints:
    """A few units may go anywhere or be left, and others come in, while draws make room."""
    periods = timing.mine.periods
    first, end = timing.span(periods, focus)
    margin = timing.mine.margin.mean(axis=1)
    doubtful = timing.mined & (~timing.finished | (margin <= np.quantile(margin, 0.3)))
    pool = timing.mined if timing.random.random() < 0.5 else doubtful
    units = timing.some(pool | timing.newcomers(periods, size), size)
    cells = timing.cells(first, end, units)
    drawn = cells | timing.cells(timing.start, timing.close - 1, timing.mined)
    return timing.columns(cells, cells, drawn, first, end)


Neighbourhood = Callable[[Timing, int, int | None], Ints]
#: Each with the number of units it frees at first.
NEIGHBOURHOODS: dict[Neighbourhood, int] = {window: 40, shift: 60, exchange: 12}
