"""`slc scenarios`: solves the base project and its scenarios, and compares them."""

import argparse
import sys
import threading
from collections.abc import Mapping, Sequence
from pathlib import Path

from slc_desktop.cli.arguments import AddParser, add_solve_limits, require_destination
from slc_desktop.cli.check import checked_project
from slc_desktop.cli.interrupts import INTERRUPTED, stop_on_interrupt
from slc_desktop.cli.solve import stopped_empty_handed
from slc_desktop.files.project_file import ProjectFile, to_bytes
from slc_desktop.files.rescue import write_or_rescue
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.inputs.scenario import Override
from slc_desktop.mine.problems import InputError
from slc_desktop.planning.scenarios.cases import BASE, Case, SolveLimits, review, solve_case
from slc_desktop.planning.scenarios.overrides import scenario_named
from slc_desktop.planning.scenarios.report import REMARK, ComparisonColumn, Report, compare
from slc_desktop.schedule.appraisal import npv_basis


def add_command(add_parser: AddParser) -> None:
    parser = add_parser("scenarios", help="solve the project's scenarios and compare them")
    add_study_arguments(parser)
    parser.add_argument(
        "--scenario", action="append", metavar="NAME", help="only this one; may be repeated"
    )
    parser.set_defaults(run=run)


def add_study_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("project", type=Path, metavar="PROJECT")
    parser.add_argument("-o", "--output", type=Path, metavar="CSV", help="also write the table")
    parser.add_argument(
        "--save", type=Path, metavar="NEW_PROJECT", help="write the project with these schedules"
    )
    add_solve_limits(parser)


def study_project(options: argparse.Namespace) -> Project:
    if options.output:
        require_destination(options.output, options.project)
        if options.output.suffix.lower() != ".csv":
            raise InputError(f"Cannot write {options.output}: its extension must be .csv.")
    if options.save:
        require_destination(options.save, options.project)
    return checked_project(options.project)


class Study:
    """Solves one case after another, each from the schedule of the base, until it is stopped."""

    def __init__(self, project: Project, options: argparse.Namespace, stop: threading.Event):
        self._project, self._stop = project, stop
        self._limits = SolveLimits(options.time_limit, options.gap)
        self.base = Case("unsolved")
        self.base = self.solve(BASE, ())

    def solve(self, name: str, overrides: Sequence[Override]) -> Case:
        if self._stop.is_set():
            return Case("unsolved")
        print(f"Solving {name}", file=sys.stderr, flush=True)
        return solve_case(self._project, overrides, self._limits, self.base.schedule, self._stop)


def publish(
    project: Project, report: Report, output: Path | None, others: Mapping[Path, bytes] = {}
) -> None:
    """`others` are written with the table. Remarks go last, where their length does no harm."""
    shown = [n for n, column in enumerate(report.columns) if not column.detail]
    shown.sort(key=lambda n: report.columns[n] == REMARK)
    texts = []
    for n in shown:
        column = report.columns[n]
        cells = [column.text(line[n]) for line in report.lines]
        pad, width = str.ljust if column.decimals is None else str.rjust, max(map(len, cells))
        texts.append([pad(cell, width) for cell in cells])
    for line in zip(*texts, strict=True):
        print("  ".join(line).rstrip())
    print(f"{BASE}: {npv_basis(project)}")
    files = dict(others)
    if output:
        from slc_desktop.files.exports.csv_files import csv_bytes

        files[output] = csv_bytes(report.lines)
    write_or_rescue(files)


def run(options: argparse.Namespace) -> int:
    project = study_project(options)
    scenarios = {scenario.id: scenario for scenario in project.scenarios}
    if not scenarios:
        raise InputError("The project has no scenarios. Add them on the window's What If page.")
    names = list(dict.fromkeys(options.scenario or scenarios))
    cases = {name: review(project, scenario_named(project, name).overrides, None) for name in names}
    misfits = [name for name, case in cases.items() if case.state == "error"]
    for name in misfits:
        print(f"slc: scenario '{name}': {cases[name].fault}", file=sys.stderr)
    with stop_on_interrupt() as stop:
        study = Study(project, options, stop)
        for name in names:
            if name not in misfits:
                cases[name] = study.solve(name, scenarios[name].overrides)
    rows = [([name], case) for name, case in [(BASE, study.base), *cases.items()]]
    if all(stopped_empty_handed(stop, case.schedule) for _, case in rows):
        return INTERRUPTED
    files = {}
    if options.save:
        solved = {name: case.schedule for name, case in cases.items() if case.schedule}
        files[options.save] = to_bytes(ProjectFile(project, study.base.schedule, None, solved))
    publish(project, compare(project, [ComparisonColumn("Scenario")], rows), options.output, files)
    if misfits:
        return 2
    return 0 if all(case.result for _, case in rows) else 1
