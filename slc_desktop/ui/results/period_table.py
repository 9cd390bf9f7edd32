"""The period table: a column a period, as a financial model has it."""

import math
from typing import Any

import numpy as np
from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QColor, QFont
from PySide6.QtWidgets import QFrame, QHeaderView, QTableView

from slc_desktop import figures
from slc_desktop.schedule.result import Result
from slc_desktop.schedule.tables import DECIMALS, period_table
from slc_desktop.ui.common.lazy import WhenVisible
from slc_desktop.ui.common.number_box import system_mark
from slc_desktop.ui.common.theme import colours
from slc_desktop.ui.document.document import Document
from slc_desktop.ui.tables import clipboard

_Index = QModelIndex | QPersistentModelIndex
_Role = Qt.ItemDataRole
_ROOT = QModelIndex()


class PeriodTableModel(QAbstractTableModel):
    def __init__(self, parent: QTableView) -> None:
        super().__init__(parent)
        self.names: list[str] = []
        self.periods: list[str] = []
        self.values = np.zeros((0, 0))
        self.decimals: list[int] = []

    def show(self, result: Result | None) -> None:
        names, periods, values, styles = [], [], np.zeros((0, 0)), []
        if result is not None:
            table, project = period_table(result.accounts), result.project
            # First, where they are in sight however long the calendar is.
            totals = np.array(table.attrs["totals"], dtype=float)
            names, values = list(table.columns), np.vstack([totals, table.to_numpy()]).T
            periods = ["Total", *map(project.calendar.name, range(len(table)))]
            styles = table.attrs["styles"]
        same_shape = values.shape == self.values.shape
        if not same_shape:
            self.beginResetModel()
        self.names, self.values = names, values
        self.periods = [name[0].upper() + name[1:] for name in periods]
        # Three decimals only below 1, where they cannot be taken for thousands.
        self.decimals = [
            2 if style == "grade" and (row >= 1).any() else DECIMALS[style]
            for style, row in zip(styles, values, strict=True)
        ]
        if not same_shape:
            self.endResetModel()
        elif values.size:
            # Not a reset, which would take the reader's place away at each step of a solve.
            self.layoutChanged.emit()

    def rowCount(self, parent: _Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.names)

    def columnCount(self, parent: _Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.periods)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        labels = self.periods if orientation == Qt.Orientation.Horizontal else self.names
        return labels[section] if role == _Role.DisplayRole and section < len(labels) else None

    def data(self, index: _Index, role: int = 0) -> Any:
        if role == _Role.TextAlignmentRole:
            return Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        if role == _Role.FontRole and index.column() == 0:
            font = QFont()
            font.setBold(True)
            return font
        if role not in (_Role.DisplayRole, _Role.ForegroundRole):
            return None
        value = float(self.values[index.row(), index.column()])
        if role == _Role.ForegroundRole:
            return QColor(colours().error) if value <= -0.5 else None
        return figures.number(value if abs(value) > 1e-6 else None, self.decimals[index.row()])


class PeriodTable(QTableView):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._model = PeriodTableModel(self)
        self.setModel(self._model)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setProperty("role", "flat")
        self.setAlternatingRowColors(True)
        self.setTabKeyNavigation(False)
        self.setAccessibleName("Period table")
        self.setSelectionMode(QTableView.SelectionMode.ContiguousSelection)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        clipboard.offer_copy(self, "&Copy with Headers", self._copy)
        WhenVisible(self, self._refresh, document.result_changed)

    def _refresh(self) -> None:
        model = self._model
        model.show(self._document.result)
        widest = figures.number(-np.nan_to_num(np.abs(model.values)).max(initial=1e5))
        widths = map(self.fontMetrics().horizontalAdvance, [widest, *model.periods])
        self.horizontalHeader().setDefaultSectionSize(max(widths) + 28)

    def _copy(self) -> None:
        """In full precision, with the decimal mark that Excel expects on this computer."""
        model, cells = self._model, self.selectedIndexes()
        rows = sorted({cell.row() for cell in cells}) or range(model.rowCount())
        columns = sorted({cell.column() for cell in cells}) or range(model.columnCount())
        lines = [[("", False), *((model.periods[column], False) for column in columns)]]
        for row in rows:
            values = model.values[row, list(columns)]
            numbers = [f"{value:z.15g}" if math.isfinite(value) else "" for value in values]
            marked = [(text.replace(".", system_mark()), True) for text in numbers]
            lines.append([(model.names[row], False), *marked])
        clipboard.put(lines)
