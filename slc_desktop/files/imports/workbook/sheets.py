"""A project's inputs as sheets that import back to the very same project."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from slc_desktop.files.imports.reading.sheets import Cell, Share
from slc_desktop.files.imports.tables.catalogue import (
    BY_KIND,
    ROW_TABLES,
    SETTINGS,
    ImportTable,
    setting_fields,
    settings_data,
    table_title,
)
from slc_desktop.files.imports.tables.cells import unguarded
from slc_desktop.files.imports.tables.columns import ColumnMatcher
from slc_desktop.files.imports.tables.entries import unit_of
from slc_desktop.files.imports.tables.fields import EXACT, ImportField, exactly
from slc_desktop.files.numbers import is_number
from slc_desktop.mine.inputs.project import Project


@dataclass(frozen=True)
class InputSheet:
    """An empty cell is "". `keys` is the number of columns that name a row."""

    title: str
    header: list[str]
    rows: list[list[Cell]]
    keys: int = 1


def input_sheets(project: Project) -> list[InputSheet]:
    return [_settings(project), *(_table(project, table) for table in ROW_TABLES.values())]


def ring_sheet(project: Project) -> InputSheet:
    return _table(project, ROW_TABLES["drives"])


def _settings(project: Project) -> InputSheet:
    data, periods, fields = (
        settings_data(project),
        project.calendar.periods,
        setting_fields(project),
    )
    varies = any(_spread(field, field.value_in(data), periods) for field in fields)
    rows: list[list[Cell]] = [
        [
            field.key,
            field.label,
            unit_of(field, project).replace("fraction", ""),
            *_cells(field, data, periods, varies),
        ]
        for field in fields
    ]
    nulls = [name for name, band in project.limits.development.items() if band is None]
    rows += [[f"{BY_KIND}.{name}", "No limit", "", exactly(None)] for name in nulls]
    rows = [row + [""] * (len(rows[0]) - len(row)) for row in rows]
    numbered = [f"Period {t + 1}" for t in range(periods if varies else 0)]
    return InputSheet(
        table_title(SETTINGS), ["Key", "Description", "Unit", "Value", *numbered], rows
    )


def _table(project: Project, table: ImportTable) -> InputSheet:
    dumps, periods = [row.model_dump() for row in table.rows(project)], table.periods(project)
    columns = ColumnMatcher(project, table.name)
    header: list[str] = []
    rows: list[list[Cell]] = [[] for _ in dumps]
    for field in columns.fields:
        varies = any(_spread(field, field.value_in(data), periods) for data in dumps)
        header += _headers(field, project, columns, periods if varies else 0)
        for row, data in zip(rows, dumps, strict=True):
            row += _cells(field, data, periods, varies)
    return InputSheet(table_title(table.name), header, rows, min(len(table.keys), 3))


def _headers(
    field: ImportField, project: Project, columns: ColumnMatcher, periods: int
) -> Iterator[str]:
    unit = unit_of(field, project).replace("fraction", "")
    suffix = f" ({unit})" if unit else ""
    name = field.path[1] if field.path[0] == "grades" else field.label
    target = columns.target(name + suffix)
    if target is None or (target.key, target.unit) != (field.key, unit):
        name, suffix = field.key, ""
    if not _is_plain(name):
        name, suffix = exactly(field.key), ""
    yield name + suffix
    for period in range(periods):
        yield f"{name} [{period + 1}]{suffix}"


def _spread(field: ImportField, value: Any, periods: int) -> bool:
    """Whether the value is a list that one column a period can hold."""
    return (
        field.by_period
        and isinstance(value, tuple)
        and len(value) == periods
        and any(item is not None for item in value)
    )


def _cells(field: ImportField, data: dict[str, Any], periods: int, varies: bool) -> Sequence[Cell]:
    value = field.value_in(data)
    if _spread(field, value, periods):
        return ["", *(_cell(field, item) for item in value)]
    cell = _cell(field, value)
    parent: Any = data
    for step in field.path[:-1]:
        parent = parent and parent.get(step)
    # A band without limits is not the same value as no band.
    if field.path[-1] == "min" and parent == {"min": None, "max": None}:
        cell = exactly(None)
    return [cell, *[""] * (periods if varies else 0)]


def _cell(field: ImportField, value: Any) -> Cell:
    if value is None or (value == "" and field.default == ""):
        return ""
    if isinstance(value, bool):
        return value
    if isinstance(value, int | float) and math.isfinite(value):
        return Share(value) if field.spec.fraction else float(value)
    if isinstance(value, str) and _is_plain(value):
        number_like = is_number(value) or value.lower() in ("true", "false")
        return exactly(value) if field.numeric and number_like else value
    return exactly(value)


def _is_plain(text: str) -> bool:
    # Excel writes a control character as _x000D_, so that text of that form is at risk too.
    return (
        text == unguarded(text.strip()) != ""
        and text.replace("\n", "").isprintable()
        and not text.startswith(EXACT)
        and "_x0" not in text
        and not (text.startswith("<r>") and text.endswith("</r>"))
    )
