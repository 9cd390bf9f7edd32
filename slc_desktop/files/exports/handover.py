"""A result as it may be exported: verified, and honest about its age and its proof."""

import math
import re
from dataclasses import dataclass, field, replace

from slc_desktop import figures
from slc_desktop.files.project_file import ProjectFile
from slc_desktop.mine.inputs.digest import digest
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.problems import InputError
from slc_desktop.planning.scenarios.cases import Case, case_of, review
from slc_desktop.planning.scenarios.overrides import changes_text, scenario_named, titled_as
from slc_desktop.planning.study import StudyResults, outdated, scenario_comparison
from slc_desktop.schedule.objective import objective_of, proven_gap
from slc_desktop.schedule.result import Result
from slc_desktop.schedule.review import Review, review_schedule
from slc_desktop.schedule.rings.tables import require_step
from slc_desktop.schedule.rings.verifier import RingResult, ring_inputs, verify_rings
from slc_desktop.schedule.verifier import Violation, listed

STALE = (
    "STALE: the inputs have changed since this schedule was solved. "
    "Its figures and assumptions are those of the earlier inputs."
)
STALE_MARK = "STALE: the inputs have changed"
_RECHECKED = (
    "This schedule does not match a solve of these inputs. "
    "It was verified and valued against them, but a better one may exist."
)
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


class UnusableScheduleError(InputError):
    """There is no schedule, or it breaks a rule."""


def refuse_broken(violations: tuple[Violation, ...]) -> None:
    if violations:
        raise UnusableScheduleError(listed("The schedule breaks the project's rules:", violations))


@dataclass(frozen=True)
class Handover(Review):
    """Cannot be made of a schedule that breaks a rule, so no export shows one."""

    #: The name of the scenario whose schedule this is, and its changes in words.
    scenario: str = ""
    changes: str = ""
    study: StudyResults = field(default_factory=StudyResults)

    def __post_init__(self) -> None:
        refuse_broken(self.result.violations)

    @property
    def project(self) -> Project:
        return self.result.project

    @property
    def title(self) -> str:
        return printable(self.project.name) or "Mine"

    @property
    def warning(self) -> str:
        if self.scenario:
            return printable(
                f"SCENARIO {self.scenario}, not the base project: {self.changes[:200]}."
            )
        return STALE if self.stale else _RECHECKED if self.rechecked else ""

    @property
    def mark(self) -> str:
        """The warning in short, for every sheet or row."""
        return f"SCENARIO: {printable(self.scenario)}" if self.scenario else STALE_MARK * self.stale

    @property
    def proof(self) -> str:
        if (gap := proven_gap(self.result)) is None or not math.isfinite(gap):
            return "How far it is from the best possible schedule is not proven."
        measure = objective_of(self.project).phrase
        return f"Proven to be within {figures.gap(gap)} of the best possible {measure}."


def hand_over(saved: ProjectFile, scenario: str = "") -> Handover:
    """Verifies the schedule afresh. While it is current, it takes today's names and geometry."""
    if scenario:
        return _of_scenario(saved, scenario)
    schedule = saved.schedule
    if schedule is None:
        raise UnusableScheduleError("The project holds no schedule. Solve it first.")
    if not schedule.found:
        status = schedule.status.replace("_", " ")
        raise UnusableScheduleError(f"There is no schedule: the status is {status}.")
    return Handover(**vars(review_schedule(saved.project, schedule, saved.schedule_inputs)))


def _of_scenario(saved: ProjectFile, name: str) -> Handover:
    overrides = scenario_named(saved.project, name).overrides
    case = review(saved.project, overrides, saved.scenario_schedules.get(name))
    if (result := case.result) is None:
        reason = case.remark or "Solve it first."
        raise UnusableScheduleError(f"The scenario '{name}' has no schedule to export. {reason}")
    result = result.relabelled(titled_as(result.project, name))
    return Handover(result, scenario=name, changes=changes_text(saved.project, overrides))


def hand_over_study(saved: ProjectFile, scenario: str = "") -> Handover:
    """With the scenarios and, for the base, the sweep and the bottleneck values, all verified."""
    handover, project, study = hand_over(saved, scenario), saved.project, StudyResults()
    if project.scenarios:
        base = Case("stale") if handover.stale else case_of(handover.result)
        if scenario:
            base = review(project, (), saved.schedule)
        study = StudyResults(scenario_comparison(project, base, saved.scenario_schedules))
    if saved.sweep and not scenario:
        sweep, stale = saved.sweep.verified(), outdated(saved.sweep.project, project)
        if not stale:
            sweep.set_tax(project.tax)
        if sweep.base.result and sweep.factors:
            study = replace(study, sweep=sweep, sweep_stale=stale)
    if saved.worths and not scenario:
        stale = outdated(saved.worths.project, project)
        study = replace(study, worths=saved.worths.verified(), worths_stale=stale)
    return replace(handover, study=study)


def saved_ring_result(saved: ProjectFile) -> RingResult | None:
    """Verified afresh, for the inputs that it was made for. Raises `InputError` if it fails."""
    if saved.ring_schedule is None:
        return None
    made_for = saved.ring_schedule_inputs
    if made_for is None or ring_inputs(made_for) == ring_inputs(saved.project):
        made_for = saved.project
    result = verify_rings(made_for, saved.ring_schedule)
    refuse_broken(result.violations)
    return result


@dataclass(frozen=True)
class RingHandover:
    """`units` is a unit schedule of the same inputs. The draw sheet is for `step`, or for all."""

    result: RingResult
    units: Result | None = None
    step: int | None = None
    stale: bool = False

    def __post_init__(self) -> None:
        refuse_broken(self.result.violations)
        require_step(self.result.accounts, self.step)

    @property
    def title(self) -> str:
        return printable(self.result.project.name) or "Mine"

    @property
    def warning(self) -> str:
        return STALE * self.stale


def hand_over_rings(saved: ProjectFile, step: int | None = None) -> RingHandover:
    """Verifies the ring schedule afresh, and the unit schedule if that is of the same inputs."""
    if (result := saved_ring_result(saved)) is None:
        raise UnusableScheduleError("The project holds no ring schedule. Schedule the rings first.")
    units, solved = None, saved.schedule_inputs or saved.project
    if saved.schedule and saved.schedule.found and digest(solved) == digest(result.project):
        units = hand_over(saved).result
    return RingHandover(result, units, step, stale=result.project is not saved.project)


def printable(text: str) -> str:
    """On one line, with a visible sign for each character that a file format would choke on."""

    def sign(match: re.Match[str]) -> str:
        code = ord(match[0])
        return " " if match[0] in "\t\r\n" else chr(0x2400 + code) if code < 0x20 else "\ufffd"

    return _UNPRINTABLE.sub(sign, text)
