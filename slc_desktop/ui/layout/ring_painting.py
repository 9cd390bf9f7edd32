"""Paints the rings of a plan or a cross-section, their drives, and the brows."""

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from slc_desktop.mine.arrays import Floats, Mask
from slc_desktop.ui.common.theme import Colours
from slc_desktop.ui.layout.batches import fill_rects, outline_rects
from slc_desktop.ui.layout.camera import Camera
from slc_desktop.ui.layout.colouring import INK
from slc_desktop.ui.layout.picture import LayoutPicture
from slc_desktop.ui.layout.ring_shapes import RingShapes

_BROW = 1.5
_MOST_LABELS = 600


def paint_rings(
    painter: QPainter, picture: LayoutPicture, rings: RingShapes, camera: Camera, colours: Colours
) -> None:
    """What is drawn leaves a ring from the side where the drive began."""
    pixels = np.rint(camera.pixels(rings.rects))
    gaps = (rings.rects[:, 2:] - rings.rects[:, :2]) * camera.scales > 4.5
    pixels[:, 2:] = np.maximum(pixels[:, 2:] - gaps, pixels[:, :2] + 1)
    seen, drawn, axis = camera.sees(pixels), picture.moment.rings[rings.rows], rings.axis
    forward = rings.table.drive_step[rings.drives] > 0
    ore, gone = pixels.copy(), drawn * (pixels[:, axis + 2] - pixels[:, axis])
    ore[:, axis] += gone * forward
    ore[:, axis + 2] -= gone * ~forward
    fill_rects(painter, pixels[seen & (drawn > 0)], colours.grid)
    shades = np.where(
        seen & (drawn < 1), picture.colouring.ring_shades(rings.table)[rings.rows], -1
    )
    for shade in np.unique(shades[shades >= 0]):
        fill_rects(painter, ore[shades == shade], picture.colouring.palette[shade])
    _brows(painter, picture, rings, pixels, forward, colours)
    _values(painter, picture, rings, pixels, seen & (drawn == 0))


def _brows(
    painter: QPainter,
    picture: LayoutPicture,
    rings: RingShapes,
    pixels: Floats,
    forward: Mask,
    colours: Colours,
) -> None:
    """A brow is the far side of the last ring that is begun, until the drive is finished."""
    drawn, drives, axis = picture.moment.rings[rings.rows], rings.drives, rings.axis
    goes_on = np.append(drives[1:] == drives[:-1], False)[: len(drives)]
    working = picture.moment.drives[drives]
    last = np.where(goes_on, np.roll(drawn, -1) == 0, (drawn < 1) | working) & (drawn > 0)
    brows = pixels.copy()
    edge = np.where(forward, pixels[:, axis + 2], pixels[:, axis])
    brows[:, axis], brows[:, axis + 2] = edge - _BROW, edge + _BROW
    fill_rects(painter, brows[last & ~working], colours.text)
    fill_rects(painter, brows[last & working], colours.error)


def _values(
    painter: QPainter, picture: LayoutPicture, rings: RingShapes, pixels: Floats, wanted: Mask
) -> None:
    colouring, metrics = picture.colouring, painter.fontMetrics()
    room = (metrics.horizontalAdvance("000%") + 4, metrics.height() - 2)
    roomy = wanted & (pixels[:, 2:] - pixels[:, :2] > room).all(axis=1)
    if colouring.rings is None or roomy.sum() > _MOST_LABELS:
        return
    painter.setPen(INK)
    for row, (left, top, right, bottom) in zip(rings.rows[roomy], pixels[roomy], strict=True):
        rect = QRectF(left, top, right - left, bottom - top)
        painter.drawText(rect, Qt.AlignmentFlag.AlignCenter, colouring.rings.label(row))


def mark_drives(
    painter: QPainter, picture: LayoutPicture, rings: RingShapes, camera: Camera, colours: Colours
) -> None:
    """Their names stand where they begin. Then the selected drives and ring."""
    drives, selection, metrics = (
        picture.scene.project.drives,
        picture.selection,
        painter.fontMetrics(),
    )
    rows, outlines = rings.outlines()
    pixels = np.rint(camera.pixels(outlines))
    widest = metrics.horizontalAdvance(max((drives[row].id for row in rows), key=len, default=""))
    named = camera.sees(pixels) & (pixels[:, 2] - pixels[:, 0] > widest + 2) & bool(rings.axis)
    painter.setPen(QColor(colours.text))
    for row, (left, top, right, bottom) in zip(rows[named], pixels[named], strict=True):
        y = top - metrics.height() if drives[row].step > 0 else bottom
        rect = QRectF(left, y, right - left, metrics.height())
        painter.fillRect(rect, QColor(colours.canvas))
        painter.drawText(rect, Qt.AlignmentFlag.AlignCenter, drives[row].id)
    if selection.drives:
        chosen = np.rint(camera.pixels(rings.outlines(selection.drives)[1]))
        outline_rects(painter, chosen, colours.selection, 2)
    ring = np.rint(camera.pixels(rings.rect_of(selection.ring))) + np.array([-2, -2, 1, 1])
    outline_rects(painter, ring, colours.text, 2)
