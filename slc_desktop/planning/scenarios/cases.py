"""A variant of the project with its answer, and what is proven of its difference from another."""

import math
import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from slc_desktop.mine.cells.labels import error_text
from slc_desktop.mine.inputs.digest import digest
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.inputs.scenario import Override
from slc_desktop.mine.problems import InputError
from slc_desktop.optimize.events import Event
from slc_desktop.planning.scenarios.overrides import only_tax, with_overrides
from slc_desktop.planning.solving import solve
from slc_desktop.schedule.objective import (
    WIDE_GAP,
    Objective,
    objective_of,
    quality,
    value_and_bound,
)
from slc_desktop.schedule.result import Result
from slc_desktop.schedule.review import review_schedule
from slc_desktop.schedule.schedule import Schedule, Status

State = Status | Literal["unsolved", "stale", "error"]

BASE = "Base"
_STATE_NAMES: dict[State, str] = {
    "infeasible": "Infeasible",
    "no_schedule": "None found",
    "unsolved": "Not solved",
    "stale": "Stale",
    "error": "Invalid",
}
_REMARKS: dict[State, str] = {
    "infeasible": "It is proven that no schedule meets all the limits.",
    "no_schedule": "No schedule was found in the time. One may exist.",
    "stale": "The inputs have changed since it was solved.",
}
# Less than a cent, or than ten kilograms.
_ROUNDING = 0.01


@dataclass(frozen=True)
class Case:
    """Only a case with a verified schedule of today's inputs has a `result`."""

    state: State
    result: Result | None = None
    schedule: Schedule | None = None
    fault: str = ""

    @property
    def status(self) -> str:
        return _STATE_NAMES.get(self.state) or quality(self.schedule.gap if self.schedule else None)

    @property
    def remark(self) -> str:
        told = self.schedule.messages if self.schedule else ()
        if self.result and (self.result.schedule.gap or 0) > WIDE_GAP:
            told = ("The gap is wide: solve it for longer.", *told)
        return self.fault or " ".join(filter(None, [_REMARKS.get(self.state), *told]))


class SolveLimits(NamedTuple):
    """Of one solve."""

    seconds: float
    gap: float


def case_of(result: Result) -> Case:
    return Case(result.schedule.status, result, result.schedule)


def review(base: Project, overrides: Sequence[Override], schedule: Schedule | None) -> Case:
    """What a saved schedule is worth today. One that was altered in the file counts as stale."""
    try:
        project = with_overrides(base, overrides)
    except InputError as error:
        return Case("error", fault=error_text(base, error))
    if schedule is None:
        return Case("unsolved")
    if schedule.inputs != digest(project):
        return Case("stale")
    if not schedule.found:
        return Case(schedule.status, schedule=schedule)
    try:
        found = review_schedule(project, schedule)
    except InputError:
        return Case("stale")
    return Case("stale") if found.rechecked or found.result.violations else case_of(found.result)


def solve_case(
    base: Project,
    overrides: Sequence[Override],
    limits: SolveLimits,
    start: Schedule | None = None,
    stop: threading.Event | None = None,
    on_event: Callable[[Event], None] | None = None,
) -> Case:
    """Overrides that do not fit give a case in the state "error"."""
    # Another solve could end on another schedule, and hide what the tax does.
    if only_tax(overrides) and (taxed := review(base, overrides, start)).result:
        return taxed
    try:
        schedule, result = solve(
            with_overrides(base, overrides),
            time_limit=limits.seconds,
            gap=limits.gap,
            start=start,
            stop=stop,
            on_event=on_event,
        )
    except InputError as error:
        return Case("error", fault=error_text(base, error))
    if schedule.status == "no_schedule" and stop is not None and stop.is_set():
        return Case("unsolved")
    return Case(schedule.status, result, schedule)


@dataclass(frozen=True)
class Difference:
    """`change` is between two schedules. Between the two optima it is from `low` to `high`."""

    objective: Objective
    change: float
    low: float
    high: float

    @property
    def proven(self) -> bool:
        return math.isfinite(self.high - self.low)

    @property
    def exact(self) -> bool:
        return self.high - self.low < 2 * _ROUNDING

    @property
    def doubtful(self) -> bool:
        """Whether it is smaller than the two gaps together."""
        return not self.exact and abs(self.change) <= self.high - self.low


def difference(before: Result, after: Result) -> Difference | None:
    """None if the two were optimised for different things."""
    objective = objective_of(after.project)
    if objective.name != objective_of(before.project).name:
        return None
    unknown = objective.sign * math.inf
    (old, old_bound), (new, new_bound) = value_and_bound(before), value_and_bound(after)
    ends = (
        new - (unknown if old_bound is None else old_bound),
        (unknown if new_bound is None else new_bound) - old,
    )
    return Difference(objective, new - old, min(ends), max(ends))
