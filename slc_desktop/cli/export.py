"""`slc export`: a schedule for other programs, or the model for another solver."""

import argparse
import sys
from dataclasses import replace
from pathlib import Path

from slc_desktop.cli.arguments import AddParser, require_destination
from slc_desktop.files.disk import write_atomically
from slc_desktop.files.exports.child import report_from_child
from slc_desktop.files.exports.formats import (
    MODEL_FORMATS,
    SCHEDULE_FORMATS,
    handover_for,
    marked_model,
    schedule_files,
)
from slc_desktop.files.exports.handover import UnusableScheduleError, hand_over, hand_over_rings
from slc_desktop.files.exports.rings import RING_FORMATS, ring_files
from slc_desktop.files.json_text import read_json
from slc_desktop.files.project_file import ProjectFile, read_project_file
from slc_desktop.files.ring_schedule_file import is_ring_schedule, ring_schedule_from_data
from slc_desktop.files.schedule_file import load_schedule, schedule_from_data
from slc_desktop.mine.checks import require_valid
from slc_desktop.mine.flow.origin import flow_note
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.problems import InputError
from slc_desktop.planning.scenarios.overrides import scenario_named, with_overrides

_FORMATS = ", ".join((*SCHEDULE_FORMATS, *MODEL_FORMATS))


def add_command(add_parser: AddParser) -> None:
    parser = add_parser("export", help="write a schedule, or the model, for another program")
    parser.add_argument("project", type=Path, metavar="PROJECT")
    parser.add_argument(
        "schedule",
        type=Path,
        metavar="SCHEDULE",
        nargs="?",
        help="a unit schedule or a ring schedule; default: the schedule saved with the project",
    )
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        required=True,
        metavar="FILE",
        help=f"its extension sets the format: {_FORMATS}",
    )
    parser.add_argument(
        "--ring-outlines", action="store_true", help="in a DXF file, draw every ring"
    )
    parser.add_argument(
        "--scenario", default="", metavar="NAME", help="export this scenario in place of the base"
    )
    rings = parser.add_argument_group("for a ring schedule")
    rings.add_argument("--rings", action="store_true", help="take the one saved with the project")
    rings.add_argument(
        "--step",
        type=int,
        metavar="NUMBER",
        help="of the draw sheet; default: all, or in a PDF the first",
    )
    rings.add_argument("--units", type=Path, metavar="SCHEDULE", help="a schedule to reconcile to")
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    output, inputs = (
        options.output,
        [options.project, *filter(None, [options.schedule, options.units])],
    )
    suffix = output.suffix.lower()
    if suffix not in (*SCHEDULE_FORMATS, *MODEL_FORMATS):
        raise InputError(f"Cannot write {output}: its extension must be one of {_FORMATS}.")
    if options.ring_outlines and suffix != ".dxf":
        raise InputError("--ring-outlines is only for a .dxf file.")
    require_destination(output, *inputs)
    (saved, rings), scenario = _source(options), options.scenario
    try:
        if rings:
            files = _rings(saved, options)
        elif suffix in MODEL_FORMATS:
            files = {output: _model(saved.project, suffix, scenario)}
        elif suffix == ".dxf" and saved.project.drives and not (saved.schedule or scenario):
            from slc_desktop.files.exports.dxf import design_bytes

            files = {output: design_bytes(saved.project, options.ring_outlines)}
        else:
            files = _schedule(saved, output, options.ring_outlines, scenario)
    except UnusableScheduleError as error:
        print(f"slc: {error}", file=sys.stderr)
        return 1
    for path in files:
        require_destination(path, *inputs)
    for path, content in files.items():
        write_atomically(path, content)
        print(f"Wrote {path}")
    if note := flow_note(saved.project):
        print(note)
    return 0


def _source(options: argparse.Namespace) -> tuple[ProjectFile, bool]:
    """The project with the schedule that was given, and whether rings are to be exported."""
    saved = read_project_file(options.project)
    rings = options.rings
    if options.scenario and (rings or options.schedule):
        raise InputError("--scenario takes the schedule that is saved for it, and no other.")
    if options.schedule and is_ring_schedule(data := read_json(options.schedule)):
        given = ring_schedule_from_data(data, str(options.schedule))
        saved, rings = ProjectFile(saved.project, ring_schedule=given), True
    elif rings and options.schedule:
        raise InputError(f"{options.schedule} is not a ring schedule. Leave it out, or --rings.")
    elif not rings and (options.step is not None or options.units):
        raise InputError("--step and --units are only for a ring schedule.")
    elif options.schedule:
        given_units = schedule_from_data(data, str(options.schedule))
        saved = replace(saved, schedule=given_units, schedule_inputs=None)
    return saved, rings


def _rings(saved: ProjectFile, options: argparse.Namespace) -> dict[Path, bytes]:
    output, step = options.output, None if options.step is None else options.step - 1
    if output.suffix.lower() not in (formats := (*RING_FORMATS, ".dxf")):
        raise InputError(f"A ring schedule can only be written as {', '.join(formats)}.")
    if options.units:
        units = load_schedule(options.units)
        saved = replace(saved, schedule=units, schedule_inputs=saved.ring_schedule_inputs)
    handover = hand_over_rings(saved, step)
    if handover.warning:
        print(f"warning: {handover.warning}", file=sys.stderr)
    if output.suffix.lower() == ".pdf":
        return {output: report_from_child(saved, rings=True, step=step)}
    if output.suffix.lower() == ".dxf":
        from slc_desktop.files.exports.dxf import drawing_bytes

        return {
            output: drawing_bytes(handover.result.accounts, handover.warning, options.ring_outlines)
        }
    return ring_files(handover, output)


def _model(project: Project, suffix: str, scenario: str) -> bytes:
    from slc_desktop.optimize.export import model_bytes

    if scenario:
        project = with_overrides(project, scenario_named(project, scenario).overrides)
    require_valid(project)
    content = model_bytes(project, "mps" if suffix == ".mps" else "lp", "cumulative")
    return marked_model(content, suffix, scenario)


def _schedule(saved: ProjectFile, output: Path, rings: bool, scenario: str) -> dict[Path, bytes]:
    pdf = output.suffix.lower() == ".pdf"
    handover = hand_over(saved, scenario) if pdf else handover_for(saved, output.suffix, scenario)
    if handover.warning and not scenario:
        print(f"warning: {handover.warning}", file=sys.stderr)
    if pdf:
        return {output: report_from_child(saved, scenario=scenario)}
    return schedule_files(handover, output, rings=rings)
