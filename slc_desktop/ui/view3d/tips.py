"""What a part of the 3D view is: its figures in plain text, and what a click on it selects."""

import numpy as np

from slc_desktop import figures
from slc_desktop.mine.geometry.boxes import Y
from slc_desktop.scene.mesh import Hit
from slc_desktop.scene.options import KIND, ORE
from slc_desktop.ui.document.document import Selection
from slc_desktop.ui.layout.colouring import FINDING, VALUE
from slc_desktop.ui.layout.scene import View
from slc_desktop.ui.layout.state import LayoutState
from slc_desktop.ui.layout.tips import heading_tip, ring_tip, unit_tip
from slc_desktop.ui.view3d.exhibit import Exhibit
from slc_desktop.ui.view3d.tints import DILUTION


def selection_at(exhibit: Exhibit, hit: Hit | None) -> Selection:
    project = exhibit.project
    if hit is None or hit.layer not in (KIND, ORE):
        return Selection()
    if hit.layer == KIND:
        return Selection(headings=frozenset([project.development[hit.owner].key]))
    part = exhibit.scene.ore.part(hit.owner, hit.point[Y])
    if part.drive is None:
        return Selection(frozenset([project.units[part.unit].id]))
    drive = project.drives[part.drive].id
    return Selection(
        drives=frozenset([drive]), ring=None if part.ring is None else (drive, part.ring)
    )


def tip_of(state: LayoutState, exhibit: Exhibit, hit: Hit, choice: str) -> list[str]:
    project, table = exhibit.project, exhibit.scene.ore.table
    if project is not state.document.project:
        return []
    picture = state.picture(View.LONG)
    if hit.layer == KIND:
        return heading_tip(state, picture, hit.owner)
    unit, drive, ring = exhibit.scene.ore.part(hit.owner, hit.point[Y])
    if drive is None:
        lines, row = unit_tip(state, picture, unit), unit
    elif ring is None:
        rings = figures.count(int(table.counts[drive]), "ring")
        tonnes = figures.number(table.tonnes[table.rows(drive)].sum())
        return [
            f"{project.drives[drive].id}  ({project.units[unit].id})",
            f"{rings}, {tonnes} t in situ",
        ]
    else:
        row = int(table.first[drive]) + ring
        lines = ring_tip(state, picture, row)

    def figure(name: str) -> float:
        scale = exhibit.tint(name)
        return float((scale.rings if scale.rings and drive is not None else scale).values[row])

    lines.append(f"Dilution: {figures.percent(figure(DILUTION), 0)}")
    if choice == VALUE and np.isfinite(value := figure(VALUE)):
        lines.append(f"Net value: {figures.money_in_full(value, project.currency)} a tonne in situ")
    if choice == FINDING and exhibit.result:
        name = project.units[unit].id
        lines += [found.kind.value for found in exhibit.result.findings if name in found.units]
    return lines
