"""The cells that reach into the rings of a drive."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from operator import mul
from typing import Any

from slc_desktop.mine.cells.reading import Cell, CellField
from slc_desktop.mine.edits.rings import ring_values, with_ring_count, with_ring_value
from slc_desktop.mine.inputs.fields import Spec, specs
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.inputs.rings import MAX_RINGS_A_DRIVE, Drive
from slc_desktop.mine.memory import remembered

_OF = {key: replace(spec, by_ring=False) for key, spec in specs(Drive).items()}
_FROM_RINGS = ("ore_tonnes", "grades", "dilution", "recovery")


@dataclass(frozen=True)
class RingField(CellField):
    """Of one ring, from 0. Without a ring it reads the mean of a drive, and sets all its rings."""

    ring: int | None = None

    def of(self, record: Any) -> Any:
        values = ring_values(record, self.path)
        if self.ring is not None:
            return values[self.ring]
        if len(set(values)) == 1:
            return values[0]
        return round(sum(map(mul, values, record.tonnes)) / (sum(record.tonnes) or 1.0), 6)

    def into(self, record: Any, value: Any) -> Any:
        return with_ring_value(record, self.path, self.ring, value)


@dataclass(frozen=True)
class _RingCountField(CellField):
    def of(self, record: Any) -> Any:
        return len(record.tonnes)

    def into(self, record: Any, value: Any) -> Any:
        return with_ring_count(record, value)


@remembered("drives")
def _owners(project: Project) -> set[str]:
    return {drive.unit for drive in project.drives}


def is_replaced_by_rings(project: Project, cell: Cell) -> bool:
    """Whether it is a value of a unit that does not count, because the unit has drives."""
    if cell.table != "units" or cell.field.path[0] not in _FROM_RINGS:
        return False
    return any(unit.id in _owners(project) for unit in project.units[cell.row or 0 :][:1])


def ring_by_ring(project: Project, cells: list[Cell]) -> Iterator[Cell]:
    """A drive's mean is parted into its rings, so that scaling it keeps their differences."""
    for cell in cells:
        field = cell.field
        if isinstance(field, RingField) and field.ring is None:
            rings = range(len(project.drives[cell.row or 0].tonnes))
            yield from (cell._replace(field=replace(field, ring=ring)) for ring in rings)
        else:
            yield cell


def ring_fields(project: Project, ring: int) -> list[RingField]:
    def field(path: tuple[str, ...], **changes: Any) -> RingField:
        return RingField(path, replace(_OF[path[0]], **changes), "number", required=True, ring=ring)

    grades = (
        field(("grades", e.id), label=f"{e.id} grade", unit=e.grade_unit, high=most)
        for e in project.elements
        for most in [100 if e.grade_unit == "%" else None]
    )
    extraction = replace(field(("extraction",)), required=False, default=1.0)
    return [field(("tonnes",)), *grades, extraction]


DRIVE_FIELDS = (
    _RingCountField(
        ("rings",),
        Spec(
            "Rings",
            help="Fewer end the drive sooner. More add empty rings at its end.",
            low=1,
            high=MAX_RINGS_A_DRIVE,
        ),
        "integer",
        required=True,
    ),
    RingField(
        ("extraction",),
        replace(
            _OF["extraction"],
            label="Mean extraction",
            help="Tonnes drawn over ring tonnes: 1 is 100%. A value here sets all the rings.",
        ),
        "number",
        default=1.0,
    ),
)
