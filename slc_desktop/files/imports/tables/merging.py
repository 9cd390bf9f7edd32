"""Merging the rows of a sheet into one table of the project, or into its settings."""

from collections.abc import Sequence
from typing import Any

from slc_desktop.files.imports.reading.measures import plain
from slc_desktop.files.imports.reading.settings import IGNORE, Reading, UnsettledError, some
from slc_desktop.files.imports.reading.sheets import Cell, cell_text
from slc_desktop.files.imports.tables.body import Row, data_rows
from slc_desktop.files.imports.tables.catalogue import (
    ROW_TABLES,
    ImportTable,
    setting_fields,
    settings_data,
)
from slc_desktop.files.imports.tables.cells import is_blank
from slc_desktop.files.imports.tables.columns import Located
from slc_desktop.files.imports.tables.entries import CellEntry, Clerk, Log
from slc_desktop.files.imports.tables.fields import ColumnTarget, Names, period_named
from slc_desktop.files.imports.tables.rings import RingRow, with_new_units
from slc_desktop.mine.blocks.progress import Report
from slc_desktop.mine.checks.values import record_faults
from slc_desktop.mine.inputs.fields import Value
from slc_desktop.mine.inputs.project import MAX_PERIODS, MAX_UNITS, Project
from slc_desktop.mine.problems import InputError

_MOST_ROWS = 10 * MAX_UNITS


def check_columns(found: Located, needed: Sequence[str], periods: int, log: Log) -> None:
    name = found.sheet.name
    seen: dict[str, str] = {}
    for header, target in zip(found.headers, found.targets, strict=True):
        if target is None:
            continue
        if target.key in seen:
            question = (
                f"{name}: the columns '{seen[target.key]}' and '{header}' are both {target.key}."
            )
            raise UnsettledError(question, f'--column "{header}={IGNORE}"')
        if target.period is not None and not 0 <= target.period < periods:
            raise InputError(f"{name}, column '{header}': the project has {periods} periods.")
        seen[target.key] = header
    for key in needed:
        if key not in seen:
            headers = some([f"'{header}'" for header in found.headers if header], 12)
            question = f"{name} has no column for {key}. Its columns are {headers}."
            raise UnsettledError(question, f'--column "HEADER={key}"')
    ignored = [f"'{h}'" for h, t in zip(found.headers, found.targets, strict=True) if h and not t]
    if ignored and list(seen) == list(needed) and len(needed) == 1:
        question = f"{name}: the table has none of the columns {some(ignored)}."
        raise UnsettledError(question, '--column "HEADER=KEY"')
    if ignored:
        log.note(f"{name}: these columns are not imported: {some(ignored, 20)}.")


def row_entries(found: Located, row: Row, log: Log) -> list[CellEntry]:
    number, cells = row
    sheet, width = found.sheet, len(found.headers)
    named = max(index for index, header in enumerate(found.headers) if header) + 1
    beyond = cells[named if sheet.separator == "," else width :]
    lacking = [
        t for t in found.targets[len(cells) :] if t and (t.field.required or t.field.is_grade)
    ]
    if sheet.separator and (any(cell != "" for cell in beyond) or lacking):
        hint = (
            ": a number with a comma in it needs quotes"
            if beyond and sheet.separator == ","
            else ""
        )
        log.faults.append(f"{sheet.place(number)} has {len(cells)} cells for {named} columns{hint}")
        return []
    padded: list[Cell] = cells + [""] * (width - len(cells))
    columns = zip(found.targets, padded, found.headers, strict=False)
    return [CellEntry(target, cell, number, header) for target, cell, header in columns if target]


class _Ids:
    """References are matched exactly or, failing that, whatever their case, or by a kind's name."""

    def __init__(self, project: Project) -> None:
        tables: dict[str, Sequence[Any]] = {
            name: getattr(project, name) for name in ("areas", "levels", "units")
        }
        tables["development_kinds"] = project.kinds
        self._ids: dict[tuple[str, str], str | None] = {}
        self._exact = {(name, row.id) for name, rows in tables.items() for row in rows}
        for name, rows in tables.items():
            for row in rows:
                for alias in {row.id.strip().casefold(), getattr(row, "label", row.id).casefold()}:
                    self._ids[name, alias] = None if (name, alias) in self._ids else row.id

    def resolve(self, data: dict[str, Any], entries: Sequence[CellEntry]) -> None:
        for entry in entries:
            key, table = entry.target.field.key, entry.target.field.spec.refers_to
            if (
                table
                and isinstance(name := data.get(key), str)
                and (table, name) not in self._exact
            ):
                data[key] = self._ids.get((table, name.casefold())) or name


def merge_rows(
    project: Project, table: ImportTable, found: Located, reading: Reading, log: Log,
    report: Report, verbatim: bool = False,
) -> Project:  # fmt: skip
    """A `verbatim` sheet is one of the inputs workbook: each of its rows is data, and is added."""
    fields = {field.key: field for field in table.fields(project)}
    needed = [key for key in table.keys if fields[key].required]
    periods, rows = table.periods(project), list(table.rows(project))
    check_columns(found, needed, periods, log)
    if len(found.rows) > (most := MAX_UNITS if table.name == "units" else _MOST_ROWS) + 100:
        raise InputError(f"{found.sheet.name} has {len(found.rows):,} rows; the limit is {most:,}.")
    body = found.rows
    if not verbatim:
        known = {str(getattr(row, needed[0])) for row in rows}
        body, notes = data_rows(found, found.column(needed[0]) or 0, known)
        log.note(*notes[:20])
        if not body:
            raise InputError(f"{found.sheet.name} has no rows of data below its header.")
    lines = [entries for row in body if (entries := row_entries(found, row, log))]
    clerk = Clerk(found.sheet, project, reading, log, (e for line in lines for e in line))
    indices = {_key(table, dict(row)): index for index, row in enumerate(rows)}
    seen: dict[tuple[object, ...], int] = {}
    ids = _Ids(project)
    for count, entries in enumerate(lines):
        if count % 500 == 0:
            report(count / len(lines), f"Reading {table.name}")
        place, faults = found.sheet.place(entries[0].row), len(log.faults)
        identity = {key: fields[key].default for key in table.keys}
        naming = [entry for entry in entries if entry.target.key in table.keys]
        clerk.enter(identity, naming, periods)
        ids.resolve(identity, naming)
        key = _key(table, identity)
        log.faults += [
            f"{clerk.place(entry)}: the cell is empty"
            for entry in naming
            if entry.target.field.required and entry.cell == ""
        ]
        if len(log.faults) > faults:
            continue
        name = " ".join(str(part) for part in key if part is not None)
        if not verbatim and seen.setdefault(key, entries[0].row) != entries[0].row:
            log.faults.append(f"{place}: '{name}' is also in row {seen[key]}")
            continue
        index = indices.get(key, len(rows))
        data = rows[index].model_dump() if index < len(rows) else _new_row(table, identity)
        others = [entry for entry in entries if entry.target.key not in table.keys]
        clerk.enter(data, others, periods)
        ids.resolve(data, others)
        about = place if index < len(rows) else f"{place}: '{name}' is new to the project, so it"
        if (row := clerk.validated(table.record, data, about)) and [row] != rows[index : index + 1]:
            rows[index : index + 1] = [row]
            places = {e.target.field.key: clerk.place(e) for e in reversed(entries)} | {"": place}
            _keep_places(table, index, row, places, log)
    log.raise_faults()
    try:
        merged = project.model_copy(update={table.name: table.value(project, rows)})
        rings = [row for row in rows if isinstance(row, RingRow) and not verbatim]
        return with_new_units(merged, rings) if rings else merged
    except InputError as error:
        raise InputError(f"{found.sheet.name}: {error}") from error


def _keep_places(
    table: ImportTable, index: int, row: Value, places: dict[str, str], log: Log
) -> None:
    """A ring is no row of the project, where its faults could be traced from. It is judged here."""
    if table.name == "drives":
        log.faults += [
            f"{places.get(key, places[''])}: {why}" for key, why in record_faults(row, 0)
        ]
    else:
        log.places |= {(table.name, index, key): place for key, place in places.items()}


def _key(table: ImportTable, data: dict[str, Any]) -> tuple[object, ...]:
    values = (data[key] for key in table.keys)
    return tuple(v.strip() if isinstance(v, str) else v and str(v) for v in values)


def _new_row(table: ImportTable, identity: dict[str, Any]) -> dict[str, Any]:
    return identity | {key: {} for key in table.record.model_fields if "grades" in key}


def settings_entries(project: Project, found: Located, log: Log) -> list[CellEntry]:
    """Of a sheet with one setting a row."""
    check_columns(found, ["key"], MAX_PERIODS, log)
    column = found.column("key") or 0
    body, notes = data_rows(found, column, ())
    log.note(*notes)
    lines = [line for row in body if (line := row_entries(found, row, log))]
    texts = [{e.target.key: cell_text(e.cell) for e in line} for line in lines]
    names = Names(setting_fields(project, [text["key"] for text in texts]), project.calendar)
    entries: list[CellEntry] = []
    seen: dict[str, int] = {}
    for line, text in zip(lines, texts, strict=True):
        place = found.sheet.place(line[0].row, found.headers[column])
        if (setting := names.target(text["key"])) is None:
            log.faults.append(f"{place}: there is no setting '{text['key']}'")
        elif seen.setdefault(setting.key, line[0].row) != line[0].row:
            log.faults.append(f"{place}: {setting.key} is also in row {seen[setting.key]}")
        else:
            for entry in line:
                period = setting.period if entry.target.period is None else entry.target.period
                if entry.target.field.key != "value":
                    continue
                if period is None or setting.field.by_period:
                    target = ColumnTarget(setting.field, period, text.get("unit") or setting.unit)
                    entries.append(CellEntry(target, entry.cell, entry.row, entry.header))
                elif entry.cell != "":
                    log.faults.append(f"{place}: {setting.key} cannot vary by period")
    return entries


def limit_entries(project: Project, found: Located, log: Log) -> list[CellEntry]:
    """Of a sheet with one period a row. A row for the period "all" holds constant limits."""
    check_columns(found, ["period"], 0, log)
    column = found.column("period") or 0
    body, notes = data_rows(found, column, ())
    log.note(*notes)
    entries: list[CellEntry] = []
    seen: dict[int | None, int] = {}
    for number, cells in body:
        text = cell_text(cells[column]) if column < len(cells) else ""
        period, place = period_named(text, project.calendar), found.sheet.place(number)
        if plain(text) != "all" and period not in range(project.calendar.periods):
            log.faults.append(f"{place}: the calendar has no period '{text}'")
        elif seen.setdefault(period, number) != number:
            log.faults.append(f"{place}: the period '{text}' is also in row {seen[period]}")
        else:
            entries += [
                CellEntry(
                    ColumnTarget(e.target.field, period, e.target.unit), e.cell, number, e.header
                )
                for e in row_entries(found, (number, cells), log)
                if e.target.key != "period"
            ]
    return entries


def merge_settings(
    project: Project, found: Located, entries: list[CellEntry], reading: Reading, log: Log
) -> Project:
    data = settings_data(project)
    # The calendar says how long a list is, and the currency what a cost is in.
    first = [e for e in entries if e.target.field.path[0] in ("calendar", "currency")]
    Clerk(found.sheet, project, reading, log, entries).enter(data, first, 0)
    log.raise_faults()
    periods = data["calendar"]["periods"]
    if not (isinstance(periods, int) and 1 <= periods <= MAX_PERIODS):
        raise InputError(f"{found.sheet.name}: calendar.periods must be from 1 to {MAX_PERIODS:,}.")
    priced = project.model_copy(update={"currency": str(data["currency"])})
    clerk = Clerk(found.sheet, priced, reading, log, entries)
    for entry in entries:
        field = entry.target.field
        if (entry.target.period or 0) >= periods and not is_blank(entry.cell, field):
            log.faults.append(f"{clerk.place(entry)}: the calendar has {periods} periods")
        table, *rest = field.path if len(field.path) > 1 else ("project", field.key)
        log.places.setdefault((table, None, ".".join(rest)), clerk.place(entry))
    clerk.enter(data, entries, periods)
    frozen = data["frozen"] and data["frozen"]["periods"] and data["frozen"]
    data["frozen"] = frozen and (project.frozen.model_dump() if project.frozen else {}) | frozen
    tables: dict[str, Sequence[Value]] = {
        name: getattr(project, name) for name in (*ROW_TABLES, "references") if name != "frozen"
    }
    merged = clerk.validated(Project, data | tables, found.sheet.name)
    log.raise_faults()
    return merged or project
