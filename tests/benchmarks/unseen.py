"""The solver on mines that it was not tuned on: python -m tests.benchmarks.unseen [ROW ...]

Each row is several invented mines of one kind. Tuning uses seeds below 2,000, and this uses those
from 2,000 on. Run it on an idle machine. `--rivals` gives the exported model to HiGHS and to SCIP,
one core each, and needs `pip install pyscipopt`.
"""

import argparse
import math
import multiprocessing
import random
import statistics
import tempfile
from functools import partial
from pathlib import Path

from slc_desktop.files.project_file import save_project
from slc_desktop.mine.edits import set_periods
from slc_desktop.mine.inputs.project import Project
from slc_desktop.optimize.engine import solve
from slc_desktop.optimize.export import model_bytes
from slc_desktop.planning.limits import put
from slc_desktop.schedule.accounts import Accounts
from tests.benchmarks.solver import measure
from tests.generator import generate
from tests.mines import case

FIRST_SEED = 2000
SMALL = partial(generate, areas=4, levels=6, across=10, years=15)
LARGE = partial(generate, areas=5, levels=10, across=20, years=19)
HUGE = partial(generate, areas=10, levels=20, across=25, years=25)


def vein(units, seed):
    """The paper's mine with other ore."""
    rng, data = random.Random(seed), case(f"vein-{units}").model_dump()
    for unit in data["units"]:
        unit["ore_tonnes"] *= rng.uniform(0.8, 1.2)
        unit["grades"] = {key: g * rng.lognormvariate(0, 0.2) for key, g in unit["grades"].items()}
    return Project.model_validate(data)


def must_finish(seed):
    return put(LARGE(seed), ("rules", "finish_started"), True)


def must_mine(seed):
    """With two years to spare."""
    project = SMALL(seed)
    units = tuple(put(unit, ("pin",), "must_mine") for unit in project.units)
    return set_periods(put(project, ("units",), units), project.calendar.periods + 2)


def _feed_of_a_schedule(project):
    """So that it is known that these tonnes can be met."""
    return Accounts(project, solve(project, effort=0.5, seed=99, time_limit=math.inf)).feed


def tight_minimum(seed):
    project = SMALL(seed)
    least = tuple(math.floor(0.999 * tonnes) for tonnes in _feed_of_a_schedule(project))
    return put(project, ("limits", "processing", "min"), least)


def targets(seed):
    project = SMALL(seed)
    wanted = [round(0.95 * tonnes) or None for tonnes in _feed_of_a_schedule(project)]
    data = project.model_dump() | {"targets": [{"id": "Plant", "tonnes": wanted}]}
    data["rules"]["objective"] = "deviation"
    return Project.model_validate(data)


# The mine of a seed, the time limit, and whether the row is about a proof, a gap or any schedule.
ROWS = {
    "18 units, vein": (partial(vein, 18), 77, "proof"),
    "54 units, vein": (partial(vein, 54), 77, "proof"),
    "240 units": (SMALL, 60, "gap"),
    "240 units, cave": (partial(SMALL, cave=True), 60, "gap"),
    "240 units, months": (partial(SMALL, periods_per_year=12, max_draw=0.1), 60, "gap"),
    "240 units, least deviation": (targets, 30, "on target"),
    "240 units, all must be mined": (must_mine, 10, "schedule"),
    "240 units, tight minimum": (tight_minimum, 10, "schedule"),
    "1,000 units, must finish": (must_finish, 60, "gap"),
    "1,000 units, quarters": (partial(LARGE, periods_per_year=4, max_draw=0.15), 60, "gap"),
    "1,000 units, cave": (partial(LARGE, cave=True), 60, "gap"),
    "5,000 units": (HUGE, 120, "gap"),
}


def _highs(path, seconds, answers):
    import highspy

    solver = highspy.Highs()
    for name, value in {"output_flag": False, "threads": 1, "time_limit": float(seconds)}.items():
        solver.setOptionValue(name, value)
    solver.readModel(str(path))
    solver.cbMipImprovingSolution += lambda e: answers.put(-e.data_out.objective_function_value)
    solver.run()


def _scip(path, seconds, answers):
    import pyscipopt

    solver = pyscipopt.Model()
    solver.hideOutput()
    solver.readProblem(str(path))
    solver.setParam("limits/time", seconds)
    solver.optimize()
    if solver.getNSols():
        answers.put(-solver.getObjVal())


def rivals(project, folder, seconds):
    """The best NPV of HiGHS and of SCIP. Either can overrun by minutes, so it is ended."""
    (path := folder / "model.mps").write_bytes(model_bytes(project, "mps"))
    context = multiprocessing.get_context("spawn")
    queues = [context.SimpleQueue() for _ in range(2)]
    running = [
        context.Process(target=run, args=(path, seconds, answers))
        for run, answers in zip((_highs, _scip), queues, strict=True)
    ]
    for process in running:
        process.start()
    found = []
    for process, answers, wait in zip(running, queues, (1.25 * seconds + 5, 1), strict=True):
        process.join(wait)
        process.kill()
        found.append(0.0)
        while not answers.empty():
            found[-1] = max(found[-1], answers.get())
    return found


def figure(kind, schedule, history):
    """The gap in percent, or seconds. Infinite if it was not reached."""
    if kind == "gap":
        return math.inf if schedule.gap is None else 100 * schedule.gap
    reached = {
        "proof": lambda value, gap: gap is not None and gap <= 1e-4,
        "schedule": lambda value, gap: value is not None,
        "on target": lambda value, gap: value is not None and value < 1,
    }[kind]
    return next((row[0] for row in history if reached(*row[1:])), math.inf)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rows", nargs="*", metavar="ROW", help="a part of the name of a row")
    parser.add_argument("--mines", type=int, default=5)
    parser.add_argument("--first-seed", type=int, default=FIRST_SEED)
    parser.add_argument("--rivals", type=int, default=0, metavar="MINES", help="on this many")
    options = parser.parse_args()
    print("| Mines | Time limit (s) | Measure | Median | Worst | HiGHS | SCIP |")
    print("|---" * 7 + "|")
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        for name, (mine, seconds, kind) in ROWS.items():
            if options.rows and not any(part in name for part in options.rows):
                continue
            ours, shares = [], []
            for number in range(options.mines):
                save_project(project := mine(options.first_seed + number), folder / "mine.json")
                schedule, history, *_ = measure(
                    folder / "mine.json", folder, seconds, "cumulative", False
                )
                ours.append(figure(kind, schedule, history))
                if number < options.rivals and kind != "on target" and schedule.npv:
                    shares.append([npv / schedule.npv for npv in rivals(project, folder, seconds)])
                print(f"    {name}: {ours[-1]:.2f} {schedule.npv} {shares[number:]}", flush=True)
            unit = "%" if kind == "gap" else " s"
            cells = [f"{value:.1f}{unit}" for value in (statistics.median(ours), max(ours))]
            theirs = [f"{statistics.median(each):.0%}" for each in zip(*shares, strict=True)]
            print(f"| {name} | {seconds} | {kind} | {' | '.join(cells + (theirs or ['-'] * 2))} |")


if __name__ == "__main__":
    main()
