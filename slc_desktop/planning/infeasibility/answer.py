"""A solve whose answer is never a bare "infeasible"."""

import threading
import time
from collections.abc import Callable
from dataclasses import replace

from slc_desktop.optimize.engine import Solve
from slc_desktop.optimize.events import Event
from slc_desktop.optimize.processes.messages import SolveJob
from slc_desktop.optimize.reference.scope import require_paper_scope
from slc_desktop.planning.infeasibility.explanation import USUAL_SECONDS, explain
from slc_desktop.planning.infeasibility.idle import why_idle
from slc_desktop.planning.infeasibility.reasons import has_demands, refutation
from slc_desktop.schedule.result import verify
from slc_desktop.schedule.schedule import Schedule


def solve_and_explain(
    job: SolveJob,
    time_limit: float,
    gap: float,
    on_event: Callable[[Event], None] | None = None,
    stop: threading.Event | None = None,
) -> Schedule:
    """Why there is no schedule, or why it mines nothing, is added to its `messages`.

    The time limit covers the explanation too.
    """
    began, project = time.monotonic(), job.project

    def left() -> float:
        return max(time_limit - (time.monotonic() - began), 1e-3)

    schedule, nearest = refutation(project), None
    if job.formulation == "paper":
        require_paper_scope(project)
    warnings: tuple[str, ...] = ()
    if schedule is None:
        # Telling what the nearest schedule misses takes a few times as long as that first look.
        kept = min(3 * (time.monotonic() - began), left() / 10) if has_demands(project) else 0.0
        solve = Solve(job, left() - kept, gap, on_event, stop)
        schedule = solve.run()
        nearest, warnings = solve.nearest.activity if solve.nearest else None, schedule.messages
    status = schedule.status
    if schedule.found:
        mines = any(map(any, schedule.draw.values()))
        lines = [] if mines else why_idle(verify(project, schedule))
    else:
        seconds, proven = min(left() * 0.9, USUAL_SECONDS), status == "infeasible"
        found = explain(project, proven=proven, time_limit=seconds, nearest=nearest, stop=stop)
        lines, status = found.lines(), "infeasible" if found.proven else "no_schedule"
        if found.found is not None:
            start = found.found.schedule
            schedule = Solve(replace(job, start=start), left(), gap, on_event, stop).run()
            schedule = schedule if schedule.found else start
            lines, status = [], schedule.status
    seconds = round(time.monotonic() - began, 3)
    changes = {"status": status, "messages": (*warnings, *lines), "seconds": seconds}
    return schedule.model_copy(update=changes)
