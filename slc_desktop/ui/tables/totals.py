"""The line of totals under a table, for the rows that pass the filter."""

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from slc_desktop.ui.common.theme import colours
from slc_desktop.ui.tables.grid import CellGrid
from slc_desktop.ui.tables.model import LEFT, RIGHT
from slc_desktop.ui.tables.query import total
from slc_desktop.ui.tables.row_model import RowModel


class Totals(QWidget):
    def __init__(self, grid: CellGrid, model: RowModel) -> None:
        super().__init__()
        self._grid, self._model = grid, model
        self.texts: list[str] = []
        font = self.font()
        font.setBold(True)
        self.setFont(font)
        self.setFixedHeight(self.fontMetrics().height() + 10)
        self.setToolTip("Totals of the rows shown. Grades and shares are weighted by ore tonnes.")
        grid.horizontalHeader().sectionResized.connect(self._moved)
        grid.horizontalScrollBar().valueChanged.connect(self._moved)

    def _moved(self) -> None:
        self.update()

    def refresh(self) -> None:
        model = self._model
        rows = [model.rows[row] for row in model.order]
        self.texts = [total(model.table, field, rows) for field in model.columns]
        for column, text in enumerate(self.texts):
            needed = self.fontMetrics().horizontalAdvance(text) + 12
            if needed > self._grid.columnWidth(column):
                self._grid.setColumnWidth(column, needed)
        self.setVisible(bool(rows) and any(self.texts))
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        theme, header = colours(), self._grid.horizontalHeader()
        left = self._grid.viewport().x()
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(theme.grid))
            painter.setPen(QColor(theme.text))
            painter.setClipRect(left, 0, self._grid.viewport().width(), self.height())
            for column, text in enumerate(self.texts):
                x = left + header.sectionViewportPosition(column)
                cell = QRect(x + 4, 0, header.sectionSize(column) - 8, self.height())
                align = (RIGHT if column else LEFT) | Qt.TextFlag.TextSingleLine
                painter.drawText(cell, align, text if column else "Total")
