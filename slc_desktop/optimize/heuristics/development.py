"""Development for a constructed schedule: first as soon as possible, then just in time."""

from collections.abc import Iterable
from dataclasses import replace
from math import inf

import numpy as np

from slc_desktop.mine.arrays import Floats
from slc_desktop.optimize.problem.chains import AccessNeeds, Waits
from slc_desktop.optimize.problem.instance import Instance
from slc_desktop.optimize.problem.solution import Solution, first_period, started_by

_DONE = 1e-9


def just_in_time(instance: Instance, solution: Solution) -> Solution:
    """Headings with ore stay where they are, since the draw has left room for that ore."""
    development = Development(instance)
    development.follow(solution.advance)
    return development.postponed_for(solution, ore_stays=True)


class Development:
    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self.advance = np.zeros((len(instance.chains), instance.periods))
        self._complete = [instance.periods] * len(instance.chains)
        #: Metres by fleet, and last the tonnes of development ore.
        self._used = [[0.0] * instance.periods for _ in range(len(instance.fleets) + 1)]
        self._ore: list[float] = instance.chain_ore.tolist()
        self._high = [fleet.high.tolist() for fleet in instance.fleets]
        self._has_minimum = [bool(fleet.low.any()) for fleet in instance.fleets]
        self._metres: list[float] = instance.chain_metres.tolist()
        self._fleets: list[list[int]] = [[] for _ in instance.chains]
        for index, fleet in enumerate(instance.fleets):
            for chain in fleet.chains:
                self._fleets[chain].append(index)
        self._placed: dict[int, None] = {}
        self._soonest: dict[int, int] = {}

    def follow(self, advance: Floats) -> None:
        self._placed = dict.fromkeys(range(len(advance)))
        for chain, period in np.argwhere(advance > 0).tolist():
            self._move(chain, period, advance[chain, period])
        self._complete = first_period(np.cumsum(advance, axis=1) > 1 - 100 * _DONE).tolist()

    def advance_in_order(self, due: Floats) -> None:
        """Each chain that is not placed yet, as early as its fleets allow."""
        for chain in np.argsort(due, kind="stable").tolist():
            self._advance(self._missing([chain]))

    def open_by(self, access: AccessNeeds, period: int) -> bool:
        """Drives what this access still needs, if there was room to do that by this period."""
        if self._soonest.get(id(access), 0) > period:
            return False
        if missing := self._missing(access.waits):
            used = [list(metres) for metres in self._used]
            self._advance(missing)
        # Later tries find less room, so they cannot do better.
        self._soonest[id(access)] = soonest = self._after(access.waits)
        if missing and soonest > period:
            self._used, self.advance[missing] = used, 0
            for chain in missing:
                del self._placed[chain]
                self._complete[chain] = self._instance.periods
        return soonest <= period

    def ready_in(self, access: AccessNeeds) -> int:
        return self._after(access.waits)

    def _missing(self, chains: Iterable[int]) -> list[int]:
        """Of these and all that they wait for, those that are not placed, in order."""
        pending, needed = list(chains), set()
        while pending:
            if (chain := pending.pop()) not in self._placed and chain not in needed:
                needed.add(chain)
                pending += self._instance.chains[chain].waits
        return sorted(needed)

    def _advance(self, chains: list[int]) -> None:
        instance = self._instance
        for chain in chains:
            self._placed[chain] = None
            first = max(
                instance.chains[chain].first_work, self._after(instance.chains[chain].waits)
            )
            if self._place(chain, 1.0, range(first, instance.periods), sparing=True) < _DONE:
                self._complete[chain] = int(np.flatnonzero(self.advance[chain])[-1])

    def _after(self, waits: Waits) -> int:
        return max([0, *(self._complete[before] + lag for before, lag in waits.items())])

    def _move(self, chain: int, period: int, share: float) -> None:
        self.advance[chain, period] += share
        self._used[-1][period] += share * self._ore[chain]
        for fleet in self._fleets[chain]:
            self._used[fleet][period] += share * self._metres[chain]

    def _place(self, chain: int, share: float, periods: range, sparing: bool = False) -> float:
        """Returns the share that found no room. `sparing` leaves metres for later minimums."""
        for period in periods:
            step = share
            for fleet in self._fleets[chain]:
                room = self._high[fleet][period] - self._used[fleet][period]
                if sparing and self._has_minimum[fleet]:
                    room = min(room, self._unreserved(fleet, period))
                step = min(step, room / self._metres[chain])
            if ore := self._ore[chain]:
                step = min(
                    step, (self._instance.development_room[period] - self._used[-1][period]) / ore
                )
            if step > _DONE:
                self._move(chain, period, step)
                if (share := share - step) < _DONE:
                    break
        return share

    def _unreserved(self, index: int, period: int) -> float:
        fleet, used = self._instance.fleets[index], np.array(self._used[index])
        if not fleet.low[period + 1 :].any():
            return inf
        total = self._instance.chain_metres[fleet.chains].sum()
        owed = np.maximum(fleet.low - used, 0)
        return max(float(total - used.sum() - owed[period + 1 :].sum()), float(owed[period]))

    def postponed_for(self, solution: Solution, ore_stays: bool = False) -> Solution:
        """Drops what the solution's units do not need, and does the rest as late as it can."""
        instance = self._instance
        starts = first_period(started_by(instance, solution))
        unneeded = 2 * instance.periods
        deadline = [unneeded] * len(instance.chains)
        for access, start in zip(instance.access_needs, starts.tolist(), strict=True):
            if start < instance.periods:
                for chain, lag in access.waits.items():
                    deadline[chain] = min(deadline[chain], start - lag)
        for chain in reversed(self._placed):
            lifted = 0.0 if ore_stays and self._ore[chain] else self._lift(chain)
            if lifted and deadline[chain] < unneeded:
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
            shares = (max(metres, 0) / self._metres[chain] for metres in spare)
            share = min([self.advance[chain, period], *shares])
            self._move(chain, period, -share)
            lifted += share
        return lifted
