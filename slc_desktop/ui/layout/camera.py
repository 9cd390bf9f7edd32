"""Between metres and pixels, at one scale for both axes unless the heights are exaggerated."""

from math import floor, log10

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from slc_desktop.mine.arrays import Floats, Mask

_SCALES = (1e-7, 200.0)
EXAGGERATIONS = (1, 2, 3, 5, 10)
# Pixels. A level of this height has room for the names of its units.
_ROOMY_LEVEL = 24


def round_step(least: float) -> float:
    """The first of 1, 2, 5, 10, 20... that is at least this."""
    power = 10.0 ** floor(log10(least))
    return next(power * factor for factor in (1, 2, 5, 10) if power * factor >= least)


def _pair(point: QPointF) -> Floats:
    return np.array([point.x(), point.y()])


class Camera:
    def __init__(self) -> None:
        #: The part of the widget that shows the mine, inside the rulers.
        self.plot = QRectF(0, 0, 1, 1)
        self.centre: Floats = np.zeros(2)
        #: Pixels a metre across the screen. Down it, they are `exaggeration` times as many.
        self.scale = 1.0
        self.exaggeration = 1

    @property
    def scales(self) -> Floats:
        return np.array([self.scale, self.scale * self.exaggeration])

    @property
    def _shift(self) -> Floats:
        return _pair(self.plot.center()) - self.centre * self.scales

    def pixels(self, metres: Floats) -> Floats:
        """Of points, rectangles or segments: x and y alternate along the last axis."""
        points = metres.shape[-1] // 2
        return metres * np.tile(self.scales, points) + np.tile(self._shift, points)

    def point(self, across: float, down: float) -> QPointF:
        x, y = self.centre.tolist()
        return self.plot.center() + QPointF(across - x, (down - y) * self.exaggeration) * self.scale

    def metres(self, point: QPointF) -> Floats:
        return (_pair(point) - self._shift) / self.scales

    def sees(self, pixels: Floats) -> Mask:
        plot = self.plot.adjusted(-4, -4, 4, 4)
        a, b = pixels[:, :2], pixels[:, 2:]
        reaches = np.maximum(a, b) >= _pair(plot.topLeft())
        return np.asarray((reaches & (np.minimum(a, b) <= _pair(plot.bottomRight()))).all(axis=1))

    def fit(self, bounds: Floats, margin: float = 14.0) -> None:
        room = np.array([self.plot.width(), self.plot.height()]) - 2 * margin
        size = np.maximum(bounds[2:] - bounds[:2], 1.0) * [1, self.exaggeration]
        self.scale = float(np.clip((room / size).min(), *_SCALES))
        self.centre = (bounds[:2] + bounds[2:]) / 2

    def fit_exaggerated(self, bounds: Floats, level_height: float) -> None:
        """Raises thin levels, but only into room that would stay empty."""
        self.exaggeration = 1
        self.fit(bounds)
        room = (self.plot.height() - 28) / max((bounds[3] - bounds[1]) * self.scale, 1e-9)
        for factor in EXAGGERATIONS:
            if factor <= room and level_height * self.scales[1] < _ROOMY_LEVEL:
                self.exaggeration = factor

    def ease_exaggeration(self, level_height: float, about: QPointF) -> None:
        """After zooming in: only as much of it stays as the levels still need."""
        anchor = self.metres(about)
        enough = (n for n in EXAGGERATIONS if level_height * self.scale * n >= _ROOMY_LEVEL)
        self.exaggeration = min(self.exaggeration, next(enough, self.exaggeration))
        self.centre = self.centre + anchor - self.metres(about)

    def holds(self, bounds: Floats) -> bool:
        left, top, right, bottom = self.pixels(bounds).tolist()
        return self.plot.contains(QPointF(left, top)) and self.plot.contains(QPointF(right, bottom))

    def zoom(self, factor: float, about: QPointF) -> None:
        anchor = self.metres(about)
        self.scale = float(np.clip(self.scale * factor, *_SCALES))
        self.centre = self.centre + anchor - self.metres(about)

    def pan(self, by: QPointF) -> None:
        self.centre = self.centre - _pair(by) / self.scales
