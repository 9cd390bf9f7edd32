"""The columns of a block model file as arrays, read in pieces so that work can be cancelled."""

import io
import re
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from slc_desktop.files.disk import cause
from slc_desktop.files.imports.blocks.names import recognise
from slc_desktop.files.imports.reading.settings import (
    DECIMAL_FLAG,
    DETECTED,
    Reading,
    UnsettledError,
    some,
)
from slc_desktop.files.imports.reading.sheets import (
    Cell,
    Share,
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
    split_rows,
)
from slc_desktop.files.imports.tables.body import says_total
from slc_desktop.files.imports.tables.columns import named_sheet
from slc_desktop.files.numbers import (
    AmbiguousNumberError,
    Mark,
    NumberError,
    is_number,
    marks_shown,
    parse_number,
)
from slc_desktop.mine.arrays import Floats, Ints
from slc_desktop.mine.blocks.progress import Report, unwatched
from slc_desktop.mine.problems import InputError

if TYPE_CHECKING:
    import pandas as pd

MAX_BYTES = 8 << 30
MAX_BLOCKS = 20_000_000

_HEAD_BYTES = 1 << 20
_SAMPLE_ROWS = 2_000
_CELLS_A_PIECE = 500_000
_LABELS = ("variable", "default", "type", "descr", "unit")
_NO_VALUE = ("", "nan", "na", "n/a", "#n/a", "null", "none", "-", "--", "?", ".", "absent")
_NO_VALUE_FORMS = [form(w) for w in _NO_VALUE for form in (str, str.upper, str.title)] + ["NaN"]


@dataclass(frozen=True, eq=False)
class BlockFile:
    """What the start of a file shows. `cells` holds all rows of a workbook, which has no start."""

    path: Path
    headers: list[str]
    sample: list[list[str]]
    preamble: str
    first_row: int
    separator: str
    encoding: str
    mark: Mark | None
    notes: tuple[str, ...] = ()
    sheets: Sequence[str] = ()
    cells: list[tuple[int, list[Cell]]] | None = None

    def numbers(self, header: str) -> Floats:
        """A column of the sample, roughly: enough to guess what it holds."""
        index, found = self.headers.index(header), []
        for row in self.sample:
            try:
                found.append(parse_number(row[index], self.mark or "."))
            except (NumberError, IndexError):
                found.append(np.nan)
        return np.array(found)

    def place(self, row: int, header: str = "") -> str:
        return f"{self.path.name}, row {row:,}" + (f", column '{header}'" if header else "")


def open_blocks(path: Path, reading: Reading = DETECTED, report: Report = unwatched) -> BlockFile:
    try:
        with path.open("rb") as file:
            head, size = file.read(_HEAD_BYTES), path.stat().st_size
    except OSError as error:
        raise InputError(f"Cannot read {path}: {cause(error)}.") from error
    if size > MAX_BYTES:
        raise InputError(f"{path.name} is larger than the limit of {MAX_BYTES >> 30} GB.")
    cells, sheets, separator, encoding = None, [], "", ""
    if is_workbook(head, path.name):
        sheets = read_sheets(path, reading, recognise, (), report)
        cells = _sheet_rows(sheets, reading.sheet)
        rows = [(n, [cell_text(c) for c in row]) for n, row in cells[:_SAMPLE_ROWS]]
    else:
        text, encoding = decode(head, path.name, reading.encoding, whole=size <= _HEAD_BYTES)
        separator = find_separator(text, recognise)
        rows = list(islice(split_rows(text[:_HEAD_BYTES], separator), _SAMPLE_ROWS))
        rows = [row for row in (rows if size <= _HEAD_BYTES else rows[:-1]) if any(row[1])]
    if not rows:
        raise InputError(f"{path.name} is empty.")
    top = find_header([row for _, row in rows], recognise)
    headers = _headers(rows[top][1], separator)
    if all(map(is_number, headers)):
        raise InputError(f"{path.name} has no header: add a first row that names its columns.")
    start = _first_block(rows, top, path.name)
    sample = [row for _, row in rows[start:] if not is_comment(row[0])]
    marks = marks_shown({cell for row in sample for cell in row})
    skipped = [str(number) for number, _ in rows[top + 1 : start]]
    return BlockFile(
        path,
        headers,
        sample,
        "\n".join(" ".join(row) for _, row in rows[:top]),
        rows[start][0],
        separator,
        encoding,
        reading.decimal or (marks.pop() if len(marks) == 1 else None),
        (f"Rows below the header that are not blocks are skipped: row {some(skipped)}.",)
        if skipped
        else (),
        [sheet.title for sheet in sheets],
        cells and cells[start:],
    )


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
    # A repeated or empty header gets its place added, so that each column has a name of its own.
    return [
        cell if cell and cells.count(cell) == 1 else f"{cell} #{number}".strip()
        for number, cell in enumerate(cells, start=1)
    ]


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


def read_columns(
    file: BlockFile, headers: Sequence[str], report: Report
) -> tuple[dict[str, Floats], Ints, list[str]]:
    """The columns, with NaN where there is no value; each block's row; and what was skipped."""
    parts: dict[str, list[Floats]] = {header: [] for header in headers}
    notes: list[str] = []
    rows, count = [], 0
    for frame, share in _pieces(file):
        report(share, f"Reading blocks: {count:,}")
        blocks = _blocks_only(file, frame, headers, notes)
        count += len(blocks)
        if count > MAX_BLOCKS:
            raise InputError(f"{file.path.name} has more than the limit of {MAX_BLOCKS:,} blocks.")
        for header, part in parts.items():
            part.append(_numbers(file, blocks[file.headers.index(header)], header))
        rows.append(blocks.index.to_numpy(dtype=np.int64))
    columns = {header: np.concatenate(parts.pop(header)) for header in list(parts)}
    return columns, np.concatenate(rows), notes[:10]


def _pieces(file: BlockFile) -> Iterator[tuple["pd.DataFrame", float]]:
    """Indexed by row number, with spare columns in which a row that is too long shows."""
    import pandas as pd

    width = max(len(file.headers), *map(len, file.sample)) + 1
    if file.cells is not None:
        table = [[_plain(cell) for cell in row] for _, row in file.cells]
        frame = pd.DataFrame(table, index=[number for number, _ in file.cells])
        yield frame.reindex(columns=range(len(file.headers))), 1.0
        return
    try:
        with (
            file.path.open("rb") as raw,
            io.TextIOWrapper(raw, file.encoding, "replace") as text,
            warnings.catch_warnings(action="ignore"),
        ):
            for _ in range(file.first_row - 1):
                text.readline()
            size = file.path.stat().st_size
            # With the mark unknown, "1.234" must reach `parse_number` as text, to be refused.
            unsure = file.mark is None and file.separator in ";\t"
            for frame in pd.read_csv(
                text,
                sep=r"\s+" if file.separator == " " else file.separator,
                header=None,
                names=list(range(width)),
                index_col=False,
                decimal="," if file.mark == "," != file.separator else ".",
                dtype=str if unsure or file.mark == file.separator else None,
                skipinitialspace=True,
                skip_blank_lines=False,
                keep_default_na=False,
                na_values=_NO_VALUE_FORMS,
                low_memory=False,
                chunksize=max(_CELLS_A_PIECE // width, 1000),
            ):
                yield frame.set_axis(frame.index + file.first_row), raw.tell() / size
    except OSError as error:
        raise InputError(f"Cannot read {file.path}: {cause(error)}.") from error
    except pd.errors.ParserError as error:
        if line := re.search(r"line (\d+), saw", str(error)):
            raise _too_long(file, int(line[1]) + file.first_row - 1) from error
        raise InputError(f"{file.path.name}: a quotation mark is never closed.") from error


def _plain(cell: Cell) -> Cell | None:
    return float(cell) if isinstance(cell, Share) else None if cell == "" else cell


def _too_long(file: BlockFile, row: int) -> InputError:
    return InputError(f"{file.place(row)} has more cells than the {len(file.headers)} columns.")


def _blocks_only(
    file: BlockFile, frame: "pd.DataFrame", headers: Sequence[str], notes: list[str]
) -> "pd.DataFrame":
    """Without empty rows, comments, totals, footnotes and repeats of the header."""
    frame = frame.dropna(how="all")
    lead = [
        column for column in (0, 1) if column in frame and frame[column].dtype.kind not in "fiu"
    ]
    first = frame[0] if lead else frame[0].iloc[:0]
    if len(lead) > 1:
        first = first.fillna(frame[1])
    elif lead == [1]:
        first = frame[1][frame[0].isna()]
    wordy = first.dropna().astype(str)
    wordy = wordy[~wordy.str.match(r"\s*[-+]?[\d.,]")]
    used = [file.headers.index(header) for header in headers]
    hollow = frame.loc[wordy.index, [c for c in used if c]].isna().all(axis=1).to_numpy()
    skipped = []
    for (row, text), empty in zip(wordy.items(), hollow, strict=True):
        text = text.strip(" \x1a\ufeff")
        if says_total(text) or text == file.headers[0]:
            notes.append(f"Row {row:,} ('{text[:30]}') is not a block, and is skipped.")
        elif not (empty or is_comment(text)):
            continue
        skipped.append(row)
    frame = frame.drop(index=skipped)
    spare = frame.iloc[:, len(file.headers) :].notna().any(axis=1)
    if spare.any():
        raise _too_long(file, frame.index[int(spare.argmax())])
    return frame


def _numbers(file: BlockFile, column: "pd.Series[Any]", header: str) -> Floats:
    import pandas as pd

    if column.dtype.kind in "fiu":
        values = column.to_numpy(dtype=float)
    else:
        codes, texts = pd.factorize(column)
        shown = marks_shown(text for text in texts[:5000] if isinstance(text, str))
        mark = file.mark or (shown.pop() if len(shown) == 1 else None)
        found = np.full(len(texts) + 1, np.nan)
        for index, text in enumerate(texts):
            try:
                found[index] = _number(text, mark, file.separator not in (";", "\t"))
            except NumberError as error:
                place = file.place(column.index[int(np.argmax(codes == index))], header)
                if isinstance(error, AmbiguousNumberError):
                    raise UnsettledError(f"{place}: {error}.", DECIMAL_FLAG) from error
                raise InputError(f"{place}: {error}.") from error
        values = found[codes]
    if np.isinf(values).any():
        raise InputError(
            f"{file.place(column.index[np.isinf(values).argmax()], header)} is infinite."
        )
    return np.asarray(values)


def _number(text: Cell, mark: Mark | None, plain_point: bool) -> float:
    if not isinstance(text, str):
        return float(text)
    if text.strip().lower() in _NO_VALUE:
        return np.nan
    if text.lower() in ("true", "false"):
        return float(text.lower() == "true")
    return parse_number(text, mark, plain_point=plain_point)
