"""Finding a table in a file: its sheet, its header row, and the field of each column."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

from slc_desktop.files.imports.reading.measures import dimension, header_readings, plain
from slc_desktop.files.imports.reading.settings import IGNORE, Reading, UnsettledError, some
from slc_desktop.files.imports.reading.sheets import Cell, Sheet, cell_text, read_sheets
from slc_desktop.files.imports.reading.text import HEADER_WITHIN, find_header
from slc_desktop.files.imports.tables.catalogue import (
    LIMITS,
    ROW_TABLES,
    SETTINGS,
    TABLE_NAMES,
    setting_fields,
    table_title,
)
from slc_desktop.files.imports.tables.fields import (
    ColumnTarget,
    ImportField,
    Names,
    fields_of,
    period_named,
)
from slc_desktop.mine.blocks.progress import Report, unwatched
from slc_desktop.mine.inputs.fields import Limit, Spec, Value
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.problems import InputError


class _SettingRow(Value):
    key: Annotated[str, Spec("Setting")]
    value: Annotated[Limit, Spec("Value", by_period=True)]
    description: str
    unit: str


@dataclass(frozen=True)
class Located:
    """`rows` are those below the header. A column without a target is ignored."""

    sheet: Sheet
    headers: list[str]
    targets: list[ColumnTarget | None]
    rows: list[tuple[int, list[Cell]]]

    def column(self, key: str) -> int | None:
        found = (i for i, target in enumerate(self.targets) if target and target.key == key)
        return next(found, None)


class ColumnMatcher:
    """The columns that one table can have, with the user's own `mapping` of header to key."""

    def __init__(
        self,
        project: Project,
        table: str,
        mapping: Mapping[str, str] = {},
        fields: Sequence[ImportField] = (),
    ) -> None:
        """`fields` are those of a table that is no part of the project."""
        self.table, self._project = table, project
        self._names = Names(fields or self._fields(), project.calendar)
        self._mapping = dict(mapping)
        self._mapped = {plain(header) or header: key for header, key in mapping.items()}
        self._known: dict[str, ColumnTarget | None] = {}

    @property
    def fields(self) -> Sequence[ImportField]:
        return self._names.fields

    def _fields(self) -> list[ImportField]:
        if self.table == SETTINGS:
            return fields_of(_SettingRow, {})
        if self.table == LIMITS:
            period = ImportField(
                ("period",), "Period", Spec("Period"), frozenset({str}), (), True, None
            )
            return [period, *(f for f in setting_fields(self._project) if f.path[0] == LIMITS)]
        return ROW_TABLES[self.table].fields(self._project)

    def target(self, header: str) -> ColumnTarget | None:
        if header not in self._known:
            self._known[header] = self._target(header)
        return self._known[header]

    def _target(self, header: str) -> ColumnTarget | None:
        key = self._mapping.get(header) or self._mapped.get(plain(header) or header)
        if key == IGNORE:
            return None
        if key is not None:
            if (chosen := self._names.target(key)) is None:
                keys = ", ".join(field.key for field in self.fields)
                raise InputError(f"The table {self.table} has no column '{key}'. It has: {keys}.")
            return ColumnTarget(chosen.field, chosen.period, chosen.unit or header_unit(header))
        if self.table == LIMITS and plain(header) in ("year", "quarter", "month", "halfyear"):
            return ColumnTarget(self.fields[0])
        if self.table == SETTINGS:
            period = period_named(header, self._project.calendar)
            if period is not None:
                return ColumnTarget(self.fields[1], period)
        return self._names.target(header)

    def recognise(self, cells: Sequence[str]) -> int:
        """A row of numbers is no header, although "3" can head a period's column."""
        targets = [target for cell in cells if cell and (target := self.target(cell))]
        return len({target.field.key for target in targets if target.period is None}) + any(
            target.period is not None and self.table != SETTINGS for target in targets
        )

    def sheets(self, path: Path, reading: Reading, report: Report = unwatched) -> list[Sheet]:
        project = self._project
        rows: tuple[Any, ...] = (*project.elements, *project.areas, *project.levels, *project.units)
        sheets = read_sheets(path, reading, self.recognise, {row.id for row in rows}, report)
        if not sheets:
            raise InputError(f"{path.name} is empty.")
        return sheets

    def choose(self, sheets: Sequence[Sheet], title: str | None) -> Sheet:
        if title is not None and sheets[0].title:
            return named_sheet(sheets, title)
        if titled := [sheet for sheet in sheets if is_title_of(sheet.title, self.table)]:
            sheets = titled
        merits = [max(map(self.recognise, _first_rows(sheet))) for sheet in sheets]
        best = [sheet for sheet, merit in zip(sheets, merits, strict=True) if merit == max(merits)]
        if len(best) > 1:
            titles = some([f"'{sheet.title}'" for sheet in best])
            question = f"{best[0].file}: the table could be in any of the sheets {titles}."
            raise UnsettledError(question, "--sheet NAME")
        return best[0]

    def locate(self, sheet: Sheet) -> Located:
        texts = _first_rows(sheet)
        top = find_header(texts, self.recognise)
        headers, rows = texts[top], sheet.rows[top + 1 :]
        if rows and _are_units(units := [cell_text(cell).strip("()[]") for cell in rows[0][1]]):
            units += [""] * len(headers)
            headers = [
                f"{h} ({u})" if u.strip("-") else h for h, u in zip(headers, units, strict=False)
            ]
            rows = rows[1:]
        return Located(sheet, headers, [self.target(h) if h else None for h in headers], rows)


def likeliest_table(project: Project, sheets: Sequence[Sheet]) -> str:
    """The table that knows most of the headers; among equals, the one that has the ids."""

    def merit(table: str) -> tuple[int, bool, int, bool]:
        columns = ColumnMatcher(project, table)
        rows = ROW_TABLES[table].rows(project) if table in ROW_TABLES else ()
        ids = {getattr(row, "id", None) for row in rows}
        starts = [row for sheet in sheets for row in _first_rows(sheet)[:20]]
        named = len(sheets) == 1 and is_title_of(
            sheets[0].title or Path(sheets[0].file).stem, table
        )
        known = sum(row[0] in ids for row in starts)
        return max(map(columns.recognise, starts)), named, known, table == "units"

    return max(TABLE_NAMES, key=merit)


def header_unit(header: str) -> str:
    return next(header_readings(header))[1]


def _are_units(cells: list[str]) -> bool:
    """A row of units below the header has no id, and nothing else than units."""
    unit_like = (dimension(c) or re.fullmatch(r"-*|\D*[/$€£¥]\D*|[A-Z]{3}", c) for c in cells)
    return not cells[0].strip("-") and all(unit_like)


def _first_rows(sheet: Sheet) -> list[list[str]]:
    return [[cell_text(cell) for cell in cells] for _, cells in sheet.rows[:HEADER_WITHIN]]


def named_sheet(sheets: Sequence[Sheet], title: str) -> Sheet:
    for sheet in sheets:
        if sheet.title.strip().casefold() == title.strip().casefold():
            return sheet
    titles = some([f"'{sheet.title}'" for sheet in sheets], 20)
    raise InputError(f"{sheets[0].file} has no sheet '{title}' with data. It has {titles}.")


def is_title_of(title: str, table: str) -> bool:
    return plain(title).removeprefix("input") in (plain(table), plain(table_title(table)))
