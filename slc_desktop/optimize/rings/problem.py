"""The rings that are left to draw, what they are worth, and what a unit schedule says of them."""

from collections.abc import Sequence
from math import inf

import numpy as np

from slc_desktop.mine.arrays import Floats, Mask, period_matrix
from slc_desktop.mine.delivery import discount_factors, metal_values
from slc_desktop.mine.flow.model import flow_of
from slc_desktop.optimize.rings.headings import HeadingPlan
from slc_desktop.optimize.rings.waits import RingWaits, lead_pairs, stand_off_pairs
from slc_desktop.schedule.accounts import TRACE
from slc_desktop.schedule.result import Result
from slc_desktop.schedule.rings.schedule import step_days

#: Tonnes. It is well below what the verifier notices.
CRUMB = 1e-4


class RingProblem:
    """Arrays are by ring unless they say otherwise. A drive's place is the tonnes it has given.

    The `guide` is a unit schedule. The drives that are `spared` are not drawn at all.
    """

    def __init__(self, guide: Result, spared: Mask | None = None) -> None:
        self.source = guide
        self.project = project = guide.project
        self.guide, self.periods = guide.accounts, project.calendar.periods
        self.flow = flow = flow_of(project)
        self.table = table = flow.table
        self.headings = HeadingPlan(project, guide.schedule.development)
        self.frozen = project.frozen.periods if project.frozen else 0
        tonnes = table.extraction * table.tonnes
        #: The place of its drive when a ring is finished, and when it is begun.
        self.top = np.concatenate(
            [np.cumsum(tonnes[table.rows(d)]) for d in range(len(table.first))]
        )
        self.bottom: Floats = self.top - tonnes
        self.reserves: Floats = self.top[table.first + table.counts - 1]
        self.has_drives = np.bincount(table.drive_unit, minlength=len(project.units)) > 0
        #: By drive: its place before the first period, and after each period of the guide.
        self.first_place = self.reserves * self._by_drive([unit.drawn for unit in project.units])
        self.guided = self.reserves[:, None] * np.minimum(self.guide.drawn[table.drive_unit], 1)
        self.open = self.left(self.first_place) > CRUMB
        self.rate = (project.ring_rules.drive_rate or inf) * step_days(project)
        self._set_order(spared)
        self._set_values()

    def _by_drive(self, by_unit: Sequence[float] | Floats) -> Floats:
        return np.array(np.take(by_unit, self.table.drive_unit), dtype=float)

    def left(self, places: Floats) -> Floats:
        """The tonnes of each ring that are not yet drawn."""
        left: Floats = self.top - np.maximum(self.bottom, places[self.table.drive])
        return left.clip(0)

    def dates(self, places: Floats, at: Floats) -> Floats:
        """When each drive passes `at`, in periods, from its `places` at evenly spaced dates."""
        times = np.linspace(0, self.periods, places.shape[1] + 1)
        dates = np.full(len(at), inf)
        for drive, later in enumerate(places):
            rows, path = self.table.rows(drive), np.append(self.first_place[drive], later)
            dates[rows] = np.interp(at[rows], path, times, right=inf)
        return dates

    @property
    def middle(self) -> Floats:
        middle: Floats = self.top - self.left(self.first_place) / 2
        return middle

    def _set_order(self, spared: Mask | None) -> None:
        project, table, units = self.project, self.table, self.project.units
        closed = self._by_drive([unit.started and not unit.in_production for unit in units]) > 0
        barred = closed | (self._by_drive([unit.pin == "never_mine" for unit in units]) > 0)
        barred |= False if spared is None else spared
        begun = self.first_place[table.drive] > self.bottom + CRUMB
        above = stand_off_pairs(project, ~closed)
        self._downwards = RingWaits(project, self.open, begun, above)
        # The drives of the guide are drawn, with those that lie over them.
        guided = self.guided[:, -1] > self.first_place + CRUMB
        needed = self._downwards.hastened(np.where(guided[table.drive], 0.0, inf)) == 0
        self.chosen: Mask = (table.count_by_drive(self.open & needed) > 0) & ~barred
        self.waits = RingWaits(project, self.open, begun, above, lead_pairs(project, self.chosen))
        self._release, due = self._pins()
        self._keep_links(due)
        #: By drive: the place that it may not pass.
        self.last_place = np.where(self._closed_when_frozen(), self.guided[:, self.frozen - 1], inf)
        self._release[self.bottom >= self.last_place[table.drive] - CRUMB] = inf
        #: The last period in which a ring may be finished.
        self.due = self.waits.hastened(np.where(self.open & self.chosen[table.drive], due, inf))
        self.guide_dates = self.settled(self.dates(self.guided, self.middle))

    def settled(self, dates: Floats) -> Floats:
        """The dates, brought forward where another ring or a pin needs that."""
        return self.waits.hastened(np.minimum(np.where(self.open, dates, inf), self.due + 0.99))

    def _pins(self) -> tuple[Floats, Floats]:
        """For each ring: the first period in which it may be drawn, and the last."""
        table, units = self.table, self.project.units
        starts = self._by_drive([0 if u.started else (u.earliest_start or 1) - 1 for u in units])
        whole = [u.pin == "must_mine" or self.project.rules.finish_started for u in units]
        due = np.where(self._by_drive(whole) > 0, self.periods - 1, inf)[table.drive]
        for row, unit in enumerate(units):
            if unit.latest_start is not None and not unit.started:
                due[np.flatnonzero(self.open & (table.unit == row))[:1]] = unit.latest_start - 1
        return np.where(self.chosen, starts, inf)[table.drive], due

    def _keep_links(self, due: Floats) -> None:
        """A link with a unit that has no drives is kept by keeping to the guide's dates."""
        project, table = self.project, self.table
        rows = {unit.id: row for row, unit in enumerate(project.units)}
        follows, leads = np.zeros((2, len(rows)), dtype=bool)
        for before, after in ((rows[link.before], rows[link.after]) for link in project.sequence):
            follows[after] |= not self.has_drives[before]
            leads[before] |= not self.has_drives[after] and self.guide.first_draw[after] >= 0
        if (follows | leads)[table.unit].any():
            first = self.top - self.left(self.first_place) + CRUMB
            begun, finished = (self.dates(self.guided, at) for at in (first, self.top - CRUMB))
            np.maximum(
                self._release, np.floor(finished), out=self._release, where=follows[table.unit]
            )
            np.minimum(due, np.floor(begun), out=due, where=leads[table.unit])

    def _closed_when_frozen(self) -> Mask:
        """By drive: whether its unit has started and stopped again in the frozen periods."""
        if not self.frozen:
            return np.zeros(len(self.reserves), dtype=bool)
        idle = self.guide.draw[:, self.frozen - 1] <= TRACE
        return self._by_drive(idle * self.guide.drawn[:, self.frozen - 1]) > TRACE

    def _own_openings(self, plan: Floats) -> Floats:
        return np.maximum(self._release, self.headings.access(plan)[self.table.unit])

    def openings(self, plan: Floats) -> Floats:
        """The first period in which each ring can be drawn, under this plan of development."""
        return self.waits.delayed(np.where(self.open, self._own_openings(plan), inf))

    def blocked(self, plan: Floats) -> Mask:
        """Drives that can never be finished, and so would stop their neighbours too."""
        dates = self._downwards.delayed(np.where(self.open, self._own_openings(plan), inf))
        never = self.table.count_by_drive(self.open & (dates >= self.periods)) > 0
        return self.chosen & never

    def _set_values(self) -> None:
        project, table = self.project, self.table
        self.discount = discount_factors(project)
        self._prices = metal_values(project)
        self._costs = period_matrix([unit.cost_per_tonne for unit in project.units], self.periods)
        self._grades = self.flow.grades
        self._blasting = project.flow.blast_cost / np.maximum(table.extraction, 1e-6)
        tonnes = self.left(self.first_place)
        #: What a usual tonne earns or loses.
        self.margin = float(np.abs(self.values(0)) @ tonnes / max(tonnes.sum(), 1.0)) or 1.0

    def values(self, period: int) -> Floats:
        """Of one tonne of each ring, undiscounted."""
        costs = self._costs[self.table.unit, period] + self._blasting
        values: Floats = self._prices[:, period] @ self._grades - costs
        return values
