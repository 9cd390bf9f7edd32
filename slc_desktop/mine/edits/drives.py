"""Edits of drives, and how drives follow the edits of their units."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence

import numpy as np

from slc_desktop.mine.edits.records import changed
from slc_desktop.mine.geometry.boxes import TOUCH, dip_offset
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.inputs.rings import Drive
from slc_desktop.mine.inputs.rows import Unit
from slc_desktop.mine.memory import remembered
from slc_desktop.mine.problems import InputError
from slc_desktop.mine.rings.overlaps import SURVEY_SLACK, overlapping_drives
from slc_desktop.mine.rings.table import ring_table


def map_drives(project: Project, change: Callable[[Drive], Drive]) -> Project:
    return changed(project, drives=tuple(map(change, project.drives)))


def refuse_with_drives(project: Project, units: Iterable[Unit], done: str) -> None:
    """`done` is what cannot be done to a unit that has drives, such as "copied"."""
    owners = {drive.unit for drive in project.drives}
    if name := next((unit.id for unit in units if unit.id in owners), None):
        raise InputError(
            f"{name} cannot be {done}, because its ore is in the rings of its drives. "
            "Change the drives instead, or delete them first."
        )


def follow_drives(old: Project, new: Project, heirs: Mapping[str, Sequence[str]]) -> Project:
    """Drives move with their unit, and go to the unit that takes its place."""
    if not new.drives or new.drives is not old.drives or new.units is old.units:
        return new
    before, after = ({unit.id: unit for unit in project.units} for project in (old, new))

    def follow(drive: Drive) -> Drive:
        if drive.unit in heirs:
            return changed(drive, unit=_heir(drive, [after[name] for name in heirs[drive.unit]]))
        was, now = before.get(drive.unit), after.get(drive.unit)
        if was is None or now is None or was is now:
            return drive
        along = now.x - was.x if now.width == was.width else 0.0
        placed = was.y is not None or now.y is not None or was.level != now.level
        across = _near(new, now) - _near(old, was) if placed and now.length == was.length else 0.0
        if not (along or across):
            return drive
        return changed(drive, x=round(drive.x + along, 6), y=round(drive.y + across, 6))

    new = map_drives(new, follow)
    refuse_drive_overlaps(old, new)
    return new


def refuse_drive_overlaps(old: Project, new: Project) -> None:
    clash = next(overlapping_drives(ring_table(new)), None)
    if clash and next(overlapping_drives(ring_table(old)), None) is None:
        first, second = (new.drives[row].id for row in clash)
        raise InputError(f"The drive {first} would overlap the drive {second}.")


def _near(project: Project, unit: Unit) -> float:
    depth = next((level.depth for level in project.levels if level.id == unit.level), 0.0)
    return depth * dip_offset(project) if unit.y is None else unit.y


def _heir(drive: Drive, units: list[Unit]) -> str:
    for unit in units[1:]:
        if abs(drive.x - unit.x) < drive.width / 2 - SURVEY_SLACK:
            raise InputError(
                f"The cut would go through the rings of the drive {drive.id}. Split {drive.unit} "
                "between two drives."
            )
    return next((u for u in reversed(units) if u.x <= drive.x + TOUCH), units[0]).id


def with_unit_totals(project: Project, names: Collection[str] | None = None) -> Project:
    """The ore and grades of units with drives, written as the sum of their rings.

    They are only for show: no schedule depends on them.
    """
    if not project.drives:
        return project
    table = ring_table(project)
    tonnes, content = table.by_unit(table.tonnes), table.by_unit(table.content)
    means = (content / np.where(tonnes != 0, tonnes, 1.0)).round(6).T.tolist()
    units, elements = list(project.units), [element.id for element in project.elements]
    for row in set(table.drive_unit.tolist()) - {-1}:
        if names is None or units[row].id in names:
            grades = dict(zip(elements, means[row], strict=True))
            units[row] = changed(units[row], ore_tonnes=round(float(tonnes[row]), 3), grades=grades)
    return changed(project, units=tuple(units))


@remembered("drives", "units", "levels", "elements")
def units_as_shown(project: Project) -> tuple[Unit, ...]:
    """For tips, colours and drawings: each unit with the ore and grades that count."""
    return with_unit_totals(project).units


def scale_rings(project: Project, factors: Mapping[str, float], element: str | None) -> Project:
    """The rings of each named unit: their grades of one element, or else their tonnes."""

    def scale(drive: Drive) -> Drive:
        factor = factors.get(drive.unit, 1.0)
        if factor == 1 or (element is not None and element not in drive.grades):
            return drive
        if element is None:
            tonnes = tuple(factor * tonnes for tonnes in drive.tonnes)
            return changed(drive, tonnes=tonnes, development_ore=factor * drive.development_ore)
        grades = tuple(factor * grade for grade in drive.grades[element])
        driven = {
            e: g * (factor if e == element else 1) for e, g in drive.development_grades.items()
        }
        return changed(drive, grades=drive.grades | {element: grades}, development_grades=driven)

    return map_drives(project, scale)
