"""Copy and Paste in the Edit menu: they press their keys in the widget that has the focus."""

from functools import partial

from PySide6.QtCore import QEvent
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QApplication

from slc_desktop.ui.workbench.workbench import Command, Workbench


def add_clipboard_commands(workbench: Workbench) -> None:
    for verb, keys in (("Copy", "Ctrl+C"), ("Paste", "Ctrl+V")):
        # The keys are only shown. As shortcuts of the window they would clash with the tables' own.
        text, run = f"&{verb}\t{keys}", partial(_press, workbench, verb, QKeySequence(keys))
        workbench.add_command(Command(f"edit.{verb.lower()}", "Edit", text, run, group="clipboard"))


def _press(workbench: Workbench, verb: str, keys: QKeySequence) -> None:
    if widget := QApplication.focusWidget() or workbench.window().focusWidget():
        for action in widget.actions():
            if keys in action.shortcuts():
                action.trigger()
                return
        pressed = keys[0]  # type: ignore[index]
        event = QKeyEvent(QEvent.Type.KeyPress, pressed.key(), pressed.keyboardModifiers())
        if QApplication.sendEvent(widget, event) and event.isAccepted():
            return
    workbench.show_status(f"To {verb.lower()}, first click a cell of a table, or a box.")
