"""`slc sensitivity`: how the optimum moves with prices, costs, grades and capacities."""

import argparse
from dataclasses import replace

from slc_desktop.cli.arguments import AddParser
from slc_desktop.cli.interrupts import INTERRUPTED, stop_on_interrupt
from slc_desktop.cli.scenarios import Study, add_study_arguments, publish, study_project
from slc_desktop.cli.solve import stopped_empty_handed
from slc_desktop.files.project_file import read_project_file, to_bytes
from slc_desktop.mine.problems import InputError
from slc_desktop.planning.sensitivity import (
    DEFAULT_RANGE,
    DEFAULT_STEPS,
    KINDS,
    Sweep,
    factors_of,
    spread,
)
from slc_desktop.planning.study import saved_sweep


def add_command(add_parser: AddParser) -> None:
    parser = add_parser("sensitivity", help="optimise again with each input higher and lower")
    add_study_arguments(parser)
    parser.add_argument(
        "--vary",
        action="append",
        choices=KINDS,
        metavar="INPUT",
        help=f"only this one; may be repeated: {', '.join(KINDS)}",
    )
    parser.add_argument(
        "--range",
        type=float,
        default=DEFAULT_RANGE,
        metavar="FRACTION",
        help="the largest change, up and down (default: %(default)g)",
    )
    parser.add_argument(
        "--steps",
        type=int,
        default=DEFAULT_STEPS,
        metavar="COUNT",
        help="solves on each side of the base (default: %(default)d)",
    )
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    changes = spread(options.range, options.steps)
    project = study_project(options)
    saved = read_project_file(options.project)
    factors = [factor for factor in factors_of(project) if factor.kind in (options.vary or KINDS)]
    if missing := sorted(set(options.vary or ()) - {factor.kind for factor in factors}):
        raise InputError(f"The project sets no {missing[0].replace('-', ' ')} to vary.")
    with stop_on_interrupt() as stop:
        study = Study(project, options, stop)
        sweep = Sweep(project, factors, changes, study.base)
        for point in sweep.points if sweep.base.result else ():
            sweep.cases[point] = study.solve(str(point), point.factor.overrides(point.change))
    if stopped_empty_handed(stop, sweep.base.schedule):
        return INTERRUPTED
    files = {}
    if options.save:
        saved = replace(saved, sweep=saved_sweep(sweep))
        if sweep.base.result:
            saved = replace(saved, schedule=sweep.base.schedule, schedule_inputs=None)
        files[options.save] = to_bytes(saved)
    publish(project, sweep.report(), options.output, files)
    return 0 if sweep.base.result and not stop.is_set() else 1
