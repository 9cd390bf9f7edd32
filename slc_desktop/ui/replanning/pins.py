"""Pinning the selected units, and remembering the schedule that the pins are priced against."""

from collections.abc import Collection

from slc_desktop import figures
from slc_desktop.mine.cells.labels import worded
from slc_desktop.mine.checks import find_errors
from slc_desktop.mine.edits.pins import Pin, first_open_period, starting, with_pins_of
from slc_desktop.mine.edits.records import changed
from slc_desktop.schedule.result import Result
from slc_desktop.ui.replanning.period_dialog import ask_period
from slc_desktop.ui.replanning.steps import Steps
from slc_desktop.ui.workbench.workbench import Workbench


class Pins:
    def __init__(self, workbench: Workbench, steps: Steps) -> None:
        self._workbench, self._document, self._steps = workbench, workbench.document, steps
        #: The schedule from before the pins that have been set since it was solved.
        self.before: Result | None = None
        #: The digest of the project with those pins.
        self.inputs = ""

    def set(self, verb: str, pin: Pin, names: Collection[str] | None = None) -> bool:
        """On these units, or the selected ones. Whether anything changed."""
        document, old = self._document, self._document.project
        if not document.may_edit():
            return False
        names = document.selection.units if names is None else names
        new = changed(old, units=tuple(pin(u) if u.id in names else u for u in old.units))
        if new is old:
            self._workbench.show_status("Nothing changed.")
            return False
        if added := set(find_errors(new)).difference(find_errors(old)):
            reasons = sorted(map(str, worded(new, added)))
            self._workbench.show_error("The pin was not set.", "\n".join(reasons))
            return False
        before = document.current_result or (
            self.before if document.digest == self.inputs else None
        )
        subject = next(iter(names)) if len(names) == 1 else figures.count(len(names), "unit")
        self._steps.apply(f"{verb}: {subject}", new)
        self.before, self.inputs = before, document.digest
        self._workbench.show_status(f"{verb}: {subject}.")
        return True

    def ask_start(self, verb: str, *, earliest: bool, latest: bool) -> None:
        project, names = self._document.project, self._document.selection.units
        waiting = [unit.id for unit in project.units if unit.id in names and not unit.started]
        among = range(first_open_period(project), project.calendar.periods)
        if not waiting or not among:
            reason = "Only a unit that has not started can have its start pinned."
            self._workbench.show_error("The pin was not set.", reason)
            return
        subject = waiting[0] if len(waiting) == 1 else figures.count(len(waiting), "unit")
        text = (
            f"{subject} must start by this period."
            if latest
            else f"{subject} may also stay unmined."
        )
        period = ask_period(
            self._workbench.window(), "Pin the Start", text, verb, project.calendar, among,
            self._start_of(waiting[0]),
        )  # fmt: skip
        if period is not None:
            pin = starting(period + 1 if earliest else None, period + 1 if latest else None)
            self.set(f"{verb} {project.calendar.name(period)}", pin, waiting)

    def _start_of(self, name: str) -> int:
        result = self._document.result
        starts = (
            zip(result.project.units, result.accounts.first_draw, strict=True) if result else ()
        )
        return next((int(start) for unit, start in starts if unit.id == name), 0)

    def take_back(self) -> None:
        """To the pins of `before`, whose schedule then returns."""
        if self.before is not None:
            project = with_pins_of(self._document.project, self.before.project)
            self._steps.apply("Take back the pins", project)
