"""A solve: starts the workers, verifies what they find, and keeps the clock."""

import logging
import threading
import time
from collections.abc import Callable
from dataclasses import replace
from math import inf

import numpy as np

from slc_desktop.mine.arrays import Floats
from slc_desktop.mine.checks import require_valid
from slc_desktop.mine.inputs.activity import Activity
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.problems import InputError
from slc_desktop.optimize import parameters as tune
from slc_desktop.optimize.events import (
    DEFAULT_GAP,
    DEFAULT_TIME_LIMIT,
    FINEST_GAP,
    Event,
    Formulation,
    Note,
    Progress,
)
from slc_desktop.optimize.incumbent import Incumbent
from slc_desktop.optimize.problem.open_periods import OpenPeriods
from slc_desktop.optimize.processes.messages import Bound, Ended, Found, Message, Remark, SolveJob
from slc_desktop.optimize.processes.pool import WorkerPool
from slc_desktop.optimize.reference.scope import require_paper_scope
from slc_desktop.schedule.objective import objective_of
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
    seed: int = 0,
    effort: float | None = None,
    on_event: Callable[[Event], None] | None = None,
    on_nearest: Callable[[Activity], None] | None = None,
    stop: threading.Event | None = None,
) -> Schedule:
    """The best verified schedule found before the gap is proven, time is up or `stop` is set.

    `start` may be a schedule of an earlier version of the project. With an `effort`, the solve also
    ends on that much counted work, and then gives the same schedule every time. Raises `InputError`
    if the project has errors.
    """
    previous = start if start is not None and start.found else None
    job = SolveJob(project, formulation, previous, seed=seed, effort=effort)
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
        if job.seed < 0 or not (job.effort is None or 0 < job.effort < inf):
            raise InputError("The seed must be a whole number from 0, and the effort above 0.")
        self._job, self._time_limit, self._gap = job, time_limit, max(gap, FINEST_GAP)
        self._budget = time_limit if job.effort is None else job.effort * tune.SECONDS_AN_EFFORT
        #: Counted work. And the best value and bound of the workers, in their own terms.
        self._work, self._value, self._bound = 0.0, -inf, inf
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

    @property
    def _spent(self) -> float:
        return self.seconds if self._job.effort is None else self._work

    def run(self) -> Schedule:
        open_periods, incumbent, job = self._open_periods, self._incumbent, self._job
        for fault in open_periods.faults:
            incumbent.prove(-inf, "frozen periods")
            self._warn(f"The frozen periods break a rule: {fault}.")
        by_tonnes = objective_of(job.project).in_tonnes and not job.feasibility_only
        if by_tonnes and not open_periods.faults:
            self._least_deviation()
        elif not open_periods.faults:
            self._run_workers(job.start, self._settled)
        self._report()
        self._emit(Note(self.seconds, self._ending()))
        schedule = incumbent.schedule(self.seconds)
        finished = self._spent >= self._budget or incumbent.settled
        if job.effort is not None and finished and not incumbent.warnings:
            return schedule.model_copy(update={"seed": job.seed, "effort": job.effort})
        return schedule

    def _least_deviation(self) -> None:
        """First the fewest tonnes off target and then, among such schedules, the highest NPV.

        Targets that can be met exactly are met much sooner as hard limits, so that is tried first.
        """
        incumbent, open_part = self._incumbent, self._open_periods.project
        incumbent.prove(0.0, "no deviation")
        periods = open_part.calendar.periods
        patience = min(tune.EXACT_TARGETS_SHARE * self._budget, tune.EXACT_TARGETS_SECONDS)
        self._run_workers(
            self._job.start,
            lambda: self._npv_settled() or (self._value == -inf and self._spent > patience),
            np.zeros((len(open_part.targets), periods)),
        )
        if self._value > -inf and incumbent.settled:
            return
        end = tune.DEVIATION_SHARE * self._budget
        self._run_workers(
            incumbent.activity or self._job.start,
            lambda: incumbent.settled or (incumbent.value is not None and self._spent > end),
        )
        if (room := incumbent.deviation) is not None:
            self._run_workers(incumbent.activity, self._npv_settled, room[:, -periods:])

    def _settled(self) -> bool:
        if self._job.feasibility_only and self._incumbent.value is not None:
            return True
        return self._incumbent.settled and not self._job.seek_nearest

    def _npv_settled(self) -> bool:
        if -inf in (self._bound, self._value):
            return self._bound == -inf
        return self._bound - self._value <= self._gap * max(abs(self._value), 1.0)

    def _over(self) -> bool:
        used_up = self._spent >= self._budget or self.seconds >= self._time_limit
        return used_up or self._stop.is_set()

    def _run_workers(
        self, start: Activity | None, done: Callable[[], bool], target_room: Floats | None = None
    ) -> None:
        """With a `target_room` the workers pursue the NPV, and keep that near to the targets."""
        if self._over():
            return
        open_periods, project = self._open_periods, self._open_periods.project
        if target_room is not None:
            rules = project.rules.model_copy(update={"objective": "npv"})
            project = project.model_copy(update={"rules": rules})
        job = replace(
            self._job,
            project=project,
            start=open_periods.open_part(start),
            reopening=open_periods.reopening,
            target_room=target_room,
            seconds=self._budget - self._spent,
        )
        self._value, self._bound, earlier = -inf, inf, self._work
        with WorkerPool(job) as workers:
            self._emit(Note(self.seconds, f"Solver processes: {len(workers.running)}"))
            while workers.running and not (self._over() or done()):
                if (envelope := workers.receive(_POLL)) is not None:
                    self._work = max(self._work, earlier + envelope.stamp)
                    self._handle(job, envelope.message)
                if self.seconds >= self._next_verifying or job.effort is not None:
                    self._verify()
                if self.seconds > self._reported + _HEARTBEAT:
                    self._report()
        self._verify()

    def _ending(self) -> str:
        if self._incumbent.status == "infeasible":
            return "Proven: no schedule keeps all the limits"
        if self._incumbent.status == "optimal":
            return "The gap that was asked for is proven"
        if self._stop.is_set():
            return "Stopped"
        if self.seconds >= self._time_limit:
            return "The time limit is reached"
        return "The effort is spent" if self._spent >= self._budget else "Ended"

    def _handle(self, job: SolveJob, message: Message) -> None:
        if isinstance(message, Found):
            self._take(message, job.target_room is not None)
        elif isinstance(message, Bound):
            self._bound = min(self._bound, message.value)
            if job.target_room is None and (not job.feasibility_only or message.value == -inf):
                self._incumbent.prove(self._open_periods.whole_bound(message.value), message.method)
        elif isinstance(message, Remark):
            self._emit(Note(self.seconds, message.text))
        elif isinstance(message, Ended) and message.error:
            log.error("A solver process failed: %s\n%s", message.error, message.traceback)
            self._warn(f"A solver process failed: {message.error}. The best schedule is kept.")

    def _take(self, found: Found, hard_targets: bool) -> None:
        if found.candidate is None:
            self._unverified = found
            self._verify()
            return
        if found.candidate.shortfall == 0:
            self._value = max(self._value, found.value)
        elif self.nearest is None or found.candidate.beats(self.nearest.candidate):
            self.nearest = replace(
                found, activity=self._open_periods.whole_activity(found.activity)
            )
            self._on_nearest(self.nearest.activity)
        # A schedule that only misses a target may be the best so far.
        worth_a_look = hard_targets or found.candidate.shortfall == 0
        if worth_a_look and found.candidate.beats(
            self._unverified.candidate if self._unverified else None
        ):
            self._unverified = found

    def _verify(self) -> None:
        found, self._unverified, began = self._unverified, None, self.seconds
        if found is None:
            return
        doubtful = found.candidate is not None and found.candidate.shortfall > 0
        if self._incumbent.offer(self._open_periods.whole_activity(found.activity), doubtful):
            self._next_verifying = began + min(_VERIFYING_SHARE * (self.seconds - began), 5)
            self._report(improved=True)
            if self.seconds > self._logged + 1:
                self._logged = self.seconds
                text = f"Schedule verified: {self._incumbent.value:,.0f}, by {found.method}"
                self._emit(Note(self.seconds, text))

    def _report(self, improved: bool = False) -> None:
        incumbent, self._reported = self._incumbent, self.seconds
        result = incumbent.result(self._reported) if improved else None
        figures = (incumbent.value, incumbent.bound, incumbent.gap)
        done = min(self._spent / self._budget, 1.0)
        self._emit(Progress(self._reported, *figures, result, done))
