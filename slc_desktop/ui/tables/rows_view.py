"""A table of rows, with its filter, totals and shared selection."""

from itertools import groupby
from typing import Any

from PySide6.QtCore import QItemSelection, QItemSelectionModel, QItemSelectionRange, Qt
from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QLineEdit, QToolButton, QVBoxLayout, QWidget

from slc_desktop.figures import count
from slc_desktop.mine.cells.labels import error_text, row_title
from slc_desktop.mine.cells.new_rows import add_row
from slc_desktop.mine.cells.reading import rows_of
from slc_desktop.mine.edits import delete_rows
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.problems import InputError
from slc_desktop.ui.common.dialogs import plain_label
from slc_desktop.ui.document.document import Document
from slc_desktop.ui.tables.grid import CellGrid, GridCommand
from slc_desktop.ui.tables.model import RefusalError
from slc_desktop.ui.tables.row_model import RowModel
from slc_desktop.ui.tables.sheets import SHEETS, TableSheet
from slc_desktop.ui.tables.totals import Totals

_WIDEST_MARGIN = 110


class RowsView(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document, self._noun, self._syncing = document, "", False
        self.model = RowModel(document)
        self.grid = CellGrid(self.model, "Table")
        self.totals = Totals(self.grid, self.model)
        self.filter = QLineEdit(placeholderText="Filter", clearButtonEnabled=True)
        self.filter.setAccessibleName("Filter")
        self.filter.setToolTip("Words, or comparisons such as level=L2 and ore>50000.")
        self.filter.setMaximumWidth(240)
        self.tally = plain_label(role="muted")
        self.all_columns = QCheckBox("All columns")
        self.all_columns.setToolTip("Also show the optional columns that no row uses yet.")
        self.add_button = QToolButton()
        self.add_button.setText("Add")
        self.add_button.setToolTip("Add a row (Ins)")
        self.delete_button = QToolButton()
        self.delete_button.setText("Delete")
        self.delete_button.setToolTip("Delete the selected rows (Ctrl+Del)")
        self.tally.setMinimumWidth(1)
        self._arrange_widgets()
        self._connect()

    def _arrange_widgets(self) -> None:
        bar = QHBoxLayout()
        bar.setContentsMargins(0, 0, 0, 6)
        bar.setSpacing(6)
        bar.addWidget(self.filter, 2)
        bar.addWidget(self.tally)
        bar.addStretch(1)
        for button in (self.all_columns, self.add_button, self.delete_button):
            bar.addWidget(button)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addLayout(bar)
        layout.addWidget(self.grid, 1)
        layout.addWidget(self.totals)

    def _connect(self) -> None:
        grid, header = self.grid, self.grid.horizontalHeader()
        grid.commands += [
            GridCommand("Select Column", "Ctrl+Space", self._select_column),
            GridCommand("Add Row", "Ins", self._add),
            GridCommand("Delete Rows", "Ctrl+Del", self._delete),
            GridCommand("Sort by This Column", "", lambda: self._sort(self._column)),
            GridCommand("Filter", "Ctrl+F", self.filter.setFocus),
        ]
        self.add_button.clicked.connect(lambda: grid.attempt(self._add))
        self.delete_button.clicked.connect(lambda: grid.attempt(self._delete))
        self.filter.textEdited.connect(self._filter)
        self.all_columns.toggled.connect(self._show_all_columns)
        header.sectionPressed.disconnect()
        header.sectionEntered.disconnect()
        header.sectionClicked.connect(self._sort)
        grid.selectionModel().selectionChanged.connect(self._share_selection)
        self.model.modelReset.connect(self._after_reset)
        grid.horizontalScrollBar().valueChanged.connect(self._scrolled)

    def _scrolled(self, pixels: int) -> None:
        self.model.show_ids_in_margin(pixels > 0)

    @property
    def _column(self) -> int:
        return max(self.grid.currentIndex().column(), 0)

    def _select_column(self) -> None:
        self.grid.selectColumn(self._column)

    def show_sheet(self, sheet: TableSheet) -> None:
        self._noun = sheet.noun
        self.filter.clear()
        self.model.show_table(sheet.tables[0])
        self._after_change()

    def refresh(self) -> None:
        model, current = self.model, self.grid.currentIndex()
        row, column = current.row(), current.column()
        scrolled = self.grid.verticalScrollBar().value()
        model.refresh()
        if row >= 0 and model.order and not self.grid.currentIndex().isValid():
            index = model.index(min(row, len(model.order) - 1), min(column, len(model.columns) - 1))
            keep = QItemSelectionModel.SelectionFlag.NoUpdate
            self.grid.selectionModel().setCurrentIndex(index, keep)
            self.grid.verticalScrollBar().setValue(scrolled)
        self._after_change()

    def _after_reset(self) -> None:
        if self.model.widths_hold:
            return
        self.grid.fit_columns()
        # Wide enough for numbers and ids alike, so that scrolling does not shift the cells.
        numbers = self.fontMetrics().horizontalAdvance(f"{len(self.model.rows)}") + 20
        ids = min(self.grid.columnWidth(0), _WIDEST_MARGIN) if self.model.has_ids else 0
        self.grid.verticalHeader().setFixedWidth(max(numbers, ids))
        key, descending = self.model.sorted_by or ("", False)
        keys, header = [field.key for field in self.model.columns], self.grid.horizontalHeader()
        header.setSortIndicatorShown(key in keys)
        if key in keys:
            order = Qt.SortOrder.DescendingOrder if descending else Qt.SortOrder.AscendingOrder
            header.setSortIndicator(keys.index(key), order)
            self.grid.setColumnWidth(keys.index(key), self.grid.columnWidth(keys.index(key)) + 16)

    def _after_change(self) -> None:
        model = self.model
        self.totals.refresh()
        whole = count(len(model.rows), self._noun)
        self.tally.setText(f"{len(model.order):,} of {whole}" if model.query else whole)
        self.all_columns.setVisible(model.has_rare_columns)
        self.follow_selection()

    def _filter(self, query: str) -> None:
        self.model.query = query.strip()
        self._rearrange()

    def _show_all_columns(self, shown: bool) -> None:
        self.model.all_columns = shown
        self.refresh()

    def _sort(self, column: int) -> None:
        """Up, down, and back to the order of the file."""
        key = self.model.columns[column].key
        steps = {(key, False): (key, True), (key, True): None}
        self.model.sorted_by = steps.get(self.model.sorted_by or ("", False), (key, False))
        self._rearrange()

    def _rearrange(self, kept_row: int | None = None) -> None:
        self.model.rearrange(kept_row)
        self._after_change()

    def go_to(self, row: int, key: str) -> None:
        """Brings a cell of the project into sight, whatever hides it."""
        model = self.model
        if row >= len(model.rows):
            return
        model.kept_columns.add(key)
        self._rearrange(row)
        keys = [field.key for field in model.columns]
        self.grid.go_to(model.order.index(row), keys.index(key) if key in keys else 0)
        self.grid.setFocus()

    def _add(self) -> None:
        model, current = self.model, self.grid.currentIndex().row()
        try:
            project = add_row(
                model.project, model.table, model.order[current] if current >= 0 else None
            )
        except InputError as error:
            raise RefusalError(error_text(model.project, error)) from error
        row = len(model.rows)
        model.apply(f"Add {self._noun}", project)
        self.go_to(row, "")

    def _delete(self) -> None:
        model = self.model
        rows, old = [model.order[row] for row in self.grid.selected_rows()], model.project
        if not rows:
            raise RefusalError("select a cell in each row that you want to delete")
        try:
            project = delete_rows(old, model.table, rows)
        except InputError as error:
            raise RefusalError(error_text(old, error)) from error
        what = (
            row_title(old, model.rows[rows[0]]) if len(rows) == 1 else count(len(rows), self._noun)
        )
        self._document.apply(f"Delete {what}", project)
        model.noted.emit(f"Deleted {_losses(old, project)}.")

    def _share_selection(self) -> None:
        model = self.model
        if self._syncing or model.table not in (
            "units",
            "development",
            "areas",
            "levels",
            "sequence",
            "drives",
        ):
            return
        rows = [model.rows[model.order[row]] for row in self.grid.selected_rows()]
        self._syncing = True
        if model.table == "development":
            self._document.select(headings=[heading.key for heading in rows])
        elif model.table == "drives":
            self._document.select(drives=[drive.id for drive in rows])
        else:
            self._document.select(_units_of(model.project, model.table, rows))
        self._syncing = False

    def follow_selection(self) -> None:
        model, selection = self.model, self._document.selection
        shared = {
            "units": ("id", selection.units),
            "development": ("key", selection.headings),
            "drives": ("id", selection.drives),
        }
        if self._syncing or model.table not in shared:
            return
        key, chosen = shared[model.table]
        rows = [
            row
            for row, source in enumerate(model.order if chosen else ())
            if getattr(model.rows[source], key) in chosen
        ]
        if rows == self.grid.selected_rows():
            return
        ranges, last = QItemSelection(), len(model.columns) - 1
        for _, run in groupby(enumerate(rows), lambda pair: pair[1] - pair[0]):
            span = [row for _, row in run]
            ranges.append(QItemSelectionRange(model.index(span[0], 0), model.index(span[-1], last)))
        flag, selector = QItemSelectionModel.SelectionFlag, self.grid.selectionModel()
        self._syncing = True
        if rows and self.grid.currentIndex().row() not in rows:
            selector.setCurrentIndex(model.index(rows[0], self._column), flag.NoUpdate)
        selector.select(ranges, flag.ClearAndSelect)
        self._syncing = False


def _units_of(project: Project, table: str, rows: list[Any]) -> set[str]:
    if table == "sequence":
        named = {name for link in rows for name in (link.before, link.after)}
        return named & {unit.id for unit in project.units}
    ids = {row.id for row in rows}
    key = {"units": "id", "areas": "area", "levels": "level"}[table]
    return {unit.id for unit in project.units if getattr(unit, key) in ids}


def _losses(old: Project, new: Project) -> str:
    """All that a deletion took, since it may reach into other tables."""
    lost = (
        (len(rows_of(old, sheet.tables[0])) - len(rows_of(new, sheet.tables[0])), sheet.noun)
        for sheet in SHEETS
        if sheet.has_rows
    )
    return ", ".join(count(number, noun) for number, noun in lost if number > 0)
