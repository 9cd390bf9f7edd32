"""Menus and the toolbar, built from commands."""

from collections.abc import Callable

from PySide6.QtCore import QObject, QSize, Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu, QToolButton

from slc_desktop.ui.common.icons import icon
from slc_desktop.ui.workbench.workbench import Command

_MENUS = ("&File", "&Edit", "&View", "&Mine", "&Schedule", "&Help")
#: The menus that are off while a scenario is viewed, but for the harmless commands.
_EDITING = ("File/Import", "Edit", "Mine", "Schedule")
_HARMLESS = ("edit.copy", "what_if.scenario", "what_if.sensitivity")
#: Groups of command id, icon and caption. A button without a caption shows its icon alone.
_TOOLBAR = (
    (("file.new", "new", ""), ("file.open", "open", ""), ("file.save", "save", "")),
    (("edit.undo", "undo", ""), ("edit.redo", "redo", "")),
    (("import.blocks", "blocks", "Block model"),),
    (("schedule.solve", "solve", "Solve"), ("schedule.stop", "stop", "Stop")),
    (("export.excel", "workbook", "Workbook"), ("export.pdf", "report", "Report")),
)


class Menus(QObject):
    def __init__(
        self, window: QMainWindow, has_project: Callable[[], bool], read_only: Callable[[], bool]
    ) -> None:
        super().__init__(window)
        self._window, self._has_project, self._read_only = window, has_project, read_only
        self._commands: list[Command] = []
        self.actions: dict[str, QAction] = {}
        self._menus: dict[str, QMenu] = {}
        self._groups: dict[str, dict[str, QAction]] = {}
        for title in _MENUS:
            menu = self._menus[title.replace("&", "")] = QMenu(title, window)
            menu.aboutToShow.connect(self.refresh)
            window.menuBar().addMenu(menu)

    def menu(self, path: str, group: str = "") -> QMenu:
        """Makes a submenu on first use, in this group of its parent."""
        if path not in self._menus:
            parent, _, title = path.rpartition("/")
            menu = self._menus[path] = QMenu(title if "&" in title else f"&{title}", self._window)
            self._place(parent, group, menu.menuAction())
        return self._menus[path]

    def _place(self, path: str, group: str, action: QAction) -> None:
        # Each group ends with its rule. Qt hides the rule at the end of a menu.
        menu, rules = self.menu(path), self._groups.setdefault(path, {})
        if group not in rules:
            rules[group] = menu.addSeparator()
        menu.insertAction(rules[group], action)

    def add(self, command: Command) -> QAction:
        action = self.actions[command.id] = QAction(command.text, self._window)
        action.setObjectName(command.id)
        if command.shortcut:
            action.setShortcuts(QKeySequence.listFromString(command.shortcut))
        action.setStatusTip(command.tip)
        action.setCheckable(command.checked is not None)
        if command.icon:
            action.setIcon(icon(command.icon))
        action.triggered.connect(lambda: self._run(command))
        self._place(command.menu, command.group, action)
        self._commands.append(command)
        self._refresh(command)
        return action

    def _run(self, command: Command) -> None:
        command.run()
        self.refresh()

    def refresh(self) -> None:
        for command in self._commands:
            self._refresh(command)

    def _refresh(self, command: Command) -> None:
        action = self.actions[command.id]
        possible = self._has_project() or not command.needs_project
        if self._read_only() and command.menu.startswith(_EDITING):
            possible = command.id in _HARMLESS
        action.setEnabled(possible and (command.enabled is None or command.enabled()))
        if command.visible is not None:
            action.setVisible(command.visible())
        if command.checked is not None:
            action.setChecked(command.checked())

    def build_toolbar(self) -> None:
        bar = self._window.addToolBar("Toolbar")
        bar.setObjectName("commands")
        bar.setMovable(False)
        bar.setIconSize(QSize(20, 20))
        bar.toggleViewAction().setVisible(False)
        for group in _TOOLBAR:
            present = [button for button in group if button[0] in self.actions]
            if present and bar.actions():
                bar.addSeparator()
            for name, picture, caption in present:
                action = self.actions[name]
                action.setIcon(icon(picture))
                keys = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
                action.setToolTip(f"{action.toolTip()} ({keys})" if keys else action.toolTip())
                bar.addAction(action)
                button = bar.widgetForAction(action)
                if caption and isinstance(button, QToolButton):
                    action.setIconText(caption)
                    button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
