import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.skipif(not shutil.which("xvfb-run"), reason="needs Xvfb")
ROOT = Path(__file__).parents[3]


def on_a_screen(*arguments, **settings):
    command = ["xvfb-run", "-a", "-s", "-screen 0 1400x800x24", sys.executable, *arguments]
    environment = os.environ | {"QT_QPA_PLATFORM": "xcb", **settings}
    done = subprocess.run(command, env=environment, cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def test_the_pictures_with_software_opengl():
    checks = Path(__file__).with_name("on_screen.py")
    assert " passed" in on_a_screen("-m", "pytest", "-q", "-p", "no:cacheprovider", checks)


@pytest.mark.parametrize(
    ("settings", "found"),
    [({"QT_XCB_GL_INTEGRATION": "xcb_egl"}, "True"), ({"QT_XCB_GL_INTEGRATION": "none"}, "False")],
)
def test_opengl_is_whichever_qt_has_chosen(settings, found):
    script = (
        "from PySide6.QtWidgets import QApplication; application = QApplication([]);"
        "from slc_desktop.ui.view3d.opengl import renderer; print(renderer() is not None)"
    )
    assert on_a_screen("-c", script, **settings).split()[-1] == found
