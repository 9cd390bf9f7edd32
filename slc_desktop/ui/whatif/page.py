"""The What If page, with the queue that its two tabs share."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import (
    QFrame,
    QHBoxLayout,
    QProgressBar,
    QScrollArea,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from slc_desktop import figures
from slc_desktop.planning.scenarios.cases import SolveLimits
from slc_desktop.ui.common.dialogs import button, finish_typing, plain_label
from slc_desktop.ui.solver.panel import SolverPanel
from slc_desktop.ui.solver.runner import Solver
from slc_desktop.ui.whatif.report_view import ReportView
from slc_desktop.ui.whatif.scenarios_tab import ScenariosTab
from slc_desktop.ui.whatif.sensitivity_tab import SensitivityTab
from slc_desktop.ui.whatif.solve_queue import SolveQueue
from slc_desktop.ui.whatif.viewing import ApplyWithResult, ScenarioBar
from slc_desktop.ui.workbench.workbench import Command, Workbench
from slc_desktop.ui.workbench.workspace import flat_tabs


class WhatIfPage(QWidget):
    """Each solve has the time limit and the gap that the Solver panel shows."""

    def __init__(
        self, workbench: Workbench, solver: Solver, panel: SolverPanel, apply: ApplyWithResult
    ) -> None:
        super().__init__()
        self._workbench, self._solver, self._panel = workbench, solver, panel
        self.queue = SolveQueue(
            solver, lambda: SolveLimits(panel.time_limit.value(), panel.gap.value() / 100), self
        )
        self.scenario_bar = ScenarioBar(workbench, apply)
        self.scenarios = ScenariosTab(
            workbench, self.queue, self._base_is_in_hand, self.scenario_bar.make_base
        )
        self.sensitivity = SensitivityTab(workbench, self.queue, self._base_is_in_hand)
        self.tabs = flat_tabs()
        for tab, title in ((self.scenarios, "Scenarios"), (self.sensitivity, "Sensitivity")):
            # In a small window it scrolls, rather than crush its charts.
            scroller = QScrollArea(widgetResizable=True)
            scroller.setFrameShape(QFrame.Shape.NoFrame)
            scroller.setWidget(tab)
            self.tabs.addTab(scroller, title)
        self.doing, self._bar = plain_label(), QProgressBar(textVisible=False)
        self.stop_button = button("Stop", self.queue.stop)
        self._strip = QWidget()
        self._lay_out()
        self.setFocusProxy(self.tabs)
        for signal in (self.queue.changed, self.queue.runner.ticked):
            signal.connect(self._show_queue)
        panel.time_limit.valueChanged.connect(self.queue.changed)
        workbench.document.opened.connect(self.queue.abandon)

    def showEvent(self, event: QShowEvent) -> None:
        """This page is about the base and its variants."""
        self._workbench.document.view_base()

    def _lay_out(self) -> None:
        corner = QWidget()
        tools = QHBoxLayout(corner)
        tools.setContentsMargins(0, 0, 0, 2)
        for text, use in (("Copy Table", ReportView.copy), ("Export CSV…", ReportView.export)):
            tool = QToolButton(autoRaise=True)
            tool.setText(text)
            tool.clicked.connect(lambda _=False, use=use: use(self._table))
            tools.addWidget(tool)
        self.tabs.setCornerWidget(corner, Qt.Corner.TopRightCorner)
        self.doing.setMinimumWidth(1)
        self._bar.setProperty("role", "thin")
        self._bar.setFixedSize(140, 5)
        strip = QHBoxLayout(self._strip)
        strip.setContentsMargins(0, 0, 0, 0)
        strip.addWidget(self.doing, 1)
        strip.addWidget(self._bar)
        strip.addWidget(self.stop_button)
        column = QVBoxLayout(self)
        column.setContentsMargins(6, 2, 4, 4)
        column.addWidget(self.tabs, 1)
        column.addWidget(self._strip)
        self._strip.hide()

    @property
    def _table(self) -> ReportView:
        return self.scenarios.table if self.scenarios.isVisible() else self.sensitivity.table

    def _base_is_in_hand(self) -> bool:
        """Solves the base if it has no current schedule. False if that solve is refused."""
        if not self._panel.confirm():
            return False
        finish_typing()
        document = self._workbench.document
        if self._solver.running or document.current_result:
            return True
        self._workbench.solve()
        return self._solver.running

    def _show_queue(self) -> None:
        queue = self.queue
        self._strip.setVisible(queue.busy)
        total = queue.finished + len(queue.waiting) + bool(queue.current)
        self._bar.setRange(0, max(total, 1))
        self._bar.setValue(queue.finished)
        text = "Waiting for the base project's solve…"
        if queue.current:
            text = f"Solving {queue.finished + 1} of {total}: {queue.current.name}"
            if progress := queue.progress:
                text += f", {figures.duration(progress.seconds)}, gap {figures.gap(progress.gap)}"
        self.doing.setText(text)


def add_what_if(
    workbench: Workbench, solver: Solver, panel: SolverPanel, apply: ApplyWithResult
) -> WhatIfPage:
    page = WhatIfPage(workbench, solver, panel, apply)
    workbench.add_page("what_if", "What If", page)

    def show(tab: int) -> None:
        page.tabs.setCurrentIndex(tab)
        workbench.show_page("what_if")

    def new_scenario() -> None:
        show(0)
        page.scenarios.new()

    for name, text, run, tip in (
        ("scenario", "&New Scenario…", new_scenario, "Change some inputs, and compare the results"),
        (
            "sensitivity",
            "Sensiti&vity",
            lambda: show(1),
            "Optimise again with each input higher and lower",
        ),
    ):
        workbench.add_command(
            Command(f"what_if.{name}", "Schedule", text, run, tip=tip, group="what_if")
        )
    return page
