"""The pages in the centre of the window and the docks around them."""

from PySide6.QtCore import QByteArray, Qt
from PySide6.QtWidgets import QDockWidget, QMainWindow, QTabWidget, QWidget

from slc_desktop.ui.workbench.workbench import Side

_AREAS = {
    "left": Qt.DockWidgetArea.LeftDockWidgetArea,
    "right": Qt.DockWidgetArea.RightDockWidgetArea,
    "bottom": Qt.DockWidgetArea.BottomDockWidgetArea,
}
#: The narrowest window that has room for the left docks too.
_WIDE = 1100
_SIZES = {"left": 190, "right": 280, "bottom": 150}


def flat_tabs() -> QTabWidget:
    tabs = QTabWidget()
    tabs.setProperty("role", "flat")
    tabs.tabBar().setProperty("role", "flat")
    tabs.tabBar().setDrawBase(False)
    return tabs


class Workspace(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.setWindowFlags(Qt.WindowType.Widget)
        self.tabs = flat_tabs()
        # Whatever the pages ask for, the window must fit a laptop's screen at 150%.
        self.tabs.setMinimumSize(420, 280)
        self.pages: dict[str, QWidget] = {}
        self.docks: dict[str, QDockWidget] = {}
        self._sides: dict[Side, list[QDockWidget]] = {"left": [], "right": [], "bottom": []}
        self.setCentralWidget(self.tabs)
        self.tabs.tabBarClicked.connect(self._give_the_keys_to)
        self.setDockOptions(QMainWindow.DockOption.AllowTabbedDocks)
        self.setCorner(Qt.Corner.BottomLeftCorner, _AREAS["left"])
        self.setCorner(Qt.Corner.BottomRightCorner, _AREAS["right"])

    def add_page(self, name: str, title: str, page: QWidget) -> None:
        self.pages[name] = page
        self.tabs.addTab(page, title)

    def offer_page(self, name: str, offered: bool) -> None:
        if self.tabs.isTabVisible(index := self.tabs.indexOf(self.pages[name])) != offered:
            self.tabs.setTabVisible(index, offered)

    def show_page(self, name: str) -> None:
        self.tabs.setCurrentWidget(self.pages[name])

    def _give_the_keys_to(self, tab: int) -> None:
        """Or else Space, which plays the schedule, would press some button elsewhere."""
        if (page := self.tabs.widget(tab)) is not None:
            self.tabs.setCurrentIndex(tab)
            page.setFocus()

    def add_dock(self, name: str, title: str, panel: QWidget, side: Side) -> QDockWidget:
        dock = self.docks[name] = QDockWidget(title, self)
        dock.setObjectName(name)
        dock.setWidget(panel)
        self._sides[side].append(dock)
        self._place(dock, side)
        return dock

    def show_dock(self, name: str) -> None:
        self.docks[name].show()
        self.docks[name].raise_()

    def dock_in_sight(self, name: str) -> bool:
        """False too for an open dock that is behind another's tab."""
        return not self.docks[name].visibleRegion().isEmpty()

    def toggle_dock(self, name: str) -> None:
        if self.dock_in_sight(name):
            self.docks[name].hide()
        else:
            self.show_dock(name)

    def _place(self, dock: QDockWidget, side: Side) -> None:
        first = self._sides[side][0]
        dock.setFloating(False)
        self.addDockWidget(_AREAS[side], dock)
        if dock is not first:
            self.tabifyDockWidget(first, dock)
        dock.setVisible(side == "right" or (side == "left" and self.window().width() >= _WIDE))

    def reset(self) -> None:
        """Each side's docks are tabs of one panel. The bottom one is closed, to leave room."""
        for side, docks in self._sides.items():
            for dock in docks:
                self._place(dock, side)
            along = Qt.Orientation.Vertical if side == "bottom" else Qt.Orientation.Horizontal
            if docks:
                self.resizeDocks(docks, [_SIZES[side]] * len(docks), along)
                docks[-1].raise_()

    def restore(self, state: object) -> None:
        """Falls back on the usual places if `state` is not one that `saveState` gave."""
        self.reset()
        if isinstance(state, QByteArray):
            self.restoreState(state)
