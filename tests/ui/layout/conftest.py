"""A hand that works the layout with real mouse and key events, at places given in metres."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from slc_desktop.ui.layout.tree import ProjectTree

NO_KEYS = Qt.KeyboardModifier.NoModifier


class Hand:
    def __init__(self, window, qtbot):
        self.wait_until = qtbot.waitUntil
        self.document, self.page = window.document, window.workspace.pages["layout"]
        self.tree = window.findChild(ProjectTree)
        self.canvas = self.page.long
        window.show_page("layout")
        QApplication.processEvents()

    @property
    def project(self):
        return self.document.project

    @property
    def selected(self):
        return set(self.document.selection.units)

    @property
    def steps(self):
        stack = self.document.undo_stack
        return [stack.text(index) for index in range(stack.index())]

    def point(self, place):
        """Of a unit's name, of metres, or of pixels."""
        if isinstance(place, str):
            picture = self.canvas.picture
            place = tuple(picture.section.rects[picture.scene.row_of[place]].reshape(2, 2).mean(0))
        return self.canvas.camera.point(*place).toPoint() if isinstance(place, tuple) else place

    def click(self, place, keys=NO_KEYS, button=Qt.MouseButton.LeftButton):
        QTest.mouseClick(self.canvas, button, keys, self.point(place))

    def drag(self, start, end, keys=NO_KEYS, button=Qt.MouseButton.LeftButton, midway=None):
        first, last = self.point(start), self.point(end)
        # Through the window, because events sent straight to a widget lose their modifiers.
        top = self.canvas.window()
        first, last = (self.canvas.mapTo(top, point) for point in (first, last))
        QTest.mousePress(top.windowHandle(), button, keys, first, 500)
        for point in ((first + last) / 2, last):
            QTest.mouseEvent(QTest.MouseAction.MouseMove, top.windowHandle(), button, keys, point)
        self.canvas.repaint()
        if midway:
            midway()
        QTest.mouseRelease(top.windowHandle(), button, keys, last)

    def key(self, key, keys=NO_KEYS):
        self.canvas.setFocus()
        QTest.keyClick(self.canvas, key, keys)

    def choose(self, place, *path):
        """Right-clicks, then clicks through the menus."""
        self.click(place, button=Qt.MouseButton.RightButton)
        menu = QApplication.activePopupWidget()
        for text in path:
            action = next(a for a in menu.actions() if a.text().split("\t")[0] == text)
            QTest.mouseClick(
                menu, Qt.MouseButton.LeftButton, pos=menu.actionGeometry(action).center()
            )
            if menu := action.menu():
                self.wait_until(menu.isVisible)

        QApplication.processEvents()


@pytest.fixture
def hand(window, qtbot):
    """On vein-18: MU1 to MU6 lie on L1, from x 0 to 150 and depth 300 to 325."""
    return Hand(window, qtbot)
