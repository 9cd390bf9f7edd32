"""What one worker knows of the solve: the best schedule, the bound and the compiled model."""

import logging
import pickle
import time
from collections.abc import Callable
from dataclasses import replace
from math import inf
from queue import Empty, SimpleQueue

from slc_desktop.optimize.heuristics.development import just_in_time
from slc_desktop.optimize.model.compiled import Compiled
from slc_desktop.optimize.problem.instance import Instance
from slc_desktop.optimize.problem.solution import Candidate, Solution, to_activity
from slc_desktop.optimize.processes.messages import Bound, Found, Message, Model, SolveJob
from slc_desktop.schedule.accounts import Accounts
from slc_desktop.schedule.verifier import find_violations

log = logging.getLogger(__name__)
#: The one source of schedules that may well break a rule: the project has changed since.
PREVIOUS = "the previous schedule"


class WorkerState:
    """Values here are in the instance's scaled money."""

    def __init__(
        self, job: SolveJob, send: Callable[[Message], None], inbox: SimpleQueue[Message]
    ) -> None:
        self.job, self._send, self._inbox = job, send, inbox
        self.instance = Instance(job.project, job.feasibility_only, job.reopening)
        self.best: Candidate | None = None
        self._gained = time.monotonic()
        self.bound = inf
        self.model: Compiled | None = None
        #: Set when the worker that was to compile the model has died.
        self.alone = False
        #: The schedule to start from, which need not fit the project any more.
        self.previous: Solution | None = None

    def catch_up(self, seconds: float = 0.0) -> None:
        """Takes in what the others have found, waiting this long for the first of it."""
        while True:
            try:
                message = self._inbox.get(timeout=seconds)
            except Empty:
                return
            seconds = 0.0
            if isinstance(message, Candidate):
                if message.beats(self.best):
                    self._adopt(message)
            elif isinstance(message, Bound):
                self.bound = min(self.bound, message.value / self.instance.money)
            elif isinstance(message, Model):
                self.model = pickle.loads(message.pickled)
            else:
                self.alone = True

    def _adopt(self, candidate: Candidate) -> None:
        self.best, self._gained = candidate, time.monotonic()

    @property
    def seconds_since_gain(self) -> float:
        return time.monotonic() - self._gained

    @property
    def feasible_value(self) -> float:
        return self.best.value if self.best and self.best.shortfall == 0 else -inf

    def offer(self, found: Solution | Candidate | None, method: str) -> bool:
        """Shares a schedule if it is the best so far and the verifier has no quarrel with it."""
        if found is None:
            return False
        candidate = Candidate.of(self.instance, found) if isinstance(found, Solution) else found
        self.catch_up()
        if not candidate.beats(self.best):
            return False
        if self.instance.objective.in_tonnes and candidate.shortfall == 0:
            # This objective is blind to money, so it would drive headings that nothing needs.
            candidate = replace(candidate, solution=just_in_time(self.instance, candidate.solution))
        activity = to_activity(self.instance, candidate.solution)
        if candidate.shortfall == 0 and (
            broken := find_violations(Accounts(self.job.project, activity))
        ):
            if method != PREVIOUS:
                log.error("The verifier rejected a schedule by %s: %s", method, broken[0])
            return False
        self._adopt(candidate)
        self._send(Found(activity, candidate, method))
        return True

    def prove(self, bound: float, method: str) -> None:
        if bound < self.bound:
            self.bound = bound
            self._send(Bound(bound * self.instance.money, method))

    def share(self, model: Compiled) -> None:
        self.model = model
        self._send(Model(pickle.dumps(model, pickle.HIGHEST_PROTOCOL)))
