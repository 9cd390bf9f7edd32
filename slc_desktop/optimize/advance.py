"""Development for a constructed schedule: first as soon as possible, then just in time."""

from dataclasses import replace
from math import inf

import numpy as np

from slc_desktop.optimize.arrays import Floats
from slc_desktop.optimize.drives import Waits
from slc_desktop.optimize.instance import Instance
from slc_desktop.optimize.plan import Plan, first_period, started_by

_DONE = 1e-9


def just_in_time(mine: Instance, plan: Plan) -> Plan:
    development = Development(mine)
    development.follow(plan.advance)
    return development.postponed_for(plan)


class Development:
    def __init__(self, mine: Instance) -> None:
        self._mine = mine
        self.advance = np.zeros((len(mine.drives), mine.periods))
        self._complete = [mine.periods] * len(mine.drives)
        self._used = [np.zeros(mine.periods) for _ in mine.fleets]
        self._fleets: list[list[int]] = [[] for _ in mine.drives]
        for index, fleet in enumerate(mine.fleets):
            for drive in fleet.drives:
                self._fleets[drive].append(index)
        self._order = list(range(len(mine.drives)))

    def follow(self, advance: Floats) -> None:
        for drive, period in np.argwhere(advance > 0).tolist():
            self._move(drive, period, advance[drive, period])

    def drive_in_order(self, due: Floats) -> None:
        """Each drive as early as its fleets allow."""
        mine = self._mine
        self._order = self._by_due(due)
        for drive in self._order:
            first = max(mine.drives[drive].first_work, self._after(mine.drives[drive].waits))
            if self._place(drive, 1.0, range(first, mine.periods), sparing=True) < _DONE:
                self._complete[drive] = int(np.flatnonzero(self.advance[drive])[-1])

    def _by_due(self, due: Floats) -> list[int]:
        """Whatever a drive waits for is pulled ahead of it."""
        drives = self._mine.drives
        order: dict[int, None] = {}
        for drive in np.argsort(due, kind="stable").tolist():
            pending, needed = [drive], set()
            while pending:
                if (next_ := pending.pop()) not in order and next_ not in needed:
                    needed.add(next_)
                    pending += drives[next_].waits
            order.update(dict.fromkeys(sorted(needed)))
        return list(order)

    def _after(self, waits: Waits) -> int:
        return max([0, *(self._complete[before] + lag for before, lag in waits.items())])

    def _move(self, drive: int, period: int, share: float) -> None:
        self.advance[drive, period] += share
        for fleet in self._fleets[drive]:
            self._used[fleet][period] += share * self._mine.drives[drive].metres

    def _place(self, drive: int, share: float, periods: range, sparing: bool = False) -> float:
        """Returns the share that found no room. `sparing` leaves metres for later minimums."""
        mine = self._mine
        for period in periods:
            room = [
                mine.fleets[f].high[period] - self._used[f][period] for f in self._fleets[drive]
            ]
            if sparing:
                room += [self._unreserved(fleet, period) for fleet in self._fleets[drive]]
            step = min([share, *(metres / mine.drives[drive].metres for metres in room)])
            if step > _DONE:
                self._move(drive, period, step)
                share -= step
        return share

    def _unreserved(self, index: int, period: int) -> float:
        fleet, used = self._mine.fleets[index], self._used[index]
        if not fleet.low[period + 1 :].any():
            return inf
        total = sum(self._mine.drives[drive].metres for drive in fleet.drives)
        owed = np.maximum(fleet.low - used, 0)
        return max(float(total - used.sum() - owed[period + 1 :].sum()), float(owed[period]))

    def access(self) -> list[int]:
        """The first period in which each unit can be reached."""
        return [self._after(gate.waits) for gate in self._mine.gates]

    def postponed_for(self, plan: Plan) -> Plan:
        """Drops what the plan's units do not need, and does the rest as late as it can."""
        mine = self._mine
        starts = first_period(started_by(mine, plan))
        unneeded = 2 * mine.periods
        deadline = [unneeded] * len(mine.drives)
        for gate, start in zip(mine.gates, starts.tolist(), strict=True):
            if start < mine.periods:
                for drive, lag in gate.waits.items():
                    deadline[drive] = min(deadline[drive], start - lag)
        for drive in reversed(self._order):
            lifted = self._lift(drive)
            if deadline[drive] < unneeded:
                self._place(drive, lifted, range(deadline[drive], -1, -1))
            if (worked := np.flatnonzero(self.advance[drive] > _DONE)).size:
                for before, lag in mine.drives[drive].waits.items():
                    deadline[before] = min(deadline[before], int(worked[0]) - lag)
        return replace(plan, advance=np.where(self.advance > _DONE, self.advance, 0))

    def _lift(self, drive: int) -> float:
        """Takes out the drive's work, but for what a minimum advance needs where it is."""
        mine, lifted = self._mine, 0.0
        for period in np.flatnonzero(self.advance[drive]).tolist():
            spare = [
                self._used[f][period] - mine.fleets[f].low[period] for f in self._fleets[drive]
            ]
            shares = (max(metres, 0) / mine.drives[drive].metres for metres in spare)
            share = min([self.advance[drive, period], *shares])
            self._move(drive, period, -share)
            lifted += share
        return lifted
