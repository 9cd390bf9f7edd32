"""Where each block lies and how large it is, with each guess checked against the centres."""

import math
import re
from dataclasses import replace

import numpy as np

from slc_desktop import figures
from slc_desktop.files.imports.blocks.block_file import ModelAxes
from slc_desktop.files.imports.blocks.columns import HIGHS, LOWS, stated_angle, stated_size
from slc_desktop.files.imports.blocks.datamine import rotated_axes
from slc_desktop.files.imports.blocks.values import BlockValues, blocks_in
from slc_desktop.files.imports.reading.measures import FOOT
from slc_desktop.files.imports.reading.settings import UnsettledError
from slc_desktop.mine.arrays import Floats, Ints, Mask
from slc_desktop.mine.blocks.fitting import (
    Fit,
    find_fit,
    first_alike,
    is_uniform,
    quarter_turned,
    strays,
    sub_block_sizes,
)
from slc_desktop.mine.blocks.model import BlockGrid
from slc_desktop.mine.blocks.spacing import Spacing, find_spacing, spread
from slc_desktop.mine.inputs.mine_grid import bearing
from slc_desktop.mine.problems import InputError

#: In metres: east, north and up.
MAX_EXTENT = (100_000.0, 100_000.0, 10_000.0)
SIZE_LIMITS = (1e-4, 10_000.0)

_SIZE_FLAG = "--size DX DY DZ"
_STRAY_METRES = 500.0
#: A larger share of the volume in overlaps is refused.
_MOST_OVERLAP = 0.1
_WITH_SIZES = "Export the model with the size of each block"


def _sides(size: Floats) -> str:
    return " × ".join(f"{side:.6g}" for side in size)


class Placing:
    """`first` holds, for each row, the first row at the same place; None if no place repeats."""

    def __init__(self, values: BlockValues) -> None:
        self._values, self._columns = values, values.columns
        columns = values.columns
        self.places = columns.of(*"xyz") or columns.of(*LOWS) or columns.of(*"ijk")
        self._by_index = self.places == columns.of(*"ijk")
        self.metres = FOOT if columns.feet else 1.0
        if not self._by_index:
            self.metres = columns.scale(self.places[0], "m", self.metres)
        self.sizes_stated = False
        self.first: Ints | None = None
        self._drop_totals_row()
        self.far = np.zeros(len(values.rows), dtype=bool)
        if self.places:
            sized = columns.of("dx", "dy", "dz") or columns.of(*HIGHS)
            for name in self.places:
                known = np.abs(values.raw[name]) < 1e12
                values.refuse(name, ~known, "the block has no coordinate")
            self._find_strays()
            sizes = [np.clip(np.nan_to_num(values.raw[name]), -1e12, 1e12) for name in sized]
            self.first = first_alike([*(values.raw[name] for name in self.places), *sizes])

    def _drop_totals_row(self) -> None:
        """A last row with no place is a total, whether or not it says so."""
        values = self._values
        ends = [values.raw[column][-1:] for column in self.places]
        if ends and len(values.rows) > 1 and np.isnan(ends).all():
            values.notes.append(f"Row {values.rows[-1]:,} has no coordinates, and is skipped.")
            values.keep(values.rows != values.rows[-1])
        if not len(values.rows):
            raise InputError(f"{values.name} has no blocks.")

    def _stacked(self, names: list[str]) -> Floats:
        return np.array([self._values.raw[name] for name in names]).T

    def _find_strays(self) -> None:
        values = self._values
        self.far = strays(self._stacked(self.places), _STRAY_METRES / self.metres)
        if not self.far.any():
            return
        found = f"{blocks_in(self.far)}, from {values.first_row(self.far)}"
        if self._columns.drop_strays:
            values.notes.append(f"Stray blocks far from the rest are left out: {found}.")
            values.keep(~self.far)
            self.far = self.far[~self.far]
        else:
            cause = f"Stray blocks lie far from the rest, and are counted: {found}."
            values.warn(cause, "--drop-strays")

    def too_far_apart(self, grid: BlockGrid) -> str:
        """What is wrong with the extent of the model, if anything."""
        for places, most in zip(grid.centres.T, MAX_EXTENT, strict=True):
            if (extent := float(places.max() - places.min())) > most:
                row = self._values.rows[np.abs(places - np.median(places)).argmax()]
                return (
                    f"{self._values.name}: its blocks lie {figures.amount(extent / 1000, 'km')} "
                    f"apart, and the limit is {most / 1000:g} km. Look for a stray block in row "
                    f"{row:,}."
                )
        return ""

    def grid(self, weighed: bool) -> BlockGrid:
        """Blocks that are `weighed` in the file keep their tonnes, whatever their sizes."""
        values = self._values
        if not self.places:
            question = f"{values.name} has no columns for x, y and z, nor for indices."
            why = [values.file.numbering] if values.file.numbered else values.file.notes
            flag = '--column "HEADER=x", and the same for y and z'
            raise UnsettledError(" ".join([question, *why]), flag)
        points, sizes = self._stacked(self.places), self._stated_sizes()
        self.sizes_stated = sizes is not None
        if self._by_index or self._are_indices(points, sizes):
            return self._from_indices(points, sizes)
        if any(side < 0 for side in self._columns.size or ()):
            raise InputError("A block size can be negative only if the file has indices.")
        if self.metres != 1:
            values.notes.append("Lengths are converted to metres.")
            points *= self.metres
        if self._columns.of(*HIGHS) and not self._columns.of(*"xyz"):
            points = (points + self._stacked(self._columns.of(*HIGHS)) * self.metres) / 2
        cornered = not (self._columns.of(*"xyz") or self._columns.of(*HIGHS))
        if cornered and sizes is not None:
            points = points + sizes / 2
        grid = self._fitted(points, sizes, weighed)
        if cornered and sizes is None:
            grid = replace(grid, centres=points + grid.sizes / 2)
        if axes := values.file.axes or self._local_axes(grid):
            grid = self._in_world(grid, axes)
        if grid.azimuth != 90:
            values.notes.append(f"The model is rotated: its x axis bears {grid.azimuth:g}°.")
        return grid

    def _stated_sizes(self) -> Floats | None:
        """In metres."""
        columns, values = self._columns, self._values
        low, high = SIZE_LIMITS
        rule = f"a block's size must be above 0, and at most {high:,.0f} m"
        names = columns.of("dx", "dy", "dz") or (columns.of(*LOWS) and columns.of(*HIGHS))
        if columns.size is None and names:
            if names == columns.of(*HIGHS):
                sizes = np.abs(self._stacked(names) - self._stacked(columns.of(*LOWS)))
                sizes = sizes.round(6) * self.metres
            else:
                sizes = self._stacked(names) * [columns.scale(n, "m", self.metres) for n in names]
            for name, sides in zip(names, sizes.T, strict=True):
                values.refuse(name, ~((sides >= low) & (sides <= high)), rule)
            return sizes
        if size := columns.size or stated_size(values.file):
            sides = np.abs(size) * self.metres
            if not ((sides >= low) & (sides <= high)).all():
                raise InputError(f"{values.name}: {rule}.")
            return self._for_all(sides)
        return None

    def _for_all(self, size: Floats) -> Floats:
        return np.broadcast_to(size, (len(self._values.rows), 3))

    def _are_indices(self, points: Floats, sizes: Floats | None) -> bool:
        """Columns named x, y and z may count blocks."""
        if not self._columns.of(*"xyz") or (spread(points) % 1).any() or (points % 1).any():
            return False
        if sizes is not None and (not is_uniform(sizes) or (sizes[0] == self.metres).all()):
            return False
        sample = spread(points[~self.far])
        gaps = [np.diff(np.unique(places)) for places in sample.T]
        if self._values.file.axes or any(len(gap) and gap.min() > 1 for gap in gaps):
            return False
        return {1.0} == set(find_spacing(points[~self.far], 90.0).steps) - {None}

    def _from_indices(self, indices: Floats, sizes: Floats | None) -> BlockGrid:
        columns, values = self._columns, self._values
        if sizes is None:
            question = f"{values.name} places its blocks by indices, and has no block size."
            raise UnsettledError(question, _SIZE_FLAG)
        if not is_uniform(sizes):
            raise InputError(f"{values.name}: blocks of several sizes need coordinates.")
        step = sizes[0] * np.sign(columns.size or 1)
        values.notes.append(
            "Blocks are placed by their indices, with levels counted "
            + ("downward." if step[2] < 0 else "upward.")
        )
        named_level = re.search("level|bench|layer", self.places[2], re.IGNORECASE)
        if named_level and step[2] > 0 and not columns.origin:
            values.warn(
                f"'{self.places[2]}' is read as counting upward. If it counts from the top, the "
                "mine is upside down: give a negative block height, or else give the origin.",
                "--size DX DY -DZ or --origin X Y Z",
            )
        origin, azimuth = columns.origin or values.file.origin, self._rotation() or 90.0
        east, north = bearing(azimuth)
        axes = np.array([[east, north, 0], [-north, east, 0], [0, 0, 1]])
        start = np.array(origin) * self.metres if origin else step / 2 @ axes
        return BlockGrid(start + indices * step @ axes, sizes, azimuth)

    def _rotation(self) -> float | None:
        """As the user gave it, or else as the lines above the header state it."""
        if self._columns.rotation is not None:
            return self._columns.rotation % 360 or 360.0
        turn = stated_angle(self._values.file, "azimuth")
        return None if turn is None else (90 + turn) % 360 or 360.0

    def _fitted(self, centres: Floats, sizes: Floats | None, weighed: bool) -> BlockGrid:
        sound = ~self.far
        if self.first is not None:
            sound &= self.first == np.arange(len(centres))
        chosen = slice(None) if sound.all() else sound
        hint = self._rotation()
        given = 90.0 if self._values.file.axes else None
        given = given or (hint if self._columns.rotation is not None else None)
        spacing = find_spacing(centres[chosen], given)
        if sizes is None:
            return BlockGrid(centres, self._by_spacing(spacing), spacing.azimuth)
        dipping = any(
            (stated_angle(self._values.file, name) or 0) % 90 for name in ("dip", "pitch")
        )
        fit = find_fit(centres[chosen], sizes[chosen], spacing, given, hint, dipping)
        if fit.tilted:
            note = "The blocks are not on level benches. Tilted blocks are set upright."
            self._values.notes.append(note)
            self._refuse_unsized(weighed)
            return BlockGrid(centres, sizes, fit.azimuth)
        one_size = is_uniform(sizes)
        if fit.overlap and one_size and not self._columns.repeats:
            turns = (
                hint or spacing.azimuth,
                spacing.azimuth,
                quarter_turned(spacing.azimuth),
                fit.azimuth,
            )
            for azimuth in [given] if given else dict.fromkeys(turns):
                found = sub_block_sizes(centres[chosen], sizes[0], azimuth)
                if found is not None:
                    return BlockGrid(centres, self._with_sub_blocks(sizes, found, sound), azimuth)
        if one_size and (fit.overlap or spacing.off_grid or spacing.divided):
            self._refuse_unsized(weighed)
        self._doubt_fit(fit, int(self._values.rows[chosen][fit.example]), weighed)
        if one_size and not fit.overlap and fit.order == (0, 1, 2):
            self._doubt_one_size(sizes[0], spacing, fit)
        return BlockGrid(
            centres, sizes if fit.order == (0, 1, 2) else sizes[:, fit.order], fit.azimuth
        )

    def _refuse_unsized(self, weighed: bool) -> None:
        """For sub-blocks that the lines above the header announce, and that cannot be sized."""
        values, columns = self._values, self._columns
        if columns.of("dx", "dy", "dz") or not re.search("(?i)sub-?block", values.file.preamble):
            return
        cause = f"{values.name} says that it has sub-blocks, but not their sizes. {_WITH_SIZES}."
        if not (weighed or columns.size):
            raise InputError(cause)
        values.warn(cause)

    def _by_spacing(self, spacing: Spacing) -> Floats:
        values = self._values
        if None in spacing.steps or not spacing.regular:
            why = "lie in one plane."
            if None not in spacing.steps:
                why = (
                    f"{'have several sizes' if spacing.divided else 'are on no regular grid'}. If "
                    "it has sub-blocks, export it with the size of each block, or give the size "
                    "of a parent block."
                )
            question = f"{values.name} has no block sizes, and its blocks {why}"
            raise UnsettledError(question, f'{_SIZE_FLAG} or --column "HEADER=dx"')
        size = np.array(spacing.steps, dtype=float)
        values.notes.append(f"Blocks are {_sides(size)} m, by the spacing of their centres.")
        if spacing.off_grid:
            count = figures.number(round(spacing.off_grid * len(values.rows)))
            values.warn(
                f"Some blocks are off the grid of the others, and are given the same size. Blocks "
                f"affected: {count}. If they are sub-blocks or parents, that size is wrong.",
                _SIZE_FLAG,
            )
        elif spacing.divided:
            values.warn(
                "Some blocks have gaps around them, as parents among sub-blocks do, but all are "
                "given the same size. If the model has sub-blocks, give the size of a parent.",
                _SIZE_FLAG,
            )
        elif spacing.sparse and len(values.rows) < 30:
            values.warn("Too few blocks touch to be sure of their size.", _SIZE_FLAG)
        return self._for_all(size)

    def _with_sub_blocks(self, parents: Floats, found: Floats, sound: Mask) -> Floats:
        sizes = parents.copy()
        sizes[sound] = found
        self._values.warn(
            f"The file has sub-blocks, but not their sizes. The sizes are worked out from where "
            f"the blocks lie in parents of {_sides(parents[0])} m. The smallest is "
            f"{_sides(found.min(axis=0))} m. Compare the tonnes with the geologist's."
        )
        return sizes if self.first is None else sizes[self.first]

    def _doubt_fit(self, fit: Fit, row: int, weighed: bool) -> None:
        values = self._values
        if fit.order != (0, 1, 2):
            values.warn(
                "The blocks would overlap with their sizes in the order given. The sizes are "
                f"taken in the order {', '.join('xyz'[axis] for axis in fit.order)}, which fits."
            )
        if fit.rivals:
            values.warn(
                f"No blocks touch, so the rotation is not certain. The x axis is taken to bear "
                f"{fit.azimuth:g}°, but {fit.rivals[0]:.2f}° fits too.",
                "--rotation AZIMUTH",
            )
        if not fit.overlap:
            return
        found = f"Blocks overlap, for example in row {row:,}"
        if self._columns.repeats == "add":
            values.notes.append(f"{found}. They are added up.")
        elif fit.overlap > _MOST_OVERLAP and not weighed:
            question = (
                f"{values.name}: {found[0].lower()}{found[1:]}, so rock would be counted twice. "
                f"The block size may be wrong, or the file may hold sub-blocks without their "
                f"sizes, or parents beside their sub-blocks. {_WITH_SIZES}, and each place once."
            )
            raise UnsettledError(question, f"{_SIZE_FLAG} or --repeats add")
        else:
            share = figures.percent(max(fit.overlap, 0.001))
            values.warn(f"{found}. About {share} of the volume is counted twice.", "--repeats add")

    def _doubt_one_size(self, size: Floats, spacing: Spacing, fit: Fit) -> None:
        steps = np.array([step or 0.0 for step in spacing.steps])
        turn = (fit.azimuth - spacing.azimuth) % 180
        if abs(turn - 90) < 0.1:
            steps = steps[[1, 0, 2]]
        elif 0.1 < turn < 179.9:
            return
        if spacing.divided and not self._columns.of("dx", "dy", "dz"):
            self._values.warn(
                f"Every block is given the size {_sides(size)} m, but some have gaps around them, "
                "as parents among sub-blocks do. If so, give the size of a parent.",
                _SIZE_FLAG,
            )
        elif (
            spacing.regular
            and not spacing.sparse
            and len(self.far) > 7
            and (steps > 1.3 * size).any()
        ):
            self._values.warn(
                f"The block size is {_sides(size)} m, but the centres are "
                f"{_sides(np.maximum(steps, size))} m apart. The gaps weigh nothing.",
                _SIZE_FLAG,
            )

    def _local_axes(self, grid: BlockGrid) -> ModelAxes | None:
        """Those of a rotated Datamine model, unless its centroids are in the world already."""
        axes = rotated_axes(self._values.file)
        if axes is None or grid.azimuth != 90:
            return None
        corner = (grid.centres - grid.sizes / 2)[~self.far].min(axis=0) / self.metres
        to_local, to_world = (np.linalg.norm(corner - p) for p in (axes.local, axes.world))
        inside = (corner > axes.local - grid.sizes.max() / self.metres).all()
        upright = np.allclose(axes.axes, np.eye(3))
        return axes if inside and (to_local <= to_world or not upright) else None

    def _in_world(self, grid: BlockGrid, frame: ModelAxes) -> BlockGrid:
        centres = (
            frame.world * self.metres + (grid.centres - frame.local * self.metres) @ frame.axes
        )
        upright = int(np.abs(frame.axes[:, 2]).argmax())
        flat = [axis for axis in range(3) if axis != upright]
        if abs(frame.axes[upright, 2]) < 0.9999:
            self._values.notes.append("The model is tilted. Its blocks are set upright.")
        azimuth = round(math.degrees(math.atan2(*frame.axes[flat[0], :2])) % 360, 4)
        return BlockGrid(centres, grid.sizes[:, [*flat, upright]], azimuth)
