"""Importing a table or the inputs workbook, with a preview of what will change."""

from dataclasses import dataclass
from pathlib import Path

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QHBoxLayout, QHeaderView, QTableWidget, QTableWidgetItem, QVBoxLayout

from slc_desktop.files.imports.reading.measures import dimension
from slc_desktop.files.imports.reading.settings import IGNORE, Reading
from slc_desktop.files.imports.reading.sheets import Sheet, cell_text
from slc_desktop.files.imports.tables.catalogue import TABLE_NAMES, table_title
from slc_desktop.files.imports.tables.changes import CellChange, Imported
from slc_desktop.files.imports.tables.columns import ColumnMatcher, Located, likeliest_table
from slc_desktop.files.imports.tables.entries import unit_of
from slc_desktop.files.imports.tables.fields import ColumnTarget
from slc_desktop.files.imports.tables.importer import merge
from slc_desktop.files.imports.workbook.transfer import import_workbook
from slc_desktop.mine.blocks.progress import Report
from slc_desktop.mine.problems import InputError
from slc_desktop.ui.common.dialogs import plain_label
from slc_desktop.ui.importing.controls import Choice, Listing, Remarks, options
from slc_desktop.ui.importing.frame import ImportDialog
from slc_desktop.ui.importing.preview import error_text
from slc_desktop.ui.importing.reading_box import ReadingBox
from slc_desktop.ui.workbench.workbench import Workbench

_UNITS = {
    "mass": ("t", "kt", "Mt", "st"),
    "length": ("m", "ft"),
    "part": ("%", "g/t", "ppb", "oz/st", "ct/t", "cpht", "fraction"),
}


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
    def __init__(self, workbench: Workbench, path: Path, whole: bool) -> None:
        title = "Import an inputs workbook" if whole else "Import a table"
        super().__init__(workbench.window(), title, QSize(860 if whole else 1180, 640))
        self._workbench, self._path, self._whole = workbench, path, whole
        self._project = workbench.document.project
        self._imported: Imported | None = None
        self._mapping: dict[str, str] = {}
        self._units: dict[str, str] = {}
        self._workbook: list[Sheet] = []
        self._listed: object = None
        self.heading.setText(path.name)
        self.caption.setText(
            "Its sheets replace all inputs."
            if whole
            else "Rows are matched by id. Columns that the file lacks are kept."
        )
        tables = options("Detect", ()) | {name: table_title(name) for name in TABLE_NAMES}
        self.table = Choice("Table", tables, self._start_over)
        self.table.setMinimumContentsLength(14)
        self.reading = ReadingBox(self._follow)
        self.columns = QTableWidget(0, 4)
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
        self.columns.setAccessibleName("Columns")
        self.columns.setHorizontalHeaderLabels(["In the file", "First value", "Goes to", "Unit"])
        self.columns.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.columns.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        self.columns.verticalHeader().hide()
        self.columns.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.columns.setSelectionMode(QTableWidget.SelectionMode.NoSelection)
        self.columns.setTabKeyNavigation(False)
        right.addWidget(self.summary)
        right.addWidget(self.changes)
        sides.addLayout(right, 6)
        sides.setSpacing(14)
        self.body.addLayout(sides, 1)
        self.body.addWidget(self.remarks)

    def _start_over(self) -> None:
        self._mapping, self._units = {}, {}
        self._follow()

    def _follow(self) -> None:
        self._imported = None
        reading, mapping = self.reading.reading(dict(self._units)), dict(self._mapping)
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
        found = preview.found
        listed = found and (preview.table, found.headers, found.targets)
        if listed != self._listed:
            self._listed = listed
            self._list_columns(preview.table, found)
        if isinstance(preview.outcome, InputError):
            self._refuse(error_text(preview.outcome))
        else:
            self._show_outcome(preview.outcome)

    def _list_columns(self, table: str, found: Located | None) -> None:
        fields = ColumnMatcher(self._project, table).fields
        keys = {IGNORE: "Not imported", **{field.key: field.label for field in fields}}
        self.columns.setRowCount(len(found.headers) if found else 0)
        if found is None:
            return
        first = found.rows[0][1] if found.rows else []
        for row, (header, target) in enumerate(zip(found.headers, found.targets, strict=True)):
            example = cell_text(first[row]) if row < len(first) else ""
            for column, text in enumerate((header, example)):
                self.columns.setItem(row, column, QTableWidgetItem(text))
            self.columns.setCellWidget(row, 2, self._key_choice(header, target, keys))
            self.columns.setCellWidget(row, 3, self._unit_choice(header, target))

    def _key_choice(self, header: str, target: ColumnTarget | None, keys: dict[str, str]) -> Choice:
        def changed() -> None:
            self._mapping[header] = choice.currentData()
            self._units.pop(header, None)
            self._follow()

        if target and target.period is not None:
            keys = {**keys, target.key: f"{target.field.label}, period {target.period + 1}"}
        choice = Choice(f"{header} goes to", keys, changed)
        choice.choose(target.key if target else IGNORE)
        choice.setEnabled(bool(header))
        return choice

    def _unit_choice(self, header: str, target: ColumnTarget | None) -> Choice:
        def changed() -> None:
            self._units.pop(header, None)
            if choice.currentData():
                self._units[header] = choice.currentData()
            self._follow()

        own = unit_of(target.field, self._project) if target and target.field.numeric else ""
        stated = target.unit if target and own else ""
        others = _UNITS.get(dimension(own) or "", (own,) if own else ())
        if own == "fraction":
            others = ("%", "fraction")
        units = options(f"{stated} (header)" if stated else own, others)
        choice = Choice(f"Unit of {header}", units, changed)
        choice.choose(self._units.get(header))
        choice.setEnabled(bool(own))
        return choice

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
