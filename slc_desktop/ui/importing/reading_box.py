"""The sheet, encoding and decimal mark of a file: detected, unless the user says otherwise."""

from collections.abc import Callable, Sequence

from PySide6.QtWidgets import QHBoxLayout, QWidget

from slc_desktop.files.imports.reading.settings import Reading
from slc_desktop.ui.common.dialogs import plain_label
from slc_desktop.ui.importing.controls import Choice, options

_DETECT: dict[str | None, str] = {None: "Detect"}
_ENCODINGS = _DETECT | {
    "utf-8": "UTF-8",
    "utf-16-le": "UTF-16",
    "cp1252": "Western (1252)",
    "cp1250": "Central European (1250)",
    "cp1251": "Cyrillic (1251)",
    "cp1253": "Greek (1253)",
    "cp1254": "Turkish (1254)",
    "cp1257": "Baltic (1257)",
    "cp932": "Japanese (932)",
    "gbk": "Chinese (936)",
    "cp949": "Korean (949)",
    "cp850": "MS-DOS (850)",
    "mac_roman": "Macintosh",
}


class ReadingBox(QWidget):
    def __init__(self, changed: Callable[[], object]) -> None:
        super().__init__()
        self.sheet = Choice("Sheet", _DETECT, changed)
        self.encoding = Choice("Encoding", _ENCODINGS, changed)
        marks = {**_DETECT, ".": "Point: 1,234.5", ",": "Comma: 1.234,5"}
        self.decimal = Choice("Decimal mark", marks, changed)
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        self._labels = {}
        for choice in (self.sheet, self.encoding, self.decimal):
            choice.setMinimumContentsLength(12)
            self._labels[choice] = plain_label(choice.accessibleName())
            row.addSpacing(8)
            row.addWidget(self._labels[choice])
            row.addWidget(choice)
        self.offer_sheets(())

    def offer_sheets(self, titles: Sequence[str]) -> None:
        """A text file has none, and a workbook has no encoding."""
        self.sheet.offer(options("Detect", titles), self.sheet.currentData())
        self.show_only(self.sheet if titles else self.encoding, self.decimal)

    def show_only(self, *shown: Choice) -> None:
        for choice, label in self._labels.items():
            choice.setVisible(choice in shown)
            label.setVisible(choice in shown)

    def reading(self, units: dict[str, str] | None = None) -> Reading:
        chosen = (box.currentData() for box in (self.sheet, self.encoding, self.decimal))
        sheet, encoding, decimal = chosen
        return Reading(sheet, encoding, decimal, units or {})
