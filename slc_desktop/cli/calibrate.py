"""`slc calibrate`: fit the flow to a site's draw records."""

import argparse
from pathlib import Path

from slc_desktop.cli.arguments import AddParser, require_destination
from slc_desktop.cli.check import checked_project
from slc_desktop.cli.file_arguments import add_file_arguments, print_notes, reading_of
from slc_desktop.cli.import_table import with_inputs
from slc_desktop.files.imports.tables.draw_records import read_draw_records
from slc_desktop.files.project_file import read_project_file, write_project_file
from slc_desktop.mine.flow.origin import flow_note
from slc_desktop.planning.draw.calibration import calibrate
from slc_desktop.planning.draw.rules import require_rings


def add_command(add_parser: AddParser) -> None:
    parser = add_parser("calibrate", help="fit the flow to draw records")
    parser.add_argument("project", type=Path, metavar="PROJECT")
    parser.add_argument("records", type=Path, metavar="RECORDS", help="a CSV or Excel file")
    parser.add_argument("-o", "--output", type=Path, metavar="NEW_PROJECT", required=True)
    add_file_arguments(parser, "what a column holds: drive, ring, tonnes, an element, or none")
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    require_destination(options.output, options.records)
    saved, project = read_project_file(options.project), checked_project(options.project)
    require_rings(project)
    records, notes = read_draw_records(
        project, options.records, reading_of(options), dict(options.column)
    )
    print_notes(notes)
    fit = calibrate(project, records)
    write_project_file(with_inputs(saved, fit.project), options.output)
    print("\n".join([*fit.lines(), flow_note(fit.project)]))
    return 1 if fit.notes else 0
