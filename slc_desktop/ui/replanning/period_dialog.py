"""Asks for one period, by the name that the calendar gives it."""

from PySide6.QtWidgets import QComboBox, QDialog, QDialogButtonBox, QFormLayout, QWidget

from slc_desktop.mine.inputs.project import Calendar
from slc_desktop.ui.common.dialogs import plain_label


def ask_period(
    parent: QWidget, title: str, text: str, label: str, calendar: Calendar, among: range, usual: int
) -> int | None:
    """Periods count from 0."""
    dialog, choice = QDialog(parent), QComboBox()
    dialog.setWindowTitle(title)
    dialog.setMinimumWidth(380)
    choice.addItems([name[0].upper() + name[1:] for name in map(calendar.name, among)])
    choice.setCurrentIndex(min(max(usual - among.start, 0), len(among) - 1))
    buttons = QDialogButtonBox(
        QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel
    )
    buttons.accepted.connect(dialog.accept)
    buttons.rejected.connect(dialog.reject)
    form = QFormLayout(dialog)
    form.setVerticalSpacing(12)
    form.addRow(plain_label(text, wrap=True))
    form.addRow(label, choice)
    form.addRow(buttons)
    accepted = dialog.exec()
    dialog.deleteLater()
    return among[choice.currentIndex()] if accepted else None
