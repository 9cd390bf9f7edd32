"""Delays that the capacities imply between things far apart in the order of mining.

Whatever lies between two units must start after the first has given its share, and by the time
the second starts. If that takes more LHDs or tonnes than one period has, the second waits. A
relaxation that is not told this sinks through the whole orebody at once, at a part of the rate.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from slc_desktop.mine.arrays import Floats, Ints
from slc_desktop.optimize.problem.instance import Instance

# Comparing every pair of n linked units takes n cubed steps.
_LARGEST_GROUP = 2_500
# Covers the rounding of single precision: a delay must never come out too long.
_MARGIN = 1e-3


class Delay(NamedTuple):
    before: int
    after: int
    periods: int


class _Load(NamedTuple):
    """What each one uses of a capacity if it lies between two others, or is the second."""

    between: Floats
    last: Floats
    capacity: float


def _least_shares(instance: Instance) -> Floats:
    """Of each unit, the share that is drawn before any unit that follows it can start."""
    shares = np.ones(instance.count)
    for needs in instance.links:
        for before, share, _ in needs:
            shares[before] = min(shares[before], share)
    return shares


def unit_delays(instance: Instance) -> list[Delay]:
    """`after` starts at least this long after `before` has started and given its least share."""
    fresh = (~instance.begun).astype(float)
    owed = _least_shares(instance) * instance.tonnes * fresh
    loads = [_Load(owed, instance.rules.min_draw * instance.tonnes, float(instance.capacity.max()))]
    loads.append(_Load(fresh, fresh, float(instance.max_starts.max())))
    for cap in instance.active_limits:
        counted = fresh * np.isin(np.arange(instance.count), cap.units)
        loads.append(_Load(counted, counted, float(cap.most.max())))
    before = [[need.before for need in needs] for needs in instance.links]
    return list(_delays(before, instance.order, loads))


def chain_delays(instance: Instance) -> list[Delay]:
    """`after` is complete at least this long after `before` is."""
    loads = []
    for fleet in instance.fleets:
        metres = np.zeros(len(instance.chains))
        metres[fleet.chains] = [instance.chains[chain].metres for chain in fleet.chains]
        loads.append(_Load(metres, metres, float(fleet.high.max())))
    before = [list(chain.waits) for chain in instance.chains]
    return list(_delays(before, range(len(before)), loads))


def _delays(before: list[list[int]], order: Sequence[int], loads: list[_Load]) -> Iterator[Delay]:
    links = [(earlier, later) for later, all_ in enumerate(before) for earlier in all_]
    if not links:
        return
    graph = csr_array((np.ones(len(links)), tuple(np.array(links).T)), shape=(len(before),) * 2)
    labels = connected_components(graph, directed=False)[1]
    ordered = np.array(order)
    for label in np.flatnonzero(np.bincount(labels) > 1):
        members = ordered[labels[ordered] == label]
        if len(members) <= _LARGEST_GROUP:
            yield from _group_delays(members, before, loads)


def _group_delays(members: Ints, before: list[list[int]], loads: list[_Load]) -> Iterator[Delay]:
    place = {member: index for index, member in enumerate(members.tolist())}
    links = [
        (place[earlier], index) for member, index in place.items() for earlier in before[member]
    ]
    follows = np.zeros((len(members),) * 2, dtype=np.float32)
    for earlier, later in links:
        follows[later] = np.maximum(follows[later], follows[earlier])
        follows[later, earlier] = 1
    delay = np.zeros_like(follows)
    for load in loads:
        between, last = load.between[members], load.last[members]
        if 0 < load.capacity < between.sum() + last.max():
            used = (follows * (between / load.capacity).astype(np.float32)) @ follows
            used += (last / load.capacity).astype(np.float32)[:, None]
            delay = np.maximum(delay, (np.ceil(used - _MARGIN) - 1) * follows)
    implied = np.zeros_like(delay)
    for earlier, later in links:
        implied[later] = np.maximum(implied[later], delay[earlier])
        implied[:, earlier] = np.maximum(implied[:, earlier], delay[:, later])
    for later, earlier in np.argwhere(delay > implied).tolist():
        yield Delay(int(members[earlier]), int(members[later]), int(delay[later, earlier]))
