"""Goes through the tutorial in the real window, and saves the manual's pictures.

python -m tests.manual.screenshots [FOLDER] [WIDTHxHEIGHT]

The picture of the 3D page is made only on a screen, or under xvfb-run.
"""

import os
import sys
import tempfile
import time
from pathlib import Path

from PySide6.QtTest import QTest

from slc_desktop.bundled import MANUAL
from slc_desktop.planning.ring_scheduling import schedule_rings
from slc_desktop.ui.app import create_application
from slc_desktop.ui.importing.block_wizard import BlockWizard
from slc_desktop.ui.importing.ring_rows import RINGS
from slc_desktop.ui.shell.main_window import MainWindow
from slc_desktop.ui.view3d.opengl import renderer
from tests.ui.view3d.driving import shown_page


def wait(until):
    deadline = time.monotonic() + 300
    while not until():
        assert time.monotonic() < deadline, "the window did not get there"
        QTest.qWait(10)
        time.sleep(0.02)


def tour(window, shoot):
    window.command("import.sample").trigger()
    wizard = window.findChild(BlockWizard)
    for name in (None, None, "wizard", None):
        wait(wizard.proceed.isEnabled)
        if name:
            shoot(name, wizard)
        wizard.proceed.click()
    window.solver_panel.gap.setValue(3)
    window.solve()
    wait(lambda: not window.solver.running)
    window.show_page("results")
    shoot("gantt", window)
    window.results.tabs.setCurrentIndex(1)
    shoot("production", window)
    window.show_page("layout")
    producing = window.document.result.accounts.producing
    window.document.set_period(producing[len(producing) // 3])
    shoot("layout", window)


def ring_mine_in_3d(window, shoot):
    window.files.mark_saved()
    window.command("import.sample").trigger()
    wizard = window.findChildren(BlockWizard)[-1]
    for step in range(len(wizard.pages)):
        wait(wizard.proceed.isEnabled)
        if step == 2:
            kind = wizard.page.rings.kind
            kind.choose(RINGS)
            kind.activated.emit(kind.currentIndex())
            wait(wizard.proceed.isEnabled)
        wizard.proceed.click()
    document = window.document
    window.solve()
    wait(lambda: not window.solver.running)
    rings = schedule_rings(document.project, document.result.schedule, time_limit=10)
    document.set_ring_result(rings)
    mined = rings.accounts.step_mined.cumsum()
    document.set_step(int(mined.searchsorted(0.3 * mined[-1])))
    for dock in window.workspace.docks.values():
        dock.hide()
    shown_page(window).view.sharpen()
    shoot("view3d", window)


def main(folder=MANUAL / "images", size="1366x768"):
    def shoot(name, widget):
        QTest.qWait(400)
        assert widget.grab().save(str(Path(folder) / f"{name}.png"))

    Path(folder).mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as home:
        os.environ["SLC_DESKTOP_HOME"] = home
        create_application()
        window = MainWindow()
        window.resize(*map(int, size.split("x")))
        window.show()
        tour(window, shoot)
        if renderer() is not None:
            ring_mine_in_3d(window, shoot)
        window.files.mark_saved()
        window.close()


if __name__ == "__main__":
    main(*sys.argv[1:])
