"""A chart drawn by pyqtgraph, which is slow to import: import this module on first use."""

import html
import math
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPoint, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QPen
from PySide6.QtWidgets import QApplication

from slc_desktop import figures
from slc_desktop.mine.arrays import Floats
from slc_desktop.ui.charts.chart import Chart, Series
from slc_desktop.ui.charts.legend import (
    chart_font,
    label_step,
    legend_of,
    screen_pixels,
    series_colour,
)
from slc_desktop.ui.common.theme import LIGHT, Colours

_BAR = 0.72
_MOST_DOTS = 60
_PIXELS_A_TICK = 26


class _Axis(pg.AxisItem):  # type: ignore[misc]
    periods: tuple[str, ...] = ()
    finest_step = 0.0

    def boundingRect(self) -> QRectF:
        # pyqtgraph drops a label that stands out of this, as that of zero does.
        return QRectF(super().boundingRect()).adjusted(0, -8, 0, 8)

    def paint(self, painter: QPainter, *_: Any) -> None:
        # pyqtgraph replays a QPicture, which a PDF or SVG device rescales by its resolution.
        painter.setFont(self.style["tickFont"])
        if specs := self.generateDrawSpecs(painter):
            self.drawPicture(painter, *specs)

    def tickValues(self, low: float, high: float, pixels: float) -> list[tuple[float, list[float]]]:
        if self.periods:
            step: float = label_step(self.periods, pixels / len(self.periods))
            return [(step, list(range(0, len(self.periods), int(step))))]
        room = _PIXELS_A_TICK * (1 if self.orientation == "left" else 2)
        rough = max((high - low) / max(pixels / room, 2.5), self.finest_step)
        power = 10.0 ** math.floor(math.log10(rough))
        step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= rough)
        ticks = range(math.ceil(low / step), math.floor(high / step) + 1)
        return [(step, [tick * step for tick in ticks])]

    def tickStrings(self, values: list[float], scale: float, step: float) -> list[str]:
        if self.periods:
            return [self.periods[round(value)] for value in values]
        decimals = max(0, -math.floor(math.log10(step) + 1e-9))
        return [figures.number(value, decimals) for value in values]


class Plot:
    """`pen_scale` widens the lines for a device whose dots are smaller than a screen's."""

    def __init__(self, pen_scale: float = 1.0) -> None:
        self._pen_scale = pen_scale
        self._axes = {side: _Axis(side, maxTickLength=0) for side in ("left", "bottom")}
        self.widget = pg.PlotWidget(axisItems=self._axes, enableMenu=False)
        self.widget.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.widget.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.widget.setAntialiasing(True)
        self._item = self.widget.getPlotItem()
        self._item.hideButtons()
        self._item.layout.setContentsMargins(4, 8, 14, 4)
        self._view = self._item.getViewBox()
        self._view.disableAutoRange()

    def x_at(self, point: QPoint) -> float:
        return float(self._view.mapSceneToView(self.widget.mapToScene(point)).x())

    def _pen(self, colour: QColor, width: float = 1.0, *, dashed: bool = False) -> QPen:
        style = Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine
        pen = QPen(colour, width * self._pen_scale, style, Qt.PenCapStyle.FlatCap)
        pen.setCosmetic(True)
        return pen

    def draw(self, chart: Chart, theme: Colours) -> None:
        self._view.clear()
        self.widget.setBackground(theme.canvas)
        heights = self._stack_bars(chart, theme)
        for series in chart.series:
            if series.style != "bars":
                self._add_line(chart, series, series_colour(theme, series.colour))
                heights.append(series.values)
        shown = np.concatenate(heights)
        shown = shown[np.isfinite(shown)]
        low, high = chart.span or ((shown.min(), shown.max()) if shown.size else (0.0, 1.0))
        margin = 0.07 * (high - low) if high - low > 1e-6 * abs(high) else 0.1 * abs(high) or 1.0
        low, high = (low if low == 0 else low - margin), high + margin
        if chart.times is None:
            across = (-0.6, len(chart.periods) - 0.4)
        else:
            across = (0.0, max(float(chart.times.max()), 0.1))
        self._view.setRange(xRange=across, yRange=(low, high), padding=0)
        counts = chart.span is None and bool((shown == shown.round()).all() and 0 in shown)
        self._axes["left"].finest_step = 1.0 if counts else 0.0
        self._dress_axes(chart, theme, low, high)

    def _stack_bars(self, chart: Chart, theme: Colours) -> list[Floats]:
        """Returns the heights that the y axis must reach."""
        bars = [series for series in chart.series if series.style == "bars"]
        above, below = np.zeros((2, len(chart.periods)))
        for series in bars:
            values = np.nan_to_num(series.values)
            if (there := np.flatnonzero(values)).size:
                base = np.where(values > 0, above, below)[there]
                self._view.addItem(
                    pg.BarGraphItem(
                        x=there,
                        y0=base,
                        height=values[there],
                        width=_BAR,
                        brush=series_colour(theme, series.colour),
                        pen=pg.mkPen(None),
                    )
                )
            above, below = above + np.maximum(values, 0), below + np.minimum(values, 0)
        return [above, below, np.zeros(1)] if bars else []

    def _add_line(self, chart: Chart, series: Series, colour: QColor) -> None:
        x = np.arange(len(chart.periods), dtype=float) if chart.times is None else chart.times
        y = series.values
        if not np.isfinite(y).any():
            return
        if series.style == "limit":
            x, y = np.column_stack([x - 0.5, x + 0.5]).ravel(), np.repeat(y, 2)
        elif series.style == "steps":
            x, y = np.repeat(x, 2)[1:], np.repeat(y, 2)[:-1]
        dashed = series.style == "limit"
        pen = self._pen(colour, 1.4 if dashed else 2.0, dashed=dashed)
        curve = pg.PlotCurveItem(x, y, pen=pen, connect="finite", antialias=True)
        curve.setSegmentedLineMode("off")
        self._view.addItem(curve)
        if series.style == "line":
            # A value between two gaps has no line to show it.
            known = np.isfinite(y)
            if len(y) > _MOST_DOTS:
                known &= ~(np.roll(known, 1) & np.roll(known, -1))
            dot = self._pen(colour, 6.0)
            dot.setCapStyle(Qt.PenCapStyle.RoundCap)
            ends = np.column_stack([x[known], x[known] + 1e-3]).ravel()
            dots = pg.PlotCurveItem(
                ends, np.repeat(y[known], 2), pen=dot, connect="pairs", antialias=True
            )
            dots.setSegmentedLineMode("off")
            self._view.addItem(dots)

    def _dress_axes(self, chart: Chart, theme: Colours, low: float, high: float) -> None:
        font = chart_font(pixels=11)
        left, bottom = self._axes["left"], self._axes["bottom"]
        for axis, title in ((left, chart.unit), (bottom, chart.x_label)):
            axis.enableAutoSIPrefix(False)
            axis.setPen(self._pen(QColor(theme.grid)))
            axis.setTextPen(QColor(theme.muted))
            axis.setStyle(tickFont=font, hideOverlappingLabels=False, tickAlpha=255)
            axis.setLabel(html.escape(title), color=theme.muted, **{"font-size": "11px"})
            axis.setZValue(-1000)
        left.setGrid(255)
        ((step, ticks),) = left.tickValues(low, high, 400)
        widest = max(map(QFontMetricsF(font).horizontalAdvance, left.tickStrings(ticks, 1, step)))
        left.setWidth(max(widest + 30, 54))
        bottom.setHeight(36)
        bottom.periods = chart.periods


def paint_chart(painter: QPainter, rect: QRectF, chart: Chart, scale: float = 1.0) -> None:
    """In light colours, on any device. `scale` is the painter's units to one screen pixel."""
    with screen_pixels(painter, rect, scale) as size:
        legend = legend_of(chart, LIGHT, size.width())
        plot = Plot(pen_scale=painter.combinedTransform().m11())
        widget = plot.widget
        widget.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
        widget.resize(round(size.width()), max(round(size.height()) - legend.height, 1))
        widget.show()
        plot.draw(chart, LIGHT)
        widget.getPlotItem().layout.activate()
        widget.scene().prepareForPaint()
        painter.fillRect(QRectF(0, 0, size.width(), size.height()), QColor(LIGHT.canvas))
        legend.paint(painter, LIGHT)
        source = QRectF(widget.rect())
        widget.scene().render(painter, source.translated(0, legend.height), source)
        widget.close()
        widget.deleteLater()
        QApplication.sendPostedEvents(widget, QEvent.Type.DeferredDelete)
