"""The picture of the mine, which is turned, moved and picked with the mouse and the keys."""

from collections.abc import Callable
from dataclasses import replace
from time import perf_counter

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, QTimer, Signal
from PySide6.QtGui import (
    QColor,
    QImage,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QResizeEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QApplication, QWidget

from slc_desktop.mine.arrays import Floats
from slc_desktop.scene.camera import OrbitCamera
from slc_desktop.scene.mesh import Body, Hit, pick
from slc_desktop.ui.common.theme import colours
from slc_desktop.ui.view3d.annotation import annotate, paint_card
from slc_desktop.ui.view3d.exhibit import Tableau
from slc_desktop.ui.view3d.printing import MARGINS, rendered

_Button, _Key = Qt.MouseButton, Qt.Key
_DEGREES_A_PIXEL, _DEGREES_A_KEY, _PIXELS_A_KEY = 0.4, 5, 40
_REST_MS, _HOVER_MS = 250, 30
# A picture at rest is drawn with so many pixels for each of the widget's, to smooth its edges.
_SHARP = 2.0
_DRAFTS, _SLOW_SECONDS = (1.0, 0.8, 0.64, 0.5), 0.025
_ARROWS = {
    _Key.Key_Left: (-1, 0),
    _Key.Key_Right: (1, 0),
    _Key.Key_Up: (0, -1),
    _Key.Key_Down: (0, 1),
}


class MineView(QWidget):
    """`compose` is asked for the tableau when it is painted, so changes that crowd are merged."""

    #: A `Hit` or None, and whether it is to be added to the selection.
    clicked = Signal(object, bool)
    fit_requested = Signal()

    def __init__(
        self, compose: Callable[[], Tableau | None], describe: Callable[[Hit], list[str]]
    ) -> None:
        super().__init__()
        self._compose, self._describe = compose, describe
        self.camera = OrbitCamera()
        #: The points that stay in sight, until the planner moves the camera.
        self.fitted: Floats | None = None
        self.card: list[str] = []
        self._tableau: Tableau | None = None
        self._outdated = True
        self._image: QImage | None = None
        self._pressed = self._last = QPointF()
        self._dragging = False
        self._coarseness = 0
        self._pivot: Floats | None = None
        self._rest = QTimer(self, singleShot=True, interval=_REST_MS)
        self._rest.timeout.connect(self.sharpen)
        self._hover = QTimer(self, singleShot=True, interval=_HOVER_MS)
        self._hover.timeout.connect(self._read_out)
        self.setAccessibleName("3D view")
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMouseTracking(True)
        self.setMinimumSize(170, 120)

    @property
    def tableau(self) -> Tableau | None:
        if self._outdated:
            self._outdated, self._tableau = False, self._compose()
        return self._tableau

    def refresh(self) -> None:
        self._outdated = True
        self._redraw()

    def _redraw(self) -> None:
        self._image, self.card = None, []
        self.update()

    def look(self, camera: OrbitCamera, fitted: Floats | None = None) -> None:
        camera = replace(camera, size=(max(self.width(), 1), max(self.height(), 1)))
        self.fitted = fitted
        self.camera = camera if fitted is None else camera.fitted(fitted, MARGINS)
        self._redraw()

    def zoom(self, factor: float, about: QPointF | None = None) -> None:
        about = QRectF(self.rect()).center() if about is None else about
        self.look(self.camera.zoomed(factor, about.x(), about.y()))

    def hit_at(self, point: QPointF) -> Hit | None:
        shapes = self.tableau.shapes if self.tableau else []
        return pick([s for s in shapes if isinstance(s, Body)], self.camera, point.x(), point.y())

    def sharpen(self) -> None:
        if self.tableau and self.isVisible() and not self._dragging:
            ratio = self.devicePixelRatioF()
            image = rendered(self.tableau, self.camera, colours(), max(_SHARP, ratio))
            smoothly = Qt.TransformationMode.SmoothTransformation
            self._image = image.scaled(self.size() * ratio, mode=smoothly)
            if self.underMouse():
                self._hover.start()
            self.update()

    def _draft(self, tableau: Tableau) -> QImage:
        """While the mouse drags, a slow computer gets fewer pixels and not fewer pictures."""
        if not self._dragging:
            return rendered(tableau, self.camera, colours(), 1.0)
        began = perf_counter()
        image = rendered(tableau, self.camera, colours(), _DRAFTS[self._coarseness])
        seconds = perf_counter() - began
        change = (seconds > _SLOW_SECONDS) - (seconds < _SLOW_SECONDS * 0.6)
        self._coarseness = min(max(self._coarseness + change, 0), len(_DRAFTS) - 1)
        return image

    def paintEvent(self, event: QPaintEvent) -> None:
        tableau = self.tableau
        if tableau and self._image is None:
            self._image = self._draft(tableau)
            self._rest.start()
        with QPainter(self) as painter:
            if self._image is None or self._image.isNull():
                painter.fillRect(self.rect(), QColor(colours().canvas))
            else:
                painter.drawImage(self.rect(), self._image)
            if tableau:
                annotate(painter, tableau, self.camera, colours())
            if self.card:
                paint_card(painter, self.card, self._last, QRectF(self.rect()), colours())

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.look(self.camera, self.fitted)

    def _read_out(self) -> None:
        hit = self.hit_at(self._last)
        self._show_card(self._describe(hit) if hit else [])

    def _show_card(self, lines: list[str]) -> None:
        if lines or self.card:
            self.card = lines
            self.update()

    def leaveEvent(self, event: QEvent) -> None:
        self._hover.stop()
        self._show_card([])

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._hover.stop()
        self._pressed = self._last = event.position()
        hit = self.hit_at(self._pressed)
        self._pivot = hit and hit.point

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.mousePressEvent(event)
        if event.button() == _Button.MiddleButton:
            self.fit_requested.emit()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        point, buttons = event.position(), event.buttons()
        if buttons == _Button.NoButton:
            self._last, self._dragging = point, False
            if not self._hover.isActive():
                self._hover.start()
            return
        self._dragging |= (
            point - self._pressed
        ).manhattanLength() >= QApplication.startDragDistance() / 2
        if self._dragging:
            step, self._last = point - self._last, point
            shifted = bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
            if bool(buttons & _Button.LeftButton) != shifted:
                step *= _DEGREES_A_PIXEL
                self.look(self.camera.orbited(step.x(), step.y(), self._pivot))
            else:
                self.look(self.camera.panned(step.x(), step.y()))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        dragged, self._dragging = self._dragging, False
        if dragged:
            self._rest.start()
        elif event.button() == _Button.LeftButton:
            adding = Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.ShiftModifier
            self.clicked.emit(self.hit_at(event.position()), bool(event.modifiers() & adding))

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.zoom(1.25 ** (event.angleDelta().y() / 120), event.position())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if (way := _ARROWS.get(_Key(event.key()))) is None:
            event.ignore()
        elif event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            self.look(self.camera.panned(way[0] * _PIXELS_A_KEY, way[1] * _PIXELS_A_KEY))
        else:
            self.look(self.camera.orbited(way[0] * _DEGREES_A_KEY, way[1] * _DEGREES_A_KEY))
