"""From the columns of a file to blocks with a place, a size, tonnes and grades."""

from dataclasses import replace

import numpy as np

from slc_desktop.files.imports.blocks.block_file import BlockFile, Loaded
from slc_desktop.files.imports.blocks.columns import BlockColumns
from slc_desktop.files.imports.blocks.placing import Placing
from slc_desktop.files.imports.blocks.repeats import shares_of_place
from slc_desktop.files.imports.blocks.values import BlockValues
from slc_desktop.files.imports.blocks.weighing import Weighing
from slc_desktop.files.imports.reading.settings import UnsettledError
from slc_desktop.mine.blocks.model import BlockGrid, BlockModel
from slc_desktop.mine.blocks.progress import Report, unwatched
from slc_desktop.mine.problems import InputError


class BlockReader:
    """Keeps the columns that it has read, so that a change of settings need not read them again."""

    def __init__(self, file: BlockFile) -> None:
        self.file = file
        self._loaded: Loaded | None = None

    def read(
        self, columns: BlockColumns, placed: bool = True, report: Report = unwatched
    ) -> BlockModel:
        """Unless the blocks are to be `placed`, only tonnes that depend on a place need one."""
        needed = list(dict.fromkeys([*columns.roles.values(), *columns.grades]))
        if not needed:
            raise InputError("No column is chosen.")
        loaded = self._loaded
        if loaded is None or not loaded.columns.keys() >= set(needed):
            loaded = self._loaded = None
            loaded = self._loaded = self.file.load(self.file, needed, report)
        report(None, "Measuring the blocks")
        return _model(BlockValues(self.file, columns, loaded), placed)


def _model(values: BlockValues, placed: bool) -> BlockModel:
    columns, placing = values.columns, Placing(values)
    if values.file.numbered and "x" in columns.guessed:
        values.warn(
            f"The file has no header. Its columns {', '.join(placing.places)} are taken for x, y "
            "and z. No other column is used unless you choose it.",
            '--column "NUMBER=ROLE"',
        )
    grades = {column: values.grades(column) for column in columns.grades}
    graded = np.zeros(len(values.rows), dtype=bool)
    for column in grades.values():
        graded |= column > 0
    if not columns.roles.keys() & {"tonnes", "density"} and columns.density is None:
        question = f"{values.name} has neither tonnes nor density, so it needs one density."
        question += f" {values.file.numbering}" if values.file.numbered else ""
        raise UnsettledError(question, '--density NUMBER or --column "HEADER=tonnes"')
    grid = _grid(values, placing, placed)
    weighing = Weighing(values, placing.metres, graded, placing.first)
    tonnes, volumes = weighing.weigh(grid, placing.sizes_stated), weighing.volumes
    grid = grid and replace(grid, ground=weighing.rock & ~placing.far)
    if placing.first is not None:
        shares = shares_of_place(values, placing.first, tonnes, weighing)
        kept = shares > 0
        if volumes is not None and not weighing.roles.keys() & {"volume", "fill"}:
            volumes = volumes / np.bincount(placing.first)[placing.first]
        elif volumes is not None:
            volumes = volumes * shares
        tonnes, grades = (tonnes * shares)[kept], {name: g[kept] for name, g in grades.items()}
        ground = (weighing.rock & ~placing.far)[kept]
        grid = grid and BlockGrid(grid.centres[kept], grid.sizes[kept], grid.azimuth, ground)
    return BlockModel(
        tonnes,
        grades,
        grid,
        None if volumes is None else float(volumes.sum()),
        tuple(values.notes),
        tuple(values.doubts),
        frozenset(columns.roles.keys() - weighing.roles.keys()),
    )


def _grid(values: BlockValues, placing: Placing, placed: bool) -> BlockGrid | None:
    """A file that weighs its own blocks needs a grid only for a mine, or as a check."""
    weighed = bool(values.columns.roles.keys() & {"tonnes", "volume"})
    try:
        grid = placing.grid(weighed)
    except InputError:
        if placed or not weighed:
            raise
        return None
    if problem := placing.too_far_apart(grid):
        if placed:
            raise (
                UnsettledError(problem, "--drop-strays")
                if placing.far.any()
                else InputError(problem)
            )
        if not placing.far.any():
            values.warn(problem)
    return grid
