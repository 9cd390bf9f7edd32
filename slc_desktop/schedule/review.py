"""Whether a saved schedule is still good."""

from dataclasses import dataclass, replace
from math import isclose

from slc_desktop.mine.inputs.digest import digest
from slc_desktop.mine.inputs.project import Project
from slc_desktop.schedule.result import Result, verify
from slc_desktop.schedule.schedule import Schedule


@dataclass(frozen=True)
class Review:
    result: Result
    #: The inputs have changed since the solve, and `result` is of the earlier ones.
    stale: bool = False
    #: The schedule's digest or NPV is not that of `result`, so its proof has been dropped.
    rechecked: bool = False
    #: The NPV that it states is wrong by more than another program's rounding.
    misstated: bool = False


def review_schedule(project: Project, schedule: Schedule, solved: Project | None = None) -> Review:
    """`solved` is the project of the solve, if it was kept. Raises what `verify` raises."""
    stale = solved is not None and digest(solved) != digest(project)
    result = verify(solved if solved and stale else project, schedule)
    inputs, npv = digest(result.project), schedule.npv
    same_npv = npv is not None and isclose(
        npv, result.npv, rel_tol=1e-9, abs_tol=1e-9 * float(abs(result.accounts.discounted).sum())
    )
    if same_npv and schedule.inputs == inputs:
        return Review(result, stale)
    work = {key: getattr(schedule, key) for key in ("draw", "development", "stockpiles")}
    unproven = replace(result, schedule=Schedule(**work, npv=result.npv, inputs=inputs))
    misstated = npv is not None and not isclose(npv, result.npv, rel_tol=1e-6, abs_tol=1)
    return Review(unproven, stale, rechecked=True, misstated=misstated)
