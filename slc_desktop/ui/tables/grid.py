"""A grid that behaves as a spreadsheet does, and says in place why it refuses an edit."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from PySide6.QtCore import QEvent, QItemSelectionModel, QItemSelectionRange, QPoint, Qt
from PySide6.QtGui import QColor, QContextMenuEvent, QKeyEvent, QKeySequence, QMouseEvent
from PySide6.QtWidgets import QAbstractItemDelegate, QAbstractItemView, QMenu, QTableView

from slc_desktop.ui.common.dialogs import plain_label
from slc_desktop.ui.common.number_box import NumberBox, ask_number
from slc_desktop.ui.common.theme import colours
from slc_desktop.ui.tables.editor import CellEditor
from slc_desktop.ui.tables.model import ROOT, CellModel, Position, RefusalError
from slc_desktop.ui.tables.transfer import copy, fill, paste

_HEADERS = """
QHeaderView {{ background: {panel}; }}
QHeaderView::section, QTableCornerButton::section {{ background: {panel}; color: {text};
    border: 0; border-right: 1px solid {grid}; border-bottom: 1px solid {grid};
    padding: 2px 6px; }}
QTableView {{ gridline-color: {grid}; border: 1px solid {grid};
    selection-background-color: {chosen}; selection-color: {text}; }}
QLabel#refusal {{ background: {error}; color: {canvas}; border-radius: 3px; padding: 5px 8px; }}
"""
_WIDEST_COLUMN = 260
_ROWS_MEASURED = 40


@dataclass(frozen=True)
class GridCommand:
    text: str
    keys: str
    run: Callable[[], object]


class CellGrid(QTableView):
    def __init__(self, cells: CellModel, name: str) -> None:
        super().__init__()
        self.cells = cells
        self.setAccessibleName(name)
        self.setModel(cells)
        editor = CellEditor(cells, self.attempt, self)
        editor.entered.connect(self.abandon_edit)
        editor.entered.connect(self.go_to)
        editor.escaped.connect(self.dismiss)
        self.setItemDelegate(editor)
        trigger = QAbstractItemView.EditTrigger
        self.setEditTriggers(trigger.DoubleClicked | trigger.EditKeyPressed | trigger.AnyKeyPressed)
        self.setTabKeyNavigation(False)
        self.setWordWrap(False)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        for header in (self.horizontalHeader(), self.verticalHeader()):
            # To paint itself a header would otherwise ask the model about every selected cell.
            header.setSelectionModel(QItemSelectionModel(cells, header))
        self.bubble = plain_label(wrap=True)
        self.bubble.setObjectName("refusal")
        self.bubble.setParent(self)
        self.bubble.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.bubble.hide()
        self._clicked_since_refusal = False
        chosen = self.selected
        self.commands = [
            GridCommand("Copy", "Ctrl+C", lambda: copy(cells, chosen())),
            GridCommand("Copy with Headers", "Ctrl+Shift+C", lambda: copy(cells, chosen(), True)),
            GridCommand("Paste", "Ctrl+V", lambda: paste(cells, chosen(), self)),
            GridCommand("Clear", "Del", self._clear),
            GridCommand("Fill Down", "Ctrl+D", lambda: fill(cells, chosen(), down=True)),
            GridCommand("Fill Right", "Ctrl+R", lambda: fill(cells, chosen(), down=False)),
            GridCommand("Scale by a Percentage…", "", self._ask_scale),
            GridCommand("Select All", "Ctrl+A", self.selectAll),
        ]
        cells.refused.connect(self.show_refusal)
        cells.modelReset.connect(self.dismiss)
        cells.document.project_changed.connect(self.dismiss)
        self._styled: object = None
        self._restyle()

    def _restyle(self) -> None:
        if self._styled is not (theme := colours()):
            self._styled = theme
            tint = QColor(theme.accent)
            chosen = f"rgba({tint.red()}, {tint.green()}, {tint.blue()}, 60)"
            self.setStyleSheet(_HEADERS.format_map(vars(theme) | {"chosen": chosen}))

    @property
    def editing(self) -> bool:
        return self.state() == QAbstractItemView.State.EditingState

    def _spans(self) -> list[QItemSelectionRange]:
        selection = self.selectionModel().selection()
        return [selection.at(index) for index in range(selection.count())]

    def selected_rows(self) -> list[int]:
        spans = self._spans()
        return sorted({row for span in spans for row in range(span.top(), span.bottom() + 1)})

    def selected(self) -> Iterator[Position]:
        for span in self._spans():
            columns = range(span.left(), span.right() + 1)
            yield from ((r, c) for r in range(span.top(), span.bottom() + 1) for c in columns)

    def go_to(self, row: int, column: int) -> None:
        row = max(0, min(row, self.cells.rowCount() - 1))
        index = self.cells.index(row, max(0, min(column, self.cells.columnCount() - 1)))
        flag = QItemSelectionModel.SelectionFlag.ClearAndSelect
        self.selectionModel().setCurrentIndex(index, flag)
        self.scrollTo(index)

    def fit_columns(self, least: int = 48) -> None:
        """By the header and a sample of the rows."""
        count, width = self.cells.rowCount(), self.fontMetrics().horizontalAdvance
        rows = [*range(0, count, count // _ROWS_MEASURED + 1), *range(count)[-1:]]
        for column in range(self.cells.columnCount()):
            title = str(self.cells.headerData(column, Qt.Orientation.Horizontal))
            texts = [*title.split("\n"), *(self.cells.text_at(row, column) for row in rows)]
            wanted = max(width(text[:80]) for text in texts) + 20
            self.setColumnWidth(column, max(least, min(wanted, _WIDEST_COLUMN)))

    def attempt(self, edit: Callable[[], object]) -> bool:
        self.dismiss()
        try:
            edit()
        except RefusalError as refusal:
            self.show_refusal(refusal)
            return False
        return True

    def show_refusal(self, refusal: RefusalError) -> None:
        index = self.cells.index(*refusal.position) if refusal.position else ROOT
        index = index if index.isValid() else self.currentIndex()
        self.scrollTo(index)
        cell = self.visualRect(index).translated(self.viewport().pos())
        bubble, text = self.bubble, str(refusal)[:400]
        bubble.setText(text)
        width = min(self.fontMetrics().horizontalAdvance(text) + 28, 420, self.width() - 8)
        bubble.resize(width, bubble.heightForWidth(width))
        below = cell.bottom() + 2
        top = below if below + bubble.height() <= self.height() else cell.top() - bubble.height()
        bubble.move(QPoint(max(4, min(cell.left(), self.width() - width - 4)), max(0, top)))
        bubble.show()
        bubble.raise_()
        self._clicked_since_refusal = False

    def abandon_edit(self) -> None:
        if self.editing and (editor := self.indexWidget(self.currentIndex())):
            self.closeEditor(editor, QAbstractItemDelegate.EndEditHint.NoHint)

    def dismiss(self) -> None:
        self.bubble.hide()

    def _clear(self) -> None:
        self.cells.enter(dict.fromkeys(self.selected(), ""), "Clear")

    def _ask_scale(self) -> None:
        label = "Change the selected numbers by this percentage (10 adds a tenth):"
        percent = ask_number(self.window(), "Scale", label, NumberBox(-100, 1e6, 10, 2, "%"))
        if percent is not None:
            self.cells.scale(self.selected(), percent)

    def _command_for(self, event: QKeyEvent) -> GridCommand | None:
        pressed = QKeySequence(event.keyCombination())
        found = (c for c in self.commands if c.keys and QKeySequence(c.keys) == pressed)
        return None if self.editing else next(found, None)

    def event(self, event: QEvent) -> bool:
        kind = event.type()
        if kind == QEvent.Type.ShortcutOverride:
            if isinstance(event, QKeyEvent) and self._command_for(event):
                event.accept()
                return True
        elif kind in (QEvent.Type.PaletteChange, QEvent.Type.Show) and hasattr(self, "_styled"):
            self._restyle()
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        current = self.currentIndex()
        if command := self._command_for(event):
            self.attempt(command.run)
        elif self.editing:
            event.accept()
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.go_to(current.row() + 1, current.column())
        else:
            self.dismiss()
            super().keyPressEvent(event)

    def focusNextPrevChild(self, forward: bool) -> bool:
        """Tab moves along the row as in a spreadsheet, and leaves the grid at the row's end."""
        current = self.currentIndex()
        column = current.column() + (1 if forward else -1)
        if self.hasFocus() and current.isValid() and 0 <= column < self.cells.columnCount():
            self.go_to(current.row(), column)
            return True
        return super().focusNextPrevChild(forward)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        # The click that leaves a refused value must not also hide the reason.
        if self._clicked_since_refusal:
            self.dismiss()
        self._clicked_since_refusal = True
        super().mousePressEvent(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        for command in self.commands:
            action = menu.addAction(f"{command.text}\t{command.keys}")
            action.triggered.connect(lambda _=False, run=command.run: self.attempt(run))
        menu.popup(event.globalPos())
