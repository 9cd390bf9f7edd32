"""A project file with a whole study in it, whose schedules need no solver."""

from functools import reduce

from slc_desktop.files.project_file import ProjectFile
from slc_desktop.planning.scenarios.cases import case_of
from slc_desktop.planning.scenarios.overrides import with_overrides
from slc_desktop.planning.sensitivity import Sweep, factors_of
from slc_desktop.planning.study import SavedWorths, saved_sweep
from slc_desktop.planning.worth import Worth, with_more, worth_estimating
from tests.two_units import CHEAP, WIDE, two_units
from tests.ui.driving import result_of
from tests.ui.what_if_driving import BEST


def studied(**changes):
    """The base has an NPV of 1,750, Cheap of 875 and Wide of 2,000. More plant gains 25."""
    project = two_units({"Cheap": [CHEAP], "Wide": [WIDE]}, **changes)
    base = result_of(project, draw=BEST)
    draws = (BEST, {"Rich": (1, 0, 0), "Poor": (1, 0, 0)})
    schedules = {
        each.id: result_of(with_overrides(project, each.overrides), draw=draw).schedule
        for each, draw in zip(project.scenarios, draws, strict=True)
    }
    sweep = Sweep(project, factors_of(project)[:1], [-0.2, 0.2], case_of(base))
    for point in sweep.points:
        varied = with_overrides(project, point.factor.overrides(point.change))
        sweep.cases[point] = case_of(result_of(varied, draw=BEST))
    looser = reduce(with_more, worth_estimating(base.accounts)[0], project)
    after = result_of(looser, draw={"Rich": (1, 0, 0), "Poor": (0.1, 0.9, 0)})
    worth = Worth(("Plant maximum",), 25.0, False, None, (base.schedule, after.schedule))
    worths = SavedWorths(project, (worth,))
    return ProjectFile(
        project, base.schedule, None, schedules, sweep=saved_sweep(sweep), worths=worths
    )
