"""The periods grid, under a small chart whose bars line up with its columns."""

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHeaderView, QVBoxLayout, QWidget

from slc_desktop.mine.cells.labels import row_title
from slc_desktop.mine.cells.reading import Cell, fields, record_of
from slc_desktop.ui.charts.chart import Chart, Series
from slc_desktop.ui.charts.view import ChartView
from slc_desktop.ui.common.dialogs import plain_label
from slc_desktop.ui.document.document import Document
from slc_desktop.ui.tables.grid import CellGrid
from slc_desktop.ui.tables.period_model import PeriodModel

_CHART_HEIGHT = 72


class PeriodsPane(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.model = PeriodModel(document)
        self.grid = CellGrid(self.model, "Values by period")
        self.grid.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.grid.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.chart = ChartView()
        self.chart.setFixedHeight(_CHART_HEIGHT)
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
        self.grid.horizontalScrollBar().valueChanged.connect(self._draw)
        self.grid.horizontalHeader().geometriesChanged.connect(self._draw)
        self.grid.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)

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
            name = row_title(project, record_of(project, cell.table, cell.row))
            self.title.setText(
                f"{label}{f' of {name}' if name else ''}, by {project.calendar.noun}"
            )
        self.grid.fit_columns()
        columns = range(self.model.columnCount())
        width = max(map(self.grid.columnWidth, columns), default=0)
        for column in columns:
            self.grid.setColumnWidth(column, width)
        self._draw()

    def _draw(self) -> None:
        """The maximum of a band is drawn as bars, and its minimum as a dashed line."""
        model, header = self.model, self.grid.horizontalHeader()
        calendar, indent = model.document.project.calendar, self.grid.viewport().x()
        values, column = np.array(model.series, dtype=float), max(header.sectionSize(0), 1)
        values[np.isinf(values)] = np.nan
        values *= 100 if model.lines and model.lines[0].field.spec.fraction else 1
        styles = (("limit", "text"), ("bars", 1))[2 - len(values) :]
        series = [Series(model.titles[n], values[n], *style) for n, style in enumerate(styles)]
        first = header.offset() / column - 0.5
        chart = Chart(
            "", self.title.text(), calendar.noun.capitalize(), "", tuple(series),
            tuple(map(calendar.label, range(model.columnCount()))),
            across=(first, first + max(self.width() - indent, 1) / column), indent=indent,
        )  # fmt: skip
        self.chart.set_chart(chart if np.isfinite(values).any() else None)
