"""The earliest start that any schedule can give a unit, and what sets it."""

from math import ceil

import numpy as np

from slc_desktop.figures import count, share
from slc_desktop.mine.inputs.project import Project
from slc_desktop.optimize.problem.instance import Instance
from slc_desktop.optimize.problem.open_periods import OpenPeriods
from slc_desktop.planning.wording import during


class EarliestStarts:
    """Periods count from the first that is not frozen; `when` names them as the project does."""

    def __init__(self, project: Project) -> None:
        self.open_periods = OpenPeriods(project)
        self.project = self.open_periods.project
        self.instance = Instance(self.project, feasibility_only=True)
        self.calendar = project.calendar
        self.offset = project.calendar.periods - self.instance.periods

    def when(self, *periods: int) -> str:
        return during(self.calendar, (period + self.offset for period in periods))

    def first_ore(self) -> str:
        """A clause: when the first ore is reachable, or why none is."""
        instance = self.instance
        waiting = np.flatnonzero(instance.running | ~instance.begun)
        if not waiting.size:
            return "every unit is drawn or closed"
        unit = int(min(waiting, key=lambda row: (instance.first[row], len(instance.needs[row]))))
        first = int(instance.first[unit])
        if first >= instance.periods:
            return (
                f"no ore is reachable by {self.when(instance.periods - 1)} ({self.obstacle(unit)})"
            )
        text = f"the first ore is reachable in {self.when(first)}"
        return (
            text
            if instance.access_needs[unit].first == first
            else f"{text} ({self.obstacle(unit)})"
        )

    def obstacle(self, unit: int) -> str:
        """A clause: what keeps the unit from starting before its first period."""
        units, root = self.project.units, unit
        while self._own_obstacle(root) is None and (before := self._leader(root)) is not None:
            root = before
        own = self._own_obstacle(root)
        if root == unit:
            return f"{units[unit].id} {own or self._queue(unit)}"
        follows = f"{units[unit].id} follows {units[root].id}"
        if self.instance.first[root] == self.instance.first[unit] or self.instance.first[root] > 0:
            follows += f", which {own or self._queue(root)}"
        if self.instance.first[root] < self.instance.first[unit]:
            follows += f", and the units between them need time, with {self._pace()}"
        return follows

    def _pace(self) -> str:
        rules = self.project.rules
        paces = [f"a maximum draw of {share(rules.max_draw)}"] if rules.max_draw < 1 else []
        if rules.vertical_lag:
            paces.append(f"a vertical lag of {count(rules.vertical_lag, self.calendar.noun)}")
        if rules.levels_per_year:
            paces.append(f"no more than {count(rules.levels_per_year, 'level')} a year")
        return " and ".join(paces)

    def _own_obstacle(self, unit: int) -> str | None:
        instance, row = self.instance, self.project.units[unit]
        first = int(instance.first[unit])
        if row.pin == "never_mine":
            return "is pinned never to be mined"
        if row.started:
            return (
                None
                if row.in_production
                else f"was closed at {share(row.drawn)} drawn, and cannot open again"
            )
        if first > 0 and min((row.earliest_start or 1) - 1, instance.periods) == first:
            return f"is pinned to start no earlier than {self.when((row.earliest_start or 1) - 1)}"
        if first > 0 and instance.access_needs[unit].first >= first:
            by = "by" if first == instance.periods else "before"
            period = self.when(min(first, instance.periods - 1))
            lead = ", with the development lead," * bool(self.project.rules.development_lead)
            return f"cannot be reached by development{lead} {by} {period}"
        return None

    def _leader(self, unit: int) -> int | None:
        """The unit before it that sets its earliest start, if one does."""
        instance = self.instance
        for before, part, lag in sorted(
            instance.needs[unit], key=lambda n: -instance.first[n.before]
        ):
            drawing = ceil(part / instance.rules.max_draw - 1e-7) - 1
            if instance.first[before] + max(drawing, lag) >= instance.first[unit] > 0:
                return before
        return None

    def _queue(self, unit: int) -> str:
        if self.instance.first_by_lags[unit] >= self.instance.first[unit] > 0:
            return "must wait for the lag after a unit above it that has already started"
        return (
            "must wait until enough is drawn from the units before it. That takes this long at the "
            "maximum rate of the mine and the plant"
        )
