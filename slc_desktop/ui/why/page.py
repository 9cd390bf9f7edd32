"""The Why page: the conflict while there is no schedule, and the bottlenecks once there is."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QStackedWidget

from slc_desktop.schedule.schedule import Schedule
from slc_desktop.ui.common.dialogs import plain_label
from slc_desktop.ui.common.lazy import WhenVisible
from slc_desktop.ui.solver.runner import Solver
from slc_desktop.ui.why.bottlenecks import BottlenecksView
from slc_desktop.ui.why.conflicts import ApplyStep, ConflictsView
from slc_desktop.ui.workbench.workbench import Workbench


class WhyPage(QStackedWidget):
    def __init__(self, workbench: Workbench, solver: Solver, apply: ApplyStep) -> None:
        super().__init__()
        self._workbench, self._document, self._solver = workbench, workbench.document, solver
        self.conflicts = ConflictsView(workbench, apply)
        self.bottlenecks = BottlenecksView(workbench, solver)
        self._nothing = plain_label(
            "After a solve, this page shows which limits bind, or why there is no schedule.",
            "muted",
            wrap=True,
        )
        self._nothing.setAlignment(Qt.AlignmentFlag.AlignCenter)
        for view in (self._nothing, self.conflicts, self.bottlenecks):
            self.addWidget(view)
        document = self._document
        solver.finished.connect(self._answer)
        solver.running_changed.connect(self._make_way)
        document.opened.connect(self.conflicts.clear)
        document.project_changed.connect(self._drop_search)
        self.conflicts.resolved.connect(partial(workbench.show_page, "results"))
        changes = (document.project_changed, document.result_changed, document.opened)
        self._choosing = WhenVisible(self, self._choose, *changes)

    def _answer(self, schedule: Schedule) -> None:
        document, result = self._document, self._document.current_result
        if schedule.inputs != document.digest or self._solver.stopped:
            return
        if result is None:
            self.conflicts.explain(schedule)
            self._choosing.request()
        elif result.accounts.producing:
            return
        self._workbench.show_page("why")

    def _make_way(self) -> None:
        """A solve gets the cores to itself."""
        if self._solver.running:
            self.conflicts.runner.cancel()
            self.bottlenecks.runner.abandon()

    def _drop_search(self) -> None:
        if self.conflicts.runner.running and self.conflicts.inputs != self._document.digest:
            self.conflicts.runner.cancel()

    def _choose(self) -> None:
        """An explanation comes back with its inputs, as when a relaxation is undone."""
        document, explained = self._document, self.conflicts.inputs
        if explained is not None and explained == document.digest and not document.current_result:
            self.setCurrentWidget(self.conflicts)
        else:
            self.setCurrentWidget(self._nothing if document.result is None else self.bottlenecks)
