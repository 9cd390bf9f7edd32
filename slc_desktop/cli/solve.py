"""`slc solve`: from a project to a verified schedule."""

import argparse
import sys
import threading
import time
from pathlib import Path

from slc_desktop import figures
from slc_desktop.cli.arguments import AddParser, add_solve_limits, require_destination
from slc_desktop.cli.check import checked_project, print_figures, print_findings
from slc_desktop.cli.interrupts import INTERRUPTED, stop_on_interrupt
from slc_desktop.files.rescue import write_or_rescue
from slc_desktop.files.schedule_file import load_schedule, schedule_bytes
from slc_desktop.optimize.events import Event, Note, usual_time_limit
from slc_desktop.planning.solving import solve
from slc_desktop.schedule.objective import MORE_TIME, is_wide
from slc_desktop.schedule.schedule import Schedule


def add_command(add_parser: AddParser) -> None:
    parser = add_parser("solve", help="find the schedule with the highest NPV")
    parser.add_argument("project", type=Path, metavar="PROJECT")
    parser.add_argument("-o", "--output", type=Path, metavar="SCHEDULE", required=True)
    add_solve_limits(parser)
    parser.add_argument(
        "--formulation",
        choices=("cumulative", "paper"),
        default="cumulative",
        help="'paper' solves the equations as the paper prints them, which is slower",
    )
    parser.add_argument("--start", type=Path, metavar="SCHEDULE", help="an earlier schedule")
    parser.add_argument("--verbose", action="store_true", help="print the solver's log")
    parser.add_argument(
        "--seed", type=int, default=0, metavar="N", help="of the search (default: 0)"
    )
    parser.add_argument(
        "--effort",
        type=float,
        metavar="E",
        help="end on counted work instead of the clock, so that the same seed gives the same "
        "schedule again; 1 is about ten seconds",
    )
    parser.set_defaults(run=run, time_limit=None)


def stopped_empty_handed(stop: threading.Event, schedule: Schedule | None) -> bool:
    """A solve begins with the schedule that mines nothing, which must not replace a file."""
    return stop.is_set() and not (schedule and any(map(any, schedule.draw.values())))


def run(options: argparse.Namespace) -> int:
    began = time.monotonic()
    require_destination(options.output, options.project)
    project = checked_project(options.project)
    warned = set()

    def log(event: Event) -> None:
        if isinstance(event, Note) and (options.verbose or event.warning):
            warned.add(event.text)
            print(f"{event.seconds:7.1f} s  {event.text}", file=sys.stderr)

    start = load_schedule(options.start) if options.start else None
    time_limit = options.time_limit or usual_time_limit(options.effort)
    with stop_on_interrupt() as stop:
        schedule, result = solve(
            project,
            time_limit=max(time_limit - (time.monotonic() - began), 1e-3),
            gap=options.gap,
            formulation=options.formulation,
            start=start,
            seed=options.seed,
            effort=options.effort,
            on_event=log,
            stop=stop,
            explained=True,
        )
    if stopped_empty_handed(stop, schedule):
        return INTERRUPTED
    write_or_rescue({options.output: schedule_bytes(schedule)})
    within = f" (within {figures.gap(schedule.gap, 3)})" if schedule.gap else ""
    print(f"Status: {schedule.status}, after {schedule.seconds:.1f} s{within}")
    for message in schedule.messages:
        if message not in warned:
            print(message)
    if result is None:
        return 1
    print_figures(result)
    if schedule.bound is not None:
        print(f"Bound: {figures.number(schedule.bound, 2)} {project.currency}")
    print(f"Gap: {figures.gap(schedule.gap, 3)}")
    if is_wide(schedule.gap):
        print(MORE_TIME)
    print("All rules verified.")
    print_findings(result)
    return 0
