"""What the Rings tool does: selecting and moving drives, and setting extractions."""

from collections.abc import Callable
from functools import partial

import numpy as np
from PySide6.QtGui import QPainter

from slc_desktop import figures
from slc_desktop.mine.arrays import Floats
from slc_desktop.mine.cells.rings import DRIVE_FIELDS
from slc_desktop.mine.edits.rings import (
    edit_drives,
    move_drives,
    ring_values,
    with_ring_count,
    with_ring_value,
)
from slc_desktop.mine.inputs.rings import MAX_EXTRACTION, Drive
from slc_desktop.ui.common.number_box import NumberBox, ask_number
from slc_desktop.ui.common.theme import colours
from slc_desktop.ui.layout.editor import Editor
from slc_desktop.ui.layout.gestures import Gesture, Keys, Press, RubberBand
from slc_desktop.ui.layout.ring_shapes import RingShapes
from slc_desktop.ui.layout.snapping import Snapper

_EXTRACTION = ("extraction",)


def _edit(
    editor: Editor, name: str, drives: frozenset[str], edit: Callable[[Drive], Drive]
) -> None:
    editor.attempt(name, partial(edit_drives, names=drives, edit=edit))


def ask_extraction(editor: Editor, *, of_ring: bool) -> None:
    """Of the selected ring, or of all the rings of the selected drives."""
    selection = editor.document.selection
    names, ring, what = selection.drives, None, editor.of_drives("all the rings of")
    if of_ring and selection.ring:
        name, ring = selection.ring
        names, what = frozenset([name]), f"ring {ring + 1} of {name}"
    first = next(drive for drive in editor.document.project.drives if drive.id in names)
    now = DRIVE_FIELDS[-1].of(first) if ring is None else ring_values(first, _EXTRACTION)[ring]
    box = NumberBox(0, 100 * MAX_EXTRACTION, 100 * now, 2, "%")
    percent = ask_number(editor.workbench.window(), "Extraction", f"The extraction of {what}:", box)
    if percent is not None:
        edit = partial(with_ring_value, path=_EXTRACTION, ring=ring, value=round(percent / 100, 4))
        _edit(editor, f"Set the extraction of {what}", names, edit)


def end_drive(editor: Editor) -> None:
    """With the selected ring."""
    if ring := editor.document.selection.ring:
        edit = partial(with_ring_count, count=ring[1] + 1)
        _edit(editor, f"End {ring[0]} at ring {ring[1] + 1}", frozenset(ring[:1]), edit)


def shift_drives(editor: Editor, along: float, across: float) -> None:
    names = editor.document.selection.drives
    editor.attempt(editor.of_drives("Move"), lambda p: move_drives(p, names, along, across))


class DriveBand(RubberBand):
    def __init__(self, press: Press, rings: RingShapes) -> None:
        super().__init__(press)
        self._rings = rings

    def finish(self) -> None:
        document, names = self.editor.document, self._rings.drives_touching(self.start, self.now)
        adding = self.keys & Keys.ControlModifier
        document.select(drives=names | document.selection.drives if adding else names)


class DriveMove(Gesture):
    """In the plan. A drive snaps to the ends and sides of the others."""

    def __init__(self, press: Press, rings: RingShapes, grabbed: str) -> None:
        super().__init__(press)
        rows, self._rects = rings.outlines(self.editor.document.selection.drives)
        every, outlines = rings.outlines()
        others = outlines[~np.isin(every, rows)]
        self._snappers = [Snapper(others[:, axis::2], self.camera.scale) for axis in (0, 1)]
        self._grabbed = rings.outlines(frozenset([grabbed]))[1][0]
        self._shift = [0.0, 0.0]

    def drag(self, to: Floats, keys: Keys) -> None:
        super().drag(to, keys)
        self._shift = [
            snapper.shift(
                self._grabbed[axis::2].tolist(), float((to - self.start)[axis]), self.snap
            )
            for axis, snapper in enumerate(self._snappers)
        ]
        by = ", ".join(figures.amount(metres, "m") for metres in self._shift)
        self.readout = f"Move by {by}. The rings keep their tonnes and grades. Esc cancels."

    def paint(self, painter: QPainter) -> None:
        self.shade(painter, self._rects + np.tile(self._shift, 2), colours().accent)

    def finish(self) -> None:
        if any(self._shift):
            shift_drives(self.editor, *self._shift)
