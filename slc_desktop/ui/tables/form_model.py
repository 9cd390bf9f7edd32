"""One field a row: the settings of a section, or the properties of some units or headings."""

from collections.abc import Sequence
from operator import attrgetter
from typing import Any

from PySide6.QtCore import Qt, Signal

from slc_desktop.mine.cells.reading import Cell, CellField, column_unit, fields, record_of, rows_of
from slc_desktop.ui.common.dialogs import plain_tip
from slc_desktop.ui.document.document import Document
from slc_desktop.ui.tables.model import LEFT, ROOT, CellModel, Index, Role
from slc_desktop.ui.tables.text import MIXED, titled

_TITLES = ("Value", "Meaning")
# What tells rows apart cannot be given to several at once.
_KEYS = {"units": ("id",), "development": ("kind", "area", "level"), "drives": ("id", "x")}


class FormModel(CellModel):
    #: What is being typed was meant for other rows than those now shown.
    rows_replaced = Signal()

    def __init__(self, document: Document, *, with_help: bool) -> None:
        super().__init__(document)
        self.lines: list[tuple[str, CellField]] = []
        self._rows: Sequence[int] | None = None
        self._first: Sequence[CellField] = ()
        self._columns = 2 if with_help else 1
        self._titles: list[str] = []
        self._values: dict[int, Any] = {}

    def show(
        self,
        tables: Sequence[str],
        rows: Sequence[int] | None = None,
        first: Sequence[CellField] = (),
    ) -> None:
        """Without `rows` the tables are sections of settings. `first` are worked-out fields."""
        project = self.document.project
        lines = [
            (table, field)
            for table in tables
            for field in (*first, *fields(project, table))
            if rows is None or len(rows) == 1 or field.key not in _KEYS[table]
        ]
        titles = [titled(field, column_unit(project, field)) for _, field in lines]
        reshaped = self.begin_refresh(titles)
        if rows != self._rows or first != self._first:
            self._first = first
            self.rows_replaced.emit()
        self.lines, self._titles, self._rows, self._values = lines, titles, rows, {}
        self.end_refresh(reshaped)

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.lines)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else self._columns

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole
    ) -> Any:
        vertical = orientation == Qt.Orientation.Vertical
        if role == Role.DisplayRole:
            return (self._titles if vertical else _TITLES)[section]
        if role == Role.ToolTipRole and vertical:
            return plain_tip(self.lines[section][1].spec.help)
        return LEFT if role == Role.TextAlignmentRole else None

    def field_at(self, row: int, column: int) -> CellField | None:
        return None if column else self.lines[row][1]

    def cells_at(self, row: int, column: int) -> list[Cell]:
        table, field = self.lines[row]
        sources: Sequence[int | None] = [None] if self._rows is None else self._rows
        return [Cell(table, source, field) for source in sources]

    def value_at(self, row: int, column: int) -> Any:
        if row not in self._values:
            self._values[row] = self._common_value(*self.lines[row])
        return self._values[row]

    def _common_value(self, table: str, field: CellField) -> Any:
        if self._rows is None:
            return field.of(record_of(self.project, table, None))
        getter = (
            attrgetter(field.key) if len(field.path) == 1 and field not in self._first else field.of
        )
        values = list(map(getter, map(rows_of(self.project, table).__getitem__, self._rows)))
        return values[0] if values.count(values[0]) == len(values) else MIXED

    def text_at(self, row: int, column: int) -> str:
        if column:
            return self.lines[row][1].spec.help
        return super().text_at(row, column) + " (overridden)" * self.overridden(row, column)

    def alignment(self, row: int, column: int) -> Qt.AlignmentFlag:
        return LEFT
