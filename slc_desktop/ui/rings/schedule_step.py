"""The last step: making the ring schedule."""

import time
from typing import Any

from PySide6.QtWidgets import QWidget

from slc_desktop import figures
from slc_desktop.mine.edits.records import changed
from slc_desktop.mine.flow.origin import flow_note
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.problems import Problem
from slc_desktop.planning.ring_scheduling import schedule_rings
from slc_desktop.schedule.objective import score
from slc_desktop.schedule.rings.schedule import RING_PROOF
from slc_desktop.schedule.rings.tables import ring_rules_text
from slc_desktop.schedule.rings.verifier import RingResult, ring_inputs
from slc_desktop.ui.common.dialogs import button, finish_typing, plain_label
from slc_desktop.ui.common.lazy import WhenVisible
from slc_desktop.ui.common.tasks import Task
from slc_desktop.ui.importing.controls import Choice
from slc_desktop.ui.results.cards import STALE_RESULTS, Banner, HeadlineCards
from slc_desktop.ui.results.headline import ring_headline
from slc_desktop.ui.rings.parts import controls, primary_button, stacked, time_box
from slc_desktop.ui.rings.schedule_views import ScheduleViews
from slc_desktop.ui.rings.work import RingWork
from slc_desktop.ui.workbench.workbench import Workbench

# Every view redraws for a new result, so one that comes sooner than this is passed over.
_SECONDS_BETWEEN_RESULTS = 3.0


def _step_lengths(project: Project) -> dict[int, str]:
    a_year, own = project.calendar.periods_per_year, project.steps_per_period
    usual = {12 // a_year: "Months", 52 // a_year: "Weeks"}
    return usual if own in usual else usual | {own: f"{own} a {project.calendar.noun}"}


class ScheduleStep(QWidget):
    def __init__(self, workbench: Workbench, work: RingWork) -> None:
        super().__init__()
        self._workbench, self._work = workbench, work
        self._document = document = workbench.document
        self._next_result = 0.0
        self.steps = Choice("Steps", {}, self._set_steps)
        self.steps.setMinimumContentsLength(9)
        self.time_limit = time_box()
        self.run_button = primary_button("", self.run)
        self.stale_banner = Banner(STALE_RESULTS)
        self.cards, self.note = HeadlineCards(), plain_label(role="muted", wrap=True)
        self.findings = plain_label(role="warning", wrap=True)
        self.views = ScheduleViews(document)
        rules = Problem("ring_rules", "drive_rate", "")
        edit = button("Edit the Ring Rules…", lambda: document.reveal_requested.emit(rules))
        bar = controls("Steps", self.steps, edit, None, "Time limit", self.time_limit)
        bar.addWidget(self.run_button)
        parts = (bar, self.stale_banner, self.cards, self.note, self.findings, self.views)
        stacked(self, *parts, growing=self.views)
        changes = (document.project_changed, document.result_changed, document.ring_result_changed)
        WhenVisible(self, self._refresh, *changes, work.changed)

    def _refresh(self) -> None:
        document, result = self._document, self._document.ring_result
        project, solved = document.project, document.current_result
        self.steps.offer(_step_lengths(project), project.steps_per_period)
        self.steps.setEnabled(self._work.free)
        self.run_button.setText(
            "Schedule the Rings" if solved else "Solve, Then Schedule the Rings"
        )
        self.run_button.setEnabled(self._work.free)
        self.stale_banner.setVisible(document.rings_stale)
        self.cards.setVisible(result is not None)
        self.findings.setVisible(bool(result and result.findings))
        if result is None:
            lead = (
                "The ring schedule starts from the unit schedule, and improves its NPV under the "
            )
            self.note.setText(f"{lead}ring rules. {ring_rules_text(project)} {flow_note(project)}")
            return
        self.cards.show_figures(ring_headline(result, None if document.rings_stale else solved))
        self.note.setText(f"{ring_rules_text(result.project)} {RING_PROOF}")
        self.findings.setText("\n".join(map(str, result.findings)))

    def _set_steps(self) -> None:
        project = self._document.project
        if (steps := self.steps.currentData()) != project.steps_per_period:
            rules = changed(project.ring_rules, steps_per_period=steps)
            self._document.apply("Set the steps of the rings", changed(project, ring_rules=rules))

    def run(self) -> None:
        finish_typing()
        if not (self.time_limit.confirm() and self._work.free):
            return
        if self._document.current_result:
            self._start()
        else:
            self._workbench.solve(lambda _: self._start())

    def _start(self) -> None:
        if (guide := self._document.current_result) is None:
            self._workbench.show_status("The rings cannot be scheduled without a unit schedule.")
            return
        project, seconds = self._document.project, self.time_limit.value()
        self._next_result = 0.0

        def search(task: Task[Any]) -> RingResult:
            return schedule_rings(
                project, guide.schedule, time_limit=seconds, report=task.report,
                on_result=task.tell, stop=task.cancelled,
            )  # fmt: skip

        refusal = "There is no new ring schedule."
        self._work.start("Scheduling the rings", refusal, search, self._finish, self._hear)

    def _offer(self, result: RingResult) -> bool:
        """A short search must not cost the schedule that a long one gave."""
        held = self._document.ring_result
        rival = held is not None and ring_inputs(held.project) == ring_inputs(result.project)
        if held and rival and score(held.accounts) > score(result.accounts):
            return False
        self._document.set_ring_result(result)
        return True

    def _hear(self, result: RingResult) -> None:
        drawn = result.verified and result.accounts.mined.any()
        if drawn and time.monotonic() >= self._next_result:
            self._offer(result)
            self._next_result = time.monotonic() + _SECONDS_BETWEEN_RESULTS

    def _finish(self, result: RingResult) -> None:
        npv = figures.money(result.npv, result.project.currency)
        self._workbench.show_status(
            f"The ring schedule is verified. Its NPV is {npv}."
            if self._offer(result)
            else "No better ring schedule was found, so the earlier one stays."
        )
