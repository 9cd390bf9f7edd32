import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication, QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from slc_desktop.ui.tables.page import TablesPage
from slc_desktop.ui.tables.problems import ProblemsPanel
from slc_desktop.ui.tables.properties import PropertiesPanel
from slc_desktop.ui.tables.sheets import SHEETS


class Planner:
    """Works the tables with the mouse and keyboard alone."""

    def __init__(self, window):
        self.window, self.document = window, window.document
        self.page = window.findChild(TablesPage)
        self.properties = window.findChild(PropertiesPanel)
        self.problems = window.findChild(ProblemsPanel)
        window.show_page("tables")
        window.activateWindow()
        QTest.qWaitForWindowActive(window)

    @property
    def project(self):
        return self.document.project

    @property
    def steps(self):
        stack = self.document.undo_stack
        return [stack.text(index) for index in range(stack.index())]

    @property
    def refusal(self):
        grids = (self.page.grid, self.page.periods.grid, self.properties.grid)
        return "".join(grid.bubble.text() for grid in grids if grid.bubble.isVisible())

    def click_at(self, view, rect, modifier=Qt.KeyboardModifier.NoModifier):
        QTest.mouseClick(view.viewport(), Qt.MouseButton.LeftButton, modifier, rect.center())

    def press_button(self, button):
        QTest.mouseClick(button, Qt.MouseButton.LeftButton, pos=button.rect().center())

    def open(self, title):
        sheets = self.page.sheets
        row = [sheet.title for sheet in SHEETS].index(title)
        self.click_at(sheets, sheets.visualItemRect(sheets.item(row)))
        QApplication.processEvents()

    def column(self, key):
        return [field.key for field in self.page.rows.model.columns].index(key)

    def click_in(self, grid, row, column, modifier=Qt.KeyboardModifier.NoModifier):
        index = grid.cells.index(row, column)
        grid.scrollTo(index)
        grid.setFocus()
        self.click_at(grid, grid.visualRect(index), modifier)

    def click(self, row, key, modifier=Qt.KeyboardModifier.NoModifier):
        self.click_in(self.page.rows.grid, row, self.column(key), modifier)

    def extend(self, row, key):
        self.click(row, key, Qt.KeyboardModifier.ShiftModifier)

    def click_setting(self, key, grid=None):
        grid = grid or self.page.form
        self.click_in(grid, [field.key for _, field in grid.cells.lines].index(key), 0)

    def press(self, keys):
        combination = QKeySequence(keys)[0]
        QTest.keyClick(
            QApplication.focusWidget(), combination.key(), combination.keyboardModifiers()
        )

    def type(self, text, then="Return"):
        for letter in text:
            QTest.keyClicks(QApplication.focusWidget(), letter)
        if then:
            self.press(then)

    def paste(self, text):
        QGuiApplication.clipboard().setText(text)
        self.press("Ctrl+V")

    def texts(self, key):
        model = self.page.rows.model
        return [model.index(row, self.column(key)).data() for row in range(model.rowCount())]


@pytest.fixture
def planner(window):
    yield Planner(window)
    QGuiApplication.clipboard().clear()
