"""A comparison as a table that can be copied and exported."""

from typing import Any

from PySide6.QtCore import QAbstractTableModel, Qt
from PySide6.QtGui import QAction, QColor, QKeySequence
from PySide6.QtWidgets import QTableView

from slc_desktop.files.disk import WriteError
from slc_desktop.planning.scenarios.report import REMARK, Report
from slc_desktop.ui.common.dialogs import file_name, plain_tip
from slc_desktop.ui.common.file_dialogs import write_files
from slc_desktop.ui.common.number_box import system_mark
from slc_desktop.ui.common.theme import colours
from slc_desktop.ui.tables import clipboard
from slc_desktop.ui.tables.model import LEFT, RIGHT, ROOT, Index, Role
from slc_desktop.ui.workbench.workbench import Workbench

_WIDEST_COLUMN = 290
_DIFFERENCES = ("From base (", "From base after tax (")
_TROUBLE = {"Invalid": "error", "Infeasible": "error", "None found": "warning", "Stale": "warning"}


class _ReportModel(QAbstractTableModel):
    report = Report((), ())
    #: By row: what stands in for the status while a case is in the queue.
    activity: dict[int, str] = {}

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.report.rows)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.report.columns)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if orientation == Qt.Orientation.Vertical or section >= len(self.report.columns):
            return None
        column = self.report.columns[section]
        if role == Role.TextAlignmentRole:
            return LEFT if column.decimals is None else RIGHT
        return column.title if role == Role.DisplayRole else None

    def data(self, index: Index, role: int = 0) -> Any:
        row, column = index.row(), self.report.columns[index.column()]
        entry = self.report.rows[row][index.column()]
        status = column.title == "Status"
        if status:
            entry = self.activity.get(row, entry)
        doubtful = row in self.report.flagged and column.title.startswith(_DIFFERENCES)
        if role == Role.DisplayRole:
            return ("≈ " if doubtful else "") + column.text(entry)
        if role == Role.ToolTipRole and isinstance(entry, str):
            return plain_tip(entry)
        if role == Role.ForegroundRole:
            if status and entry in _TROUBLE:
                return QColor(getattr(colours(), _TROUBLE[str(entry)]))
            if doubtful or (column == REMARK and row in self.report.flagged):
                return QColor(colours().warning)
        if role == Role.TextAlignmentRole:
            return self.headerData(index.column(), Qt.Orientation.Horizontal, role)
        return None


class ReportView(QTableView):
    def __init__(self, workbench: Workbench, name: str) -> None:
        super().__init__()
        self._workbench, self._name = workbench, name
        self._model = _ReportModel(self)
        self.setModel(self._model)
        self.setAccessibleName(name)
        self.setProperty("role", "flat")
        self.setAlternatingRowColors(True)
        self.setTabKeyNavigation(False)
        self.setWordWrap(False)
        self.setMinimumHeight(130)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.horizontalHeader().setHighlightSections(False)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        copy, export = QAction("&Copy Table", self), QAction("E&xport as CSV…", self)
        copy.setShortcut(QKeySequence.StandardKey.Copy)
        copy.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        copy.triggered.connect(self.copy)
        export.triggered.connect(self.export)
        self.addActions([copy, export])
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)

    @property
    def report(self) -> Report:
        return self._model.report

    def show_report(self, report: Report, activity: dict[int, str]) -> None:
        """The selection stays while the table keeps its shape."""
        model, old = self._model, self.report
        reshaped = report.columns != old.columns or len(report.rows) != len(old.rows)
        if reshaped:
            model.beginResetModel()
        model.report, model.activity = report, activity
        if reshaped:
            model.endResetModel()
        self.resizeColumnsToContents()
        for column in range(len(report.columns)):
            self.setColumnWidth(column, min(self.columnWidth(column) + 8, _WIDEST_COLUMN))
        self.viewport().update()

    def selected_rows(self) -> list[int]:
        return sorted(index.row() for index in self.selectionModel().selectedRows())

    def copy(self) -> None:
        mark = system_mark()
        clipboard.put(
            [[clipboard.cell_of(entry, mark) for entry in line] for line in self.report.lines]
        )
        self._workbench.show_status("Copied the table.")

    def export(self) -> None:
        from slc_desktop.files.exports.csv_files import csv_bytes

        workbench = self._workbench
        suggested = f"{file_name(workbench.document.project.name)} {self._name.lower()}.csv"
        if path := workbench.ask_save_path("Export the table", "CSV files (*.csv)", suggested):
            try:
                if write_files(self, {path: csv_bytes(self.report.lines)}):
                    workbench.show_status(f"Exported {path.name}")
            except WriteError as error:
                workbench.show_error("The table was not exported.", str(error))
