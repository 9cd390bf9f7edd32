"""What the import dialogs have in common: a heading, progress, and the buttons."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QDialog, QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from slc_desktop.ui.common.dialogs import plain_label
from slc_desktop.ui.importing.preview import LivePreview


class ImportDialog(QDialog):
    """Subclasses add to `top`, `body` and `buttons`."""

    def __init__(self, parent: QWidget, title: str, size: QSize) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.resize(size.boundedTo(self.screen().availableSize() - QSize(30, 60)))
        self.live = LivePreview()
        self.heading, self.caption = plain_label(role="figure"), plain_label(role="muted")
        self.proceed = QPushButton(default=True)
        self.proceed.setProperty("role", "primary")
        self.proceed.setMinimumWidth(110)
        self.cancel = QPushButton("Close", autoDefault=False)
        self.cancel.clicked.connect(self.reject)
        self.top, self.body, self.buttons = QHBoxLayout(), QVBoxLayout(), QHBoxLayout()
        titles = QVBoxLayout()
        titles.setSpacing(0)
        titles.addWidget(self.heading)
        titles.addWidget(self.caption)
        self.caption.setMinimumWidth(1)
        self.top.addLayout(titles, 1)
        self.buttons.addWidget(self.live)
        self.buttons.addStretch(1)
        self.buttons.addWidget(self.proceed)
        self.buttons.addWidget(self.cancel)
        column = QVBoxLayout(self)
        column.setContentsMargins(16, 12, 16, 12)
        column.setSpacing(10)
        column.addLayout(self.top)
        column.addLayout(self.body, 1)
        column.addLayout(self.buttons)
        self.finished.connect(self.live.drop)
