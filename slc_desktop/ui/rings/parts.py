"""The small widgets that the steps of the Rings page share."""

from collections.abc import Callable, Sequence

from PySide6.QtWidgets import QHBoxLayout, QLayout, QPushButton, QVBoxLayout, QWidget

from slc_desktop.mine.inputs.project import Project
from slc_desktop.optimize.events import DEFAULT_TIME_LIMIT
from slc_desktop.schedule.tables import Column, Entry, entry_text
from slc_desktop.ui.common.dialogs import button, plain_label
from slc_desktop.ui.common.number_box import NumberBox, system_mark
from slc_desktop.ui.importing.controls import Listing
from slc_desktop.ui.tables import clipboard

_DAY = 24 * 3600
_MANY_RINGS = 20_000


def primary_button(text: str, run: Callable[[], object]) -> QPushButton:
    made = button(text, run)
    made.setProperty("role", "primary")
    return made


def time_box() -> NumberBox:
    box = NumberBox(1, _DAY, DEFAULT_TIME_LIMIT, suffix=" s")
    box.setAccessibleName("Time limit")
    box.setToolTip("After this time, the search ends and keeps the best that it has found.")
    return box


def is_large(project: Project) -> bool:
    return sum(len(drive.tonnes) for drive in project.drives) > _MANY_RINGS


def controls(*items: QWidget | str | None) -> QHBoxLayout:
    """A row in which a text is a caption, and None is free room."""
    row = QHBoxLayout()
    for item in items:
        if item is None:
            row.addStretch(1)
        else:
            row.addWidget(plain_label(item) if isinstance(item, str) else item)
    return row


def stacked(owner: QWidget, *items: QWidget | QLayout, growing: QWidget) -> QWidget:
    column = QVBoxLayout(owner)
    column.setContentsMargins(0, 6, 0, 0)
    column.setSpacing(5)
    for item in items:
        if isinstance(item, QLayout):
            column.addLayout(item)
        else:
            column.addWidget(item, item is growing)
    return owner


class ColumnsView(Listing):
    """A table of results, which can be copied to a spreadsheet."""

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.columns: Sequence[Column] = ()
        self.setProperty("role", "flat")
        self.setHorizontalScrollMode(Listing.ScrollMode.ScrollPerPixel)
        clipboard.offer_copy(self, "&Copy Table", self.copy)

    def show_columns(self, columns: Sequence[Column], *, totals: bool = False) -> None:
        self.columns, rows = columns, len(columns[0].values) if columns else 0

        def cells(row: int) -> list[str]:
            if row < rows:
                return [entry_text(column.values[row], column.style) for column in columns]
            return ["Total", *(entry_text(c.total, c.style) * c.summed for c in columns[1:])]

        header = [column.title.replace(", ", ",\n").replace(" (", "\n(") for column in columns]
        right = [place for place, column in enumerate(columns) if column.style != "text"]
        self.show_rows(header, range(rows + (totals and rows > 0)), cells, right, [rows])
        self.resizeColumnsToContents()

    def copy(self) -> None:
        """In full precision."""
        lines: list[Sequence[Entry]] = [[column.title for column in self.columns]]
        lines += zip(*(column.values for column in self.columns), strict=True)
        mark = system_mark()
        clipboard.put([[clipboard.cell_of(entry, mark) for entry in line] for line in lines])
