"""The Tables page: a list of sheets, the chosen sheet, and its values by period."""

from collections import Counter
from collections.abc import Sequence

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QBrush, QColor
from PySide6.QtWidgets import (
    QCheckBox,
    QHBoxLayout,
    QListWidget,
    QPushButton,
    QStackedWidget,
    QVBoxLayout,
    QWidget,
)

from slc_desktop.mine.cells.reading import Cell
from slc_desktop.mine.placeholders import confirmed, placeholders
from slc_desktop.mine.problems import Problem
from slc_desktop.ui.common.dialogs import plain_label
from slc_desktop.ui.common.lazy import WhenVisible
from slc_desktop.ui.common.theme import colours
from slc_desktop.ui.document.document import Document
from slc_desktop.ui.tables.form_model import FormModel
from slc_desktop.ui.tables.grid import CellGrid
from slc_desktop.ui.tables.period_length import change_period_length
from slc_desktop.ui.tables.periods import PeriodsPane
from slc_desktop.ui.tables.rings_pane import RingsPane
from slc_desktop.ui.tables.rows_view import RowsView
from slc_desktop.ui.tables.sheets import SHEETS, sheet_of

_VALUE_WIDTH = 180


class TablesPage(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.sheet = next(sheet for sheet in SHEETS if sheet.tables == ("units",))
        self._shown: object = None
        self._by_period = {"Economics", "Elements", "Limits", "Targets"}
        self._problems: Sequence[Problem] = ()
        self.sheets = QListWidget()
        self.title, self.note = plain_label(role="heading"), plain_label(role="muted")
        self.by_period = QCheckBox("By period")
        self.confirm = QPushButton("Confirm Placeholders")
        self.confirm.setToolTip(
            "The shaded values of this sheet are placeholders. Make them your own."
        )
        self.rows = RowsView(document)
        self.settings = FormModel(document, with_help=True)
        self.form = CellGrid(self.settings, "Settings")
        self.form.horizontalHeader().setStretchLastSection(True)
        self.form.setColumnWidth(0, _VALUE_WIDTH)
        self.periods = PeriodsPane(document)
        self.rings = RingsPane(document)
        self._stack = QStackedWidget()
        self._arrange_widgets()
        self.sheets.currentRowChanged.connect(self._choose)
        self.by_period.clicked.connect(self._toggle_periods)
        self.confirm.clicked.connect(self._confirm)
        # Queued, so that the cell's editor has closed before the question opens.
        self.settings.period_length_wanted.connect(
            self._change_period_length, Qt.ConnectionType.QueuedConnection
        )
        for grid in (self.rows.grid, self.form):
            grid.selectionModel().currentChanged.connect(self._refresh_periods)
            grid.doubleClicked.connect(self._open_if_varying)
        self._lazy = WhenVisible(self, self._refresh, document.project_changed)
        WhenVisible(self.rows, self._follow_selection, document.selection_changed)
        document.opened.connect(self._start_afresh)

    def _arrange_widgets(self) -> None:
        self.sheets.setAccessibleName("Tables")
        self.sheets.setFrameShape(QListWidget.Shape.NoFrame)
        self.sheets.addItems([sheet.title for sheet in SHEETS])
        for row in range(len(SHEETS)):
            self.sheets.item(row).setSizeHint(QSize(0, self.fontMetrics().height() + 10))
        self.sheets.setCurrentRow(SHEETS.index(self.sheet))
        widest = max(self.fontMetrics().horizontalAdvance(sheet.title) for sheet in SHEETS)
        self.sheets.setFixedWidth(widest + 30)
        self.note.setMinimumWidth(1)
        self._stack.addWidget(self.rows)
        self._stack.addWidget(self.form)
        head = QHBoxLayout()
        head.setSpacing(10)
        head.addWidget(self.title)
        head.addWidget(self.note, 1)
        head.addWidget(self.confirm)
        head.addWidget(self.by_period)
        body = QVBoxLayout()
        body.setContentsMargins(8, 8, 6, 6)
        body.setSpacing(4)
        body.addLayout(head)
        body.addWidget(self._stack, 2)
        body.addWidget(self.rings, 3)
        body.addWidget(self.periods)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.sheets)
        layout.addLayout(body, 1)

    @property
    def grid(self) -> CellGrid:
        return self.rows.grid if self.sheet.has_rows else self.form

    def _choose(self, row: int) -> None:
        self.sheet = SHEETS[row]
        self._lazy.request()

    def _start_afresh(self) -> None:
        self._shown = None
        self._lazy.request()

    def _follow_selection(self) -> None:
        if self.rows.model.project is self.rows.model.document.project:
            self.rows.follow_selection()

    def _refresh(self) -> None:
        sheet, changed = self.sheet, self._shown is not self.sheet
        self._shown = sheet
        self.title.setText(sheet.title)
        self.note.setText(sheet.note)
        if not sheet.has_rows:
            self.settings.show(sheet.tables)
            self.form.setColumnWidth(0, _VALUE_WIDTH)
        elif changed:
            self.rows.show_sheet(sheet)
        else:
            self.rows.refresh()
        self._stack.setCurrentWidget(self.rows if sheet.has_rows else self.form)
        self.rings.setVisible(sheet.tables == ("drives",) and bool(self.rows.model.rows))
        self.confirm.setVisible(any(placeholders(self.settings.document.project, sheet.tables)))
        self._refresh_periods()
        self._mark_sheets()

    def _confirm(self) -> None:
        document = self.settings.document
        document.apply("Confirm placeholders", confirmed(document.project, self.sheet.tables))

    def _change_period_length(self, cell: Cell, per_year: int) -> None:
        change_period_length(self, self.settings.document, cell, per_year)

    def _period_cell(self) -> Cell | None:
        """The current cell or else, in a table, the first of its row that can vary."""
        model, current = self.grid.cells, self.grid.currentIndex()
        row = max(current.row(), 0)
        places = [(row, max(current.column(), 0))]
        if self.sheet.has_rows:
            places += [(row, column) for column in range(model.columnCount())]
        for place in places if model.rowCount() else ():
            if (field := model.field_at(*place)) and field.spec.by_period:
                return model.cells_at(*place)[0]
        return None

    def _refresh_periods(self) -> None:
        if self.grid.cells.project is not self.grid.cells.document.project:
            return
        listed = (
            self.rows.model.columns if self.sheet.has_rows else [f for _, f in self.settings.lines]
        )
        possible = any(field.spec.by_period for field in listed)
        wanted = possible and self.sheet.title in self._by_period
        self.by_period.setVisible(possible)
        self.by_period.setChecked(wanted)
        self.periods.setVisible(wanted)
        if wanted:
            self.periods.show_cell(self._period_cell())
        else:
            self.periods.model.show([])

    def _toggle_periods(self, shown: bool) -> None:
        (self._by_period.add if shown else self._by_period.discard)(self.sheet.title)
        self._refresh_periods()

    def _open_if_varying(self) -> None:
        current, model = self.grid.currentIndex(), self.grid.cells
        place = (current.row(), current.column())
        if model.field_at(*place) and isinstance(model.value_at(*place), tuple):
            self._toggle_periods(True)

    def set_problems(self, problems: Sequence[Problem]) -> None:
        self._problems = problems
        self.rows.model.set_problems(problems)
        self.settings.set_problems(problems)
        self._mark_sheets()

    def _mark_sheets(self) -> None:
        wrong = Counter(p.table for p in self._problems if p.severity == "error")
        for row, sheet in enumerate(SHEETS):
            errors, item = sum(wrong[table] for table in sheet.tables), self.sheets.item(row)
            item.setText(f"{sheet.title} ({errors:,})" if errors else sheet.title)
            item.setForeground(QColor(colours().error) if errors else QBrush())
            unused = sheet.of_rings and not self.settings.document.project.drives
            item.setHidden(unused and not errors and sheet is not self.sheet)

    def reveal(self, problem: Problem) -> None:
        """The page must be in sight."""
        if (sheet := sheet_of(problem.table)) is None:
            return
        self.sheets.setCurrentRow(SHEETS.index(sheet))
        if not sheet.has_rows:
            for row, (table, field) in enumerate(self.settings.lines):
                if table == problem.table and f"{field.key}.".startswith(f"{problem.field}."):
                    self.form.go_to(row, 0)
                    break
        elif problem.row is not None:
            self.rows.go_to(problem.row, problem.field)
        self.grid.setFocus()
        if self.grid.currentIndex().isValid():
            self._open_if_varying()
