"""The columns of a text file or a workbook as arrays, read in pieces that can be cancelled."""

import io
import re
import warnings
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from slc_desktop.files.disk import cause
from slc_desktop.files.imports.blocks.block_file import BlockFile, Loaded, require_few_blocks
from slc_desktop.files.imports.reading.settings import DECIMAL_FLAG, UnsettledError
from slc_desktop.files.imports.reading.sheets import Cell, Share
from slc_desktop.files.imports.reading.text import is_comment, unwrapped
from slc_desktop.files.imports.tables.body import says_total
from slc_desktop.files.numbers import (
    AmbiguousNumberError,
    Mark,
    NumberError,
    marks_shown,
    parse_number,
)
from slc_desktop.mine.arrays import Floats, Mask
from slc_desktop.mine.blocks.progress import Report
from slc_desktop.mine.problems import InputError

if TYPE_CHECKING:
    import pandas as pd

_CELLS_A_PIECE = 500_000
_NO_VALUE = ("", "nan", "na", "n/a", "#n/a", "null", "none", "-", "--", "?", ".", "absent")
_NO_VALUE_FORMS = [form(w) for w in _NO_VALUE for form in (str, str.upper, str.title)] + ["NaN"]
_TRACE = ("tr", "trace")
AIR = [form(w) for w in ("air", "aire", "luft", "воздух") for form in (str, str.upper, str.title)]


class _Unwrapping(io.TextIOWrapper):
    def read(self, size: int | None = -1) -> str:
        return unwrapped(super().read(size) + self.readline())


def read_columns(
    file: BlockFile, headers: Sequence[str], report: Report, every_row: bool = False
) -> Loaded:
    """In a grid, a row's place in the file is its place in the ground, so `every_row` counts."""
    parts: dict[str, list[Floats]] = {header: [np.zeros(0)] for header in headers}
    notes: list[str] = []
    rows, air, count = [np.zeros(0, dtype=np.int64)], [np.zeros(0, dtype=bool)], 0
    for frame, share in _pieces(file, every_row):
        report(share, f"Reading blocks: {count:,}")
        blocks = frame if every_row else _blocks_only(file, frame, headers, notes)
        spare = blocks.iloc[:, len(file.headers) :].notna().any(axis=1)
        if spare.any():
            raise _too_long(file, blocks.index[int(spare.argmax())])
        count += len(blocks)
        require_few_blocks(count, file.path.name)
        for header, part in parts.items():
            part.append(_numbers(file, blocks[file.headers.index(header)], header))
        rows.append(blocks.index.to_numpy(dtype=np.int64))
        air.append(_says_air(blocks))
    columns = {header: np.concatenate(parts.pop(header)) for header in list(parts)}
    return Loaded(columns, np.concatenate(rows), notes[:10], air=np.concatenate(air))


def _says_air(frame: "pd.DataFrame") -> Mask:
    air = np.zeros(len(frame), dtype=bool)
    for _, column in frame.items():
        if column.dtype.kind not in "fiub":
            air |= column.isin(AIR).to_numpy()
    return air


def _pieces(file: BlockFile, every_row: bool) -> Iterator[tuple["pd.DataFrame", float]]:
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
            (_Unwrapping if file.wrapped else io.TextIOWrapper)(
                raw, file.encoding, "replace"
            ) as text,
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
                skip_blank_lines=every_row,
                keep_default_na=False,
                na_values=_NO_VALUE_FORMS,
                low_memory=False,
                chunksize=max(_CELLS_A_PIECE // width, 1000),
            ):
                yield frame.set_axis(frame.index + file.first_row), raw.tell() / size
    except OSError as error:
        raise InputError(f"Cannot read {file.path}: {cause(error)}.") from error
    except OverflowError as error:
        raise InputError(f"{file.path.name} holds a number that is too large.") from error
    except UnicodeError as error:
        raise InputError(f"{file.path.name} is not text in {file.encoding}.") from error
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
    return frame.drop(index=skipped)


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
        # As text, a whole number of hundreds of digits is infinite, and does not overflow.
        return float(str(text) if type(text) is int else text)
    if text.strip().lower() in _NO_VALUE:
        return np.nan
    if text.strip().lower() in _TRACE:
        return 0.0
    if text.lower() in ("true", "false"):
        return float(text.lower() == "true")
    return parse_number(text, mark, plain_point=plain_point)
