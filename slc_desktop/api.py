"""The public Python API. What is named here keeps working in every later release."""

import threading

from slc_desktop.files.project_file import load_project, save_project
from slc_desktop.files.schedule_file import load_schedule, save_schedule
from slc_desktop.mine.checks import check_project
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.problems import InputError, Problem
from slc_desktop.optimize.events import DEFAULT_GAP, Formulation
from slc_desktop.planning import solving
from slc_desktop.schedule.result import Result, verify
from slc_desktop.schedule.schedule import Schedule

__all__ = [
    "InputError",
    "Problem",
    "Project",
    "Result",
    "Schedule",
    "check_project",
    "load_project",
    "load_schedule",
    "save_project",
    "save_schedule",
    "solve",
    "verify",
]


def solve(
    project: Project,
    *,
    time_limit: float | None = None,
    gap: float = DEFAULT_GAP,
    formulation: Formulation = "cumulative",
    start: Schedule | None = None,
    stop: threading.Event | None = None,
    seed: int = 0,
    effort: float | None = None,
) -> Schedule:
    """The best verified schedule found before the gap is proven, time is up or `stop` is set.

    If there is none, or if it mines nothing, its `messages` say why. The time limit is 60 seconds
    unless you give one. With an `effort` there is none: the solve ends on counted work, and the
    same `seed` and `effort` give the same schedule again.
    """
    return solving.solve(
        project, time_limit=time_limit, gap=gap, formulation=formulation, start=start, stop=stop,
        seed=seed, effort=effort, explained=True,
    ).schedule  # fmt: skip
