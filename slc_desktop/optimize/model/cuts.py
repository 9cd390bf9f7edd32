"""Rows that every schedule keeps anyway, but that bring the linear relaxation close to one."""

from itertools import pairwise

import numpy as np

from slc_desktop.optimize.model.algebra import Rows
from slc_desktop.optimize.model.cumulative import Family
from slc_desktop.optimize.model.delays import chain_delays, unit_delays
from slc_desktop.optimize.model.variables import Variables
from slc_desktop.optimize.problem.access import units_behind
from slc_desktop.optimize.problem.instance import Instance
from slc_desktop.optimize.problem.precedence import table

# These rows name every unit behind a chain, so a large mine gets them only for the main chains.
_MOST_CAPACITY_ENTRIES = 1_500_000
# Neighbouring delays say much the same, so a large mine gets an even sample of them.
_MOST_DELAY_ROWS = 300_000
# On a larger mine the capacities say nearly as much as a row for each unit and period.
_MOST_OPEN_ROWS = 2_000
# A row about less than the rest of this share says too little.
_MOST_OF_A_UNIT = 0.9
# With a slower draw, a row for the time to cover a unit has many terms and says little.
_LEAST_RATE = 0.12


def capacity_delays(instance: Instance, v: Variables) -> Family:
    """complete(after, t) <= complete(before, t - delay), and likewise started. See `delays`."""
    before, after, lag = np.array(chain_delays(instance), dtype=int).reshape(-1, 3).T
    yield Rows(v.complete.exists[after], v.complete(after) <= v.complete(before, lag))
    if delays := unit_delays(instance):
        count = min(len(delays), _MOST_DELAY_ROWS // instance.periods)
        kept = np.linspace(0, len(delays) - 1, count).round().astype(int)
        before, after, lag = np.array(delays)[kept].T
        yield Rows(v.started.exists[after], v.started(after) <= v.started(before, lag))


def loader_held(instance: Instance, v: Variables) -> Family:
    """(1 - s) closed(t) + s started(next, t-1) <= started(last) - drawn(last) + drawn(t-1).

    A unit that has ore still to give holds its LHD. Without this the relaxation skims the share s
    that frees the next unit, lets go of the LHD, and comes back for the rest years later.
    """
    after, unit, share = table(instance.precedences.nearest_links, int, float)
    wanted = v.closed.exists[unit] & (~instance.begun[unit] & (share < 1))[:, None]
    s, left = v.by_row(share), v.started.last(unit) - v.drawn.last(unit)
    freed = (1 - s) * v.closed(unit) + s * v.started(after, lag=1)
    yield Rows(wanted, freed <= left + v.drawn(unit, lag=1))


def time_to_finish(instance: Instance, v: Variables) -> Family:
    """(1 - k max_draw) (closed(t) - started(t-k-1)) <= started(last) - drawn(last).

    A unit that closes after k periods leaves that much behind. Without this the relaxation lets go
    of a part of each LHD as soon as the rest of the unit is less than the maximum draw.
    """
    rate = instance.rules.max_draw
    if instance.active_limits and (k := int(_MOST_OF_A_UNIT / rate)):
        early = (1 - k * rate) * (v.closed() - v.started(lag=k + 1))
        where = v.closed.exists & ~instance.begun[:, None]
        yield Rows(where, early <= v.started.last() - v.drawn.last())


def cover_takes_time(instance: Instance, v: Variables) -> Family:
    """drawn(t) <= Σ width started(t - j) or started(above, t - k), over the slices of the unit.

    A slice needs the unit to be j periods old, and the one above, which must stay ahead of it, to
    be k periods old. Each slice takes the harder of the two. Without this the relaxation draws two
    levels at the full rate in one period, by starting less of the lower one.
    """
    rate, share = instance.rules.max_draw, instance.rules.vertical_fraction
    if share in (0, 1) or rate == 1 or rate < _LEAST_RATE:
        return
    nearest = zip(instance.covers, instance.precedences.nearest_links, strict=True)
    fresh = [
        [(above,) for above, _ in covers if above in dict(links) and not instance.begun[above]]
        for covers, links in nearest
    ]
    unit, above = table(fresh, int)
    steps = rate * np.arange(instance.draw_periods + 1)
    edges = np.unique(np.clip([*steps, *((steps - share) / (1 - share))], 0, 1).round(9))
    wait, most = int(np.ceil(share / rate - 1e-7)) - 1, 0
    for low, high in pairwise(edges.tolist()):
        middle = (low + high) / 2
        own, upper = int(middle / rate), int((share + (1 - share) * middle) / rate)
        old_enough = v.started(above, upper) if upper > own + wait else v.started(unit, own)
        most += (high - low + 1e-9) * old_enough
    yield Rows(v.drawn.exists[unit], v.drawn(unit) <= most)


def capacity_behind_chains(instance: Instance, v: Variables) -> Family:
    """For the units behind a chain: Σ tonnes Δdrawn(t) <= capacity complete(t), and so for LHDs.

    Without this the relaxation does a part of every chain, and fills the plant through them.
    """
    budget, rate = _MOST_CAPACITY_ENTRIES, instance.rules.max_draw
    for chain, lag, units in sorted(units_behind(instance), key=lambda behind: -len(behind.units)):
        budget -= 2 * len(units) * instance.periods
        if budget < 0:
            return
        complete, tonnes = v.complete(chain, lag), instance.tonnes[units]
        where = v.period >= instance.first[units].min()
        most = min(instance.capacity.max(), tonnes.sum() * rate)
        caps = [cap.most for cap in instance.active_limits if np.isin(units, cap.units).all()]
        lhds = np.min([np.full(instance.periods, len(units)), *caps], axis=0)
        if 0 < lhds.max() < len(units):
            scale = 1 / float(lhds.max())
            yield Rows(where, scale * v.active(units) <= v.data(scale * lhds) * complete)
        if 0 < most < lhds.max() * tonnes.max() * rate:
            room = v.data(np.minimum(instance.capacity, most) / most)
            yield Rows(where, v.by_row(tonnes / most) * v.drawn.gain(units) <= room * complete)


def open_until_closed(instance: Instance, v: Variables) -> Family:
    """started(last) - closed(t) <= open(t): the mine is open while any unit is still to close."""
    many = v.drawn.exists.sum() > _MOST_OPEN_ROWS
    where = v.period == instance.first[:, None] if many else v.drawn.exists
    for row in range(len(instance.open_cost)):
        yield Rows(where, v.started.last() - v.closed() <= v.open(row))


FAMILIES = (
    capacity_delays,
    loader_held,
    time_to_finish,
    cover_takes_time,
    capacity_behind_chains,
    open_until_closed,
)
