"""Importing a table or the inputs workbook, with a preview of what will change."""

from dataclasses import dataclass
from pathlib import Path

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout

from slc_desktop.files.imports.reading.settings import Reading
from slc_desktop.files.imports.reading.sheets import Sheet
from slc_desktop.files.imports.tables.catalogue import TABLE_NAMES, table_title
from slc_desktop.files.imports.tables.changes import CellChange, Imported
from slc_desktop.files.imports.tables.columns import ColumnMatcher, Located, likeliest_table
from slc_desktop.files.imports.tables.importer import merge
from slc_desktop.files.imports.workbook.transfer import import_workbook
from slc_desktop.mine.blocks.progress import Report
from slc_desktop.mine.problems import InputError
from slc_desktop.ui.common.dialogs import plain_label
from slc_desktop.ui.importing.column_choices import ColumnChoices
from slc_desktop.ui.importing.controls import Choice, Listing, Remarks, options
from slc_desktop.ui.importing.frame import ImportDialog
from slc_desktop.ui.importing.preview import error_text
from slc_desktop.ui.importing.reading_box import ReadingBox
from slc_desktop.ui.workbench.workbench import Workbench


@dataclass(frozen=True)
class _Preview:
    table: str
    titles: list[str]
    found: Located | None
    outcome: Imported | InputError


def _value_text(value: object) -> str:
    if isinstance(value, tuple):
        return "; ".join(map(_value_text, value[:40]))
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "–" if value is None else f"{value:,.12g}" if isinstance(value, float) else str(value)


def _change_cells(change: CellChange) -> list[str]:
    cells = [table_title(change.table), change.row]
    if change.what != "changed":
        return [*cells, f"Row {change.what}"]
    return [*cells, change.field, _value_text(change.old), _value_text(change.new)]


class TableDialog(ImportDialog):
    def __init__(self, workbench: Workbench, path: Path, whole: bool, table: str = "") -> None:
        title = "Import an inputs workbook" if whole else "Import a table"
        super().__init__(workbench.window(), title, QSize(860 if whole else 1180, 640))
        self._workbench, self._path, self._whole = workbench, path, whole
        self._project = workbench.document.project
        self._imported: Imported | None = None
        self._workbook: list[Sheet] = []
        self.heading.setText(path.name)
        self.caption.setText(
            "Its sheets replace all inputs."
            if whole
            else "Rows are matched by id. Columns that the file lacks are kept."
        )
        tables = options("Detect", ()) | {name: table_title(name) for name in TABLE_NAMES}
        self.table = Choice("Table", tables, self._start_over)
        self.table.setMinimumContentsLength(14)
        self.table.choose(table)
        self.reading = ReadingBox(self._follow)
        self.columns = ColumnChoices(self._project, self._follow)
        self.summary, self.changes = plain_label(role="heading", wrap=True), Listing("Changes")
        self.remarks = Remarks(6)
        self._lay_out()
        self.proceed.setText("&Import")
        self.proceed.clicked.connect(self._apply)
        self.live.failed.connect(self._refuse)
        self.live.busy_changed.connect(self._enable)
        self._follow()

    def _lay_out(self) -> None:
        sides, right = QHBoxLayout(), QVBoxLayout()
        if self._whole:
            self.reading.show_only(self.reading.decimal)
        else:
            self.top.addWidget(plain_label("Table"))
            self.top.addWidget(self.table)
            left = QVBoxLayout()
            left.addWidget(plain_label("Columns", "heading"))
            left.addWidget(self.columns)
            sides.addLayout(left, 5)
        self.top.addWidget(self.reading)
        right.addWidget(self.summary)
        right.addWidget(self.changes)
        sides.addLayout(right, 6)
        sides.setSpacing(14)
        self.body.addLayout(sides, 1)
        self.body.addWidget(self.remarks)

    def _start_over(self) -> None:
        self.columns.mapping, self.columns.units = {}, {}
        self._follow()

    def _follow(self) -> None:
        self._imported = None
        reading = self.reading.reading(dict(self.columns.units))
        mapping = dict(self.columns.mapping)
        table = self.table.currentData()
        if self._whole:
            self.live.request(
                lambda report: import_workbook(self._project, self._path, reading, report),
                self._show_outcome,
            )
        else:
            self.live.request(
                lambda report: self._preview(table, reading, mapping, report), self._show
            )

    def _preview(
        self, table: str | None, reading: Reading, mapping: dict[str, str], report: Report
    ) -> _Preview:
        """Runs off the window's thread."""
        project, found = self._project, None
        reader = ColumnMatcher(project, table or "units", mapping)
        sheets = self._workbook or reader.sheets(self._path, reading, report)
        if sheets[0].title:
            self._workbook = sheets
        table = table or likeliest_table(project, sheets)
        columns = ColumnMatcher(project, table, mapping)
        outcome: Imported | InputError
        try:
            found = columns.locate(columns.choose(sheets, reading.sheet))
            outcome = merge(project, table, found, reading, report)
        except InputError as error:
            outcome = error
        return _Preview(table, [sheet.title for sheet in sheets if sheet.title], found, outcome)

    def _show(self, preview: _Preview) -> None:
        self.table.choose(preview.table)
        self.reading.offer_sheets(preview.titles)
        self.columns.list_columns(ColumnMatcher(self._project, preview.table).fields, preview.found)
        if isinstance(preview.outcome, InputError):
            self._refuse(error_text(preview.outcome))
        else:
            self._show_outcome(preview.outcome)

    def _show_outcome(self, imported: Imported) -> None:
        self._imported = imported
        self.summary.setText(imported.summary)
        header = ("Table", "Row", "What", "Now", "After the import")
        self.changes.show_rows(header, imported.changes, _change_cells)
        self.remarks.show_notes(imported.notes)

    def _refuse(self, text: str) -> None:
        self.summary.setText("Nothing can be imported yet.")
        self.changes.show_rows()
        self.remarks.show_error(text)

    def _enable(self) -> None:
        imported = self._imported
        self.proceed.setEnabled(imported is not None and imported.project != self._project)

    def _apply(self) -> None:
        if (imported := self._imported) is None:
            return
        if self._whole and not (self._project.elements or self._project.units):
            if not self._workbench.start_project(imported.project):
                return
        else:
            what = "inputs" if self._whole else table_title(self.table.currentData()).lower()
            self._workbench.document.apply(f"Import {what}", imported.project)
        self._workbench.show_status(imported.summary)
        self.accept()
