"""How long the infeasible variants of a mine take to explain, solve included.

python -m tests.benchmarks.infeasible [CASE [VARIANT ...]]
"""

import sys
import time

import numpy as np

from slc_desktop.mine.inputs.rows import Band
from slc_desktop.optimize.engine import Solve
from slc_desktop.optimize.problem.instance import Instance
from slc_desktop.optimize.processes.messages import SolveJob
from slc_desktop.planning.infeasibility.explanation import USUAL_SECONDS, explain
from slc_desktop.planning.infeasibility.reasons import refutation
from slc_desktop.planning.limits import put
from tests.mines import case

TARGET_SECONDS = 30


def variants(project):
    periods, plant = project.calendar.periods, project.limits.processing.max
    mine = Instance(project)
    first, last = int(mine.first.min()), int(mine.first.argmax())

    def fed(share, begin, end):
        least = tuple(share * plant if begin <= t < end else 0.0 for t in range(periods))
        return put(project, ("limits", "processing", "min"), least)

    steady = fed(0.5, first + 2, first + 8)
    grades = [unit.grades[project.elements[0].id] for unit in project.units]
    rich = Band(min=round(float(np.percentile(grades, 60)), 2))
    deepest = put(project, ("units", last, "pin"), "must_mine")
    above = next(s.before for s in project.sequence if s.after == project.units[last].id)
    row = [unit.id for unit in project.units].index(above)
    pinned = tuple(unit.model_copy(update={"pin": "must_mine"}) for unit in project.units)
    return {
        "early": fed(0.5, 2, first + 8),
        "lhds": put(steady, ("limits", "max_active"), 2.0),
        "mining": put(steady, ("limits", "mining", "max"), 0.4 * plant),
        "grade": put(steady, ("elements", 0, "head_grade"), rich),
        "deadline": put(project, ("units", last, "latest_start"), first),
        "barred": put(deepest, ("units", row, "pin"), "never_mine"),
        "everything": put(
            put(project, ("units",), pinned), ("limits", "mining", "max"), 0.5 * plant
        ),
        "development": put(project, ("limits", "development", "operational", "min"), 100.0),
        "ramp-up": fed(1.0, first, first + 8),
        "reserves": fed(1.0, first + 2, periods),
    }


def measure(name, project):
    began, offered = time.monotonic(), []
    schedule, nearest = refutation(project), None
    if schedule is None:
        solve = Solve(SolveJob(project), TARGET_SECONDS / 2, 0.01)
        schedule, nearest = solve.run(), solve.nearest and solve.nearest.activity
    if schedule.found:
        print(f"{name}: has a schedule")
        return
    explanation = explain(
        project,
        proven=schedule.status == "infeasible",
        time_limit=min(USUAL_SECONDS, TARGET_SECONDS - 2 - (time.monotonic() - began)),
        nearest=nearest,
        on_update=lambda _: offered.append(time.monotonic() - began),
    )
    print(f"{name}: first answer in {offered[0]:.1f} s, done in {time.monotonic() - began:.1f} s")
    print("\n".join(f"    {line}" for line in explanation.lines()))
    if explanation.relaxations:
        job = SolveJob(explanation.relaxations[0].project, feasibility_only=True)
        afresh = Solve(job, TARGET_SECONDS, 0.01).run()
        print(
            f"    Relaxed and solved afresh: {afresh.status} in {afresh.seconds:.1f} s", flush=True
        )


def main(name="deep-240", *chosen):
    for variant, project in variants(case(name)).items():
        if variant in chosen or not chosen:
            measure(variant, project)


if __name__ == "__main__":
    main(*sys.argv[1:])
