import time

from PySide6.QtTest import QTest

from slc_desktop.ui.view3d.page import View3DPage


def settled(page):
    deadline = time.monotonic() + 120
    while True:
        QTest.qWait(0)
        if page.exhibit and not (page.runner.running or page.blocks.runner.running):
            page.repaint()
            return page
        assert time.monotonic() < deadline, "the mine did not appear"
        time.sleep(0.005)


def shown_page(window):
    window.show_page("3d")
    return settled(window.findChild(View3DPage))
