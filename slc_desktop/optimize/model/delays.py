"""Delays that the capacities imply between things far apart in the order of mining.

Whatever lies between two units starts no sooner than the first, and must have given its share by
the time the second starts. If that takes more LHDs or tonnes than one period has, the second waits.
A relaxation that is not told this sinks through the whole orebody at once, at a part of the rate.
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from slc_desktop.mine.arrays import Ints
from slc_desktop.optimize.problem.instance import Instance

# Comparing every pair of n linked units takes n cubed steps.
_LARGEST_GROUP = 2_500
# Covers the rounding of single precision: a delay must never come out too long.
_MARGIN = 1e-3


class Delay(NamedTuple):
    before: int
    after: int
    periods: int


def unit_delays(instance: Instance) -> list[Delay]:
    """`after` starts at least this long after `before` has. Neither has begun."""
    rules, pulls = instance.rules, instance.precedences.pulls
    delays: list[Delay] = []
    for group in _groups([[pull.before for pull in own] for own in pulls], instance.order):
        members, cone = group.members, group.follows + group.itself
        # What each unit (row) has given by the time that each other starts.
        given = np.ascontiguousarray(cone.T) * np.float32(rules.min_draw)
        for unit in reversed(range(len(members))):
            for before, share, slope in pulls[members[unit]]:
                row = given[group.place[before]]
                np.maximum(row, share * cone[:, unit] + slope * given[unit], out=row)
        periods = np.maximum(np.ceil(given.T / rules.max_draw - _MARGIN), cone)
        loads = [
            (given.T * instance.tonnes[members], instance.capacity),
            (cone, instance.max_starts),
        ]
        for cap in instance.active_limits:
            if (counted := np.isin(members, cap.units)).any():
                loads.append((periods * counted, cap.most))
        least = periods - 1
        for amounts, capacity in loads:
            least = np.maximum(least, _wait(amounts, cone, float(capacity.max())))
        delays += group.not_implied(least, instance.precedences.start_rows)
    return delays


def chain_delays(instance: Instance) -> list[Delay]:
    """`after` is complete at least this long after `before` is."""
    delays: list[Delay] = []
    waits = [list(chain.waits.items()) for chain in instance.chains]
    for group in _groups([list(chain.waits) for chain in instance.chains], range(len(waits))):
        least = np.zeros_like(group.follows)
        for fleet in instance.fleets:
            metres = instance.chain_metres[group.members] * np.isin(group.members, fleet.chains)
            amounts = (group.follows + group.itself) * metres
            least = np.maximum(least, _wait(amounts, group.follows, float(fleet.high.max())))
        delays += group.not_implied(least, waits)
    return delays


def _wait(amounts: Any, follows: Any, capacity: float) -> Any:
    """Periods beyond the first that it takes to do the amounts (columns) that follow each one."""
    used = np.flatnonzero(amounts.any(axis=0))
    if not 0 < capacity < amounts.sum(axis=1).max():
        return 0
    periods = (amounts[:, used] / capacity).astype(np.float32) @ follows[used]
    return np.ceil(periods * (1 - 1e-5) - _MARGIN) - 1


class _Group:
    """Things that are linked, in order. `follows` is 1 where the row waits for the column."""

    def __init__(self, members: Ints, before: list[list[int]]) -> None:
        self.members = members
        self.place = {member: index for index, member in enumerate(members.tolist())}
        self.itself = np.eye(len(members), dtype=np.float32)
        self.follows = follows = np.zeros_like(self.itself)
        for member, later in self.place.items():
            for earlier in map(self.place.__getitem__, before[member]):
                np.maximum(follows[later], follows[earlier], out=follows[later])
                follows[later, earlier] = 1

    def not_implied(self, least: Any, waits: Sequence[Iterable[tuple[int, int]]]) -> list[Delay]:
        """Without the delays that follow from the waits and from other delays."""
        least = np.where((self.follows > 0) & (least > 0), least, -np.inf)
        implied, found = np.where(self.itself > 0, 0, -np.inf), []
        for member, later in self.place.items():
            known = implied[later]
            for before, wait in waits[member]:
                if before in self.place:
                    np.maximum(known, implied[self.place[before]] + wait, out=known)
            while (longer := np.flatnonzero(least[later] > known)).size:
                earlier = longer[-1]
                found.append(Delay(int(self.members[earlier]), member, int(least[later, earlier])))
                np.maximum(known, implied[earlier] + found[-1].periods, out=known)
        return found


def _groups(before: list[list[int]], order: Sequence[int]) -> Iterator[_Group]:
    links = [(earlier, later) for later, all_ in enumerate(before) for earlier in all_]
    if not links:
        return
    graph = csr_array((np.ones(len(links)), tuple(np.array(links).T)), shape=(len(before),) * 2)
    labels = connected_components(graph, directed=False)[1]
    ordered = np.array(order)
    for label in np.flatnonzero(np.bincount(labels) > 1):
        members = ordered[labels[ordered] == label]
        if len(members) <= _LARGEST_GROUP:
            yield _Group(members, before)
