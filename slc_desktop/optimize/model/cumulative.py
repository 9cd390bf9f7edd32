"""The default formulation: cumulative variables, one function a family of constraints.

Each variable says how far something has come *by the end of* period t. `started`, `closed` and
`complete` are 0 or 1, `drawn` and `driven` are shares, and active = started - closed. `open` is 1
while any work is still to come. Δx(t) is x(t) - x(t-1), which the code writes as `x.gain()`.

A maximum for one period is multiplied by open(t). That changes nothing for a schedule, but it keeps
the relaxation from using a whole plant while it pays a part of the overheads.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from slc_desktop.mine.arrays import Floats
from slc_desktop.optimize.model.algebra import Rows
from slc_desktop.optimize.model.variables import Variables
from slc_desktop.optimize.problem.instance import Instance
from slc_desktop.optimize.problem.precedence import table
from slc_desktop.optimize.problem.solution import LEAST_WORK
from slc_desktop.optimize.problem.tonnage_limits import TonnageLimit

Family = Iterator[Rows]


def net_present_value(instance: Instance, v: Variables) -> Any:
    """Σ value(t) Δdrawn(t) - Σ cost(t) Δdriven(t) - Σ cost(t) open(t) (Eq. 1).

    Stockpiles and penalties add their own terms.
    """
    periods = instance.periods
    prices = [np.zeros(periods) if one.price is None else one.price for one in instance.limits]
    return (
        v.data(instance.draw_value) * v.drawn.gain()
        - v.data(instance.chain_cost) * v.driven.gain()
        - v.data(instance.open_cost) * v.open()
        + v.data(instance.sent_value.reshape(-1, periods)) * v.sent()
        + v.data(instance.reclaim_value * instance.reclaim_limit) * v.reclaimed()
        - v.data(np.reshape(prices, (-1, periods)) / instance.money) * v.excess()
    )


def development_order(instance: Instance, v: Variables) -> Family:
    """complete(t) <= driven(t) <= complete(before, t - lag), and neither ever falls.

    With a top speed s a period, the right side becomes Σ s complete(before, t - lag - k) over
    k >= 0, and driven(t-1) >= (1 - s) complete(t). Eq. 3-31 and 48-53.
    """
    driven, complete = v.driven, v.complete
    speed = np.minimum(instance.chain_speeds, 1)
    fastest = speed.max(axis=1)
    yield Rows(driven.exists, driven(lag=1) <= driven())
    yield Rows(complete.exists, complete(lag=1) <= complete())
    yield Rows(complete.exists, complete() <= driven())
    yield Rows(complete.exists & (speed < 1), v.data(1 - speed) * complete() <= driven(lag=1))
    after, before, lag = table([chain.waits.items() for chain in instance.chains], int, int)
    rate = fastest[after]
    reach = complete.ramp(before, lag, rate, np.ones(len(rate)))
    yield Rows(driven.exists[after], driven(after) <= reach)
    least = np.ceil(1 / np.maximum(rate, 1e-6) - 1e-7).astype(int)
    slow = complete.exists[after] & (least > 1)[:, None]
    yield Rows(slow, complete(after) <= complete(before, lag + least - 1))


def development_limits(instance: Instance, v: Variables) -> Family:
    """min(t) <= Σ metres Δdriven(t) <= max(t) for each fleet (Eq. 2, 7, 13, 18, 23, 28)."""
    for fleet in instance.fleets:
        metres = instance.chain_metres[fleet.chains]
        advance = v.by_row(metres) * v.driven.gain(fleet.chains)
        limited = fleet.high < metres.sum()
        most = np.where(limited, fleet.high, 0)
        scale = v.data(1 / np.where(most > 0, most, metres.min(initial=1e9)))
        yield Rows(limited, scale * advance <= scale * v.while_open(most), v.period)
        scale = v.data(1 / np.where(fleet.low > 0, fleet.low, 1))
        yield Rows(fleet.low > 0, scale * advance >= 1, v.period)


def access(instance: Instance, v: Variables) -> Family:
    """started(t) <= complete(chain, t - lag) for each chain that opens the unit (Eq. 32).

    A unit that follows another with the same access needs no row of its own.
    """
    needs = instance.access_needs
    waits = [
        () if any(needs[need.before] is own for need in instance.needs[unit]) else own.waits.items()
        for unit, own in enumerate(needs)
    ]
    unit, chain, lag = table(waits, int, int)
    yield Rows(v.started.exists[unit], v.started(unit) <= v.complete(chain, lag))


def continuous_mining(instance: Instance, v: Variables) -> Family:
    """started and closed never fall, and closed(t) <= started(t-1) (Eq. 40, 41, 54)."""
    yield Rows(v.closed.exists, v.closed(lag=1) <= v.closed())
    yield Rows(v.started.exists, v.started(lag=1) <= v.started())
    yield Rows(v.closed.exists, v.closed() <= v.started(lag=1))


def draw_rates(instance: Instance, v: Variables) -> Family:
    """min_draw active(t) <= Δdrawn(t) <= max_draw active(t) (Eq. 38, 39, 46).

    Also drawn(t) <= Σ max_draw started(t - k) over k >= 0, up to what is left of the unit.
    """
    most = np.full(instance.count, instance.rules.max_draw)
    yield Rows(v.drawn.exists, v.drawn.gain() >= v.by_row(instance.least_draw) * v.active())
    yield Rows(v.drawn.exists, v.drawn.gain() <= v.by_row(most) * v.active())
    yield Rows(v.drawn.exists, v.drawn() <= v.started.ramp(slice(None), 0, most, instance.left))


def whole_periods(instance: Instance, v: Variables) -> Family:
    """drawn <= n (max_draw - r) started + r Σ active(t) at the end, where 1 = n max_draw + r.

    This only tightens the model: the last, partial period of a draw takes a whole LHD.
    """
    rate = instance.rules.max_draw
    full = int(1 / rate + 1e-9)
    rest = 1 - full * rate
    if instance.active_limits and rest > 1e-6:
        started, closed = (v.variable(grid.columns.T[..., None]) for grid in (v.started, v.closed))
        most = full * (rate - rest) * v.started.last() + rest * (started - closed)
        yield Rows(v.started.exists[:, -1:], v.drawn.last() <= most)


def sequencing(instance: Instance, v: Variables) -> Family:
    """share started(t) <= drawn(before, t), and started(t) <= started(before, t - lag).

    Eq. 43 and 44, the vertical lag, and the levels a year. Rows that others imply are left out.
    """
    unit, before, share = table(instance.precedences.share_rows, int, float)
    yield Rows(v.started.exists[unit], v.by_row(share) * v.started(unit) <= v.drawn(before))
    unit, before, lag = table(instance.precedences.start_rows, int, int)
    yield Rows(v.started.exists[unit], v.started(unit) <= v.started(before, lag))


def stay_behind(instance: Instance, v: Variables) -> Family:
    """s started(t) + (1 - s) drawn(t) <= drawn(above, t), where s is the vertical share."""
    unit, above, share = table(instance.covers, int, float)
    needed = v.by_row(share) * v.started(unit)
    needed += (1 - instance.rules.vertical_fraction) * v.drawn(unit)
    yield Rows(v.drawn.exists[unit], needed <= v.drawn(above))


def mine_life(instance: Instance, v: Variables) -> Family:
    """The mean of active(t), the mean of Δdriven(t), and reclaimed(t) are at most open(t).

    open never rises. If closing later saves more interest than it costs, the last open period must
    also hold some work: least (open(t) - open(t+1)) <= Σ Δdrawn(t) + Σ Δdriven(t) + Σ reclaimed(t).
    """
    for row, cost in enumerate(instance.open_cost):
        yield Rows(v.always, v.open(row, lag=-1) <= v.open(row))
        yield Rows(v.always, v.active() <= instance.count * v.open(row))
        yield Rows(v.always, v.driven.gain() <= len(instance.chains) * v.open(row))
        yield Rows(v.reclaimed.exists, v.reclaimed() <= v.open(row))
        if cost.min() < 0:
            work = v.drawn.gain() + v.driven.gain() + v.reclaimed()
            yield Rows(v.always, LEAST_WORK * (v.open(row) - v.open(row, lag=-1)) <= work)


def active_units(instance: Instance, v: Variables) -> Family:
    """Σ active(t) <= LHDs(t) for each group (Eq. 35-37), and Σ Δstarted(t) <= max_starts(t)."""
    for cap in instance.active_limits:
        yield _at_most(v, v.active(cap.units), cap.most)
    yield _at_most(v, v.started.gain(), instance.max_starts)


def _at_most(v: Variables, left: Any, most: Floats) -> Rows:
    limited = np.isfinite(most)
    return Rows(limited, left <= v.while_open(np.where(limited, most, 0)), v.period)


def tonnage_limits(instance: Instance, v: Variables) -> Family:
    """Σ weight Δdrawn(t) + Σ weight sent(t) + Σ weight reclaimed(t) - excess(t) <= most(t).

    There is one such row for each `TonnageLimit`, and only a target has an excess. Development ore
    adds Σ weight Δdriven(t). Also Σ sent(t) <= Δdrawn(t) for each unit. Eq. 33, 34, 42 and 45.
    """
    for row, limit in enumerate(instance.limits):
        if limit.cumulative:
            yield from _stock_limit(instance, v, limit)
        elif not limit.cautious:
            yield _period_limit(instance, v, row)
    if v.sent.columns.size:
        sent = v.variable(v.sent.columns.reshape(-1, instance.count, instance.periods))
        yield Rows(v.drawn.exists, sent <= v.drawn.gain())


def cautious_limits(instance: Instance, v: Variables) -> Family:
    """The same rows for the limits that make sure of the true grade of a stockpile."""
    return (
        _period_limit(instance, v, row) for row, one in enumerate(instance.limits) if one.cautious
    )


def _period_limit(instance: Instance, v: Variables, row: int) -> Rows:
    limit = instance.limits[row]
    used = v.data(limit.drawn) * v.drawn.gain() - v.excess(row)
    used += v.data(limit.sent.reshape(-1, instance.periods)) * v.sent()
    used += v.data(limit.reclaimed * instance.reclaim_limit) * v.reclaimed()
    if limit.driven.any():
        used += v.data(limit.driven) * v.driven.gain()
    rows = _at_most(v, used, limit.most)
    return rows if limit.price is None else rows._replace(periods=-1)


def _stock_limit(instance: Instance, v: Variables, limit: TonnageLimit) -> Family:
    """Over all periods so far."""
    weights = limit.sent.reshape(-1, instance.periods)
    for t in np.flatnonzero(np.isfinite(limit.most)).tolist():
        so_far = v.period <= t
        sent = v.data((weights * (so_far + limit.ahead * (v.period == t)))[..., None])
        taken = v.data((limit.reclaimed * instance.reclaim_limit * so_far)[..., None])
        used = sent * v.variable(v.sent.columns[..., None])
        used += taken * v.variable(v.reclaimed.columns[..., None])
        yield Rows(v.always[:1], used <= float(limit.most[t]), t)


def pins(instance: Instance, v: Variables) -> Family:
    """drawn(last) = 1 if it must be mined; started(deadline) = 1; drawn(last) >= started(last).

    The third is the rule to finish started units. Units that are never mined have no variables.
    """
    units, last = instance.must_finish, instance.periods - 1
    every = np.ones((instance.count, 1), dtype=bool)
    yield Rows(every[units], v.drawn.last(units) >= v.by_row(instance.left[units]), last)
    units, deadlines = np.array(list(instance.deadlines.items()), dtype=int).reshape(-1, 2).T
    yield Rows(v.period == deadlines[:, None], v.started(units) >= 1, v.period)
    if instance.rules.finish_started:
        yield Rows(every, v.by_row(instance.left) * v.started.last() <= v.drawn.last(), last)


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
