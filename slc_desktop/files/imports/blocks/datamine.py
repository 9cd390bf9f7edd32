"""Datamine's .dm files, in single and in extended precision, and its rotated models.

A file is made of pages of 512 words. A word is a number of 4 bytes, or of 8 in extended precision,
or else four letters. The first page defines the fields, and the others hold whole records.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np

from slc_desktop.files.disk import cause
from slc_desktop.files.imports.blocks.block_file import (
    SAMPLE_ROWS,
    BlockFile,
    Loaded,
    ModelAxes,
    own_names,
    require_few_blocks,
    sample_of,
)
from slc_desktop.mine.arrays import Floats
from slc_desktop.mine.blocks.progress import Report
from slc_desktop.mine.problems import InputError

_PAGE_WORDS, _RECORD_WORDS = 512, 508
# The title is followed by a date, the number of fields, the last page and the records on it.
_COUNTS_AT, _FIELDS_AT, _FIELD_WORDS = 25, 28, 7
_MOST_FIELDS = (_PAGE_WORDS - _FIELDS_AT) // _FIELD_WORDS
_PAGES_A_PIECE = 2_000
_ABSENT = 1e29


@dataclass(frozen=True)
class _Layout:
    """`fields` holds each number's word in a record, from 1, and its value where that is 0."""

    number: np.dtype[np.floating]
    fields: dict[str, tuple[int, float]]
    text_words: list[int]
    length: int
    records: int

    @property
    def per_page(self) -> int:
        return _RECORD_WORDS // self.length


def _number_type(head: bytes) -> np.dtype[np.floating] | None:
    for code in ("<f4", "<f8", ">f4", ">f8"):
        number = np.dtype(code)
        if len(head) >= _PAGE_WORDS * number.itemsize:
            fields, pages, last = np.frombuffer(head, number, 3, _COUNTS_AT * number.itemsize)
            kind = head[(_FIELDS_AT + 2) * number.itemsize :][:4]
            sound = 1 <= fields < 1e4 and 1 <= pages < 1e9 and 0 <= last <= _RECORD_WORDS
            if kind in (b"N   ", b"A   ") and sound and not fields % 1:
                return number
    return None


def is_datamine(head: bytes) -> bool:
    return _number_type(head) is not None


def _layout(path: Path, head: bytes) -> _Layout:
    number = _number_type(head)
    assert number is not None
    size, damaged = number.itemsize, InputError(f"{path.name} is a damaged Datamine file.")
    words = np.frombuffer(head, number, _PAGE_WORDS).tolist()
    count, pages, last = map(int, words[_COUNTS_AT:_FIELDS_AT])
    if count > _MOST_FIELDS:
        raise InputError(
            f"{path.name} has more than the limit of {_MOST_FIELDS} fields for a Datamine file. "
            "Save it with fewer fields, or export it as CSV."
        )
    names, fields, text_words, length = [], [], [], 0
    for at in range(_FIELDS_AT, _FIELDS_AT + count * _FIELD_WORDS, _FIELD_WORDS):
        first, second, kind = (head[n * size :][:4].decode("latin-1") for n in range(at, at + 3))
        if words[at + 3] not in range(_RECORD_WORDS + 1) or kind[0] not in "NA":
            raise damaged
        word = int(words[at + 3])
        length = max(length, word)
        if kind[0] == "N":
            names.append((first + second).strip(" \0"))
            fields.append((word, words[at + 6]))
        elif word and words[at + 4] == 1:
            text_words.append(word)
    if not length or not names or last > _RECORD_WORDS // length:
        raise damaged
    records = (pages - 2) * (_RECORD_WORDS // length) + last
    if records < 1:
        raise InputError(f"{path.name} has no blocks.")
    require_few_blocks(records, path.name)
    if path.stat().st_size < ((pages - 1) * _PAGE_WORDS + last * length) * size:
        raise InputError(f"{path.name} is cut short: some of its {records:,} records are missing.")
    named = dict(zip(own_names(names), fields, strict=True))
    return _Layout(number, named, text_words, length, records)


def open_datamine(path: Path, head: bytes) -> BlockFile:
    layout = _layout(path, head)
    headers = list(layout.fields)
    start = _read(layout, path, headers, min(layout.records, SAMPLE_ROWS), lambda *_: None)
    return BlockFile(path, headers, sample_of(start.columns), partial(_load, layout))


def _load(layout: _Layout, file: BlockFile, headers: Sequence[str], report: Report) -> Loaded:
    try:
        return _read(layout, file.path, headers, layout.records, report)
    except OSError as error:
        raise InputError(f"Cannot read {file.path}: {cause(error)}.") from error


def _read(
    layout: _Layout, path: Path, headers: Sequence[str], count: int, report: Report
) -> Loaded:
    columns = {header: np.empty(count) for header in headers}
    air = np.zeros(count, dtype=bool)
    page = _PAGE_WORDS * layout.number.itemsize
    with path.open("rb") as file:
        file.seek(page)
        for done in range(0, count, _PAGES_A_PIECE * layout.per_page):
            report(done / count, f"Reading blocks: {done:,}")
            wanted = min(count - done, _PAGES_A_PIECE * layout.per_page)
            length = -(-wanted // layout.per_page) * page
            words = np.frombuffer(file.read(length).ljust(length, b"\0"), layout.number)
            records = words.reshape(-1, _PAGE_WORDS)[:, : layout.per_page * layout.length]
            records = records.reshape(-1, layout.length)[:wanted]
            for header, column in columns.items():
                word, constant = layout.fields[header]
                values = records[:, word - 1] if word else np.array([constant], layout.number)
                column[done : done + wanted] = _as_typed(values)
            for word in layout.text_words:
                letters = records[:, word - 1].copy().view("S4")[:: layout.number.itemsize // 4]
                air[done : done + wanted] |= np.isin(letters, [b"AIR ", b"Air ", b"air "])
    return Loaded(columns, np.arange(1, count + 1), air=air)


def _as_typed(stored: Floats) -> Floats:
    """Single precision holds 2.7 as 2.70000005. A short decimal that it stands for is restored."""
    with np.errstate(all="ignore"):
        values = stored.astype(float)
        values[~(np.abs(values) < _ABSENT)] = np.nan
        if stored.itemsize == 4:
            scale = 10.0 ** (5 - np.floor(np.log10(np.abs(values))))
            short = np.rint(values * scale) / scale
            values = np.where(short.astype(np.float32) == stored, short, values)
    return values


def rotated_axes(file: BlockFile) -> ModelAxes | None:
    """From the fields of a rotated model, which a CSV export has too.

    Up to three turns follow each other, each clockwise about an axis of the model as it then lies.
    """
    headers = {header.upper(): header for header in file.headers}
    if not headers.keys() >= {"X0", "Y0", "Z0", "ANGLE1", "ROTAXIS1"}:
        return None

    def constant(name: str) -> float:
        values = file.numbers(headers[name]) if name in headers else np.zeros(0)
        values = values[np.abs(values) < 1e12]
        return float(values[0]) if len(values) else 0.0

    axes = np.eye(3)
    for turn in "123":
        angle, about = np.radians(constant(f"ANGLE{turn}")), constant(f"ROTAXIS{turn}")
        if angle and about not in (0, 1, 2, 3):
            raise InputError(f"{file.path.name}: ROTAXIS{turn} of a rotation must be 1, 2 or 3.")
        if angle and about:
            pair, cos, sin = [int(about) % 3, (int(about) + 1) % 3], np.cos(angle), np.sin(angle)
            axes[pair] = np.array([[cos, -sin], [sin, cos]]) @ axes[pair]
    world, local = ([constant(form % axis) for axis in "XYZ"] for form in ("%s0", "%sMORIG"))
    return ModelAxes(np.array(world), axes, np.array(local))
