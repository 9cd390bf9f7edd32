"""The text format of GSLIB and SGeMS, and the variant of it that GslibIO writes.

A title comes first, then the number of variables, then a name on each line. A grid has no
coordinates: its cells are listed with x changing fastest, and z slowest.
"""

import io
import math
import re
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import islice
from pathlib import Path

import numpy as np

from slc_desktop.files.imports.blocks.block_file import (
    MAX_BLOCK_COLUMNS,
    SAMPLE_ROWS,
    BlockFile,
    Loaded,
    Triple,
    own_names,
    require_few_blocks,
)
from slc_desktop.files.imports.blocks.names import roles
from slc_desktop.files.imports.blocks.rows import read_columns
from slc_desktop.files.imports.reading.text import too_wide
from slc_desktop.mine.arrays import Floats
from slc_desktop.mine.blocks.model import Doubt
from slc_desktop.mine.blocks.progress import Report
from slc_desktop.mine.problems import InputError

_INDICES = ("Index x", "Index y", "Index z")
_COUNTS_IN_TITLE = re.compile(r"\( *(\d{1,9}) *x *(\d{1,9}) *x *(\d{1,9}) *\)")


def open_gslib(path: Path, text: str, encoding: str) -> BlockFile | None:
    """None if the text has another format."""
    lines = list(islice(io.StringIO(text, newline=None), MAX_BLOCK_COLUMNS + SAMPLE_ROWS))
    found = _classic(lines) or _gslib_io(lines)
    if found is None:
        return None
    names, start, grid = found
    if len(names) > MAX_BLOCK_COLUMNS:
        raise too_wide(path.name, MAX_BLOCK_COLUMNS)
    sample = [line.split() for line in lines[start : start + SAMPLE_ROWS] if line.strip()]
    file = BlockFile(
        path, own_names(names), sample, read_columns, lines[0], start + 1, " ", encoding
    )
    placed = {role for name in names for role in roles(name)}
    if placed >= set("xyz") or placed >= set("ijk"):
        return replace(file, size=_triple(grid[6:]))
    if len(grid) < 3:
        advice = "nx ny nz, the first centroid and the block size after the number in row 2"
        note = f"This GSLIB file does not state its grid. To place its blocks, add {advice}."
        return replace(file, notes=(note,))
    if any(count < 1 or count % 1 for count in grid[:3]):
        raise InputError(f"{path.name}: the numbers of blocks in its grid must be 1 or more.")
    require_few_blocks(math.prod(grid[:3]), path.name)
    counts = [int(count) for count in grid[:3]]
    places = np.column_stack(_indices(len(sample), counts)).astype(int).astype(str).tolist()
    return replace(
        file,
        headers=own_names([*names, *_INDICES]),
        sample=[[*row, *place] for row, place in zip(sample, places, strict=True)],
        load=partial(_load_grid, file, counts),
        origin=_triple(grid[3:]),
        size=_triple(grid[6:]),
    )


def _triple(numbers: Sequence[float]) -> Triple | None:
    return (numbers[0], numbers[1], numbers[2]) if len(numbers) > 2 else None


def _numbers(line: str) -> list[float]:
    """Those that start the line."""
    found = []
    for word in line.split():
        try:
            found.append(float(word))
        except ValueError:
            break
    return found


def _classic(lines: list[str]) -> tuple[list[str], int, list[float]] | None:
    """The names, the number of lines above the data, and the grid: counts, first centroid, size."""
    stated = _numbers(lines[1]) if len(lines) > 3 else []
    if not stated or not all(map(math.isfinite, stated)) or stated[0] % 1:
        return None
    count, grid = int(stated[0]), stated[1:]
    if not 0 < count < len(lines) - 2:
        return None
    names = [line.strip() for line in lines[2 : 2 + count]]
    if any(len(_numbers(name)) == len(name.split()) for name in names):
        return None
    if not len(_numbers(lines[2 + count])) == len(lines[2 + count].split()) == count:
        return None
    if len(grid) < 3 and (match := _COUNTS_IN_TITLE.search(lines[0])):
        grid = [float(number) for number in match.groups()]
    return names, 2 + count, grid if len(grid) >= 9 else grid[:3]


def _gslib_io(lines: list[str]) -> tuple[list[str], int, list[float]] | None:
    """Counts, corner and size are on three lines, and the names on a fourth."""
    top = next((n for n, line in enumerate(lines) if not line.startswith("#")), 0)
    if len(lines) < top + 5 or any(len(line.split()) != 3 for line in lines[top : top + 3]):
        return None
    stated = [number for line in lines[top : top + 3] for number in _numbers(line)]
    names = lines[top + 3].split()
    if len(stated) != 9 or not all(map(math.isfinite, stated)) or not names or _numbers(names[0]):
        return None
    first = [corner + size / 2 for corner, size in zip(stated[3:6], stated[6:], strict=True)]
    return names, top + 4, [*stated[:3], *first, *stated[6:]]


def _indices(cells: int, counts: Sequence[int]) -> list[Floats]:
    layer, within = np.divmod(np.arange(cells, dtype=float), counts[0] * counts[1])
    return [within % counts[0], within // counts[0], layer]


def _load_grid(
    text: BlockFile, counts: Sequence[int], file: BlockFile, headers: Sequence[str], report: Report
) -> Loaded:
    text = replace(text, headers=file.headers[:-3])
    loaded = read_columns(text, [h for h in headers if h in text.headers], report, every_row=True)
    cells, rows = math.prod(counts), len(loaded.rows)
    if rows % cells or not rows:
        shape = " × ".join(map(str, counts))
        raise InputError(
            f"{file.path.name} has {rows:,} rows, but its grid of {shape} has {cells:,} blocks."
        )
    columns = {name: values[:cells] for name, values in loaded.columns.items()}
    columns |= dict(zip(file.headers[-3:], _indices(cells, counts), strict=True))
    cause = f"The file holds {rows // cells:,} realisations of its grid. Only the first is read."
    return Loaded(columns, loaded.rows[:cells], doubts=[Doubt(cause)] if rows > cells else [])
