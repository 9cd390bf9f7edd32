"""A table of rows, in the order and with the filter that the user chose."""

from operator import attrgetter
from typing import Any

from PySide6.QtCore import Qt

from slc_desktop.mine.cells.reading import Cell, CellField, column_unit, rows_of, shown_fields
from slc_desktop.mine.cells.rings import DRIVE_FIELDS
from slc_desktop.ui.common.dialogs import plain_tip
from slc_desktop.ui.document.document import Document
from slc_desktop.ui.tables.clipboard import Block
from slc_desktop.ui.tables.model import ROOT, CellModel, Index, Position, Role
from slc_desktop.ui.tables.query import matching, sort_key
from slc_desktop.ui.tables.text import decimals_for, measure, shown

# In these tables an optional column stays out of the way until a row uses it.
_WIDE_TABLES = ("units", "development", "development_links")
_ALWAYS_SHOWN = ("area", "follows_geometry", "lag", "join")
_SAMPLE = 300


class RowModel(CellModel):
    """Sorting and filtering change only the view. An edited row stays where it is."""

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.table = "units"
        self.columns: list[CellField] = []
        #: For each row in sight, its row in the project.
        self.order: list[int] = []
        self.rows: tuple[Any, ...] = ()
        self.all_columns = False
        self.query = ""
        self.sorted_by: tuple[str, bool] | None = None
        #: Columns, by key, and rows that are shown whatever the view would hide.
        self.kept_columns: set[str] = set()
        self._kept_row: int | None = None
        self._scanned: tuple[Any, ...] = ()
        self._decimals: dict[int, int] = {}
        self._titles: list[str] = []
        self._rearrangements = self._fitted_for = 0
        #: Whether the last change was too small for the columns to be measured again.
        self.widths_hold = False
        self._ids_in_margin = False

    @property
    def has_rare_columns(self) -> bool:
        return self.table in _WIDE_TABLES

    @property
    def has_ids(self) -> bool:
        return bool(self.columns) and self.columns[0].key == "id"

    def show_ids_in_margin(self, wanted: bool) -> None:
        """In place of the row numbers, while the first column is scrolled out of sight."""
        if wanted != self._ids_in_margin and self.order:
            self._ids_in_margin = wanted
            self.headerDataChanged.emit(Qt.Orientation.Vertical, 0, len(self.order) - 1)

    def show_table(self, table: str) -> None:
        self.table, self.query, self.sorted_by, self.kept_columns = table, "", None, set()
        self._scanned = ()
        self.rearrange()

    def rearrange(self, kept_row: int | None = None) -> None:
        self._rearrangements += 1
        self._kept_row = kept_row
        self.refresh()

    def refresh(self) -> None:
        """In a long table only the rows that an edit replaced are looked at and painted again."""
        project = self.document.project
        rows, every = rows_of(project, self.table), shown_fields(project, self.table)
        every += DRIVE_FIELDS if self.table == "drives" else ()
        known = set(map(id, self._scanned))
        replaced = [row for row in rows if id(row) not in known]
        self._scanned = rows
        columns = [field for field in every if self._wanted(field, replaced)]
        titles = [
            f"{field.spec.label}\n{measure(field, column_unit(project, field))}"
            for field in columns
        ]
        reshaped = self.begin_refresh((self.table, len(rows), titles, self._rearrangements))
        small_change = len(rows) >= _SAMPLE >= len(replaced) and titles == self._titles
        self.widths_hold = small_change and self._fitted_for == self._rearrangements
        self._fitted_for = self._rearrangements
        before, self.rows, self.columns, self._titles = self.rows, rows, columns, titles
        if reshaped:
            self.order = self._arranged(every)
        if not small_change:
            self._decimals = {}
        if reshaped or not small_change:
            self.end_refresh(reshaped)
            return
        for row, source in enumerate(self.order):
            if rows[source] is not before[source]:
                self.dataChanged.emit(self.index(row, 0), self.index(row, len(columns) - 1))

    def _wanted(self, field: CellField, rows: list[Any]) -> bool:
        key = field.key
        optional = len(field.path) == 1 and not field.required and key not in _ALWAYS_SHOWN
        if not (self.has_rare_columns and optional):
            return True
        if set(map(attrgetter(key), rows)) - {field.default}:
            self.kept_columns.add(key)
        return self.all_columns or key in self.kept_columns

    def _arranged(self, every: list[CellField]) -> list[int]:
        kinds = {kind.id: kind.label for kind in self.project.kinds}
        order = matching(self.rows, every, self.query, kinds)
        kept = self._kept_row
        if kept is not None and kept < len(self.rows) and kept not in order:
            order = sorted([*order, kept])
        key, descending = self.sorted_by or ("", False)
        if field := next((field for field in every if field.key == key), None):
            order.sort(key=lambda row: sort_key(field.of(self.rows[row])), reverse=descending)
        return order

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.order)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.columns)

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole
    ) -> Any:
        if orientation == Qt.Orientation.Vertical:
            if role != Role.DisplayRole:
                return None
            source = self.order[section]
            return self.rows[source].id if self._ids_in_margin and self.has_ids else source + 1
        if role == Role.DisplayRole:
            return self._titles[section]
        if role == Role.ToolTipRole:
            return plain_tip(f"{self.columns[section].spec.help} Click to sort.".strip())
        return None

    def field_at(self, row: int, column: int) -> CellField:
        return self.columns[column]

    def cells_at(self, row: int, column: int) -> list[Cell]:
        """Below the last row in sight lie the rows that a paste would add."""
        beyond = row - len(self.order)
        source = self.order[row] if beyond < 0 else len(self.rows) + beyond
        return [Cell(self.table, source, self.columns[column])]

    def value_at(self, row: int, column: int) -> Any:
        return self.columns[column].of(self.rows[self.order[row]])

    def text_at(self, row: int, column: int) -> str:
        field = self.columns[column]
        if column not in self._decimals:
            sample = self.rows[:: len(self.rows) // _SAMPLE + 1]
            self._decimals[column] = decimals_for(field, map(field.of, sample))
        value, decimals = self.value_at(row, column), self._decimals[column]
        if isinstance(value, float) and len(self.rows) >= _SAMPLE and not value.is_integer():
            decimals = max(decimals, decimals_for(field, [value]))
        return shown(field, value, decimals)

    def placed(self, block: Block, top: int, left: int) -> dict[Position, str]:
        if left + max(map(len, block)) > len(self.columns):
            return super().placed(block, top, left)
        titles = [title.lower().split() for title in self._titles[left:]]
        heads = (text.lower().replace("(", " ").replace(")", " ").split() for text in block[0])
        if len(block) > 1 and all(
            head == title for head, title in zip(heads, titles, strict=False)
        ):
            block = block[1:]
        return {
            (row, left + column): text
            for row, line in zip(self._rows_for(block, top, left), block, strict=True)
            for column, text in enumerate(line)
            if len(block[0]) == 1 or any(line)
        }

    def _rows_for(self, block: Block, top: int, left: int) -> list[int]:
        """Lines that bring ids go to the rows with those ids, so a block sorted in Excel is safe.

        A line with a new id adds a row.
        """
        if self.columns[left].key != "id" or len(block[0]) == 1:
            return list(range(top, top + len(block)))
        places = {self.rows[source].id: row for row, source in enumerate(self.order)}
        found = [places.get(line[0].strip()) for line in block]
        rows, end = [], len(self.order)
        for line, row in zip(block, found, strict=True):
            rows.append(end if row is None else row)
            end += row is None and any(line)
        return rows
