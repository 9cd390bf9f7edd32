"""The title and legend above a chart."""

import math
from collections.abc import Sequence
from functools import cache

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QGuiApplication, QPainter, QPen

from slc_desktop.ui.charts.chart import Chart, Ink, Key
from slc_desktop.ui.common.theme import Colours

LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_LINE = 19
_MARGIN = 8
_SWATCH = 14
_WIDEST_NAME = 220


@cache
def chart_font(*, bold: bool = False, pixels: int = 12) -> QFont:
    """Sized in pixels, so that it keeps its proportion on a page of any resolution."""
    font = QGuiApplication.font()
    font.setPixelSize(pixels)
    font.setWeight(QFont.Weight.DemiBold if bold else QFont.Weight.Normal)
    return font


def series_colour(theme: Colours, ink: Ink, strength: float = 1.0) -> QColor:
    """Past the end of the theme's series the colours come again, darker."""
    if isinstance(ink, str):
        colour = QColor(getattr(theme, ink))
    else:
        rounds, place = divmod(ink, len(theme.series))
        colour = QColor(theme.series[place]).darker(100 + 45 * (rounds % 3))
    colour.setAlphaF(strength)
    return colour


def label_step(labels: Sequence[str], pixels_each: float) -> int:
    """Every how many periods a label fits."""
    widest = QFontMetricsF(chart_font(pixels=11)).horizontalAdvance(max(labels, key=len))
    needed = math.ceil((widest + 9) / max(pixels_each, 1e-3))
    return next((step for step in (1, 2, 4, 6, 12) if step >= needed), 12 * math.ceil(needed / 12))


class Legend:
    """Keys follow the title, and wrap at `width`."""

    def __init__(self, title: str, keys: Sequence[Key], width: float) -> None:
        bold, plain = QFontMetricsF(chart_font(bold=True, pixels=13)), QFontMetricsF(chart_font())
        self._title = bold.elidedText(title, Qt.TextElideMode.ElideRight, width - 2 * _MARGIN)
        self._width = width
        self._keys: list[tuple[QPointF, Key]] = []
        x, y = _MARGIN + (bold.horizontalAdvance(self._title) + 20 if title else 0), 5.0
        names = [plain.elidedText(k.name, Qt.TextElideMode.ElideRight, _WIDEST_NAME) for k in keys]
        lengths = [_SWATCH + 5 + plain.horizontalAdvance(name) for name in names]
        if title and x + sum(lengths) + 14 * len(keys) > width and keys:
            x, y = _MARGIN, y + _LINE
        for key, name, length in zip(keys, names, lengths, strict=True):
            if x + length > width - _MARGIN and x > _MARGIN:
                x, y = _MARGIN, y + _LINE
            self._keys.append((QPointF(x, y), key._replace(name=name)))
            x += length + 14
        self.height = round(y) + _LINE + 2

    def paint(self, painter: QPainter, theme: Colours) -> None:
        painter.setFont(chart_font(bold=True, pixels=13))
        painter.setPen(QColor(theme.text))
        painter.drawText(QRectF(_MARGIN, 5, self._width, _LINE), LEFT, self._title)
        painter.setFont(chart_font())
        for corner, key in self._keys:
            x, middle = corner.x(), corner.y() + _LINE / 2
            colour = series_colour(theme, key.colour, key.strength)
            if key.style == "bars":
                painter.fillRect(QRectF(x + 2, middle - 5, 10, 10), colour)
            elif key.style == "dots":
                painter.fillRect(QRectF(x + 5, middle - 2, 5, 5), colour)
            else:
                dashes = Qt.PenStyle.DotLine if key.style == "limit" else Qt.PenStyle.SolidLine
                painter.setPen(QPen(colour, 2, dashes))
                painter.drawLine(QLineF(x, middle, x + _SWATCH, middle))
            painter.setPen(QColor(theme.muted))
            painter.drawText(
                QRectF(x + _SWATCH + 5, corner.y(), self._width, _LINE), LEFT, key.name
            )


def legend_of(chart: Chart, width: float) -> Legend:
    keys = [Key(series.name, series.colour, series.style) for series in chart.series]
    return Legend(chart.title, [*keys, *chart.keys], width)
