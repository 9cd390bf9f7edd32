"""Importing one table: all of it, or nothing."""

from collections.abc import Mapping
from pathlib import Path

from slc_desktop.files.imports.reading.measures import plain
from slc_desktop.files.imports.reading.settings import DETECTED, Reading, some
from slc_desktop.files.imports.tables.catalogue import LIMITS, ROW_TABLES
from slc_desktop.files.imports.tables.changes import Imported, changes
from slc_desktop.files.imports.tables.columns import ColumnMatcher, Located
from slc_desktop.files.imports.tables.entries import Log
from slc_desktop.files.imports.tables.merging import (
    limit_entries,
    merge_rows,
    merge_settings,
    settings_entries,
)
from slc_desktop.mine.blocks.progress import Report, unwatched
from slc_desktop.mine.cells.labels import problem_text, worded
from slc_desktop.mine.checks import find_errors
from slc_desktop.mine.edits import follow_geometry, refuse_overlaps
from slc_desktop.mine.edits.drives import with_unit_totals
from slc_desktop.mine.edits.measures import MEASURES, conversions, set_measures
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.problems import InputError, Problem


def import_table(
    project: Project,
    path: Path,
    table: str,
    reading: Reading = DETECTED,
    mapping: Mapping[str, str] = {},
) -> Imported:
    """`mapping` gives the key of a column whose header does not name it."""
    columns = ColumnMatcher(project, table, mapping)
    found = columns.locate(columns.choose(columns.sheets(path, reading), reading.sheet))
    for header in (*mapping, *reading.units):
        if plain(header) not in map(plain, found.headers):
            raise InputError(f"{found.sheet.name} has no column '{header}'.")
    return merge(project, table, found, reading)


def merge(
    project: Project, table: str, found: Located, reading: Reading, report: Report = unwatched
) -> Imported:
    log, encoding = Log(), found.sheet.encoding
    if encoding and not encoding.startswith("utf") and reading.encoding is None:
        log.note(f"{found.sheet.file} does not say its encoding, and is read as {encoding}.")
    if table in ROW_TABLES:
        start = _in_new_measures(project, found, reading) if table == "elements" else project
        merged = merge_rows(start, ROW_TABLES[table], found, reading, log, report)
        log.note(*conversions(project, merged))
        require_no_new_errors(project, merged, log)
        merged = _followed(project, merged, found, log)
    else:
        entries = (limit_entries if table == LIMITS else settings_entries)(project, found, log)
        merged = merge_settings(project, found, entries, reading, log)
        require_no_new_errors(project, merged, log)
        merged = follow_geometry(project, merged)
    return Imported(merged, tuple(changes(project, merged)), log.all_notes())


def _in_new_measures(project: Project, found: Located, reading: Reading) -> Project:
    """Converted to the units of measure that the sheet gives, for the numbers that it lacks."""
    merged = merge_rows(project, ROW_TABLES["elements"], found, reading, Log(), unwatched)
    for row, element in enumerate(merged.elements[: len(project.elements)]):
        project = set_measures(project, row, **{key: getattr(element, key) for key in MEASURES})
    return project


def require_no_new_errors(old: Project, new: Project, log: Log) -> None:
    """Errors that the project had may stay, so that it can be mended one table at a time."""

    def identity(problem: Problem) -> tuple[str, ...]:
        return problem.table, problem.row_name, problem.field, problem.message

    had = {identity(problem) for problem in find_errors(old)}
    for problem in find_errors(new):
        if identity(problem) in had:
            log.note("The project still has errors that it had before.")
        elif place := log.places.get((problem.table, problem.row, problem.field)):
            log.faults.append(f"{place}: {problem.message}")
        elif place := log.places.get((problem.table, problem.row, "")):
            log.faults.append(f"{place}: {worded(new, [problem])[0].field}: {problem.message}")
        else:
            log.faults.append(f"in the project's {problem_text(new, problem)}")
    log.raise_faults()


def _followed(old: Project, new: Project, found: Located, log: Log) -> Project:
    """With what the imported values imply, as if they had been typed."""
    update: dict[str, object] = {}
    if found.column("by_hand") is None and any(area.retreat for area in new.areas):
        added = new.sequence[len(old.sequence) :]
        kept = new.sequence[: len(old.sequence)]
        update["sequence"] = (*kept, *(row.model_copy(update={"by_hand": True}) for row in added))
    depths = [level.depth for level in old.levels]
    if len(new.levels) > len(old.levels) and depths == sorted(depths):
        update["levels"] = tuple(sorted(new.levels, key=lambda level: level.depth))
    if found.column("drawn") is not None:
        closed = [unit.id for unit in new.units if 0 < unit.drawn < 1 and not unit.in_production]
        if closed:
            log.note(
                "These units are partly drawn and not in production, so they stay closed: "
                f"{some(closed)}."
            )
    if new.drives != old.drives:
        kept_drives = set(map(id, old.drives))
        new = with_unit_totals(new, {d.unit for d in new.drives if id(d) not in kept_drives})
    try:
        refuse_overlaps(old, new)
    except InputError as overlap:
        log.note(str(overlap))
    return follow_geometry(old, new.model_copy(update=update))
