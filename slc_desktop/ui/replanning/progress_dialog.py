"""The running mine in one place: its dates, and what is already drawn and driven."""

from collections.abc import Mapping
from datetime import date
from typing import Any

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QHBoxLayout,
    QHeaderView,
    QLineEdit,
    QPushButton,
    QVBoxLayout,
)

from slc_desktop import figures
from slc_desktop.files.numbers import Mark
from slc_desktop.mine.cells.reading import CellField
from slc_desktop.mine.delivery import Delivery
from slc_desktop.mine.edits.records import changed
from slc_desktop.ui.common.dialogs import plain_label, set_role
from slc_desktop.ui.common.lazy import WhenVisible
from slc_desktop.ui.common.number_box import NumberBox
from slc_desktop.ui.document.document import Document
from slc_desktop.ui.importing import import_table
from slc_desktop.ui.tables.grid import CellGrid, GridCommand
from slc_desktop.ui.tables.model import Index, Position, RefusalError
from slc_desktop.ui.tables.row_model import RowModel
from slc_desktop.ui.workbench.workbench import Workbench

_NAMES = {"units": ("id",), "development": ("kind", "area", "level")}
_STATE = {
    "units": ("drawn", "in_production", "started_periods_ago"),
    "development": ("done", "done_periods_ago"),
}
_HINT = "Type, or paste from Excel. A partly drawn unit that is not in production stays closed."


class _StateModel(RowModel):
    """The columns that name a row are checked against what is pasted, and never changed."""

    def __init__(self, document: Document, table: str) -> None:
        super().__init__(document)
        self.show_table(table)

    def _wanted(self, field: CellField, rows: list[Any]) -> bool:
        return field.key in _NAMES[self.table] + _STATE[self.table]

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags = super().flags(index)
        naming = index.column() < len(_NAMES[self.table])
        return flags & ~Qt.ItemFlag.ItemIsEditable if naming else flags

    def enter(
        self, texts: Mapping[Position, str], verb: str = "Edit", mark: Mark | None = None
    ) -> None:
        named = len(_NAMES[self.table])
        for (row, column), text in texts.items():
            if row >= self.rowCount():
                raise RefusalError(f"the project has no row for '{text}'")
            if column < named and text.strip() != (self.value_at(row, column) or ""):
                reason = f"'{text}' does not name this row. For another order, use File > Import"
                raise RefusalError(reason, (row, column))
        super().enter({at: text for at, text in texts.items() if at[1] >= named}, verb, mark)


class ProgressDialog(QDialog):
    """Each edit goes straight to the project, as an undo step."""

    def __init__(self, workbench: Workbench) -> None:
        super().__init__(workbench.window())
        self._document = document = workbench.document
        self.setWindowTitle("Progress to Date")
        self.resize(900, 520)
        self.dated = QCheckBox("&Label periods by date, starting in")
        self.part, self.year = QComboBox(), NumberBox(1900, 3000, date.today().year + 1)
        self.part.setAccessibleName("First period")
        self.year.setAccessibleName("First year")
        self.filter = QLineEdit(placeholderText="Filter, such as level=L2", clearButtonEnabled=True)
        self._models = [_StateModel(document, table) for table in _NAMES]
        self.units, self.headings = map(CellGrid, self._models, ("Units", "Development"))
        undo = document.undo_stack
        for grid in (self.units, self.headings):
            grid.commands += [
                GridCommand("Undo", "Ctrl+Z", undo.undo),
                GridCommand("Redo", "Ctrl+Y", undo.redo),
            ]
            grid.verticalHeader().hide()
            grid.fit_columns(least=64)
            grid.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.summary = plain_label(wrap=True)
        self.buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        self.import_button = self.buttons.addButton(
            "&Import…", QDialogButtonBox.ButtonRole.ResetRole
        )
        self.import_button.clicked.connect(self.accept)
        self.import_button.clicked.connect(lambda: import_table(workbench))
        self.buttons.rejected.connect(self.reject)
        self.finished.connect(self.deleteLater)
        for signal in (self.dated.clicked, self.part.activated, self.year.valueChanged):
            signal.connect(self._set_dates)
        self.filter.textEdited.connect(self._filter)
        self._lay_out()
        WhenVisible(self, self._refresh, document.project_changed)

    def _lay_out(self) -> None:
        dates, grids = QHBoxLayout(), QHBoxLayout()
        for widget in (self.dated, self.part, self.year):
            dates.addWidget(widget)
        dates.addStretch(1)
        dates.addWidget(self.filter, 1)
        for grid in (self.units, self.headings):
            side = QVBoxLayout()
            side.addWidget(plain_label(grid.accessibleName(), "heading"))
            side.addWidget(grid, 1)
            grids.addLayout(side, 4 if grid is self.units else 5)
        column = QVBoxLayout(self)
        column.addLayout(dates)
        column.addLayout(grids, 1)
        for line in (self.summary, plain_label(_HINT, "muted", wrap=True), self.buttons):
            column.addWidget(line)
        for button in self.buttons.findChildren(QPushButton):
            button.setAutoDefault(False)
        self.units.go_to(0, 1)
        self.units.setFocus()

    def _filter(self, query: str) -> None:
        for model in self._models:
            model.query = query.strip()
            model.rearrange()

    def _set_dates(self) -> None:
        project, dated = self._document.project, self.dated.isChecked()
        calendar = changed(
            project.calendar,
            start_year=int(self.year.value()) if dated else None,
            start_period=max(self.part.currentIndex(), 0) + 1 if dated else 1,
        )
        self._document.apply("Date the periods", changed(project, calendar=calendar))

    def _refresh(self) -> None:
        project, calendar = self._document.project, self._document.project.calendar
        for model in self._models:
            model.refresh()
        year = changed(calendar, start_year=int(self.year.minimum()), start_period=1)
        self.part.clear()
        self.part.addItems([year.label(n).split()[0] for n in range(calendar.periods_per_year)])
        self.part.setCurrentIndex(calendar.start_period - 1)
        self.part.setVisible(calendar.periods_per_year > 1)
        self.dated.setChecked(calendar.start_year is not None)
        with QSignalBlocker(self.year):
            self.year.setValue(calendar.start_year or self.year.value())
        for widget in (self.part, self.year):
            widget.setEnabled(self.dated.isChecked())
        drawn = Delivery(project).already_drawn
        driven = sum(heading.done * heading.length for heading in project.development)
        producing = sum(unit.in_production for unit in project.units)
        closed = sum(0 < unit.drawn < 1 and not unit.in_production for unit in project.units)
        self.summary.setText(
            f"Before {calendar.name(0)}: {figures.number(driven)} m driven, "
            f"{figures.tonnes(drawn)} drawn, {figures.count(producing, 'unit')} in production"
            + (f", {closed:,} closed partly drawn." if closed else ".")
        )
        set_role(self.summary, "warning" if closed else "")
