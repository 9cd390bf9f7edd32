"""Design, flow, draw and ring schedule against their targets: `python -m tests.benchmarks.rings`.

Name mines, or "design", to run only those. All of them take about ten minutes.
"""

import os
import sys
import tempfile
from pathlib import Path
from statistics import median
from time import perf_counter

from slc_desktop import api
from slc_desktop.files.project_file import load_project
from slc_desktop.mine.checks import check_project
from slc_desktop.mine.flow.model import cave_of
from slc_desktop.mine.inputs.digest import digest
from slc_desktop.planning.draw.search import compare_draws, optimise_draw
from slc_desktop.planning.ring_scheduling import schedule_rings
from tests.benchmarks.solver import Meter
from tests.block_models import in_world, table
from tests.mines import case_path
from tests.ring_blocks import DENSITY, lens
from tests.ring_mines import generated

#: The best known NPV, the seconds for the draw, and the share and seconds for the ring schedule.
TARGETS = {
    "rings-5k": (368_226_740, 30, 0.998, 20),
    "rings-50k": (2_110_124_025, 180, 0.995, 60),
}
#: Invented mines that nothing was tuned on.
OTHERS = {
    "deep": {"seed": 11, "deep": 14, "across": 8, "rings": 24, "areas": 1, "years": 12},
    "wide": {"seed": 12, "deep": 4, "across": 36, "rings": 30, "areas": 4, "group": 3, "years": 9},
    "dipping": {"seed": 13, "deep": 8, "across": 12, "rings": 30, "shift": 18, "years": 10},
}


def timed(work):
    began = perf_counter()
    return work(), perf_counter() - began


def line(what, figure, target, met):
    print(f"  {what:<22}{figure:>36}   target {target:<32}{'met' if met else 'MISSED'}", flush=True)


def seconds_line(what, seconds, most):
    line(what, f"{1000 * seconds:,.0f} ms", f"{1000 * most:,.0f} ms", seconds <= most)


def looked_at(project):
    """What the window works out for every new project."""
    check_project(project)
    digest(project)
    return project


def with_one_drive_changed(project, row):
    drives = list(project.drives)
    drives[row] = drives[row].model_copy(update={"extraction": (0.8,) * len(drives[row].tonnes)})
    return project.model_copy(update={"drives": tuple(drives)})


def reference(name):
    known, draw_seconds, share, ring_seconds = TARGETS[name]
    project, seconds = timed(lambda: looked_at(load_project(case_path(name))))
    seconds_line("Open", seconds, 2)
    edits = (timed(lambda n=n: looked_at(with_one_drive_changed(project, n)))[1] for n in range(9))
    seconds_line("Edit one drive", median(edits), 0.15)
    cave = cave_of(project)
    passes = (timed(lambda: cave.draw(project.flow, cave.table.extraction))[1] for _ in range(9))
    seconds_line("One pass of the flow", median(passes), 0.05)
    meter = Meter()
    meter.start()
    best, seconds = timed(lambda: optimise_draw(project, time_limit=draw_seconds))
    meter.done.set()
    npv = best.result.npv
    figure, target = f"{npv:,.0f} in {seconds:.0f} s", f"{known:,} in {draw_seconds} s"
    line("Optimised draw", figure, target, npv >= known and seconds <= draw_seconds + 1)
    line("Its peak memory", f"{meter.peak / 1e6:,.0f} MB", "2,000 MB", meter.peak < 2e9)
    ring_line(best, share, ring_seconds)


def ring_line(best, share, most):
    began, reached = perf_counter(), []

    def hear(result):
        if result.npv >= share * best.result.npv:
            reached.append(perf_counter() - began)

    rings = schedule_rings(best.project, best.schedule, time_limit=most, on_result=hear)
    figure = f"{rings.npv / best.result.npv:.2%}" + (
        f", target in {reached[0]:.1f} s" if reached else ""
    )
    line("Ring schedule", figure, f"{share:.1%} in {most} s", reached and reached[0] <= most)


def other(name):
    outcomes = compare_draws(generated(**OTHERS[name]), time_limit=50)
    by_level, shut_off, optimised = (outcome.result.npv for outcome in outcomes)
    gain = f"{optimised / shut_off - 1:+.1%} (on by level {optimised / by_level - 1:+.1%})"
    line("Draw, on the shut-off", gain, "a gain", optimised > max(by_level, shut_off))
    ring_line(outcomes[2], 0.995, 20)


def design(_):
    """From a file of 1.3 million blocks to the saved project, also with the strike turned."""
    centres, grades = lens((164, 80, 96), size=5)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "blocks.csv")
        path.write_text(
            table("x,y,z,density,cu_pct", in_world(centres), DENSITY, grades), encoding="utf-8"
        )
        for what, azimuth in (("Design from blocks", 90), ("Askew to the blocks", 113)):
            began = perf_counter()
            project, _ = api.design_rings(path, ["cu_pct"], azimuth=azimuth, cut_off=0.6)
            api.save_project(project, path.with_suffix(".slc"))
            seconds, rings = perf_counter() - began, sum(len(d.tonnes) for d in project.drives)
            line(
                what,
                f"{rings:,} rings in {seconds:.1f} s",
                "50,000 in 30 s",
                rings >= 50_000 and seconds <= 30,
            )


def main():
    for name in sys.argv[1:] or ["design", *TARGETS, *OTHERS]:
        load = f", at a load of {os.getloadavg()[0]:.1f}" if hasattr(os, "getloadavg") else ""
        print(f"{name}{load}")
        (design if name == "design" else reference if name in TARGETS else other)(name)


if __name__ == "__main__":
    main()
