"""The inputs and read-only views that the import dialogs share."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QColor, QFont, QPalette, QTextCharFormat, QWheelEvent
from PySide6.QtWidgets import (
    QComboBox,
    QFormLayout,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLineEdit,
    QPlainTextEdit,
    QScrollArea,
    QTableView,
    QWidget,
)

from slc_desktop.files.imports.tables.cells import scaled
from slc_desktop.mine.inputs.fields import Spec
from slc_desktop.mine.problems import InputError
from slc_desktop.ui.common.dialogs import plain_label, plain_tip
from slc_desktop.ui.common.number_box import system_mark
from slc_desktop.ui.common.theme import colours
from slc_desktop.ui.layout.wizard_fields import hint, typed_figure

_Index = QModelIndex | QPersistentModelIndex
_ROOT = QModelIndex()


def options(automatic: str, values: Iterable[str]) -> dict[str | None, str]:
    """The values as they are, after an item for no choice."""
    return dict([(None, automatic), *((value, value) for value in values)])


class Choice(QComboBox):
    """`changed` is called for the user's choices only."""

    def __init__(self, name: str, items: Mapping[Any, str], changed: Callable[[], object]) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(4)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.offer(items)
        self.activated.connect(lambda _: changed())

    def offer(self, items: Mapping[Any, str], chosen: object = None) -> None:
        self.clear()
        for value, text in items.items():
            self.addItem(text, value)
        self.view().setMinimumWidth(min(self.view().sizeHintForColumn(0) + 30, 400))
        self.choose(chosen)

    def choose(self, value: object) -> None:
        self.setCurrentIndex(max(self.findData(value), 0))

    def wheelEvent(self, event: QWheelEvent) -> None:
        """Scrolling past a choice must not change it."""
        event.ignore()


class NumberEdit(QLineEdit):
    """A fraction is shown and typed in per cent."""

    def __init__(self, spec: Spec, changed: Callable[[], object], empty: str = "") -> None:
        super().__init__()
        self._spec, self.unit = spec, plain_label(role="muted")
        self._shown: tuple[str, float | None] = ("", None)
        self.setAccessibleName(spec.label)
        self.setToolTip(plain_tip(spec.help))
        self.setPlaceholderText(empty)
        self.setAlignment(Qt.AlignmentFlag.AlignRight)
        self.textEdited.connect(lambda _: changed())

    def set_value(self, value: float) -> None:
        text = f"{value * (100 if self._spec.fraction else 1):.10g}"
        self._shown = text.replace(".", system_mark()), value
        self.setText(self._shown[0])

    def optional(self) -> float | None:
        text = self.text().strip()
        if text in ("", self._shown[0]):
            return self._shown[1] if text else None
        number = typed_figure(text, self._spec)
        if self._spec.positive and number <= 0:
            raise InputError(f"{self._spec.label} must be above 0.")
        if self._spec.whole and number % 1:
            raise InputError(f"{self._spec.label} must be a whole number.")
        if self._spec.fraction and not 0 <= number <= 100:
            raise InputError(f"{self._spec.label} must be from 0 to 100%.")
        return scaled(number, 0.01 if self._spec.fraction else 1)

    def suggest(self, value: float, unit: str) -> None:
        """The figure that counts while the box is empty."""
        self.setPlaceholderText(hint(self._spec, value))
        self.unit.setText(unit)

    def value(self) -> float:
        if (number := self.optional()) is None:
            raise InputError(f"{self._spec.label} needs a number.")
        return number


def side_by_side(*widgets: QWidget, stretches: Sequence[int] = ()) -> QWidget:
    box = QWidget()
    row = QHBoxLayout(box)
    row.setContentsMargins(0, 0, 0, 0)
    for index, widget in enumerate(widgets):
        row.addWidget(widget, stretches[index] if stretches else 1)
    box.setFocusProxy(widgets[0])
    return box


class Form(QScrollArea):
    def __init__(self, width: int) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFixedWidth(width)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        panel = QWidget()
        self.rows = QFormLayout(panel)
        self.rows.setContentsMargins(0, 0, 12, 0)
        self.rows.setVerticalSpacing(5)
        self.setWidget(panel)

    def add_heading(self, text: str) -> None:
        label = plain_label(text, "heading")
        label.setContentsMargins(0, 6 if self.rows.count() else 0, 0, 0)
        self.rows.addRow(label)

    def add_number(
        self, spec: Spec, unit: str, changed: Callable[[], object], unit_width: int = 44
    ) -> NumberEdit:
        edit = NumberEdit(spec, changed)
        edit.unit.setText("%" if spec.fraction else unit)
        edit.unit.setMinimumWidth(unit_width)
        self.rows.addRow(plain_label(spec.label), side_by_side(edit, edit.unit, stretches=(1, 0)))
        return edit

    def relabel(self, edit: NumberEdit, text: str) -> None:
        if (row := edit.parentWidget()) and isinstance(
            label := self.rows.labelForField(row), QLabel
        ):
            label.setText(text)
            edit.setAccessibleName(text)

    def show_number(self, edit: NumberEdit, shown: bool) -> None:
        if row := edit.parentWidget():
            self.rows.setRowVisible(row, shown)


class _Rows(QAbstractTableModel):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.header: Sequence[str] = ()
        self.rows: Sequence[Any] = ()
        self.cells: Callable[[Any], Sequence[str]] = list
        self.right: Collection[int] = ()
        self.bold: Collection[int] = ()

    def rowCount(self, parent: _Index = _ROOT) -> int:
        return len(self.rows)

    def columnCount(self, parent: _Index = _ROOT) -> int:
        return len(self.header)

    def data(self, index: _Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        if role == Qt.ItemDataRole.DisplayRole:
            cells = self.cells(self.rows[index.row()])
            return cells[index.column()] if index.column() < len(cells) else ""
        if role == Qt.ItemDataRole.FontRole and index.row() in self.bold:
            font = QFont()
            font.setBold(True)
            return font
        return self._alignment(index.column(), role)

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole
    ) -> Any:
        if role == Qt.ItemDataRole.DisplayRole and orientation == Qt.Orientation.Horizontal:
            return self.header[section]
        return self._alignment(section, role)

    def _alignment(self, column: int, role: int) -> Qt.AlignmentFlag | None:
        side = Qt.AlignmentFlag.AlignRight if column in self.right else Qt.AlignmentFlag.AlignLeft
        aligned = role == Qt.ItemDataRole.TextAlignmentRole
        return side | Qt.AlignmentFlag.AlignVCenter if aligned else None


class Listing(QTableView):
    """Rows to read. `cells` turns a row into text only when it comes into sight."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self._rows = _Rows(self)
        self.setModel(self._rows)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 7)
        self.horizontalHeader().setResizeContentsPrecision(50)
        self.horizontalHeader().setHighlightSections(False)
        self.setAlternatingRowColors(True)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)

    def show_rows(
        self,
        header: Sequence[str] = (),
        rows: Sequence[Any] = (),
        cells: Callable[[Any], Sequence[str]] = list,
        right: Collection[int] = (),
        bold: Collection[int] = (),
    ) -> None:
        model = self._rows
        model.beginResetModel()
        model.header, model.rows, model.cells, model.right, model.bold = (
            header,
            rows,
            cells,
            right,
            bold,
        )
        model.endResetModel()
        self.resizeColumnsToContents()
        for column in range(len(header)):
            self.setColumnWidth(column, min(self.columnWidth(column) + 18, 300))


class Remarks(QPlainTextEdit):
    """Notes, or an error: text that can be long, and can be copied."""

    def __init__(self, lines: int) -> None:
        super().__init__(readOnly=True)
        self.setAccessibleName("Notes and errors")
        self.setFrameShape(QFrame.Shape.NoFrame)
        self._most_lines = lines
        self.hide()
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        palette = self.palette()
        palette.setColor(QPalette.ColorRole.Base, Qt.GlobalColor.transparent)
        self.setPalette(palette)

    def show_notes(self, notes: Iterable[str], warnings: Sequence[str] = ()) -> None:
        self._show("\n".join([*warnings, *notes]), colours().muted)
        cursor, style = self.textCursor(), QTextCharFormat()
        style.setForeground(QColor(colours().warning))
        cursor.movePosition(
            cursor.MoveOperation.NextBlock, cursor.MoveMode.KeepAnchor, len(warnings)
        )
        if len(warnings) >= self.blockCount():
            cursor.movePosition(cursor.MoveOperation.End, cursor.MoveMode.KeepAnchor)
        cursor.mergeCharFormat(style)

    def show_error(self, text: str) -> None:
        self._show(text, colours().error)

    def _show(self, text: str, colour: str) -> None:
        self.clear()
        style = QTextCharFormat()
        style.setForeground(QColor(colour))
        self.textCursor().insertText(text, style)
        self.moveCursor(self.textCursor().MoveOperation.Start)
        metrics, room = self.fontMetrics(), max(self.width() - 40, 600)
        lines = sum(metrics.horizontalAdvance(line) // room + 1 for line in text.splitlines())
        self.setFixedHeight(metrics.lineSpacing() * min(lines, self._most_lines) + 12)
        self.setVisible(bool(text))
