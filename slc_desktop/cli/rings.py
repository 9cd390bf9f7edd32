"""`slc rings`: from a unit schedule to a verified ring schedule."""

import argparse
import sys
import time
from pathlib import Path

from slc_desktop.cli.arguments import AddParser, add_time_limit, require_destination
from slc_desktop.cli.check import checked_project, print_figures, print_findings
from slc_desktop.cli.interrupts import INTERRUPTED, stop_on_interrupt
from slc_desktop.files.rescue import write_or_rescue
from slc_desktop.files.ring_schedule_file import ring_schedule_bytes
from slc_desktop.files.schedule_file import load_schedule
from slc_desktop.planning.ring_scheduling import NoRingScheduleError, schedule_rings
from slc_desktop.schedule.accounts import Accounts
from slc_desktop.schedule.rings.schedule import RING_PROOF
from slc_desktop.schedule.rings.tables import beside_units


def add_command(add_parser: AddParser) -> None:
    parser = add_parser("rings", help="schedule the rings, guided by a unit schedule")
    parser.add_argument("project", type=Path, metavar="PROJECT")
    parser.add_argument("schedule", type=Path, metavar="SCHEDULE")
    parser.add_argument("-o", "--output", type=Path, metavar="RING_SCHEDULE", required=True)
    add_time_limit(parser, "for the whole search")
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    began = time.monotonic()
    require_destination(options.output, options.project, options.schedule)
    project, guide = checked_project(options.project), load_schedule(options.schedule)
    seconds = max(options.time_limit - (time.monotonic() - began), 1e-3)
    try:
        with stop_on_interrupt() as stop:
            result = schedule_rings(project, guide, time_limit=seconds, stop=stop)
    except NoRingScheduleError as error:
        print(f"slc: {error}", file=sys.stderr)
        return INTERRUPTED if stop.is_set() else 1
    write_or_rescue({options.output: ring_schedule_bytes(result.schedule)})
    print_figures(result)
    print(beside_units(result.accounts, Accounts(project, guide)))
    print(f"All rules verified. {RING_PROOF}")
    print_findings(result)
    return 0
