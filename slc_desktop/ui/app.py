"""`slc-desktop`: starts the window."""

import argparse
import gc
import sys
import threading
from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QTimer

from slc_desktop.optimize.processes.pool import WorkerPool
from slc_desktop.ui.shell.application import create_application
from slc_desktop.ui.shell.main_window import MainWindow
from slc_desktop.ui.shell.unexpected import ErrorReporter


def _options(arguments: Sequence[str] | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="slc-desktop", description="Opens the window.")
    parser.add_argument("project", nargs="?", type=Path, metavar="PROJECT")
    parser.add_argument("--self-test", action="store_true", help="check this installation")
    return parser.parse_args(arguments)


def _import_for_later() -> None:
    import pandas  # noqa: F401


def settle(window: MainWindow) -> None:
    """For when the window is up. Spares it the pauses that would otherwise come in a solve."""
    # Modules and a project's rows are never garbage in cycles. Leaving them out of the
    # collector's rounds shortens each of its pauses.
    window.document.opened.connect(lambda: gc.freeze())
    gc.set_threshold(20_000)
    WorkerPool.low_priority = True
    threading.Thread(target=_import_for_later, name="imports").start()


def _begin(window: MainWindow, project: Path | None) -> None:
    settle(window)
    if project is not None:
        window.files.open(project)
    window.recovery.offer()


def main(arguments: Sequence[str] | None = None) -> int:
    options = _options(arguments)
    if options.self_test:
        from slc_desktop.ui.self_test import runner

        return runner.main()
    application = create_application()
    ErrorReporter(application).install()
    window = MainWindow()
    window.show()
    QTimer.singleShot(0, window, lambda: _begin(window, options.project))
    return application.exec()


if __name__ == "__main__":
    sys.exit(main())
