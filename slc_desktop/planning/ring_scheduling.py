"""The one entry to a ring schedule, for the window, the command line and scripts."""

import threading
from collections.abc import Callable
from dataclasses import replace

from slc_desktop.mine.blocks.progress import Report, unwatched
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.problems import InputError
from slc_desktop.optimize.events import DEFAULT_TIME_LIMIT
from slc_desktop.optimize.rings.watch import Watch
from slc_desktop.planning.draw.rules import require_rings
from slc_desktop.schedule.result import verify
from slc_desktop.schedule.rings.schedule import step_count
from slc_desktop.schedule.rings.verifier import RingResult
from slc_desktop.schedule.schedule import Schedule
from slc_desktop.schedule.verifier import listed

_MOST_LISTED = 8


class NoRingScheduleError(InputError):
    """No ring schedule was found that keeps every rule. That does not prove that there is none."""


def schedule_rings(
    project: Project,
    schedule: Schedule,
    *,
    time_limit: float = DEFAULT_TIME_LIMIT,
    report: Report = unwatched,
    on_result: Callable[[RingResult], None] | None = None,
    stop: threading.Event | None = None,
) -> RingResult:
    """The best verified ring schedule found, guided by a unit schedule of the same project.

    `on_result` hears of each improvement. Raises `NoRingScheduleError`, which says what the nearest
    attempt breaks, or `InputError` if the unit schedule does not keep the project's rules.
    """
    watch = Watch(time_limit, stop, report)
    # The optimiser is slow to import, and the window must start without it.
    from slc_desktop.optimize.rings.search import RingSearch

    require_rings(project)
    if not schedule.found:
        raise InputError(f"There is no unit schedule to follow: its status is {schedule.status}.")
    guide = verify(project, schedule)
    step_count(project)
    if not guide.verified:
        head = "The unit schedule breaks the rules of this project. Solve the project again."
        raise InputError(listed(head, guide.violations, _MOST_LISTED))

    def stamped(result: RingResult) -> RingResult:
        facts = {"npv": result.npv, "seconds": round(watch.spent, 3)}
        return replace(result, schedule=result.schedule.model_copy(update=facts))

    best = RingSearch(guide, watch, on_result and (lambda found: on_result(stamped(found)))).run()
    if best is None:
        raise NoRingScheduleError("The search was stopped before it had a ring schedule.")
    if not best.verified:
        head = "No ring schedule was found that keeps every rule. The nearest one breaks these:"
        raise NoRingScheduleError(f"{listed(head, best.violations, _MOST_LISTED)}\n{_advice(best)}")
    if guide.accounts.draw.any() and not best.accounts.draw.any():
        raise NoRingScheduleError(f"No ring schedule was found that draws ore.\n{_advice(best)}")
    return stamped(best)


def _advice(nearest: RingResult) -> str:
    if any(violation.rule == "frozen periods" for violation in nearest.violations):
        return (
            "The frozen periods were planned by unit, and may not fit the ring rules. Unfreeze "
            "them, or roll the mine forward past them."
        )
    return (
        "A unit schedule does not know the ring rules, so it can promise more than the drives can "
        "give. Ease these limits or the ring rules, or allow more time."
    )
