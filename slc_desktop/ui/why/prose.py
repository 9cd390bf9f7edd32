"""The pieces that explanations are set in."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QLabel, QProgressBar, QScrollArea, QVBoxLayout, QWidget

from slc_desktop.ui.common.dialogs import plain_label


def paragraph(text: str, role: str = "") -> QLabel:
    label = plain_label(text, role, wrap=True)
    label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    return label


def busy_bar() -> QProgressBar:
    bar = QProgressBar(maximum=0, textVisible=False)
    bar.setFixedHeight(3)
    bar.setProperty("role", "thin")
    policy = bar.sizePolicy()
    policy.setRetainSizeWhenHidden(True)
    bar.setSizePolicy(policy)
    return bar


class WidgetColumn(QScrollArea):
    """Widgets from the top down, replaced all at once."""

    def __init__(self, margin: int) -> None:
        super().__init__()
        self._margin = margin
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setWidgetResizable(True)

    def show_all(self, widgets: list[QWidget]) -> None:
        body = QWidget()
        column = QVBoxLayout(body)
        column.setContentsMargins(*[self._margin] * 4)
        column.setSpacing(8)
        for widget in widgets:
            column.addWidget(widget)
        column.addStretch()
        scrolled = self.verticalScrollBar().value()
        # Later, as this may be the doing of a button in it.
        if (old := self.takeWidget()) is not None:
            old.setParent(self)
            old.deleteLater()
        self.setWidget(body)
        self.verticalScrollBar().setValue(scrolled)

    def text(self) -> str:
        body = self.widget()
        return "\n".join(label.text() for label in body.findChildren(QLabel)) if body else ""
