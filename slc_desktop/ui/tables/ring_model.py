"""The rings of some drives: a row for each, with what it gives."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from PySide6.QtCore import Qt

from slc_desktop import figures
from slc_desktop.mine.cells.reading import Cell, CellField
from slc_desktop.mine.cells.rings import RingField, ring_fields
from slc_desktop.mine.flow.model import flow_of
from slc_desktop.mine.rings.table import ring_table
from slc_desktop.ui.common.dialogs import plain_tip
from slc_desktop.ui.document.document import Document
from slc_desktop.ui.tables.model import LEFT, RIGHT, ROOT, CellModel, Index, Role
from slc_desktop.ui.tables.text import shown

_PLACE = ("Drive\n", "Ring\n", "Y\nm")


class RingModel(CellModel):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        #: Rows of the ring table.
        self.rows = np.zeros(0, np.int64)
        self._fields: list[RingField] = []
        self._of_ring: dict[tuple[int, int], RingField] = {}
        self._titles: list[str] = []

    def show(self, drives: Sequence[int]) -> None:
        project = self.document.project
        self.table, fields = ring_table(project), ring_fields(project, 0)
        rows = np.flatnonzero(np.isin(self.table.drive, drives))
        titles = [
            *_PLACE,
            *(f"{field.spec.label}\n{field.spec.unit}" for field in fields),
            "Drawn\nt",
            *(f"{element.id} as drawn\n{element.grade_unit}" for element in project.elements),
        ]
        reshaped = self.begin_refresh((rows.tobytes(), titles))
        if titles != self._titles:
            self._of_ring = {}
        self.rows, self._fields, self._titles = rows, fields, titles
        self.end_refresh(reshaped)

    def place_of(self, row: int) -> tuple[int, int]:
        """The row of its drive, and its place in that from 0."""
        ring = self.rows[row]
        return int(self.table.drive[ring]), int(self.table.number[ring])

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self._titles)

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole
    ) -> Any:
        if orientation == Qt.Orientation.Vertical:
            return None
        if role == Role.ToolTipRole and (field := self.field_at(0, section)):
            return plain_tip(field.spec.help)
        return self._titles[section] if role == Role.DisplayRole else None

    def field_at(self, row: int, column: int) -> CellField | None:
        place = column - len(_PLACE)
        return self._fields[place] if 0 <= place < len(self._fields) else None

    def cells_at(self, row: int, column: int) -> list[Cell]:
        drive, ring = self.place_of(row)
        if (column, ring) not in self._of_ring:
            self._of_ring[column, ring] = replace(self._fields[column - len(_PLACE)], ring=ring)
        return [Cell("drives", drive, self._of_ring[column, ring])]

    def value_at(self, row: int, column: int) -> Any:
        _, drive, field = self.cells_at(row, column)[0]
        return field.of(self.project.drives[drive or 0])

    def text_at(self, row: int, column: int) -> str:
        if field := self.field_at(row, column):
            return shown(field, self.value_at(row, column), 0 if field.key == "tonnes" else 3)
        (drive, ring), source = self.place_of(row), self.rows[row]
        if column < len(_PLACE):
            y = figures.number(self.table.start[source], 1)
            return (self.project.drives[drive].id, str(ring + 1), y)[column]
        element, flow = column - len(_PLACE) - len(self._fields) - 1, flow_of(self.project)
        if element < 0:
            return figures.number(flow.tonnes[source])
        return figures.number(flow.content[element, source] / (flow.tonnes[source] or np.nan), 3)

    def alignment(self, row: int, column: int) -> Qt.AlignmentFlag:
        return RIGHT if column else LEFT
