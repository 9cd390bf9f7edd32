"""Dragging a unit's bar along the Gantt to the period in which it is to start."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QEvent, QObject, QPoint, QRectF, Qt
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QApplication, QWidget

from slc_desktop.mine.edits.pins import first_open_period
from slc_desktop.schedule.accounts import TRACE
from slc_desktop.ui.charts.legend import chart_font, series_colour
from slc_desktop.ui.common.theme import colours
from slc_desktop.ui.document.document import Document
from slc_desktop.ui.results.gantt import Gantt
from slc_desktop.ui.results.gantt_painter import NAMES


@dataclass
class _Drag:
    unit: str
    row: int
    periods: range
    origin: QPoint
    #: The timeline's place, in periods, at which the bar was grasped.
    grasped: float
    start: int


class BarDragger(QWidget):
    """Lies over the Gantt during a drag, and draws the bar where it would land."""

    def __init__(self, gantt: Gantt, document: Document, drop: Callable[[str, int], None]) -> None:
        super().__init__(gantt.viewport())
        self._gantt, self._document, self._drop = gantt, document, drop
        self._drag: _Drag | None = None
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.hide()
        gantt.viewport().setMouseTracking(True)
        gantt.viewport().installEventFilter(self)
        gantt.installEventFilter(self)
        document.project_changed.connect(self._end)

    def _bar_at(self, point: QPoint) -> _Drag | None:
        """Of a unit whose start is still open to choice."""
        gantt, result, project = self._gantt, self._document.result, self._document.project
        index, period = gantt.row_at(point), gantt.timeline.period_at(point.x())
        if result is None or index is None or gantt.rows[index].kind != "unit":
            return None
        row = gantt.rows[index]
        drawn = np.flatnonzero(row.shares(result.accounts) > TRACE).tolist()
        if period not in drawn or not first_open_period(project) <= drawn[0]:
            return None
        name = result.project.units[row.units[0]].id
        if not any(unit.id == name and not unit.started for unit in project.units):
            return None
        grasped = gantt.timeline.time_at(point.x())
        return _Drag(name, index, range(drawn[0], drawn[-1] + 1), point, grasped, drawn[0])

    def _move(self, drag: _Drag, point: QPoint) -> None:
        self._gantt.grasped = None  # The bar moves, so the view must not.
        if self.isHidden() and abs(point.x() - drag.origin.x()) < QApplication.startDragDistance():
            return
        project = self._document.project
        wanted = drag.periods.start + round(self._gantt.timeline.time_at(point.x()) - drag.grasped)
        drag.start = min(max(wanted, first_open_period(project)), project.calendar.periods - 1)
        self.setGeometry(self._gantt.viewport().rect())
        self.show()
        self.update()

    def _end(self) -> None:
        self._drag = None
        self.hide()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        kind = event.type()
        if kind == QEvent.Type.KeyPress and isinstance(event, QKeyEvent) and self._drag:
            if event.key() == Qt.Key.Key_Escape:
                self._end()
            return True
        if isinstance(event, QMouseEvent) and watched is self.parent():
            self._follow(event, event.position().toPoint())
        return False

    def _follow(self, event: QMouseEvent, point: QPoint) -> None:
        kind, drag = event.type(), self._drag
        if kind == QEvent.Type.MouseButtonPress:
            self._end()
            if event.button() == Qt.MouseButton.LeftButton and not event.modifiers():
                self._drag = self._bar_at(point)
        elif kind == QEvent.Type.MouseMove and drag:
            self._move(drag, point)
        elif kind == QEvent.Type.MouseMove:
            shape = Qt.CursorShape
            over = self._bar_at(point) is not None
            self._gantt.viewport().setCursor(shape.SizeHorCursor if over else shape.ArrowCursor)
        elif kind == QEvent.Type.MouseButtonRelease and drag:
            self._end()
            if drag.start != drag.periods.start:
                self._drop(drag.unit, drag.start)

    def paintEvent(self, event: QPaintEvent) -> None:
        if (drag := self._drag) is None:
            return
        line, band, theme = self._gantt.timeline, self._gantt.row_rect(drag.row), colours()
        left = line.left_of(drag.start)
        bar = QRectF(left, band.top() + 1, line.column * len(drag.periods), band.height() - 2)
        text = f"Start in {self._document.project.calendar.name(drag.start)}"
        with QPainter(self) as painter:
            painter.setFont(chart_font(bold=True, pixels=11))
            width = painter.fontMetrics().horizontalAdvance(text) + 12
            x = min(max(left, NAMES), line.width - width)
            tag = QRectF(x, band.top() - 19, width, 18)
            painter.fillRect(tag, QColor(theme.selection))
            painter.setPen(QColor(theme.canvas))
            painter.drawText(tag, Qt.AlignmentFlag.AlignCenter, text)
            painter.setClipRect(QRectF(NAMES, 0, line.room, self.height()))
            painter.setPen(QPen(QColor(theme.selection), 2))
            painter.setBrush(series_colour(theme, "selection", 0.27))
            painter.drawRect(bar)
