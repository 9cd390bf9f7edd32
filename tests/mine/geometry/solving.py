from threading import Event

from slc_desktop.optimize.engine import solve
from slc_desktop.optimize.events import Progress
from slc_desktop.schedule.result import verify


def first_paying(project):
    """The real solver, stopped at its first schedule with a positive NPV."""
    stop = Event()

    def watch(event):
        if isinstance(event, Progress) and event.result and event.result.npv > 0:
            stop.set()

    return verify(project, solve(project, time_limit=60, on_event=watch, stop=stop))
