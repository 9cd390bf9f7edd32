"""The box for a number. Qt's own drops the other decimal mark, so that 0,5 becomes 5."""

from PySide6.QtCore import QLocale, QPoint, Qt
from PySide6.QtGui import QKeyEvent, QValidator
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QDoubleSpinBox,
    QToolTip,
    QVBoxLayout,
    QWidget,
)

from slc_desktop import figures
from slc_desktop.files.numbers import Mark, NumberError, parse_typed
from slc_desktop.ui.common.dialogs import plain_label, plain_tip, set_role


def system_mark() -> Mark:
    """The decimal mark that a spreadsheet on this computer uses."""
    return "," if QLocale().decimalPoint() == "," else "."


class NumberBox(QDoubleSpinBox):
    """Text that is refused stays in the box, marked, so ask `confirm` before using the value."""

    def __init__(
        self, low: float, high: float, value: float, decimals: int = 0, suffix: str = ""
    ) -> None:
        self._refused: str | None = None
        super().__init__()
        self.setLocale(QLocale.c())
        # Or the 2 of a refused 2,5 would already be the value.
        self.setKeyboardTracking(False)
        self.setDecimals(decimals)
        self.setRange(low, high)
        self.setSuffix(suffix)
        self.setValue(value)
        self.lineEdit().textEdited.connect(self._forgive)

    def number(self) -> float:
        """Of the text as it stands, even while it is being typed. Raises `NumberError`."""
        return self._read(self.text())

    def confirm(self) -> bool:
        """Takes what has been typed, or shows why it is refused."""
        self.interpretText()
        if self._refused is not None:
            self.setFocus()
            self.selectAll()
        return self._refused is None

    def _bare(self, text: str) -> str:
        text = text.strip().removeprefix(self.prefix().strip())
        return text.removesuffix(self.suffix().strip()).strip()

    def _read(self, text: str) -> float:
        decimals, low, high = self.decimals(), self.minimum(), self.maximum()
        number = parse_typed(self._bare(text), system_mark(), "small" if decimals else "large")
        if not low <= number <= high:
            raise NumberError(f"enter a number from {low:,.12g} to {high:,.12g}")
        if number != round(number, decimals):
            most = f"at most {figures.count(decimals, 'decimal')}"
            raise NumberError(f"enter {most if decimals else 'a whole number'}")
        return number

    def _forgive(self) -> None:
        self._refused = None
        set_role(self, "")

    def validate(self, text: str, position: int) -> tuple[QValidator.State, str, int]:
        """Never Invalid, for which Qt would drop the key and keep the digits after it."""
        try:
            self._read(text)
        except NumberError:
            return QValidator.State.Intermediate, text, position
        return QValidator.State.Acceptable, text, position

    def fixup(self, text: str) -> str:
        try:
            self._read(text)
        except NumberError as error:
            self._refused, reason = self._bare(text), str(error)
            set_role(self, "refused")
            if self.isVisible():
                below = self.mapToGlobal(QPoint(0, self.height() // 2))
                QToolTip.showText(below, plain_tip(f"{reason[:1].upper()}{reason[1:]}."), self)
        return text

    def valueFromText(self, text: str) -> float:
        try:
            return self._read(text)
        except NumberError:
            return self.value()

    def textFromValue(self, value: float) -> str:
        return f"{value:z.{self.decimals()}f}" if self._refused is None else self._refused

    def setValue(self, value: float) -> None:
        self._forgive()
        super().setValue(value)

    def stepBy(self, steps: int) -> None:
        if self._refused is not None:
            self.setValue(self.value())
        super().stepBy(steps)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and not self.confirm():
            event.accept()
        else:
            super().keyPressEvent(event)


def ask_number(parent: QWidget, title: str, question: str, box: NumberBox) -> float | None:
    dialog = QDialog(parent)
    dialog.setWindowTitle(title)
    box.setAccessibleName(question)
    buttons = QDialogButtonBox(
        QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel
    )
    buttons.accepted.connect(lambda: dialog.accept() if box.confirm() else None)
    buttons.rejected.connect(dialog.reject)
    column = QVBoxLayout(dialog)
    for widget in (plain_label(question), box, buttons):
        column.addWidget(widget)
    box.setFocus()
    box.selectAll()
    number = box.value() if dialog.exec() else None
    dialog.deleteLater()
    return number
