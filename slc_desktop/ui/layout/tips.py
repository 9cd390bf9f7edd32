"""What a tooltip says of a unit, a ring, a heading or a link. All of it is plain text."""

import numpy as np
from PySide6.QtCore import QPointF

from slc_desktop import figures
from slc_desktop.mine.arrays import Floats
from slc_desktop.mine.edits.drives import units_as_shown
from slc_desktop.mine.flow.model import flow_of
from slc_desktop.mine.inputs.project import Project
from slc_desktop.schedule.rings.schedule import step_name
from slc_desktop.ui.layout.camera import Camera
from slc_desktop.ui.layout.colouring import FINDING, VALUE, grade_text
from slc_desktop.ui.layout.picture import LayoutPicture
from slc_desktop.ui.layout.state import LayoutState, Tool


def tip_at(state: LayoutState, picture: LayoutPicture, camera: Camera, point: QPointF) -> str:
    rings = picture.section.rings
    ring = rings.ring_at(camera.metres(point)) if rings else None
    if ring is not None and state.tool is Tool.RINGS:
        return "\n".join(ring_tip(state, picture, ring))
    if (row := picture.link_at(camera, point)) is not None:
        link = picture.scene.project.sequence[row]
        share = figures.percent(picture.scene.project.rules.share(link), 0)
        kind = f"{link.kind.capitalize()} link" + (", made by hand" if link.by_hand else "")
        return f"{kind}\n{link.after} waits for {share} of {link.before}"
    if (row := picture.heading_at(camera, point)) is not None:
        return "\n".join(heading_tip(state, picture, row))
    if ring is not None:
        return "\n".join(ring_tip(state, picture, ring))
    if (row := picture.section.unit_at(camera.metres(point))) is not None:
        return "\n".join(unit_tip(state, picture, row))
    return ""


def _elevation(project: Project, name: str) -> list[str]:
    return [
        f"Floor elevation: {figures.number(grid.floor_of(level), 1).removesuffix('.0')} m"
        for level in project.levels
        if level.id == name and (grid := project.survey)
    ]


def heading_tip(state: LayoutState, picture: LayoutPicture, row: int) -> list[str]:
    project = picture.scene.project
    heading = project.development[row]
    label = next(kind.label for kind in project.kinds if kind.id == heading.kind)
    source = "follows the geometry" if heading.follows_geometry else "overridden"
    lines = [
        ", ".join(filter(None, (label, heading.area, heading.level))),
        *_elevation(project, heading.level),
        f"{figures.number(heading.length, 1)} m ({source})",
    ]
    if state.playing:
        lines.append(f"{figures.percent(picture.moment.driven[row], 0)} driven")
    return lines


def unit_tip(state: LayoutState, picture: LayoutPicture, row: int) -> list[str]:
    project = picture.scene.project
    unit = units_as_shown(project)[row]
    lines = [
        f"{unit.id}  ({unit.area}, {unit.level})",
        *_elevation(project, unit.level),
        f"{unit.width:g} m wide, {unit.length:g} m long",
        f"Ore in situ: {figures.number(unit.ore_tonnes)} t",
        *(
            f"{element.id}: {grade_text(unit.grades[element.id])} {element.grade_unit}"
            for element in project.elements
            if element.id in unit.grades
        ),
    ]
    if state.colour_by == VALUE:
        lines.append(f"Value: {figures.money(picture.colouring.values[row], project.currency)}")
    if state.colour_by == FINDING and state.result:
        lines += [found.kind.value for found in state.result.findings if unit.id in found.units]
    if unit.pin:
        lines.append(f"Pinned: {unit.pin.replace('_', ' ')}")
    if state.playing or picture.moment.drawn[row]:
        lines.append(f"{figures.percent(picture.moment.drawn[row], 0)} drawn")
    return lines + _scheduled(state, unit.id)


def ring_tip(state: LayoutState, picture: LayoutPicture, row: int) -> list[str]:
    project = picture.scene.project
    flow = flow_of(project)
    table, drive = flow.table, project.drives[flow.table.drive[row]]

    def rock(tonnes: Floats, grades: Floats) -> str:
        pairs = zip(project.elements, grades[:, row], strict=True)
        parts = (f"{grade_text(grade)} {e.grade_unit} {e.id}" for e, grade in pairs)
        return ", ".join([f"{figures.number(tonnes[row])} t", *parts])

    lines = [
        f"{drive.id}, ring {table.number[row] + 1} of {len(drive.tonnes)}  ({drive.unit})",
        f"In situ: {rock(table.tonnes, table.grades)}",
        f"Extraction: {figures.share(table.extraction[row])}",
        f"Gives: {rock(flow.tonnes, flow.grades)}"
        + " (uncalibrated)" * (not project.flow.calibrated),
    ]
    if state.playing or picture.moment.rings[row]:
        lines.append(f"{figures.percent(picture.moment.rings[row], 0)} of that is drawn")
    if (result := state.document.current_ring_result) is None:
        return lines + _scheduled(state, drive.unit)
    begun, finished = (at[table.number[row]] for at in result.accounts.ring_steps[table.drive[row]])
    ends = [
        "before the schedule" if step < 0 else step_name(project, int(step))
        for step in (begun, finished)
        if np.isfinite(begun) and np.isfinite(step)
    ]
    when = " to ".join(dict.fromkeys(ends)) + ", not finished" * (len(ends) == 1)
    return [*lines, f"Ring schedule: {when or 'not drawn'}"]


def _scheduled(state: LayoutState, name: str) -> list[str]:
    if (result := state.result) is None:
        return []
    row = next((n for n, unit in enumerate(result.project.units) if unit.id == name), None)
    if row is None:
        return []
    periods = [
        result.project.calendar.name(int(t)) for t in np.flatnonzero(result.accounts.active[row])
    ]
    when = " to ".join(dict.fromkeys(periods[:1] + periods[-1:])) or "not mined"
    return [f"Schedule{' (stale)' if state.document.stale else ''}: {when}"]
