"""Development for a constructed schedule: first as soon as possible, then just in time."""

from dataclasses import replace
from math import inf

import numpy as np

from slc_desktop.mine.arrays import Floats
from slc_desktop.optimize.problem.chains import Waits
from slc_desktop.optimize.problem.instance import Instance
from slc_desktop.optimize.problem.solution import Solution, first_period, started_by

_DONE = 1e-9


def just_in_time(instance: Instance, solution: Solution) -> Solution:
    development = Development(instance)
    development.follow(solution.advance)
    return development.postponed_for(solution)


class Development:
    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self.advance = np.zeros((len(instance.chains), instance.periods))
        self._complete = [instance.periods] * len(instance.chains)
        self._used = [np.zeros(instance.periods) for _ in instance.fleets]
        self._fleets: list[list[int]] = [[] for _ in instance.chains]
        for index, fleet in enumerate(instance.fleets):
            for chain in fleet.chains:
                self._fleets[chain].append(index)
        self._order = list(range(len(instance.chains)))

    def follow(self, advance: Floats) -> None:
        for chain, period in np.argwhere(advance > 0).tolist():
            self._move(chain, period, advance[chain, period])

    def advance_in_order(self, due: Floats) -> None:
        """Each chain as early as its fleets allow."""
        instance = self._instance
        self._order = self._by_due(due)
        for chain in self._order:
            first = max(
                instance.chains[chain].first_work, self._after(instance.chains[chain].waits)
            )
            if self._place(chain, 1.0, range(first, instance.periods), sparing=True) < _DONE:
                self._complete[chain] = int(np.flatnonzero(self.advance[chain])[-1])

    def _by_due(self, due: Floats) -> list[int]:
        """Whatever a chain waits for is pulled ahead of it."""
        chains = self._instance.chains
        order: dict[int, None] = {}
        for chain in np.argsort(due, kind="stable").tolist():
            pending, needed = [chain], set()
            while pending:
                if (next_ := pending.pop()) not in order and next_ not in needed:
                    needed.add(next_)
                    pending += chains[next_].waits
            order.update(dict.fromkeys(sorted(needed)))
        return list(order)

    def _after(self, waits: Waits) -> int:
        return max([0, *(self._complete[before] + lag for before, lag in waits.items())])

    def _move(self, chain: int, period: int, share: float) -> None:
        self.advance[chain, period] += share
        for fleet in self._fleets[chain]:
            self._used[fleet][period] += share * self._instance.chains[chain].metres

    def _place(self, chain: int, share: float, periods: range, sparing: bool = False) -> float:
        """Returns the share that found no room. `sparing` leaves metres for later minimums."""
        instance = self._instance
        for period in periods:
            room = [
                instance.fleets[f].high[period] - self._used[f][period] for f in self._fleets[chain]
            ]
            if sparing:
                room += [self._unreserved(fleet, period) for fleet in self._fleets[chain]]
            step = min([share, *(metres / instance.chains[chain].metres for metres in room)])
            if step > _DONE:
                self._move(chain, period, step)
                share -= step
        return share

    def _unreserved(self, index: int, period: int) -> float:
        fleet, used = self._instance.fleets[index], self._used[index]
        if not fleet.low[period + 1 :].any():
            return inf
        total = sum(self._instance.chains[chain].metres for chain in fleet.chains)
        owed = np.maximum(fleet.low - used, 0)
        return max(float(total - used.sum() - owed[period + 1 :].sum()), float(owed[period]))

    def first_access(self) -> list[int]:
        """The first period in which each unit can be reached."""
        return [self._after(access.waits) for access in self._instance.access_needs]

    def postponed_for(self, solution: Solution) -> Solution:
        """Drops what the solution's units do not need, and does the rest as late as it can."""
        instance = self._instance
        starts = first_period(started_by(instance, solution))
        unneeded = 2 * instance.periods
        deadline = [unneeded] * len(instance.chains)
        for access, start in zip(instance.access_needs, starts.tolist(), strict=True):
            if start < instance.periods:
                for chain, lag in access.waits.items():
                    deadline[chain] = min(deadline[chain], start - lag)
        for chain in reversed(self._order):
            lifted = self._lift(chain)
            if deadline[chain] < unneeded:
                self._place(chain, lifted, range(deadline[chain], -1, -1))
            if (worked := np.flatnonzero(self.advance[chain] > _DONE)).size:
                for before, lag in instance.chains[chain].waits.items():
                    deadline[before] = min(deadline[before], int(worked[0]) - lag)
        return replace(solution, advance=np.where(self.advance > _DONE, self.advance, 0))

    def _lift(self, chain: int) -> float:
        """Takes out the chain's work, but for what a minimum advance needs where it is."""
        instance, lifted = self._instance, 0.0
        for period in np.flatnonzero(self.advance[chain]).tolist():
            spare = [
                self._used[f][period] - instance.fleets[f].low[period] for f in self._fleets[chain]
            ]
            shares = (max(metres, 0) / instance.chains[chain].metres for metres in spare)
            share = min([self.advance[chain, period], *shares])
            self._move(chain, period, -share)
            lifted += share
        return lifted
