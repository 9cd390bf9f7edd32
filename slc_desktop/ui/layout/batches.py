"""Many rectangles or lines in one call to Qt. Each is a row of left, top, right and bottom."""

from typing import Any

import numpy as np
from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen
from shiboken6 import wrapInstance

from slc_desktop.mine.arrays import Floats


def _as_array(numbers: Floats, kind: type[QRectF | QLineF]) -> tuple[Any, int]:
    """Qt reads rows of four doubles in place. The caller keeps `numbers` alive meanwhile."""
    return wrapInstance(numbers.ctypes.data, kind), len(numbers)


def with_sizes(pixels: Floats) -> Floats:
    sized = np.array(pixels, dtype=np.float64, order="C")
    sized[:, 2:] -= sized[:, :2]
    return sized


def fill_rects(painter: QPainter, pixels: Floats, colour: str | QColor) -> None:
    if len(pixels):
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(colour))
        rects = with_sizes(pixels)
        painter.drawRects(*_as_array(rects, QRectF))


def outline_rects(painter: QPainter, pixels: Floats, colour: str | QColor, width: float) -> None:
    """As four thin rectangles each, which is many times quicker than a wide pen."""
    sides = np.tile(pixels, (4, 1, 1))
    for side in range(4):
        sides[side, :, (side + 2) % 4] = pixels[:, side] + (width if side < 2 else -width)
    fill_rects(painter, sides.reshape(-1, 4), colour)


def stroke(painter: QPainter, segments: Floats, with_pen: QPen) -> None:
    if len(segments):
        painter.setPen(with_pen)
        lines = np.ascontiguousarray(segments, dtype=np.float64)
        painter.drawLines(*_as_array(lines, QLineF))
