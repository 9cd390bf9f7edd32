"""The whole long section with its legend, on any paint device."""

from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter

from slc_desktop.mine.inputs.project import Project
from slc_desktop.schedule.progress import as_designed
from slc_desktop.schedule.result import Result
from slc_desktop.ui.common.theme import LIGHT, Colours
from slc_desktop.ui.layout.camera import Camera
from slc_desktop.ui.layout.colouring import START, Colouring, colouring
from slc_desktop.ui.layout.frame import paint_view, plot_area
from slc_desktop.ui.layout.legend import LayoutLegend
from slc_desktop.ui.layout.picture import LayoutPicture, Section
from slc_desktop.ui.layout.scene import Scene, ViewPlane


def paint_long_section(painter: QPainter, rect: QRectF, result: Result, scale: float = 1.0) -> None:
    """Coloured by start period, for paper. `scale` is the painter's units to a screen pixel."""
    picture = still(result.project, colouring(result.project, START, result))
    font = QFont(painter.font())
    font.setPixelSize(12)
    painter.save()
    painter.translate(rect.topLeft())
    painter.scale(scale, scale)
    painter.setFont(font)
    paint_fitted(painter, QRectF(0, 0, rect.width() / scale, rect.height() / scale), picture, LIGHT)
    painter.restore()


def still(project: Project, colours: Colouring) -> LayoutPicture:
    return LayoutPicture(Section(Scene(project), ViewPlane()), colours, as_designed(project))


def paint_fitted(painter: QPainter, rect: QRectF, picture: LayoutPicture, colours: Colours) -> None:
    metrics = QFontMetricsF(painter.fontMetrics())
    legend = LayoutLegend(picture, colours, metrics, rect.width() - 16)
    painter.setClipRect(rect)
    painter.fillRect(rect, QColor(colours.canvas))
    camera = Camera()
    camera.plot = plot_area(rect.adjusted(0, 2, 0, -legend.height - 6), metrics, picture.view)
    camera.fit_exaggerated(picture.section.bounds, picture.scene.height)
    paint_view(painter, picture, camera, colours)
    legend.paint(painter, rect.left() + 8, rect.bottom() - legend.height - 2)
