"""The editor of a cell, which stays open on a value that is refused."""

from collections.abc import Callable

from PySide6.QtCore import QAbstractItemModel, QEvent, QObject, Qt, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import (
    QComboBox,
    QLineEdit,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QWidget,
)

from slc_desktop.mine.cells.labels import kind_names
from slc_desktop.ui.tables.model import CellModel, Index
from slc_desktop.ui.tables.text import MIXED, choice_names, exact

# Rows and columns that the cursor moves by once the value is taken.
_MOVES: dict[int, tuple[int, int]] = {
    Qt.Key.Key_Return: (1, 0), Qt.Key.Key_Enter: (1, 0), Qt.Key.Key_Down: (1, 0),
    Qt.Key.Key_Up: (-1, 0), Qt.Key.Key_Tab: (0, 1), Qt.Key.Key_Backtab: (0, -1),
}  # fmt: skip
_LONGEST_TEXT = 1_000_000


def _line(editor: QWidget) -> QLineEdit:
    line = editor.lineEdit() if isinstance(editor, QComboBox) else editor
    assert isinstance(line, QLineEdit)
    return line


class CellEditor(QStyledItemDelegate):
    """`attempt` makes an edit, and says whether it was accepted."""

    #: The value is taken: the row and column to go on to.
    entered = Signal(int, int)
    escaped = Signal()

    def __init__(
        self, cells: CellModel, attempt: Callable[[Callable[[], object]], bool], parent: QObject
    ) -> None:
        super().__init__(parent)
        self._cells, self._attempt = cells, attempt
        self._position = (0, 0)
        #: The text that needs no storing: the cell's own, or what was last taken from here.
        self._settled: str | None = None

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        model = self._cells
        self._position, self._settled = (index.row(), index.column()), None
        field = model.field_at(*self._position)
        if field is None or not (names := choice_names(model.project, field)):
            return QLineEdit(parent, maxLength=_LONGEST_TEXT)
        box = QComboBox(parent, editable=True, insertPolicy=QComboBox.InsertPolicy.NoInsert)
        box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        # Completing L1 to L10 would store what was never typed.
        box.setCompleter(None)  # type: ignore[arg-type]
        box.addItems(names)
        box.activated.connect(lambda: self._finish(box, (0, 0)))
        return box

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        field = self._cells.field_at(*self._position)
        if self._settled is not None or field is None:
            return
        value = self._cells.value_at(*self._position)
        text = exact(field, value)
        self._settled = kind_names(self._cells.project, field).get(text, text)
        if isinstance(editor, QComboBox):
            editor.setCurrentIndex(editor.findText(self._settled))
        line = _line(editor)
        line.setText(self._settled)
        line.setPlaceholderText("mixed" if value is MIXED else "")
        line.selectAll()

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        self._commit(editor)

    def _commit(self, editor: QWidget) -> bool:
        text, before = _line(editor).text(), self._settled
        if text == before:
            return True
        self._settled = text
        if self._attempt(lambda: self._cells.enter({self._position: text})):
            return True
        self._settled = before
        return False

    def _finish(self, editor: QWidget, move: tuple[int, int]) -> None:
        if not self._commit(editor):
            _line(editor).selectAll()
            return
        self.entered.emit(self._position[0] + move[0], self._position[1] + move[1])

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and isinstance(watched, QWidget):
            key, pressed = event.key(), event.type() == QEvent.Type.KeyPress
            opens_list = event.modifiers() & Qt.KeyboardModifier.AltModifier
            if pressed and key in _MOVES and not opens_list:
                self._finish(watched, _MOVES[key])
                return True
            if pressed and key == Qt.Key.Key_Escape:
                self.escaped.emit()
            # Save and Solve must see what is being typed, or wait until it is mended.
            acts = key == Qt.Key.Key_F5 or event.matches(QKeySequence.StandardKey.Save)
            if acts and event.type() == QEvent.Type.ShortcutOverride and not self._commit(watched):
                event.accept()
                return True
        return super().eventFilter(watched, event)
