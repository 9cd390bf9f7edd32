"""What the main window offers to the parts that live in it."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, Protocol

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QDockWidget, QWidget

from slc_desktop.mine.inputs.project import Project
from slc_desktop.schedule.schedule import Schedule
from slc_desktop.ui.document.document import Document

Side = Literal["left", "right", "bottom"]


@dataclass(frozen=True)
class Command:
    """A menu entry. `menu` is a path such as "File/Export"; a rule separates its groups.

    `enabled`, `checked` and `visible` are asked again whenever the document changes. A command
    that `needs_project` is off on the welcome page. `icon` names a file in resources/icons.
    """

    id: str
    menu: str
    text: str
    run: Callable[[], object]
    shortcut: str = ""
    tip: str = ""
    group: str = ""
    enabled: Callable[[], bool] | None = None
    checked: Callable[[], bool] | None = None
    needs_project: bool = True
    icon: str = ""
    visible: Callable[[], bool] | None = None


class Workbench(Protocol):
    """Each part of the window has an `install(workbench)` that adds its pages and commands."""

    document: Document

    def window(self) -> QWidget:
        """The parent for dialogs."""

    def add_page(
        self, name: str, title: str, page: QWidget, visible: Callable[[], bool] | None = None
    ) -> None:
        """A tab in the centre of the window. `visible` is asked whenever the project changes."""

    def show_page(self, name: str) -> None: ...

    def add_dock(self, name: str, title: str, panel: QWidget, side: Side) -> QDockWidget: ...

    def add_command(self, command: Command) -> QAction: ...

    def start_project(self, project: Project) -> bool:
        """Opens a new, unsaved project, unless the user chooses to keep the open one."""

    def solve(self, then: Callable[[Schedule], object] | None = None) -> None:
        """Presses Solve. `then` is called with the answer, once the document shows it."""

    def ask_open_path(self, title: str, filters: str) -> Path | None: ...

    def ask_save_path(self, title: str, filters: str, suggested_name: str) -> Path | None: ...

    def show_error(self, title: str, text: str) -> None: ...

    def show_status(self, text: str) -> None: ...
