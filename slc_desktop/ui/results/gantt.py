"""The Gantt in the window: scrolling, zooming, folding and the shared selection."""

from typing import TYPE_CHECKING

from PySide6.QtCore import QEvent, QPoint, QRectF, QSize, Qt
from PySide6.QtGui import (
    QAction,
    QColor,
    QContextMenuEvent,
    QHelpEvent,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPen,
    QResizeEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QAbstractScrollArea, QFrame, QToolTip

from slc_desktop.schedule.rings.verifier import RingResult
from slc_desktop.ui.charts.pictures import Picture, picture_menu
from slc_desktop.ui.common.dialogs import plain_tip
from slc_desktop.ui.common.lazy import WhenVisible
from slc_desktop.ui.common.theme import colours
from slc_desktop.ui.document.document import Document, Selection
from slc_desktop.ui.results.gantt_painter import (
    HEADER,
    INDENT,
    ROW,
    GanttPainter,
    Timeline,
    gantt_height,
)
from slc_desktop.ui.results.gantt_rows import (
    Content,
    Place,
    Row,
    Scheduled,
    drive_text,
    gantt_rows,
    pin_line,
    row_text,
)

if TYPE_CHECKING:
    from slc_desktop.ui.results.gantt_plot import GanttPlot

ZOOM_STEP = 1.4
_FEWEST_PERIODS = 2
_STEPS_A_PERIOD = 100
_MOST_UNFOLDED = 150
_MOST_PICTURE_ROWS = 300
_ZOOM_KEYS = {"+": ZOOM_STEP, "=": ZOOM_STEP, "-": 1 / ZOOM_STEP, "f": 0}
_Keys = Qt.KeyboardModifier


class Gantt(QAbstractScrollArea):
    """Scrolls by whole rows and paints only those in sight. With `rings`, of the ring schedule."""

    def __init__(self, document: Document, rings: bool = False) -> None:
        super().__init__()
        self._document, self._rings = document, rings
        self._result: Scheduled | None = None
        self._content: Content = "all"
        self._all_rows: list[Row] = []
        #: Those that are not folded away.
        self.rows: list[Row] = []
        self._folded: set[Place] = set()
        #: Of a large mine. The user did not ask for these, so a selection opens them.
        self._folded_at_first: set[Place] = set()
        #: Until the project's first schedule is shown.
        self._fresh = True
        self._current = self._anchor = 0
        self._selecting = False
        self.plot: GanttPlot | None = None
        #: The time under the mouse while it pans.
        self.grasped: float | None = None
        #: Commands that head the context menu.
        self.menu_groups: list[list[QAction]] = []
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setAccessibleName("Gantt chart")
        changed = document.ring_result_changed if rings else document.result_changed
        self._building = WhenVisible(self, self._build, changed)
        WhenVisible(self, self._follow_selection, document.selection_changed)
        document.period_changed.connect(self._repaint)
        document.project_changed.connect(self._repaint)
        document.opened.connect(self._start_over)
        self.horizontalScrollBar().actionTriggered.connect(self._follow_scroll_bar)
        self._start_over()

    def _start_over(self) -> None:
        # A row for each section of a deep shaft would fill the first screen.
        self._folded = {(None, kind.id) for kind in self._document.project.kinds}
        self._fresh, self._folded_at_first = True, set()
        self._building.request()
        self.verticalScrollBar().setValue(0)
        self.zoom(0)

    def _build(self) -> None:
        result = self._result = self._document.ring_result if self._rings else self._document.result
        self._all_rows = gantt_rows(result, content=self._content) if result else []
        if result is not None:
            self.plot = self.plot or self._new_plot()
            self.plot.show_periods(result.project.calendar, colours())
            if self._fresh and len(self._all_rows) > _MOST_UNFOLDED:
                groups = [row for row in self._all_rows if row.kind == "group"]
                deepest = 0 if len(groups) > _MOST_UNFOLDED else 1
                self._folded_at_first = {row.place for row in groups if row.depth >= deepest}
                self._folded |= self._folded_at_first
            self._fresh = False
        self._fold()

    def _new_plot(self) -> "GanttPlot":
        from slc_desktop.ui.results.gantt_plot import GanttPlot

        plot = GanttPlot(self._paint)
        plot.widget.setParent(self.viewport())
        plot.widget.lower()
        plot.widget.show()
        plot.view.sigXRangeChanged.connect(lambda: self._fit_scroll_bars())
        return plot

    def _repaint(self) -> None:
        if self.plot is not None:
            self.plot.widget.viewport().update()

    def zoom(self, factor: float, x: float | None = None) -> None:
        """In time, about the pixel `x` or else the middle. A factor of 0 shows every period."""
        if self.plot is not None:
            line = self.timeline
            span = line.end - line.start
            about = line.start + span / 2 if x is None else line.time_at(x)
            wanted = max(span / factor, _FEWEST_PERIODS) if factor else self.plot.periods
            self.plot.view.scaleBy(x=wanted / span, center=(about - 0.5, 0))

    def _pan(self, periods: float) -> None:
        if self.plot is not None:
            self.plot.view.translateBy(x=periods)

    def _follow_scroll_bar(self) -> None:
        start = self.horizontalScrollBar().sliderPosition() / _STEPS_A_PERIOD
        self._pan(start - self.timeline.start)

    def show_content(self, content: Content) -> None:
        self._content = content
        self._building.request()

    def fold_to(self, depth: int | None) -> None:
        """0 leaves the areas, 1 their levels too, and None everything."""
        self._folded_at_first = set()
        self._folded = {r.place for r in self._all_rows if r.kind == "group" and r.depth == depth}
        self._fold()

    def _fold(self) -> None:
        folded = self._folded
        self.rows = [
            row
            for row in self._all_rows
            if not (row.depth > 0 and row.place[:1] in folded)
            and not (row.depth > 1 and row.place in folded)
        ]
        last = max(len(self.rows) - 1, 0)
        self._current, self._anchor = min(self._current, last), min(self._anchor, last)
        self._fit_scroll_bars()
        self._repaint()

    def _toggle(self, row: Row) -> None:
        if row.kind == "group":
            self._folded ^= {row.place}
            self._fold()

    @property
    def timeline(self) -> Timeline:
        return self.plot.timeline if self.plot else Timeline(self.viewport().width(), 0, 1)

    @property
    def _page(self) -> int:
        return max((self.viewport().height() - HEADER) // ROW, 1)

    def _fit_scroll_bars(self) -> None:
        if self.plot is None:
            return
        self.plot.widget.setGeometry(self.viewport().rect())
        down, across, line = self.verticalScrollBar(), self.horizontalScrollBar(), self.timeline
        down.setRange(0, max(len(self.rows) - self._page, 0))
        down.setPageStep(self._page)
        page = round((line.end - line.start) * _STEPS_A_PERIOD)
        across.setRange(0, self.plot.periods * _STEPS_A_PERIOD - page)
        across.setPageStep(page)
        across.setSingleStep(page // 20)
        across.setValue(round(line.start * _STEPS_A_PERIOD))

    def row_at(self, point: QPoint) -> int | None:
        index = self.verticalScrollBar().value() + (point.y() - HEADER) // ROW
        return index if point.y() >= HEADER and index < len(self.rows) else None

    def row_rect(self, index: int) -> QRectF:
        top = HEADER + ROW * (index - self.verticalScrollBar().value())
        return QRectF(0, top, self.viewport().width(), ROW)

    def _scroll_to(self, index: int) -> None:
        bar = self.verticalScrollBar()
        bar.setValue(min(max(bar.value(), index - self._page + 1), index))

    def _follow_selection(self) -> None:
        """Brings into sight what was selected elsewhere."""
        self._repaint()
        result, chosen = self._result, self._document.selection
        if self._selecting or result is None:
            return
        units = {n for n, unit in enumerate(result.project.units) if unit.id in chosen.units}
        headings = {n for n, h in enumerate(result.project.development) if h.key in chosen.headings}
        drives = {n for n, drive in enumerate(result.project.drives) if drive.id in chosen.drives}

        def is_chosen(row: Row) -> bool:
            pairs = ((units, row.units), (headings, row.headings), (drives, row.drives))
            return not all(wanted.isdisjoint(own) for wanted, own in pairs)

        members = (row for row in self._all_rows if row.kind != "group")
        if self._folded_at_first and (first := next(filter(is_chosen, members), None)):
            self._folded -= self._folded_at_first & {first.place, first.place[:1]}
            self._fold()
        for index, row in enumerate(self.rows):
            if (row.kind != "group" or row.place in self._folded) and is_chosen(row):
                self._current = self._anchor = index
                self._scroll_to(index)
                return

    def _select(self, index: int, keys: Qt.KeyboardModifier) -> None:
        if self._result is None:
            return
        self._current = index
        if not keys & _Keys.ShiftModifier:
            self._anchor = index
        first, last = sorted((self._anchor, index))
        picked = [
            row.selects(self._result)
            for row in self.rows[first : last + 1]
            if row.kind != "group" or first == last or row.place in self._folded
        ]
        chosen, before = Selection().joined(*picked), self._document.selection
        if keys & _Keys.ControlModifier:
            chosen = before.without(chosen) if before.holds(chosen) else before.joined(chosen)
        self._selecting = True
        # A stale result may name what the project no longer has.
        self._document.set_selection(chosen.within(self._document.project))
        self._selecting = False
        self._scroll_to(index)
        self._repaint()

    def picture(self) -> Picture | None:
        """Of all unfolded rows or, if they are too many for a picture, of those from here down."""
        from slc_desktop.ui.results.gantt_plot import paint_gantt

        result = self._result
        if result is None:
            return None
        first = self.verticalScrollBar().value() if len(self.rows) > _MOST_PICTURE_ROWS else 0
        rows = self.rows[first : first + _MOST_PICTURE_ROWS]
        width = min(max(1000, 300 + 24 * result.accounts.periods), 4000)
        return Picture(
            "Gantt",
            QSize(width, gantt_height(width, len(rows))),
            lambda painter, rect, scale: paint_gantt(painter, rect, result, rows, scale),
        )

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit_scroll_bars()

    def scrollContentsBy(self, dx: int, dy: int) -> None:
        self._repaint()

    def _paint(self, painter: QPainter) -> None:
        if self._result is None:
            return
        theme, document, first = colours(), self._document, self.verticalScrollBar().value()
        state = document.selection, self._folded, document.project
        rows = self.rows[first : first + self._page + 1]
        period = document.step if self._rings else document.period
        GanttPainter(painter, self._result, theme, self.timeline, *state).paint(rows, period)
        if self.hasFocus() and self._current >= first:
            painter.setPen(QPen(QColor(theme.accent), 1, Qt.PenStyle.DotLine))
            painter.drawRect(self.row_rect(self._current).adjusted(0, 0, -1, -1))

    def event(self, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.FocusIn, QEvent.Type.FocusOut):
            self._repaint()
        return super().event(event)

    def wheelEvent(self, event: QWheelEvent) -> None:
        if event.modifiers() & _Keys.ControlModifier:
            self.zoom(ZOOM_STEP ** (event.angleDelta().y() / 120), event.position().x())
        else:
            super().wheelEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self.grasped is not None and event.buttons():
            self._pan(self.grasped - self.timeline.time_at(event.position().x()))

    def _on_arrow(self, event: QMouseEvent, row: Row) -> bool:
        return row.kind == "group" and event.position().x() < 6 + INDENT * (row.depth + 1)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.grasped = self.timeline.time_at(event.position().x())
        if event.button() != Qt.MouseButton.LeftButton or event.position().y() < HEADER:
            return
        index = self.row_at(event.position().toPoint())
        if index is None:
            self._document.select()
        elif self._on_arrow(event, self.rows[index]):
            self._toggle(self.rows[index])
        else:
            self._select(index, event.modifiers())

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if (index := self.row_at(event.position().toPoint())) is not None:
            self._toggle(self.rows[index])

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, count = event.key(), len(self.rows)
        moves: dict[int, int] = {
            Qt.Key.Key_Up: -1,
            Qt.Key.Key_Down: 1,
            Qt.Key.Key_PageUp: -self._page,
            Qt.Key.Key_PageDown: self._page,
            Qt.Key.Key_Home: -count,
            Qt.Key.Key_End: count,
        }
        if count and key in moves:
            index = min(max(self._current + moves[key], 0), count - 1)
            self._select(index, event.modifiers() & _Keys.ShiftModifier)
        elif count and key in (Qt.Key.Key_Space, Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._toggle(self.rows[self._current])
        elif event.text().lower() in _ZOOM_KEYS:
            self.zoom(_ZOOM_KEYS[event.text().lower()])
        elif key == Qt.Key.Key_Escape:
            self._document.select()
        else:
            super().keyPressEvent(event)

    def _tip(self, result: Scheduled, row: Row, x: float) -> str:
        period = self.timeline.period_at(x)
        if row.kind == "drive" and isinstance(result, RingResult):
            step = int(self.timeline.time_at(x) * result.accounts.steps_per_period)
            return drive_text(result, row, None if period is None else step)
        return row_text(result, row, period) + pin_line(self._document.project, row)

    def viewportEvent(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ToolTip and isinstance(event, QHelpEvent):
            index, text = self.row_at(event.pos()), ""
            if index is not None and self._result is not None:
                text = self._tip(self._result, self.rows[index], event.pos().x())
            QToolTip.showText(event.globalPos(), plain_tip(text), self.viewport())
            return True
        return super().viewportEvent(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        if self._result is None or (picture := self.picture()) is None:
            return
        index, chosen = self.row_at(event.pos()), self._document.selection
        pointed = event.reason() == QContextMenuEvent.Reason.Mouse
        if (
            pointed
            and index is not None
            and not chosen.holds(self.rows[index].selects(self._result))
        ):
            self._select(index, _Keys.NoModifier)
        menu = picture_menu(self, picture)
        first = menu.actions()[0]
        for group in self.menu_groups:
            menu.insertActions(first, group)
            menu.insertSeparator(first)
        menu.popup(event.globalPos())
