"""From the bytes of a text file to rows of cells: its encoding, separator and header."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Collection, Iterator, Sequence
from itertools import islice

from slc_desktop.files.imports.reading.settings import UnsettledError
from slc_desktop.files.numbers import is_number
from slc_desktop.mine.problems import InputError

#: How many of a row's cells are headers that the importer knows.
Recognise = Callable[[Sequence[str]], int]

HEADER_WITHIN = 200
#: As many as a sheet of Excel has.
MAX_COLUMNS = 16_384
CODE_PAGES = (
    "cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1257",
    "cp932", "gbk", "cp949", "cp850", "mac_roman",
)  # fmt: skip
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SEPARATORS = "\t;|, "
_EXCEL_ERROR = re.compile(r"#[A-Z/0]+[!?]|#N/?[AV]|#{4,}")
_WRAPPED = re.compile(r'^"((?:[^"\r\n]|"")*+)"(?=\r?$)', re.MULTILINE)
_DECLARED = re.compile(r'"?sep=([^"\r\n])"?[,;\t]*[\r\n]', re.IGNORECASE)


def decode(
    data: bytes, source: str, given: str | None, names: Collection[str] = (), whole: bool = True
) -> tuple[str, str]:
    """The text and its encoding. `names` that the file may hold tell code pages apart."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), given)
    encoding = encoding or _unmarked_encoding(data, names, whole)
    try:
        b"a".decode(encoding, "ignore")
        text = codecs.getincrementaldecoder(encoding)().decode(data, final=whole)
    except LookupError as error:
        raise InputError(f"'{encoding}' is not the name of an encoding.") from error
    except UnicodeError as error:
        if b"\0" in data and not encoding.startswith("utf"):
            raise InputError(f"{source} is not a text file or an Excel workbook.") from error
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        question = f"{source}, row {line}: this is not text in the encoding {encoding}."
        raise UnsettledError(question, "--encoding NAME") from error
    text = text.lstrip("\ufeff").rstrip("\0\x1a")
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(f"{source} is not text or an Excel workbook: row {line} has a NUL byte.")
    return text, encoding


def _unmarked_encoding(data: bytes, names: Collection[str], whole: bool) -> str:
    start = data[:4096]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 8 > min(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    try:
        codecs.getincrementaldecoder("utf-8")().decode(data, final=whole)
    except UnicodeDecodeError:
        # Code pages hardly ever make valid UTF-8 by chance: this is UTF-8 with a fault in it.
        mended = data.decode("utf-8", "replace")
        faults = mended.count("\ufffd")
        if len(mended) - len(mended.encode("ascii", "ignore")) - faults <= 2 * faults:
            return _code_page(data, [name for name in names if not name.isascii()])
    return "utf-8"


def _code_page(data: bytes, names: list[str]) -> str:
    sample = b"\n".join(islice((line for line in data.splitlines() if not line.isascii()), 500))
    found = {
        page: sum(name in text for name in names[:2000])
        for page in CODE_PAGES
        for text in [sample.decode(page, "replace")]
    }
    if any(found.values()):
        return max(found, key=found.__getitem__)
    # Western text has its accents one or two at a time, and statistics misjudge so few.
    western = sample.decode("cp1252", "replace")
    if not re.search(r"[^\x00-\x7f]{3}|\ufffd|[£³¹¿¥][a-z]", western):
        return "cp1252"
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=list(CODE_PAGES)).best()
    return best.encoding if best else "cp1252"


def split_rows(text: str, separator: str, strict: bool = False) -> Iterator[tuple[int, list[str]]]:
    """Each row, with the number of the line on which it starts."""
    reader = csv.reader(
        io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True, strict=strict
    )
    line = 1
    for cells in reader:
        if separator == " " and cells and not cells[-1]:
            cells.pop()
        yield line, [cell.strip().strip("\u200b\ufeff") for cell in cells]
        line = reader.line_num + 1


def require_narrow(text: str, source: str, most: int = MAX_COLUMNS) -> None:
    for line in text[: 1 << 20].splitlines()[:HEADER_WITHIN]:
        if len(line) >= most and max(map(line.count, "\t;|,")) >= most:
            raise too_wide(source, most)
        if len(line) >= most and len(line.split()) > 4 * most:
            raise too_wide(source, most)


def too_wide(source: str, most: int) -> InputError:
    return InputError(f"{source} has more than the limit of {most:,} columns.")


def is_wrapped(text: str) -> bool:
    """Whether each row is one quoted cell, as Excel saves a CSV file that it did not split."""
    lines = [line for line in text[: 1 << 16].splitlines()[:50] if line.strip()]
    wrapped = [line for line in lines if _WRAPPED.fullmatch(line)]
    return len(wrapped) > max(1, 0.8 * len(lines)) and all(
        len(re.findall(r"[,;\t]", line)) > 1 for line in wrapped[-3:]
    )


def unwrapped(text: str) -> str:
    return _WRAPPED.sub(lambda row: row[1].replace('""', '"'), text)


def find_separator(text: str, recognise: Recognise) -> str:
    if declared := _DECLARED.match(text):
        return declared[1]

    def merit(separator: str) -> tuple[int, int]:
        try:
            rows = [cells for _, cells in islice(split_rows(text[: 1 << 18], separator), 300)]
        except csv.Error:
            return 0, 0
        rows = [cells for cells in rows if any(cells)]
        widths = Counter(len(cells) for cells in rows if len(cells) > 1)
        # A title or a comment splits at its spaces too, but into no width that the rows share.
        if separator == " ":
            usual = [width for width, count in widths.items() if count > len(rows) / 2]
            rows = [cells for cells in rows if len(cells) in usual and not is_comment(cells[0])]
            if not any(is_number(cells[-1]) for cells in rows):
                return 0, 0
        known = max(map(recognise, rows[:HEADER_WITHIN]), default=0)
        return known, max(widths.values(), default=0)

    return max(_SEPARATORS, key=merit)


def is_comment(first_cell: str) -> bool:
    return first_cell.startswith(("#", "//", "```")) and not _EXCEL_ERROR.fullmatch(first_cell)


def find_header(rows: Sequence[Sequence[str]], recognise: Recognise) -> int:
    """The row with the most known headers or, among equals, the most words."""

    def merit(index: int) -> tuple[int, bool, int]:
        cells = rows[index]
        words = sum(bool(cell) and not is_number(cell) for cell in cells)
        return recognise(cells), bool(words) and not is_comment(cells[0]), words

    return max(range(min(len(rows), HEADER_WITHIN)), key=merit)
