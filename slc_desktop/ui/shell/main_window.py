"""The main window: it holds the parts together and leaves the work to them."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QByteArray, QMimeData, QSize, QTimer
from PySide6.QtGui import QAction, QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QDockWidget, QMainWindow, QStackedWidget, QWidget

from slc_desktop.files.project_file import EXTENSION
from slc_desktop.mine.inputs.project import Calendar, Project
from slc_desktop.schedule.schedule import Schedule
from slc_desktop.ui import exporting, help, importing, layout, tables, view3d, why
from slc_desktop.ui.common import dialogs, file_dialogs
from slc_desktop.ui.common.settings import APPLICATION, settings
from slc_desktop.ui.common.tasks import TaskRunner
from slc_desktop.ui.document.document import Document
from slc_desktop.ui.document.filing import Filing
from slc_desktop.ui.document.recovery import Recovery
from slc_desktop.ui.replanning.commands import add_replanning
from slc_desktop.ui.replanning.steps import Steps
from slc_desktop.ui.results.page import add_results
from slc_desktop.ui.rings.page import add_rings
from slc_desktop.ui.shell.commands import add_first_commands, add_last_commands
from slc_desktop.ui.shell.editing import add_clipboard_commands
from slc_desktop.ui.shell.menus import Menus
from slc_desktop.ui.shell.status import StatusBar
from slc_desktop.ui.shell.welcome import WelcomePage
from slc_desktop.ui.solver.panel import SolverPanel
from slc_desktop.ui.solver.runner import Solver
from slc_desktop.ui.whatif.page import add_what_if
from slc_desktop.ui.workbench.workbench import Command, Side
from slc_desktop.ui.workbench.workspace import Workspace

_PARTS = (layout, tables, exporting, importing, help)
_NO_MINE = Project(
    calendar=Calendar(periods=1), discount_rate=0, elements=(), areas=(), levels=(), units=()
)
_USUAL_SIZE = QSize(1500, 900)


def _dropped_project(data: QMimeData) -> Path | None:
    paths = [Path(url.toLocalFile()) for url in data.urls() if url.isLocalFile()]
    known = len(paths) == 1 and paths[0].suffix.lower() in (EXTENSION, ".json", ".bak")
    return paths[0] if known else None


class MainWindow(QMainWindow):
    """Implements `Workbench`."""

    def __init__(self) -> None:
        super().__init__()
        self._has_project = False
        self.document = Document(_NO_MINE, self)
        self.files = Filing(self.document, self)
        self.recovery = Recovery(self.files, self)
        self.solver = Solver(self.document, self)
        self.solver_panel = SolverPanel(self.solver, self.document, self.solve)
        self.workspace = Workspace()
        self.menus = Menus(self, lambda: self._has_project, lambda: bool(self.document.viewed))
        self._status = StatusBar(self.document, self.solver)
        self.setStatusBar(self._status)
        searches: list[TaskRunner] = []
        add_first_commands(self, self.files, self.solver, self.menus, searches)
        add_clipboard_commands(self)
        self.document.history_changed.connect(self._name_undo_steps)
        for part in _PARTS:
            part.install(self)
        self.results = add_results(self, self.solver)
        steps = Steps(self.document, self.solver, self)
        self.pin_cost = add_replanning(self, self.solver, self.results, steps)
        self.what_if = add_what_if(self, self.solver, self.solver_panel, steps.apply)
        why.install(self, self.solver, steps.apply)
        view3d.install(self)
        self.rings = add_rings(self, self.solver, steps.apply)
        searches.append(self.rings.work.runner)
        self.add_dock("solver", "Solver", self.solver_panel, "right")
        add_last_commands(self, self.reset_window)
        self.menus.build_toolbar()
        self.addToolBarBreak()
        self.addToolBar(self.what_if.scenario_bar)
        self.welcome = WelcomePage(self.menus.actions)
        self._centre = QStackedWidget()
        self._centre.addWidget(self.welcome)
        self._centre.addWidget(self.workspace)
        self.setCentralWidget(self._centre)
        self.setAcceptDrops(True)
        self._connect()
        self._show_title()
        geometry = settings().value("window/geometry")
        if not (isinstance(geometry, QByteArray) and self.restoreGeometry(geometry)):
            self._take_usual_size()
        self.welcome.setFocus()

    def _connect(self) -> None:
        self.document.opened.connect(self._show_workspace)
        self.document.viewed_changed.connect(self._follow_viewed)
        self.files.guards.append(self.rings.may_discard)
        self.files.changed.connect(self._show_title)
        self.files.status.connect(self.show_status)
        self.recovery.failed.connect(self.show_status)
        self.solver.finished.connect(self._show_answer)
        for view in (self.results, self.solver_panel):
            view.findings_button.clicked.connect(lambda: self.workspace.show_dock("cave"))
        self.welcome.open_requested.connect(self.files.open)
        self.welcome.solve_requested.connect(self._open_and_solve)
        for signal in (
            self.files.changed,
            self.document.selection_changed,
            self.document.period_changed,
            self.document.history_changed,
            self.solver.running_changed,
            self.rings.work.changed,
            self.workspace.tabs.currentChanged,
        ):
            signal.connect(self.menus.refresh)

    def add_page(
        self, name: str, title: str, page: QWidget, visible: Callable[[], bool] | None = None
    ) -> None:
        self.workspace.add_page(name, title, page)
        keys, show = f"Ctrl+{len(self.workspace.pages)}", partial(self._go_to_page, name)
        command = Command(f"page.{name}", "View", title, show, keys, group="pages", visible=visible)
        self.add_command(command)
        if visible is not None:
            self.workspace.offer_page(name, visible())
            self.document.project_changed.connect(
                lambda: self.workspace.offer_page(name, visible())
            )

    def show_page(self, name: str) -> None:
        self.workspace.show_page(name)

    def _go_to_page(self, name: str) -> None:
        self.show_page(name)
        self.workspace.pages[name].setFocus()

    def add_dock(self, name: str, title: str, panel: QWidget, side: Side) -> QDockWidget:
        dock = self.workspace.add_dock(name, title, panel, side)
        toggle = partial(self.workspace.toggle_dock, name)
        shown = partial(self.workspace.dock_in_sight, name)
        self.add_command(Command(f"dock.{name}", "View/Panels", title, toggle, checked=shown))
        if side == "bottom":
            self._status.add_dock_button(dock, toggle)
        return dock

    def add_command(self, command: Command) -> QAction:
        return self.menus.add(command)

    def command(self, name: str) -> QAction:
        return self.menus.actions[name]

    def start_project(self, project: Project) -> bool:
        return self.files.start(project)

    def solve(self, then: Callable[[Schedule], object] | None = None) -> None:
        if not self.document.may_edit():
            return
        dialogs.finish_typing()
        self.workspace.show_dock("solver")
        self.solver_panel.start(then)

    def ask_open_path(self, title: str, filters: str) -> Path | None:
        return file_dialogs.ask_open_path(self, title, filters)

    def ask_save_path(self, title: str, filters: str, suggested_name: str) -> Path | None:
        return file_dialogs.ask_save_path(self, title, filters, suggested_name)

    def show_error(self, title: str, text: str) -> None:
        dialogs.show_error(self, title, text)

    def show_status(self, text: str) -> None:
        self._status.showMessage(text, 10_000)

    def _name_undo_steps(self) -> None:
        stack = self.document.undo_stack
        for verb, step in (("Undo", stack.undoText()), ("Redo", stack.redoText())):
            caption = f"&{verb} {dialogs.plain_caption(step)}".strip()
            self.command(f"edit.{verb.lower()}").setText(caption)

    def reset_window(self) -> None:
        self.showNormal()
        self._take_usual_size()
        self.workspace.reset()

    def _take_usual_size(self) -> None:
        # The margin leaves room for the frame and the title bar.
        self.resize(_USUAL_SIZE.boundedTo(self.screen().availableSize() - QSize(16, 40)))

    def _show_title(self) -> None:
        # Qt reads [*] as the place of the modified mark, and [*][*] as the text itself.
        viewed = self.document.viewed and f", viewing scenario {self.document.viewed}"
        name = (self.files.name + viewed).replace("[*]", "[*][*]")
        self.setWindowTitle(f"{name}[*] – {APPLICATION}" if self._has_project else APPLICATION)
        self.setWindowModified(self._has_project and self.files.modified)

    def _follow_viewed(self) -> None:
        # Its searches and its schedule belong to the base.
        self.rings.setEnabled(not self.document.viewed)

    def _show_workspace(self) -> None:
        self.workspace.tabs.setCurrentIndex(0)
        if not self._has_project:
            self._has_project = True
            self._centre.setCurrentWidget(self.workspace)
            self.workspace.restore(settings().value("window/docks"))
        self._show_title()
        self.menus.refresh()

    def _open_and_solve(self, path: Path) -> None:
        if self.files.open(path):
            self.solve()
            self.show_page("results")

    def _show_answer(self, schedule: Schedule) -> None:
        if not schedule.found or schedule.messages:
            self.workspace.show_dock("solver")

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if _dropped_project(event.mimeData()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        if path := _dropped_project(event.mimeData()):
            event.acceptProposedAction()
            # Later, or Explorer would hang for as long as a question is open.
            QTimer.singleShot(0, self, partial(self.files.open, path))

    def closeEvent(self, event: QCloseEvent) -> None:
        # The event arrives accepted, so an error in the save would otherwise close the window.
        event.ignore()
        if not self.files.may_discard():
            return
        event.accept()
        self.what_if.queue.abandon()
        for runner in self.findChildren(TaskRunner):
            runner.join()
        self.recovery.close()
        settings().setValue("window/geometry", self.saveGeometry())
        if self._has_project:
            settings().setValue("window/docks", self.workspace.saveState())
