"""From the columns of a file to blocks with a place, a size, tonnes and grades."""

import numpy as np

from slc_desktop.files.imports.blocks.columns import BlockColumns, stated_size
from slc_desktop.files.imports.blocks.reader import BlockFile, read_columns
from slc_desktop.files.imports.reading.measures import FOOT
from slc_desktop.files.imports.reading.settings import UnsettledError
from slc_desktop.mine.arrays import Floats
from slc_desktop.mine.blocks.model import BlockGrid, BlockModel
from slc_desktop.mine.blocks.progress import Report, unwatched
from slc_desktop.mine.blocks.spacing import find_spacing, off_grid
from slc_desktop.mine.problems import InputError

_SIZE_FLAG = "--size DX DY DZ"
_DENSITIES = (0.5, 12.0)


class BlockReader:
    """Keeps the columns that it has read, so that a change of settings need not read them again."""

    def __init__(self, file: BlockFile) -> None:
        self.file = file
        self._raw: dict[str, Floats] = {}
        self._rows = np.zeros(0, dtype=np.int64)
        self._skipped: list[str] = []

    def read(
        self, columns: BlockColumns, placed: bool = True, report: Report = unwatched
    ) -> BlockModel:
        """Unless the blocks are to be `placed`, they are only if their tonnes depend on it."""
        needed = list(dict.fromkeys([*columns.roles.values(), *columns.grades]))
        if not needed:
            raise InputError("No column is chosen.")
        if not self._raw.keys() >= set(needed):
            self._raw = {}
            self._raw, self._rows, self._skipped = read_columns(self.file, needed, report)
        report(None, "Measuring the blocks")
        blocks = _Blocks(self.file, columns, {name: self._raw[name] for name in needed}, self._rows)
        blocks.notes += [*self.file.notes, *self._skipped]
        return blocks.model(placed)


class _Blocks:
    def __init__(
        self, file: BlockFile, columns: BlockColumns, raw: dict[str, Floats], rows: np.ndarray
    ) -> None:
        self._file, self._columns, self._raw, self._rows = file, columns, raw, rows
        self._name, self._places = file.path.name, columns.of(*"xyz") or columns.of(*"ijk")
        self.notes: list[str] = []
        self._metres = FOOT if columns.feet else 1.0
        if columns.of(*"xyz"):
            self._metres = columns.scale(self._places[0], "m", self._metres)
        self._drop_totals_row()

    def _drop_totals_row(self) -> None:
        """A last row with no place is a total, whether or not it says so."""
        ends = [self._raw[column][-1:] for column in self._places]
        if ends and len(self._rows) > 1 and np.isnan(ends).all():
            self.notes.append(f"Row {self._rows[-1]:,} has no coordinates, and is skipped.")
            self._raw = {name: values[:-1] for name, values in self._raw.items()}
            self._rows = self._rows[:-1]
        if not len(self._rows):
            raise InputError(f"{self._name} has no blocks.")

    def model(self, placed: bool) -> BlockModel:
        roles = self._columns.roles
        for column in self._places:
            self._refuse(column, np.isnan(self._raw[column]), "the block has no coordinate")
        density = 0.0 if "tonnes" in roles else self._density()
        grid = self._grid() if placed or not {"tonnes", "volume"} & roles.keys() else None
        volumes = grid.sizes.prod(axis=1) if grid else None
        if "volume" in roles:
            scale = self._columns.scale(roles["volume"], "m3", self._metres**3)
            volumes = self._amounts(roles["volume"]) * scale
        fill = self._fill(roles["fill"]) if "fill" in roles else 1.0
        if "tonnes" in roles:
            tonnes = self._amounts(roles["tonnes"]) * self._columns.scale(roles["tonnes"], "t")
            self.notes.append(f"Tonnes are from the column '{roles['tonnes']}'.")
        else:
            tonnes = np.asarray(volumes) * density
        grades = {column: self._grades(column) for column in self._columns.grades}
        volume = None if volumes is None else float((volumes * fill).sum())
        return BlockModel(tonnes * fill, grades, grid, volume, tuple(self.notes))

    def _refuse(self, column: str, wrong: np.ndarray, reason: str) -> None:
        if wrong.any():
            raise InputError(f"{self._file.place(self._rows[wrong.argmax()], column)}: {reason}.")

    def _without_codes(self, column: str) -> Floats:
        """Codes for no value are -1 or less and repeat; estimates below zero are neither."""
        values = self._raw[column]
        low, counts = np.unique(values[values <= -1], return_counts=True)
        repeated = low[(counts > 2) & (low % 1 == 0)].tolist()
        nines = [v for v in low[:200] if set(f"{-v:.10g}".partition(".")[0]) == {"9"} and v < -9.5]
        scattered = len(np.unique(values[values < 0])) > 5
        codes = np.isin(values, nines + repeated if scattered else low) | (np.abs(values) >= 1e20)
        codes |= values == self._columns.missing
        if codes.any():
            shown = ", ".join(f"{code:g}" for code in np.unique(values[codes])[:4])
            self.notes.append(f"'{column}': {shown} is read as a missing value.")
        return np.where(codes, np.nan, values)

    def _amounts(self, column: str) -> Floats:
        values = self._without_codes(column)
        self._refuse(column, values < 0, "the value is negative")
        if lacking := int(np.isnan(values).sum()):
            self.notes.append(
                f"Blocks without '{column}' count as 0 t. Blocks affected: {lacking:,}."
            )
        return np.nan_to_num(values)

    def _grades(self, column: str) -> Floats:
        grades = self._without_codes(column)
        if lacking := int(np.isnan(grades).sum()):
            self.notes.append(
                f"Blocks without '{column}' count as waste in the units. Blocks affected: "
                f"{lacking:,}."
            )
        if negative := int((grades < 0).sum()):
            self.notes.append(
                f"A negative '{column}' counts as 0 in the units. Blocks affected: {negative:,}."
            )
        return grades

    def _fill(self, column: str) -> Floats:
        values = self._amounts(column)
        values = values * self._columns.scale(column, "fraction", 0.01 if values.max() > 1.5 else 1)
        self._refuse(column, values > 1.001, "the fill fraction is above 100%")
        self.notes.append(f"Each block counts by its fill fraction, from the column '{column}'.")
        return values

    def _density(self) -> Floats | float:
        column, stated = self._columns.roles.get("density"), self._columns.density
        if column is None:
            if stated is None:
                question = f"{self._name} has neither tonnes nor density, so it needs one density."
                raise UnsettledError(question, '--density NUMBER or --column "HEADER=tonnes"')
            return stated
        values = self._amounts(column) * self._columns.scale(column, "t/m3")
        usual = float(np.median(values[values > 0])) if values.any() else 0.0
        if column not in self._columns.units and not _DENSITIES[0] <= usual <= _DENSITIES[1]:
            question = (
                f"{self._name}: '{column}' is about {usual:g}, which is not a density in t/m³."
            )
            raise UnsettledError(question, f'--unit "{column}=kg/m3" (or lb/ft3, st/ft3, t/m3)')
        self.notes.append(f"Density is from the column '{column}'.")
        return values

    def _stated_sizes(self) -> Floats | None:
        """In metres."""
        columns = self._columns
        if columns.size is None and (names := columns.of("dx", "dy", "dz")):
            for name in names:
                self._refuse(name, ~(self._raw[name] > 0), "a block's size must be above 0")
            return np.column_stack(
                [self._raw[n] * columns.scale(n, "m", self._metres) for n in names]
            )
        size = columns.size or stated_size(self._file)
        return None if size is None else self._for_all(np.array(size) * self._metres)

    def _for_all(self, size: Floats) -> Floats:
        return np.broadcast_to(size, (len(self._rows), 3))

    def _grid(self) -> BlockGrid:
        columns, sizes = self._columns, self._stated_sizes()
        if not self._places:
            question = f"{self._name} has no columns for x, y and z, nor for indices."
            raise UnsettledError(question, '--column "HEADER=x", and the same for y and z')
        centres = np.column_stack([self._raw[column] for column in self._places])
        spacing = find_spacing(centres)
        counted = {1.0} == set(spacing.steps) - {None} and not (centres % 1).any()
        if counted or not columns.of(*"xyz"):
            if sizes is None:
                question = f"{self._name} places its blocks by indices, and has no block size."
                raise UnsettledError(question, _SIZE_FLAG)
            if np.ptp(sizes, axis=0).any():
                raise InputError(f"{self._name}: blocks of several sizes need coordinates.")
            self.notes.append("Blocks are placed by their indices.")
            origin = np.array(columns.origin) * self._metres if columns.origin else sizes[0] / 2
            return BlockGrid(origin + centres * sizes, sizes)
        if sizes is None:
            if None in spacing.steps or not spacing.regular:
                why = "lie in one plane" if None in spacing.steps else "are on no regular grid"
                question = f"{self._name} has no block sizes, and its blocks {why}."
                raise UnsettledError(question, f'{_SIZE_FLAG} or --column "HEADER=dx"')
            sizes = self._for_all(np.array(spacing.steps, dtype=float) * self._metres)
            size = " × ".join(f"{step:.6g}" for step in sizes[0])
            self.notes.append(f"Blocks are {size} m, by the spacing of their centres.")
            if spacing.off_grid:
                self.notes.append("Some blocks are off that grid; they are given the same size.")
        elif off_grid(centres[:100_000], (None, None, sizes[0, 2] / self._metres)) > 0.7 and (
            not np.ptp(sizes[:, 2])
        ):
            self.notes.append("The blocks are not on level benches. Tilted blocks are set upright.")
        if spacing.azimuth != 90:
            self.notes.append(f"The model is rotated: its x axis bears {spacing.azimuth:g}°.")
        if self._metres != 1:
            self.notes.append("Lengths are converted to metres.")
        return BlockGrid(centres * self._metres, sizes, spacing.azimuth)
