"""From a parsed project file to what the window may show of it."""

import math
from dataclasses import dataclass, field
from typing import Any

from slc_desktop.files.project_file import ProjectFile, from_data
from slc_desktop.mine.digest import digest
from slc_desktop.mine.problems import InputError
from slc_desktop.mine.project import Project
from slc_desktop.schedule.result import Result, verify
from slc_desktop.schedule.schedule import Schedule

_SCHEDULE_KEYS = ("schedule", "schedule_inputs", "scenario_schedules")


@dataclass(frozen=True)
class Opened:
    """`left_out` says why schedules that the file holds are not among these."""

    project: Project
    result: Result | None = None
    scenario_schedules: dict[str, Schedule] = field(default_factory=dict)
    left_out: str = ""


def open_data(data: Any, source: str) -> Opened:
    """Raises `InputError` for a damaged project, but never on account of its schedules."""
    try:
        saved = from_data(data, source)
    except InputError as error:
        if not isinstance(data, dict) or not any(key in data for key in _SCHEDULE_KEYS):
            raise
        inputs = {key: value for key, value in data.items() if key not in _SCHEDULE_KEYS}
        return Opened(from_data(inputs, source).project, left_out=str(error))
    try:
        return Opened(saved.project, _saved_result(saved), saved.scenario_schedules)
    except InputError as error:
        return Opened(saved.project, None, saved.scenario_schedules, str(error))


def _saved_result(saved: ProjectFile) -> Result | None:
    schedule = saved.schedule
    if schedule is None or not schedule.found:
        return None
    project = saved.schedule_inputs or saved.project
    result = verify(project, schedule)
    if not result.verified:
        broken = "\n".join(f"  {violation}" for violation in result.violations)
        raise InputError(f"The schedule breaks the project's rules:\n{broken}")
    same_value = schedule.npv is not None and math.isclose(
        schedule.npv, result.npv, rel_tol=1e-9, abs_tol=0.01
    )
    if schedule.inputs == digest(project) and same_value:
        return result
    # The file was edited outside the window. The schedule still holds, but its proof does not.
    unproven = Schedule(
        draw=schedule.draw,
        development=schedule.development,
        stockpiles=schedule.stockpiles,
        npv=result.npv,
        seconds=schedule.seconds,
        inputs=digest(project),
    )
    return Result(project, unproven, result.accounts, ())
