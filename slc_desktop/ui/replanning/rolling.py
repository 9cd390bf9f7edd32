"""Freezing the first periods of the schedule, and rolling the mine forward past them."""

from slc_desktop import figures
from slc_desktop.mine.cells.labels import problem_text
from slc_desktop.mine.checks import find_errors
from slc_desktop.mine.edits.pins import first_open_period
from slc_desktop.mine.edits.records import changed
from slc_desktop.schedule.replan import freeze, result_after_freeze, rolled_forward
from slc_desktop.ui.common.tasks import run_task
from slc_desktop.ui.replanning.period_dialog import ask_period
from slc_desktop.ui.replanning.steps import Steps
from slc_desktop.ui.workbench.workbench import Workbench

_FREEZING = (
    "Every later solve keeps the development, draw and stockpiling of the schedule in these "
    "periods, and optimises the rest. Their cash still counts in the NPV."
)
_ROLLING = (
    "What the schedule does before this period becomes what is already developed, drawn and "
    "stockpiled. The NPV then counts only the remaining cash, discounted to the start of "
    "this period. To keep the present plan too, save under another name afterwards."
)


class RollingCommands:
    def __init__(self, workbench: Workbench, steps: Steps) -> None:
        self._workbench, self._document, self._steps = workbench, workbench.document, steps

    def can_divide(self) -> bool:
        return self._document.result is not None and self._document.project.calendar.periods > 1

    def freeze(self) -> None:
        """A stale schedule will do: prices change first, and then the near future is held."""
        workbench, project, result = self._workbench, self._document.project, self._document.result
        assert result is not None
        calendar, frozen = project.calendar, first_open_period(project)
        among = range(min(calendar.periods - 1, result.accounts.periods))
        usual = frozen - 1 if frozen else self._document.period or 0
        last = ask_period(
            workbench.window(),
            "Freeze Periods",
            _FREEZING,
            "Freeze through",
            calendar,
            among,
            usual,
        )
        if last is None:
            return
        new = freeze(project, result.schedule, last + 1)
        if misfits := [
            problem_text(new, error) for error in find_errors(new) if error.table == "frozen"
        ]:
            title = "The schedule no longer fits the project. Solve again before freezing."
            workbench.show_error(title, "\n".join(misfits))
            return
        carried = result_after_freeze(result, new) if not self._document.stale else None
        self._steps.apply(f"Freeze through {calendar.name(last)}", new, carried)
        workbench.show_status(f"Froze {figures.count(last + 1, calendar.noun)}.")

    def unfreeze(self) -> None:
        self._steps.apply("Unfreeze", changed(self._document.project, frozen=None))

    def roll_forward(self) -> None:
        workbench, title = self._workbench, "Roll Forward"
        if (result := self._document.current_result) is None:
            reason = "The inputs have changed since it was solved. Undo the change, or solve again."
            workbench.show_error("The mine cannot be rolled forward on a stale schedule.", reason)
            return
        calendar = result.project.calendar
        usual = first_open_period(result.project) or (self._document.period or 0) + 1
        among = range(1, calendar.periods)
        first = ask_period(workbench.window(), title, _ROLLING, "Plan from", calendar, among, usual)
        if first is None:
            return
        if rolled := run_task(workbench.window(), title, lambda _: rolled_forward(result, first)):
            self._steps.apply(f"Roll forward to {calendar.name(first)}", *rolled)
            renumbered = ", which is now the first" if calendar.start_year is None else ""
            workbench.show_status(f"Rolled forward to {calendar.name(first)}{renumbered}.")
