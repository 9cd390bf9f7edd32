"""Rows that every schedule keeps anyway, but that bring the linear relaxation close to one."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from scipy.sparse import csr_array, vstack

from slc_desktop.mine.arrays import Floats, Ints
from slc_desktop.optimize.model.compiled import Compiled
from slc_desktop.optimize.model.delays import chain_delays, unit_delays
from slc_desktop.optimize.problem.access import units_behind
from slc_desktop.optimize.problem.instance import Instance

# These rows name every unit behind a chain, so a large mine gets them only for the main chains.
_MOST_CAPACITY_ENTRIES = 1_500_000
# Neighbouring delays say much the same, so a large mine gets an even sample of them.
_MOST_DELAY_ROWS = 300_000

#: Weights on columns. Column -1 is a variable that is left out, and so zero.
Term = tuple[Floats | float, Ints]
#: One row for each cell of the first term, reading "the terms add up to at most zero".
#: A term with one more axis in front is summed over that axis.
RowGroup = list[Term]


def _earlier(grid: Ints, lag: Ints | int) -> Ints:
    periods = np.arange(grid.shape[-1]) - np.reshape(lag, (-1, 1))
    shifted = np.take_along_axis(grid, np.broadcast_to(np.maximum(periods, 0), grid.shape), axis=-1)
    return np.where(periods >= 0, shifted, -1)


def capacity_delays(instance: Instance, grids: dict[str, Ints]) -> Iterator[RowGroup]:
    """complete(after, t) <= complete(before, t - delay), and likewise started. See `delays`."""
    if delays := chain_delays(instance):
        before, after, lag = np.array(delays).T
        yield [(1.0, grids["complete"][after]), (-1.0, _earlier(grids["complete"][before], lag))]
    if delays := [delay for delay in unit_delays(instance) if not instance.begun[delay.before]]:
        kept = np.linspace(
            0, len(delays) - 1, min(len(delays), _MOST_DELAY_ROWS // instance.periods)
        )
        before, after, lag = np.array(delays)[kept.round().astype(int)].T
        yield [(1.0, grids["started"][after]), (-1.0, _earlier(grids["started"][before], lag))]


def loader_held(instance: Instance, grids: dict[str, Ints]) -> Iterator[RowGroup]:
    """(1 - s) closed(t) + s started(next, t-1) <= started(last) - drawn(last) + drawn(t-1).

    A unit that has ore still to give holds its LHD.

    Without this the relaxation skims the share that frees the next unit, lets go of the LHD,
    and comes back for the rest years later.
    """
    started, closed, drawn = grids["started"], grids["closed"], grids["drawn"]
    links = [
        (before, after, share)
        for after, needs in enumerate(instance.links)
        for before, share, _ in needs
        if not instance.begun[before] and share < 1
    ]
    if not links:
        return
    before, after = np.array([link[:2] for link in links]).T
    share = np.array([link[2:] for link in links])
    ever = np.where(closed[before] >= 0, started[before, -1:], -1)
    yield [
        (1 - share, closed[before]),
        (-1.0, ever),
        (1.0, np.where(ever >= 0, drawn[before, -1:], -1)),
        (-1.0, _earlier(drawn[before], 1)),
        (share, _earlier(started[after], 1)),
    ]


def capacity_behind_chains(instance: Instance, grids: dict[str, Ints]) -> Iterator[RowGroup]:
    """For the units behind a chain: Σ tonnes Δdrawn(t) <= capacity complete(t), and so for LHDs.

    Without this the relaxation does a part of every chain, and fills the plant through them.
    """
    budget = _MOST_CAPACITY_ENTRIES
    for chain, lag, units in sorted(units_behind(instance), key=lambda behind: -len(behind.units)):
        budget -= 2 * len(units) * instance.periods
        if budget < 0:
            return
        complete = _earlier(grids["complete"][[chain]], lag)[0]
        tonnes = instance.tonnes[units, None]
        most = min(instance.capacity.max(), tonnes.sum() * instance.rules.max_draw)
        active_limits = [cap for cap in instance.active_limits if np.isin(units, cap.units).all()]
        lhds = np.min(
            [np.full(instance.periods, len(units)), *(c.most for c in active_limits)], axis=0
        )
        if 0 < lhds.max() < len(units):
            scale = 1 / lhds.max()
            yield [
                (-lhds * scale, complete),
                (scale, grids["started"][units]),
                (-scale, grids["closed"][units]),
            ]
        if 0 < most < lhds.max() * tonnes.max() * instance.rules.max_draw:
            yield [
                (-np.minimum(instance.capacity, most) / most, complete),
                (tonnes / most, grids["drawn"][units]),
                (-tonnes / most, _earlier(grids["drawn"][units], 1)),
            ]


def capacity_while_open(instance: Instance, grids: dict[str, Ints]) -> Iterator[RowGroup]:
    """Σ tonnes Δdrawn(t) <= capacity(t) open(t), and Σ active(t) <= LHDs(t) open(t).

    Without this the relaxation fills the plant from parts of many units, at a part of the costs.
    """
    for is_open in grids["open"]:
        if (most := np.minimum(instance.capacity, instance.tonnes.sum())).max() > 0:
            tonnes = instance.tonnes[:, None] / most.max()
            drawn = grids["drawn"]
            yield [(-most / most.max(), is_open), (tonnes, drawn), (-tonnes, _earlier(drawn, 1))]
        for cap in instance.active_limits:
            lhds = np.minimum(cap.most, len(cap.units))
            if not instance.running[cap.units].any() and lhds.max() > 0:
                scale = 1 / lhds.max()
                started, closed = grids["started"][cap.units], grids["closed"][cap.units]
                yield [(-lhds * scale, is_open), (scale, started), (-scale, closed)]


Family = Callable[[Instance, dict[str, Ints]], Iterator[RowGroup]]
FAMILIES: tuple[Family, ...] = (
    capacity_delays,
    loader_held,
    capacity_behind_chains,
    capacity_while_open,
)


def _matrix(group: RowGroup, width: int) -> Any:
    exists = group[0][1] >= 0
    numbers = np.where(exists, np.cumsum(exists).reshape(exists.shape) - 1, -1)
    entries = []
    for term in group:
        weights, columns, rows = np.broadcast_arrays(*term, numbers)
        kept = (columns >= 0) & (rows >= 0) & (weights != 0)
        entries.append((weights[kept], rows[kept].astype(np.int32), columns[kept].astype(np.int32)))
    values, at_rows, at_columns = (np.concatenate(part) for part in zip(*entries, strict=True))
    return csr_array((values, (at_rows, at_columns)), shape=(int(exists.sum()), width))


def strengthen(
    instance: Instance, model: Compiled, families: tuple[Family, ...] = FAMILIES
) -> Compiled:
    program = model.program
    width = len(program.value)
    cuts = [_matrix(group, width) for family in families for group in family(instance, model.grids)]
    count = sum(cut.shape[0] for cut in cuts)
    stronger = replace(
        program,
        matrix=vstack([program.matrix, *cuts], format="csc"),
        least=np.append(program.least, np.full(count, -np.inf)),
        most=np.append(program.most, np.zeros(count)),
    )
    return Compiled(stronger, model.grids, np.append(model.limit_periods, np.full(count, -1)))
