"""Blocks of cells on the clipboard, as Excel writes and reads them."""

import csv
import io
from collections.abc import Callable, Sequence
from html import escape

from PySide6.QtCore import QByteArray, QMimeData, Qt
from PySide6.QtGui import QAction, QGuiApplication, QKeySequence
from PySide6.QtWidgets import QWidget

from slc_desktop.files.numbers import Mark
from slc_desktop.ui.common.number_box import system_mark

Block = list[list[str]]

# Marks a block as ours, whose decimal mark is therefore known.
_OWN = "application/x-slc-cells"
# Without this Excel takes =1+1 for a formula, 007 for 7 and 1-2 for a date.
_AS_TEXT = " style='mso-number-format:\"\\@\"'"


def cell_of(entry: str | float | None, mark: Mark) -> tuple[str, bool]:
    """A result for `put`, in full precision."""
    if isinstance(entry, str):
        return entry, False
    return ("" if entry is None else f"{entry:z.15g}".replace(".", mark)), True


def put(cells: Sequence[Sequence[tuple[str, bool]]]) -> None:
    """Each cell is its text, and whether that is a number."""
    plain = io.StringIO()
    csv.writer(plain, "excel-tab", lineterminator="\n").writerows(
        [text for text, _ in line] for line in cells
    )
    lines = (
        "".join(f"<td{'' if number else _AS_TEXT}>{escape(text)}</td>" for text, number in line)
        for line in cells
    )
    rows = "".join(f"<tr>{line}</tr>" for line in lines)
    data = QMimeData()
    data.setText(plain.getvalue())
    data.setHtml(f"<html><head><meta charset='utf-8'></head><table>{rows}</table></html>")
    data.setData(_OWN, QByteArray(b"1"))
    QGuiApplication.clipboard().setMimeData(data)


def take() -> tuple[Block, Mark | None]:
    """The block, with its decimal mark where that is known."""
    data = QGuiApplication.clipboard().mimeData()
    text = data.text() if data else ""
    try:
        block = list(csv.reader(io.StringIO(text, newline=""), "excel-tab", strict=True))
    except csv.Error:
        # Excel leaves a cell that merely begins with a quotation mark unquoted.
        block = [line.split("\t") for line in text.splitlines()]
    return [line or [""] for line in block], system_mark() if text and data.hasFormat(
        _OWN
    ) else None


def offer_copy(view: QWidget, text: str, copy: Callable[[], object]) -> None:
    """On Ctrl+C and in the context menu of a table that is only read."""
    action = QAction(text, view)
    action.setShortcut(QKeySequence.StandardKey.Copy)
    action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
    action.triggered.connect(copy)
    view.addAction(action)
    view.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
