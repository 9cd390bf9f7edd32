"""The commands of the window itself. Its parts declare their own."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QMenu

from slc_desktop.ui.common.dialogs import plain_caption
from slc_desktop.ui.common.settings import recent_files, set_recent_files, settings
from slc_desktop.ui.common.tasks import TaskRunner
from slc_desktop.ui.common.theme import DARK, apply_theme, colours
from slc_desktop.ui.document.filing import Filing
from slc_desktop.ui.shell.menus import Menus
from slc_desktop.ui.shell.welcome import sample_paths
from slc_desktop.ui.solver.runner import Solver
from slc_desktop.ui.workbench.workbench import Command, Workbench

_always = partial(Command, needs_project=False)


def add_first_commands(
    window: Workbench, files: Filing, solver: Solver, menus: Menus, searches: list[TaskRunner]
) -> None:
    """Those that stand above the parts' commands in their menus. Stop also ends the `searches`."""

    def stop() -> None:
        solver.stop()
        for search in searches:
            search.cancel()

    undo = window.document.undo_stack
    for command in (
        _always("file.new", "File", "&New Mine…", partial(_new_mine, window), "Ctrl+N"),
        _always("file.open", "File", "&Open…", files.choose_and_open, "Ctrl+O"),
        Command("file.save", "File", "&Save", files.save, "Ctrl+S", group="save"),
        Command("file.save_as", "File", "Save &As…", files.save_as, "Ctrl+Shift+S", group="save"),
        Command("edit.undo", "Edit", "&Undo", undo.undo, "Ctrl+Z", "", "undo", undo.canUndo),
        Command(
            "edit.redo",
            "Edit",
            "&Redo",
            undo.redo,
            "Ctrl+Y; Ctrl+Shift+Z",
            "",
            "undo",
            undo.canRedo,
        ),
        Command(
            "schedule.solve",
            "Schedule",
            "&Solve",
            window.solve,
            "F5",
            "Find the best schedule",
            "solve",
            lambda: not solver.running,
        ),
        Command(
            "schedule.stop",
            "Schedule",
            "S&top",
            stop,
            "Shift+F5",
            "Stop, and keep the best schedule so far",
            "solve",
            lambda: solver.running or any(search.running for search in searches),
        ),
    ):
        window.add_command(command)
    recent = menus.menu("File/Recent")
    recent.aboutToShow.connect(partial(_list_recent, files, recent))
    for path in sample_paths():
        run = partial(files.open_sample, path)
        window.add_command(_always(f"sample.{path.stem}", "File/Open Sa&mple", path.stem, run))
    for submenu in ("File/Import", "File/Export"):
        menus.menu(submenu, "exchange")


def add_last_commands(window: Workbench, reset_window: Callable[[], None]) -> None:
    for command in (
        _always("file.quit", "File", "E&xit", window.window().close, "Ctrl+Q", group="exit"),
        _always(
            "view.dark",
            "View",
            "&Dark Theme",
            _switch_theme,
            group="window",
            checked=lambda: colours() is DARK,
        ),
        Command("view.reset", "View", "&Reset Window", reset_window, group="window"),
    ):
        window.add_command(command)


def _new_mine(window: Workbench) -> None:
    from slc_desktop.ui.layout import new_mine

    if project := new_mine(window.window()):
        window.start_project(project)


def _switch_theme() -> None:
    name = "light" if colours() is DARK else "dark"
    settings().setValue("theme", name)
    apply_theme(name)


def _list_recent(files: Filing, menu: QMenu) -> None:
    menu.clear()
    paths = recent_files()
    for place, path in enumerate(paths, 1):
        action = menu.addAction(f"&{place}  {plain_caption(str(path))}")
        action.triggered.connect(lambda _=False, path=path: files.open(path))
    menu.addSeparator()
    clear = menu.addAction("&Clear the List")
    clear.setEnabled(bool(paths))
    clear.triggered.connect(lambda: set_recent_files([]))
