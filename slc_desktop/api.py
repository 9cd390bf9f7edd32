"""The public Python API. What is named here keeps working in every later release."""

import threading
from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from slc_desktop.files.imports.tables.draw_records import read_draw_records
from slc_desktop.files.project_file import load_project, save_project
from slc_desktop.files.ring_schedule_file import load_ring_schedule, save_ring_schedule
from slc_desktop.files.schedule_file import load_schedule, save_schedule
from slc_desktop.mine.checks import check_project, require_valid
from slc_desktop.mine.flow.model import flow_of
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.problems import InputError, Problem
from slc_desktop.optimize.events import DEFAULT_GAP, DEFAULT_TIME_LIMIT, Formulation
from slc_desktop.planning import ring_scheduling, solving
from slc_desktop.planning.draw import calibration, search
from slc_desktop.planning.draw.rules import require_rings
from slc_desktop.schedule.result import Result, verify
from slc_desktop.schedule.rings.schedule import RingSchedule
from slc_desktop.schedule.rings.verifier import RingResult, verify_rings
from slc_desktop.schedule.schedule import Schedule

if TYPE_CHECKING:
    import pandas as pd

__all__ = [
    "InputError",
    "Problem",
    "Project",
    "Result",
    "RingResult",
    "RingSchedule",
    "Schedule",
    "calibrate",
    "check_project",
    "design_rings",
    "load_project",
    "load_ring_schedule",
    "load_schedule",
    "optimise_draw",
    "ring_flow",
    "save_project",
    "save_ring_schedule",
    "save_schedule",
    "schedule_rings",
    "solve",
    "verify",
    "verify_rings",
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


def design_rings(
    blocks: str | PathLike[str],
    grades: Sequence[str],
    *,
    prices: Mapping[str, float] | None = None,
    **settings: float | str,
) -> tuple[Project, list[str]]:
    """A new mine with drives and rings from a block model, and notes on how it was made.

    `grades` are columns, and `prices` are by element. `settings` are the flags of `slc blocks
    --rings` for the design, the costs and the density, with _ for -.
    """
    from slc_desktop.files.imports.blocks.scripted import ring_mine_from

    return ring_mine_from(Path(blocks), grades, prices or {}, settings)


def ring_flow(project: Project) -> "pd.DataFrame":
    """A row for each ring: the tonnes that it gives, where they come from, and their grades."""
    import pandas as pd

    require_valid(project)
    require_rings(project)
    flow = flow_of(project)
    columns = {
        "drive": [project.drives[row].id for row in flow.table.drive],
        "ring": flow.table.number + 1,
        "extraction": flow.extraction,
        "tonnes": flow.tonnes,
        "own_tonnes": flow.own[0],
        "tonnes_from_above": flow.from_above[0],
        "waste_tonnes": flow.waste[0],
        "recovery": flow.recovery,
    }
    grades = zip(project.elements, flow.grades, strict=True)
    return pd.DataFrame(columns | {f"grades.{element.id}": row for element, row in grades})


def optimise_draw(
    project: Project, *, time_limit: float = DEFAULT_TIME_LIMIT, stop: threading.Event | None = None
) -> tuple[Project, Schedule]:
    """The project with the best extractions found, and its unit schedule, if one was found."""
    best = search.optimise_draw(project, time_limit=time_limit, stop=stop)
    return best.project, best.schedule


def calibrate(project: Project, records: str | PathLike[str]) -> tuple[Project, list[str]]:
    """The project with its flow fitted to a CSV or Excel file of draw records, and a report."""
    require_valid(project)
    require_rings(project)
    read, notes = read_draw_records(project, Path(records))
    fit = calibration.calibrate(project, read)
    return fit.project, [*notes, *fit.lines()]


def schedule_rings(
    project: Project,
    schedule: Schedule,
    *,
    time_limit: float = DEFAULT_TIME_LIMIT,
    stop: threading.Event | None = None,
) -> RingSchedule:
    """The best verified ring schedule found. Raises `InputError`, with the reason, if none is."""
    return ring_scheduling.schedule_rings(
        project, schedule, time_limit=time_limit, stop=stop
    ).schedule
