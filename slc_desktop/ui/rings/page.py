"""The Rings page. Only a project with drives has it, and it is built when it is first shown."""

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QFrame, QScrollArea, QVBoxLayout, QWidget

from slc_desktop.ui.rings.work import RingWork
from slc_desktop.ui.solver.runner import Solver
from slc_desktop.ui.workbench.workbench import Command, Workbench
from slc_desktop.ui.workbench.workspace import flat_tabs

if TYPE_CHECKING:
    from slc_desktop.ui.rings.draw_step import ApplyStep

_TITLES = ("1  Draw", "2  Flow", "3  Calibration", "4  Ring schedule")


class RingsPage(QWidget):
    def __init__(self, workbench: Workbench, solver: Solver, apply: "ApplyStep") -> None:
        super().__init__()
        self._workbench, self._apply = workbench, apply
        self.work, self.tabs = RingWork(workbench, solver), flat_tabs()
        column = QVBoxLayout(self)
        column.setContentsMargins(6, 2, 4, 4)
        column.addWidget(self.tabs, 1)
        column.addWidget(self.work)
        self.setFocusProxy(self.tabs)
        workbench.document.opened.connect(self._open_at_the_last_step_done)

    def showEvent(self, event: QShowEvent) -> None:
        if not self.tabs.count():
            self._build()

    def _build(self) -> None:
        from slc_desktop.ui.rings.calibration_step import CalibrationStep
        from slc_desktop.ui.rings.draw_step import DrawStep
        from slc_desktop.ui.rings.flow_step import FlowStep
        from slc_desktop.ui.rings.schedule_step import ScheduleStep

        self.draw = DrawStep(self._workbench, self.work, self._apply)
        self.flow = FlowStep(self._workbench.document)
        self.calibration = CalibrationStep(self._workbench, self.work)
        self.schedule = ScheduleStep(self._workbench, self.work)
        steps = (self.draw, self.flow, self.calibration, self.schedule)
        for step, title in zip(steps, _TITLES, strict=True):
            # In a small window it scrolls, rather than crush its charts.
            scroller = QScrollArea(widgetResizable=True)
            scroller.setFrameShape(QFrame.Shape.NoFrame)
            scroller.setWidget(step)
            self.tabs.addTab(scroller, title)
        self._open_at_the_last_step_done()

    def _open_at_the_last_step_done(self) -> None:
        self.tabs.setCurrentIndex(len(_TITLES) - 1 if self._workbench.document.ring_result else 0)

    def go_to(self, step: int) -> None:
        self._workbench.show_page("rings")
        self.tabs.setCurrentIndex(step)

    def may_discard(self) -> bool:
        return not self.tabs.count() or self.draw.may_discard()


def add_rings(workbench: Workbench, solver: Solver, apply: "ApplyStep") -> RingsPage:
    page = RingsPage(workbench, solver, apply)

    def has_rings() -> bool:
        return bool(workbench.document.project.drives)

    workbench.add_page("rings", "Rings", page, has_rings)
    for step, name, text, tip in (
        (0, "draw", "Compare &Draws", "Find how much to draw from each ring"),
        (3, "schedule", "Rin&g Schedule", "Schedule the rings by month or by week"),
    ):
        run = partial(page.go_to, step)
        workbench.add_command(
            Command(
                f"rings.{name}", "Schedule", text, run, tip=tip, group="rings", visible=has_rings
            )
        )
    return page
