"""One view of the mine that zooms, pans and answers with tooltips."""

import numpy as np
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QFontMetricsF, QHelpEvent, QPainter, QPaintEvent, QWheelEvent
from PySide6.QtWidgets import QToolTip, QWidget

from slc_desktop.mine.arrays import Floats
from slc_desktop.ui.common.dialogs import plain_tip
from slc_desktop.ui.common.theme import colours
from slc_desktop.ui.layout.camera import Camera
from slc_desktop.ui.layout.frame import paint_view, plot_area
from slc_desktop.ui.layout.picture import LayoutPicture
from slc_desktop.ui.layout.scene import View, extent
from slc_desktop.ui.layout.state import LayoutState
from slc_desktop.ui.layout.tips import tip_at


class Viewport(QWidget):
    """It keeps the whole mine in sight until the planner zooms or pans."""

    #: The planner zoomed or panned.
    moved = Signal()

    def __init__(self, state: LayoutState, view: View) -> None:
        super().__init__()
        self.state, self.view = state, view
        self._camera = Camera()
        self._whole = True
        self._fitted: Floats | None = None
        #: Of the heights. None is as much as thin levels need.
        self.exaggeration: int | None = None if view is View.LONG else 1
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setMinimumSize(170, 120)
        state.changed.connect(self.update)
        state.document.opened.connect(self.zoom_to_fit)

    @property
    def picture(self) -> LayoutPicture:
        return self.state.picture(self.view)

    @property
    def camera(self) -> Camera:
        camera = self._camera
        plot = plot_area(QRectF(self.rect()), QFontMetricsF(self.font()), self.view)
        resized, camera.plot = plot != camera.plot, plot
        if self._whole:
            # An edit that stays in sight must not shift the view under the mouse.
            bounds = self.picture.section.bounds
            if resized or self._fitted is None or not camera.holds(bounds):
                self._fitted = bounds
                if self.exaggeration is None:
                    camera.fit_exaggerated(bounds, self.picture.scene.height)
                else:
                    camera.fit(bounds)
        return camera

    def exaggerate(self, factor: int | None) -> None:
        self.exaggeration, self._camera.exaggeration = factor, factor or 1
        self.zoom_to_fit()

    def zoom_to_fit(self) -> None:
        self._whole, self._fitted = True, None
        self.update()

    def zoom(self, factor: float, about: QPointF | None = None) -> None:
        camera, self._whole = self.camera, False
        about = camera.plot.center() if about is None else about
        camera.zoom(factor, about)
        if self.exaggeration is None:
            camera.ease_exaggeration(self.picture.scene.height, about)
        self.update()
        self.moved.emit()

    def pan(self, by: QPointF) -> None:
        camera, self._whole = self.camera, False
        camera.pan(by)
        self.update()
        self.moved.emit()

    def follow(self, other: "Viewport") -> None:
        """Shows the same stretch of strike as the other view, if it has room to."""
        if not self.isVisible():
            return
        camera, led, bounds = self.camera, other.camera, self.picture.section.bounds.copy()
        half = led.plot.width() / 2 / led.scale
        bounds[::2] = led.centre[0] - half, led.centre[0] + half
        camera.fit(bounds, margin=6)
        self._whole = False
        self.update()

    def bring_into_sight(self, closely: bool = False) -> None:
        """Pans to the selection. `closely` also zooms in until its names can be read."""
        picture, camera = self.picture, self.camera
        lines, project = picture.section.lines, picture.scene.project
        chosen = picture.selection.headings
        headings = (
            [n for n, h in enumerate(project.development) if h.key in chosen] if chosen else []
        )
        rects = picture.section.rects[picture.scene.rows(picture.selection.units)]
        if rings := picture.section.rings:
            rects = np.vstack([rects, rings.rect_of(picture.selection.ring)])
        bounds = extent(np.vstack([rects, lines.segments[np.isin(lines.headings, headings)]]))
        if bounds is None:
            return
        readable = 64 / max(picture.section.unit_size, 1.0)
        scale = readable if closely and camera.scale < readable / 2 else camera.scale
        if scale != camera.scale or not camera.holds(bounds):
            self._whole = False
            if scale != camera.scale:
                camera.exaggeration = self.exaggeration or 1
            camera.fit(bounds)
            camera.scale = min(camera.scale, scale)
            self.update()
            self.moved.emit()

    def wheelEvent(self, event: QWheelEvent) -> None:
        turn = event.angleDelta()
        if event.modifiers() & Qt.KeyboardModifier.ShiftModifier or abs(turn.x()) > abs(turn.y()):
            self.pan(QPointF((turn.x() or turn.y()) / 2, 0))
        else:
            self.zoom(1.25 ** (turn.y() / 120), event.position())

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            point, camera = QPointF(event.pos()), self.camera
            tip = (
                tip_at(self.state, self.picture, camera, point)
                if camera.plot.contains(point)
                else ""
            )
            QToolTip.showText(event.globalPos(), tip and plain_tip(tip), self)
            return True
        return super().event(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(colours().canvas))
            camera = self.camera
            paint_view(painter, self.picture, camera, colours())
            painter.setClipRect(camera.plot)
            self.paint_over(painter)

    def paint_over(self, painter: QPainter) -> None:
        """For what goes on top of the mine."""
