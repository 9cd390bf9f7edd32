"""A text file or an Excel workbook as sheets of cells."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, time, timedelta
from pathlib import Path
from typing import Any, NamedTuple

from slc_desktop.files.disk import read_bytes
from slc_desktop.files.imports.reading.settings import Reading
from slc_desktop.files.imports.reading.text import (
    Recognise,
    decode,
    find_separator,
    is_wrapped,
    require_narrow,
    split_rows,
    unwrapped,
)
from slc_desktop.files.numbers import Mark, marks_shown
from slc_desktop.mine.blocks.progress import Report, unwatched
from slc_desktop.mine.problems import InputError

MAX_TABLE_BYTES = 100 << 20
MAX_UNPACKED_BYTES = 1 << 30
MAX_CELLS = 20_000_000

_OLD_OR_LOCKED = b"\xd0\xcf\x11\xe0"


class Share(float):
    """A number that Excel shows as a percentage: 0.15 for 15%."""


class Unusable(str):
    """A cell that Excel has made into something else than what was typed."""

    reason: str


Cell = str | float | bool


@dataclass(frozen=True)
class Sheet:
    """`rows` are numbered as the user's editor numbers them. An empty cell is ""."""

    file: str
    title: str
    rows: list[tuple[int, list[Cell]]]
    separator: str = ""
    encoding: str = ""

    @property
    def name(self) -> str:
        return f"{self.file}, sheet '{self.title}'" if self.title else self.file

    def place(self, row: int, header: str = "") -> str:
        return f"{self.name}, row {row}" + (f", column '{header}'" if header else "")


def cell_text(cell: Cell) -> str:
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() and abs(cell) < 1e15 else repr(float(cell))
    return str(cell)


def shown_mark(cells: Collection[Cell]) -> Mark | None:
    """The decimal mark that the cells prove, if they agree on one."""
    marks = marks_shown({cell for cell in cells if isinstance(cell, str)})
    return marks.pop() if len(marks) == 1 else None


def is_workbook(start: bytes) -> bool:
    return start.startswith((b"PK\x03\x04", _OLD_OR_LOCKED))


def read_sheets(
    path: Path,
    reading: Reading,
    recognise: Recognise,
    names: Collection[str] = (),
    report: Report = unwatched,
    wanted: Callable[[str], bool] = lambda title: True,
) -> list[Sheet]:
    """The sheets that hold anything. `names` are ids that the file may hold."""
    data, source = read_bytes(path, MAX_TABLE_BYTES), path.name
    if is_workbook(data):
        sheets = _workbook(data, source, report, wanted)
    else:
        text, encoding = decode(data, source, reading.encoding, names)
        require_narrow(text, source)
        text = unwrapped(text) if is_wrapped(text) else text
        separator = find_separator(text, recognise)
        if text.count(separator) + text.count("\n") > MAX_CELLS:
            raise InputError(f"{source} has more than the limit of {MAX_CELLS:,} cells.")
        sheets = [Sheet(source, "", _text_rows(text, separator, source), separator, encoding)]
    return [sheet for sheet in sheets if sheet.rows]


def _text_rows(text: str, separator: str, source: str) -> list[tuple[int, list[Cell]]]:
    for strict in (True, False):
        rows: list[tuple[int, list[Cell]]] = []
        line = 0
        try:
            for line, cells in split_rows(text, separator, strict):
                if any(cells):
                    rows.append((line, list(cells)))
        except csv.Error as error:
            # Text after a closing quote is harmless; a quote never closed swallows rows.
            if "expected after" not in str(error):
                message = f"{source}, row {line + 1}: a quotation mark is never closed."
                raise InputError(message) from error
        else:
            break
    return rows


def _workbook(
    data: bytes, source: str, report: Report, wanted: Callable[[str], bool]
) -> list[Sheet]:
    sheets: list[Sheet] = []
    count = 0
    doubtful = {}
    rows: Iterator[tuple[str, int, Sequence[Any]]] = (
        _old_excel_rows(data, source, wanted)
        if data.startswith(_OLD_OR_LOCKED)
        else _excel_rows(data, source, wanted, results=True)
    )
    for title, number, cells in rows:
        if not sheets or sheets[-1].title != title:
            sheets.append(Sheet(source, title, []))
        count += len(cells) + 1
        if count > MAX_CELLS:
            raise InputError(f"{source} has more than the limit of {MAX_CELLS:,} cells.")
        if number % 500 == 0:
            report(None, f"Reading {title}: row {number:,}")
        row = [_cell(cell) for cell in cells]
        # A cell that is stored without a value is a formatted blank, or an uncalculated formula.
        if any(c.value is None and c.data_type == "n" and hasattr(c, "row") for c in cells):
            doubtful[title] = sheets[-1]
        sheets[-1].rows.append((number, row))
    if doubtful:
        _mark_uncalculated(data, source, doubtful)
    for sheet in sheets:
        sheet.rows[:] = [row for row in sheet.rows if any(cell != "" for cell in row[1])]
    return sheets


class _OldCell(NamedTuple):
    """A cell of Excel 97-2003, as openpyxl would give it."""

    value: object
    data_type: str
    number_format: str


def _old_excel_rows(
    data: bytes, source: str, wanted: Callable[[str], bool]
) -> Iterator[tuple[str, int, list[_OldCell]]]:
    import xlrd

    def converted(cell: Any) -> _OldCell:
        value, style = cell.value, book.format_map.get(book.xf_list[cell.xf_index].format_key)
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return _OldCell(xlrd.error_text_from_code[value], "e", "")
        if cell.ctype == xlrd.XL_CELL_DATE:
            value = xlrd.xldate_as_datetime(value, book.datemode)
        elif cell.ctype == xlrd.XL_CELL_BOOLEAN:
            value = bool(value)
        elif cell.ctype == xlrd.XL_CELL_NUMBER and value.is_integer():
            value = int(value)
        return _OldCell(value, "", style.format_str if style else "")

    try:
        book = xlrd.open_workbook(
            file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
        )
        for sheet in book.sheets():
            for index in range(sheet.nrows if wanted(sheet.name) else 0):
                yield sheet.name, index + 1, [converted(cell) for cell in sheet.row(index)]
    # xlrd too lets through whatever goes wrong inside it.
    except Exception as error:
        raise InputError(
            f"{source} has a password, is damaged, or is not an Excel workbook. "
            "Save it as .xlsx without a password, or as CSV."
        ) from error


def _mark_uncalculated(data: bytes, source: str, sheets: dict[str, Sheet]) -> None:
    for title, number, cells in _excel_rows(data, source, sheets.__contains__, results=False):
        row = sheets[title].rows[number - 1][1]
        for column, cell in enumerate(cells):
            if cell.data_type == "f" and row[column] == "":
                reason = "its formula has no saved result: open the workbook in Excel and save it"
                row[column] = _unusable("=…", reason)


def _excel_rows(
    data: bytes, source: str, wanted: Callable[[str], bool], results: bool
) -> Iterator[tuple[str, int, tuple[Any, ...]]]:
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            unpacked = sum(part.file_size for part in archive.infolist())
        if unpacked <= MAX_UNPACKED_BYTES:
            with warnings.catch_warnings(action="ignore"):
                book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=results)
                for sheet in book.worksheets:
                    if wanted(sheet.title):
                        # Some writers state a smaller extent than they fill.
                        sheet.reset_dimensions()
                        for number, cells in enumerate(sheet.iter_rows(), start=1):
                            yield sheet.title, number, cells
            return
    # openpyxl lets through whatever its zip and XML parsers raise.
    except Exception as error:
        raise InputError(f"{source} is damaged, or is not an Excel workbook (.xlsx).") from error
    raise InputError(f"{source} unpacks to more than the limit of {MAX_UNPACKED_BYTES >> 20:,} MB.")


def _unusable(text: str, reason: str) -> Unusable:
    cell = Unusable(text)
    cell.reason = reason
    return cell


def _cell(cell: Any) -> Cell:
    value = cell.value
    if value is None:
        return ""
    if cell.data_type == "e":
        return _unusable(value, f"the cell holds the Excel error {value}")
    if isinstance(value, date | time | timedelta):
        text = f"{value:%Y-%m-%d}" if isinstance(value, date) else str(value)
        return _unusable(text, f"Excel holds this cell as a date ({text}): format it as text")
    if isinstance(value, str | bool):
        return value.strip() if isinstance(value, str) else value
    shown = re.sub(r'"[^"]*"|\\.', "", cell.number_format or "")
    if "%" in shown:
        return Share(value)
    if re.fullmatch("00+", shown) and isinstance(value, int):
        return f"{value:0{len(shown)}}"
    return float(value)
