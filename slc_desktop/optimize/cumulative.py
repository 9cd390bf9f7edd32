"""The default formulation: cumulative variables, one function a family of constraints.

A variable is left out before the earliest period in which it can be above zero.
"""

from collections.abc import Iterator
from itertools import product
from math import ceil, inf
from typing import Any, NamedTuple

import numpy as np

from slc_desktop.optimize.arrays import Floats
from slc_desktop.optimize.flows import FlowLimit
from slc_desktop.optimize.instance import Instance
from slc_desktop.optimize.pyomo_import import pyo

Rows = Iterator[Any]
Grid = list[list[Any]]


class Variables:
    """Each grid is by row and period, with a constant where the variable is left out.

    Rows end in one extra constant, so that index -1 reads as "before the first period".
    """

    def __init__(self, model: Any, mine: Instance) -> None:
        self._model, self._periods = model, mine.periods
        first, never = mine.first.tolist(), mine.periods
        running = mine.running.tolist()
        unstarted = [never if now else start for now, start in zip(running, first, strict=True)]
        self.started = self._grid("started", unstarted, pyo.Binary, [int(now) for now in running])
        closing = np.where(mine.first < never, mine.first + ~mine.running, never).tolist()
        stopped = (mine.running & (mine.first == never)).astype(int).tolist()
        self.closed = self._grid("closed", closing, pyo.Binary, stopped)
        self.drawn = self._grid("drawn", first, pyo.UnitInterval)
        self.driven = self._grid("driven", [d.first_work for d in mine.drives], pyo.UnitInterval)
        self.complete = self._grid("complete", [d.first_done for d in mine.drives], pyo.Binary)
        piles = len(mine.project.stockpiles)
        sent = self._grid("sent", first * piles, pyo.UnitInterval)
        self.sent = [sent[pile * mine.count : (pile + 1) * mine.count] for pile in range(piles)]
        self.reclaimed = self._grid("reclaimed", [0] * piles, pyo.UnitInterval)
        priced = [never if limit.price is None else 0 for limit in mine.limits]
        self.excess = self._grid("excess", priced, pyo.NonNegativeReals)

    def _grid(
        self, name: str, first: list[int], domain: Any, fill: list[int] | None = None
    ) -> Grid:
        index = [(row, t) for row, start in enumerate(first) for t in range(start, self._periods)]
        variable = pyo.Var(index, domain=domain)
        self._model.add_component(name, variable)
        grid: Grid = [[value] * (self._periods + 1) for value in fill or [0] * len(first)]
        for (row, period), item in variable.items():
            grid[row][period] = item
        return grid

    def active(self, unit: int, period: int) -> Any:
        return self.started[unit][period] - self.closed[unit][period]


class Limited(NamedTuple):
    """A row that comes from a limit in the project, which a search may break on its way."""

    period: int
    left: Any
    most: float


def _earlier(row: list[Any], period: int) -> Any:
    return row[max(period, -1)]


def _cells(mine: Instance) -> Iterator[tuple[int, int]]:
    for unit, first in enumerate(mine.first.tolist()):
        yield from ((unit, period) for period in range(first, mine.periods))


def _weighted(weights: Floats, terms: list[Any]) -> Any:
    pairs = zip(weights.tolist(), terms, strict=False)
    return pyo.quicksum(w * term for w, term in pairs if w and type(term) is not int)


def _growth(weights: Floats, grid: Grid, period: int) -> Any:
    """The weighted sum of what a cumulative grid gains in one period."""
    now, before = [row[period] for row in grid], [row[period - 1] for row in grid]
    return _weighted(np.concatenate([weights, -weights]), now + before)


def net_present_value(mine: Instance, v: Variables) -> Any:
    """Eq. 1. What is done by period t earns the value of t, less that of waiting for t + 1."""
    terms = [
        (-np.diff(mine.draw_value, append=0), v.drawn),
        (np.diff(mine.drive_cost, append=0), v.driven),
        (mine.reclaim_value * mine.reclaim_limit, v.reclaimed),
        *zip(mine.sent_value, v.sent, strict=True),
    ]
    for limit, excess in zip(mine.limits, v.excess, strict=True):
        if limit.price is not None:
            terms.append((-limit.price[None] / mine.money, [excess]))
    return pyo.quicksum(
        _weighted(weights, row)
        for table, grid in terms
        for weights, row in zip(table, grid, strict=True)
    )


def development_order(mine: Instance, v: Variables) -> Rows:
    """Eq. 3-6, 8-12, 14-17, 19-22, 24-27, 29-31 and 48-53."""
    for index, drive in enumerate(mine.drives):
        driven, complete = v.driven[index], v.complete[index]
        speed = mine.drive_speed(index)
        fastest = min(float(speed.max()), 1.0)
        for t in range(drive.first_work, mine.periods):
            yield driven[t - 1] <= driven[t]
            yield complete[t - 1] <= complete[t]
            yield complete[t] <= driven[t]
            for before, lag in drive.waits.items():
                yield driven[t] <= _ramp(v.complete[before], t - lag, fastest)
                if 0 < fastest < 1:
                    least = ceil(1 / fastest - 1e-7)
                    yield complete[t] <= _earlier(v.complete[before], t - lag - least + 1)
            if fastest < 1:
                yield driven[t - 1] >= max(1 - float(speed[t]), 0) * complete[t]


def _ramp(started: list[Any], period: int, rate: float, whole: float = 1.0) -> Any:
    """The most that can be done by a period at this rate, given when the work could start."""
    steps = min(ceil(whole / rate - 1e-9), period + 1) if rate > 0 else 0
    return sum(min(rate, whole - step * rate) * started[period - step] for step in range(steps))


def development_limits(mine: Instance, v: Variables) -> Rows:
    """Eq. 2, 7, 13, 18, 23 and 28."""
    for fleet in mine.fleets:
        metres = np.array([mine.drives[drive].metres for drive in fleet.drives])
        grid = [v.driven[drive] for drive in fleet.drives]
        for t, (low, high) in enumerate(zip(fleet.low.tolist(), fleet.high.tolist(), strict=True)):
            if high < metres.sum():
                scale = high or float(metres.min())
                yield Limited(t, _growth(metres / scale, grid, t), high / scale)
            if low > 0:
                yield Limited(t, _growth(-metres / low, grid, t), -1.0)


def access(mine: Instance, v: Variables) -> Rows:
    """Eq. 32. A unit that follows another behind the same gate needs no row of its own."""
    for unit, t in _cells(mine):
        gate = mine.gates[unit]
        if all(mine.gates[need.before] is not gate for need in mine.needs[unit]):
            for drive, lag in gate.waits.items():
                yield v.started[unit][t] <= _earlier(v.complete[drive], t - lag)


def continuous_mining(mine: Instance, v: Variables) -> Rows:
    """Eq. 40, 41 and 54: a unit starts once, is active until it closes, and stays closed."""
    for unit, t in _cells(mine):
        started, closed = v.started[unit], v.closed[unit]
        yield started[t - 1] <= started[t]
        yield closed[t - 1] <= closed[t]
        yield closed[t] <= started[t - 1]


def draw_rates(mine: Instance, v: Variables) -> Rows:
    """Eq. 38, 39 and 46."""
    least, most, left = mine.rules.min_draw, mine.rules.max_draw, mine.left.tolist()
    for unit, t in _cells(mine):
        drawn = v.drawn[unit]
        draw, active = drawn[t] - drawn[t - 1], v.active(unit, t)
        yield draw >= least * active
        yield draw <= most * active
        yield drawn[t] <= _ramp(v.started[unit], t, most, left[unit])


def whole_periods(mine: Instance, v: Variables) -> Rows:
    """Valid for every schedule: the last, partial period of a unit's draw takes a whole LHD."""
    rate = mine.rules.max_draw
    full = int(1 / rate + 1e-9)
    rest = 1 - full * rate
    if mine.crews and rest > 1e-6:
        for unit in np.flatnonzero(~mine.begun & (mine.first < mine.periods)).tolist():
            active = sum(v.active(unit, t) for t in range(mine.first[unit], mine.periods))
            started, drawn = v.started[unit][-2], v.drawn[unit][-2]
            yield drawn <= full * (rate - rest) * started + rest * active


def sequencing(mine: Instance, v: Variables) -> Rows:
    """Eq. 43 and 44, and the vertical lag."""
    for unit, t in _cells(mine):
        started = v.started[unit][t]
        for before, share, lag in mine.needs[unit]:
            if share > 0:
                yield share * started <= v.drawn[before][t]
            if not mine.running[before]:
                wait = max(lag, ceil(share / mine.rules.max_draw - 1e-7) - 1)
                yield started <= _earlier(v.started[before], t - wait)


def active_units(mine: Instance, v: Variables) -> Rows:
    """Eq. 35-37, and the cap on new starts."""
    for crew, t in product(mine.crews, range(mine.periods)):
        if crew.most[t] < inf:
            count = pyo.quicksum(v.active(unit, t) for unit in crew.units.tolist())
            yield Limited(t, count, float(crew.most[t]))
    for t, most in enumerate(mine.max_starts.tolist()):
        if most < inf:
            starts = _growth(np.ones(mine.count), v.started, t)
            yield Limited(t, starts, most)


def ore_flows(mine: Instance, v: Variables) -> Rows:
    """Eq. 33, 34, 42 and 45, with stockpiles and targets: the limits are those of `flows`."""
    for limit, excess in zip(mine.limits, v.excess, strict=True):
        earlier: Any = 0
        for t, most in enumerate(limit.most.tolist()):
            if most == inf and not limit.cumulative:
                continue
            left, stocked = _flow(mine, v, limit, t)
            if limit.cumulative:
                left, earlier = earlier + left + limit.ahead * stocked, earlier + left
            if most < inf and limit.price is None:
                yield Limited(t, left, most)
            elif most < inf:
                yield left - excess[t] <= most
    if v.sent:
        for unit, t in _cells(mine):
            yield sum(sent[unit][t] for sent in v.sent) <= v.drawn[unit][t] - v.drawn[unit][t - 1]


def _flow(mine: Instance, v: Variables, limit: FlowLimit, t: int) -> tuple[Any, Any]:
    stocked = sum(
        _weighted(weights[:, t], [row[t] for row in sent])
        for weights, sent in zip(limit.sent, v.sent, strict=True)
    )
    reclaimed = _weighted(limit.reclaimed[:, t] * mine.reclaim_limit, [r[t] for r in v.reclaimed])
    return _growth(limit.drawn[:, t], v.drawn, t) + stocked + reclaimed, stocked


def pins(mine: Instance, v: Variables) -> Rows:
    """Units that are never mined, or not yet, have no variables."""
    last = mine.periods - 1
    for unit in mine.must_finish.tolist():
        yield Limited(last, -v.drawn[unit][last], -float(mine.left[unit]))
    for unit, t in mine.deadlines.items():
        yield Limited(t, -v.started[unit][t], -1.0)
    if mine.rules.finish_started:
        for unit, left in enumerate(mine.left.tolist()):
            unfinished = left * v.started[unit][last] - v.drawn[unit][last]
            yield Limited(last, unfinished, 0.0)


FAMILIES = (
    development_order,
    development_limits,
    access,
    continuous_mining,
    draw_rates,
    sequencing,
    active_units,
    ore_flows,
    pins,
    whole_periods,
)


def build(mine: Instance) -> tuple[Any, dict[int, int]]:
    """The model, and the period of each limit's constraint, by the constraint's `id`."""
    model = pyo.ConcreteModel("slc")
    variables = Variables(model, mine)
    # A row without variables still counts if it cannot hold: this gives it one.
    model.zero = pyo.Var(bounds=(0, 0))
    value = net_present_value(mine, variables) + model.zero
    model.npv = pyo.Objective(expr=value, sense=pyo.maximize)
    periods = {}
    for family in FAMILIES:
        rows = pyo.ConstraintList()
        model.add_component(family.__name__, rows)
        for row in family(mine, variables):
            if isinstance(row, Limited):
                constant = isinstance(row.left, int | float)
                left = row.left + model.zero if constant else row.left
                if not constant or row.left > row.most:
                    periods[id(rows.add(left <= row.most))] = row.period
            elif row is not True:
                rows.add(row)
    return model, periods
