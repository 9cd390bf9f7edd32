"""The tabs of the Results page that hold charts."""

from functools import partial

from PySide6.QtCore import QTimer
from PySide6.QtGui import QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import (
    QComboBox,
    QFrame,
    QGridLayout,
    QHBoxLayout,
    QScrollArea,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from slc_desktop.ui.charts.chart import Chart
from slc_desktop.ui.charts.pictures import Picture
from slc_desktop.ui.charts.view import ChartView, charts_picture
from slc_desktop.ui.common.dialogs import plain_label
from slc_desktop.ui.common.lazy import WhenVisible
from slc_desktop.ui.common.theme import colours
from slc_desktop.ui.document.document import Document
from slc_desktop.ui.results.charts import charts_of
from slc_desktop.ui.results.gantt import ZOOM_STEP, Gantt
from slc_desktop.ui.results.gantt_painter import gantt_legend

_SHORTEST = 160
_NARROWEST = 380


class _GanttKeys(QWidget):
    def __init__(self, rings: bool) -> None:
        super().__init__()
        self._rings = rings

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            gantt_legend(self.width(), self._rings).paint(painter, colours())


class GanttTab(QWidget):
    def __init__(self, document: Document, rings: bool = False) -> None:
        super().__init__()
        self.gantt, noun = Gantt(document, rings), "drives" if rings else "units"
        self.content = QComboBox()
        self.content.setAccessibleName("Rows of the Gantt")
        self.content.addItem(f"Development and {noun}", "all")
        self.content.addItem(f"{noun.capitalize()} only", "units")
        self.content.addItem("Development only", "development")
        self.content.currentIndexChanged.connect(
            lambda: self.gantt.show_content(self.content.currentData())
        )
        self.content.setCurrentIndex(rings)
        keys = _GanttKeys(rings)
        keys.setFixedHeight(28)
        bar = QHBoxLayout()
        bar.setContentsMargins(0, 2, 4, 2)
        bar.setSpacing(4)
        bar.addWidget(keys, 1)
        zoom, fold = self.gantt.zoom, self.gantt.fold_to
        for caption, text, tip, action in (
            ("Zoom", "+", "Zoom in (Ctrl+wheel), then drag to pan", partial(zoom, ZOOM_STEP)),
            ("", "−", "Zoom out (Ctrl+wheel)", partial(zoom, 1 / ZOOM_STEP)),
            ("", "Fit", "Show every period (F)", partial(zoom, 0)),
            ("Show", "Areas", "Fold to one row an area", partial(fold, 0)),
            ("", "Levels", "Fold to one row a level", partial(fold, 1)),
            ("", "All", "Unfold every group", partial(fold, None)),
        ):
            if caption:
                bar.addSpacing(8)
                bar.addWidget(plain_label(caption, "muted"))
            button = QToolButton(autoRaise=True)
            button.setText(text)
            button.setToolTip(tip)
            button.clicked.connect(lambda _=False, action=action: action())
            bar.addWidget(button)
        bar.addWidget(self.content)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addLayout(bar)
        column.addWidget(self.gantt, 1)
        self.setFocusProxy(self.gantt)

    def picture(self) -> Picture | None:
        return self.gantt.picture()


class ChartGrid(QScrollArea):
    """More than `stacked` charts stand two abreast, if there is room."""

    def __init__(self, group: str, stacked: int = 2) -> None:
        super().__init__()
        self._group, self._stacked = group, stacked
        self.views: list[ChartView] = []
        self._charts: list[Chart] = []
        self._drawer = QTimer(self, singleShot=True)
        self._drawer.timeout.connect(self._draw_next)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setWidgetResizable(True)
        body = QWidget()
        self._grid = QGridLayout(body)
        self._grid.setContentsMargins(0, 6, 0, 0)
        self._grid.setSpacing(6)
        self.setWidget(body)

    def show_charts(self, charts: list[Chart]) -> None:
        self._charts = charts
        while len(self.views) > len(charts):
            self.views.pop().deleteLater()
        while len(self.views) < len(charts):
            self.views.append(ChartView(self.widget()))
            self.views[-1].setMinimumHeight(_SHORTEST)
            self.views[-1].show()
        self._arrange()
        self._draw_next()

    def _draw_next(self) -> None:
        """One chart to a turn of the event loop, so that many do not hold the window up."""
        for view, chart in zip(self.views, self._charts, strict=True):
            if view.chart is not chart:
                view.set_chart(chart)
                self._drawer.start(0)
                return

    def _arrange(self) -> None:
        across = 2 if len(self.views) > self._stacked and self.width() >= 2 * _NARROWEST else 1
        for view in self.views:
            self._grid.removeWidget(view)
        for index, view in enumerate(self.views):
            row, column = divmod(index, across)
            alone = index == len(self.views) - 1 and column == 0
            self._grid.addWidget(view, row, column, 1, across if alone else 1)
        self._grid.setColumnStretch(0, 1)
        self._grid.setColumnStretch(1, across - 1)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._arrange()

    def picture(self) -> Picture | None:
        return charts_picture(self._group, self._charts) if self._charts else None


class ChartsTab(ChartGrid):
    def __init__(self, document: Document, group: str) -> None:
        super().__init__(group)
        self._document = document
        WhenVisible(self, self._refresh, document.result_changed)

    def _refresh(self) -> None:
        result = self._document.result
        self.show_charts(charts_of(result, self._group) if result else [])
