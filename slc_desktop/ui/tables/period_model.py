"""A value that may vary by period, one column a period. A band shows both of its sides."""

from collections.abc import Iterable, Mapping
from typing import Any

from PySide6.QtCore import Qt

from slc_desktop.mine.cells.reading import Cell, CellField, read, unit_of
from slc_desktop.mine.cells.writing import Changes
from slc_desktop.mine.inputs.fields import is_forecast
from slc_desktop.ui.document.document import Document
from slc_desktop.ui.tables.clipboard import Block
from slc_desktop.ui.tables.model import ROOT, CellModel, Index, Position, RefusalError, Role
from slc_desktop.ui.tables.text import titled


class PeriodModel(CellModel):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.lines: list[Cell] = []
        self.series: list[list[float | None]] = []
        self.titles: list[str] = []
        self._labels: list[str] = []

    def show(self, lines: list[Cell]) -> None:
        project = self.document.project
        calendar = project.calendar
        labels = [calendar.label(period) for period in range(calendar.periods)]
        titles = [titled(cell.field, unit_of(project, cell)) for cell in lines]
        reshaped = self.begin_refresh((labels, titles))
        self.lines, self.titles, self._labels = lines, titles, labels
        self.series = [self._spread(read(project, cell)) for cell in lines]
        self.end_refresh(reshaped)

    def _spread(self, value: Any) -> list[float | None]:
        """A list of the wrong length is cut or padded, so that any edit here mends it."""
        periods = len(self._labels)
        values = list(value) if isinstance(value, tuple) else [value]
        return (values + (values[-1:] or [0.0]) * periods)[:periods]

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.lines)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self._labels)

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole
    ) -> Any:
        texts = self.titles if orientation == Qt.Orientation.Vertical else self._labels
        return texts[section] if role == Role.DisplayRole else None

    def field_at(self, row: int, column: int) -> CellField:
        return self.lines[row].field

    def cells_at(self, row: int, column: int) -> list[Cell]:
        return [self.lines[row]]

    def value_at(self, row: int, column: int) -> Any:
        return self.series[row][column]

    def placed(self, block: Block, top: int, left: int) -> dict[Position, str]:
        """A spreadsheet that has its periods down the page is turned to fit."""
        room = len(self.lines) - top
        if len(block) > room >= max(map(len, block)) == min(map(len, block)):
            block = [list(line) for line in zip(*block, strict=True)]
        return super().placed(block, top, left)

    def changes_for(self, values: Mapping[Position, Any]) -> Changes:
        edited: dict[int, list[float | None]] = {}
        for (row, column), value in values.items():
            if isinstance(value, tuple):
                raise RefusalError("a period takes one number", (row, column))
            edited.setdefault(row, list(self.series[row]))[column] = value
        for row, series in edited.items():
            cell, given = self.lines[row], [column for line, column in values if line == row]
            if is_forecast(cell.field.spec, read(self.document.project, cell), given, len(series)):
                series[len(given) :] = [series[len(given) - 1]] * (len(series) - len(given))
        return [
            (self.lines[row], series[0] if len(set(series)) == 1 else tuple(series))
            for row, series in edited.items()
        ]

    def scale(self, positions: Iterable[Position], percent: float) -> None:
        # Whole rows, so that scaling the first periods is not taken for a short list.
        positions = list(positions)
        values = {
            (row, column): value
            for row in {row for row, _ in positions}
            for column, value in enumerate(self.series[row])
        }
        for at in positions:
            values[at] = self.scaled_value(self.lines[at[0]], self.value_at(*at), percent, at)
        self.store("Scale", self.changes_for(values))
