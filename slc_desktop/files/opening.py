"""From a parsed project file to what the window may show of it."""

from dataclasses import dataclass, field, replace
from typing import Any

from slc_desktop.files.exports.handover import Handover, saved_ring_result
from slc_desktop.files.project_file import ProjectFile, from_data
from slc_desktop.mine.cells.labels import error_text
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.problems import InputError
from slc_desktop.planning.study import SavedSweep, SavedWorths
from slc_desktop.schedule.result import Result
from slc_desktop.schedule.review import review_schedule
from slc_desktop.schedule.rings.verifier import RingResult
from slc_desktop.schedule.schedule import Schedule
from slc_desktop.schedule.verifier import MIXED_GRADE

_SCHEDULE_KEYS = {"schedule", "schedule_inputs", "scenario_schedules"}
_UNCONFIRMED = "A bottleneck value does not follow from its saved schedules. Estimate it again."
_STUDY_KEYS = {"study"}
_RING_KEYS = {"ring_schedule", "ring_schedule_inputs"}


@dataclass(frozen=True)
class Opened:
    """`left_out` says why schedules that the file holds are not among these."""

    project: Project
    result: Result | None = None
    scenario_schedules: dict[str, Schedule] = field(default_factory=dict)
    left_out: str = ""
    ring_result: RingResult | None = None
    rings_left_out: str = ""
    warning: str = ""
    #: Verified when it is first shown, because it holds dozens of schedules.
    sweep: SavedSweep | None = None
    worths: SavedWorths | None = None
    study_left_out: str = ""


def open_data(data: Any, source: str) -> Opened:
    """Raises `InputError` for a damaged project, but never on account of its schedules."""
    try:
        saved = from_data(data, source)
    except InputError as error:
        held = data.keys() if isinstance(data, dict) else set()
        keys = held & _STUDY_KEYS or held & _RING_KEYS or held & _SCHEDULE_KEYS
        if not keys:
            raise
        rest = open_data({key: value for key, value in data.items() if key not in keys}, source)
        if keys == _STUDY_KEYS:
            return replace(rest, study_left_out=str(error))
        if keys <= _RING_KEYS:
            return replace(rest, rings_left_out=str(error))
        return replace(rest, left_out=str(error))
    opened = Opened(saved.project, scenario_schedules=saved.scenario_schedules, sweep=saved.sweep)
    if saved.worths:
        opened = replace(opened, worths=(worths := saved.worths.verified()))
        if len(worths.worths) < len(saved.worths.worths):
            opened = replace(opened, study_left_out=_UNCONFIRMED)
    try:
        result, warning = _saved_result(saved)
        opened = replace(opened, result=result, warning=warning)
    except InputError as error:
        opened = replace(opened, left_out=error_text(saved.project, error))
    try:
        return replace(opened, ring_result=saved_ring_result(saved))
    except InputError as error:
        return replace(opened, rings_left_out=error_text(saved.project, error))


def _saved_result(saved: ProjectFile) -> tuple[Result | None, str]:
    if saved.schedule is None or not saved.schedule.found:
        return None, ""
    review = review_schedule(saved.project, saved.schedule, saved.schedule_inputs)
    broken = review.result.violations
    # The first release did not check this rule, so its users may have saved such a schedule.
    if broken and all(violation.rule == MIXED_GRADE for violation in broken):
        return review.result, f"It breaks a limit: {broken[0].message}."
    return Handover(**vars(review)).result, ""
