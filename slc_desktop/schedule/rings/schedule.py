"""The ring schedule, and the steps that it counts in."""

from collections.abc import Sequence

from pydantic import ConfigDict

from slc_desktop.mine.inputs.activity import HeadingActivity
from slc_desktop.mine.inputs.fields import Number, Value
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.problems import InputError

#: Tonnes. Less than this is rounding: it neither begins a ring nor leaves it unfinished.
GRAIN = 0.01
DAYS_A_YEAR = 365
#: Drives times steps.
MAX_DRIVE_STEPS = 10_000_000
RING_PROOF = "No bound is proven for a ring schedule, so a better one may exist."
_STEP_NOUNS = {1: "year", 4: "quarter", 12: "month", 48: "week", 52: "week", 365: "day"}


class StepTonnes(Value):
    """Tonnes in each step from `first_step`, which counts from 1."""

    first_step: int
    tonnes: tuple[Number, ...]

    @staticmethod
    def of(row: Sequence[float]) -> "StepTonnes":
        busy = [step for step, tonnes in enumerate(row) if tonnes] or [0]
        return StepTonnes(first_step=busy[0] + 1, tonnes=tuple(row[busy[0] : busy[-1] + 1]))


class RingStockpile(Value):
    """`sent` is the part of each drive's draw that goes here, at the grade of that step's draw.

    `units` is the same for units without drives, as shares by period.
    """

    sent: dict[str, StepTonnes] = {}
    units: dict[str, tuple[Number, ...]] = {}
    reclaimed: StepTonnes = StepTonnes(first_step=1, tonnes=())


class RingSchedule(Value):
    """`draw` is for units without drives, as in a unit schedule, and is even within a period."""

    model_config = ConfigDict(extra="ignore")

    npv: Number | None = None
    seconds: Number = 0.0
    development: tuple[HeadingActivity, ...] = ()
    drives: dict[str, StepTonnes]
    draw: dict[str, tuple[Number, ...]] = {}
    stockpiles: dict[str, RingStockpile] = {}


def step_count(project: Project) -> int:
    """Raises `InputError` if a ring schedule would be too large."""
    steps = project.calendar.periods * project.steps_per_period
    if steps * len(project.drives) > MAX_DRIVE_STEPS:
        raise InputError(
            f"{len(project.drives):,} drives in {steps:,} steps are too many: the limit for drives "
            f"times steps is {MAX_DRIVE_STEPS:,}. Use fewer steps a period, or fewer periods."
        )
    return steps


def step_days(project: Project) -> float:
    return DAYS_A_YEAR / (project.calendar.periods_per_year * project.steps_per_period)


def step_noun(project: Project) -> str:
    return _STEP_NOUNS.get(project.calendar.periods_per_year * project.steps_per_period, "step")


def step_title(project: Project, step: int) -> str:
    """As `step_name`, to stand alone."""
    name = step_name(project, step)
    return name[0].upper() + name[1:]


def step_name(project: Project, step: int) -> str:
    """Of the step at this index, from 0: "Mar 2031", or "month 3 of year 7"."""
    calendar, each = project.calendar, project.steps_per_period
    if each == 1:
        return calendar.name(step)
    if calendar.start_year is not None and step_noun(project) == "month":
        months = {"periods_per_year": 12, "start_period": (calendar.start_period - 1) * each + 1}
        return calendar.model_copy(update=months).name(step)
    return f"{step_noun(project)} {step % each + 1} of {calendar.name(step // each)}"
