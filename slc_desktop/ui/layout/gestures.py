"""One class for each drag. It shows a ghost while the mouse moves, and edits on release."""

from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from slc_desktop.mine.arrays import Floats, Ints
from slc_desktop.mine.edits.links import add_link
from slc_desktop.mine.edits.splitting import split_units
from slc_desktop.mine.edits.structure import move_boundary
from slc_desktop.mine.edits.units import add_unit, copy_units, move_units, resize_unit
from slc_desktop.mine.geometry.boxes import DEPTH, TOUCH, X, Y
from slc_desktop.mine.inputs.rows import Level
from slc_desktop.ui.common.theme import colours
from slc_desktop.ui.layout.batches import fill_rects, outline_rects, stroke
from slc_desktop.ui.layout.camera import Camera
from slc_desktop.ui.layout.editor import Editor
from slc_desktop.ui.layout.painting import pen, with_heads
from slc_desktop.ui.layout.picture import Section
from slc_desktop.ui.layout.scene import View
from slc_desktop.ui.layout.snapping import Snapper

Keys = Qt.KeyboardModifier
# Beyond this many pairs, overlaps are looked for only on release.
_MOST_PAIRS = 2_000_000


@dataclass(frozen=True)
class Press:
    """Where a gesture began, in metres along the view's axes."""

    editor: Editor
    section: Section
    camera: Camera
    at: Floats


class Gesture:
    def __init__(self, press: Press) -> None:
        self.editor, self.section, self.camera = press.editor, press.section, press.camera
        self.scene, self.view = press.section.scene, press.section.cut.view
        self.start = self.now = press.at
        self.keys = Keys.NoModifier
        #: What the line under the views says meanwhile.
        self.readout = ""

    def drag(self, to: Floats, keys: Keys) -> None:
        self.now, self.keys = to, keys

    def paint(self, painter: QPainter) -> None:
        raise NotImplementedError

    def finish(self) -> None:
        raise NotImplementedError

    @property
    def snap(self) -> bool:
        return self.editor.state.snap and not self.keys & Keys.AltModifier

    def snapper(self, axis: int, without: Ints | list[int]) -> Snapper:
        return Snapper(np.delete(self.scene.boxes[:, axis], without, axis=0), self.camera.scale)

    def ghost(self, painter: QPainter, rects: Floats, without: Ints | list[int]) -> None:
        """Red where it would overlap other units."""
        others = np.delete(self.section.rects, without, axis=0)
        blocked = False
        if len(rects) * len(others) < _MOST_PAIRS:
            low = np.maximum(rects[:, None, :2], others[None, :, :2])
            high = np.minimum(rects[:, None, 2:], others[None, :, 2:])
            blocked = bool((high - low > TOUCH).all(axis=2).any())
        self.shade(painter, rects, colours().error if blocked else colours().accent)

    def shade(self, painter: QPainter, rects: Floats, colour: str) -> None:
        pixels = self.camera.pixels(rects)
        pixels = pixels[self.camera.sees(pixels)]
        tint = QColor(colour)
        tint.setAlpha(80)
        fill_rects(painter, pixels, tint)
        if len(pixels) < 500:
            outline_rects(painter, pixels, colour, 2)


class RubberBand(Gesture):
    def paint(self, painter: QPainter) -> None:
        tint = QColor(colours().accent)
        painter.setPen(pen(tint, 1, Qt.PenStyle.DashLine))
        tint.setAlpha(40)
        painter.setBrush(tint)
        painter.drawRect(QRectF(self.camera.point(*self.start), self.camera.point(*self.now)))

    def finish(self) -> None:
        units = self.scene.project.units
        names = {units[row].id for row in self.section.units_touching(self.start, self.now)}
        adding = self.keys & Keys.ControlModifier
        self.editor.document.select(names | self.editor.selected if adding else names)


class Move(Gesture):
    """With Ctrl held on release, copies."""

    def __init__(self, press: Press, grabbed: int) -> None:
        super().__init__(press)
        self._grabbed = grabbed
        rows = self.scene.rows(self.editor.selected)
        self._rows = rows[self.scene.placed[rows]]
        self._snappers = {axis: self.snapper(axis, self._rows) for axis in (X, Y)}
        self._shift = np.zeros(3)
        self._levels = 0

    def drag(self, to: Floats, keys: Keys) -> None:
        super().drag(to, keys)
        for axis, by in zip(self.view.value, (to - self.start).tolist(), strict=True):
            ends = self.scene.boxes[self._grabbed, axis].tolist()
            if axis == DEPTH:
                self._to_level(float(to[1]))
            else:
                self._shift[axis] = self._snappers[axis].shift(ends, by, self.snap)
        parts = [f"{self._shift[axis]:+g} m" for axis in self.view.value if axis != DEPTH]
        parts += [f"{abs(self._levels)} {'down' if self._levels > 0 else 'up'}"] * bool(
            self._levels
        )
        self.readout = f"{'Copy' if self._copying else 'Move'} by {', '.join(parts)}. Esc cancels."

    @property
    def _copying(self) -> bool:
        return bool(self.keys & Keys.ControlModifier)

    def _to_level(self, depth: float) -> None:
        project = self.scene.project
        names = [level.id for level in project.levels]
        target = min(self.scene.levels, key=lambda k: abs(k.depth + k.height / 2 - depth))
        self._levels = names.index(target.id) - names.index(project.units[self._grabbed].level)
        self._shift[DEPTH] = target.depth - self.scene.boxes[self._grabbed, DEPTH, 0]

    def paint(self, painter: QPainter) -> None:
        rects = self.section.rects[self._rows] + np.tile(self._shift[list(self.view.value)], 2)
        self.ghost(painter, rects, [] if self._copying else self._rows)

    def finish(self) -> None:
        if not self._shift.any():
            return
        along, across, _ = self._shift.tolist()
        if self.view is View.CROSS and self._levels:
            across = 0.0  # Between levels a unit follows the dip.
        edit, names = copy_units if self._copying else move_units, self.editor.selected
        self.editor.attempt(
            self.editor.of_selection("Copy" if self._copying else "Move"),
            lambda project: edit(project, names, along, self._levels, across),
            select_new=self._copying,
        )


class Resize(Gesture):
    """`side` indexes the unit's rectangle. The edge stops at the next unit."""

    def __init__(self, press: Press, row: int, side: int) -> None:
        super().__init__(press)
        self._row, self._side, self._axis = row, side, self.view.value[side % 2]
        self._rect = self.section.rects[row].copy()
        self._snapper = self.snapper(self._axis, [row])
        along, other = side % 2, 1 - side % 2
        rects, own = self.section.rects, self._rect
        abreast = (rects[:, other] < own[other + 2] - TOUCH) & (
            rects[:, other + 2] > own[other] + TOUCH
        )
        starts, ends = rects[abreast, along], rects[abreast, along + 2]
        self._range = (
            (ends[ends <= own[along] + TOUCH].max(initial=-np.inf), own[along + 2] - 1)
            if side < 2
            else (own[along] + 1, starts[starts >= own[along + 2] - TOUCH].min(initial=np.inf))
        )

    @property
    def _ends(self) -> tuple[float, float]:
        return float(self._rect[self._side % 2]), float(self._rect[self._side % 2 + 2])

    def drag(self, to: Floats, keys: Keys) -> None:
        super().drag(to, keys)
        edge = float(self.section.rects[self._row, self._side])
        edge += self._snapper.shift([edge], float((to - self.start)[self._side % 2]), self.snap)
        self._rect[self._side] = np.clip(edge, *self._range)
        size = self._ends[1] - self._ends[0]
        self.readout = (
            f"{'Width' if self._axis == X else 'Length'} {size:g} m. Tonnes follow the volume."
        )

    def paint(self, painter: QPainter) -> None:
        self.ghost(painter, self._rect[None], [self._row])

    def finish(self) -> None:
        name = self.scene.project.units[self._row].id
        if (self._rect != self.section.rects[self._row]).any():
            self.editor.attempt(
                f"Resize {name}", lambda p: resize_unit(p, name, self._ends, self._axis == Y)
            )


class Draw(Gesture):
    """A drag gives the new unit's ends. A click fills the place with one of the usual width."""

    def __init__(self, press: Press, level: Level) -> None:
        super().__init__(press)
        self._level, self._snapper = level, self.snapper(X, [])
        boxes = self.scene.boxes[self.scene.placed]
        x, (starts, ends) = float(press.at[0]), boxes[boxes[:, DEPTH, 0] == level.depth, X].T
        self._gap = ends[ends <= x].max(initial=-np.inf), starts[starts > x].min(initial=np.inf)
        width = float(np.median(np.diff(boxes[:, X]))) if len(boxes) else self.scene.height
        left = self._snapper.place(x - width / 2, self.snap)
        if x - self._gap[0] < width:
            left = self._gap[0]
        elif self._gap[1] - x < width:
            left = self._gap[1] - width
        self._set_ends(left, left + width)

    def _set_ends(self, *ends: float) -> None:
        left, right = np.clip(sorted(ends), *self._gap).tolist()
        self._ends = left, right
        self.readout = f"New unit on {self._level.id}, {right - left:g} m wide."

    def drag(self, to: Floats, keys: Keys) -> None:
        super().drag(to, keys)
        self._set_ends(*(self._snapper.place(float(p[0]), self.snap) for p in (self.start, to)))

    def paint(self, painter: QPainter) -> None:
        top, bottom = self._level.depth, self._level.depth + self._level.height
        if self.view is View.PLAN:
            top, bottom = self.section.bounds[1::2]
        self.shade(
            painter, np.array([[self._ends[0], top, self._ends[1], bottom]]), colours().accent
        )

    def finish(self) -> None:
        self.editor.attempt(
            "Add unit", lambda p: add_unit(p, self._level.id, self._ends), select_new=True
        )


class Split(Gesture):
    def __init__(self, press: Press, row: int) -> None:
        super().__init__(press)
        self._rect, self._unit = self.section.rects[row], self.scene.project.units[row]
        self._snapper = Snapper(np.array([self._rect[::2].mean()]), self.camera.scale)
        self.drag(press.at, self.keys)

    def drag(self, to: Floats, keys: Keys) -> None:
        super().drag(to, keys)
        self._x = self._snapper.place(float(to[0]), self.snap)
        left, right = self._x - self._rect[0], self._rect[2] - self._x
        self.readout = f"Split {self._unit.id} into {left:g} m and {right:g} m."

    def paint(self, painter: QPainter) -> None:
        cut = np.array([[self._x, self._rect[1], self._x, self._rect[3]]])
        stroke(painter, self.camera.pixels(cut), pen(colours().selection, 2))

    def finish(self) -> None:
        name = self._unit.id
        self.editor.attempt(f"Split {name}", lambda p: split_units(p, {name}, self._x))


class Connect(Gesture):
    def __init__(self, press: Press, row: int) -> None:
        super().__init__(press)
        self._from, self._to = row, row

    def drag(self, to: Floats, keys: Keys) -> None:
        super().drag(to, keys)
        target = self.section.unit_at(to)
        self._to = self._from if target is None else target
        before, after = self._names
        self.readout = (
            f"{after} will wait for {before}."
            if before != after
            else "Drag to the unit that waits."
        )

    @property
    def _names(self) -> tuple[str, str]:
        units = self.scene.project.units
        return units[self._from].id, units[self._to].id

    def paint(self, painter: QPainter) -> None:
        self.shade(painter, self.section.rects[list({self._from, self._to})], colours().accent)
        arrow = self.camera.pixels(np.concatenate([self.start, self.now])[None])
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        stroke(painter, with_heads(arrow, 10), pen(colours().selection, 2))

    def finish(self) -> None:
        before, after = self._names
        if before != after:
            self.editor.attempt(f"Link {before} to {after}", lambda p: add_link(p, before, after))


class Boundary(Gesture):
    def __init__(self, press: Press, index: int) -> None:
        super().__init__(press)
        self._left, self._right = self.scene.zones.areas[index : index + 2]
        self._snapper, self._x = self.snapper(X, []), self.scene.zones.boundaries[index]
        units = self.scene.project.units
        self._on_left, self._on_right = (
            np.array([unit.area == area for unit in units]) for area in (self._left, self._right)
        )

    @property
    def _changing(self) -> Ints:
        left = self.scene.boxes[:, X].mean(axis=1) < self._x
        return np.flatnonzero(np.where(left, self._on_right, self._on_left))

    def drag(self, to: Floats, keys: Keys) -> None:
        super().drag(to, keys)
        self._x = self._snapper.place(float(to[0]), self.snap)
        self.readout = f"Boundary at {self._x:g} m. Units that change area: {len(self._changing)}."

    def paint(self, painter: QPainter) -> None:
        self.shade(painter, self.section.rects[self._changing], colours().accent)
        x, plot = self.camera.point(self._x, 0).x(), self.camera.plot
        painter.setPen(pen(colours().selection, 2))
        painter.drawLine(QPointF(x, plot.top()), QPointF(x, plot.bottom()))

    def finish(self) -> None:
        name = f"Move the boundary of {self._left} and {self._right}"
        self.editor.attempt(name, lambda p: move_boundary(p, self._left, self._right, self._x))
