"""`slc import`: update a table of a project from a CSV, Excel or DXF file."""

import argparse
from dataclasses import replace
from pathlib import Path

from slc_desktop.cli.arguments import AddParser, require_destination
from slc_desktop.cli.file_arguments import add_file_arguments, print_notes, reading_of
from slc_desktop.files.imports.cad.importer import (
    DRAWING_SUFFIXES,
    DrawingImport,
    import_drives,
    import_references,
)
from slc_desktop.files.imports.cad.reader import read_drawing
from slc_desktop.files.imports.tables.catalogue import TABLE_NAMES
from slc_desktop.files.imports.tables.changes import Imported
from slc_desktop.files.imports.tables.importer import import_table
from slc_desktop.files.imports.workbook.transfer import import_workbook
from slc_desktop.files.project_file import ProjectFile, read_project_file, write_project_file
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.problems import InputError

_WORKBOOK, _REFERENCES = "all", "references"


def add_command(add_parser: AddParser) -> None:
    parser = add_parser("import", help="update a project from a CSV, Excel or DXF file")
    parser.add_argument("project", type=Path, metavar="PROJECT")
    parser.add_argument("file", type=Path, metavar="FILE")
    parser.add_argument(
        "--table",
        type=lambda name: "drives" if name == "rings" else name,
        choices=(*TABLE_NAMES, _WORKBOOK, _REFERENCES),
        required=True,
        metavar="NAME",
        help=f"{', '.join(TABLE_NAMES)}; {_WORKBOOK}, for an inputs workbook; "
        f"or from a DXF drawing, drives or {_REFERENCES}",
    )
    parser.add_argument(
        "--layer", action="append", default=[], metavar="NAME", help="of a drawing; default: all"
    )
    parser.add_argument("-o", "--output", type=Path, metavar="NEW_PROJECT", required=True)
    add_file_arguments(parser, "the key that a column holds, or none to leave it out")
    parser.set_defaults(run=run)


def with_inputs(saved: ProjectFile, project: Project) -> ProjectFile:
    """The saved schedules stay, with the inputs that they were made for."""
    return replace(
        saved,
        project=project,
        schedule_inputs=saved.schedule_inputs or saved.project,
        ring_schedule_inputs=saved.ring_schedule_inputs or saved.project,
    )


def run(options: argparse.Namespace) -> int:
    require_destination(options.output, options.file)
    saved, reading = read_project_file(options.project), reading_of(options)
    imported: Imported | DrawingImport
    if options.file.suffix.lower() in DRAWING_SUFFIXES or options.table == _REFERENCES:
        if options.table not in ("drives", _REFERENCES):
            raise InputError(f"A drawing gives drives or {_REFERENCES}, but not {options.table}.")
        take = import_references if options.table == _REFERENCES else import_drives
        imported = take(saved.project, read_drawing(options.file), options.layer)
    elif options.layer:
        raise InputError("--layer is only for a DXF drawing.")
    elif options.table == _WORKBOOK:
        imported = import_workbook(saved.project, options.file, reading)
    else:
        mapping = dict(options.column)
        imported = import_table(saved.project, options.file, options.table, reading, mapping)
    write_project_file(with_inputs(saved, imported.project), options.output)
    print_notes(imported.notes)
    print(imported.summary)
    return 0
