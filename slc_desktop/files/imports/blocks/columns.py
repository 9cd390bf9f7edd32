"""Which column of a block model holds what: the guess, and what the user makes of it."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from slc_desktop.files.imports.blocks.block_file import BlockFile, Triple
from slc_desktop.files.imports.blocks.names import PATTERNS, is_grade, roles
from slc_desktop.files.imports.reading.measures import (
    UnitError,
    dimension,
    factor,
    header_readings,
    plain,
)
from slc_desktop.files.imports.reading.settings import UnsettledError, some
from slc_desktop.files.imports.tables.columns import header_unit
from slc_desktop.mine.blocks.deposit import GradeColumn
from slc_desktop.mine.inputs.rows import Element
from slc_desktop.mine.metals import metal_named, usual_unit
from slc_desktop.mine.problems import InputError

ROLES = tuple(PATTERNS)
LOWS, HIGHS = ("xmin", "ymin", "zmin"), ("xmax", "ymax", "zmax")
Repeats = Literal["once", "add"]

_NOT_THE_GRADE = re.compile(r"var|lagr|dist|samp|count|pass|metal|price|rec|flag|class", re.I)


@dataclass(frozen=True)
class BlockColumns:
    """`roles` names the column of each role that has one. `units` is keyed by column.

    `size` and `origin` are in the file's unit of length. The origin is the centre of the block
    whose indices are all 0. `missing` is a code for no value, beside the usual ones.
    A negative size counts its index backwards. `rotation` is the azimuth of the blocks' x axis.
    The column of a role that is only `guessed` is set aside if the file contradicts it.
    """

    roles: Mapping[str, str]
    grades: Sequence[str]
    units: Mapping[str, str] = field(default_factory=dict)
    density: float | None = None
    size: Triple | None = None
    origin: Triple | None = None
    feet: bool = False
    missing: float | None = None
    rotation: float | None = None
    repeats: Repeats | None = None
    drop_strays: bool = False
    guessed: frozenset[str] = frozenset()

    def of(self, *roles: str) -> list[str]:
        """The columns of all these roles, or none."""
        return [self.roles[role] for role in roles] if set(roles) <= set(self.roles) else []

    def unit(self, column: str) -> str:
        thousands = "kt" if re.fullmatch(r"kt(on(ne)?s?)?", plain(column)) else ""
        return self.units.get(column) or header_unit(column) or thousands

    def scale(self, column: str, wanted: str, otherwise: float = 1.0) -> float:
        try:
            found = factor(self.unit(column), wanted) if self.unit(column) else None
            if found is None and column in self.units:
                raise UnitError(f"the unit '{self.units[column]}' is not known")
        except UnitError as error:
            raise UnsettledError(
                f"Column '{column}': {error}.", f'--unit "{column}=UNIT"'
            ) from error
        return otherwise if found is None else found


def find_column(file: BlockFile, name: str) -> str:
    """The header that the user means: as typed, in any case, or without its unit."""
    if name in file.headers:
        return name
    for found in (
        [h for h in file.headers if h.casefold() == name.strip().casefold()],
        [h for h in file.headers if plain(h) == plain(name)],
        [h for h in file.headers if plain(name) in (plain(n) for n, _ in header_readings(h))],
        [h for h in file.headers if re.fullmatch(rf"{re.escape(name)} #\d+", h, re.IGNORECASE)],
    ):
        if len(found) == 1:
            return found[0]
        if found:
            raise InputError(f"{file.path.name}: '{name}' could be {some(list(map(repr, found)))}.")
    if file.numbered:
        raise InputError(f"{file.path.name} has no column '{name}'. {file.numbering}")
    raise InputError(f"{file.path.name} has no column '{name}'. It has {some(file.headers, 40)}.")


def guess_roles(
    file: BlockFile, given: Mapping[str, str] = {}, others: Sequence[str] = ()
) -> tuple[dict[str, str], dict[str, UnsettledError]]:
    """A role that several columns could have is left out, with the question that it raises."""
    found = {role: find_column(file, name) for role, name in given.items()}
    taken, questions = {*found.values(), *others}, {}
    for role in ROLES:
        ranked = {h: roles(h)[role] for h in file.headers if role in roles(h) and h not in taken}
        ranked = {h: rank for h, rank in ranked.items() if _plausible(file, h, role)}
        if role in given or not ranked or (role == "fill" and "tonnes" in found):
            continue
        best = [header for header, rank in ranked.items() if rank == min(ranked.values())]
        if role == "tonnes":
            best = _whole_tonnes(file, best, list(ranked))
        if len(best) == 1:
            found[role] = best[0]
        elif role != "density" or "tonnes" not in found:
            question = f"{file.path.name}: {role} could be {some(list(map(repr, best)))}."
            questions[role] = UnsettledError(question, f'--column "HEADER={role}"')
    for axis in "xyz":
        if f"d{axis}" not in given and found.get(f"d{axis}", "") == found.get(axis):
            del found[f"d{axis}"]
    if file.numbered and not found.keys() & {*"xyzijk", *LOWS}:
        found |= dict(zip("xyz", _numbered_places(file, taken), strict=False))
    unused = _unused_places(file, found, given)
    found = {role: column for role, column in found.items() if role not in unused}
    return found, {role: error for role, error in questions.items() if role not in unused}


def _unused_places(file: BlockFile, found: Mapping[str, str], given: Mapping[str, str]) -> set[str]:
    """Blocks are placed in one way: by centroids, or else by corners, or else by indices."""
    ways = [set("xyz"), set(LOWS), set("ijk")]
    whole = [way for way in ways if way <= found.keys()]
    used = next((way for way in whole if way & given.keys()), whole[0] if whole else ways[0])
    unused = {*"xyzijk", *LOWS, *HIGHS} - used
    if used == set(LOWS):
        return unused - set(HIGHS)
    # Beside centroids, bounds give the sizes, unless they are those of the whole model.
    if used == set("xyz") and found.keys() >= {*"xyz", *LOWS, *HIGHS} and "dx" not in found:
        low, high, centre = (
            np.array([file.numbers(found[role]) for role in way]) for way in (LOWS, HIGHS, "xyz")
        )
        if (np.abs((low + high) / 2 - centre) < 0.05 * np.abs(high - low)).mean() > 0.9:
            return set("ijk")
    return unused


def _numbered_places(file: BlockFile, taken: set[str]) -> list[str]:
    """The first three columns side by side whose values repeat, but never all at once."""
    columns = [file.numbers(header) for header in file.headers[:12]]
    for first in range(len(columns) - 2):
        three, names = np.array(columns[first : first + 3]), file.headers[first : first + 3]
        count = three.shape[1]
        if np.isnan(three).any() or taken.intersection(names):
            continue
        repeating = all(len(np.unique(column)) <= 0.6 * count for column in three)
        if repeating and np.unique(three, axis=1).shape[1] == count:
            return names
    return []


def _plausible(file: BlockFile, header: str, role: str) -> bool:
    numbers = file.numbers(header)
    numbers = numbers[numbers >= 0] if role == "fill" else numbers[~np.isnan(numbers)]
    if role == "fill":
        return bool(numbers.max(initial=0) <= 100.1)
    if role == "tonnes" and metal_named(header):
        return False
    return bool(len(numbers)) or roles(header)[role] == 0


def _whole_tonnes(file: BlockFile, best: list[str], every: list[str]) -> list[str]:
    """Beside columns by rock type, the block's tonnes are those that the others add up to."""
    if len(best) == 1:
        return best
    columns = np.nan_to_num(np.array([file.numbers(header) for header in every]))
    whole = [
        header
        for header, own in zip(every, columns, strict=True)
        if header in best and own.any() and np.allclose(2 * own, columns.sum(axis=0), 1e-3, 0.5)
    ]
    totals = [header for header in best if "tot" in plain(header)]
    return whole if len(whole) == 1 else totals if len(totals) == 1 else best


def in_feet(file: BlockFile) -> bool:
    """Whether the lines above the header say so."""
    return bool(re.search(r"units?\W+(?:\w+\W+)?(feet|foot|ft)\b", file.preamble, re.IGNORECASE))


def stated_size(file: BlockFile) -> Triple | None:
    """The size of a block, or of a parent, that the file states above its columns."""
    number = r"(\d+(?:\.\d+)?)"
    for pattern in (
        rf"(?<!sub-)(?<!sub)(?<!sub )block size[:= ]+{number}[ x]+{number}[ x]+{number}",
        rf"\bdx ?= *{number}\W+dy ?= *{number}\W+dz ?= *{number}",
    ):
        if match := re.search(pattern, file.preamble, re.IGNORECASE):
            return float(match[1]), float(match[2]), float(match[3])
    return file.size


def stated_angle(file: BlockFile, name: str) -> float | None:
    """The azimuth, dip or pitch in the lines above the header."""
    match = re.search(rf"\b{name}[:= ]+(-?\d{{1,3}}(?:\.\d+)?)", file.preamble, re.IGNORECASE)
    return float(match[1]) if match else None


def guess_grades(file: BlockFile, used: Sequence[str], known: Sequence[Element] = ()) -> list[str]:
    """One column for each metal. Those in % come first, as base metals usually set the cut-off."""
    found: dict[str, str] = {}
    for header in file.headers:
        named = is_grade(header) or dimension(header_unit(header)) == "part"
        element = grade_column(header, None, "%", known).element
        if known:
            named = element in [own.id for own in known]
        if named and header not in used and not _NOT_THE_GRADE.search(header):
            found.setdefault(element, header)
    return [found[name] for name in sorted(found, key=lambda name: usual_unit(name) != "%")]


def grade_column(
    column: str, element: str | None = None, unit: str = "", known: Sequence[Element] = ()
) -> GradeColumn:
    """Without a `unit`, the header says; or else the project's `known` elements, or custom."""
    if element is None:
        name = next(header_readings(column))[0] if dimension(header_unit(column)) else column
        element = metal_named(column) or name
        same = [e.id for e in known if plain(e.id) == plain(name)]
        same += [e.id for e in known if metal_named(e.id) == element]
        element = same[0] if same else element
    if not unit:
        suffix = re.search(r"(pct|ppm|ppb|gpt)$", column, re.IGNORECASE)
        unit = (
            header_unit(column) if dimension(header_unit(column)) else suffix[1] if suffix else ""
        )
    if not unit:
        usual = usual_unit(metal_named(column) or element)
        return GradeColumn(column, element, {e.id: e.grade_unit for e in known}.get(element, usual))
    stated = BlockColumns({}, (), {column: unit})
    for carats in ("ct/t", "cpht"):
        if stated.scale(column, carats) == 1:
            return GradeColumn(column, element, carats)
    if stated.scale(column, "%") >= 1:
        return GradeColumn(column, element, "%", stated.scale(column, "%"))
    return GradeColumn(column, element, "g/t", stated.scale(column, "g/t"))
