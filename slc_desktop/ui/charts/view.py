"""A chart in the window, with its figures as tooltips."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

from PySide6.QtCore import QEvent, QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QContextMenuEvent, QHelpEvent, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QToolTip, QWidget

from slc_desktop import figures
from slc_desktop.ui.charts.chart import Chart
from slc_desktop.ui.charts.legend import legend_of
from slc_desktop.ui.charts.pictures import Picture, picture_menu
from slc_desktop.ui.common.dialogs import plain_tip
from slc_desktop.ui.common.lazy import WhenVisible
from slc_desktop.ui.common.theme import colours

if TYPE_CHECKING:
    from slc_desktop.ui.charts.plot import Plot

_PICTURE = QSize(800, 400)


def charts_picture(name: str, charts: Sequence[Chart]) -> Picture:
    """Two abreast if there are more than two."""
    from slc_desktop.ui.charts.plot import paint_chart

    across, size = 2 if len(charts) > 2 else 1, _PICTURE
    if rows := max(len(chart.rows) for chart in charts):
        size = QSize(1100, 110 + 36 * rows)

    def paint(painter: QPainter, rect: QRectF, scale: float) -> None:
        width, height = size.width() * scale, size.height() * scale
        for index, chart in enumerate(charts):
            row, column = divmod(index, across)
            cell = QRectF(column * width, row * height, width, height).translated(rect.topLeft())
            paint_chart(painter, cell, chart, scale)

    down = math.ceil(len(charts) / across)
    return Picture(name, QSize(size.width() * across, size.height() * down), paint)


def period_text(chart: Chart, period: int) -> str:
    lines = [chart.names[period] if chart.names else f"{chart.x_label} {chart.periods[period]}"]
    for series in chart.series:
        value = float(series.values[period])
        if math.isfinite(value) and (value or series.style != "bars"):
            amount = figures.number(value, 0 if value.is_integer() else 3 if abs(value) < 10 else 2)
            lines.append(f"{series.name}: {amount} {chart.unit}")
    return "\n".join(lines)


class ChartView(QWidget):
    def __init__(self, parent: QWidget | None = None, placeholder: str = "") -> None:
        super().__init__(parent)
        self._placeholder = placeholder
        self.chart: Chart | None = None
        self.plot: Plot | None = None
        self._drawing = WhenVisible(self, self._draw)

    def set_chart(self, chart: Chart | None) -> None:
        self.chart = chart
        self.setAccessibleName(chart.title or chart.group if chart else "")
        self._drawing.request()

    def _draw(self) -> None:
        # Even without a chart, so that the slow import does not fall within a solve.
        from slc_desktop.ui.charts.plot import Plot

        if self.chart is not None:
            if self.plot is None:
                self.plot = Plot()
                self.plot.widget.setParent(self)
            self.plot.draw(self.chart, colours())
            self._place_plot()
        if self.plot is not None:
            self.plot.widget.setVisible(self.chart is not None)
        self.update()

    def _place_plot(self) -> None:
        if self.plot is not None and self.chart is not None:
            top = 1 if self.chart.indent else legend_of(self.chart, self.width()).height
            self.plot.widget.setGeometry(self.rect().adjusted(1, top, -1, -1))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._place_plot()

    def paintEvent(self, event: QPaintEvent) -> None:
        theme, rect = colours(), self.rect()
        with QPainter(self) as painter:
            painter.fillRect(rect, QColor(theme.canvas))
            painter.setPen(QColor(theme.grid))
            painter.drawRect(rect.adjusted(0, 0, -1, -1))
            if self.chart is None:
                painter.setPen(QColor(theme.muted))
                flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
                painter.drawText(rect.adjusted(16, 0, -16, 0), flags, self._placeholder)
            else:
                legend_of(self.chart, self.width()).paint(painter, theme)

    def tip_at(self, chart: Chart, place: QPointF) -> str:
        period = round(place.x())
        return period_text(chart, period) if 0 <= period < len(chart.periods) else self.toolTip()

    def event(self, event: QEvent) -> bool:
        tip = event.type() == QEvent.Type.ToolTip
        if tip and isinstance(event, QHelpEvent) and self.plot and self.chart:
            text = self.tip_at(self.chart, self.plot.place_of(event.pos()))
            QToolTip.showText(event.globalPos(), plain_tip(text), self)
            return True
        return super().event(event)

    def picture(self) -> Picture | None:
        chart = self.chart
        return charts_picture(chart.title or chart.group, [chart]) if chart else None

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        if picture := self.picture():
            picture_menu(self, picture).popup(event.globalPos())
