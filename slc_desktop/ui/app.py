"""`slc-desktop`: starts the window."""

import argparse
import gc
import sys
import threading
from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

from slc_desktop import __version__
from slc_desktop.optimize.workers import Manners
from slc_desktop.ui.icons import application_icon
from slc_desktop.ui.main_window import MainWindow
from slc_desktop.ui.settings import APPLICATION, settings
from slc_desktop.ui.theme import apply_theme
from slc_desktop.ui.unexpected import ErrorReporter


def create_application() -> QApplication:
    """Makes the application if there is none, and gives it its name and look."""
    application = QApplication.instance()
    if not isinstance(application, QApplication):
        application = QApplication(sys.argv[:1])
    application.setApplicationName(APPLICATION)
    application.setApplicationVersion(__version__)
    application.setDesktopFileName("slc-desktop")
    application.setWindowIcon(application_icon())
    application.setStyle("Fusion")
    apply_theme(str(settings().value("theme", "light")))
    # A paint takes the interpreter's lock hundreds of times, and waits this long for each
    # while a thread verifies or saves a large schedule.
    sys.setswitchinterval(0.0001)
    return application


def _options(arguments: Sequence[str] | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="slc-desktop", description="Opens the window.")
    parser.add_argument("project", nargs="?", type=Path, metavar="PROJECT")
    parser.add_argument("--self-test", action="store_true", help="check this installation")
    return parser.parse_args(arguments)


def _import_for_later() -> None:
    import slc_desktop.schedule.tables  # noqa: F401


def settle(window: MainWindow) -> None:
    """For when the window is up. Spares it the pauses that would otherwise come in a solve."""
    # Modules and a project's rows are never garbage in cycles. Leaving them out of the
    # collector's rounds shortens each of its pauses.
    window.document.opened.connect(lambda: gc.freeze())
    gc.set_threshold(20_000)
    Manners.give_way = True
    threading.Thread(target=_import_for_later, name="imports").start()


def _begin(window: MainWindow, project: Path | None) -> None:
    settle(window)
    if project is not None:
        window.files.open(project)
    window.recovery.offer()


def main(arguments: Sequence[str] | None = None) -> int:
    options = _options(arguments)
    if options.self_test:
        from slc_desktop.ui.help import self_test

        return self_test.main()
    application = create_application()
    ErrorReporter(application).install()
    window = MainWindow()
    window.show()
    QTimer.singleShot(0, window, lambda: _begin(window, options.project))
    return application.exec()


if __name__ == "__main__":
    sys.exit(main())
