"""The solver beside the equations as printed: python -m tests.benchmarks.solver [CASE ...]

Run it on an idle machine. Times count from loading the file.
"""

import argparse
import tempfile
import threading
import time
from pathlib import Path

import psutil

from slc_desktop.files.project_file import load_project, save_project
from slc_desktop.files.schedule_file import save_schedule
from slc_desktop.mine.inputs.project import Project
from slc_desktop.optimize.engine import solve
from slc_desktop.optimize.events import Progress
from slc_desktop.schedule.result import verify
from tests.generator import SHAPES, generate
from tests.mines import CASES, SHARED

# The time limit, the NPV to reach, and the gap to prove. The NPV to reach is a share of the best
# known NPV of the case. For the vein mines, that is the proven optimum.
TARGETS = {
    "vein-18": (12, 11_312_710 * 0.995, 1e-4),
    "vein-36": (98, 25_224_114 * 0.995, 1e-4),
    "vein-54": (769, 40_313_373 * 0.995, 1e-4),
    "marvin": (60, 1_635_645_945 * 0.99, 0.03),
    "deep-240": (60, 516_928_908 * 0.99, 0.03),
    "deep-1000": (60, 1_768_713_519 * 0.99, 0.03),
    "deep-5000": (120, 6_433_318_080 * 0.99, 0.05),
    "cave-240": (60, 200_801_267 * 0.99, 0.03),
    "cave-1000": (60, 642_140_385 * 0.99, 0.03),
    "deep-1000-finish": (60, None, 0.03),
    "deep-1000-quarterly": (60, None, 0.03),
    "deep-240-monthly": (60, None, 0.03),
    "deep-240-targets": (60, None, 1e-4),
    "deep-240-extras": (60, None, 0.05),
} | {name: (60 if name == "large" else 30, None, 0.03) for name in SHAPES}
BASELINE = ("vein-54", "deep-240")


def with_extras(project):
    """A stockpile, pins and a soft target."""
    data = project.model_dump()
    periods, plant = project.calendar.periods, project.limits.processing.max
    pins = {17: {"pin": "never_mine"}, 45: {"latest_start": 10}, 120: {"earliest_start": 12}}
    for row, pin in (pins | {205: {"pin": "must_mine"}}).items():
        data["units"][row].update(pin)
    data["stockpiles"] = [
        {"id": "Low grade", "reclaim_grades": {"Cu": 0.7}, "capacity": plant}
        | {"processing_cost": 14, "rehandling_cost": 1.5}
    ]
    wanted = [0.95 * plant if 7 <= period < periods - 3 else None for period in range(periods)]
    data["targets"] = [{"id": "Plant", "tonnes": wanted, "penalty": 3}]
    return Project.model_validate(data)


def project_path(name, folder):
    listed = name.removesuffix("-extras")
    places = [CASES / f"{listed}.json", SHARED / "cases" / f"{listed}.json"]
    path = next((place for place in places if place.exists()), None)
    if name in SHAPES or (path and name != listed):
        made = generate(**SHAPES[name]) if name in SHAPES else with_extras(load_project(path))
        path = folder / f"{name}.json"
        save_project(made, path)
    return path


class Meter(threading.Thread):
    """The peak memory of this process and its children together."""

    def __init__(self):
        super().__init__(daemon=True)
        self.peak, self.done = 0, threading.Event()

    def run(self):
        own = psutil.Process()
        while not self.done.wait(0.2):
            try:
                used = sum(p.memory_info().rss for p in [own, *own.children(recursive=True)])
            except psutil.Error:
                continue
            self.peak = max(self.peak, used)


def measure(path, folder, seconds, formulation, verbose):
    history, meter = [], Meter()
    meter.start()
    began = time.monotonic()

    def record(event):
        if isinstance(event, Progress):
            history.append((time.monotonic() - began, event.value, event.gap))
        elif verbose:
            print(f"    {event.seconds:6.1f} s {event.text}", flush=True)

    project = load_project(path)
    limit = seconds - (time.monotonic() - began)
    schedule = solve(project, time_limit=limit, formulation=formulation, on_event=record)
    save_schedule(schedule, folder / "schedule.json")
    total = time.monotonic() - began
    meter.done.set()
    assert not schedule.found or verify(project, schedule).verified
    return schedule, history, total, meter.peak


def print_row(name, measured, wanted_npv, wanted_gap):
    schedule, history, total, peak = measured

    def when(reached):
        seconds = next((row[0] for row in history if reached(*row[1:])), None)
        return "-" if seconds is None else f"{seconds:.1f}"

    value = schedule.npv if schedule.objective is None else schedule.objective
    bound = schedule.bound if schedule.objective is None else schedule.objective_bound
    if schedule.objective is not None:
        name += f", with a cash NPV of {schedule.npv:,.0f}"
    cells = [
        name,
        *("-" if figure is None else f"{figure:,.0f}" for figure in (value, bound)),
        "-" if schedule.gap is None else f"{schedule.gap:.2%}",
        when(lambda value, _: value is not None),
        when(lambda value, _: wanted_npv and (value or 0) > wanted_npv),
        when(lambda _, gap: gap is not None and gap <= wanted_gap) + f" ({wanted_gap:.2%})",
        f"{total:.1f}",
        f"{peak / 1e6:,.0f}",
    ]
    print("| " + " | ".join(cells) + " |", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", metavar="CASE", help=f"of {', '.join(TARGETS)}")
    parser.add_argument("--time-limit", type=float)
    parser.add_argument("--no-baseline", action="store_true")
    parser.add_argument("--verbose", action="store_true")
    options = parser.parse_args()
    times = "First schedule (s) | Target NPV (s) | Target gap (s) | Total (s)"
    print(f"| Case | NPV | Bound | Gap | {times} | Peak (MB) |")
    print("|---" * 9 + "|")
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        for name in options.cases or TARGETS:
            if (path := project_path(name, folder)) is None:
                print(f"| {name} | skipped: shared/cases is not beside the project |")
                continue
            seconds, *wanted = TARGETS[name]
            ours = measure(
                path, folder, options.time_limit or seconds, "cumulative", options.verbose
            )
            print_row(name, ours, *wanted)
            if name in BASELINE and not options.no_baseline:
                reached = next((row for row in ours[1] if (row[1] or 0) > wanted[0]), ours[1][-1])
                printed = measure(path, folder, 50 * reached[0], "paper", options.verbose)
                print_row(f"{name}, as printed, for 50 x {reached[0]:.1f} s", printed, *wanted)


if __name__ == "__main__":
    main()
