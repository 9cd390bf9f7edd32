"""What a part of the 3D view is: its figures in plain text, and what a click on it selects."""

import numpy as np

from slc_desktop import figures
from slc_desktop.mine.flow.model import flow_of
from slc_desktop.mine.geometry.boxes import Y
from slc_desktop.scene.mesh import Hit
from slc_desktop.scene.options import KIND, ORE
from slc_desktop.schedule.rings.schedule import step_name
from slc_desktop.ui.document.document import Selection
from slc_desktop.ui.layout.colouring import FINDING, VALUE, grade_text
from slc_desktop.ui.layout.scene import View
from slc_desktop.ui.layout.state import LayoutState
from slc_desktop.ui.layout.tips import heading_tip, unit_tip
from slc_desktop.ui.view3d.exhibit import Exhibit
from slc_desktop.ui.view3d.tints import DILUTION


def selection_at(exhibit: Exhibit, hit: Hit | None) -> Selection:
    """A ring comes with its drive and its unit, so that every view has something to show."""
    project = exhibit.project
    if hit is None or hit.layer not in (KIND, ORE):
        return Selection()
    if hit.layer == KIND:
        return Selection(headings=frozenset([project.development[hit.owner].key]))
    part = exhibit.scene.ore.part(hit.owner, hit.point[Y])
    units = frozenset([project.units[part.unit].id])
    if part.drive is None:
        return Selection(units)
    drive = project.drives[part.drive].id
    ring = None if part.ring is None else (drive, part.ring)
    return Selection(units, drives=frozenset([drive]), ring=ring)


def tip_of(state: LayoutState, exhibit: Exhibit, hit: Hit, choice: str) -> list[str]:
    project = exhibit.project
    if project is not state.document.project:
        return []
    if hit.layer == KIND:
        return heading_tip(state, state.picture(View.LONG), hit.owner)
    unit, drive, ring = exhibit.scene.ore.part(hit.owner, hit.point[Y])
    table = exhibit.scene.ore.table
    if drive is None:
        lines, row = unit_tip(state, state.picture(View.LONG), unit), len(table) + unit
    else:
        place = f"({project.units[unit].id}, {project.units[unit].level})"
        if ring is None:
            rings = figures.count(int(table.counts[drive]), "ring")
            tonnes = figures.number(table.tonnes[table.rows(drive)].sum())
            return [f"Drive {project.drives[drive].id}  {place}", f"{rings}, {tonnes} t in situ"]
        row = int(table.first[drive]) + ring
        lines = [f"Ring {ring + 1} of {project.drives[drive].id}  {place}", *_ring(exhibit, row)]
    if choice == VALUE and np.isfinite(value := exhibit.tint(VALUE).values[row]):
        lines.append(f"Net value: {figures.money_in_full(value, project.currency)} a tonne in situ")
    if choice == FINDING and exhibit.result:
        name = project.units[unit].id
        lines += [found.kind.value for found in exhibit.result.findings if name in found.units]
    return lines


def _ring(exhibit: Exhibit, row: int) -> list[str]:
    project, table, flow = exhibit.project, exhibit.scene.ore.table, flow_of(exhibit.project)
    extraction = figures.percent(table.extraction[row], 0)
    grades = table.grades[:, row], flow.content[:, row] / max(flow.tonnes[row], 1e-9)
    lines = [
        f"In situ: {figures.number(table.tonnes[row])} t",
        f"Draw: {figures.number(flow.tonnes[row])} t, {extraction} extraction",
        *(
            f"{e.id} ({e.grade_unit}): {grade_text(own)} in situ, {grade_text(mixed)} drawn"
            for e, own, mixed in zip(project.elements, *grades, strict=True)
        ),
        f"Dilution: {figures.percent(exhibit.tint(DILUTION).values[row], 0)}"
        + ("" if project.flow.calibrated else " (flow model uncalibrated)"),
    ]
    if exhibit.rings:
        begun, finished = (
            own[table.number[row]] for own in exhibit.rings.accounts.ring_steps[table.drive[row]]
        )
        steps = [step_name(project, int(step)) for step in (begun, finished) if 0 <= step < np.inf]
        otherwise = "before the schedule" if begun < 0 else "not mined"
        lines.append(f"Schedule: {' to '.join(dict.fromkeys(steps)) or otherwise}")
    return lines
