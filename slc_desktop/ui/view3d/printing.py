"""3D pictures with their legend, for a file, the clipboard or the report."""

from dataclasses import replace

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QImage, QPainter

from slc_desktop.mine.arrays import Floats
from slc_desktop.scene.camera import OrbitCamera
from slc_desktop.ui.common.theme import LIGHT, Colours
from slc_desktop.ui.layout.legend import FlowingLegend
from slc_desktop.ui.view3d.annotation import annotate
from slc_desktop.ui.view3d.exhibit import FRONT, Tableau
from slc_desktop.ui.view3d.opengl import renderer

#: Pixels around a mine that is fitted: at the sides they hold the names of levels.
MARGINS = (64, 26)


def rendered(tableau: Tableau, camera: OrbitCamera, colours: Colours, sharpness: float) -> QImage:
    """An empty image where there is no OpenGL."""
    if (drawer := renderer()) is None:
        return QImage()
    return drawer.draw(tableau.shapes, camera, QColor(colours.canvas), QColor(FRONT), sharpness)


def paint_tableau(
    painter: QPainter,
    rect: QRectF,
    tableau: Tableau,
    camera: OrbitCamera,
    fit: Floats | None = None,
    sharpness: float = 2.0,
) -> None:
    """In light colours. The picture has `sharpness` pixels for each of the painter's units."""
    font = QFont(painter.font())
    font.setPixelSize(12)
    painter.save()
    painter.setFont(font)
    painter.translate(rect.topLeft())
    legend = FlowingLegend(tableau.legend, LIGHT, QFontMetricsF(font), rect.width() - 16)
    height = round(rect.height() - (legend.height + 4 if tableau.legend else 0))
    camera = replace(camera, size=(round(rect.width()), height))
    camera = camera if fit is None else camera.fitted(fit, MARGINS)
    # Drawn larger and then shrunk, which smooths the edges.
    image = rendered(tableau, camera, LIGHT, 2 * sharpness)
    image = image.scaledToWidth(
        round(rect.width() * sharpness), Qt.TransformationMode.SmoothTransformation
    )
    painter.setRenderHint(QPainter.RenderHint.LosslessImageRendering)
    painter.drawImage(QRectF(0, 0, *camera.size), image)
    annotate(painter, tableau, camera, LIGHT)
    legend.paint(painter, 8, height + 2)
    painter.restore()
