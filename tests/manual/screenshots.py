"""Goes through the tutorial in the real window, and saves the manual's pictures.

python -m tests.manual.screenshots [FOLDER] [WIDTHxHEIGHT] [quick]

With "quick", each search is stopped at its first result.
The picture of the 3D page is made only on a screen, or under xvfb-run.
"""

import os
import sys
import tempfile
import time
from pathlib import Path

from PySide6.QtTest import QTest

from slc_desktop.bundled import MANUAL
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


def design(window, shoot):
    window.command("import.sample").trigger()
    wizard = window.findChild(BlockWizard)
    for step in range(len(wizard.pages)):
        wait(wizard.proceed.isEnabled)
        if step == 2:
            kind = wizard.page.rings.kind
            kind.choose(RINGS)
            kind.activated.emit(kind.currentIndex())
            wait(wizard.proceed.isEnabled)
            shoot("wizard", wizard)
        wizard.proceed.click()


def search(window, step, enough):
    work = window.rings.work
    step.run_button.click()
    wait(lambda: work.free or enough())
    work.stop_button.click()
    wait(lambda: work.free)


def tour(window, shoot, quick):
    document, rings = window.document, window.rings
    design(window, shoot)
    window.show_page("rings")
    search(window, rings.draw, lambda: quick and rings.draw.draws)
    shoot("draw", window)
    (best,) = (card for card in rings.draw.cards.values() if card.rank.text() == "Best found")
    best.use_button.click()
    assert document.current_result.verified
    window.show_page("results")
    window.results.tabs.setCurrentIndex(1)
    shoot("production", window)
    rings.go_to(3)
    search(window, rings.schedule, lambda: quick and document.ring_result)
    assert document.current_ring_result.verified
    shoot("gantt", window)
    mined = document.ring_result.accounts.step_mined.cumsum()
    document.set_step(int(mined.searchsorted(0.3 * mined[-1])))
    window.show_page("layout")
    shoot("layout", window)
    assert window.command("export.rings_pdf").isEnabled()
    if renderer() is not None:
        for dock in window.workspace.docks.values():
            dock.hide()
        shown_page(window).view.sharpen()
        shoot("view3d", window)


def main(folder=MANUAL / "images", size="1366x768", pace="full"):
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
        tour(window, shoot, pace == "quick")
        window.files.mark_saved()
        window.close()


if __name__ == "__main__":
    main(*sys.argv[1:])
