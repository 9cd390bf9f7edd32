"""`slc draw`: how much to draw from each ring."""

import argparse
import sys
import time
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from slc_desktop.cli.arguments import AddParser, add_time_limit, require_destination
from slc_desktop.cli.check import checked_project, print_figures
from slc_desktop.cli.import_table import with_inputs
from slc_desktop.cli.interrupts import INTERRUPTED, stop_on_interrupt
from slc_desktop.cli.solve import stopped_empty_handed
from slc_desktop.files.project_file import read_project_file, to_bytes, write_project_file
from slc_desktop.files.rescue import write_or_rescue
from slc_desktop.files.schedule_file import schedule_bytes
from slc_desktop.mine.flow.origin import flow_note
from slc_desktop.mine.problems import InputError
from slc_desktop.planning.draw.rules import USUAL_LEVELS, draw_by_level, draw_by_shut_off
from slc_desktop.planning.draw.search import DRAW_PROOF, compare_draws, optimise_draw
from slc_desktop.planning.draw.tables import draws_side_by_side, flow_by_level
from slc_desktop.schedule.tables import Column, entry_text

_BY_LEVEL = ("label", "drawn", "extraction", "dilution", "grade", "recovery")


def add_command(add_parser: AddParser) -> None:
    parser = add_parser("draw", help="find how much to draw from each ring")
    parser.add_argument("project", type=Path, metavar="PROJECT")
    parser.add_argument("-o", "--output", type=Path, metavar="NEW_PROJECT", required=True)
    add_time_limit(parser, "for the whole search")
    parser.add_argument("--schedule", type=Path, metavar="FILE", help="also write its schedule")
    parser.add_argument(
        "--by-level",
        type=float,
        nargs="+",
        metavar="EXTRACTION",
        help="set these from the top down, without a search, such as 0.4 0.6 0.9 1.1",
    )
    parser.add_argument(
        "--shut-off",
        type=float,
        metavar="VALUE",
        help="draw each ring until a tonne earns less than this, without a search",
    )
    parser.add_argument("--compare", action="store_true", help="schedule all three strategies")
    parser.set_defaults(run=run)


def print_table(columns: Sequence[Column]) -> None:
    cells = [[c.title, *(entry_text(value, c.style) for value in c.values)] for c in columns]
    for row in zip(*cells, strict=True):
        padded = (
            (text.ljust if column.style == "text" else text.rjust)(max(map(len, own)))
            for text, column, own in zip(row, columns, cells, strict=True)
        )
        print("  ".join(padded).rstrip())


def run(options: argparse.Namespace) -> int:
    began = time.monotonic()
    require_destination(options.output)
    if options.schedule:
        require_destination(options.schedule, options.project)
        if options.schedule.resolve() == options.output.resolve():
            raise InputError("The project and its schedule need different files.")
    if not options.compare and (options.by_level or options.shut_off is not None):
        return _by_rule(options)
    saved, project = read_project_file(options.project), checked_project(options.project)
    seconds = max(options.time_limit - (time.monotonic() - began), 1e-3)
    with stop_on_interrupt() as stop:
        if options.compare:
            outcomes = compare_draws(
                project, levels=options.by_level or USUAL_LEVELS, shut_off=options.shut_off,
                time_limit=seconds, start=saved.schedule, stop=stop,
            )  # fmt: skip
            print_table(draws_side_by_side(outcomes))
        else:
            outcomes = [optimise_draw(project, time_limit=seconds, start=saved.schedule, stop=stop)]
    best = max(reversed(outcomes), key=lambda outcome: outcome.merit)
    if best.result is None:
        print(
            "slc: no unit schedule was found, so no draw can be valued and nothing was written. "
            "Allow more time, or run 'slc solve' to see why.",
            file=sys.stderr,
        )
        return 1
    if stopped_empty_handed(stop, best.schedule):
        return INTERRUPTED
    new = replace(with_inputs(saved, best.project), schedule=best.schedule, schedule_inputs=None)
    files = {options.output: to_bytes(new)}
    if options.schedule:
        files[options.schedule] = schedule_bytes(best.schedule)
    write_or_rescue(files)
    print_table([column for column in flow_by_level(best.project) if column.key in _BY_LEVEL])
    print_figures(best.result)
    print(f"All rules verified. {DRAW_PROOF}")
    return 0


def _by_rule(options: argparse.Namespace) -> int:
    if options.schedule:
        raise InputError("A draw by rule makes no schedule. Run 'slc solve' on the new project.")
    saved, project = read_project_file(options.project), checked_project(options.project)
    if options.shut_off is None:
        project = draw_by_level(project, options.by_level)
    else:
        project = draw_by_shut_off(project, options.shut_off, *filter(None, [options.by_level]))
    write_project_file(with_inputs(saved, project), options.output)
    print_table([column for column in flow_by_level(project) if column.key in _BY_LEVEL])
    if note := flow_note(project):
        print(note)
    return 0
