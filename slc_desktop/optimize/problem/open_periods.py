"""The part of a project's life that is still open to the optimiser."""

from slc_desktop.mine.delivery import open_costs
from slc_desktop.mine.inputs.activity import Activity
from slc_desktop.mine.inputs.project import Project
from slc_desktop.schedule.accounts import Accounts
from slc_desktop.schedule.objective import objective_of, score
from slc_desktop.schedule.replan import joined, remainder
from slc_desktop.schedule.verifier import TOLERANCE, find_violations


class OpenPeriods:
    """With frozen periods, the workers get the running mine that those leave behind.

    `faults` are the rules that the frozen periods break, whatever follows them.
    """

    def __init__(self, project: Project) -> None:
        self.whole, self._frozen = project, project.frozen
        self.project, self.faults = project, []
        self._earned, self._discount, self.reopening = 0.0, 1.0, 0.0
        if (frozen := project.frozen) is None:
            return
        self.project = remainder(project, frozen, frozen.periods)
        past = Accounts(project, frozen.padded(project.calendar.periods))
        idle = Accounts(self.project, Activity())
        if not objective_of(project).in_tonnes:
            self._discount = float(past.discount[frozen.periods] / idle.discount[0])
            # Going on takes back the closure that `past` ends in, and pays for any idle periods.
            staying = open_costs(project)[: frozen.periods] @ ~past.open[: frozen.periods]
            closure = project.economics.closure_cost * past.discount[frozen.periods - 1]
            self.reopening = float(staying - closure) / self._discount
        self._earned = score(past) - self._discount * score(idle)
        self.faults = self._faults(past, frozen.periods)

    def _faults(self, past: Accounts, count: int) -> list[str]:
        found = [
            violation.message
            for violation in find_violations(past)
            if violation.rule == "reserves"
            or (violation.period is not None and violation.period < count)
        ]
        finishing = self.whole.rules.finish_started
        for unit, now in zip(self.whole.units, self.project.units, strict=True):
            closed_early = 0 < now.drawn < 1 - TOLERANCE and not now.in_production
            bound = unit.pin == "must_mine" or (
                finishing and (unit.in_production or not unit.started)
            )
            if closed_early and bound:
                found.append(f"{unit.id} must be finished, but closes at {now.drawn:.1%}")
            start = count - (now.started_periods_ago or 0)
            if not unit.started and unit.latest_start is not None and start >= unit.latest_start:
                found.append(f"{unit.id} has not started by period {unit.latest_start}")
        return found

    def open_part(self, activity: Activity | None) -> Activity | None:
        if activity is None or (frozen := self._frozen) is None:
            return activity
        return activity.mapped(lambda row: row[frozen.periods :])

    def whole_activity(self, activity: Activity) -> Activity:
        if self._frozen is None:
            return activity
        listed = {heading.key for heading in self.whole.development}
        own = tuple(heading for heading in activity.development if heading.key in listed)
        activity = activity.model_copy(update={"development": own})
        return joined(self._frozen, activity, self.whole.calendar.periods)

    def whole_bound(self, bound: float) -> float:
        return self._earned + self._discount * bound
