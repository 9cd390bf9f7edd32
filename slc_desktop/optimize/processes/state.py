"""What one worker knows of the solve: the best schedule, the bound and the others' points."""

import logging
from collections import deque
from collections.abc import Callable
from dataclasses import replace
from math import inf
from queue import SimpleQueue

from slc_desktop.mine.arrays import Floats
from slc_desktop.optimize import parameters as tune
from slc_desktop.optimize.clock import clock
from slc_desktop.optimize.heuristics.development import just_in_time
from slc_desktop.optimize.problem.instance import Instance
from slc_desktop.optimize.problem.solution import Candidate, Solution, shortfall, to_activity
from slc_desktop.optimize.processes.messages import (
    Bound,
    Envelope,
    Found,
    Mailbox,
    Message,
    ReferencePoint,
    SolveJob,
)
from slc_desktop.schedule.accounts import Accounts
from slc_desktop.schedule.verifier import MIXED_GRADE, find_violations

log = logging.getLogger(__name__)
#: The one source of schedules that may well break a rule: the project has changed since.
PREVIOUS = "the previous schedule"
#: The one source that does not keep the cautious limits.
EXACT = "HiGHS"


class WorkerState:
    """Values here are in the instance's scaled money."""

    def __init__(
        self, job: SolveJob, send: Callable[[Message], None], inbox: SimpleQueue[Envelope]
    ) -> None:
        self.job, self._send, self._inbox = job, send, inbox
        self.instance = Instance(job.project, job.feasibility_only, job.reopening, job.target_room)
        self._mailbox = Mailbox(set(range(job.workers)) - {job.worker_index}, clock.counting)
        self.best: Candidate | None = None
        self._history: list[tuple[float, float]] = []
        self.bound = inf
        self.references: deque[Floats] = deque(maxlen=4)
        #: The schedule to start from, which need not fit the project any more.
        self.previous: Solution | None = None

    def catch_up(self) -> None:
        """Takes in what the others have found. With counted work, it waits for the slower ones."""
        until = clock.now() - tune.MESSAGE_DELAY if clock.counting else inf
        while not self._inbox.empty() or self._mailbox.complete_until < until:
            self._mailbox.put(self._inbox.get())
        while (envelope := self._mailbox.take(until)) is not None:
            message = envelope.message
            if isinstance(message, Candidate) and message.beats(self.best):
                self._adopt(message)
            elif isinstance(message, Bound):
                self.bound = min(self.bound, message.value / self.instance.money)
            elif isinstance(message, ReferencePoint):
                self.references.append(message.point)

    def _adopt(self, candidate: Candidate) -> None:
        self.best = candidate
        self._history.append((clock.now(), self.feasible_value))

    def gained(self, seconds: float) -> bool:
        """Whether the best schedule has become better in the last seconds."""
        since, value = clock.now() - seconds, self.feasible_value
        then = max((value for when, value in self._history if when < since), default=-inf)
        return value > then

    @property
    def feasible_value(self) -> float:
        return self.best.value if self.best and self.best.shortfall == 0 else -inf

    def offer(self, found: Solution | Candidate | None, method: str) -> bool:
        """Shares a schedule if it is the best so far and the verifier has no quarrel with it."""
        if found is None:
            return False
        instance = self.instance
        candidate = Candidate.of(instance, found) if isinstance(found, Solution) else found
        if method in (PREVIOUS, EXACT) and not shortfall(instance, candidate.solution, False):
            # It may pass a cautious limit and still keep every rule.
            candidate = replace(candidate, shortfall=0.0)
        self.catch_up()
        if not candidate.beats(self.best):
            return False
        if instance.objective.in_tonnes and candidate.shortfall == 0:
            # This objective is blind to money, so it would drive headings that nothing needs.
            candidate = replace(candidate, solution=just_in_time(instance, candidate.solution))
        activity = to_activity(instance, candidate.solution)
        clock.spend(tune.WORK_A_CALL * (100 + instance.count + len(instance.project.sequence) / 4))
        broken = (
            () if candidate.shortfall else find_violations(Accounts(self.job.project, activity))
        )
        if broken:
            if method != PREVIOUS and (method != EXACT or broken[0].rule != MIXED_GRADE):
                log.error("The verifier rejected a schedule by %s: %s", method, broken[0])
            return False
        self._adopt(candidate)
        self._send(Found(activity, candidate, method, candidate.value * instance.money))
        return True

    def prove(self, bound: float, method: str) -> None:
        if bound < self.bound:
            self.bound = bound
            self._send(Bound(bound * self.instance.money, method))

    def share(self, point: Floats) -> None:
        self.references.append(point)
        self._send(ReferencePoint(point))
