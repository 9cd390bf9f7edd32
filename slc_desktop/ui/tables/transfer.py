"""Copy, paste and fill, on the selected cells of a grid."""

from collections.abc import Iterable, Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from slc_desktop.files.imports.tables.cells import pasted_shares
from slc_desktop.files.numbers import AmbiguousNumberError, Mark, marks_shown, parse_number
from slc_desktop.ui.common.dialogs import ask
from slc_desktop.ui.common.number_box import system_mark
from slc_desktop.ui.tables import clipboard
from slc_desktop.ui.tables.model import CellModel, Position, RefusalError
from slc_desktop.ui.tables.text import MIXED, exact


def _copied(cells: CellModel, position: Position, mark: Mark) -> tuple[str, bool]:
    if field := cells.field_at(*position):
        return exact(field, cells.value_at(*position), mark), field.numeric
    return cells.text_at(*position), False


def copy(cells: CellModel, selected: Iterable[Position], headers: bool = False) -> None:
    chosen, mark = set(selected), system_mark()
    rows, columns = sorted({row for row, _ in chosen}), sorted({column for _, column in chosen})
    if len(chosen) != len(rows) * len(columns):
        raise RefusalError("to be copied, the selected cells must line up in rows and columns")
    block = [[_copied(cells, (row, column), mark) for column in columns] for row in rows]
    if headers and block:
        titles = (cells.headerData(column, Qt.Orientation.Horizontal) for column in columns)
        parts = (title.partition("\n") for title in titles)
        block.insert(0, [(f"{name} ({unit})" if unit else name, False) for name, _, unit in parts])
    if block:
        clipboard.put(block)


def paste(cells: CellModel, selected: Iterable[Position], parent: QWidget) -> None:
    """One value fills the selection; a block starts at its top left cell."""
    block, mark = clipboard.take()
    chosen = list(selected)
    if not block or not (chosen or cells.rowCount() == 0):
        return
    if chosen and len(block) == len(block[0]) == 1:
        texts = dict.fromkeys(chosen, block[0][0])
    else:
        texts = cells.placed(block, *min(chosen, default=(0, 0)))
    if mark is None:
        numbers = [
            part
            for position, text in texts.items()
            if (field := cells.field_at(*position)) and field.numeric
            for part in text.split(";")
        ]
        marks = marks_shown(numbers)
        if len(marks) > 1:
            raise RefusalError("the pasted numbers mix decimal points and decimal commas")
        mark = next(iter(marks), None)
        if mark is None and (doubtful := _doubtful(numbers)):
            mark = _ask_mark(parent, doubtful)
            if mark is None:
                return
    cells.enter(texts | _shares(cells, texts, mark), "Paste", mark)


def _shares(cells: CellModel, texts: dict[Position, str], mark: Mark | None) -> dict[Position, str]:
    by_field: dict[str, list[Position]] = {}
    for position in texts:
        if (field := cells.field_at(*position)) and field.spec.fraction:
            by_field.setdefault(field.key, []).append(position)
    signed: dict[Position, str] = {}
    for places in by_field.values():
        try:
            signed |= zip(places, pasted_shares([texts[at] for at in places], mark), strict=True)
        except ValueError as error:
            raise RefusalError(str(error), places[0]) from error
    return signed


def _doubtful(numbers: Sequence[str]) -> str | None:
    plain_point = system_mark() == "."
    for text in numbers:
        try:
            parse_number(text, plain_point=plain_point)
        except AmbiguousNumberError:
            return text.strip()
        except ValueError:
            continue
    return None


def _ask_mark(parent: QWidget, text: str) -> Mark | None:
    marks: tuple[Mark, ...] = (".", ",")
    readings = {f"{parse_number(text, mark):.12g}": mark for mark in marks}
    question = "The pasted numbers do not show whether they use a decimal point or a decimal comma."
    return readings.get(ask(parent, f"What does {text} mean?", question, *readings, "Cancel"))


def fill(cells: CellModel, selected: Iterable[Position], *, down: bool) -> None:
    """From the first selected cell of each line or, if that is alone, from the one before it."""
    axis = 0 if down else 1
    lines: dict[int, list[Position]] = {}
    for position in sorted(set(selected)):
        if cells.field_at(*position):
            lines.setdefault(position[1 - axis], []).append(position)
    texts: dict[Position, str] = {}
    for first, *rest in lines.values():
        source = first if rest else (first[0] - down, first[1] - (not down))
        if min(source) >= 0 and cells.value_at(*source) is not MIXED:
            texts |= dict.fromkeys(rest or [first], _copied(cells, source, ".")[0])
    cells.enter(texts, "Fill", ".")
