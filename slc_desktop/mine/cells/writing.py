"""Writing cells: all of an edit or none of it, with references and geometry kept whole."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from operator import attrgetter
from typing import Any

from slc_desktop.mine.cells.new_rows import with_blank_rows, with_rows
from slc_desktop.mine.cells.reading import Cell, read, record_of, record_type, rows_of
from slc_desktop.mine.cells.rings import RingField
from slc_desktop.mine.checks import find_errors
from slc_desktop.mine.checks.values import number_fault
from slc_desktop.mine.edits import follow_geometry, refuse_overlaps, rename, set_periods
from slc_desktop.mine.edits.measures import MEASURES, set_measures
from slc_desktop.mine.edits.references import redirect
from slc_desktop.mine.edits.rings import follow_rings
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.inputs.rings import FITTED, Flow
from slc_desktop.mine.inputs.rows import Heading, Link
from slc_desktop.mine.problems import InputError, Problem

Changes = Sequence[tuple[Cell, Any]]

_fault = attrgetter("table", "row", "field", "message")
_GEOMETRY = {
    "units": {"area", "level", "x", "y", "width", "length"},
    "levels": {"depth", "height", "elevation"},
    "design": {"dip"},
}


def with_cells(project: Project, changes: Changes) -> Project:
    """Each value must be in its field's range. Cells below a table's last row add rows to it.

    Raises `InputError` if the edit would add an error to the table that it changes.
    """
    if not changes:
        return project
    base, rest = project, list(changes)
    for table in {cell.table for cell, _ in changes}:
        base, rest = _keyed_edits(base, table, rest)
    new = base
    for table in {cell.table for cell, _ in rest}:
        new = _write_table(new, table, [change for change in rest if change[0].table == table])
    if len(new.units) != len(base.units) or not all(_stands_alone(cell) for cell, _ in changes):
        _refuse_new_errors(base, new, {cell.table for cell, _ in changes})
    if any(cell.field.key in _GEOMETRY.get(cell.table, ()) for cell, _ in rest):
        refuse_overlaps(base, new)
    return follow_geometry(base, follow_rings(base, new))


def _stands_alone(cell: Cell) -> bool:
    """Whether a value in range can conflict with no other, so the checks need not be run."""
    if isinstance(cell.field, RingField):
        return True
    return cell.table == "units" and cell.field.kind == "number" and cell.field.key != "drawn"


def _keyed_edits(project: Project, table: str, changes: Changes) -> tuple[Project, list[Any]]:
    """Makes the changes that reach beyond their cell, and returns the others."""
    names: dict[int, str] = {}
    rest = []
    for cell, value in changes:
        place = (cell.table, cell.field.key)
        if place == ("calendar", "periods") and table == "calendar":
            project = set_periods(project, value)
        elif table == cell.table == "elements" and _converts(project, cell):
            project = set_measures(project, cell.row or 0, **{cell.field.key: value})
        elif place == (table, "id") and (row := cell.row or 0) < len(rows_of(project, table)):
            if value != read(project, cell):
                names[row] = value
        else:
            rest.append((cell, value))
    if table == "units" and len(names) > 1:
        return _rename_units(project, names), rest
    for row, name in names.items():
        project = rename(project, table, row, name)
    return project, rest


def _converts(project: Project, cell: Cell) -> bool:
    """A row that is being added has nothing to convert."""
    return cell.field.key in MEASURES and (cell.row or 0) < len(project.elements)


def _rename_units(project: Project, names: dict[int, str]) -> Project:
    """In one pass, since a pasted column may rename thousands."""
    units = [
        unit.model_copy(update={"id": names[row]}) if row in names else unit
        for row, unit in enumerate(project.units)
    ]
    uses = Counter(unit.id for unit in units)
    if taken := next((name for name in names.values() if uses[name] > 1), None):
        raise InputError(f"The name '{taken}' is already in use.")
    # References to an id that was listed twice stay with the row that keeps it.
    kept = {unit.id for row, unit in enumerate(project.units) if row not in names}
    moved = {project.units[row].id: name for row, name in names.items()}
    moved = {old: new for old, new in moved.items() if old not in kept}
    return redirect(with_rows(project, "units", units), "units", moved)


def _write_table(project: Project, table: str, changes: Changes) -> Project:
    by_row: dict[int | None, list[tuple[Cell, Any]]] = defaultdict(list)
    for change in changes:
        by_row[change[0].row].append(change)
    if None in by_row:
        old = record_of(project, table, None) or record_type(table)()
        record = _write_record(project, old, changes)
        if record is old:
            return project
        return record if table == "project" else project.model_copy(update={table: record})
    last = max(row or 0 for row in by_row)
    project = with_blank_rows(project, table, last + 1 - len(rows_of(project, table)))
    rows = list(rows_of(project, table))
    for row, own in by_row.items():
        rows[row or 0] = _write_record(project, rows[row or 0], own)
    return with_rows(project, table, rows)


def _write_record(project: Project, old: Any, changes: Changes) -> Any:
    record = old
    for cell, value in changes:
        if value != cell.field.of(old):
            record = cell.field.into(record, value)
    if isinstance(record, Link) and record != old and record.by_hand == old.by_hand:
        return record.model_copy(update={"by_hand": True})
    if isinstance(record, Flow) and any(getattr(record, k) != getattr(old, k) for k in FITTED):
        return record.model_copy(update={"calibrated": record.calibrated and not old.calibrated})
    if isinstance(record, Heading) and record.kind != old.kind and record.area == old.area:
        return _with_fitting_area(project, record)
    return record


def _with_fitting_area(project: Project, heading: Heading) -> Heading:
    """Kind and area must agree, and one cell is typed at a time."""
    if any(kind.id == heading.kind and kind.scope == "mine" for kind in project.kinds):
        return heading.model_copy(update={"area": None})
    first = next((area.id for area in project.areas), None)
    return heading.model_copy(update={"area": heading.area or first})


def _refuse_new_errors(old: Project, new: Project, tables: set[str]) -> None:
    def own(project: Project) -> list[Problem]:
        return [error for error in find_errors(project) if error.table in (*tables, "frozen")]

    if new is not old and (found := own(new)):
        known = set(map(_fault, own(old)))
        added = [error for error in found if _fault(error) not in known]
        if added:
            raise InputError("The change was not made:", added)


def scaled(cell: Cell, value: Any, factor: float) -> Any:
    """Raises `ValueError` if the field cannot take the result. Counts are rounded."""
    if isinstance(value, tuple):
        return tuple(scaled(cell, item, factor) for item in value)
    if value is None:
        return None
    spec = cell.field.spec
    number = float(f"{value * factor:.14g}")
    if cell.field.kind == "integer" or spec.whole:
        number = type(value)(round(number))
    if spec.fraction and number > 1:
        raise ValueError(f"{number:.1%} would be above 100%")
    if fault := number_fault(number, spec):
        raise ValueError(fault)
    return number
