"""The workbook's tables as CSV files: UTF-8 with a BOM, commas, and a decimal point."""

import csv
import io
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from slc_desktop.files.exports import summary, tables
from slc_desktop.files.exports.handover import Handover
from slc_desktop.files.exports.study_tables import STUDY_TITLES, study_tables
from slc_desktop.files.imports.workbook.sheets import input_sheets

_Rows = list[Sequence[object]]


def csv_files(handover: Handover, path: Path) -> dict[Path, bytes]:
    """`path` gets the periods; the other tables go beside it, named after it.

    An empty table is written only over the file of an earlier export, which would mislead.
    """
    files = {}
    for name, rows in _tables(handover):
        file = path.with_name(f"{path.stem}-{name}{path.suffix}") if name else path
        if len(rows) > 1 or file.exists():
            files[file] = csv_bytes(rows)
    return files


def _tables(handover: Handover) -> Iterator[tuple[str, _Rows]]:
    accounts = handover.result.accounts
    lines = [summary.SummaryLine("Project", handover.title), *summary.summary(handover)]
    lines += summary.remarks(handover)
    yield "summary", [("Figure", "Value", "Unit"), *(line[:3] for line in lines)]
    periods = [*tables.production(accounts).columns, *tables.cash_flow(accounts).columns[1:]]
    for name, columns in (
        ("", periods),
        ("units", tables.units_by_period(accounts).columns),
        ("development", tables.development_by_period(accounts).columns),
        ("stockpiled", tables.stockpiled_by_period(accounts).columns),
        ("binding", tables.binding_limits(accounts).columns),
        *((t.title.lower().replace(" ", "-"), t.columns) for t in tables.flow_tables(accounts)),
    ):
        cells = [[column.title, *column.values] for column in columns]
        if handover.mark:
            cells.append(["Warning", *[handover.mark] * (len(cells[0]) - 1)])
        yield name, list(zip(*cells, strict=True))
    study = study_tables(handover.study)
    for title in STUDY_TITLES:
        cells = [[c.title, *c.values] for c in study[title].columns] if title in study else [[""]]
        yield title.lower().replace(" ", "-"), list(zip(*cells, strict=True))
    for sheet in input_sheets(handover.project):
        yield f"input-{sheet.title.lower().replace(' ', '-')}", [sheet.header, *sheet.rows]


def csv_bytes(rows: Iterable[Sequence[object]]) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows(map(_cell, row) for row in rows)
    return text.getvalue().encode("utf-8-sig", "replace")


def _cell(value: object) -> object:
    if isinstance(value, float):
        return f"{value:.15g}"
    # The apostrophe keeps a spreadsheet from taking the text for a formula.
    if isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@")):
        return f"'{value}"
    return value
