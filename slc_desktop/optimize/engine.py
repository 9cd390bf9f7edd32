"""A solve: starts the workers, verifies what they find, and keeps the clock."""

import logging
import threading
import time
from collections.abc import Callable
from dataclasses import replace
from math import inf

from slc_desktop.mine.checks import require_valid
from slc_desktop.mine.inputs.activity import Activity
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.problems import InputError
from slc_desktop.optimize.events import (
    DEFAULT_GAP,
    DEFAULT_TIME_LIMIT,
    Event,
    Formulation,
    Note,
    Progress,
)
from slc_desktop.optimize.incumbent import Incumbent
from slc_desktop.optimize.problem.open_periods import OpenPeriods
from slc_desktop.optimize.processes.messages import (
    Bound,
    Ended,
    Found,
    Message,
    Model,
    Remark,
    SolveJob,
)
from slc_desktop.optimize.processes.pool import WorkerPool
from slc_desktop.optimize.reference.scope import require_paper_scope
from slc_desktop.schedule.schedule import Schedule

log = logging.getLogger(__name__)
_HEARTBEAT = 0.25
_POLL = 0.03
# Verifying runs beside the window, so it gets one part in this many of the time.
_VERIFYING_SHARE = 20


def solve(
    project: Project,
    *,
    time_limit: float = DEFAULT_TIME_LIMIT,
    gap: float = DEFAULT_GAP,
    formulation: Formulation = "cumulative",
    start: Schedule | None = None,
    on_event: Callable[[Event], None] | None = None,
    on_nearest: Callable[[Activity], None] | None = None,
    stop: threading.Event | None = None,
) -> Schedule:
    """The best verified schedule found before the gap is proven, time is up or `stop` is set.

    `start` may be a schedule of an earlier version of the project. Raises `InputError` if the
    project has errors.
    """
    job = SolveJob(project, formulation, start if start is not None and start.found else None)
    return Solve(job, time_limit, gap, on_event, stop, on_nearest).run()


def require_solvable(project: Project, time_limit: float, gap: float, formulation: str) -> None:
    if not (time_limit > 0 and 0 <= gap < 1 and formulation in ("cumulative", "paper")):
        raise InputError(
            "The time limit must be above 0, the gap a fraction below 1, and the formulation "
            "'cumulative' or 'paper'."
        )
    require_valid(project)
    if formulation == "paper":
        require_paper_scope(project)


class Solve:
    """`nearest` is the work that came closest to the limits, while none is within them."""

    def __init__(
        self,
        job: SolveJob,
        time_limit: float,
        gap: float,
        on_event: Callable[[Event], None] | None = None,
        stop: threading.Event | None = None,
        on_nearest: Callable[[Activity], None] | None = None,
    ) -> None:
        self._began = time.monotonic()
        require_solvable(job.project, time_limit, gap, job.formulation)
        self._job, self._time_limit = job, time_limit
        self._emit = on_event or (lambda event: None)
        self._on_nearest = on_nearest or (lambda activity: None)
        self._stop = stop or threading.Event()
        self._open_periods = OpenPeriods(job.project)
        self._incumbent = Incumbent(job.project, gap)
        self._reported = self._logged = self._next_verifying = -inf
        self._unverified: Found | None = None
        self.nearest: Found | None = None

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._began

    def _warn(self, text: str) -> None:
        self._incumbent.warnings.append(text)
        self._emit(Note(self.seconds, text, warning=True))

    def run(self) -> Schedule:
        open_periods, incumbent = self._open_periods, self._incumbent
        for fault in open_periods.faults:
            incumbent.prove(-inf, "frozen periods")
            self._warn(f"The frozen periods break a rule: {fault}.")
        if not open_periods.faults:
            start = open_periods.open_part(self._job.start)
            with WorkerPool(
                replace(
                    self._job,
                    project=open_periods.project,
                    start=start,
                    reopening=open_periods.reopening,
                )
            ) as workers:
                self._emit(Note(self.seconds, f"Solver processes: {len(workers.running)}"))
                while workers.running and not self._over():
                    if (received := workers.receive(_POLL)) is not None:
                        self._handle(workers, *received)
                    if self.seconds >= self._next_verifying:
                        self._verify()
                    if self.seconds > self._reported + _HEARTBEAT:
                        self._report()
        self._verify()
        self._report()
        self._emit(Note(self.seconds, self._ending()))
        return incumbent.schedule(self.seconds)

    def _over(self) -> bool:
        if self._job.feasibility_only and self._incumbent.value is not None:
            return True
        settled = self._incumbent.settled and not self._job.seek_nearest
        return settled or self._stop.is_set() or self.seconds >= self._time_limit

    def _ending(self) -> str:
        if self._incumbent.status == "infeasible":
            return "Proven: no schedule keeps all the limits"
        if self._incumbent.status == "optimal":
            return "The gap that was asked for is proven"
        if self._stop.is_set():
            return "Stopped"
        return "The time limit is reached" if self.seconds >= self._time_limit else "Ended"

    def _handle(self, workers: WorkerPool, worker_index: int, message: Message) -> None:
        if isinstance(message, Found):
            if message.candidate is not None:
                workers.tell_others(worker_index, message.candidate)
            self._take(message)
        elif isinstance(message, Bound):
            workers.tell_others(worker_index, message)
            if not self._job.feasibility_only or message.value == -inf:
                self._incumbent.prove(self._open_periods.whole_bound(message.value), message.method)
        elif isinstance(message, Model):
            workers.tell_others(worker_index, message)
        elif isinstance(message, Remark):
            self._emit(Note(self.seconds, message.text))
        elif isinstance(message, Ended) and message.error:
            workers.tell_others(worker_index, message)
            log.error("A solver process failed: %s\n%s", message.error, message.traceback)
            self._warn(f"A solver process failed: {message.error}. The best schedule is kept.")

    def _take(self, found: Found) -> None:
        if found.candidate is None:
            self._unverified = found
            self._verify()
        elif found.candidate.shortfall > 0:
            if self.nearest is None or found.candidate.beats(self.nearest.candidate):
                self.nearest = replace(
                    found, activity=self._open_periods.whole_activity(found.activity)
                )
                self._on_nearest(self.nearest.activity)
        elif self._unverified is None or found.candidate.beats(self._unverified.candidate):
            self._unverified = found

    def _verify(self) -> None:
        found, self._unverified, began = self._unverified, None, self.seconds
        if found is not None and self._incumbent.offer(
            self._open_periods.whole_activity(found.activity)
        ):
            self._next_verifying = began + min(_VERIFYING_SHARE * (self.seconds - began), 5)
            self._report(improved=True)
            if self.seconds > self._logged + 1:
                self._logged = self.seconds
                text = f"Schedule verified: {self._incumbent.value:,.0f}, by {found.method}"
                self._emit(Note(self.seconds, text))

    def _report(self, improved: bool = False) -> None:
        incumbent, self._reported = self._incumbent, self.seconds
        result = incumbent.result(self._reported) if improved else None
        self._emit(
            Progress(self._reported, incumbent.value, incumbent.bound, incumbent.gap, result)
        )
