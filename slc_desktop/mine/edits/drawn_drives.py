"""The lines of a drawing take the place of a project's drives, on the levels that they lie on."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from slc_desktop import figures
from slc_desktop.mine.arrays import Floats, Ints
from slc_desktop.mine.delivery import Delivery
from slc_desktop.mine.edits.drive_units import with_units_fitted
from slc_desktop.mine.edits.following import follow_geometry
from slc_desktop.mine.edits.overlaps import refuse_overlaps
from slc_desktop.mine.edits.records import changed, fresh_ids
from slc_desktop.mine.edits.units import delete_units
from slc_desktop.mine.geometry.boxes import unit_boxes
from slc_desktop.mine.inputs.mine_grid import MineGrid
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.inputs.rings import USUAL_BURDEN, USUAL_SPACING, Drive
from slc_desktop.mine.problems import InputError
from slc_desktop.mine.rings.lines import DrawnLine, lay_drives
from slc_desktop.mine.rings.overlaps import SURVEY_SLACK
from slc_desktop.mine.rings.table import ring_table

#: t/m³, where the project has no tonnes to tell it.
_DENSITY = 2.8


class _Ground:
    """The rings of a project and its units without drives, as rectangles that hold rock."""

    def __init__(self, project: Project) -> None:
        self._project, self.table = project, (table := ring_table(project))
        self.plain = np.delete(np.arange(len(project.units)), table.drive_unit)
        boxes, delivery = unit_boxes(project)[self.plain], Delivery(project)
        rows = {level.id: row for row, level in enumerate(project.levels)}
        levels = np.append(table.level, [rows[project.units[n].level] for n in self.plain])
        self._on = [np.flatnonzero(levels == row) for row in rows.values()]
        rings = np.array([table.left, table.right, table.near, table.far])
        self._sides = np.hstack([rings, boxes[:, :2].reshape(-1, 4).T])
        plan = np.diff(self._sides, axis=0)[::2].prod(axis=0)
        tonnes = np.append(table.tonnes, delivery.ore[self.plain])
        volume = plan @ np.array([level.height for level in project.levels])[levels.astype(int)]
        self._density = tonnes.sum() / volume if tonnes.any() else _DENSITY
        self._tonnes = tonnes / plan
        self._grades = np.hstack([table.grades, delivery.in_situ_grades[:, self.plain]])
        self._extraction = np.append(table.extraction, np.ones(len(self.plain)))

    def under(self, drive: Drive, level: int) -> Ints:
        """The rectangle at the middle of each ring, or -1."""
        own = self._on[level]
        own = own[(self._sides[0, own] <= drive.x) & (drive.x < self._sides[1, own])]
        own = np.append(-1, own[np.argsort(self._sides[2, own])])
        middles = drive.y + (np.arange(len(drive.tonnes)) + 0.5) * drive.step
        found = own[np.searchsorted(self._sides[2, own[1:]], middles, side="right")]
        return np.where(middles < self._sides[3, found], found, -1) if len(own) > 1 else found

    def rock(self, drive: Drive, level: int, under: Ints) -> dict[str, Any]:
        def taken(values: Floats, absent: float, factor: float = 1.0) -> tuple[float, ...]:
            return tuple((np.where(under < 0, absent, values[under]) * factor).round(9).tolist())

        barren = self._density * self._project.levels[level].height
        grades = zip(self._project.elements, self._grades, strict=True)
        extraction = taken(self._extraction, 1.0)
        return {
            "tonnes": taken(self._tonnes, barren, drive.width * abs(drive.step)),
            "grades": {element.id: taken(own, 0.0) for element, own in grades},
            "extraction": None if set(extraction) == {1.0} else extraction,
        }


def _same_place(one: Drive, other: Drive) -> bool:
    def sides(drive: Drive) -> list[float]:
        ends = sorted((drive.y, drive.y + len(drive.tonnes) * drive.step))
        return [drive.x, drive.width, *ends]

    return np.allclose(sides(one), sides(other), rtol=0, atol=SURVEY_SLACK)


def with_drawn_drives(project: Project, lines: Sequence[DrawnLine]) -> tuple[Project, list[str]]:
    """Of a project without errors. The notes name each line that is left out."""
    ground, old = _Ground(project), project.drives
    table, rows = ground.table, {level.id: row for row, level in enumerate(project.levels)}
    spacing = float(np.median([drive.width for drive in old] or USUAL_SPACING))
    step = sorted(drive.step for drive in old)[len(old) // 2] if old else -USUAL_BURDEN
    laid = lay_drives(lines, project.survey or MineGrid(), project.levels, spacing, step)
    drawn = {rows[level] for level in laid.levels}
    drives = {n: old[n] for n, level in enumerate(table.drive_level.tolist()) if level not in drawn}
    names, units = {drive.id for drive in old}, {unit.id: unit.level for unit in project.units}
    known, estimated, barren = set(units), 0, 0
    for number, (drive, level) in enumerate(zip(laid.drives, laid.levels, strict=True)):
        under = ground.under(drive, rows[level])
        met = int(np.sort(under[under >= 0])[(under >= 0).sum() // 2]) if under.max() >= 0 else -1
        row = int(table.drive[met]) if 0 <= met < len(table) else None
        if row is not None and row not in drives and _same_place(drive, old[row]):
            drives[row] = old[row]
            continue
        estimated, barren = estimated + 1, barren + int((under < 0).sum())
        update = ground.rock(drive, rows[level], under)
        if row is not None and row not in drives:
            share = min(len(under) / len(old[row].tonnes), 1.0)
            update |= drive.model_dump(include={"x", "width", "y", "step"})
            drives[row] = changed(
                old[row], development_ore=share * old[row].development_ore, **update
            )
            continue
        name, unit = drive.id, drive.unit
        if not name or name in names:
            name = next(fresh_ids(names, f"{level}-1"))
        if met >= len(table):
            unit = project.units[ground.plain[met - len(table)]].id
        elif not unit or unit in known or units.get(unit, level) != level:
            unit = next(fresh_ids(units, project.units[-1].id))
        names.add(name)
        units[unit] = level
        drives[len(old) + number] = changed(drive, id=name, unit=unit, **update)
    new, notes = _with(project, tuple(drives[row] for row in sorted(drives)), units)
    if estimated:
        rings = f" {figures.count(barren, 'ring')} in new ground got no grade." * bool(barren)
        notes.append(
            f"The tonnes and grades of {figures.count(estimated, 'drive')} are only estimated from "
            f"what was there.{rings} Update the project from its block model."
        )
    return new, [*laid.refusals, *laid.notes, *notes]


def _with(
    project: Project, drives: tuple[Drive, ...], levels: dict[str, str]
) -> tuple[Project, list[str]]:
    before, after = set(map(id, project.drives)), set(map(id, drives))
    touched = {d.unit for d in (*project.drives, *drives) if (id(d) in before) != (id(d) in after)}
    if started := [unit.id for unit in project.units if unit.started and unit.id in touched]:
        raise InputError(f"The drawing changes the drives of {started[0]}, which has started.")
    new = with_units_fitted(changed(project, drives=drives), {u: levels[u] for u in touched})
    new = delete_units(follow_geometry(project, new), gone := touched - {d.unit for d in drives})
    notes = [f"Deleted with their last drive: {figures.count(len(gone), 'unit')}."] * bool(gone)
    try:
        refuse_overlaps(project, new)
    except InputError as overlap:
        notes.append(str(overlap))
    return new, notes
