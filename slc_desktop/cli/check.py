"""`slc check`: the problems of a project, and the rules that a schedule breaks."""

import argparse
import sys
from pathlib import Path

from slc_desktop.cli.arguments import AddParser
from slc_desktop.figures import amount, count, number
from slc_desktop.files.json_text import read_json
from slc_desktop.files.project_file import load_project
from slc_desktop.files.ring_schedule_file import is_ring_schedule, ring_schedule_from_data
from slc_desktop.files.schedule_file import schedule_from_data
from slc_desktop.mine.checks import check_project, require_valid
from slc_desktop.mine.flow.origin import flow_note
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.placeholders import placeholder_note
from slc_desktop.schedule.appraisal import Appraisal, life_of_mine_grades, npv_basis
from slc_desktop.schedule.cave_check import cave_verdict
from slc_desktop.schedule.mixing import true_mixing
from slc_desktop.schedule.result import Result
from slc_desktop.schedule.review import review_schedule
from slc_desktop.schedule.rings.verifier import RingResult, verify_rings


def add_command(add_parser: AddParser) -> None:
    parser = add_parser(
        "check", help="check a project and, if given, a schedule or a ring schedule"
    )
    parser.add_argument("project", type=Path, metavar="PROJECT")
    parser.add_argument("schedule", type=Path, metavar="SCHEDULE", nargs="?")
    parser.set_defaults(run=run)


def checked_project(path: Path) -> Project:
    """Prints the project's warnings, and raises `InputError` with all its errors."""
    project = load_project(path)
    require_valid(project)
    for warning in check_project(project):
        print(f"warning: {warning}", file=sys.stderr)
    return project


def run(options: argparse.Namespace) -> int:
    project = checked_project(options.project)
    print(f"The project has no errors: {count(len(project.units), 'unit')}.")
    if options.schedule is None:
        for note in filter(None, (placeholder_note(project), flow_note(project))):
            print(note)
        return 0
    data, source = read_json(options.schedule), str(options.schedule)
    if is_ring_schedule(data):
        rings = verify_rings(project, ring_schedule_from_data(data, source))
        status = _verdict(rings, rings.schedule.npv if rings.misstated else None)
        print_findings(rings)
        return status
    schedule = schedule_from_data(data, source)
    if not schedule.found:
        print(f"The file holds no schedule: its status is {schedule.status}.")
        return 1
    review = review_schedule(project, schedule)
    status = _verdict(review.result, schedule.npv if review.misstated else None)
    print_findings(review.result)
    return status


def _verdict(result: Result | RingResult, misstated: float | None) -> int:
    for violation in result.violations:
        print(violation)
    print_figures(result)
    if misstated is not None:
        print(f"warning: the file states another NPV, {number(misstated, 2)}", file=sys.stderr)
    print("All rules verified." if result.verified else f"Rules broken: {len(result.violations)}.")
    return 0 if result.verified else 1


def print_findings(result: Result | RingResult) -> None:
    print(f"Cave check: {cave_verdict(result.findings)}")
    for finding in result.findings:
        print(f"  {finding}")


def print_figures(result: Result | RingResult) -> None:
    project, accounts = result.project, result.accounts
    print(f"NPV: {number(result.npv, 2)} {project.currency}")
    print(npv_basis(project))
    for label, value, note in Appraisal(accounts).in_words():
        print(f"{label}: {value} ({note})")
    for element, metal, grade in zip(
        project.elements, accounts.metal, life_of_mine_grades(accounts), strict=True
    ):
        if grade is not None:
            recovered = f"{number(metal.sum())} {element.metal_unit} recovered"
            print(
                f"{element.id}: {recovered}, diluted head grade {amount(grade, element.grade_unit)}"
            )
    if project.targets:
        print(f"Off target: {number(accounts.total_deviation)} t")
        penalties = number(accounts.discounted_penalty, 2)
        print(f"Penalties, not in the NPV: {penalties} {project.currency}")
    if project.stockpiles:
        extra = true_mixing(accounts).extra_npv
        print(f"The true grades of the stockpiles would add {number(extra, 2)} {project.currency}")
