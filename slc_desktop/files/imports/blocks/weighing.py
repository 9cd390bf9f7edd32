"""The tonnes of each block. A guessed column is checked against size times density."""

import re

import numpy as np

from slc_desktop import figures
from slc_desktop.files.imports.blocks.names import TONNAGE_FACTOR, roles
from slc_desktop.files.imports.blocks.values import BlockValues, blocks_in
from slc_desktop.files.imports.reading.measures import dimension, factor, header_readings, plain
from slc_desktop.files.imports.reading.settings import UnsettledError
from slc_desktop.mine.arrays import Floats, Ints, Mask
from slc_desktop.mine.blocks.model import BlockGrid
from slc_desktop.mine.problems import InputError

#: In t/m³: what is accepted, and what rock usually has.
_DENSITIES, _ROCK = (0.5, 12.0), (1.0, 7.0)
_AIR = 0.02
#: In ft³ for each short ton.
_TONNAGE_FACTORS = (7.0, 30.0)
_AGREES = 0.02
_SHORT_TON = factor("st", "t") or 1.0
_IMPERIAL_GRADE = re.compile(r"oz ?/ ?s?t|(?<![a-z])opt(?![a-z])", re.IGNORECASE)


def _usual(values: Floats) -> float:
    some = values[:: len(values) // 100_000 + 1]
    some = some if (some > 0).any() else values
    return float(np.median(some[some > 0])) if (some > 0).any() else 0.0


class Weighing:
    """After `weigh`, `capacity` holds the tonnes of each whole block, where the file shows them."""

    def __init__(
        self, values: BlockValues, metres: float, graded: Mask, first: Ints | None
    ) -> None:
        self._values, self._columns, self._metres = values, values.columns, metres
        self._graded, self._first = graded, first
        self.roles = dict(values.columns.roles)
        self.rock = ~values.air
        self.capacity: Floats | None = None
        self.volumes: Floats | None = None

    @property
    def in_parts(self) -> bool:
        """Whether a row can be a part of its block."""
        return bool(self.roles.keys() & {"tonnes", "volume", "fill"})

    def weigh(self, grid: BlockGrid | None, sizes_stated: bool) -> Floats:
        whole = None if grid is None else grid.sizes.prod(axis=1)
        self.volumes = self._volumes(whole, sizes_stated) if "volume" in self.roles else whole
        tonnes = self._tonnes(grid) if "tonnes" in self.roles else None
        if tonnes is None:
            density = self._density(grid)
            tonnes = np.asarray(self.volumes) * density
            self.capacity = None if whole is None else whole * density
        if "fill" in self.roles and (fill := self._fill(self.roles["fill"])) is not None:
            tonnes = tonnes * fill
            self.volumes = None if self.volumes is None else self.volumes * fill
        if (heavy := self._values.air & (tonnes > 0)).any():
            self._values.warn(
                f"The file calls {blocks_in(heavy)} air, but gives them weight. They are counted, "
                f"with {figures.number(tonnes[heavy].sum())} t."
            )
        return tonnes

    def _guessed(self, role: str) -> bool:
        return role in self._columns.guessed

    def _set_aside(self, role: str, why: str) -> None:
        column = self.roles.pop(role)
        cause = f"'{column}' is not used as the {role} of the blocks, because {why}."
        self._values.warn(cause, self._either(column, role))

    def _either(self, column: str, role: str) -> str:
        return f'--column "{column}={role}" or --column "{column}=none"'

    def _amounts(self, column: str) -> Floats:
        values = self._values.amounts(column)
        self._doubt_weightless(column, np.isnan(values), "")
        return np.nan_to_num(values)

    def _doubt_weightless(self, column: str, lacking: Mask, flag: str) -> None:
        """Air has no grade either."""
        if (ore := lacking & self._graded).any():
            self._values.warn(
                f"Some blocks have a grade but no '{column}', so they count as 0 t. Blocks "
                f"affected: {int(ore.sum()):,}, from {self._values.first_row(ore)}."
                + (" Give one density for them." if flag else ""),
                flag,
            )
        if (others := lacking & ~self._graded).any():
            self._values.notes.append(
                f"Blocks without '{column}' count as 0 t. Blocks affected: {int(others.sum()):,}."
            )

    def _volumes(self, whole: Floats | None, sizes_stated: bool) -> Floats | None:
        column = self.roles["volume"]
        scale = self._columns.scale(column, "m3", self._metres**3)
        if whole is not None and self._guessed("volume"):
            raw = self._values.raw[column]
            share = np.clip(np.nan_to_num(raw), 0, 1e20) * scale / whole
            found = (
                f"it is about {figures.amount(_usual(share * whole), 'm³')}, and the block size "
                f"gives a volume of {figures.amount(_usual(whole), 'm³')}"
            )
            too_large = (share > 1 + _AGREES).mean() > 0.01
            # Datamine numbers its search volumes 1, 2 and 3.
            numbered = share.max() < 0.5 and np.isin(raw[raw > 0], range(10)).all()
            if numbered or (too_large and sizes_stated):
                self._set_aside("volume", found)
                return whole
            if too_large or (share > 1 - _AGREES).mean() < 0.05:
                cause = f"'{column}' is used as the volume, but {found}."
                self._values.warn(cause, self._either(column, "volume"))
        self._values.notes.append(f"Volume is from the column '{column}'.")
        return self._amounts(column) * scale

    def _tonnes(self, grid: BlockGrid | None) -> Floats | None:
        """None if the column is set aside."""
        values, column = self._values, self.roles["tonnes"]
        stated = np.nan_to_num(values.raw[column])
        stated = np.where((stated > 0) & (stated < 1e20), stated, 0.0)
        if grid is not None and "density" in self.roles:
            self.capacity = grid.sizes.prod(axis=1) * self._quiet_density()
            self.capacity = self.capacity if self.capacity.any() else None
        scale = self._tonnes_scale(column, stated)
        if self._guessed("tonnes") and not self._tonnes_hold(column, stated * scale, grid):
            return None
        values.notes.append(f"Tonnes are from the column '{column}'.")
        tonnes = self._amounts(column) * scale
        self.rock &= tonnes > (0 if self.volumes is None else _AIR * self.volumes)
        return tonnes

    def _quiet_density(self) -> Floats:
        """For a check only, so what is wrong with it stops nothing. 0 where it is not known."""
        values = self._values
        notes, doubts = list(values.notes), list(values.doubts)
        try:
            return np.nan_to_num(self._density_column(self.roles["density"]))
        except InputError:
            return np.zeros(len(values.rows))
        finally:
            values.notes[:], values.doubts[:] = notes, doubts

    def _tonnes_scale(self, column: str, stated: Floats) -> float:
        scale, values = self._columns.scale(column, "t"), self._values
        says_tons = re.search(r"ton(?!n|e|a)|tonnage", column, re.IGNORECASE)
        if column in self._columns.units or not says_tons or scale == _SHORT_TON:
            return scale
        short = scale * _SHORT_TON
        if self.capacity is not None:
            known = self.capacity > 0
            ratio = _usual(stated[known] / self.capacity[known])
            if abs(ratio * scale - 1) < _AGREES:
                return scale
            if abs(ratio * short - 1) < _AGREES / 2:
                values.notes.append(f"'{column}' is in short tons, as volume × density shows.")
                return short
        if re.search(r"metric", column, re.IGNORECASE):
            return scale
        flag = f'--unit "{column}=st" or --unit "{column}=t"'
        if "short" in column.lower():
            values.notes.append(f"'{column}' is converted from short tons.")
            return short
        if self._metres < 1:
            values.warn(f"'{column}' is read as short tons, because lengths are in feet.", flag)
            return short
        if any(_IMPERIAL_GRADE.search(header) for header in values.file.headers):
            cause = f"'{column}' is read as metric tonnes, but grades in ounces suggest short tons."
            values.warn(cause, flag)
        return scale

    def _tonnes_hold(self, column: str, tonnes: Floats, grid: BlockGrid | None) -> bool:
        """Whether the guess stands, with a warning or without."""
        values, flag = self._values, self._either(column, "tonnes")
        sure = roles(column).get("tonnes", 0) < 2
        if self.capacity is None:
            dense = None if grid is None else self._by_place(tonnes) / grid.sizes.prod(axis=1)
            full = (
                float(np.quantile(dense[dense > 0], 0.9))
                if dense is not None and dense.any()
                else None
            )
            if full is not None and not _ROCK[0] <= full <= _ROCK[1]:
                why = f"it gives the blocks a density of about {full:.3g} t/m³"
            elif not sure and ((tonnes == 0) & self._graded).any():
                why = "it is 0 in blocks that have a grade, and so is not volume × density"
            else:
                return True
            replaceable = not sure and grid is not None and self._columns.density is not None
        else:
            known = self.capacity > 0
            ratio = self._by_place(tonnes)[known] / self.capacity[known]
            agree = np.abs(ratio - 1) < _AGREES
            partial = sure and agree.mean() > 0.05 and (ratio < 1 + _AGREES).mean() > 0.99
            if agree.mean() > 0.99 or (partial and not ((tonnes == 0) & self._graded)[known].any()):
                return True
            once = self.capacity if self._first is None else self.capacity[np.unique(self._first)]
            why = (
                f"it adds up to {figures.number(tonnes.sum())} t, and volume × density to "
                f"{figures.number(once.sum())} t"
            )
            replaceable = not sure
        if replaceable:
            self._set_aside("tonnes", why)
        else:
            cause = f"'{column}' is used as the tonnes, but {why}. Check its unit, and the sizes."
            values.warn(cause, flag)
        return not replaceable

    def _by_place(self, tonnes: Floats) -> Floats:
        if self._first is None:
            return tonnes
        return np.bincount(self._first, tonnes)[self._first].astype(float)

    def _fill(self, column: str) -> Floats | None:
        values, flag = self._values, self._either(column, "fill")
        raw = values.raw[column]
        most = float(raw[raw < 1e20].max(initial=0))
        scale = self._columns.scale(column, "fraction", 0.01 if most > 1.5 else 1)
        if column not in self._columns.units and most <= 1.001:
            scale = 1.0
        if self._guessed("fill"):
            sure = roles(column).get("fill", 0) == 0
            if not 0 < most * scale <= 1.001 or (most * scale < 0.99 and not sure):
                self._set_aside("fill", f"its highest value is {most:g}, which is no full block")
                return None
            if most * scale < 0.99:
                values.warn(f"'{column}' is used as the fill, but no block is full.", flag)
            elif not sure and plain(column) != "in" and (raw * scale < 0.99).any():
                cause = (
                    f"'{column}' is used as the fill: only that share of each block is counted, "
                    "and the rest weighs nothing."
                )
                values.warn(cause, flag)
        fill = self._amounts(column) * scale
        values.refuse(column, fill > 1.001, "the fill fraction is above 100%")
        values.notes.append(f"Each block counts by its fill fraction, from the column '{column}'.")
        if plain(column).startswith("topo"):
            self.rock &= fill > 0
        return fill

    def _density(self, grid: BlockGrid | None) -> Floats:
        values, column, given = self._values, self.roles.get("density"), self._columns.density
        if given is not None and not _ROCK[0] <= given <= _ROCK[1]:
            values.warn(
                f"The density {given:g} is read as t/m³, which is unlike rock. A tonnage factor "
                "in ft³ for each short ton must be converted: the density is 32.04 divided by it."
            )
        if column is None:
            if values.air.any():
                values.notes.append(f"Air weighs nothing: {blocks_in(values.air)}.")
            return np.where(values.air, 0.0, given or 0.0)
        density = self._density_column(column)
        values.notes.append(f"Density is from the column '{column}'.")
        lacking = (np.isnan(density) | ((density == 0) & self._graded)) & ~values.air
        density = np.nan_to_num(density)
        if given is None:
            self._doubt_weightless(column, lacking, "--density NUMBER")
        elif lacking.any():
            density[self._in_ground(lacking, density, grid)] = given
        else:
            values.notes.append("The one density is not used: every block has its own.")
        self.rock &= density > _AIR
        return density

    def _in_ground(self, lacking: Mask, density: Floats, grid: BlockGrid | None) -> Mask:
        """The blocks that get the one density: those above every sign of rock are air."""
        values, rock = self._values, (density > _AIR) | self._graded
        if grid is not None and rock.any():
            above = lacking & (grid.centres[:, 2] > grid.centres[rock, 2].max())
            if above.any():
                values.warn(
                    "Blocks above the highest one with a density or a grade are taken for air, "
                    f"and weigh nothing: {blocks_in(above)}."
                )
            lacking = lacking & ~above
        values.notes.append(
            f"Blocks without a density get {self._columns.density:g} t/m³: {blocks_in(lacking)}."
        )
        return lacking

    def _density_column(self, column: str) -> Floats:
        """In t/m³."""
        values, unit = self._values, self._columns.unit(column)
        stated = values.amounts(column)
        usual, feet = _usual(np.where(stated > _AIR, stated, 0)) or _usual(stated), self._metres < 1
        named = re.fullmatch(TONNAGE_FACTOR, plain(next(header_readings(column))[0]))
        if not dimension(unit) and column not in self._columns.units:
            if (named or feet) and _TONNAGE_FACTORS[0] <= usual <= _TONNAGE_FACTORS[1]:
                unit = "ft3/st"
                values.warn(
                    f"'{column}' is about {usual:g}, and is read as a tonnage factor in ft³ for "
                    "each short ton.",
                    f'--unit "{column}=ft3/st" or --unit "{column}=t/m3"',
                )
            elif named and usual:
                question = f"{values.name}: the tonnage factor '{column}' has no unit."
                raise UnsettledError(question, f'--unit "{column}=ft3/st" (or m3/t, t/m3)')
        if "ft" in unit and not feet and not self._columns.unit(self.roles.get("x", "")):
            values.warn(f"'{column}' is in {unit}, but lengths are read as metres.", "--feet")
        if dimension(unit) == "tonnage factor":
            volumes = stated * (factor(unit, "m3/t") or 1.0)
            return np.divide(1, volumes, out=volumes * 0, where=volumes > 1e-9)
        scale = self._columns.scale(column, "t/m3")
        usual *= scale
        if column not in self._columns.units and (usual or self._columns.density is None):
            flag = f'--unit "{column}=kg/m3" (or lb/ft3, st/ft3, ft3/st, t/m3)'
            found = f"'{column}' is about {usual:g}"
            if not _DENSITIES[0] <= usual <= _DENSITIES[1]:
                question = f"{values.name}: {found}, which is not a density in t/m³."
                raise UnsettledError(question, flag)
            if not _ROCK[0] <= usual <= _ROCK[1]:
                cause = f"{found} t/m³, which is unlike rock. Is it a tonnage factor?"
                values.warn(cause, flag)
            elif (odd := stated * scale > 2 * _DENSITIES[1]).any():
                values.warn(
                    f"'{column}' is {stated[odd][0]:g} in {values.first_row(odd)}, which is no "
                    f"density. Is it a code for no value? Blocks affected: {int(odd.sum()):,}.",
                    "--missing CODE",
                )
        return stated * scale
