"""A view in which the mouse selects and edits."""

from dataclasses import replace

import numpy as np
from PySide6.QtCore import QEvent, QPoint, QPointF, Qt, Signal
from PySide6.QtGui import QContextMenuEvent, QKeyEvent, QMouseEvent, QPainter
from PySide6.QtWidgets import QApplication

from slc_desktop.mine.geometry.boxes import DEPTH
from slc_desktop.mine.geometry.links import link_key
from slc_desktop.mine.inputs.rows import Level
from slc_desktop.ui.common.theme import colours
from slc_desktop.ui.layout import gestures
from slc_desktop.ui.layout.batches import fill_rects, stroke
from slc_desktop.ui.layout.drive_editing import DriveBand, DriveMove
from slc_desktop.ui.layout.editor import Editor
from slc_desktop.ui.layout.gestures import Gesture, Keys, Press
from slc_desktop.ui.layout.keyboard import arrow_key
from slc_desktop.ui.layout.menus import Place
from slc_desktop.ui.layout.painting import pen
from slc_desktop.ui.layout.scene import View
from slc_desktop.ui.layout.state import Tool
from slc_desktop.ui.layout.viewport import Viewport

_GRIP = 5
_Button = Qt.MouseButton
_Cursor = Qt.CursorShape


class Canvas(Viewport):
    #: What a gesture would do; empty once it is over.
    readout = Signal(str)
    #: A `Place`, and where on the screen its menu goes.
    menu_requested = Signal(object, QPoint)

    def __init__(self, editor: Editor, view: View, name: str) -> None:
        super().__init__(editor.state, view)
        self.editor = editor
        #: Whether to mark where the cross-section cuts.
        self.marks_cut = False
        self._button = _Button.NoButton
        self._pressed = self._last = QPointF()
        self._dragging = False
        self._gesture: Gesture | None = None
        self.setAccessibleName(name)
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        editor.document.project_changed.connect(self._cancel)

    def _cancel(self) -> None:
        self._button, self._dragging = _Button.NoButton, False
        self._show(None)

    def _show(self, gesture: Gesture | None) -> None:
        if gesture or self._gesture:
            self._gesture = gesture
            self.readout.emit(gesture.readout if gesture else "")
            self.update()

    def _press(self, point: QPointF) -> Press:
        return Press(self.editor, self.picture.section, self.camera, self.camera.metres(point))

    def _unit_at(self, point: QPointF) -> int | None:
        camera = self.camera
        return (
            self.picture.section.unit_at(camera.metres(point))
            if camera.plot.contains(point)
            else None
        )

    def _ring_at(self, point: QPointF) -> tuple[str, int] | None:
        rings, camera = self.picture.section.rings, self.camera
        if rings is None or not camera.plot.contains(point):
            return None
        row = rings.ring_at(camera.metres(point))
        return None if row is None else rings.name_of(row)

    def _level_at(self, point: QPointF) -> Level | None:
        scene = self.state.scene
        if self.view is View.PLAN:
            return next((level for level in scene.levels if level.id == self.state.level), None)
        return scene.level_at(float(self.camera.metres(point)[1]))

    def _grips(self) -> tuple[int, list[int]]:
        """The one selected unit, and the sides by which it can be resized."""
        picture = self.picture
        if len(picture.selection.units) == 1 and self.state.tool is Tool.SELECT:
            for row in picture.scene.rows(picture.selection.units).tolist():
                rect = picture.section.rects[row]
                room = (rect[2:] - rect[:2]) * self.camera.scales > 3 * _GRIP
                return row, [s for s in range(4) if self.view.value[s % 2] != DEPTH and room[s % 2]]
        return 0, []

    def _edge_at(self, point: QPointF) -> tuple[int, int] | None:
        row, sides = self._grips()
        at = (point.x(), point.y())
        for side in sides:
            rect, other = self.camera.pixels(self.picture.section.rects[row]), 1 - side % 2
            if (
                abs(rect[side] - at[side % 2]) <= _GRIP
                and rect[other] <= at[other] <= rect[other + 2]
            ):
                return row, side
        return None

    def _boundary_at(self, point: QPointF) -> int | None:
        if self.view is not View.CROSS and self._unit_at(point) is None:
            for index, x in enumerate(self.state.scene.zones.boundaries):
                if abs(self.camera.point(x, 0).x() - point.x()) <= _GRIP:
                    return index
        return None

    def _tool_gesture(self, point: QPointF) -> Gesture | None:
        tool, row = self.state.tool, self._unit_at(point)
        if tool is Tool.LINK and row is not None:
            return gestures.Connect(self._press(point), row)
        if self.view is View.CROSS or not self.camera.plot.contains(point):
            return None
        if tool is Tool.SPLIT and row is not None:
            return gestures.Split(self._press(point), row)
        if tool is Tool.DRAW and row is None and (level := self._level_at(point)):
            return gestures.Draw(self._press(point), level)
        return None

    def _select_gesture(self, point: QPointF, keys: Keys) -> Gesture:
        press, row = self._press(point), self._unit_at(point)
        if keys & Keys.ShiftModifier:
            return gestures.RubberBand(press)
        if edge := self._edge_at(point):
            return gestures.Resize(press, *edge)
        if (boundary := self._boundary_at(point)) is not None:
            return gestures.Boundary(press, boundary)
        if row is None:
            return gestures.RubberBand(press)
        name = press.section.scene.project.units[row].id
        if name not in self.editor.selected:
            if keys & Keys.ControlModifier:
                return gestures.RubberBand(press)
            self.editor.document.select([name])
        return gestures.Move(press, row)

    def _drive_gesture(self, point: QPointF, keys: Keys) -> Gesture | None:
        """Only a drive that is already selected moves, so that a band can start anywhere."""
        rings, ring = self.picture.section.rings, self._ring_at(point)
        if rings is None:
            return None
        held = ring is not None and ring[0] in self.editor.document.selection.drives
        if ring and held and self.view is View.PLAN and not keys & Keys.ShiftModifier:
            return DriveMove(self._press(point), rings, ring[0])
        return DriveBand(self._press(point), rings)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self._button != _Button.NoButton:
            self._cancel()
            return
        self._button, self._dragging = event.button(), False
        self._pressed = self._last = event.position()
        self._show(
            self._tool_gesture(self._pressed) if self._button == _Button.LeftButton else None
        )

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if event.button() == _Button.MiddleButton:
            self.zoom_to_fit()
        elif self.state.tool in (Tool.SELECT, Tool.RINGS):
            self.mousePressEvent(event)
            chosen = self.editor.document.selection
            if (chosen.units or chosen.drives) and not event.modifiers():
                self.editor.show_properties()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        point = event.position()
        if self._button == _Button.NoButton:
            self._hover(point)
            return
        if not self._dragging:
            if (point - self._pressed).manhattanLength() < QApplication.startDragDistance() / 2:
                return
            self._dragging = True
            if self._button == _Button.LeftButton and self.state.tool is Tool.SELECT:
                self._gesture = self._select_gesture(self._pressed, event.modifiers())
            elif self._button == _Button.LeftButton and self.state.tool is Tool.RINGS:
                self._gesture = self._drive_gesture(self._pressed, event.modifiers())
        if self._button != _Button.LeftButton:
            self.setCursor(_Cursor.ClosedHandCursor)
            self.pan(point - self._last)
        elif self._gesture:
            self._gesture.drag(self.camera.metres(point), event.modifiers())
            self._show(self._gesture)
        self._last = point

    def _hover(self, point: QPointF) -> None:
        cursor = _Cursor.ArrowCursor
        if self.state.tool is not Tool.SELECT:
            cursor = _Cursor.CrossCursor
        elif edge := self._edge_at(point):
            cursor = _Cursor.SizeVerCursor if edge[1] % 2 else _Cursor.SizeHorCursor
        elif self._boundary_at(point) is not None:
            cursor = _Cursor.SplitHCursor
        self.setCursor(cursor)
        self._show(None if self.state.tool is Tool.LINK else self._tool_gesture(point))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if event.button() != self._button:
            return
        gesture, dragged, point = self._gesture, self._dragging, event.position()
        if gesture and dragged:
            gesture.drag(self.camera.metres(point), event.modifiers())
        self._cancel()
        self.unsetCursor()
        if gesture and (dragged or self.state.tool is not Tool.LINK):
            gesture.finish()
        elif event.button() == _Button.LeftButton and not dragged:
            self._click(
                point, bool(event.modifiers() & (Keys.ControlModifier | Keys.ShiftModifier))
            )
        elif event.button() == _Button.RightButton and not dragged:
            self._ask_menu(point)

    def leaveEvent(self, event: QEvent) -> None:
        if self._button == _Button.NoButton:
            self._show(None)

    def _click(self, point: QPointF, toggle: bool) -> None:
        picture, camera, document = self.picture, self.camera, self.editor.document
        project, selection = picture.scene.project, document.selection
        if not camera.plot.contains(point):
            place = self._place(point)
            names = {u.id for u in project.units if u.area == place.area or u.level == place.level}
            document.select(names | selection.units if toggle else names)
        elif self.state.tool is Tool.RINGS:
            self._click_ring(point, toggle)
        elif (row := picture.link_at(camera, point)) is not None and not (
            toggle and selection.units
        ):
            key = {link_key(project.sequence[row])}
            self.state.select_links(picture.selected_links ^ key if toggle else key)
        elif (row := picture.heading_at(camera, point)) is not None and not (
            toggle and selection.units
        ):
            heading = {project.development[row].key}
            document.select(headings=selection.headings ^ heading if toggle else heading)
        elif (row := self._unit_at(point)) is not None:
            name = {project.units[row].id}
            ring = None if toggle else self._ring_at(point)
            document.select(selection.units ^ name if toggle else name, ring=ring)
        elif not toggle:
            self.state.select_links([])

    def _click_ring(self, point: QPointF, toggle: bool) -> None:
        """The long section has no rings, so there a click takes the drives of a unit."""
        document, ring, row = self.editor.document, self._ring_at(point), self._unit_at(point)
        project, names = document.project, set(ring[:1] if ring else ())
        if self.view is View.LONG and row is not None:
            names = {drive.id for drive in project.drives if drive.unit == project.units[row].id}
        if toggle:
            document.select(drives=document.selection.drives ^ names)
        else:
            document.select(drives=names, ring=ring)

    def _place(self, point: QPointF) -> Place:
        """The band above the plot names only an area, and the margins beside it only a level."""
        plot, zones, level = self.camera.plot, self.state.scene.zones, self._level_at(point)
        if (row := self._unit_at(point)) is not None:
            unit = self.state.scene.project.units[row]
            return Place(unit.area, unit.level)
        x = self.state.x if self.view is View.CROSS else float(self.camera.metres(point)[0])
        return Place(
            zones.area_at(x)
            if zones.spans
            and plot.left() <= point.x() <= plot.right()
            and point.y() <= plot.bottom()
            else None,
            level.id if level and plot.top() <= point.y() <= plot.bottom() else None,
        )

    def _ask_menu(self, point: QPointF) -> None:
        row, picture = self._unit_at(point), self.picture
        on_selection = (
            row is not None and picture.scene.project.units[row].id in self.editor.selected
        )
        ring, chosen = self._ring_at(point), picture.selection
        if ring and (ring[0] in chosen.drives or on_selection):
            self.editor.document.set_selection(replace(chosen, ring=ring))
        elif not on_selection or picture.link_at(self.camera, point) is not None:
            if self.camera.plot.contains(point):
                self._click(point, toggle=False)
            else:
                self.state.select_links([])
        self.menu_requested.emit(self._place(point), self.mapToGlobal(point.toPoint()))

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        """The mouse's menu waits for the release, because the right button also pans."""
        if event.reason() != QContextMenuEvent.Reason.Mouse:
            self.menu_requested.emit(None, self.mapToGlobal(self.rect().center()))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() != Qt.Key.Key_Escape:
            event.setAccepted(arrow_key(self, self.editor, event))
        elif self._button != _Button.NoButton:
            self._cancel()
        elif self.state.tool is not Tool.SELECT:
            self._cancel()
            self.state.set_tool(Tool.SELECT)
        else:
            self.state.select_links([])

    def paint_over(self, painter: QPainter) -> None:
        camera, plot = self.camera, self.camera.plot
        if self.marks_cut:
            x = camera.point(self.state.x, 0).x()
            marks = [[x, plot.top(), x, plot.top() + 9], [x, plot.bottom() - 9, x, plot.bottom()]]
            stroke(painter, np.array(marks), pen(colours().accent, 3))
        row, sides = self._grips()
        for side in sides:
            rect = camera.pixels(self.picture.section.rects[row])
            grip = np.tile((rect[:2] + rect[2:]) / 2, 2)
            grip[side % 2 :: 2] = rect[side]
            fill_rects(painter, np.rint(grip + np.array([-4, -4, 4, 4]))[None], colours().selection)
            fill_rects(painter, np.rint(grip + np.array([-2, -2, 2, 2]))[None], colours().canvas)
        if self._gesture:
            self._gesture.paint(painter)
