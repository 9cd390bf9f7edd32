"""A project loosened just enough for a given schedule to keep every limit."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from math import ceil, floor, inf, isfinite, log10

import numpy as np

from slc_desktop.figures import amount, count, listing
from slc_desktop.mine.arrays import Floats
from slc_desktop.mine.checks import find_errors
from slc_desktop.mine.edits import set_periods
from slc_desktop.mine.inputs.activity import Activity
from slc_desktop.mine.inputs.digest import digest
from slc_desktop.mine.inputs.project import Project
from slc_desktop.planning import pins_and_rules as named
from slc_desktop.planning.limits import Limit
from slc_desktop.planning.wording import capital, during
from slc_desktop.schedule.accounts import Accounts
from slc_desktop.schedule.objective import objective_of, quality
from slc_desktop.schedule.result import Result
from slc_desktop.schedule.schedule import Schedule
from slc_desktop.schedule.verifier import TOLERANCE, find_violations

_FIGURES = 3
_MOST_NAMED = 4
_MOST_LISTED = 30
_ALIKE = 1.05


@dataclass(frozen=True, eq=False)
class LimitChange:
    """`used` is what the schedule achieves, and `values` is that, rounded outward."""

    limit: Limit
    values: Floats
    used: Floats

    @property
    def places(self) -> list[int]:
        moved = (self.values != self.limit.values) & ~np.isnan(self.values)
        return [int(place) for place in np.flatnonzero(moved)]

    @property
    def steps(self) -> Floats:
        return np.abs(self.values - self.limit.values)[self.places]

    def size(self, periods: int) -> float:
        """Each value's change as a share of the larger of old and new. A pin removed counts 1."""
        larger = np.maximum(self.values, self.limit.values)[self.places]
        total = float(
            np.divide(self.steps, larger, where=larger < inf, out=np.ones(len(larger))).sum()
        )
        if self.limit.name == named.FROZEN:
            return float(self.steps.sum())
        return total * periods if self.limit.by == "rule" else total

    def text(self, project: Project) -> str:
        limit, calendar = self.limit, project.calendar
        if limit.by == "unit":
            return " ".join(self._pin_texts(project))
        old, new = limit.values, self.values
        verb = "Raise" if limit.sign > 0 else "Lower"
        if limit.name in named.SWITCHES:
            return named.SWITCHES[limit.name]
        if limit.by == "rule" and np.isinf(new[0]):
            return f"Remove {limit.name}."
        if limit.name == named.FROZEN:
            return f"Unfreeze {during(calendar, range(int(new[0]), int(old[0])))}."
        if limit.by == "rule":
            return f"{verb} {limit.name} from {self._amount(old[0])} to {self._amount(new[0])}."
        uniform = len(set(old[self.places])) == 1
        parts: list[str] = []
        for (was, now), run in groupby(self.places, lambda period: (old[period], new[period])):
            origin = "" if uniform and parts else f"from {self._amount(was)} "
            parts.append(f"{origin}to {self._amount(now)} in {during(calendar, run)}")
        return f"{verb} {limit.name} {'; '.join(parts)}."

    def _amount(self, value: float) -> str:
        return amount(value, self.limit.unit)

    def _pin_texts(self, project: Project) -> Iterator[str]:
        limit, units, calendar = self.limit, project.units, project.calendar
        dated = limit.name in (named.EARLIEST, named.LATEST)
        moved = [row for row in self.places if dated and isfinite(self.values[row])]
        if removed := [units[row].id for row in self.places if row not in moved]:
            yield f"Remove {limit.name} of {listing(removed, _MOST_LISTED)}."
        for row in moved:
            was, now = (calendar.name(int(v[row]) - 1) for v in (limit.values, self.values))
            yield f"Move {limit.name} of {units[row].id} from {was} to {now}."

    def subject(self, project: Project) -> str:
        if self.limit.by != "unit":
            return self.limit.name
        names = [project.units[row].id for row in self.places]
        return f"{self.limit.name} of {listing(names, _MOST_NAMED)}"

    def miss(self, project: Project) -> str:
        """What the schedule misses of the limit as it was."""
        text, calendar = (
            f"The nearest schedule found misses {self.subject(project)}",
            project.calendar,
        )
        if self.limit.by != "period":
            return f"{text}."
        misses = np.abs(self.used - self.limit.values)
        worst = max(self.places, key=misses.__getitem__)
        by = f"{self._amount(misses[worst])} of {self._amount(self.limit.values[worst])}"
        if len(self.places) > 1:
            by = f"up to {by} ({calendar.name(worst)})"
        return f"{text} in {during(calendar, self.places)}, by {by}."


@dataclass(frozen=True, eq=False)
class Relaxation:
    """`result` is a verified schedule of the changed project. Its NPV counts only if `optimised`.

    `subjects` name what is changed, `shape` in what manner, and `steps` say how.
    """

    result: Result
    subjects: tuple[str, ...]
    steps: tuple[str, ...]
    size: float
    changes: tuple[LimitChange, ...] = ()
    shape: str = ""
    remarks: tuple[str, ...] = ()
    optimised: bool = False

    @property
    def project(self) -> Project:
        return self.result.project

    def applied_to(self, project: Project) -> Project:
        """The same change to a project that may since have been given other names or geometry."""
        if not self.changes:
            return set_periods(project, self.project.calendar.periods)
        return _changed(project, self.changes)

    @property
    def title(self) -> str:
        return ": ".join(filter(None, [capital(listing(self.subjects, _MOST_NAMED)), self.shape]))

    @property
    def worth(self) -> str:
        """Empty until it is optimised."""
        if not self.optimised:
            return ""
        objective, result = objective_of(self.project), self.result
        text = f"{objective.name}: {objective.text(objective.value(result.accounts))}"
        if not result.accounts.producing:
            return f"{text}. The best schedule found then mines nothing."
        proof = quality(result.schedule.gap).lower()
        return f"{text} ({proof}{' of the best for this change' * bool(result.schedule.gap)})."


def _changed(project: Project, changes: Sequence[LimitChange]) -> Project:
    for change in changes:
        project = change.limit.write(project, change.values)
    return project


def rounded(value: float, sign: int, whole: bool) -> float:
    """To a few figures, away from the limit. What only rounding keeps from a figure takes it."""
    if not isfinite(value) or value <= TOLERANCE:
        return max(value, 0.0) if value == inf else 0.0
    digits = 0 if whole else _FIGURES - 1 - floor(log10(value))
    scaled = value * 10.0**digits * (1 - sign * TOLERANCE / 2)
    return round((ceil(scaled) if sign > 0 else floor(scaled)) / 10.0**digits, max(digits, 0))


def _change(limit: Limit, accounts: Accounts) -> LimitChange | None:
    used = limit.used(accounts)
    slack = TOLERANCE * limit.values
    if limit.by == "period":
        slack = slack + 0.1 * TOLERANCE * np.nan_to_num(np.abs(used)).max()
    elif limit.unit == "%":
        slack = np.array([100 * TOLERANCE])
    broken = limit.sign * (used - limit.values) > slack
    if not broken.any():
        return None
    values = limit.values.copy()
    values[broken] = [rounded(value, limit.sign, limit.whole) for value in used[broken].tolist()]
    if limit.by == "period" and not limit.whole:
        _level(limit, values, np.flatnonzero(broken).tolist())
    return LimitChange(limit, values, used)


def _level(limit: Limit, values: Floats, periods: list[int]) -> None:
    """Gives periods with nearly the same change one value: simpler, and easier to solve."""
    steps = np.abs(values - limit.values)
    runs: list[list[int]] = []
    for period in periods:
        run = [*runs[-1], period] if runs else []
        if len(set(limit.values[run])) == 1 and steps[run].max() <= _ALIKE * steps[run].min():
            runs[-1] = run
        else:
            runs.append([period])
    for run in runs:
        values[run] = values[max(run, key=steps.__getitem__)]


def witness(project: Project, work: Activity) -> Result | None:
    """The work as a verified schedule of the project, if it is one."""
    if find_errors(project):
        return None
    accounts = Accounts(project, work)
    if find_violations(accounts):
        return None
    body = {name: getattr(work, name) for name in Activity.model_fields}
    schedule = Schedule.model_construct(**body, npv=accounts.npv, inputs=digest(project))
    return Result(project, schedule, accounts, ())


def changes_for(
    project: Project, limits: Sequence[Limit], work: Activity
) -> tuple[LimitChange, ...]:
    accounts = Accounts(project, work)
    return tuple(filter(None, (_change(limit, accounts) for limit in limits)))


def fitted(project: Project, limits: Sequence[Limit], work: Activity) -> Relaxation | None:
    """None if the work breaks a rule that cannot be loosened."""
    return relaxed(project, changes_for(project, limits, work), work)


def relaxed(project: Project, changes: Sequence[LimitChange], work: Activity) -> Relaxation | None:
    """None if the work is no schedule of the changed project."""
    if (result := witness(_changed(project, changes), work)) is None:
        return None
    return Relaxation(
        result,
        tuple(change.subject(project) for change in changes),
        tuple(change.text(project) for change in changes),
        sum(change.size(project.calendar.periods) for change in changes),
        tuple(changes),
    )


def lengthened(project: Project, longer: Project, work: Activity) -> Relaxation | None:
    """Each period that is added counts 1."""
    if (result := witness(longer, work)) is None:
        return None
    calendar, added = longer.calendar, longer.calendar.periods - project.calendar.periods
    step = f"Add {count(added, calendar.noun)}, to end with {calendar.name(calendar.periods - 1)}."
    return Relaxation(result, ("the length of the schedule",), (step,), added)
