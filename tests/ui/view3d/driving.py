import time
from functools import cache

from PySide6.QtTest import QTest

from slc_desktop.planning.solving import solve
from slc_desktop.ui.view3d.page import View3DPage
from tests.mines import case


@cache
def quickly_solved():
    return solve(case("rings-tiny"), gap=0.5).result


def settled(page):
    deadline = time.monotonic() + 120
    while True:
        QTest.qWait(0)
        if page.exhibit and not (page.runner.running or page.blocks.runner.running):
            # The first picture brings the legend, whose height then changes the picture.
            for _ in range(3):
                page.repaint()
                QTest.qWait(0)
            return page
        assert time.monotonic() < deadline, "the mine did not appear"
        time.sleep(0.005)


def shown_page(window):
    window.show_page("3d")
    return settled(window.findChild(View3DPage))
