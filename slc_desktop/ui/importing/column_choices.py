"""The columns of a file, with a choice of where each goes and of its unit."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHeaderView, QTableWidget, QTableWidgetItem

from slc_desktop.files.imports.reading.measures import dimension
from slc_desktop.files.imports.reading.settings import IGNORE
from slc_desktop.files.imports.reading.sheets import cell_text
from slc_desktop.files.imports.tables.columns import Located
from slc_desktop.files.imports.tables.entries import unit_of
from slc_desktop.files.imports.tables.fields import ColumnTarget, ImportField
from slc_desktop.mine.inputs.project import Project
from slc_desktop.ui.importing.controls import Choice, options

_UNITS = {
    "mass": ("t", "kt", "Mt", "st"),
    "length": ("m", "ft"),
    "part": ("%", "g/t", "ppb", "oz/st", "ct/t", "cpht", "fraction"),
}


class ColumnChoices(QTableWidget):
    """`mapping` and `units` hold the user's own choices, by header."""

    def __init__(self, project: Project, changed: Callable[[], object]) -> None:
        super().__init__(0, 4)
        self._project, self._changed = project, changed
        self.mapping: dict[str, str] = {}
        self.units: dict[str, str] = {}
        self._listed: object = None
        self.setAccessibleName("Columns")
        self.setHorizontalHeaderLabels(["In the file", "First value", "Goes to", "Unit"])
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        self.verticalHeader().hide()
        self.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.setSelectionMode(QTableWidget.SelectionMode.NoSelection)
        self.setTabKeyNavigation(False)

    def list_columns(self, fields: Sequence[ImportField], found: Located | None) -> None:
        listed = found and ([field.key for field in fields], found.headers, found.targets)
        if listed == self._listed:
            return
        self._listed = listed
        keys = {IGNORE: "Not imported", **{field.key: field.label for field in fields}}
        self.setRowCount(len(found.headers) if found else 0)
        if found is None:
            return
        first = found.rows[0][1] if found.rows else []
        for row, (header, target) in enumerate(zip(found.headers, found.targets, strict=True)):
            example = cell_text(first[row]) if row < len(first) else ""
            for column, text in enumerate((header, example)):
                self.setItem(row, column, QTableWidgetItem(text))
            self.setCellWidget(row, 2, self._key_choice(header, target, keys))
            self.setCellWidget(row, 3, self._unit_choice(header, target))

    def _key_choice(self, header: str, target: ColumnTarget | None, keys: dict[str, str]) -> Choice:
        def changed() -> None:
            self.mapping[header] = choice.currentData()
            self.units.pop(header, None)
            self._changed()

        if target and target.period is not None:
            keys = {**keys, target.key: f"{target.field.label}, period {target.period + 1}"}
        choice = Choice(f"{header} goes to", keys, changed)
        choice.choose(target.key if target else IGNORE)
        choice.setEnabled(bool(header))
        return choice

    def _unit_choice(self, header: str, target: ColumnTarget | None) -> Choice:
        def changed() -> None:
            self.units.pop(header, None)
            if choice.currentData():
                self.units[header] = choice.currentData()
            self._changed()

        own = unit_of(target.field, self._project) if target and target.field.numeric else ""
        stated = target.unit if target and own else ""
        others = _UNITS.get(dimension(own) or "", (own,) if own else ())
        if own == "fraction":
            others = ("%", "fraction")
        units = options(f"{stated} (header)" if stated else own, others)
        choice = Choice(f"Unit of {header}", units, changed)
        choice.choose(self.units.get(header))
        choice.setEnabled(bool(own))
        return choice
