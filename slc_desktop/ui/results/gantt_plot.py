"""The Gantt as a plot of pyqtgraph, which is slow to import: import this module on first use."""

from collections.abc import Callable, Sequence
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter

from slc_desktop.mine.inputs.project import Calendar
from slc_desktop.schedule.rings.verifier import RingResult
from slc_desktop.ui.charts.plot import Plot
from slc_desktop.ui.common.theme import LIGHT, Colours
from slc_desktop.ui.results.gantt_painter import (
    HEADER,
    NAMES,
    TOTALS,
    GanttPainter,
    Timeline,
    gantt_legend,
)
from slc_desktop.ui.results.gantt_rows import Row, Scheduled


class _VisibleRows(pg.GraphicsObject):  # type: ignore[misc]
    """One item for all the rows in sight, since an item for each bar is too slow."""

    def __init__(self, paint: Callable[[QPainter], None]) -> None:
        super().__init__()
        self._paint = paint

    def boundingRect(self) -> QRectF:
        return QRectF(0, 0, 1e5, 1e5)

    def paint(self, painter: QPainter, *_: Any) -> None:
        self._paint(painter)


class GanttPlot(Plot):
    """The view holds the stretch of time in sight. Period n is from n - 0.5 to n + 0.5 in it."""

    def __init__(self, paint: Callable[[QPainter], None]) -> None:
        super().__init__()
        self.periods = 0
        self.item.layout.setContentsMargins(NAMES, 0, TOTALS, 0)
        for side in ("left", "bottom", "right"):
            self.item.hideAxis(side)
        self.axes["top"].setHeight(HEADER)
        self.axes["top"].setPen(None)
        self.axes["top"].setStyle(tickTextOffset=5)
        self._rows = _VisibleRows(paint)
        self._rows.setZValue(-1)
        self.widget.scene().addItem(self._rows)
        self.view.sigXRangeChanged.connect(lambda: self._rows.update())

    def show_periods(self, calendar: Calendar, theme: Colours) -> None:
        """The zoom stays for as long as the number of periods does."""
        axis, count = self.axes["top"], calendar.periods
        axis.labels = tuple(map(calendar.label, range(count)))
        axis.setTextPen(theme.text)
        self.widget.setBackground(theme.canvas)
        self.view.setLimits(xMin=-0.5, xMax=count - 0.5)
        if count != self.periods:
            self.periods = count
            self.view.setXRange(-0.5, count - 0.5, padding=0)

    @property
    def timeline(self) -> Timeline:
        start, end = self.view.viewRange()[0]
        return Timeline(self.widget.width(), start + 0.5, end + 0.5)


def paint_gantt(
    painter: QPainter, rect: QRectF, result: Scheduled, rows: Sequence[Row], scale: float = 1.0
) -> None:
    """In light colours, on any device. `scale` is the painter's units to one screen pixel."""
    plot: GanttPlot = GanttPlot(
        lambda on: GanttPainter(on, result, LIGHT, plot.timeline).paint(rows)
    )
    plot.show_periods(result.project.calendar, LIGHT)
    legend = gantt_legend(rect.width() / scale, isinstance(result, RingResult))
    plot.print_once(painter, rect, scale, legend)
