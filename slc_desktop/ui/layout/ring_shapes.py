"""The rings that a plan or a cross-section shows."""

import numpy as np

from slc_desktop.mine.arrays import Floats, Ints
from slc_desktop.mine.geometry.boxes import DEPTH
from slc_desktop.mine.rings.table import ring_table
from slc_desktop.ui.layout.scene import Scene, View, ViewPlane


class RingShapes:
    """`rows` are rows of the ring table. `rects`, in metres, and `drives` go with them."""

    def __init__(self, scene: Scene, cut: ViewPlane) -> None:
        self.table = table = ring_table(scene.project)
        self._project = scene.project
        shown = np.append(scene.placed, False)[table.drive_unit]
        if cut.view is View.PLAN:
            shown &= np.append(scene.on_level(cut.level), False)[table.drive_unit]
        else:
            shown &= (table.drive_left <= cut.x) & (cut.x < table.drive_right)
        rows = self.rows = np.flatnonzero(shown[table.drive])
        self.drives: Ints = table.drive[rows]
        if cut.view is View.PLAN:
            sides = table.left[rows], table.near[rows], table.right[rows], table.far[rows]
        else:
            top, bottom = scene.boxes[table.unit[rows], DEPTH].T
            sides = table.near[rows], top, table.far[rows], bottom
        self.rects: Floats = np.column_stack(sides)
        #: The screen's axis along which the drives run.
        self.axis = int(cut.view is View.PLAN)

    def ring_at(self, metres: Floats) -> int | None:
        """Its row in the ring table."""
        inside = ((self.rects[:, :2] <= metres) & (metres < self.rects[:, 2:])).all(axis=1)
        return int(self.rows[inside][-1]) if inside.any() else None

    def name_of(self, row: int) -> tuple[str, int]:
        """As in a `Selection`."""
        return self._project.drives[self.table.drive[row]].id, int(self.table.number[row])

    def drives_touching(self, a: Floats, b: Floats) -> set[str]:
        low, high = np.minimum(a, b), np.maximum(a, b)
        touching = ((self.rects[:, :2] < high) & (low < self.rects[:, 2:])).all(axis=1)
        return {self._project.drives[row].id for row in np.unique(self.drives[touching])}

    def outlines(self, names: frozenset[str] | None = None) -> tuple[Ints, Floats]:
        """The rows of these drives, or of all in the cut, and the rectangle around each."""
        drives, starts = np.unique(self.drives, return_index=True)
        if not len(drives):
            return drives, self.rects
        low, high = np.minimum.reduceat(self.rects, starts), np.maximum.reduceat(self.rects, starts)
        wanted = [names is None or self._project.drives[row].id in names for row in drives]
        return drives[wanted], np.hstack([low[:, :2], high[:, 2:]])[wanted]

    def rect_of(self, ring: tuple[str, int] | None) -> Floats:
        """One rectangle, or none."""
        if ring is None:
            return self.rects[:0]
        own = np.isin(self.drives, self.outlines(frozenset(ring[:1]))[0])
        rects: Floats = self.rects[own & (self.table.number[self.rows] == ring[1])]
        return rects
