"""Questions, messages and labels in which a user's text is never read as markup."""

import html
from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QAbstractSpinBox,
    QApplication,
    QComboBox,
    QLabel,
    QLineEdit,
    QMessageBox,
    QPushButton,
    QWidget,
)

from slc_desktop.ui.common.settings import APPLICATION

_MOST_LINES = 12


def plain_label(text: str = "", role: str = "", *, wrap: bool = False) -> QLabel:
    """`role` is one that the theme styles, such as "muted" or "heading"."""
    label = QLabel()
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setText(text)
    label.setProperty("role", role)
    label.setWordWrap(wrap)
    return label


def button(text: str, run: Callable[[], object]) -> QPushButton:
    made = QPushButton(text)
    made.clicked.connect(lambda: run())
    return made


def set_role(widget: QWidget, role: str) -> None:
    if widget.property("role") != role:
        widget.setProperty("role", role)
        widget.style().unpolish(widget)
        widget.style().polish(widget)


def plain_tip(text: str) -> str:
    return f'<p style="white-space: pre-wrap">{html.escape(text)}</p>' if text else ""


def plain_caption(text: str) -> str:
    """For a menu entry or a button, where & would mark a shortcut."""
    return text.replace("&", "&&")


def finish_typing() -> None:
    """Commits a value that is being typed, which a click on a menu or the toolbar does not."""
    editor = QApplication.focusWidget()
    if isinstance(editor, QLineEdit | QAbstractSpinBox | QComboBox):
        editor.clearFocus()


def message_box(parent: QWidget | None, title: str, text: str) -> QMessageBox:
    """A long text is cut short, and shown whole under Details."""
    box = QMessageBox(parent)
    box.setWindowTitle(APPLICATION)
    box.setIcon(QMessageBox.Icon.Warning)
    box.setTextFormat(Qt.TextFormat.PlainText)
    lines = text.splitlines()
    if len(lines) > _MOST_LINES:
        box.setDetailedText(text)
        lines = [*lines[: _MOST_LINES - 1], f"… and {len(lines) - _MOST_LINES + 1:,} more."]
    box.setText("\n".join([title, "", *lines]))
    return box


def show_error(parent: QWidget | None, title: str, text: str) -> None:
    ask(parent, title, text, "OK")


def ask(parent: QWidget | None, title: str, text: str, *answers: str) -> str:
    """The first answer is the default, and the last is what Escape gives."""
    box = message_box(parent, title, text)
    buttons = [box.addButton(answer, QMessageBox.ButtonRole.AcceptRole) for answer in answers[:-1]]
    buttons.append(box.addButton(answers[-1], QMessageBox.ButtonRole.RejectRole))
    box.setDefaultButton(buttons[0])
    box.setEscapeButton(buttons[-1])
    box.exec()
    clicked = box.clickedButton()
    box.deleteLater()
    return next((a for a, b in zip(answers, buttons, strict=True) if b is clicked), answers[-1])


def file_name(text: str) -> str:
    """A name that Windows accepts for a file."""
    kept = "".join(" " if char in '<>:"/\\|?*' or char < " " else char for char in text)
    return " ".join(kept.split())[:100].strip(". ") or "Mine"
