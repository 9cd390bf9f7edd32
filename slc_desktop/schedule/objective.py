"""What a solve pursues: the NPV or, with tonnage targets, something else."""

from dataclasses import dataclass

from slc_desktop import figures
from slc_desktop.mine.inputs.project import Project
from slc_desktop.schedule.accounts import Accounts
from slc_desktop.schedule.result import Result
from slc_desktop.schedule.schedule import Schedule

#: Above this gap, a schedule is not yet good enough to decide on.
WIDE_GAP = 0.05
MORE_TIME = "A much better schedule may exist. Solve again with more time and a smaller gap."


@dataclass(frozen=True)
class Objective:
    """A value is as the user sees it. A score is the same, signed so that more is better."""

    name: str
    unit: str
    is_npv: bool = False
    in_tonnes: bool = False

    @property
    def phrase(self) -> str:
        """The name within a sentence."""
        return self.name.lower() if self.in_tonnes else self.name

    @property
    def sign(self) -> int:
        return -1 if self.in_tonnes else 1

    def value(self, accounts: Accounts) -> float:
        if self.in_tonnes:
            return accounts.total_deviation
        return accounts.npv - accounts.discounted_penalty

    def bound(self, schedule: Schedule) -> float | None:
        return schedule.bound if self.is_npv else schedule.objective_bound

    def text(self, value: float | None) -> str:
        if value is not None and self.in_tonnes:
            return figures.tonnes(value)
        return figures.money(value, self.unit)


def objective_of(project: Project) -> Objective:
    if project.rules.objective == "deviation":
        return Objective("Tonnes off target", "t", in_tonnes=True)
    if project.targets:
        return Objective("NPV less penalties", project.currency)
    return Objective("NPV", project.currency, is_npv=True)


def score(accounts: Accounts) -> float:
    """What the optimiser makes as large as it can."""
    objective = objective_of(accounts.project)
    return objective.sign * objective.value(accounts)


def value_and_bound(result: Result) -> tuple[float, float | None]:
    """The value is by the result's own accounts."""
    objective = objective_of(result.project)
    return objective.value(result.accounts), objective.bound(result.schedule)


def proven_gap(result: Result) -> float | None:
    return None if value_and_bound(result)[1] is None else result.schedule.gap


def improves(new: Result, old: Result) -> bool:
    """Whether, of two results for the same inputs, the new is better or is proven more closely."""
    gain = score(new.accounts) - score(old.accounts)
    rounding = 1e-9 * max(abs(score(old.accounts)), 1.0)
    ours, theirs = proven_gap(new), proven_gap(old)
    closer = theirs is None or (ours is not None and ours <= theirs)
    return gain > rounding or (gain >= -rounding and closer)


def is_wide(gap: float | None) -> bool:
    return gap is None or gap > WIDE_GAP


def quality(gap: float | None) -> str:
    """Of a schedule. Its status says only whether the gap that was asked for is proven."""
    if gap is None:
        return "Gap not proven"
    return "Optimal" if gap == 0 else f"Within {figures.gap(gap)}"
