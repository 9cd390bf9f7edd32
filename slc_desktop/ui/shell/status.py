"""The status bar: the mine's size, the state of its schedule, and the closed bottom docks."""

from collections.abc import Callable

from PySide6.QtWidgets import QDockWidget, QStatusBar, QToolButton

from slc_desktop import figures
from slc_desktop.ui.common.dialogs import plain_label, set_role
from slc_desktop.ui.document.document import Document
from slc_desktop.ui.solver.runner import Solver


class StatusBar(QStatusBar):
    def __init__(self, document: Document, solver: Solver) -> None:
        super().__init__()
        self._document, self._solver = document, solver
        self._size, self.schedule = plain_label(role="muted"), plain_label()
        self.rings = plain_label()
        self.setSizeGripEnabled(False)
        for label in (self._size, self.schedule, self.rings):
            label.setContentsMargins(8, 2, 8, 2)
            self.addPermanentWidget(label)
        for signal in (
            document.project_changed,
            document.result_changed,
            document.ring_result_changed,
            document.selection_changed,
            solver.running_changed,
        ):
            signal.connect(self._refresh)

    def add_dock_button(self, dock: QDockWidget, toggle: Callable[[], object]) -> None:
        button = QToolButton(autoRaise=True)
        button.setText(dock.windowTitle())
        button.setToolTip("Show or hide this panel")
        button.clicked.connect(toggle)
        dock.windowTitleChanged.connect(button.setText)
        self.addPermanentWidget(button)
        button.hide()
        self._document.opened.connect(button.show)

    def _refresh(self) -> None:
        document = self._document
        project, selected = document.project, len(document.selection.units)
        units = figures.count(len(project.units), "unit")
        periods = figures.count(project.calendar.periods, project.calendar.noun)
        self._size.setText(
            f"{selected:,} of {units} selected" if selected else f"{units}, {periods}"
        )
        if self._solver.running:
            text, role = "Solving…", ""
        elif document.result is None:
            text, role = "Not solved", "muted"
        elif document.stale:
            text, role = "Schedule is stale", "warning"
        else:
            text, role = f"NPV {figures.money(document.result.npv, project.currency)}", "good"
            text = f"Scenario {text}" if document.viewed else text
        self.schedule.setText(text)
        set_role(self.schedule, role)
        self.rings.setVisible(document.ring_result is not None)
        rings = document.current_ring_result
        npv = figures.money(rings.npv if rings else None, project.currency)
        self.rings.setText(f"Ring NPV {npv}" if rings else "Ring schedule is stale")
        set_role(self.rings, "good" if rings else "warning")
