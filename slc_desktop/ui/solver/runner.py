"""A solve in its own thread, whose schedules reach the document."""

import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject, Signal

from slc_desktop.mine.geometry.neighbours import neighbours
from slc_desktop.optimize.events import Event, Progress
from slc_desktop.planning.solving import Answer, solve
from slc_desktop.schedule.objective import improves
from slc_desktop.schedule.result import Result
from slc_desktop.schedule.schedule import Schedule
from slc_desktop.ui.common.tasks import Task, TaskRunner
from slc_desktop.ui.document.document import Document

# Every view redraws for a new result, so one that comes sooner than this waits.
_SECONDS_BETWEEN_RESULTS = 1.0


class Solver(QObject):
    """A solve works on the project as it was at the start; edits since then make its result stale.

    Opening another project abandons it.
    """

    running_changed = Signal()
    #: A list of the events since the last one, which may be empty.
    progressed = Signal(list)
    #: The `Schedule`, once the document shows it.
    finished = Signal(object)
    failed = Signal()

    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self._document = document
        self._events: list[Event] = []
        self._waiting: Result | None = None
        self._began = self._next_result = 0.0
        self.stopped = False
        #: The result for these same inputs that the solve has not bettered, and so leaves in place.
        self.unbeaten: Result | None = None
        self._runner = runner = TaskRunner(self)
        runner.running_changed.connect(self.running_changed)
        runner.told.connect(self._take)
        runner.ticked.connect(self._pass_on)
        runner.failed.connect(self._pass_on)
        runner.failed.connect(self.failed)
        document.opened.connect(runner.abandon)

    @property
    def running(self) -> bool:
        return self._runner.running

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._began

    def start(
        self,
        time_limit: float,
        gap: float,
        then: Callable[[Schedule], object] | None = None,
        effort: float | None = None,
        seed: int = 0,
    ) -> None:
        """Takes the place of a solve that is running.

        With an `effort` it starts afresh, and its answer is shown even if the last one was better.
        """
        document, project = self._document, self._document.project
        previous = document.result.schedule if document.result else None
        current = document.current_result
        self.unbeaten = current if current and current.verified else None
        self._events, self._waiting = [], None
        self._began, self._next_result, self.stopped = time.monotonic(), 0.0, False
        run = partial(solve, project, time_limit=time_limit, gap=gap, start=previous)
        if effort is not None:
            run, self.unbeaten = partial(solve, project, gap=gap, seed=seed, effort=effort), None

        def work(task: Task[Answer]) -> Answer:
            # The slow part of the cave check, which the window's thread then finds done.
            neighbours(project)
            return run(on_event=task.tell, stop=task.cancelled)

        self._runner.start(work, lambda answer: self._finish(*answer, then))

    def stop(self) -> None:
        self.stopped |= self.running
        self._runner.cancel()

    def _take(self, event: Event) -> None:
        if isinstance(event, Progress) and event.result is not None:
            self._waiting, event = event.result, replace(event, result=None)
        self._events.append(event)

    def _pass_on(self) -> None:
        events, self._events = self._events, []
        self.progressed.emit(events)
        due = time.monotonic() >= self._next_result or not self.running
        if self._waiting is not None and due:
            result, self._waiting = self._waiting, None
            self._offer(result)
            self._next_result = time.monotonic() + _SECONDS_BETWEEN_RESULTS

    def _offer(self, result: Result) -> None:
        # A solve that is stopped early must not cost the proof that a long one gave.
        if self.unbeaten is None or improves(result, self.unbeaten):
            self.unbeaten = None
            self._document.set_result(result)

    def _finish(
        self, schedule: Schedule, result: Result | None, then: Callable[[Schedule], object] | None
    ) -> None:
        self._waiting = result or self._waiting
        self._pass_on()
        self.running_changed.emit()
        self.finished.emit(schedule)
        if then is not None:
            then(schedule)
