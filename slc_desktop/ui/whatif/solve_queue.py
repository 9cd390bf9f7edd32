"""A queue of solves, which run one at a time in the background."""

import threading
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import QObject, QTimer, Signal

from slc_desktop.optimize.events import Event, Progress
from slc_desktop.planning.scenarios.cases import Case, SolveLimits
from slc_desktop.ui.common.tasks import TaskRunner
from slc_desktop.ui.solver.runner import Solver

#: `solve_case`, with all but its last two arguments given.
Solve = Callable[[threading.Event, Callable[[Event], None]], Case]


@dataclass(frozen=True)
class QueuedSolve:
    """`prepare` is called when the job's turn comes, and gives None if it is no longer needed."""

    key: object
    name: str
    prepare: Callable[[SolveLimits], Solve | None]
    done: Callable[[Case], object]


class SolveQueue(QObject):
    """Lets a solve of the base project finish first: each job starts from its schedule."""

    changed = Signal()

    def __init__(self, solver: Solver, limits: Callable[[], SolveLimits], parent: QObject) -> None:
        super().__init__(parent)
        self._solver, self.limits = solver, limits
        self.runner = TaskRunner(self)
        self.waiting: deque[QueuedSolve] = deque()
        self.current: QueuedSolve | None = None
        self.progress: Progress | None = None
        self.finished = 0
        self.runner.told.connect(self._note)
        self.runner.failed.connect(self.abandon)
        # Later, so that a solve which takes another's place is not taken for the end of both.
        solver.running_changed.connect(lambda: QTimer.singleShot(0, self, self._advance))

    @property
    def busy(self) -> bool:
        return bool(self.current or self.waiting)

    @property
    def base_running(self) -> bool:
        return self._solver.running

    def holds(self, key: object) -> bool:
        return any(job.key == key for job in self.waiting)

    def add(self, jobs: list[QueuedSolve]) -> None:
        if not self.busy:
            self.finished = 0
        self.waiting += [job for job in jobs if not self.holds(job.key)]
        self._advance()

    def stop(self) -> None:
        """The solve that is running ends with the best schedule it has."""
        self.waiting.clear()
        self.runner.cancel()
        self.changed.emit()

    def abandon(self) -> None:
        self.waiting.clear()
        self.runner.abandon()
        self.current = None
        self.changed.emit()

    def _advance(self) -> None:
        while self.waiting and self.current is None and not self._solver.running:
            job = self.waiting.popleft()
            if solve := job.prepare(self.limits()):
                self._start(job, solve)
        self.changed.emit()

    def _start(self, job: QueuedSolve, solve: Solve) -> None:
        self.current, self.progress = job, None
        self.runner.start(lambda task: solve(task.cancelled, task.tell), partial(self._finish, job))

    def _note(self, event: Event) -> None:
        if isinstance(event, Progress):
            self.progress = event

    def _finish(self, job: QueuedSolve, case: Case) -> None:
        self.current = None
        self.finished += 1
        job.done(case)
        self._advance()
