"""What is written over a 3D picture: names of levels, north arrow, scale, date and figures."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPainterPath, QPolygonF

from slc_desktop import figures
from slc_desktop.mine.inputs.mine_grid import MineGrid
from slc_desktop.scene.camera import OrbitCamera
from slc_desktop.ui.common.theme import Colours
from slc_desktop.ui.layout.batches import stroke
from slc_desktop.ui.layout.camera import round_step
from slc_desktop.ui.layout.painting import pen
from slc_desktop.ui.view3d.exhibit import Tableau

_CENTRED = Qt.AlignmentFlag.AlignCenter
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_MARGIN, _ROSE, _LEAST_BAR, _LEADER = 14, 20, 60, 16


def annotate(painter: QPainter, tableau: Tableau, camera: OrbitCamera, colours: Colours) -> None:
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setClipRect(QRectF(0, 0, *camera.size), Qt.ClipOperation.IntersectClip)
    edges = camera.project(tableau.marked)[..., :2].reshape(-1, 4).clip(-1e5, 1e5)
    stroke(painter, edges, pen(colours.selection, 1.4))
    _level_names(painter, tableau, camera, colours)
    _north_arrow(painter, tableau.strike_azimuth, camera, colours)
    _scale_bar(painter, camera, colours)
    font = QFont(painter.font())
    font.setBold(True)
    painter.setFont(font)
    _write(painter, QPointF(_MARGIN, _MARGIN + 4), tableau.caption, colours)
    painter.restore()


def _veil(colours: Colours) -> QColor:
    veil = QColor(colours.canvas)
    veil.setAlphaF(0.8)
    return veil


def _write(painter: QPainter, left: QPointF, text: str, colours: Colours) -> None:
    """On a patch of the background, so that it can be read over the mine."""
    if text:
        metrics = QFontMetricsF(painter.font())
        box = QRectF(
            0, -metrics.height() / 2, metrics.horizontalAdvance(text) + 2, metrics.height()
        )
        box.translate(left)
        painter.fillRect(box.adjusted(-2, 1, 1, -1), _veil(colours))
        painter.setPen(QColor(colours.text))
        painter.drawText(box, _LEFT, text)


def _level_names(
    painter: QPainter, tableau: Tableau, camera: OrbitCamera, colours: Colours
) -> None:
    """To the right of the ore, as far as there is room. In plan they would lie on each other."""
    if abs(camera.plunge) > 75 and len(tableau.levels) > 1:
        return
    line, taken = painter.fontMetrics().height(), list[float]()
    seen = (camera.project(corners) for _, corners in tableau.levels)
    ends = np.array([own[own[:, 0].argmax(), :2] for own in seen]).reshape(-1, 2)
    for (name, _), (x, y) in zip(tableau.levels, ends.tolist(), strict=True):
        # Clear of the levels above and below, which may reach further.
        clear = float(ends[np.abs(ends[:, 1] - y) < 3 * line, 0].max()) + _LEADER
        inside = x > 0 and clear < camera.size[0] and 0 < y < camera.size[1]
        if inside and all(abs(y - other) >= line for other in taken):
            taken.append(y)
            painter.setPen(pen(colours.muted, 0.8))
            painter.drawLine(QLineF(x + 3, y, clear, y))
            _write(painter, QPointF(clear + 4, y), name[:24], colours)


def north_on_screen(strike_azimuth: float, camera: OrbitCamera) -> QPointF:
    """As on a map that is held with the direction of view at its top."""
    north = np.array(MineGrid(azimuth=strike_azimuth).to_mine(0.0, 1.0, 0.0))
    right = camera.axes[0]
    ahead = np.array([right[1], -right[0], 0]) * (1 if camera.plunge >= 0 else -1)
    return QPointF(north @ right, -north @ ahead)


def _north_arrow(painter: QPainter, azimuth: float, camera: OrbitCamera, colours: Colours) -> None:
    line = painter.fontMetrics().height()
    reach = _ROSE + line + 2
    centre = QPointF(camera.size[0] - reach - 6, camera.size[1] - reach - 4)
    north = north_on_screen(azimuth, camera)
    side = QPointF(-north.y(), north.x()) * _ROSE * 0.42
    painter.setPen(pen(colours.muted, 0.8))
    painter.setBrush(_veil(colours))
    painter.drawEllipse(centre, _ROSE, _ROSE)
    tip, notch, tail = (centre + north * _ROSE * share for share in (0.92, -0.35, -0.7))
    painter.setPen(pen(colours.text, 0.8))
    for wing, fill in ((tail + side, colours.text), (tail - side, colours.canvas)):
        painter.setBrush(QColor(fill))
        painter.drawPolygon(QPolygonF([tip, wing, notch]))
    width = painter.fontMetrics().horizontalAdvance("N")
    _write(painter, centre + north * (_ROSE + line * 0.6) - QPointF(width / 2, 0), "N", colours)


def _scale_bar(painter: QPainter, camera: OrbitCamera, colours: Colours) -> None:
    metres = round_step(_LEAST_BAR / camera.scale)
    text, metrics = figures.amount(metres, "m"), painter.fontMetrics()
    reach = _ROSE + metrics.height() + 2
    bar = QRectF(0, 0, metres * camera.scale, 5)
    bar.moveBottomRight(
        QPointF(camera.size[0] - 2 * reach - _MARGIN, camera.size[1] - reach + _ROSE - 8)
    )
    painter.setPen(pen(colours.text, 0.8))
    for part, fill in enumerate((colours.text, colours.canvas) * 2):
        painter.setBrush(QColor(fill))
        painter.drawRect(QRectF(bar.left() + part * bar.width() / 4, bar.top(), bar.width() / 4, 5))
    left = bar.center().x() - metrics.horizontalAdvance(text) / 2
    _write(painter, QPointF(left, bar.top() - metrics.height() / 2 - 2), text, colours)


def paint_card(
    painter: QPainter, lines: Sequence[str], near: QPointF, room: QRectF, colours: Colours
) -> None:
    """Plain text beside the mouse. The first line is the title."""
    plain, bold = QFont(painter.font()), QFont(painter.font())
    bold.setBold(True)
    fonts = [bold, *[plain] * (len(lines) - 1)]
    line = QFontMetricsF(plain).height() + 1
    widths = (
        QFontMetricsF(f).horizontalAdvance(text) for f, text in zip(fonts, lines, strict=True)
    )
    card = QRectF(near.x() + 18, near.y() + 18, max(widths) + 20, line * len(lines) + 12)
    if card.right() > room.right():
        card.moveLeft(max(near.x() - 12 - card.width(), 0))
    card.moveTop(max(min(card.top(), room.bottom() - card.height() - 2), 0))
    outline = QPainterPath()
    outline.addRoundedRect(card, 4, 4)
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.fillPath(outline, QColor(colours.canvas))
    painter.strokePath(outline, pen(colours.muted, 0.8))
    painter.setPen(QColor(colours.text))
    for row, (font, text) in enumerate(zip(fonts, lines, strict=True)):
        painter.setFont(font)
        painter.drawText(
            QRectF(card.left() + 10, card.top() + 6 + row * line, card.width(), line), _LEFT, text
        )
    painter.restore()
