"""Entering cells into a record, and keeping track of where each value came from."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from types import NoneType
from typing import Any, TypeVar, get_args

from pydantic import ValidationError

from slc_desktop.files.imports.reading.measures import (
    UnitError,
    dimension,
    factor,
    plain,
    price_factor,
)
from slc_desktop.files.imports.reading.settings import DECIMAL_FLAG, Reading, UnsettledError
from slc_desktop.files.imports.reading.sheets import Cell, Share, Sheet, shown_mark
from slc_desktop.files.imports.tables.cells import Numbers, is_blank, read_value
from slc_desktop.files.imports.tables.fields import ColumnTarget, ImportField
from slc_desktop.files.numbers import AmbiguousNumberError, is_percentage
from slc_desktop.mine.edits.measures import MEASURES
from slc_desktop.mine.inputs.fields import Value, carried_forward, is_forecast
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.inputs.rows import Element, GradeUnit
from slc_desktop.mine.problems import InputError

_MOST_FAULTS = 50
_Record = TypeVar("_Record", bound=Value)


@dataclass(frozen=True)
class CellEntry:
    target: ColumnTarget
    cell: Cell
    row: int
    header: str


@dataclass
class Log:
    """What an import has to tell. `places` is keyed as problems are: table, row and field."""

    faults: list[str] = field(default_factory=list)
    notes: dict[str, None] = field(default_factory=dict)
    kept: list[str] = field(default_factory=list)
    places: dict[tuple[str, int | None, str], str] = field(default_factory=dict)

    def note(self, *texts: str) -> None:
        self.notes.update(dict.fromkeys(texts))

    def all_notes(self) -> tuple[str, ...]:
        kept = [f"{place} is empty, so the project's value is kept." for place in self.kept[:5]]
        more = [f"{len(self.kept) - 5:,} more cells are empty."] if len(self.kept) > 5 else []
        return (*self.notes, *kept, *more)

    def raise_faults(self) -> None:
        if self.faults:
            count = f"{len(self.faults):,} errors" if len(self.faults) > 1 else "an error"
            more = ["…"] if len(self.faults) > _MOST_FAULTS else []
            lines = [f"  {fault}" for fault in self.faults[:_MOST_FAULTS] + more]
            raise InputError("\n".join([f"Nothing was imported, because of {count}:", *lines]))


def unit_of(field: ImportField, project: Project, row: Mapping[str, Any] = {}) -> str:
    """The unit that a field is stored in. In the elements' own table it depends on the `row`."""
    if field.spec.fraction:
        return "fraction"
    grade_unit, metal = "", ""
    if row.get("grade_unit") in get_args(GradeUnit):
        grade_unit, metal = row["grade_unit"], Element.model_construct(**row).metal_unit
    if field.is_grade:
        grade_unit = next((e.grade_unit for e in project.elements if e.id == field.path[-1]), "")
    if not grade_unit and ("{grade}" in field.spec.unit or "{metal}" in field.spec.unit):
        return ""
    return field.spec.unit.format(currency=project.currency, grade=grade_unit, metal=metal)


class Clerk:
    """Enters the cells of one sheet."""

    def __init__(
        self,
        sheet: Sheet,
        project: Project,
        reading: Reading,
        log: Log,
        entries: Iterable[CellEntry],
    ) -> None:
        self.sheet, self._project, self._log = sheet, project, log
        self._units = {plain(header): unit for header, unit in reading.units.items()}
        numeric = [e for e in entries if e.target.field.numeric and e.cell != ""]
        mark = reading.decimal or shown_mark([entry.cell for entry in numeric])
        self._numbers = Numbers(mark, plain_point=sheet.separator not in (";", "\t"))
        self._scales: dict[tuple[str, str, str], float] = {}
        self._require_clear_shares(numeric)

    def _require_clear_shares(self, entries: Sequence[CellEntry]) -> None:
        """Under "Recovery (%)", 0.9 is more likely 90% than what it says."""
        largest: dict[str, tuple[float, CellEntry]] = {}
        for entry in entries:
            cell, target = entry.cell, entry.target
            if not target.field.spec.fraction or dimension(target.unit) != "part":
                continue
            if plain(entry.header) in self._units or target.unit.lower() in ("fraction", "0-1"):
                continue
            if isinstance(cell, Share) or (isinstance(cell, str) and is_percentage(cell)):
                continue
            try:
                number = self._numbers.read(cell, small=True) if isinstance(cell, str) else cell
            except ValueError:
                continue
            if number > largest.get(target.field.key, (0.0,))[0]:
                largest[target.field.key] = number, entry
        for number, entry in largest.values():
            if number <= 1:
                raise UnsettledError(
                    f"{self.place(entry)}: the unit is %, yet no value is above 1, so {number:g} "
                    f"could be {number:g}% or {number * 100:g}%.",
                    f'--unit "{entry.header}=%" or --unit "{entry.header}=fraction"',
                )

    def place(self, entry: CellEntry) -> str:
        return self.sheet.place(entry.row, entry.header)

    def read(self, entry: CellEntry, row: Mapping[str, Any]) -> Any:
        """Raises ValueError if the cell does not suit its field."""
        field = entry.target.field
        unit = unit_of(field, self._project, row) if field.numeric else ""
        scale = self._scale(entry, unit) if unit else 1.0
        try:
            return read_value(entry.cell, field, self._numbers, scale, unit)
        except AmbiguousNumberError as error:
            question = f"{self.place(entry)}: {error}, and nothing in the file tells which."
            raise UnsettledError(question, DECIMAL_FLAG) from error

    def _scale(self, entry: CellEntry, wanted: str) -> float:
        given = self._units.get(plain(entry.header), entry.target.unit)
        key = (entry.header, given, wanted)
        if key not in self._scales:
            column = f"{self.sheet.name}, column '{entry.header}'"
            try:
                scale = _factor(given, wanted, self._project.currency)
            except UnitError as error:
                flag = f'--unit "{entry.header}=UNIT"'
                raise UnsettledError(f"{column}: {error}.", flag) from error
            if scale is None:
                self._log.note(f"{column}: '{given}' is not a known unit; it is read as {wanted}.")
            elif scale != 1 and wanted != "fraction":
                self._log.note(f"{column} is converted from {given} to {wanted}.")
            self._scales[key] = scale or 1.0
        return self._scales[key]

    def enter(self, data: dict[str, Any], entries: Sequence[CellEntry], periods: int) -> None:
        """Changes a record's dump. Where a field cannot be empty, an empty cell changes nothing."""
        by_field: dict[tuple[str, ...], list[CellEntry]] = {}
        for entry in entries:
            by_field.setdefault(entry.target.field.path, []).append(entry)
        # An element's units of measure say what its prices and limits are in.
        for path in sorted(by_field, key=lambda path: path[0] not in MEASURES):
            self._enter_field(data, by_field[path], periods)

    def _later(
        self, field: ImportField, old: Any, values: dict[int | None, Any], periods: int
    ) -> Any:
        """What holds in the periods that have no value."""
        if not is_forecast(field.spec, old, values.keys(), periods):
            return old
        self._log.note(
            f"{field.spec.label}: the value of period {len(values)} holds for all later periods."
        )
        return values[len(values) - 1]

    def _enter_field(self, data: dict[str, Any], entries: list[CellEntry], periods: int) -> None:
        field = entries[0].target.field
        old, values = field.value_in(data), {}
        for entry in entries:
            try:
                if not is_blank(entry.cell, field):
                    values[entry.target.period] = self.read(entry, data)
            except UnsettledError:
                raise
            except ValueError as error:
                self._log.faults.append(f"{self.place(entry)}: {error}")
                values[entry.target.period] = 0
        given = {entry.target.period for entry in entries}
        if set(values) - {None} or (not values and None not in given):
            start = values.pop(None) if None in values else self._later(field, old, values, periods)
            items = list(start) if isinstance(start, tuple | list) else [start] * periods
            items = (items + [None] * periods)[:periods]
            if NoneType in field.types and start is old:
                values = dict.fromkeys(given - {None}) | values
            new = tuple(values.get(period, item) for period, item in enumerate(items))
            if None in new and NoneType not in field.types and values:
                message = f"{field.key} has no value for period {new.index(None) + 1}"
                self._log.faults.append(f"{self.sheet.place(entries[0].row)}: {message}")
            if any(item is not None for item in new) and (values or new != tuple(items)):
                _put(data, field, old if set(new) == {old} else new)
            elif old is not None and NoneType in field.types:
                _put(data, field, None)
        elif values:
            _put(data, field, carried_forward(values[None], field.spec, periods))
        elif old is not None and (field.required or field.is_grade):
            self._log.kept.append(self.place(entries[0]))
        elif old is not None:
            _put(data, field, field.default)
        elif NoneType in field.types and len(field.path) == 1:
            data.setdefault(field.key, None)

    def validated(self, record: type[_Record], data: dict[str, Any], place: str) -> _Record | None:
        try:
            return record.model_validate(data)
        except ValidationError as error:
            details = error.errors()
            missing = [".".join(map(str, d["loc"])) for d in details if d["type"] == "missing"]
            if missing:
                self._log.faults.append(f"{place} needs a value for {', '.join(missing)}")
            elif not self._log.faults:
                key = details[0]["loc"][0]
                self._log.faults.append(f"{place}: the value of {key} is of the wrong type")
            return None


def _factor(given: str, wanted: str, currency: str) -> float | None:
    if not given.strip("-") or given == wanted:
        return 1.0
    if wanted.startswith(f"{currency}/"):
        return price_factor(given, wanted.rpartition("/")[2], currency)
    if wanted == currency:
        return price_factor(given.removesuffix("/period"), wanted, currency)
    if dimension(wanted) is None:
        return 1.0
    # Capacities are per period, whatever the header calls a period.
    return factor(given.removesuffix("/period"), wanted)


def _put(data: dict[str, Any], field: ImportField, value: Any) -> None:
    for step in field.path[:-1]:
        if data.get(step) is None:
            data[step] = {}
        data = data[step]
    data[field.path[-1]] = value
