"""The version, and the licences of the components."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QFontDatabase
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QHBoxLayout,
    QLabel,
    QListWidget,
    QPlainTextEdit,
    QVBoxLayout,
    QWidget,
)

from slc_desktop import __version__
from slc_desktop.ui.common.dialogs import plain_label
from slc_desktop.ui.common.icons import application_icon
from slc_desktop.ui.help.licences import components

_SUMMARY = (
    "Life-of-mine scheduling of sublevel caving mines, after the model of Khazaei and "
    "Pourrahimian.\nIt never opens a network connection."
)


class About(QDialog):
    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle("About SLC Desktop")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._components = components()
        self.names = QListWidget()
        self.names.setAccessibleName("Components")
        self.names.addItems([component.name for component in self._components])
        self.names.setFixedWidth(200)
        self.text = QPlainTextEdit(readOnly=True)
        self.text.setAccessibleName("Licence")
        self.text.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        self.names.currentRowChanged.connect(self._show_licence)
        self.names.setCurrentRow(0)
        buttons = QDialogButtonBox()
        buttons.addButton("Close", QDialogButtonBox.ButtonRole.RejectRole)
        buttons.rejected.connect(self.reject)

        licences = QHBoxLayout()
        licences.addWidget(self.names)
        licences.addWidget(self.text, 1)
        layout = QVBoxLayout(self)
        layout.addLayout(_banner())
        layout.addSpacing(8)
        layout.addWidget(plain_label("Components and their licences", "heading"))
        layout.addLayout(licences, 1)
        layout.addWidget(buttons)
        self.resize(900, 600)

    def _show_licence(self, row: int) -> None:
        shown = self._components[row]
        self.text.setPlainText(
            f"{shown.name} {shown.version}\nLicence: {shown.licence}\n\n{shown.text}"
        )


def _banner() -> QHBoxLayout:
    logo = QLabel()
    logo.setPixmap(application_icon().pixmap(64))
    summary = plain_label(_SUMMARY, "muted", wrap=True)
    words = QVBoxLayout()
    words.addWidget(plain_label(f"SLC Desktop {__version__}", "title"))
    words.addWidget(summary)
    banner = QHBoxLayout()
    banner.setSpacing(14)
    banner.addWidget(logo)
    banner.addLayout(words, 1)
    return banner
