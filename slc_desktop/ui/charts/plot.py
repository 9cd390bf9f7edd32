"""A chart drawn by pyqtgraph, which is slow to import: import this module on first use."""

import html
import math
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPoint, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QPen
from PySide6.QtWidgets import QApplication

from slc_desktop import figures
from slc_desktop.mine.arrays import Floats
from slc_desktop.ui.charts.chart import Chart, Series
from slc_desktop.ui.charts.legend import Legend, chart_font, label_step, legend_of, series_colour
from slc_desktop.ui.common.theme import LIGHT, Colours

_SOLID, _DASHED, _DOTTED = Qt.PenStyle.SolidLine, Qt.PenStyle.DashLine, Qt.PenStyle.DotLine
_BAR = 0.72
_MOST_DOTS = 60
_PIXELS_A_TICK = 26
_WIDEST_LABEL = 220


class _Axis(pg.AxisItem):  # type: ignore[misc]
    #: In place of the numbers 0, 1, 2 and so on.
    labels: tuple[str, ...] = ()
    label_every = 1
    finest_step = 0.0

    def boundingRect(self) -> QRectF:
        # pyqtgraph drops a label that stands out of this, as that of zero does.
        return QRectF(super().boundingRect()).adjusted(-14, -8, 14, 8)

    def paint(self, painter: QPainter, *_: Any) -> None:
        # pyqtgraph replays a QPicture, which a PDF or SVG device rescales by its resolution.
        painter.setFont(self.style["tickFont"])
        if specs := self.generateDrawSpecs(painter):
            self.drawPicture(painter, *specs)

    def tickValues(self, low: float, high: float, pixels: float) -> list[tuple[float, list[float]]]:
        (low, high), upright = sorted((low, high)), self.orientation in ("left", "right")
        if self.labels:
            each = self.label_every * pixels / (high - low)
            step: float = 1 if upright else self.label_every * label_step(self.labels, each)
            return [(step, [n for n in range(0, len(self.labels), int(step)) if low <= n <= high])]
        low, high, room = low * self.scale, high * self.scale, _PIXELS_A_TICK * (2 - upright)
        rough = max((high - low) / max(pixels / room, 2.5), self.finest_step)
        power = 10.0 ** math.floor(math.log10(rough))
        step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= rough)
        ticks = range(math.ceil(low / step), math.floor(high / step) + 1)
        return [(step, [tick * step / self.scale for tick in ticks])]

    def tickStrings(self, values: list[float], scale: float, step: float) -> list[str]:
        if self.labels:
            fit = QFontMetricsF(self.style["tickFont"]).elidedText
            cut = Qt.TextElideMode.ElideMiddle
            return [fit(self.labels[round(value)], cut, _WIDEST_LABEL) for value in values]
        decimals = max(0, -math.floor(math.log10(step) + 1e-9))
        return [figures.number(value * self.scale, decimals) for value in values]

    def fit_width(self, low: float, high: float) -> None:
        ((step, ticks),) = self.tickValues(low, high, 400)
        texts = self.tickStrings(ticks, 1, step)
        widest = max(map(QFontMetricsF(self.style["tickFont"]).horizontalAdvance, texts))
        self.setWidth(widest + 14 if self.labels else max(widest + 30, 54))


class Plot:
    """`pen_scale` widens the lines for a device whose dots are smaller than a screen's."""

    def __init__(self, pen_scale: float = 1.0) -> None:
        self._pen_scale = pen_scale
        sides = ("left", "bottom", "right", "top")
        self.axes = {side: _Axis(side, maxTickLength=0) for side in sides}
        self.widget = pg.PlotWidget(axisItems=self.axes, enableMenu=False)
        self.widget.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.widget.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.widget.setCacheMode(self.widget.CacheModeFlag.CacheNone)
        self.item = self.widget.getPlotItem()
        self.item.hideButtons()
        self.view = self.item.getViewBox()
        self.view.disableAutoRange()
        for axis in self.axes.values():
            axis.enableAutoSIPrefix(False)
            axis.setStyle(
                tickFont=chart_font(pixels=11), hideOverlappingLabels=False, tickAlpha=255
            )
            axis.setZValue(-1000)

    def place_of(self, point: QPoint) -> QPointF:
        """The x and y under a point of the parent."""
        return QPointF(self.view.mapSceneToView(QPointF(self.widget.mapFromParent(point))))

    def print_once(self, painter: QPainter, rect: QRectF, scale: float, legend: Legend) -> None:
        """Paints the legend and the plot under it, and then deletes the plot."""
        widget, size = self.widget, (rect.size() / scale).toSize()
        widget.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
        widget.resize(size.width(), max(size.height() - legend.height, 1))
        widget.show()
        self.item.layout.activate()
        widget.scene().prepareForPaint()
        painter.save()
        painter.setClipRect(rect, Qt.ClipOperation.IntersectClip)
        painter.fillRect(rect, QColor(LIGHT.canvas))
        painter.translate(rect.topLeft())
        painter.scale(scale, scale)
        legend.paint(painter, LIGHT)
        source = QRectF(widget.rect())
        widget.scene().render(painter, source.translated(0, legend.height), source)
        painter.restore()
        widget.close()
        widget.deleteLater()
        QApplication.sendPostedEvents(widget, QEvent.Type.DeferredDelete)

    def _pen(self, colour: QColor, width: float, style: Qt.PenStyle = _SOLID) -> QPen:
        pen = QPen(colour, width * self._pen_scale, style, Qt.PenCapStyle.FlatCap)
        pen.setCosmetic(True)
        return pen

    def _add_curve(self, x: Any, y: Any, pen: QPen, connect: str = "finite") -> None:
        curve = pg.PlotCurveItem(np.ravel(x), np.ravel(y), pen=pen, connect=connect, antialias=True)
        curve.setSegmentedLineMode("off")
        self.view.addItem(curve)

    def draw(self, chart: Chart, theme: Colours) -> None:
        self.view.clear()
        self.widget.setAntialiasing(True)
        self.widget.setBackground(theme.canvas)
        heights = self._stack_bars(chart, theme)
        for series in chart.series:
            if series.style != "bars":
                self._add_line(chart, series, series_colour(theme, series.colour))
                heights.append(series.values)
        self._add_marks(chart, theme)
        shown = np.concatenate([[], *heights])
        shown = shown[np.isfinite(shown)]
        low, high = chart.span or ((shown.min(), shown.max()) if shown.size else (0.0, 1.0))
        margin = 0.07 * (high - low) if high - low > 1e-6 * abs(high) else 0.1 * abs(high) or 1.0
        low, high = (low if low == 0 else low - margin), high + margin
        if chart.rows:
            low, high = -0.5, len(chart.rows) - 0.5
        if chart.times is None:
            across = (-0.6, len(chart.periods) - 0.4)
        else:
            across = (0.0, max(float(chart.times.max()), 0.1))
        self.view.invertY(bool(chart.rows))
        self.view.setRange(xRange=chart.across or across, yRange=(low, high), padding=0)
        counts = chart.span is None and bool((shown == shown.round()).all() and 0 in shown)
        self.axes["left"].finest_step = 1.0 if counts else 0.0
        self._dress_axes(chart, theme, low, high)

    def _stack_bars(self, chart: Chart, theme: Colours) -> list[Floats]:
        """Returns the heights that the y axis must reach."""
        bars = [series for series in chart.series if series.style == "bars"]
        above, below = np.zeros((2, len(chart.periods)))
        for series in bars:
            values = np.nan_to_num(series.values)
            if (there := np.flatnonzero(values)).size:
                base = np.where(values > 0, above, below)[there]
                brush = series_colour(theme, series.colour)
                self._add_boxes(x=there, width=_BAR, y0=base, height=values[there], brush=brush)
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
        style = (1.4, _DASHED) if series.style == "limit" else (2.0, _SOLID)
        if series.style != "dots":
            self._add_curve(x, y, self._pen(colour, *style))
        if series.style in ("line", "dots"):
            # A value between two gaps has no line to show it.
            known = np.isfinite(y)
            many = len(y) > _MOST_DOTS
            if many and series.style == "line":
                known &= ~(np.roll(known, 1) & np.roll(known, -1))
            dot = self._pen(colour, 3.0 if many and series.style == "dots" else 6.0)
            dot.setCapStyle(Qt.PenCapStyle.RoundCap)
            self._add_curve(x[known, None] + (0, 1e-3), np.repeat(y[known], 2), dot, "pairs")

    def _add_boxes(self, **boxes: Any) -> None:
        self.view.addItem(pg.BarGraphItem(pen=pg.mkPen(None), **boxes))

    def _add_marks(self, chart: Chart, theme: Colours) -> None:
        # One item a colour: with many brushes, pyqtgraph paints at the wrong scale in a PDF.
        boxes: dict[int, list[list[float]]] = {}
        for box in (mark for mark in chart.marks if mark.style == "bars"):
            colour = series_colour(theme, box.colour, box.strength)
            boxes.setdefault(colour.rgba(), []).append(sorted(box.x) + sorted(box.y))
        for rgba, corners in boxes.items():
            x0, x1, y0, y1 = np.array(corners).T
            self._add_boxes(x0=x0, x1=x1, y0=y0, y1=y1, brush=QColor.fromRgba(rgba))
        for style, pen in (("line", (1.0, _SOLID)), ("limit", (1.5, _DOTTED))):
            lines = [(m.x, m.y) for m in chart.marks if m.style == style]
            if lines := [line for line in lines if np.isfinite(line).all()]:
                x, y = zip(*lines, strict=True)
                self._add_curve(x, y, self._pen(QColor(theme.text), *pen), "pairs")
        for note in chart.notes:
            # The item's own fill is misplaced in a picture.
            fill = theme.canvas if chart.rows else "transparent"
            style = f"color: {series_colour(theme, note.colour).name()}; background-color: {fill}"
            span = f'<span style="{style}">{html.escape(note.text)}</span>'
            text = pg.TextItem(html=span, anchor=(note.anchor, 0.5))
            text.setFont(chart_font(pixels=11 if chart.rows else 15))
            text.textItem.document().setDocumentMargin(0)
            text.setPos(note.x, note.y)
            self.view.addItem(text)

    def _dress_axes(self, chart: Chart, theme: Colours, low: float, high: float) -> None:
        left, across, right, unused = self.axes.values()
        if chart.remarks:  # A long list scrolls, and its periods must be in sight at the start.
            across, unused = unused, across
        second_title, right.scale = chart.second_axis or ("", 1.0)
        left.labels, across.labels, right.labels = chart.rows, chart.periods, chart.remarks
        across.label_every = chart.label_every
        for axis, title in ((left, chart.unit), (across, chart.x_label), (right, second_title)):
            axis.setPen(self._pen(QColor(theme.grid), 1))
            axis.setTextPen(QColor(theme.text if axis.labels and axis != across else theme.muted))
            axis.setLabel(html.escape(title), color=theme.muted, **{"font-size": "11px"})
        left.setGrid(not chart.rows and 255)
        across.setGrid(bool(chart.rows) and not chart.periods and 255)
        left.fit_width(low, high)
        unused.hide()
        across.show()
        self.item.showAxis("right", bool(chart.remarks or chart.second_axis))
        self.item.layout.setContentsMargins(4, 8, 14, 4)
        if right.isVisible():
            right.fit_width(low, high)
        across.setHeight(36 if chart.indent is None else 0)
        if chart.indent is not None:
            across.hide()
            left.setWidth(chart.indent)
            self.item.layout.setContentsMargins(0, 6, 0, 8)


def paint_chart(painter: QPainter, rect: QRectF, chart: Chart, scale: float = 1.0) -> None:
    """In light colours, on any device. `scale` is the painter's units to one screen pixel."""
    plot = Plot(pen_scale=painter.combinedTransform().m11() * scale)
    plot.draw(chart, LIGHT)
    plot.print_once(painter, rect, scale, legend_of(chart, rect.width() / scale))
