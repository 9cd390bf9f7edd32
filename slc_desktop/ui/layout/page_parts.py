"""The small widgets and boxes that the Layout page is put together from."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QPaintEvent
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QSplitter, QVBoxLayout, QWidget

from slc_desktop.ui.common.theme import colours
from slc_desktop.ui.layout.legend import LayoutLegend
from slc_desktop.ui.layout.scene import View
from slc_desktop.ui.layout.state import LayoutState


class LegendBar(QWidget):
    def __init__(self, state: LayoutState) -> None:
        super().__init__()
        self._state = state
        self.setFixedHeight(24)
        state.changed.connect(self.update)

    def paintEvent(self, event: QPaintEvent) -> None:
        picture, metrics = self._state.picture(View.LONG), QFontMetricsF(self.font())
        legend = LayoutLegend(picture, colours(), metrics, self.width() - 16, self._state.playing)
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(colours().canvas))
            legend.paint(painter, 8, 2)
        self.setFixedHeight(round(legend.height) + 4)


def bar(*widgets: QWidget | None) -> QHBoxLayout:
    row = QHBoxLayout()
    row.setContentsMargins(6, 3, 6, 3)
    row.setSpacing(4)
    for widget in widgets:
        if widget is None:
            row.addStretch()
        else:
            row.addWidget(widget)
    return row


def column(owner: QWidget, header: QHBoxLayout, *widgets: QWidget) -> QWidget:
    column = QVBoxLayout(owner)
    column.setContentsMargins(0, 0, 0, 0)
    column.setSpacing(0)
    column.addLayout(header)
    for index, widget in enumerate(widgets):
        column.addWidget(widget, index == 0)
    return owner


def splitter(orientation: Qt.Orientation, *shares: tuple[QWidget, int]) -> QSplitter:
    splitter = QSplitter(orientation, childrenCollapsible=False)
    for index, (widget, share) in enumerate(shares):
        splitter.addWidget(widget)
        splitter.setStretchFactor(index, share)
    splitter.setSizes([1000 * share for _, share in shares])
    return splitter


def offer(box: QComboBox, items: dict[str, str], current: str) -> None:
    if [(box.itemData(n), box.itemText(n)) for n in range(box.count())] != list(items.items()):
        box.clear()
        for key, text in items.items():
            box.addItem(text, key)
    box.setCurrentIndex(box.findData(current))
