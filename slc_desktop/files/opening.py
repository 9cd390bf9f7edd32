"""From a parsed project file to what the window may show of it."""

from dataclasses import dataclass, field
from typing import Any

from slc_desktop.files.exports.handover import Handover
from slc_desktop.files.project_file import ProjectFile, from_data
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.problems import InputError
from slc_desktop.schedule.result import Result
from slc_desktop.schedule.review import review_schedule
from slc_desktop.schedule.rings.schedule import RingSchedule
from slc_desktop.schedule.schedule import Schedule
from slc_desktop.schedule.verifier import MIXED_GRADE

_SCHEDULE_KEYS = ("schedule", "schedule_inputs", "scenario_schedules", "ring_schedule")


@dataclass(frozen=True)
class Opened:
    """`left_out` says why schedules that the file holds are not among these."""

    project: Project
    result: Result | None = None
    scenario_schedules: dict[str, Schedule] = field(default_factory=dict)
    left_out: str = ""
    #: As it was saved: it must pass `verify_rings` before it is shown.
    ring_schedule: RingSchedule | None = None
    warning: str = ""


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
        result, warning = _saved_result(saved)
        return Opened(
            saved.project,
            result,
            saved.scenario_schedules,
            warning=warning,
            ring_schedule=saved.ring_schedule,
        )
    except InputError as error:
        return Opened(
            saved.project,
            None,
            saved.scenario_schedules,
            str(error),
            ring_schedule=saved.ring_schedule,
        )


def _saved_result(saved: ProjectFile) -> tuple[Result | None, str]:
    if saved.schedule is None or not saved.schedule.found:
        return None, ""
    review = review_schedule(saved.project, saved.schedule, saved.schedule_inputs)
    broken = review.result.violations
    # The first release did not check this rule, so its users may have saved such a schedule.
    if broken and all(violation.rule == MIXED_GRADE for violation in broken):
        return review.result, f"It breaks a limit: {broken[0].message}."
    return Handover(**vars(review)).result, ""
