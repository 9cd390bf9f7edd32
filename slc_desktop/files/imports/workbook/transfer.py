"""The workbook of all inputs, out and back in."""

import io
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from slc_desktop.files.imports.reading.measures import plain
from slc_desktop.files.imports.reading.settings import DETECTED, Reading, some
from slc_desktop.files.imports.reading.sheets import Cell, Share, Sheet, cell_text, read_sheets
from slc_desktop.files.imports.tables.catalogue import ROW_TABLES, SETTINGS, table_title
from slc_desktop.files.imports.tables.changes import Imported, changes
from slc_desktop.files.imports.tables.columns import ColumnMatcher, is_title_of
from slc_desktop.files.imports.tables.entries import Log
from slc_desktop.files.imports.tables.importer import require_no_new_errors
from slc_desktop.files.imports.tables.merging import merge_rows, merge_settings, settings_entries
from slc_desktop.files.imports.workbook.sheets import InputSheet, input_sheets
from slc_desktop.mine.blocks.progress import Report, unwatched
from slc_desktop.mine.edits.following_headings import settle_lengths
from slc_desktop.mine.inputs.project import Calendar, Project
from slc_desktop.mine.problems import InputError

_SHEETS = (SETTINGS, *ROW_TABLES)
_NEEDED = (SETTINGS, "elements", "areas", "levels", "units", "development", "sequence")
_MOST_CHARACTERS = 32_767
_BLANK = Project(
    calendar=Calendar(periods=1), discount_rate=0, elements=(), areas=(), levels=(), units=()
)


class _EveryDigit(float):
    """XlsxWriter formats a number to 16 digits, and some need 17 to read back unchanged."""

    def __format__(self, _: str) -> str:
        return cell_text(float(self)).upper()


def inputs_workbook_bytes(project: Project) -> bytes:
    return workbook_of(input_sheets(project))


def workbook_of(sheets: Iterable[InputSheet]) -> bytes:
    import xlsxwriter

    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        write_input_sheets(book, sheets)
    return buffer.getvalue()


def write_input_sheets(
    book: Any,
    sheets: Iterable[InputSheet],
    prefix: str = "",
    lay_out: Callable[[Any, float], None] | None = None,
) -> None:
    """Adds a sheet a table to an XlsxWriter workbook. `lay_out` gets each, with its width."""
    heading = {"bold": True, "font_color": "#ffffff", "bg_color": "#1d3a57", "text_wrap": True}
    formats = {
        "header": book.add_format(heading | {"valign": "vcenter"}),
        "text": book.add_format({"num_format": "@"}),
        "share": book.add_format({"num_format": "0.0#%"}),
        "large": book.add_format({"num_format": "#,##0"}),
    }
    for inputs in sheets:
        sheet = book.add_worksheet(prefix + inputs.title)
        width = _write_sheet(sheet, inputs, formats)
        if lay_out:
            lay_out(sheet, width)


def _write_sheet(sheet: Any, inputs: InputSheet, formats: dict[str, Any]) -> int:
    widths = []
    sheet.freeze_panes(1, inputs.keys)
    sheet.set_row(0, 32)
    for column, header in enumerate(inputs.header):
        sheet.write_string(0, column, header, formats["header"])
        texts = [row[column] for row in inputs.rows[:200] if isinstance(row[column], str)]
        widths.append(min(max([11, *map(len, map(str, texts))]) + 2, 44))
        sheet.set_column(column, column, widths[-1])
    for row, cells in enumerate(inputs.rows, start=1):
        for column, cell in enumerate(cells):
            if cell != "":
                _write_cell(sheet, row, column, cell, formats)
    return sum(widths)


def _write_cell(sheet: Any, row: int, column: int, cell: Cell, formats: dict[str, Any]) -> None:
    if isinstance(cell, bool):
        sheet.write_boolean(row, column, cell)
    elif isinstance(cell, str):
        if len(cell) > _MOST_CHARACTERS:
            raise InputError(
                f"Sheet '{sheet.name}', row {row + 1}: a text is longer than the "
                f"{_MOST_CHARACTERS:,} characters that a cell can hold."
            )
        sheet.write_string(row, column, cell, formats["text"])
    else:
        style = "share" if isinstance(cell, Share) else "large" if abs(cell) >= 1e4 else ""
        sheet.write_number(row, column, _EveryDigit(cell), formats.get(style))


def import_workbook(
    project: Project, path: Path, reading: Reading = DETECTED, report: Report = unwatched
) -> Imported:
    """The project that the workbook describes, whole. `project` is what it is compared with."""

    def wanted(title: str) -> bool:
        return any(is_title_of(title, name) for name in _SHEETS)

    found = read_sheets(path, reading, lambda _: 0, (), report, wanted)
    sheets: dict[str, Sheet] = {}
    # Beside a schedule's own "Units", the inputs are in "Input Units".
    for sheet in sorted(found, key=lambda sheet: plain(sheet.title).startswith("input")):
        sheets |= {name: sheet for name in _SHEETS if is_title_of(sheet.title, name)}
    if missing := [table_title(name) for name in _NEEDED if name not in sheets]:
        raise InputError(
            f"{path.name} is not an inputs workbook: it has no {some(missing, 9)} sheet."
        )
    log = Log()
    settings = ColumnMatcher(_BLANK, SETTINGS).locate(sheets[SETTINGS])
    entries = settings_entries(_BLANK, settings, log)
    given = {entry.target.field.key for entry in entries if entry.cell != ""}
    for key in {"calendar.periods", "discount_rate"} - given:
        log.faults.append(f"{settings.sheet.name} needs a value for {key}")
    new = merge_settings(_BLANK, settings, entries, reading, log)
    for name, table in ROW_TABLES.items():
        if name in sheets:
            rows = ColumnMatcher(new, name).locate(sheets[name])
            new = merge_rows(new, table, rows, reading, log, report, verbatim=True)
    new = new.model_copy(update={"references": project.references})
    require_no_new_errors(project, new, log)
    if any(heading.follows_geometry for heading in new.development):
        new, overridden = settle_lengths(project, new)
        if names := [str(key) for key in overridden]:
            log.note(
                f"These lengths differ from the layout's, and are now overridden: {some(names)}."
            )
    return Imported(new, tuple(changes(project, new)), log.all_notes())
