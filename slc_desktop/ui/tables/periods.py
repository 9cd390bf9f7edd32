"""The periods grid, under a small chart whose steps line up with its columns."""

from math import isfinite

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QVBoxLayout, QWidget

from slc_desktop.mine.cells.reading import Cell, fields, record_of
from slc_desktop.mine.inputs.project import row_name
from slc_desktop.ui.common.dialogs import plain_label
from slc_desktop.ui.common.theme import colours
from slc_desktop.ui.document.document import Document
from slc_desktop.ui.tables.grid import CellGrid
from slc_desktop.ui.tables.model import RIGHT
from slc_desktop.ui.tables.period_model import PeriodModel
from slc_desktop.ui.tables.text import shown

_CHART_HEIGHT = 72
_PAD = 9


class PeriodChart(QWidget):
    def __init__(self, grid: CellGrid, model: PeriodModel) -> None:
        super().__init__()
        self._grid, self._model = grid, model
        self.setFixedHeight(_CHART_HEIGHT)
        grid.horizontalScrollBar().valueChanged.connect(self._moved)
        grid.horizontalHeader().sectionResized.connect(self._moved)

    def _moved(self) -> None:
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        theme, model, view = colours(), self._model, self._grid.viewport()
        given = [v for series in model.series for v in series if v is not None and isfinite(v)]
        with QPainter(self) as painter:
            painter.fillRect(view.x(), 0, view.width(), self.height(), QColor(theme.canvas))
            if not given:
                return
            top = max(*given, 0.0) or 1.0
            painter.setPen(QColor(theme.muted))
            for value in (0.0, top):
                box = QRectF(0, self._height_of(value, top) - _PAD, view.x() - 6, 2 * _PAD)
                painter.drawText(box, RIGHT, shown(model.lines[0].field, value))
            painter.setClipRect(view.x(), 0, view.width(), self.height())
            for line, series in enumerate(reversed(model.series)):
                self._draw_steps(painter, series, top, QColor((theme.accent, theme.good)[line]))

    def _height_of(self, value: float, top: float) -> float:
        return self.height() - _PAD - (self.height() - 2 * _PAD) * value / top

    def _draw_steps(
        self, painter: QPainter, series: list[float | None], top: float, colour: QColor
    ) -> None:
        header, fill = self._grid.horizontalHeader(), QColor(colour)
        fill.setAlpha(50)
        painter.setPen(QPen(colour, 2, c=Qt.PenCapStyle.FlatCap))
        for period, value in enumerate(series):
            if value is not None and isfinite(value):
                x = self._grid.viewport().x() + header.sectionViewportPosition(period)
                corner = QPointF(x + header.sectionSize(period) - 1, self._height_of(0, top))
                bar = QRectF(QPointF(x + 1, self._height_of(value, top)), corner)
                painter.fillRect(bar, fill)
                painter.drawLine(bar.topLeft(), bar.topRight())


class PeriodsPane(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.model = PeriodModel(document)
        self.grid = CellGrid(self.model, "Values by period")
        self.grid.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.grid.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.chart = PeriodChart(self.grid, self.model)
        self.title = plain_label()
        self.title.setMinimumWidth(1)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 6, 0, 0)
        layout.setSpacing(2)
        for widget in (self.title, self.chart, self.grid):
            layout.addWidget(widget)
        # Always room for a band's two lines, so that the table above does not jump.
        line = self.grid.verticalHeader().defaultSectionSize()
        self.grid.setFixedHeight(3 * line + self.grid.horizontalScrollBar().sizeHint().height() + 4)

    def show_cell(self, cell: Cell | None) -> None:
        project = self.model.document.project
        if cell is None:
            self.model.show([])
            self.title.setText("Select a value that can vary by period.")
        else:
            band = cell.field.path[:-1]
            sides = [f for f in fields(project, cell.table) if band and f.path[:-1] == band]
            self.model.show([cell._replace(field=field) for field in sides] or [cell])
            label = cell.field.spec.label.rpartition(" ")[0] if band else cell.field.spec.label
            name = row_name(record_of(project, cell.table, cell.row))
            self.title.setText(
                f"{label}{f' of {name}' if name else ''}, by {project.calendar.noun}"
            )
        self.grid.fit_columns()
        columns = range(self.model.columnCount())
        width = max(map(self.grid.columnWidth, columns), default=0)
        for column in columns:
            self.grid.setColumnWidth(column, width)
        self.chart.update()
