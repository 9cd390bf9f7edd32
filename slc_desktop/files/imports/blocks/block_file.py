"""A block model file that has been opened, whatever its format, and the limits on it."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from slc_desktop.files.imports.reading.sheets import Cell
from slc_desktop.files.numbers import Mark, NumberError, parse_number
from slc_desktop.mine.arrays import Floats, Ints, Mask
from slc_desktop.mine.blocks.model import Doubt
from slc_desktop.mine.blocks.progress import Report
from slc_desktop.mine.problems import InputError

MAX_BYTES = 8 << 30
MAX_BLOCKS = 20_000_000
MAX_BLOCK_COLUMNS = 2_048
SAMPLE_ROWS = 2_000

Triple = tuple[float, float, float]


@dataclass(frozen=True, eq=False)
class Loaded:
    """Columns, with NaN where there is no value. `air` marks the rows that call themselves so."""

    columns: dict[str, Floats]
    rows: Ints
    notes: Sequence[str] = ()
    doubts: Sequence[Doubt] = ()
    air: Mask | None = None


@dataclass(frozen=True, eq=False)
class ModelAxes:
    """The model's own coordinates: its point `local` is at `world`. `axes` has a row an axis."""

    world: Floats
    axes: Floats
    local: Floats = field(default_factory=lambda: np.zeros(3))


@dataclass(frozen=True, eq=False)
class BlockFile:
    """What the start of a file shows. `cells` holds all rows of a workbook, which has no start.

    `load` reads whole columns. A `numbered` file has no header, and a `wrapped` one has each row
    in quotation marks. `size`, `origin` and `axes` are what a format states beside its columns.
    """

    path: Path
    headers: list[str]
    sample: list[list[str]]
    load: Callable[["BlockFile", Sequence[str], Report], Loaded]
    preamble: str = ""
    first_row: int = 1
    separator: str = ""
    encoding: str = ""
    mark: Mark | None = "."
    notes: tuple[str, ...] = ()
    doubts: tuple[Doubt, ...] = ()
    sheets: Sequence[str] = ()
    cells: list[tuple[int, list[Cell]]] | None = None
    numbered: bool = False
    wrapped: bool = False
    size: Triple | None = None
    origin: Triple | None = None
    axes: ModelAxes | None = None

    @property
    def numbering(self) -> str:
        return f"It has no header, so its columns are named 1 to {len(self.headers)}."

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


def require_few_blocks(count: float, source: str) -> None:
    if count > MAX_BLOCKS:
        raise InputError(f"{source} has more than the limit of {MAX_BLOCKS:,} blocks.")


def own_names(cells: Sequence[str]) -> list[str]:
    """A repeated or empty header gets its place added, so that each column has its own name."""
    counts = Counter(cells)
    return [
        cell if cell and counts[cell] == 1 else f"{cell} #{number}".strip()
        for number, cell in enumerate(cells, start=1)
    ]


def sample_of(columns: Mapping[str, Floats]) -> list[list[str]]:
    rows = zip(*(column[:SAMPLE_ROWS].tolist() for column in columns.values()), strict=True)
    return [["" if value != value else f"{value:.10g}" for value in row] for row in rows]
