"""`slc export`: a schedule for other programs, or the model for another solver."""

import argparse
import sys
from pathlib import Path

from slc_desktop.cli.arguments import AddParser, require_destination
from slc_desktop.files.disk import write_atomically
from slc_desktop.files.exports.child import report_from_child
from slc_desktop.files.exports.formats import MODEL_FORMATS, SCHEDULE_FORMATS, schedule_files
from slc_desktop.files.exports.handover import UnusableScheduleError, hand_over
from slc_desktop.files.project_file import ProjectFile, read_project_file
from slc_desktop.files.schedule_file import load_schedule
from slc_desktop.mine.checks import require_valid
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.problems import InputError

_FORMATS = ", ".join((*SCHEDULE_FORMATS, *MODEL_FORMATS))


def add_command(add_parser: AddParser) -> None:
    parser = add_parser("export", help="write a schedule, or the model, for another program")
    parser.add_argument("project", type=Path, metavar="PROJECT")
    parser.add_argument(
        "schedule",
        type=Path,
        metavar="SCHEDULE",
        nargs="?",
        help="default: the schedule saved with the project",
    )
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        required=True,
        metavar="FILE",
        help=f"its extension sets the format: {_FORMATS}",
    )
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    output, inputs = options.output, [options.project, *filter(None, [options.schedule])]
    suffix = output.suffix.lower()
    if suffix not in (*SCHEDULE_FORMATS, *MODEL_FORMATS):
        raise InputError(f"Cannot write {output}: its extension must be one of {_FORMATS}.")
    require_destination(output, *inputs)
    saved = read_project_file(options.project)
    if options.schedule:
        saved = ProjectFile(saved.project, load_schedule(options.schedule))
    try:
        if suffix in MODEL_FORMATS:
            files = {output: _model(saved.project, suffix)}
        else:
            files = _schedule(saved, output)
    except UnusableScheduleError as error:
        print(f"slc: {error}", file=sys.stderr)
        return 1
    for path in files:
        require_destination(path, *inputs)
    for path, data in files.items():
        write_atomically(path, data)
        print(f"Wrote {path}")
    return 0


def _model(project: Project, suffix: str) -> bytes:
    from slc_desktop.optimize.export import model_bytes

    require_valid(project)
    return model_bytes(project, "mps" if suffix == ".mps" else "lp", "cumulative")


def _schedule(saved: ProjectFile, output: Path) -> dict[Path, bytes]:
    handover = hand_over(saved)
    if handover.warning:
        print(f"warning: {handover.warning}", file=sys.stderr)
    if output.suffix.lower() == ".pdf":
        return {output: report_from_child(saved)}
    return schedule_files(handover, output)
