"""The one OpenGL context of the program, made when the first 3D picture is wanted.

Pictures are drawn off the screen. A QOpenGLWidget would make Qt build the main window again, and
then pass every page through OpenGL, which is slow without a graphics card.
"""

import logging
from functools import cache
from typing import TYPE_CHECKING

from PySide6.QtCore import QCoreApplication
from PySide6.QtGui import QGuiApplication, QOffscreenSurface, QOpenGLContext

from slc_desktop.ui.view3d.binding import bind_to_qt

if TYPE_CHECKING:
    from slc_desktop.ui.view3d.renderer import Renderer

_LEAST_VERSION = (2, 1)


@cache
def renderer() -> "Renderer | None":
    """None where there is no OpenGL. Call it on the window's thread."""
    if QGuiApplication.platformName() in ("offscreen", "minimal"):
        return None
    application = QCoreApplication.instance()
    context, surface = QOpenGLContext(application), QOffscreenSurface(None, application)
    if not context.create():
        return None
    surface.setFormat(context.format())
    surface.create()
    if not context.makeCurrent(surface) or context.isOpenGLES():
        return None
    if (context.format().majorVersion(), context.format().minorVersion()) < _LEAST_VERSION:
        return None
    try:
        bind_to_qt()
        from slc_desktop.ui.view3d.renderer import Renderer

        return Renderer(context, surface)
    except (ImportError, OSError, RuntimeError):
        logging.getLogger(__name__).exception("OpenGL is there, but does not work.")
        return None
