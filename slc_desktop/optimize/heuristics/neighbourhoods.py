"""Parts of a schedule to solve again while the rest stands."""

from collections import deque
from collections.abc import Callable

import numpy as np

from slc_desktop.mine.arrays import Floats, Ints, Mask
from slc_desktop.optimize import parameters as tune
from slc_desktop.optimize.model.compiled import Compiled
from slc_desktop.optimize.problem.access import units_behind
from slc_desktop.optimize.problem.instance import Instance
from slc_desktop.optimize.problem.solution import first_period


class SearchContext:
    """What the choice of a neighbourhood needs to know of the mine, whatever the schedule."""

    def __init__(self, instance: Instance, model: Compiled, random: np.random.Generator) -> None:
        self.instance, self.model, self.random = instance, model, random
        units = instance.project.units
        along = np.array([unit.x for unit in units]) / np.mean([unit.width for unit in units])
        self.place = np.column_stack([along / 2, instance.level, instance.area * 2.0])
        #: Recent points of the relaxation, to compare a schedule with.
        self.references: deque[Floats] = deque(maxlen=4)
        #: Whether each chain (row) holds back each unit.
        self.behind = np.zeros((len(instance.chains), instance.count), dtype=bool)
        for behind in units_behind(instance, every=True):
            self.behind[behind.chain, behind.units] = True


class Timing:
    """When things happen in a schedule. What never happens is at the number of periods."""

    def __init__(self, context: SearchContext, point: Floats, focus: int | None) -> None:
        self._context, self._point, self._focus = context, point, focus
        self.instance, self.random, model = context.instance, context.random, context.model
        instance = self.instance
        self.start = first_period(model.read(point, "started") > 0.5)
        self.close = first_period(model.read(point, "closed") > 0.5)
        self._complete = first_period(model.read(point, "complete") > 0.5)
        self._begin = first_period(model.read(point, "driven") > 1e-6)
        self.mined = self.start < instance.periods
        self.finished = model.read(point, "drawn")[:, -1] > instance.left - 1e-6
        self.first = int(self.start.min()) if self.mined.any() else int(instance.first.min())
        self.last = int(self.close[self.mined].max()) if self.mined.any() else self.first + 1
        self.units_a_period = max(self.mined.sum() / max(self.last - self.first, 1), 1)

    def span(self, length: int) -> tuple[int, int]:
        """A run of periods, from the first to one past the last, mostly where ore is drawn."""
        periods, focus = self.instance.periods, self._focus
        if focus is None:
            low, high = self.first, min(self.last + 1, periods)
            # Early periods weigh more in the NPV.
            focus = low + int((high - low) * self.random.random() ** 1.3)
        first = max(min(focus - int(self.random.integers(length)), periods - length), 0)
        return first, min(first + length, periods)

    def some(self, units: Mask, size: int) -> Mask:
        """At most `size` of these units: whole areas, or a few patches of the long section."""
        if units.sum() <= size:
            return units
        instance, random, place = self.instance, self.random, self._context.place
        if random.random() < 0.3 and np.bincount(instance.area[units]).max() <= 0.6 * size:
            key = random.permutation(instance.area.max() + 1)[instance.area].astype(float)
        else:
            pivots = random.choice(np.flatnonzero(units), int(random.integers(2, 6)))
            key = np.abs(place[:, None] - place[pivots]).sum(axis=2).min(axis=1)
        return self._lowest(key, units, size)

    def _lowest(self, key: Floats, units: Mask, count: int) -> Mask:
        chosen = np.zeros(self.instance.count, dtype=bool)
        chosen[np.argsort(np.where(units, key, np.inf), kind="stable")[:count]] = True
        return chosen & units

    def next_in_line(self, end: int, count: int) -> Mask:
        """Units that start at `end` or later, or never, and are few links from those that did."""
        instance = self.instance
        waiting = (self.start >= end) & (instance.first < end)
        steps = (0.5 + self.random.random(instance.count)).tolist()
        depth = [0.0] * instance.count
        for unit in (unit for unit in instance.order if self.start[unit] >= end):
            depth[unit] = steps[unit] + max(
                (depth[n.before] for n in instance.needs[unit]), default=0
            )
        leaning = self.random.lognormal(0, 0.7, instance.area.max() + 1)[instance.area]
        return self._lowest(np.array(depth) * leaning, waiting, count)

    def disputed(self) -> tuple[Mask, Mask]:
        """The starts and closings on which a point of the relaxation differs, if there is one."""
        references = self._context.references or [self._point]
        apart = np.abs(references[self.random.integers(len(references))] - self._point)
        model = self._context.model
        started, closed = (
            (model.read(apart, name) > tune.FRACTIONAL) & (model.grids[name] >= 0)
            for name in ("started", "closed")
        )
        return started, closed

    def cells(self, first: Ints | int, end: Ints | int, rows: Mask) -> Mask:
        periods = np.arange(self.instance.periods)
        low, high = (np.broadcast_to(edge, len(rows))[:, None] for edge in (first, end))
        return rows[:, None] & (periods >= low) & (periods < high)

    def columns(self, started: Mask, closed: Mask, drawn: Mask) -> Ints:
        """These cells, with the development and stockpiling that bear on them."""
        grids = self._context.model.grids
        changing = np.tile(
            drawn | np.roll(drawn, 1, axis=1), (len(self.instance.project.stockpiles), 1)
        )
        driven, complete = self._development(started)
        parts = [grids["started"][started], grids["closed"][closed], grids["drawn"][drawn]]
        parts += [grids["driven"][driven], grids["complete"][complete], grids["sent"][changing]]
        parts += [grids["reclaimed"].ravel(), grids["excess"].ravel(), grids["open"].ravel()]
        columns = np.concatenate(parts)
        return columns[columns >= 0]

    def _development(self, started: Mask) -> tuple[Mask, Mask]:
        """A chain may move as far as the first unit behind it may."""
        periods, behind = self.instance.periods, self._context.behind
        every = np.ones(len(behind), dtype=bool)
        if self._focus is not None and any(fleet.low.any() for fleet in self.instance.fleets):
            anywhere = self.cells(0, periods, every)
            return anywhere, anywhere
        free = started.any(axis=1)
        earliest = np.minimum(first_period(started), self.start)
        latest = np.where(free, periods - first_period(started[:, ::-1]), self.start)
        needed, soonest, last = (
            np.where(behind, when, periods).min(axis=1, initial=periods)
            for when in (self.start, earliest, np.maximum(latest, self.start))
        )
        moving = soonest < last
        built = self._complete < periods
        sooner = np.where(built, self._complete - (needed - soonest), soonest - 4)
        later = np.where(
            built & (last < periods), np.maximum(self._complete + last - needed, last), periods
        )
        complete = self.cells(sooner, later, moving)
        driven = self.cells(np.minimum(sooner, self._begin) - 2, later, moving)
        return driven | self.cells(self._begin - 2, self._complete, built), complete


def window(timing: Timing, size: int) -> Ints:
    """A few periods, in which the units drawn then are scheduled afresh."""
    periods = timing.instance.periods
    first, end = timing.span(max(2, int(size / timing.units_a_period + timing.random.random()) - 1))
    units = timing.some((timing.start < end) & (timing.close > first), size)
    if end >= timing.last:
        units |= timing.next_in_line(periods, max(size // 3, size - int(units.sum())))
        end = periods
    cells = timing.cells(first, end, units)
    return timing.columns(cells, cells | np.roll(cells, 1, axis=1), cells)


def shift(timing: Timing, size: int) -> Ints:
    """Units over a longer time may each start and close one period sooner or later."""
    first, end = timing.span(
        max(3, int(size / timing.units_a_period * (1 + timing.random.random())))
    )
    inside = timing.mined & (timing.start < end) & (timing.close > first)
    units = timing.some(inside, size)
    started = timing.cells(timing.start - 1, timing.start + 1, units)
    closed = timing.cells(timing.close - 1, timing.close + 1, units)
    drawn = timing.cells(
        timing.start - 1, timing.close + ~timing.finished * timing.instance.periods, units
    )
    return timing.columns(started, closed, drawn | _draws(timing, timing.mined))


def swap(timing: Timing, size: int) -> Ints:
    """Units of one period may change places with those next in line, however late these are."""
    first, end = timing.span(int(timing.random.integers(1, 3)))
    coming = timing.next_in_line(end, size // 2)
    until = int(np.quantile(timing.close[coming], 0.8)) if coming.any() else end + 1
    coming &= timing.start <= until
    units = coming | timing.some((timing.start < end) & (timing.close > first), size // 2)
    cells = timing.cells(first, until + 1, units)
    return timing.columns(cells, cells, cells | _draws(timing, timing.mined))


def exchange(timing: Timing, size: int) -> Ints:
    """A few units may go anywhere or be left, and others come in, while draws make room."""
    instance = timing.instance
    margin = instance.margin.mean(axis=1)
    doubtful = timing.mined & (~timing.finished | (margin <= np.quantile(margin, 0.3)))
    pool = timing.mined if timing.random.random() < 0.5 else doubtful
    units = timing.some(pool | timing.next_in_line(instance.periods, size), size)
    cells = timing.cells(0, instance.periods, units)
    return timing.columns(cells, cells, cells | _draws(timing, timing.mined))


def dispute(timing: Timing, size: int) -> Ints:
    """Where the schedule and the relaxation disagree, either may have its way."""
    started, closed = timing.disputed()
    if not started.any():
        return shift(timing, size)
    first, end = timing.span(
        max(3, int(size / timing.units_a_period * (1 + timing.random.random())))
    )
    units = timing.some((started | closed)[:, first:end].sum(axis=1) > 0, size)
    started, closed = started & units[:, None], closed & units[:, None]
    since = np.minimum(first_period(started | closed), timing.start)
    until = np.maximum(
        timing.instance.periods - first_period((started | closed)[:, ::-1]), timing.close
    )
    drawn = timing.cells(since, np.where(timing.finished, until, timing.instance.periods), units)
    return timing.columns(started, closed, drawn | _draws(timing, timing.mined))


def _draws(timing: Timing, units: Mask) -> Mask:
    """How these units' ore is spread over the periods in which they are active already."""
    if units.sum() > tune.MOST_FREE_DRAWS:
        units = timing.some(units, tune.MOST_FREE_DRAWS)
    return timing.cells(timing.start, timing.close - 1, units)


Neighbourhood = Callable[[Timing, int], Ints]
NEIGHBOURHOODS: tuple[Neighbourhood, ...] = (window, shift, swap, dispute, exchange)
