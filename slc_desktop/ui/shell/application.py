"""The Qt application, with its name and look."""

import sys

from PySide6.QtWidgets import QApplication

from slc_desktop import __version__
from slc_desktop.ui.common.icons import application_icon
from slc_desktop.ui.common.settings import APPLICATION, settings
from slc_desktop.ui.common.theme import apply_theme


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
    # while a thread verifies or saves a large schedule. Windows waits in whole milliseconds: less
    # is no wait at all, and the waiting thread would spin.
    sys.setswitchinterval(0.001 if sys.platform == "win32" else 0.0001)
    return application
