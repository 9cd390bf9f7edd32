"""What a solve pursues: the NPV or, with targets, something else."""

from dataclasses import dataclass

from slc_desktop import figures
from slc_desktop.mine.inputs.project import Project
from slc_desktop.optimize.events import Progress
from slc_desktop.planning.scenarios.cases import value_and_bound
from slc_desktop.schedule.result import Result


@dataclass(frozen=True)
class Objective:
    name: str
    unit: str
    in_tonnes: bool = False

    @property
    def phrase(self) -> str:
        """The name within a sentence."""
        return "tonnes off target" if self.in_tonnes else self.name

    def text(self, value: float | None) -> str:
        if value is not None and self.in_tonnes:
            return figures.tonnes(value)
        return figures.money(value, self.unit)


def objective_of(project: Project) -> Objective:
    if project.rules.objective == "deviation":
        return Objective("Off target", "t", in_tonnes=True)
    return Objective("NPV less penalties" if project.targets else "NPV", project.currency)


def improves(new: Result, old: Result) -> bool:
    """Whether, of two results for the same inputs, the new is better or is proven more closely."""
    ours, theirs = standing(new), standing(old)
    gain = (ours.value or 0) - (theirs.value or 0)
    if objective_of(new.project).in_tonnes:
        gain = -gain
    rounding = 1e-9 * max(abs(theirs.value or 0), 1.0)
    closer = theirs.gap is None or (ours.gap is not None and ours.gap <= theirs.gap)
    return gain > rounding or (gain >= -rounding and closer)


def standing(result: Result) -> Progress:
    """The result's value by its own accounts, beside the bound that was proven for it."""
    schedule, (value, bound) = result.schedule, value_and_bound(result)
    return Progress(schedule.seconds, value, bound, None if bound is None else schedule.gap)
