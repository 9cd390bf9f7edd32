"""The arrow keys walk among units or rings; with Shift they add, with Ctrl they move."""

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent

from slc_desktop.mine.edits.units import move_units
from slc_desktop.mine.geometry.boxes import DEPTH, X, Y
from slc_desktop.ui.layout.drive_editing import shift_drives
from slc_desktop.ui.layout.editor import Editor
from slc_desktop.ui.layout.state import Tool
from slc_desktop.ui.layout.viewport import Viewport

# The screen's axis, and the way along it.
_ARROWS: dict[int, tuple[int, int]] = {
    Qt.Key.Key_Left: (0, -1),
    Qt.Key.Key_Right: (0, 1),
    Qt.Key.Key_Up: (1, -1),
    Qt.Key.Key_Down: (1, 1),
}
_NUDGE_METRES = 1.0


def arrow_key(viewport: Viewport, editor: Editor, event: QKeyEvent) -> bool:
    if event.key() not in _ARROWS:
        return False
    axis, way = _ARROWS[event.key()]
    shift = bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
    if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
        _nudge(editor, viewport.view.value[axis], way, _NUDGE_METRES * (5 if shift else 1))
    elif editor.state.tool is Tool.RINGS:
        _walk_rings(viewport, editor, axis, way)
    else:
        _walk(viewport, editor, axis, way, adding=shift)
    viewport.bring_into_sight()
    return True


def _nudge(editor: Editor, axis: int, way: int, metres: float) -> None:
    along, across = (way * metres * (axis == each) for each in (X, Y))
    levels, names = way * (axis == DEPTH), editor.selected
    if editor.document.selection.drives and not names:
        shift_drives(editor, along, across)
        return
    editor.attempt(
        editor.of_selection("Move"), lambda p: move_units(p, names, along, levels, across)
    )


def _walk_rings(viewport: Viewport, editor: Editor, axis: int, way: int) -> None:
    rings = viewport.picture.section.rings
    if rings is None or not len(rings.rows):
        return
    centres, place = (rings.rects[:, :2] + rings.rects[:, 2:]) / 2, 0
    for rect in rings.rect_of(editor.document.selection.ring):
        offsets = centres - (rect[:2] + rect[2:]) / 2
        ahead, aside = offsets[:, axis] * way, np.abs(offsets[:, 1 - axis])
        costs = np.where(
            ahead > 1e-6, ahead + aside * (1e3 if axis == rings.axis else 1e-3), np.inf
        )
        if not np.isfinite(costs).any():
            return
        place = int(costs.argmin())
    ring = rings.name_of(rings.rows[place])
    editor.document.select(drives=ring[:1], ring=ring)


def _walk(viewport: Viewport, editor: Editor, axis: int, way: int, adding: bool) -> None:
    section = viewport.picture.section
    centres = (section.rects[:, :2] + section.rects[:, 2:]) / 2
    selected = centres[section.scene.rows(editor.selected)]
    selected = selected[~np.isnan(selected[:, 0])]
    if len(selected):
        offsets = centres - selected[(selected[:, axis] * way).argmax()]
        ahead, aside = offsets[:, axis] * way, np.abs(offsets[:, 1 - axis])
        # Sideways, stay on the level; up and down, take the nearest level.
        costs = np.where(
            ahead > 1e-6, ahead + 1e3 * aside if axis == 0 else 1e3 * ahead + aside, np.nan
        )
    else:
        costs = centres[:, 0] + 1e6 * centres[:, 1]
    if not np.isnan(costs).all():
        name = section.scene.project.units[int(np.nanargmin(costs))].id
        editor.document.select(editor.selected | {name} if adding else [name])
