"""The default formulation: cumulative variables, one function a family of constraints.

Each variable says how far something has come *by the end of* period t. `started`, `closed` and
`complete` are 0 or 1, `drawn` and `driven` are shares, and active = started - closed. Write
Δx(t) for x(t) - x(t-1). A variable is left out before the earliest period in which it can be
above zero.
"""

from collections.abc import Iterator
from itertools import product
from math import ceil, inf
from typing import Any, NamedTuple

import numpy as np

from slc_desktop.mine.arrays import Floats
from slc_desktop.optimize.model.pyomo_import import pyo
from slc_desktop.optimize.problem.instance import Instance
from slc_desktop.optimize.problem.solution import LEAST_WORK
from slc_desktop.optimize.problem.tonnage_limits import TonnageLimit

Rows = Iterator[Any]
Grid = list[list[Any]]


class Variables:
    """Each grid is by row and period, with a constant where the variable is left out.

    Rows end in one extra constant, so that index -1 reads as "before the first period".
    """

    def __init__(self, model: Any, instance: Instance) -> None:
        self._model, self._periods = model, instance.periods
        first, never = instance.first.tolist(), instance.periods
        running = instance.running.tolist()
        unstarted = [never if now else start for now, start in zip(running, first, strict=True)]
        self.started = self._grid("started", unstarted, pyo.Binary, [int(now) for now in running])
        closing = np.where(
            instance.first < never, instance.first + ~instance.running, never
        ).tolist()
        stopped = (instance.running & (instance.first == never)).astype(int).tolist()
        self.closed = self._grid("closed", closing, pyo.Binary, stopped)
        self.drawn = self._grid("drawn", first, pyo.UnitInterval)
        self.driven = self._grid(
            "driven", [d.first_work for d in instance.chains], pyo.UnitInterval
        )
        self.complete = self._grid("complete", [d.first_done for d in instance.chains], pyo.Binary)
        piles = len(instance.project.stockpiles)
        sent = self._grid("sent", first * piles, pyo.UnitInterval)
        self.sent = [
            sent[pile * instance.count : (pile + 1) * instance.count] for pile in range(piles)
        ]
        self.reclaimed = self._grid("reclaimed", [0] * piles, pyo.UnitInterval)
        priced = [never if limit.price is None else 0 for limit in instance.limits]
        self.excess = self._grid("excess", priced, pyo.NonNegativeReals)
        #: Whether any work is done in this period or later. It has no row if that costs nothing.
        self.open = self._grid("open", [0] * len(instance.open_cost), pyo.Binary)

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


class LimitRow(NamedTuple):
    """A row that comes from a limit in the project, which a search may break on its way."""

    period: int
    left: Any
    most: float


def _earlier(row: list[Any], period: int) -> Any:
    return row[max(period, -1)]


def _cells(instance: Instance) -> Iterator[tuple[int, int]]:
    for unit, first in enumerate(instance.first.tolist()):
        yield from ((unit, period) for period in range(first, instance.periods))


def _weighted(weights: Floats, terms: list[Any]) -> Any:
    pairs = zip(weights.tolist(), terms, strict=False)
    return pyo.quicksum(w * term for w, term in pairs if w and type(term) is not int)


def _growth(weights: Floats, grid: Grid, period: int) -> Any:
    """The weighted sum of what a cumulative grid gains in one period."""
    now, before = [row[period] for row in grid], [row[period - 1] for row in grid]
    return _weighted(np.concatenate([weights, -weights]), now + before)


def net_present_value(instance: Instance, v: Variables) -> Any:
    """Σ value(t) Δdrawn(t) - Σ cost(t) Δdriven(t) - Σ cost(t) open(t) (Eq. 1).

    Stockpiles and penalties add their own terms.
    """
    terms = [
        (-np.diff(instance.draw_value, append=0), v.drawn),
        (np.diff(instance.chain_cost, append=0), v.driven),
        (instance.reclaim_value * instance.reclaim_limit, v.reclaimed),
        (-instance.open_cost, v.open),
        *zip(instance.sent_value, v.sent, strict=True),
    ]
    for limit, excess in zip(instance.limits, v.excess, strict=True):
        if limit.price is not None:
            terms.append((-limit.price[None] / instance.money, [excess]))
    return pyo.quicksum(
        _weighted(weights, row)
        for table, grid in terms
        for weights, row in zip(table, grid, strict=True)
    )


def development_order(instance: Instance, v: Variables) -> Rows:
    """complete(t) <= driven(t) <= complete(before, t - lag), and neither ever falls.

    With a top speed v a period, the right side becomes Σ v complete(before, t - lag - k) over
    k >= 0, and driven(t-1) >= (1 - v) complete(t). Eq. 3-31 and 48-53.
    """
    for index, chain in enumerate(instance.chains):
        driven, complete = v.driven[index], v.complete[index]
        speed = instance.chain_speed(index)
        fastest = min(float(speed.max()), 1.0)
        for t in range(chain.first_work, instance.periods):
            yield driven[t - 1] <= driven[t]
            yield complete[t - 1] <= complete[t]
            yield complete[t] <= driven[t]
            for before, lag in chain.waits.items():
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


def development_limits(instance: Instance, v: Variables) -> Rows:
    """min(t) <= Σ metres Δdriven(t) <= max(t) for each fleet (Eq. 2, 7, 13, 18, 23, 28)."""
    for fleet in instance.fleets:
        metres = np.array([instance.chains[chain].metres for chain in fleet.chains])
        grid = [v.driven[chain] for chain in fleet.chains]
        for t, (low, high) in enumerate(zip(fleet.low.tolist(), fleet.high.tolist(), strict=True)):
            if high < metres.sum():
                scale = high or float(metres.min())
                yield LimitRow(t, _growth(metres / scale, grid, t), high / scale)
            if low > 0:
                yield LimitRow(t, _growth(-metres / low, grid, t), -1.0)


def access(instance: Instance, v: Variables) -> Rows:
    """started(t) <= complete(chain, t - lag) for each chain that opens the unit (Eq. 32).

    A unit that follows another with the same access needs no row of its own.
    """
    for unit, t in _cells(instance):
        access = instance.access_needs[unit]
        if all(instance.access_needs[need.before] is not access for need in instance.needs[unit]):
            for chain, lag in access.waits.items():
                yield v.started[unit][t] <= _earlier(v.complete[chain], t - lag)


def continuous_mining(instance: Instance, v: Variables) -> Rows:
    """started and closed never fall, and closed(t) <= started(t-1) (Eq. 40, 41, 54)."""
    for unit, t in _cells(instance):
        started, closed = v.started[unit], v.closed[unit]
        yield started[t - 1] <= started[t]
        yield closed[t - 1] <= closed[t]
        yield closed[t] <= started[t - 1]


def draw_rates(instance: Instance, v: Variables) -> Rows:
    """min_draw active(t) <= Δdrawn(t) <= max_draw active(t) (Eq. 38, 39, 46).

    Also drawn(t) <= Σ max_draw started(t - k) over k >= 0, up to what is left of the unit.
    """
    least, most, left = instance.rules.min_draw, instance.rules.max_draw, instance.left.tolist()
    for unit, t in _cells(instance):
        drawn = v.drawn[unit]
        draw, active = drawn[t] - drawn[t - 1], v.active(unit, t)
        yield draw >= least * active
        yield draw <= most * active
        yield drawn[t] <= _ramp(v.started[unit], t, most, left[unit])


def whole_periods(instance: Instance, v: Variables) -> Rows:
    """drawn <= n (max_draw - r) started + r Σ active(t) at the end, where 1 = n max_draw + r.

    This only tightens the model: the last, partial period of a draw takes a whole LHD.
    """
    rate = instance.rules.max_draw
    full = int(1 / rate + 1e-9)
    rest = 1 - full * rate
    if instance.active_limits and rest > 1e-6:
        for unit in np.flatnonzero(~instance.begun & (instance.first < instance.periods)).tolist():
            active = sum(v.active(unit, t) for t in range(instance.first[unit], instance.periods))
            started, drawn = v.started[unit][-2], v.drawn[unit][-2]
            yield drawn <= full * (rate - rest) * started + rest * active


def sequencing(instance: Instance, v: Variables) -> Rows:
    """share started(t) <= drawn(before, t), and started(t) <= started(before, t - lag).

    Eq. 43 and 44, the vertical lag, and the levels a year.
    """
    for unit, t in _cells(instance):
        started = v.started[unit][t]
        covered = {cover.above: cover.share for cover in instance.covers[unit]}
        for before, share, lag in instance.needs[unit]:
            if share > max(covered.get(before, 0), 0):
                yield share * started <= v.drawn[before][t]
            if not instance.running[before]:
                wait = max(lag, ceil(share / instance.rules.max_draw - 1e-7) - 1)
                yield started <= _earlier(v.started[before], t - wait)


def stay_behind(instance: Instance, v: Variables) -> Rows:
    """s started(t) + (1 - s) drawn(t) <= drawn(above, t), where s is the vertical share."""
    slope = 1 - instance.rules.vertical_fraction
    for unit, t in _cells(instance):
        for above, share in instance.covers[unit]:
            yield share * v.started[unit][t] + slope * v.drawn[unit][t] <= v.drawn[above][t]


def mine_life(instance: Instance, v: Variables) -> Rows:
    """open(t) >= started(last) - closed(t), driven(last) - driven(t-1), reclaimed(t), open(t+1).

    If closing later saves more interest than it costs, the last open period must also hold some
    work: least (open(t) - open(t+1)) <= Σ Δdrawn(t) + Σ Δdriven(t) + Σ reclaimed(t).
    """
    last = instance.periods - 1
    for is_open, cost in zip(v.open, instance.open_cost, strict=True):
        for unit, t in _cells(instance):
            yield v.started[unit][last] - v.closed[unit][t] <= is_open[t]
        for chain, driven in zip(instance.chains, v.driven, strict=True):
            for t in range(chain.first_work, instance.periods):
                yield driven[last] - driven[t - 1] <= is_open[t]
        for t in range(instance.periods):
            yield is_open[t + 1] <= is_open[t]
            yield from (reclaimed[t] <= is_open[t] for reclaimed in v.reclaimed)
            if cost.min() < 0:
                work = _growth(np.ones(len(v.drawn + v.driven)), v.drawn + v.driven, t)
                work += sum(reclaimed[t] for reclaimed in v.reclaimed)
                yield LEAST_WORK * (is_open[t] - is_open[t + 1]) <= work


def active_units(instance: Instance, v: Variables) -> Rows:
    """Σ active(t) <= LHDs(t) for each group (Eq. 35-37), and Σ Δstarted(t) <= max_starts(t)."""
    for cap, t in product(instance.active_limits, range(instance.periods)):
        if cap.most[t] < inf:
            count = pyo.quicksum(v.active(unit, t) for unit in cap.units.tolist())
            yield LimitRow(t, count, float(cap.most[t]))
    for t, most in enumerate(instance.max_starts.tolist()):
        if most < inf:
            starts = _growth(np.ones(instance.count), v.started, t)
            yield LimitRow(t, starts, most)


def tonnage_limits(instance: Instance, v: Variables) -> Rows:
    """Σ weight Δdrawn(t) + Σ weight sent(t) + Σ weight reclaimed(t) - excess(t) <= most(t).

    There is one such row for each `TonnageLimit`, and only a target has an excess. Also
    Σ sent(t) <= Δdrawn(t) for each unit. Eq. 33, 34, 42 and 45.
    """
    for limit, excess in zip(instance.limits, v.excess, strict=True):
        earlier: Any = 0
        for t, most in enumerate(limit.most.tolist()):
            if most == inf and not limit.cumulative:
                continue
            left, stocked = _flow(instance, v, limit, t)
            if limit.cumulative:
                left, earlier = earlier + left + limit.ahead * stocked, earlier + left
            if most < inf and limit.price is None:
                yield LimitRow(t, left, most)
            elif most < inf:
                yield left - excess[t] <= most
    if v.sent:
        for unit, t in _cells(instance):
            yield sum(sent[unit][t] for sent in v.sent) <= v.drawn[unit][t] - v.drawn[unit][t - 1]


def _flow(instance: Instance, v: Variables, limit: TonnageLimit, t: int) -> tuple[Any, Any]:
    stocked = sum(
        _weighted(weights[:, t], [row[t] for row in sent])
        for weights, sent in zip(limit.sent, v.sent, strict=True)
    )
    reclaimed = _weighted(
        limit.reclaimed[:, t] * instance.reclaim_limit, [r[t] for r in v.reclaimed]
    )
    return _growth(limit.drawn[:, t], v.drawn, t) + stocked + reclaimed, stocked


def pins(instance: Instance, v: Variables) -> Rows:
    """drawn(last) = 1 if it must be mined; started(deadline) = 1; drawn(last) >= started(last).

    The third is the rule to finish started units. Units that are never mined have no variables.
    """
    last = instance.periods - 1
    for unit in instance.must_finish.tolist():
        yield LimitRow(last, -v.drawn[unit][last], -float(instance.left[unit]))
    for unit, t in instance.deadlines.items():
        yield LimitRow(t, -v.started[unit][t], -1.0)
    if instance.rules.finish_started:
        for unit, left in enumerate(instance.left.tolist()):
            unfinished = left * v.started[unit][last] - v.drawn[unit][last]
            yield LimitRow(last, unfinished, 0.0)


FAMILIES = (
    development_order,
    development_limits,
    access,
    continuous_mining,
    draw_rates,
    sequencing,
    stay_behind,
    mine_life,
    active_units,
    tonnage_limits,
    pins,
    whole_periods,
)


def build(instance: Instance) -> tuple[Any, dict[int, int]]:
    """The model, and the period of each limit's constraint, by the constraint's `id`."""
    model = pyo.ConcreteModel("slc")
    variables = Variables(model, instance)
    # A row without variables still counts if it cannot hold: this gives it one.
    model.zero = pyo.Var(bounds=(0, 0))
    value = net_present_value(instance, variables) + model.zero
    model.npv = pyo.Objective(expr=value, sense=pyo.maximize)
    periods = {}
    for family in FAMILIES:
        rows = pyo.ConstraintList()
        model.add_component(family.__name__, rows)
        for row in family(instance, variables):
            if isinstance(row, LimitRow):
                constant = isinstance(row.left, int | float)
                left = row.left + model.zero if constant else row.left
                if not constant or row.left > row.most:
                    periods[id(rows.add(left <= row.most))] = row.period
            elif row is not True:
                rows.add(row)
    return model, periods
