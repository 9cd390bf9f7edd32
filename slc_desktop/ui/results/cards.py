"""The strip of headline figures, and the banner over them."""

import math

from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import (
    QFrame,
    QGridLayout,
    QHBoxLayout,
    QLayout,
    QSizePolicy,
    QVBoxLayout,
    QWidget,
)

from slc_desktop.ui.common.dialogs import plain_label, set_role
from slc_desktop.ui.results.headline import Figure

_SPACING = 12
_MARGIN = 12
STALE_RESULTS = "Stale: the inputs have changed. These are the results for the earlier inputs."


class Banner(QFrame):
    def __init__(self, text: str, *buttons: QWidget) -> None:
        super().__init__()
        self.setProperty("role", "banner")
        self.label = plain_label(text, "warning", wrap=True)
        row = QHBoxLayout(self)
        row.setContentsMargins(10, 3, 4, 3)
        row.addWidget(self.label, 1)
        for button in buttons:
            row.addWidget(button)


class _Card(QWidget):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.labels = (
            plain_label(role="muted"),
            plain_label(role="figure"),
            plain_label(role="muted"),
        )
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        for label in self.labels:
            column.addWidget(label)


class HeadlineCards(QFrame):
    """Wraps onto more lines rather than widen the window."""

    def __init__(self) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self._cards: list[_Card] = []
        self._grid = QGridLayout(self)
        self._grid.setSizeConstraint(QLayout.SizeConstraint.SetNoConstraint)
        self._grid.setContentsMargins(_MARGIN, 6, _MARGIN, 6)
        self._grid.setHorizontalSpacing(_SPACING)

    def show_figures(self, figures: list[Figure]) -> None:
        while len(self._cards) > len(figures):
            self._cards.pop().deleteLater()
        while len(self._cards) < len(figures):
            self._cards.append(_Card(self))
        for card, figure in zip(self._cards, figures, strict=True):
            for label, text in zip(card.labels, figure[:3], strict=True):
                label.setText(text)
            set_role(card.labels[1], "warning figure" if figure.warns else "figure")
            card.show()
        self._arrange()

    def _arrange(self) -> None:
        widths = [max(label.sizeHint().width() for label in card.labels) for card in self._cards]
        room, across = self.width() - 2 * _MARGIN + _SPACING, 1
        for lines in range(1, len(widths) + 1):
            across = math.ceil(len(widths) / lines)
            if sum(max(widths[column::across]) + _SPACING for column in range(across)) <= room:
                break
        for index, card in enumerate(self._cards):
            self._grid.removeWidget(card)
            self._grid.addWidget(card, *divmod(index, across))

    def resizeEvent(self, event: QResizeEvent) -> None:
        if event.size().width() != event.oldSize().width():
            self._arrange()
