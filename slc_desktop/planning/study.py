"""Sweeps and bottleneck values as they are kept with a project, and as they are verified again."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from slc_desktop.mine.inputs.digest import digest
from slc_desktop.mine.inputs.project import Project
from slc_desktop.planning.renaming import renames_between
from slc_desktop.planning.scenarios.cases import BASE, Case, review
from slc_desktop.planning.scenarios.overrides import changes_text
from slc_desktop.planning.scenarios.report import CHANGES, ComparisonColumn, Report, compare
from slc_desktop.planning.sensitivity import Point, Sweep, factors_of
from slc_desktop.planning.worth import Worth, worth_stands
from slc_desktop.schedule.schedule import Schedule


def outdated(solved: Project, project: Project) -> bool:
    """Whether the inputs have changed in more than names."""
    return digest(solved) != digest(project) and not renames_between(solved, project)


@dataclass(frozen=True)
class SavedSweep:
    """It holds no figure, only schedules: by the name of the factor, and the change."""

    project: Project
    factors: tuple[str, ...]
    changes: tuple[float, ...]
    base: Schedule
    schedules: Mapping[tuple[str, float], Schedule]

    def verified(self) -> Sweep:
        project = self.project
        factors = [factor for factor in factors_of(project) if factor.name in self.factors]
        sweep = Sweep(project, factors, self.changes, review(project, (), self.base))
        for factor, change in sweep.points:
            schedule = self.schedules.get((factor.name, change))
            sweep.cases[Point(factor, change)] = review(project, factor.overrides(change), schedule)
        return sweep


def saved_sweep(sweep: Sweep) -> SavedSweep | None:
    if sweep.base.schedule is None:
        return None
    schedules = {
        (point.factor.name, point.change): case.schedule
        for point, case in sweep.cases.items()
        if case.schedule
    }
    names = tuple(factor.name for factor in sweep.factors)
    return SavedSweep(sweep.project, names, tuple(sweep.changes), sweep.base.schedule, schedules)


@dataclass(frozen=True)
class SavedWorths:
    project: Project
    worths: tuple[Worth, ...]

    def verified(self) -> "SavedWorths":
        """Without the estimates that their schedules do not bear out."""
        return replace(self, worths=tuple(w for w in self.worths if worth_stands(self.project, w)))


@dataclass(frozen=True)
class StudyResults:
    """What an export shows beside the schedule. All of it has been verified."""

    scenarios: Report | None = None
    sweep: Sweep | None = None
    sweep_stale: bool = False
    worths: SavedWorths | None = None
    worths_stale: bool = False


def scenario_comparison(project: Project, base: Case, schedules: Mapping[str, Schedule]) -> Report:
    rows = [([BASE, ""], base)]
    for each in project.scenarios:
        case = review(project, each.overrides, schedules.get(each.id))
        rows.append(([each.id, changes_text(project, each.overrides)], case))
    return compare(project, [ComparisonColumn("Scenario"), CHANGES], rows)
