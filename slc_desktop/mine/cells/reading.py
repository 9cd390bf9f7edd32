"""The project seen as cells: each has a field that describes it, and a value."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from types import NoneType
from typing import Any, Literal, NamedTuple, get_args, get_origin

from slc_desktop.mine.development.network import limited_kinds
from slc_desktop.mine.inputs.fields import Spec, Value, arms_of, specs
from slc_desktop.mine.inputs.mine_grid import MineGrid
from slc_desktop.mine.inputs.project import TABLES, Limits, Project
from slc_desktop.mine.inputs.rows import Band, Element

Kind = Literal["text", "number", "integer", "flag", "choice"]
Path = tuple[str, ...]

_AT_ZERO = MineGrid()
_KINDS: dict[type, Kind] = {bool: "flag", float: "number", int: "integer", str: "text"}


@dataclass(frozen=True)
class CellField:
    """One value of a record. `path` leads to it: ("grades", "Cu"), ("mining", "max")."""

    path: Path
    spec: Spec
    kind: Kind
    choices: tuple[str | int, ...] = ()
    may_be_empty: bool = False
    required: bool = False
    default: Any = None

    @property
    def key(self) -> str:
        """As in a `Problem`."""
        return ".".join(self.path)

    @property
    def numeric(self) -> bool:
        return self.kind in ("number", "integer")

    def of(self, record: Any) -> Any:
        for step in self.path:
            if record is None:
                return self.default
            record = record.get(step) if isinstance(record, dict) else getattr(record, step)
        return record

    def into(self, record: Any, value: Any) -> Any:
        """A copy of the record with this value."""
        return written(record, self.path, value)


@dataclass(frozen=True)
class ElevationField(CellField):
    """A level's floor on the mine grid. It is not stored: writing it sets the depth."""

    grid: MineGrid = _AT_ZERO

    def of(self, record: Any) -> Any:
        return self.grid.floor_of(record)

    def into(self, record: Any, value: Any) -> Any:
        return written(record, ("depth",), round(record.depth + self.of(record) - value, 6))


class Cell(NamedTuple):
    """`table` and `row` are as in a `Problem`: a setting has no row."""

    table: str
    row: int | None
    field: CellField


def rows_of(project: Project, table: str) -> tuple[Any, ...]:
    """The rows in force, which for the kinds of development may be the shaft scheme's."""
    return project.kinds if table == "development_kinds" else getattr(project, table)


def record_of(project: Project, table: str, row: int | None) -> Any:
    if row is not None:
        return rows_of(project, table)[row]
    return project if table == "project" else getattr(project, table)


def read(project: Project, cell: Cell) -> Any:
    return cell.field.of(record_of(project, cell.table, cell.row))


def unit_of(project: Project, cell: Cell) -> str:
    """The unit of measure. In the elements' own table it differs from row to row."""
    if cell.table == "elements" and cell.row is not None and cell.row < len(project.elements):
        return _filled(cell.field.spec.unit, project.elements[cell.row])
    return column_unit(project, cell.field)


def column_unit(project: Project, field: CellField) -> str:
    """The unit of measure of a whole column."""
    units = (_filled(field.spec.unit, element) for element in project.elements)
    return " or ".join(dict.fromkeys(units)) if "{" in field.spec.unit else field.spec.unit


def _filled(unit: str, element: Element) -> str:
    return unit.replace("{grade}", element.grade_unit).replace("{metal}", element.metal_unit)


def record_type(table: str) -> type[Value]:
    if table == "project":
        return Project
    found: type[Value] = TABLES.get(table) or next(arms_of(Project.model_fields[table].annotation))
    return found


def fields(project: Project, table: str) -> list[CellField]:
    """The columns of a table, or the settings of a section, in file order."""
    record = record_type(table)
    found: list[CellField] = []
    for key, described in specs(record).items():
        spec = replace(described, unit=described.unit.replace("{currency}", project.currency))
        declared = record.model_fields[key]
        leaves = list(arms_of(declared.annotation))
        first, required = leaves[0], declared.is_required()
        plain = CellField(
            (key,), spec, "text", (), NoneType in leaves, required,
            None if required else declared.default,
        )  # fmt: skip
        if spec.by_ring:
            continue
        if first is Band:
            found += _band_fields((key,), spec)
        elif record is Limits and key == "development":
            found += _development_limits(project, spec)
        elif "{grade}" in spec.unit and get_origin(first) is dict:
            found += _grade_fields(project, table, key, spec)
        elif get_origin(first) is Literal:
            found.append(replace(plain, kind="choice", choices=get_args(first)))
        elif first in _KINDS:
            found.append(replace(plain, kind=_KINDS[first]))
    return found


def shown_fields(project: Project, table: str) -> list[CellField]:
    """The columns of a table, and after them those that are worked out from its rows."""
    if table != "levels" or project.survey is None:
        return fields(project, table)
    spec = Spec("Floor elevation", "m", "On the mine grid. Changing it sets the depth.", low=None)
    return [
        *fields(project, table),
        ElevationField(("elevation",), spec, "number", grid=project.survey),
    ]


def _band_fields(path: Path, spec: Spec) -> Iterator[CellField]:
    for side in specs(Band):
        described = replace(spec, label=f"{spec.label} {side}", by_period=True)
        yield CellField((*path, side), described, "number", may_be_empty=True)


def _development_limits(project: Project, spec: Spec) -> Iterator[CellField]:
    labels = {kind.fleet: f"Fleet {kind.fleet}" for kind in project.kinds if kind.fleet}
    labels |= {kind.id: kind.label for kind in project.kinds}
    # A limit on nothing is an error, and is shown so that it can be emptied.
    labels |= {key: key for key in project.limits.development if not limited_kinds(project, key)}
    for name, label in labels.items():
        described = replace(spec, label=label, help="Metres a period.")
        yield from _band_fields(("development", name), described)


def _grade_fields(project: Project, table: str, key: str, spec: Spec) -> Iterator[CellField]:
    units: dict[str, str] = {element.id: element.grade_unit for element in project.elements}
    records = rows_of(project, table) if table in TABLES else [getattr(project, table)]
    strays = set().union(*(getattr(record, key) for record in records)) - set(units)
    for name, unit in (units | dict.fromkeys(sorted(strays), "")).items():
        label = f"{name} {spec.label.lower()}"
        described = replace(spec, label=label, unit=unit, high=100 if unit == "%" else None)
        yield CellField((key, name), described, "number", may_be_empty=True)


def allowed(project: Project, field: CellField) -> tuple[str | int, ...]:
    """The values to choose from; none where any may be typed."""
    if field.spec.refers_to:
        return tuple(row.id for row in rows_of(project, field.spec.refers_to))
    return field.choices


def written(record: Any, path: Path, value: Any) -> Any:
    """A copy of the record with one value changed. Emptied grades and bands are dropped."""
    step, rest = path[0], path[1:]
    if rest:
        inner = record.get(step) if isinstance(record, dict) else getattr(record, step)
        value = written(Band() if inner is None else inner, rest, value)
        value = None if value == Band() else value
    if isinstance(record, dict):
        if value is None:
            return {key: item for key, item in record.items() if key != step}
        return record | {step: value}
    return record.model_copy(update={step: value})
