"""Makes PyOpenGL call the library that Qt has chosen.

Without a graphics driver, Qt on Windows draws with its own opengl32sw.dll, and on Linux it may use
EGL or GLX. Left to itself, PyOpenGL would call the system's library, which knows nothing of Qt's
context. So it asks Qt for the address of every function, on every system.
"""

import ctypes
import os
from typing import Any

from PySide6.QtGui import QOpenGLContext


def bind_to_qt() -> None:
    """Call it once, before `OpenGL.GL` is imported."""
    os.environ["PYOPENGL_DISPATCH"] = "ctypes"
    import OpenGL.platform
    from OpenGL.platform.baseplatform import BasePlatform

    class QtPlatform(BasePlatform):  # type: ignore[misc]
        DEFAULT_FUNCTION_TYPE = staticmethod(getattr(ctypes, "WINFUNCTYPE", ctypes.CFUNCTYPE))
        #: A library with no function of its own.
        GL = object()

        def GetCurrentContext(self) -> int:
            return int(QOpenGLContext.currentContext() is not None)

        def getExtensionProcedure(self, name: bytes) -> int:
            context = QOpenGLContext.currentContext()
            return context.getProcAddress(name) if context else 0

        def constructFunction(self, *given: Any, **named: Any) -> Any:
            through_qt = {"force_extension": True, "force_base": False, "extension": None}
            return super().constructFunction(*given, **named | through_qt)

    QtPlatform().install(vars(OpenGL.platform))
