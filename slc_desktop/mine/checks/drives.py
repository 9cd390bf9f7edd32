"""The checks of drives and their rings."""

from collections.abc import Iterator

import numpy as np

from slc_desktop import figures
from slc_desktop.mine.development.ore import ore_headings
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.inputs.rings import MAX_DRIVES, MAX_RINGS, MAX_RINGS_A_DRIVE, Drive
from slc_desktop.mine.problems import Problem
from slc_desktop.mine.rings.overlaps import overlapping_drives
from slc_desktop.mine.rings.table import ring_table

#: Metres.
LEAST_BURDEN = 0.1
# A unit's own tonnes may differ from those of its rings by this share without a warning.
_ROUNDED_TONNES = 0.01


def drive_errors(project: Project) -> Iterator[Problem]:
    units: dict[str, str] = {element.id: element.grade_unit for element in project.elements}
    flow, drives = project.flow, project.drives
    for name, grade in flow.waste_grades.items():
        if fault := _grade_fault(units, name, (grade,)):
            yield Problem("flow", f"waste_grades.{name}", fault)
    if flow.min_extraction > flow.max_extraction:
        message = f"{flow.min_extraction:g} is above the maximum, {flow.max_extraction:g}"
        yield Problem("flow", "min_extraction", message)
    for count, most, noun in (
        (sum(len(drive.tonnes) for drive in drives), MAX_RINGS, "rings"),
        (len(drives), MAX_DRIVES, "drives"),
    ):
        if count > most:
            yield Problem("drives", "", f"there are {count:,} {noun}, and the limit is {most:,}")
            return
    for row, drive in enumerate(drives):
        for field, message in _faults(drive, units):
            yield Problem("drives", field, message, row, drive.id)
    for row, other in overlapping_drives(ring_table(project)) if drives else ():
        message = f"its rings overlap those of {drives[other].id}, on the same level"
        yield Problem("drives", "x", message, row, drives[row].id)


def _faults(drive: Drive, units: dict[str, str]) -> Iterator[tuple[str, str]]:
    rings = len(drive.tonnes)
    if not rings:
        yield "tonnes", "the list is empty, but a drive needs at least one ring"
    if rings > MAX_RINGS_A_DRIVE:
        yield "tonnes", f"has {rings:,} rings, and the limit for a drive is {MAX_RINGS_A_DRIVE:,}"
    if abs(drive.step) < LEAST_BURDEN:
        yield "step", f"the burden is {abs(drive.step):g} m, but must be {LEAST_BURDEN:g} m or more"
    lists = {f"grades.{name}": grades for name, grades in drive.grades.items()}
    for field, values in (*lists.items(), ("extraction", drive.extraction)):
        if values is not None and len(values) != rings:
            given = figures.count(len(values), "value")
            yield field, f"has {given}, but 'tonnes' has {figures.count(rings, 'ring')}"
    for name, grades in drive.grades.items():
        if fault := _grade_fault(units, name, grades):
            yield f"grades.{name}", fault


def _grade_fault(units: dict[str, str], name: str, grades: tuple[float, ...]) -> str:
    if name not in units:
        return f"there is no element '{name}'"
    if units[name] == "%" and (most := max(grades, default=0)) > 100:
        return (
            f"in ring {grades.index(most) + 1}, " * (len(grades) > 1) + f"{most:g}% is above 100%"
        )
    return ""


def doubtful_drives(project: Project) -> Iterator[Problem]:
    drives = project.drives
    if not drives:
        return
    for element in project.elements:
        if rows := [row for row, drive in enumerate(drives) if element.id not in drive.grades]:
            message = f"no grades are given{_others(len(rows), 'drive')}: they count as 0"
            yield Problem("drives", f"grades.{element.id}", message, rows[0], drives[rows[0]].id)
    table = ring_table(project)
    held, stated = table.by_unit(table.tonnes), np.array([u.ore_tonnes for u in project.units])
    differs = (held > 0) & (stated > 0) & (np.abs(held - stated) > _ROUNDED_TONNES * held)
    if rows := np.flatnonzero(differs).tolist():
        message = (
            f"is not the sum of the unit's rings{_others(len(rows), 'unit')}. "
            f"The rings count, and they hold {held[rows[0]]:,.0f} t"
        )
        yield Problem("units", "ore_tonnes", message, rows[0], project.units[rows[0]].id)
    if lost := [drive for drive, _, heading in ore_headings(project) if heading is None]:
        message = f"does not count{_others(len(lost), 'drive')}: no drifts lead to its unit"
        yield Problem("drives", "development_ore", message, drives.index(lost[0]), lost[0].id)
    if project.ring_rules.stand_off is None and len(set(table.drive_level.tolist())) > 1:
        message = "is empty, so a ring waits only for the rings right above it"
        yield Problem("ring_rules", "stand_off", message)


def _others(count: int, noun: str) -> str:
    return f", as in {figures.count(count - 1, f'more {noun}')}" if count > 1 else ""
