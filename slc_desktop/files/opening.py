"""From a parsed project file to what the window may show of it."""

from dataclasses import dataclass, field
from typing import Any

from slc_desktop.files.exports.handover import hand_over
from slc_desktop.files.project_file import from_data
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.problems import InputError
from slc_desktop.schedule.result import Result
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
        result = hand_over(saved).result if saved.schedule and saved.schedule.found else None
        return Opened(saved.project, result, saved.scenario_schedules)
    except InputError as error:
        return Opened(saved.project, None, saved.scenario_schedules, str(error))
