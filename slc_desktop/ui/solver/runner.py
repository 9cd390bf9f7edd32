"""A solve in its own thread, whose schedules reach the document."""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from queue import SimpleQueue

from PySide6.QtCore import QObject, QTimer, Signal

from slc_desktop.mine.inputs.project import Project
from slc_desktop.optimize.events import Event, Note, Progress
from slc_desktop.planning.solving import solve
from slc_desktop.schedule.objective import improves
from slc_desktop.schedule.result import Result
from slc_desktop.schedule.schedule import Schedule
from slc_desktop.ui.common.task_thread import TaskThread
from slc_desktop.ui.document.document import Document

_POLL_MS = 100
# Every view redraws for a new result, so one that comes sooner than this waits.
_SECONDS_BETWEEN_RESULTS = 1.0


@dataclass(frozen=True)
class Request:
    project: Project
    time_limit: float
    gap: float
    start: Schedule | None
    then: Callable[[Schedule], object] | None


class _SolveThread(TaskThread):
    def __init__(self, request: Request, parent: QObject) -> None:
        super().__init__(self._solve, parent)
        self.request = request
        self.events: SimpleQueue[Event] = SimpleQueue()
        self.schedule: Schedule | None = None
        self.result: Result | None = None

    def _solve(self, stop: threading.Event) -> None:
        request = self.request
        self.schedule, self.result = solve(
            request.project,
            time_limit=request.time_limit,
            gap=request.gap,
            start=request.start,
            on_event=self.events.put,
            stop=stop,
        )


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
        self._thread: _SolveThread | None = None
        self._waiting: Result | None = None
        self._began = self._next_result = 0.0
        self.stopped = False
        #: The result for these same inputs that the solve has not bettered, and so leaves in place.
        self.unbeaten: Result | None = None
        self._timer = QTimer(self, interval=_POLL_MS)
        self._timer.timeout.connect(self._poll)
        document.opened.connect(self.shut_down)

    @property
    def running(self) -> bool:
        return self._thread is not None

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._began

    def start(
        self, time_limit: float, gap: float, then: Callable[[Schedule], object] | None = None
    ) -> None:
        """Takes the place of a solve that is running."""
        self.shut_down()
        document = self._document
        previous = document.result.schedule if document.result else None
        self.unbeaten = None if document.stale else document.result
        request = Request(document.project, time_limit, gap, previous, then)
        self._thread = _SolveThread(request, self)
        self._thread.finished.connect(self._poll)
        self._began, self._next_result, self.stopped = time.monotonic(), 0.0, False
        self._thread.start()
        self._timer.start()
        self.running_changed.emit()

    def stop(self) -> None:
        if self._thread is not None:
            self.stopped = True
            self._thread.stop.set()

    def shut_down(self) -> None:
        """Ends the solve and its processes before it returns, and drops what it has yet to tell."""
        if self._thread is not None:
            self._thread.stop.set()
            self._release(self._thread)
            self.running_changed.emit()

    def _release(self, thread: _SolveThread) -> None:
        thread.wait()
        thread.deleteLater()
        self._timer.stop()
        self._thread = self._waiting = None

    def _poll(self) -> None:
        thread = self._thread
        if thread is None:
            return
        # Asked first, so that no event can arrive after the last look at the queue.
        ended = thread.isFinished() or self.sender() is thread
        events: list[Progress | Note] = []
        while not thread.events.empty():
            event = thread.events.get()
            if isinstance(event, Progress) and event.result is not None:
                self._waiting, event = event.result, replace(event, result=None)
            events.append(event)
        self.progressed.emit(events)
        if ended:
            self._finish(thread)
        elif self._waiting is not None and time.monotonic() >= self._next_result:
            result, self._waiting = self._waiting, None
            self._offer(result)
            self._next_result = time.monotonic() + _SECONDS_BETWEEN_RESULTS

    def _offer(self, result: Result) -> None:
        # A solve that is stopped early must not cost the proof that a long one gave.
        if self.unbeaten is None or improves(result, self.unbeaten):
            self.unbeaten = None
            self._document.set_result(result)

    def _finish(self, thread: _SolveThread) -> None:
        result = thread.result or self._waiting
        self._release(thread)
        if result is not None:
            self._offer(result)
        self.running_changed.emit()
        if thread.error is not None:
            self.failed.emit()
            raise thread.error
        self.finished.emit(thread.schedule)
        if thread.request.then is not None and thread.schedule is not None:
            thread.request.then(thread.schedule)
