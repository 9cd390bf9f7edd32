"""Work in a thread that leaves the window free, and a queue of solves done that way."""

import threading
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal

from slc_desktop.optimize.events import Event, Progress
from slc_desktop.planning.scenarios.cases import Case, SolveLimits
from slc_desktop.ui.common.task_thread import TaskThread
from slc_desktop.ui.solver.runner import Solver

_TICK_MS = 300


class Background(QObject):
    """One piece of work at a time. `done` gets its value, in the window's thread."""

    failed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._thread: TaskThread | None = None
        self._done: Callable[[Any], object] = lambda _: None

    @property
    def busy(self) -> bool:
        return self._thread is not None

    def start(
        self, work: Callable[[threading.Event], object], done: Callable[[Any], object]
    ) -> None:
        self.abandon()
        self._thread, self._done = TaskThread(work, self), done
        self._thread.finished.connect(self._finish)
        self._thread.start()

    def stop(self) -> None:
        if self._thread is not None:
            self._thread.stop.set()

    def abandon(self) -> None:
        """Returns once the thread has ended."""
        if self._thread is not None:
            self._thread.stop.set()
            self._thread.wait()
            self._thread.deleteLater()
            self._thread = None

    def _finish(self) -> None:
        thread = self._thread
        if thread is None or self.sender() is not thread:
            return
        self.abandon()
        if thread.error is not None:
            self.failed.emit()
            raise thread.error
        self._done(thread.value)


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
    ticked = Signal()

    def __init__(self, solver: Solver, limits: Callable[[], SolveLimits], parent: QObject) -> None:
        super().__init__(parent)
        self._solver, self.limits = solver, limits
        self._background = Background(self)
        self.waiting: deque[QueuedSolve] = deque()
        self.current: QueuedSolve | None = None
        self.progress: Progress | None = None
        self.finished = 0
        self._timer = QTimer(self, interval=_TICK_MS)
        self._timer.timeout.connect(self.ticked)
        self._background.failed.connect(self.shut_down)
        # Later, so that a solve which takes another's place is not taken for the end of both.
        solver.running_changed.connect(lambda: QTimer.singleShot(0, self, self._advance))

    @property
    def busy(self) -> bool:
        return bool(self.current or self.waiting)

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
        self._background.stop()
        self.changed.emit()

    def shut_down(self) -> None:
        self.waiting.clear()
        self._background.abandon()
        self.current = None
        self._timer.stop()
        self.changed.emit()

    def _advance(self) -> None:
        while self.waiting and self.current is None and not self._solver.running:
            job = self.waiting.popleft()
            if solve := job.prepare(self.limits()):
                self._start(job, solve)
        self.changed.emit()

    def _start(self, job: QueuedSolve, solve: Solve) -> None:
        self.current, self.progress = job, None
        self._background.start(lambda stop: solve(stop, self._note), self._finish)
        self._timer.start()

    def _note(self, event: Event) -> None:
        if isinstance(event, Progress):
            self.progress = event

    def _finish(self, case: Case) -> None:
        job, self.current = self.current, None
        self._timer.stop()
        self.finished += 1
        if job is not None:
            job.done(case)
        self._advance()
