"""The one entry to a solve, for the window, the command line and scripts."""

import threading
import time
from collections import deque
from collections.abc import Callable
from typing import NamedTuple

from slc_desktop.mine.inputs.activity import Activity
from slc_desktop.mine.inputs.project import Project
from slc_desktop.optimize.events import DEFAULT_GAP, Event, Formulation, usual_time_limit
from slc_desktop.planning.awake import kept_awake
from slc_desktop.schedule.result import Result, verify
from slc_desktop.schedule.schedule import Schedule


class Answer(NamedTuple):
    """There is a `result` if a schedule was found. It has passed the verifier."""

    schedule: Schedule
    result: Result | None


@kept_awake()
def solve(
    project: Project,
    *,
    time_limit: float | None = None,
    gap: float = DEFAULT_GAP,
    formulation: Formulation = "cumulative",
    start: Schedule | None = None,
    seed: int = 0,
    effort: float | None = None,
    on_event: Callable[[Event], None] | None = None,
    stop: threading.Event | None = None,
    explained: bool = False,
) -> Answer:
    """Looks for an evident proof that no schedule exists, and otherwise runs the engine.

    If `explained`, the schedule's `messages` say why there is none, or why it mines nothing. The
    time limit covers that too. The window leaves it off, and explains on its Why page.
    """
    # The optimiser is slow to import, and the window must start without it.
    from slc_desktop.optimize import engine
    from slc_desktop.planning.infeasibility.explanation import USUAL_SECONDS, explain
    from slc_desktop.planning.infeasibility.idle import why_idle
    from slc_desktop.planning.infeasibility.reasons import has_demands, refutation

    began = time.monotonic()
    limit = usual_time_limit(effort) if time_limit is None else time_limit
    engine.require_solvable(project, limit, gap, formulation)
    nearest: deque[Activity | None] = deque([None], maxlen=1)

    def left() -> float:
        return max(limit - (time.monotonic() - began), 1e-3)

    def run(seconds: float, start: Schedule | None) -> Schedule:
        return engine.solve(
            project, time_limit=seconds, gap=gap, formulation=formulation, start=start,
            seed=seed, effort=effort, on_event=on_event, on_nearest=nearest.append, stop=stop,
        )  # fmt: skip

    warnings: tuple[str, ...] = ()
    if (schedule := refutation(project)) is None:
        # Telling what the nearest schedule misses takes a few times as long as that first look.
        kept = min(3 * (time.monotonic() - began), left() / 10)
        schedule = run(left() - kept * (explained and has_demands(project)), start)
        warnings = schedule.messages
    if not explained:
        return _verified(project, schedule)
    status, lines = schedule.status, list[str]()
    if not schedule.found:
        seconds, proven = min(left() * 0.9, USUAL_SECONDS), status == "infeasible"
        found = explain(project, proven=proven, time_limit=seconds, nearest=nearest[-1], stop=stop)
        lines, status = found.lines(), "infeasible" if found.proven else "no_schedule"
        if found.found is not None and effort is not None:
            lines = ["No schedule was found with this effort, but one exists. Raise the effort."]
        elif found.found is not None:
            schedule = run(left(), found.found.schedule)
            schedule = schedule if schedule.found else found.found.schedule
            lines, status = [], schedule.status
    elif not any(map(any, schedule.draw.values())):
        lines = why_idle(verify(project, schedule))
    seconds = round(time.monotonic() - began, 3)
    changes = {"status": status, "messages": (*warnings, *lines), "seconds": seconds}
    return _verified(project, schedule.model_copy(update=changes))


def _verified(project: Project, schedule: Schedule) -> Answer:
    result = verify(project, schedule) if schedule.found else None
    if result and not result.verified:
        raise RuntimeError(f"The schedule breaks a rule: {result.violations[0]}")
    return Answer(schedule, result)
