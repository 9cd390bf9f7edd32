"""A site's draw records, from CSV or Excel: the ring, the tonnes drawn, and their assays."""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any

import numpy as np

from slc_desktop.files.imports.reading.settings import DETECTED, Reading, UnsettledError, some
from slc_desktop.files.imports.tables.body import data_rows
from slc_desktop.files.imports.tables.columns import ColumnMatcher, Located
from slc_desktop.files.imports.tables.entries import Clerk, Log
from slc_desktop.files.imports.tables.fields import fields_of
from slc_desktop.files.imports.tables.merging import check_columns, row_entries
from slc_desktop.mine.blocks.progress import Report, unwatched
from slc_desktop.mine.checks.values import record_faults
from slc_desktop.mine.inputs.fields import Number, Spec, Value
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.inputs.rings import MAX_EXTRACTION
from slc_desktop.mine.rings.table import ring_table
from slc_desktop.planning.draw.calibration import DrawRecords


class _RecordRow(Value):
    drive: Annotated[str, Spec("Drive")]
    ring: Annotated[int, Spec("Ring", low=1)]
    tonnes: Annotated[Number, Spec("Tonnes drawn", "t")]
    grades: Annotated[dict[str, Number], Spec("Assay", "{grade}")]


def read_draw_records(
    project: Project,
    path: Path,
    reading: Reading = DETECTED,
    mapping: Mapping[str, str] = {},
    report: Report = unwatched,
) -> tuple[DrawRecords, tuple[str, ...]]:
    """The records, and notes on how they were read. A row without an assay still adds tonnes."""
    columns = record_columns(project, mapping)
    found = columns.locate(columns.choose(columns.sheets(path, reading, report), reading.sheet))
    return located_records(project, found, reading, report)


def record_columns(project: Project, mapping: Mapping[str, str] = {}) -> ColumnMatcher:
    elements = [element.id for element in project.elements]
    if len(elements) == 1:
        mapping = dict.fromkeys(("assay", "grade"), f"grades.{elements[0]}") | dict(mapping)
    fields = fields_of(_RecordRow, {"grades": elements})
    return ColumnMatcher(project, "draw records", mapping, fields)


def located_records(
    project: Project, found: Located, reading: Reading, report: Report
) -> tuple[DrawRecords, tuple[str, ...]]:
    elements, log = [element.id for element in project.elements], Log()
    check_columns(found, ["drive", "ring", "tonnes"], 0, log)
    if not any(target and target.field.is_grade for target in found.targets):
        question = f"{found.sheet.name} has no column of assays named {some(elements)}."
        raise UnsettledError(question, f'--column "HEADER={elements[0]}"')
    drives = {drive.id: row for row, drive in enumerate(project.drives)}
    body, notes = data_rows(found, found.column("drive") or 0, drives)
    log.note(*notes[:20])
    lines = [entries for row in body if (entries := row_entries(found, row, log))]
    clerk = Clerk(found.sheet, project, reading, log, (e for line in lines for e in line))
    room = (MAX_EXTRACTION * ring_table(project).tonnes).tolist()
    first = ring_table(project).first.tolist()
    rings, values = [], []
    for count, entries in enumerate(lines):
        if count % 500 == 0:
            report(count / len(lines), "Reading the draw records")
        data: dict[str, Any] = {"grades": {}}
        place, faults = found.sheet.place(entries[0].row), len(log.faults)
        clerk.enter(data, entries, 0)
        if len(log.faults) > faults or not (row := clerk.validated(_RecordRow, data, place)):
            continue
        if fault := _fault(project, drives, row):
            log.faults.append(f"{place}: {fault}")
        elif row.tonnes > 0:
            rings.append(first[drives[row.drive]] + row.ring - 1)
            values.append([row.tonnes, *(row.grades.get(name, np.nan) for name in elements)])
            room[rings[-1]] -= row.tonnes
            if room[rings[-1]] < 0:
                log.faults.append(
                    f"{place}: the ring has now given over {MAX_EXTRACTION:g} times its own tonnes"
                )
    log.raise_faults()
    table = np.array(values, dtype=float).reshape(-1, 1 + len(elements)).T
    return DrawRecords(np.array(rings, dtype=np.int64), table[0], table[1:]), log.all_notes()


def _fault(project: Project, drives: dict[str, int], row: _RecordRow) -> str:
    for key, fault in record_faults(row, 0):
        return f"{key}: {fault}"
    if row.drive not in drives:
        return f"there is no drive '{row.drive}'"
    if row.ring > (rings := len(project.drives[drives[row.drive]].tonnes)):
        return f"there is no ring {row.ring}: the last ring of {row.drive} is number {rings}"
    for element in project.elements:
        if element.grade_unit == "%" and (grade := row.grades.get(element.id, 0)) > 100:
            return f"{grade:g}% of {element.id} is above 100%"
    return ""
