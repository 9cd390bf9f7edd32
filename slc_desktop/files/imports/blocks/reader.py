"""Opens a block model: which format it has, and where its header and its first block are."""

import csv
import re
from collections import Counter
from dataclasses import replace
from itertools import islice
from pathlib import Path

from slc_desktop.files.disk import cause
from slc_desktop.files.imports.blocks.block_file import (
    MAX_BLOCK_COLUMNS,
    MAX_BYTES,
    SAMPLE_ROWS,
    BlockFile,
    own_names,
)
from slc_desktop.files.imports.blocks.datamine import is_datamine, open_datamine
from slc_desktop.files.imports.blocks.gslib import open_gslib
from slc_desktop.files.imports.blocks.names import recognise, roles
from slc_desktop.files.imports.blocks.omf import is_omf, open_omf
from slc_desktop.files.imports.blocks.rows import read_columns
from slc_desktop.files.imports.reading.settings import DETECTED, Reading, UnsettledError, some
from slc_desktop.files.imports.reading.sheets import (
    Cell,
    Sheet,
    cell_text,
    is_workbook,
    read_sheets,
)
from slc_desktop.files.imports.reading.text import (
    decode,
    find_header,
    find_separator,
    is_comment,
    is_wrapped,
    require_narrow,
    split_rows,
    too_wide,
    unwrapped,
)
from slc_desktop.files.imports.tables.columns import named_sheet
from slc_desktop.files.numbers import is_number, marks_shown
from slc_desktop.mine.blocks.model import Doubt
from slc_desktop.mine.blocks.progress import Report, unwatched
from slc_desktop.mine.problems import InputError

_HEAD_BYTES = 1 << 20
_LABELS = ("variable", "default", "type", "descr", "unit")
_AS_CSV = "the blocks as CSV, with their centroids, sizes, density and grades"
#: By the ending of the file's name: what it is, and what to do instead.
_UNREADABLE = {
    ".dmx": ("a Datamine .dmx file", f"Save it as a .dm file, or export {_AS_CSV}"),
    ".bmf": ("a Vulcan .bmf model", f"Export {_AS_CSV}"),
    ".mdl": ("a Surpac .mdl model", f"Export {_AS_CSV}"),
    ".gmdlb": ("a Deswik .gmdlb model", f"Export {_AS_CSV}"),
    ".omf": ("an OMF 2 file", f"Export it as OMF 1, or export {_AS_CSV}"),
    ".parquet": ("a Parquet file", f"Export {_AS_CSV}"),
}
_Rows = list[tuple[int, list[str]]]


def open_blocks(path: Path, reading: Reading = DETECTED, report: Report = unwatched) -> BlockFile:
    try:
        with path.open("rb") as file:
            head, size = file.read(_HEAD_BYTES), path.stat().st_size
        if size > MAX_BYTES:
            raise InputError(f"{path.name} is larger than the limit of {MAX_BYTES >> 30} GB.")
        if is_omf(head):
            return open_omf(path, reading.sheet)
        if is_datamine(head):
            return open_datamine(path, head)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {cause(error)}.") from error
    _refuse_other_formats(path, head)
    if is_workbook(head):
        return _open_workbook(path, reading, report)
    text, encoding = decode(head, path.name, reading.encoding, whole=size <= _HEAD_BYTES)
    require_narrow(text, path.name, MAX_BLOCK_COLUMNS)
    if size > _HEAD_BYTES:
        text = text[: max(text.rfind("\n"), text.rfind("\r")) + 1] or text
    if gslib := open_gslib(path, text, encoding):
        return gslib
    wrapped = is_wrapped(text)
    text = unwrapped(text) if wrapped else text
    separator = find_separator(text, recognise)
    try:
        rows = [row for row in islice(split_rows(text, separator), SAMPLE_ROWS) if any(row[1])]
    except csv.Error as error:
        problem = "a cell is too long, or a quotation mark is never closed"
        raise InputError(f"{path.name}: {problem}.") from error
    return replace(_table(path, rows, separator, reading), encoding=encoding, wrapped=wrapped)


def _refuse_other_formats(path: Path, head: bytes) -> None:
    ending = path.suffix.lower()
    if head.startswith(b"PAR1"):
        ending = ".parquet"
    elif head.startswith(b"PK") and re.search(rb"project\.json|index\.json\.gz|\.parquet", head):
        ending = ".omf"
    elif ending == ".dm" and b"\0" in head:
        raise InputError(f"{path.name} is damaged, or is not a Datamine file. Export {_AS_CSV}.")
    elif ending == ".omf" and not head.startswith(b"PK"):
        raise InputError(f"{path.name} is damaged, or is not an OMF file. Export {_AS_CSV}.")
    if ending in _UNREADABLE:
        kind, advice = _UNREADABLE[ending]
        raise InputError(f"{path.name} is {kind}, which this program cannot read. {advice}.")


def _open_workbook(path: Path, reading: Reading, report: Report) -> BlockFile:
    sheets = read_sheets(path, reading, recognise, (), report)
    cells, separator = _sheet_rows(sheets, reading.sheet), ""
    if cells and not any(cell != "" for _, row in cells for cell in row[1:]):
        # A CSV file that Excel did not split has each row in one cell.
        lines = [" ".join(cell_text(row[0]).splitlines()) for _, row in cells]
        separator = find_separator("\n".join(lines[:300]), recognise)
        cells = [
            (number, [cell.strip('" ') for cell in line.split(separator.strip(" ") or None)])
            for (number, _), line in zip(cells, lines, strict=True)
        ]
    rows = [(n, [cell_text(c) for c in row]) for n, row in cells[:SAMPLE_ROWS] if row]
    file = _table(path, rows, separator, reading)
    blocks = [row for row in cells if row[0] >= file.first_row]
    return replace(file, sheets=[sheet.title for sheet in sheets], cells=blocks)


def _table(path: Path, rows: _Rows, separator: str, reading: Reading) -> BlockFile:
    if not rows:
        raise InputError(f"{path.name} is empty.")
    if any(any(row[MAX_BLOCK_COLUMNS:]) for _, row in rows):
        raise too_wide(path.name, MAX_BLOCK_COLUMNS)
    top = find_header([row for _, row in rows], recognise)
    first = _first_without_header(rows, top)
    if first is None:
        headers, start = _headers(rows[top][1], separator), _first_block(rows, top, path.name)
    else:
        width = max(len(row) for _, row in rows[first:] if not is_comment(row[0]))
        headers, top, start = [str(number + 1) for number in range(width)], first, first
    sample = [row for _, row in rows[start:] if not is_comment(row[0])]
    marks = marks_shown({cell for row in sample for cell in row})
    file = BlockFile(
        path,
        headers,
        sample,
        read_columns,
        "\n".join(" ".join(row) for _, row in rows[:top]),
        rows[start][0],
        separator,
        mark=reading.decimal or (marks.pop() if len(marks) == 1 else None),
        numbered=first is not None,
    )
    if not file.numbered and (signs := _signs_of_origin(file, described=start > top + 1)):
        if signs == 1:
            cause = f"Row {file.first_row} looks like the origin of the model, and is skipped."
            file = replace(file, doubts=(Doubt(cause),))
        start += 1
        file = replace(file, sample=sample[1:], first_row=rows[start][0])
    if skipped := [str(number) for number, _ in rows[top + 1 : start]]:
        note = f"Rows below the header that are not blocks are skipped: row {some(skipped)}."
        file = replace(file, notes=(note,))
    return file


def _first_without_header(rows: _Rows, top: int) -> int | None:
    """The first block, if the row that is most like a header is a block or a title."""

    def numeric(row: list[str]) -> int:
        return 0 if is_comment(row[0]) else sum(map(is_number, row))

    best, body = rows[top][1], [row for _, row in rows[top + 1 : top + 30] if numeric(row)]
    if recognise(best) > (2 if is_comment(best[0]) else 1):
        return None
    width = Counter(map(len, body)).most_common(1)[0][0] if body else len(best)
    is_block = numeric(best) >= max(2, len(best) / 2)
    is_title = 2 * sum(map(bool, best)) <= width or (is_comment(best[0]) and len(best) != width)
    if not (is_block or (is_title and width > 3)):
        return None
    blocks = (n for n, (_, row) in enumerate(rows) if numeric(row) >= max(2, width / 2))
    return next(blocks, None)


def _signs_of_origin(file: BlockFile, described: bool) -> int:
    """0 if the first row is a block, 1 if it may be the model's origin, and 2 if it surely is.

    Micromine puts the origin and the parent's size in a row of their own, below a row of types.
    """
    if len(file.sample) < 4:
        return 0
    first, *others = ([cell for cell in row if cell] for row in file.sample[:200])
    if not 6 <= len(first) <= 8 or not all(map(is_number, first[:6])):
        return 0
    if first[-1].lower() in ("centre", "center", "corner") and first[-1] not in others[0]:
        return 2
    outside = far = 0
    for header in file.headers[:12]:
        if roles(header).keys() & {*"xyz", "dx", "dy", "dz"}:
            own, *rest = file.numbers(header).tolist()
            if rest := [number for number in rest if abs(number) < 1e12]:
                beyond = max(min(rest) - own, own - max(rest))
                outside += beyond > 0
                far += beyond > 10 * (max(rest) - min(rest)) + 200
    short = len(first) < min(map(len, others))
    return 2 if far > 1 and described else int(short and (far > 1 or (described and outside > 1)))


def _sheet_rows(sheets: list[Sheet], title: str | None) -> list[tuple[int, list[Cell]]]:
    if sheets and title is not None:
        return named_sheet(sheets, title).rows
    likely = [
        sheet
        for sheet in sheets
        if any(recognise([cell_text(c) for c in row]) > 1 for _, row in sheet.rows[:50])
    ] or sheets
    if len(likely) > 1:
        titles = some([f"'{sheet.title}'" for sheet in likely])
        question = f"{likely[0].file}: the blocks could be in any of the sheets {titles}."
        raise UnsettledError(question, "--sheet NAME", [sheet.title for sheet in sheets])
    return likely[0].rows if likely else []


def _headers(cells: list[str], separator: str) -> list[str]:
    cells = [cells[0].lstrip("#% "), *cells[1:]]
    if separator == " " and not cells[0]:
        cells.pop(0)
    while len(cells) > 1 and not cells[-1]:
        cells.pop()
    return own_names(cells)


def _first_block(rows: list[tuple[int, list[str]]], top: int, name: str) -> int:
    """Rows of descriptions, types and defaults may follow the header. They have no place."""
    placed = [i for i, cell in enumerate(rows[top][1]) if recognise([cell])] or [0]
    body = [row for _, row in rows[top + 1 :]]
    numeric = [
        {i for i, cell in enumerate(row) if is_number(cell)} if not is_comment(row[0]) else set()
        for row in body[:60]
    ]
    usual = [i for i in placed if sum(i in row for row in numeric[-20:]) > len(numeric[-20:]) / 2]
    first_is_numeric = sum(0 in row for row in numeric) > len(numeric) / 2
    for index, (row, found) in enumerate(zip(body, numeric, strict=False)):
        labelled = row[0].endswith(":") or (first_is_numeric and row[0].lower().startswith(_LABELS))
        if found and not labelled and (not usual or found.intersection(usual[:3])):
            return top + 1 + index
    raise InputError(f"{name} has no rows of numbers below its header.")
