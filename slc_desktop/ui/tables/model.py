"""What every grid shares: cells that are shown, parsed, and written as one undo step."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any, TypeVar

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QColor, QFont
from PySide6.QtWidgets import QApplication

from slc_desktop.files.imports.tables.cells import parsed
from slc_desktop.files.numbers import Mark
from slc_desktop.mine.cells.labels import (
    kind_names,
    problem_text,
    row_title,
    spaced,
    with_kind_names,
)
from slc_desktop.mine.cells.reading import Cell, CellField, read, record_of, rows_of, unit_of
from slc_desktop.mine.cells.rings import is_replaced_by_rings, ring_by_ring
from slc_desktop.mine.cells.writing import Changes, scaled, with_cells
from slc_desktop.mine.edits import link_changes
from slc_desktop.mine.edits.measures import conversions
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.placeholders import is_placeholder
from slc_desktop.mine.problems import InputError, Problem
from slc_desktop.ui.common.dialogs import plain_tip
from slc_desktop.ui.common.number_box import system_mark
from slc_desktop.ui.common.tasks import run_task
from slc_desktop.ui.common.theme import colours
from slc_desktop.ui.document.document import Document
from slc_desktop.ui.tables.clipboard import Block
from slc_desktop.ui.tables.text import MIXED, shown

Index = QModelIndex | QPersistentModelIndex
Position = tuple[int, int]
Role = Qt.ItemDataRole

_PLAIN = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
_EDITABLE = _PLAIN | Qt.ItemFlag.ItemIsEditable
_CHECKABLE = _PLAIN | Qt.ItemFlag.ItemIsUserCheckable
LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
ROOT = QModelIndex()
_Value = TypeVar("_Value")
_MANY_CELLS = 5000
_NOT_COUNTED = (
    "The ore, grades, dilution and recovery of a unit with drives do not count. Edit its rings in "
    "the table Drives."
)


class RefusalError(ValueError):
    """Why an edit was not made, and at which cell if that is known."""

    def __init__(self, reason: str, position: Position | None = None) -> None:
        super().__init__(reason[:1].upper() + reason[1:].removesuffix(".") + ".")
        self.position = position


def _without_freezing(verb: str, cells: int, work: Callable[[], _Value]) -> _Value | None:
    """None if the user cancels."""
    if cells <= _MANY_CELLS:
        return work()
    return run_task(QApplication.activeWindow(), f"{verb}: {cells:,} cells", lambda _: work())


class CellModel(QAbstractTableModel):
    """Shows `project`, which lags behind the document while the grid is hidden."""

    #: A refusal of something that did not come through the grid's editor.
    refused = Signal(object)
    #: A side effect of an edit, for the status bar.
    noted = Signal(str)
    #: The cell of the periods a year, and its new value, which needs a question first.
    period_length_wanted = Signal(object, int)

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.project = document.project
        self._shape: object = None
        self._marks: dict[tuple[str, int | None, str], Problem] = {}
        self._roles: dict[int, Any] = {
            Role.DisplayRole: self._display,
            Role.CheckStateRole: self._check_state,
            Role.TextAlignmentRole: self.alignment,
            Role.ForegroundRole: self._ink,
            Role.BackgroundRole: self._background,
            Role.FontRole: self._font,
            Role.ToolTipRole: self._tip,
        }

    def field_at(self, row: int, column: int) -> CellField | None:
        """None where there is nothing to edit."""
        raise NotImplementedError

    def cells_at(self, row: int, column: int) -> list[Cell]:
        raise NotImplementedError

    def value_at(self, row: int, column: int) -> Any:
        raise NotImplementedError

    def text_at(self, row: int, column: int) -> str:
        field = self.field_at(row, column)
        return shown(field, self.value_at(row, column)) if field else ""

    def _display(self, row: int, column: int) -> str:
        text, field = self.text_at(row, column), self.field_at(row, column)
        return kind_names(self.project, field).get(text, text) if field else text

    def overridden(self, row: int, column: int) -> bool:
        field = self.field_at(row, column)
        if field is None or field.key != "length":
            return False
        cells = self.cells_at(row, column)
        return cells[0].table == "development" and not all(
            record_of(self.project, cell.table, cell.row).follows_geometry for cell in cells
        )

    def set_problems(self, problems: Iterable[Problem]) -> None:
        marks = {(p.table, p.row, p.field): p for p in reversed(list(problems))}
        if marks != self._marks:
            self._marks = marks
            self.repaint()

    def repaint(self) -> None:
        if self.rowCount() and self.columnCount():
            last = self.index(self.rowCount() - 1, self.columnCount() - 1)
            self.dataChanged.emit(self.index(0, 0), last, [Role.DisplayRole])

    def begin_refresh(self, shape: object) -> bool:
        """Whether rows or columns come or go. Otherwise the cursor and selection stay put."""
        reshaped, self._shape = shape != self._shape, shape
        if reshaped:
            self.beginResetModel()
        self.project = self.document.project
        return reshaped

    def end_refresh(self, reshaped: bool) -> None:
        if reshaped:
            self.endResetModel()
        else:
            self.repaint()

    def flags(self, index: Index) -> Qt.ItemFlag:
        field = self.field_at(index.row(), index.column()) if index.isValid() else None
        if field is None or self.document.viewed:
            return _PLAIN
        return _CHECKABLE if field.kind == "flag" else _EDITABLE

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        answer = self._roles.get(role)
        return answer(index.row(), index.column()) if answer and index.isValid() else None

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        if role == Role.CheckStateRole:
            value = "Yes" if Qt.CheckState(value) == Qt.CheckState.Checked else "No"
        try:
            self.enter({(index.row(), index.column()): str(value)})
        except RefusalError as refusal:
            self.refused.emit(refusal)
            return False
        return True

    def _check_state(self, row: int, column: int) -> Qt.CheckState | None:
        field = self.field_at(row, column)
        if field is None or field.kind != "flag":
            return None
        if (value := self.value_at(row, column)) is MIXED:
            return Qt.CheckState.PartiallyChecked
        return Qt.CheckState.Checked if value else Qt.CheckState.Unchecked

    def alignment(self, row: int, column: int) -> Qt.AlignmentFlag:
        field = self.field_at(row, column)
        return RIGHT if field and field.numeric else LEFT

    def _not_counted(self, row: int, column: int) -> bool:
        if not self.project.drives or self.field_at(row, column) is None:
            return False
        return is_replaced_by_rings(self.project, self.cells_at(row, column)[0])

    def _ink(self, row: int, column: int) -> QColor | None:
        value = self.value_at(row, column) if self.field_at(row, column) else None
        if value is None or value is MIXED or self._not_counted(row, column):
            return QColor(colours().muted)
        return QColor(colours().accent) if isinstance(value, tuple) else None

    def _font(self, row: int, column: int) -> QFont | None:
        if not self.overridden(row, column):
            return None
        font = QFont()
        font.setItalic(True)
        return font

    def _problem(self, row: int, column: int) -> Problem | None:
        if not self._marks or self.field_at(row, column) is None:
            return None
        places = ((cell.table, cell.row, cell.field.key) for cell in self.cells_at(row, column))
        return next(filter(None, map(self._marks.get, places)), None)

    def _placeholder(self, row: int, column: int) -> bool:
        if not self.project.design.placeholders or self.field_at(row, column) is None:
            return False
        table, source, field = self.cells_at(row, column)[0]
        return is_placeholder(
            self.project, table, field.key, record_of(self.project, table, source)
        )

    def _background(self, row: int, column: int) -> QColor | None:
        problem, unconfirmed = self._problem(row, column), self._placeholder(row, column)
        if problem is None and not unconfirmed:
            return None
        colour = QColor(
            colours().error if problem and problem.severity == "error" else colours().warning
        )
        colour.setAlpha(60 if problem else 28)
        return colour

    def _tip(self, row: int, column: int) -> str | None:
        if problem := self._problem(row, column):
            message = with_kind_names(self.project, problem.message)
            return plain_tip(f"{problem.severity.capitalize()}: {message}")
        if self._placeholder(row, column):
            return plain_tip("A placeholder. Enter your own value, or click Confirm Placeholders.")
        if self._not_counted(row, column):
            return plain_tip(_NOT_COUNTED)
        if self.overridden(row, column):
            return plain_tip("Overridden: this length stays the same when you edit the units.")
        field = self.field_at(row, column)
        text = field.spec.help if field else self.text_at(row, column)
        return plain_tip(text) if text else None

    def enter(
        self, texts: Mapping[Position, str], verb: str = "Edit", mark: Mark | None = None
    ) -> None:
        """Like every method below, makes one undo step or raises `RefusalError`."""
        work = partial(self._entered, texts, mark, system_mark())
        if (changes := _without_freezing(verb, len(texts), work)) is not None:
            self.store(verb, changes)

    def _entered(self, texts: Mapping[Position, str], mark: Mark | None, system: Mark) -> Changes:
        values = {}
        for position, text in texts.items():
            if field := self.field_at(*position):
                cells = self.cells_at(*position)
                unit = unit_of(self.project, cells[0]) if len(cells) == 1 else ""
                ids = {name: kind for kind, name in kind_names(self.project, field).items()}
                held = self.value_at(*position) if position[0] < self.rowCount() else None
                try:
                    values[position] = parsed(
                        self.project,
                        field,
                        ids.get(text, text),
                        mark,
                        unit,
                        system=system,
                        held=held,
                    )
                except ValueError as error:
                    place = f"{field.spec.label}: " if len(texts) > 1 else ""
                    raise RefusalError(f"{place}{error}", position) from error
        return self.changes_for(values)

    def changes_for(self, values: Mapping[Position, Any]) -> Changes:
        return [(cell, value) for at, value in values.items() for cell in self.cells_at(*at)]

    def placed(self, block: Block, top: int, left: int) -> dict[Position, str]:
        """Where each text of a pasted block goes."""
        width = max(map(len, block))
        if top + len(block) > self.rowCount() or left + width > self.columnCount():
            raise RefusalError(
                f"{len(block):,} rows of {width:,} columns do not fit from this cell", (top, left)
            )
        return {
            (top + row, left + column): text
            for row, line in enumerate(block)
            for column, text in enumerate(line)
        }

    def scale(self, positions: Iterable[Position], percent: float) -> None:
        changes = []
        for position in positions:
            field = self.field_at(*position)
            cells = self.cells_at(*position) if field and field.numeric else []
            for cell in ring_by_ring(self.project, cells):
                value = read(self.project, cell)
                changes.append((cell, self.scaled_value(cell, value, percent, position)))
        self.store("Scale", changes)

    def scaled_value(self, cell: Cell, value: Any, percent: float, position: Position) -> Any:
        try:
            return scaled(cell, value, 1 + percent / 100)
        except ValueError as error:
            place = cell.field.spec.label + self._name(cell.table, cell.row)
            raise RefusalError(f"{place}: {error}", position) from error

    def store(self, verb: str, changes: Changes) -> None:
        for cell, value in changes:
            if cell.field.key == "periods_per_year" and value != read(self.project, cell):
                self.store(verb, [change for change in changes if change[0] is not cell])
                self.period_length_wanted.emit(cell, value)
                return
        try:
            work = partial(with_cells, self.document.project, changes)
            project = _without_freezing(verb, len(changes), work)
        except InputError as error:
            raise self._explained(error, changes) from error
        if changes and project is not None:
            self.apply(self._step_name(verb, changes), project, changes)

    def apply(self, name: str, project: Project, changes: Changes = ()) -> None:
        """A selected unit, heading or drive stays selected under its new name."""
        if not self.document.may_edit():
            return
        old, selected = self.document.project, self.document.selection
        edited = {cell[:2] for cell, _ in changes if not cell.field.numeric}
        units, headings = set(selected.units), set(selected.headings)
        drives = set(selected.drives)
        for table, row in edited:
            if row is None or row >= len(rows_of(old, table)):
                continue
            if table == "units" and old.units[row].id in selected.units:
                units.add(project.units[row].id)
            elif table == "development" and old.development[row].key in selected.headings:
                headings.add(project.development[row].key)
            elif table == "drives" and old.drives[row].id in selected.drives:
                drives.add(project.drives[row].id)
        self.document.select(units, headings, drives=drives, ring=selected.ring)
        self.document.apply(name, project)
        renamed = any(cell.field.key == "id" for cell, _ in changes)
        if not renamed and (links := link_changes(old, project)):
            self.noted.emit(f"{name}: {links}.")
        if converted := " ".join(conversions(old, project)):
            self.noted.emit(converted)
        if any(is_replaced_by_rings(old, cell) for cell, _ in changes):
            self.noted.emit(_NOT_COUNTED)

    def _name(self, table: str, row: int | None) -> str:
        rows = () if row is None else rows_of(self.project, table)
        if row is None or row >= len(rows):
            return ""
        return f" of {row_title(self.project, rows[row])}"

    def _step_name(self, verb: str, changes: Changes) -> str:
        first = changes[0][0]
        if any(cell.field.key != first.field.key for cell, _ in changes):
            return f"{verb} {len(changes):,} cells"
        if len(changes) > 1:
            return f"{verb} {first.field.spec.label} of {len(changes):,} rows"
        if first.field.key == "id":
            return f"Rename {self._name(first.table, first.row).removeprefix(' of ')}"
        return f"{verb} {first.field.spec.label}{self._name(first.table, first.row)}"

    def _explained(self, error: InputError, changes: Changes) -> RefusalError:
        if not error.problems:
            return RefusalError(error.summary)
        problem = error.problems[0]
        own = len(changes) == 1 and (problem.table, problem.row) == changes[0][0][:2]
        if own and problem.message.startswith(("is ", "has ", "must ")):
            subject = "this row" if "duplicate" in problem.message else problem.field
            subject = spaced(with_kind_names(self.project, subject))
            message = with_kind_names(self.project, problem.message)
            return RefusalError(f"{subject[:1].lower()}{subject[1:]} {message}")
        return RefusalError(
            with_kind_names(self.project, problem.message)
            if own
            else problem_text(self.project, problem)
        )
