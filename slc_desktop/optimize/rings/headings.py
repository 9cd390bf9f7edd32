"""Moving the development of a unit schedule: earlier to open the ore, then later to save interest.

Each heading in turn is taken out and put back while the others stay, so the limits always hold.
A heading with ore is not moved within a pass, since the draw leaves room for that ore in the plant.
"""

from math import inf

import numpy as np

from slc_desktop.mine.arrays import Floats, period_matrix
from slc_desktop.mine.delivery import ore_per_metre
from slc_desktop.mine.development.network import build_network, limited_kinds
from slc_desktop.mine.inputs.activity import HeadingActivity
from slc_desktop.mine.inputs.project import Project

_ROUNDING = 1e-7


class HeadingPlan:
    """A plan is the share of each heading of the network that is done in each period."""

    def __init__(
        self, project: Project, work: tuple[HeadingActivity, ...], ore_moves: bool = False
    ) -> None:
        network, periods = build_network(project), project.calendar.periods
        self._project, self._headings = project, list(network.headings.values())
        self._rows = rows = {key: row for row, key in enumerate(network.headings)}
        #: For each heading: those that it waits for, with the lag.
        self.waits = [
            [(rows[before], lag) for before, lag in network.waits_for[key].items() if not h.done]
            for key, h in network.headings.items()
        ]
        #: For each unit: the headings that it waits for.
        self.openers = [
            [rows[key] for key in network.opens[unit.area, unit.level] if not unit.started]
            for unit in project.units
        ]
        self._lengths = np.array([heading.length for heading in self._headings])
        self._left = np.array([(1 - h.done) * (h.length > 0) for h in self._headings])
        rates = period_matrix([heading.cost_per_metre for heading in self._headings], periods)
        ore = zip(project.development, ore_per_metre(project)[:, 0], strict=True)
        self._with_ore = [rows[heading.key] for heading, tonnes in ore if tonnes and not ore_moves]
        rates[self._with_ore] = 0
        #: Of what is left of each heading that can be moved, by period.
        self.costs: Floats = (self._lengths * self._left)[:, None] * rates
        self.given = np.zeros((len(rows), periods))
        for heading in work:
            self.given[rows[heading.key]] = heading.fractions
        bands = {name: band for name, band in project.limits.development.items() if band}
        self._most = period_matrix([band.max for band in bands.values()], periods, inf)
        kinds = [limited_kinds(project, name) for name in bands]
        counted = [[heading.kind in own for heading in self._headings] for own in kinds]
        self._metres = np.reshape(counted, (len(kinds), len(rows))) * self._lengths
        self._least = period_matrix([band.min for band in bands.values()], periods)
        self._frozen = project.frozen.periods if project.frozen else 0

    def _ready(self, row: int, complete: Floats) -> float:
        return max((complete[before] + lag for before, lag in self.waits[row]), default=0.0)

    def _completion(self, row: int, plan: Floats, complete: Floats) -> float:
        heading = self._headings[row]
        if heading.done >= 1:
            return -(heading.done_periods_ago or inf)
        if heading.length == 0:
            return self._ready(row, complete)
        reached = np.flatnonzero(np.cumsum(plan[row]) >= self._left[row] - 1e-6)
        return float(reached[0]) if reached.size else inf

    def _completions(self, plan: Floats) -> Floats:
        complete = np.zeros(len(plan))
        for row in range(len(plan)):
            complete[row] = self._completion(row, plan, complete)
        return complete

    def access(self, plan: Floats) -> Floats:
        """For each unit, the first period in which it can be drawn."""
        complete = self._completions(plan) + self._project.rules.development_lead
        return np.array([complete[rows].max(initial=0) for rows in self.openers])

    def _take_out(self, plan: Floats, row: int) -> None:
        """All of a heading but what is frozen, and what a period needs for its minimum."""
        if row in self._with_ore:
            return
        counted, later = self._metres[:, row] > 0, slice(self._frozen, None)
        over = (self._metres[counted] @ plan - self._least[counted]).min(axis=0, initial=inf)
        plan[row, later] -= np.clip(over / (self._lengths[row] or 1.0), 0, plan[row])[later]
        plan[row, later] *= plan[row, later] > _ROUNDING

    def _refill(self, plan: Floats, row: int, periods: range) -> None:
        """Moves a heading into these periods, in this order, if it fits."""
        if row in self._with_ore:
            return
        former, counted = plan[row].copy(), self._metres[:, row] > 0
        self._take_out(plan, row)
        spare = (self._most[counted] - self._metres[counted] @ plan).min(axis=0, initial=inf)
        left = self._left[row] - plan[row].sum()
        for period in periods:
            if (share := min(left, spare[period] / self._lengths[row])) > _ROUNDING:
                plan[row, period] += share
                left -= share
        if left > _ROUNDING:
            plan[row] = former

    def early(self, most: float = inf) -> Floats:
        """Every heading as soon as it can be, with those of the given plan first.

        None begins more than `most` periods before it does in the given plan.
        """
        plan, complete = self.given.copy(), self._completions(self.given)
        for row in np.flatnonzero(np.isposinf(complete)).tolist():
            self._take_out(plan, row)
        for row in np.argsort(np.maximum(complete, 0), kind="stable").tolist():
            begins = min(np.flatnonzero(self.given[row] > _ROUNDING), default=plan.shape[1] + 1e6)
            ready = max(self._ready(row, complete), self._frozen, begins - most)
            if self._left[row] > 0 and ready < inf:
                self._refill(plan, row, range(int(ready), plan.shape[1]))
            complete[row] = self._completion(row, plan, complete)
        return plan

    def late(self, plan: Floats, starts: Floats) -> Floats:
        """Just in time for these first periods of the units. What no unit needs is left out."""
        plan, due = plan.copy(), np.full(len(plan), inf)
        for rows, start in zip(self.openers, starts, strict=True):
            due[rows] = np.minimum(due[rows], start - self._project.rules.development_lead)
        order = np.argsort(np.maximum(self._completions(plan), 0), kind="stable")
        for row in order[::-1].tolist():
            begins = due[row]
            if begins == inf:
                self._take_out(plan, row)
            elif self._left[row] > 0:
                self._refill(plan, row, range(int(begins), self._frozen - 1, -1))
            if self._left[row] > 0:
                begins = min(np.flatnonzero(plan[row] > 0), default=begins)
            for before, lag in self.waits[row]:
                due[before] = min(due[before], begins - lag)
        return plan

    def activities(self, plan: Floats) -> tuple[HeadingActivity, ...]:
        return tuple(
            HeadingActivity(**h.key._asdict(), fractions=tuple(plan[self._rows[h.key]].tolist()))
            for h in self._project.development
        )
