"""Around the mine: rulers in metres, the names of levels and areas, and the surface."""

from collections.abc import Iterator
from math import ceil, floor

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter

from slc_desktop.ui.common.theme import Colours
from slc_desktop.ui.layout.batches import stroke
from slc_desktop.ui.layout.camera import Camera, round_step
from slc_desktop.ui.layout.painting import paint_mine, pen
from slc_desktop.ui.layout.picture import LayoutPicture
from slc_desktop.ui.layout.scene import View

_CENTRED = Qt.AlignmentFlag.AlignCenter
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_AXES = ("Along strike (m)", "Across strike (m)", "Depth (m)")


def plot_area(rect: QRectF, metrics: QFontMetricsF, view: View) -> QRectF:
    line = metrics.height()
    left = metrics.horizontalAdvance("0,000") + line + 10
    right = 6 if view is View.PLAN else metrics.horizontalAdvance("L0000") + 6
    return rect.adjusted(left, line + 8 if view is View.LONG else 4, -right, -2 * line - 6)


def paint_view(painter: QPainter, picture: LayoutPicture, camera: Camera, colours: Colours) -> None:
    painter.save()
    painter.setClipRect(camera.plot, Qt.ClipOperation.IntersectClip)
    if picture.view is not View.PLAN:
        _ground(painter, picture, camera, colours)
    paint_mine(painter, picture, camera, colours)
    if picture.view is not View.CROSS:
        _boundaries(painter, picture, camera, colours)
    if picture.view is not View.PLAN:
        _break_mark(painter, picture, camera, colours)
    painter.restore()
    if picture.view is View.LONG:
        _areas(painter, picture, camera, colours)
    if picture.view is not View.PLAN:
        _level_names(painter, picture, camera, colours)
    _rulers(painter, picture, camera, colours)


def _across(camera: Camera, depth: float) -> QLineF:
    y = round(camera.point(0, depth).y())
    return QLineF(camera.plot.left(), y, camera.plot.right(), y)


def _ground(painter: QPainter, picture: LayoutPicture, camera: Camera, colours: Colours) -> None:
    scene = picture.scene
    painter.setPen(pen(colours.grid))
    for depth in {d for level in scene.levels for d in (level.depth, level.depth + level.height)}:
        painter.drawLine(_across(camera, depth))
    surface = _across(camera, scene.surface)
    painter.setPen(pen(colours.muted))
    painter.drawLine(surface)
    label = QRectF(surface.x1(), surface.y1() + 1, surface.dx() - 6, painter.fontMetrics().height())
    if picture.view is View.LONG and label.bottom() < camera.point(0, scene.top).y():
        cover = f", {scene.top:,.0f} m above (not to scale)" if scene.surface else ""
        painter.drawText(label, _RIGHT, f"Surface{cover}")


def _break_mark(
    painter: QPainter, picture: LayoutPicture, camera: Camera, colours: Colours
) -> None:
    scene = picture.scene
    if scene.surface and (scene.top - scene.surface) * camera.scales[1] > 14:
        x, y = camera.plot.left(), camera.point(0, (scene.surface + scene.top) / 2).y()
        painter.setClipping(False)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        if camera.plot.top() < y < camera.plot.bottom():
            marks = np.array([[x - 5, y + dy + 2, x + 5, y + dy - 2] for dy in (-2, 2)])
            stroke(painter, marks, pen(colours.muted))


def _areas(painter: QPainter, picture: LayoutPicture, camera: Camera, colours: Colours) -> None:
    """A band of names, with a grip at each boundary."""
    zones, plot, metrics = picture.scene.zones, camera.plot, painter.fontMetrics()
    if not zones.spans:
        return
    ends = list(zones.spans.values())
    edges = [round(camera.point(x, 0).x()) for x in (ends[0][0], *zones.boundaries, ends[-1][1])]
    band = QRectF(
        plot.left(), plot.top() - metrics.height() - 5, plot.width(), metrics.height() + 3
    )
    for name, left, right in zip(zones.areas, edges, edges[1:], strict=False):
        rect = QRectF(left + 2, band.top(), right - left - 4, band.height()) & band
        if rect.width() > 0:
            painter.fillRect(rect, QColor(colours.grid))
            painter.setPen(QColor(colours.text))
            text = metrics.elidedText(name, Qt.TextElideMode.ElideRight, int(rect.width()))
            painter.drawText(rect, _CENTRED, text)
    for x in (x for x in edges[1:-1] if plot.left() <= x <= plot.right()):
        painter.fillRect(QRectF(x - 2, band.top(), 3, band.height()), QColor(colours.muted))


def _boundaries(
    painter: QPainter, picture: LayoutPicture, camera: Camera, colours: Colours
) -> None:
    scene, section = picture.scene, picture.section
    steps = scene.boundary_steps
    if picture.view is View.PLAN:
        depths = [level.depth for level in scene.levels if level.id == section.cut.level]
        steps = steps[np.isin(steps[:, 1], depths)]
        steps[:, 1::2] = section.bounds[1::2]
    pixels = np.rint(camera.pixels(steps))
    pixels[:, ::2] -= 1
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
    stroke(painter, pixels[camera.sees(pixels)], pen(colours.text, 1, Qt.PenStyle.DashLine))


def _level_names(
    painter: QPainter, picture: LayoutPicture, camera: Camera, colours: Colours
) -> None:
    plot, metrics = camera.plot, painter.fontMetrics()
    width, line, free = metrics.horizontalAdvance("L0000"), metrics.height(), plot.top()
    painter.setPen(QColor(colours.text))
    for level in picture.scene.levels:
        top = camera.point(0, level.depth + level.height / 2).y() - line / 2
        if free <= top <= plot.bottom() - line:
            text = metrics.elidedText(level.id, Qt.TextElideMode.ElideRight, width)
            painter.drawText(QRectF(plot.right() + 5, top, width + 1, line), _LEFT, text)
            free = top + line - 2


def _ticks(low: float, high: float, least: float) -> Iterator[tuple[float, str]]:
    step = round_step(max(least, 1.0))
    for count in range(ceil(low / step), floor(high / step) + 1):
        yield count * step, f"{count * step:,.0f}"


def _rulers(painter: QPainter, picture: LayoutPicture, camera: Camera, colours: Colours) -> None:
    plot, scene, line = camera.plot, picture.scene, painter.fontMetrics().height()
    (left, top), (right, bottom) = camera.metres(plot.topLeft()), camera.metres(plot.bottomRight())
    painter.setPen(pen(colours.muted))
    painter.drawLines(
        [QLineF(plot.topLeft(), plot.bottomLeft()), QLineF(plot.bottomLeft(), plot.bottomRight())]
    )
    for metres, text in _ticks(left, right, 4 * line / camera.scale):
        x = camera.point(metres, 0).x()
        painter.drawLine(QLineF(x, plot.bottom(), x, plot.bottom() + 4))
        painter.drawText(QRectF(x - 50, plot.bottom() + 4, 100, line), _CENTRED, text)
    least, grid = 1.6 * line / camera.scales[1], scene.project.survey
    if picture.view is View.PLAN or not (grid and abs(grid.surface) < 1e9):
        grid, ticks = None, list(_ticks(top, bottom, least))
    else:
        marks = _ticks(grid.surface - bottom, grid.surface - top, least)
        ticks = sorted((grid.surface - elevation, text) for elevation, text in marks)
    if picture.view is not View.PLAN:
        ticks = [tick for tick in ticks if tick[0] >= (scene.top if scene.surface else 0)]
        room = not ticks or (ticks[0][0] - scene.surface) * camera.scales[1] > line
        if top <= scene.surface <= bottom and room:
            ticks.append((scene.surface, f"{grid.surface if grid else 0:,.0f}"))
    for metres, text in ticks:
        y = camera.point(0, metres).y()
        painter.drawLine(QLineF(plot.left() - 4, y, plot.left(), y))
        painter.drawText(QRectF(plot.left() - 106, y - line / 2, 100, line), _RIGHT, text)
    across, down = picture.view.value
    caption = QRectF(plot.left(), plot.bottom() + line + 4, plot.width(), line)
    painter.drawText(caption, _CENTRED, _AXES[across])
    if camera.exaggeration > 1:
        painter.drawText(caption, _RIGHT, f"Heights ×{camera.exaggeration}")
    painter.save()
    painter.translate(
        QPointF(
            plot.left() - painter.fontMetrics().horizontalAdvance("0,000") - line - 8,
            plot.center().y(),
        )
    )
    painter.rotate(-90)
    painter.drawText(QRectF(-100, 0, 200, line), _CENTRED, "Elevation (m)" if grid else _AXES[down])
    painter.restore()
