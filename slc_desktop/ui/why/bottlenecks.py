"""The limits that bind in the schedule, and what more of each is estimated to be worth."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from PySide6.QtWidgets import QHBoxLayout, QPushButton, QScrollArea, QVBoxLayout, QWidget

from slc_desktop import figures
from slc_desktop.figures import listing
from slc_desktop.mine.inputs.project import Project
from slc_desktop.planning.bottlenecks import limit_use
from slc_desktop.planning.study import SavedWorths, outdated
from slc_desktop.planning.wording import capital
from slc_desktop.planning.worth import METHOD, Worth, estimate_worth, most_telling, worth_estimating
from slc_desktop.schedule.objective import objective_of
from slc_desktop.schedule.result import Result
from slc_desktop.ui.common.dialogs import plain_label
from slc_desktop.ui.common.lazy import WhenVisible
from slc_desktop.ui.common.number_box import NumberBox
from slc_desktop.ui.common.tasks import Task, TaskRunner
from slc_desktop.ui.solver.runner import Solver
from slc_desktop.ui.why.limit_map import LimitMap
from slc_desktop.ui.why.prose import busy_bar, paragraph
from slc_desktop.ui.workbench.workbench import Workbench

_USUAL_SECONDS = 15
_STALE = "\nThe inputs have changed since this was estimated."


def _estimate(result: Result, seconds: float, task: Task[Any]) -> None:
    for worth in estimate_worth(result, seconds, task.cancelled):
        task.tell(worth)


def worth_texts(title: str, worths: Sequence[Worth], project: Project) -> tuple[str, str]:
    """Of one limit: for the chart, and for its tooltip."""
    objective = objective_of(project)

    def figure(value: float) -> str:
        return objective.text(value) + " nearer" * objective.in_tonnes

    def words(worth: Worth) -> str:
        others = listing([other for other in worth.titles if other != title], 1)
        text = f"about {figure(worth.gain)}" if worth.gain else "no gain found"
        if worth.within_gap and worth.gain:
            text = f"{figure(worth.gain)}, within the gap"
        return f"{text}, together with {others}" if others else text

    tip = [f"{capital(title)}: estimate, in {objective.phrase}"]
    for worth in sorted(worths, key=lambda each: len(each.titles)):
        if title in worth.titles:
            line = f"{'Alone' if len(worth.titles) == 1 else 'In a group'}: {words(worth)}."
            if worth.at_most is not None:
                line += f" Proven to be at most {figure(worth.at_most)}."
            tip.append(line)
    if (shown := most_telling(title, worths)) is None:
        return "", ""
    if shown.within_gap and shown.gain:
        tip.append("A better schedule of the unchanged project might gain as much.")
    return words(shown).partition(" with ")[0], "\n".join(tip)


class BottlenecksView(QWidget):
    def __init__(self, workbench: Workbench, solver: Solver) -> None:
        super().__init__()
        self._document, self._solver = workbench.document, solver
        #: The estimates under way, or those of a viewed scenario, which are not saved.
        self._own: SavedWorths | None = None
        self._pending: list[str] = []
        self.runner = TaskRunner(self)
        self.title, self.summary = paragraph("Bottlenecks", "heading"), paragraph("")
        self.stale = paragraph("Stale: this is the schedule of the earlier inputs.", "warning")
        self.seconds = NumberBox(2, 3600, _USUAL_SECONDS, suffix=" s")
        self.seconds.setAccessibleName("Time for each estimate")
        self.estimate_button, self.stop_button = QPushButton("Estimate"), QPushButton("Stop")
        self.estimate_button.setProperty("role", "primary")
        self.map, self._busy = LimitMap(), busy_bar()
        self._lay_out()
        self.estimate_button.clicked.connect(self._start)
        self.stop_button.clicked.connect(self.runner.abandon)
        self.runner.told.connect(self._take)
        for signal in (self._document.opened, self._document.viewed_changed):
            signal.connect(self._forget)
        self._drawing = WhenVisible(
            self, self._refresh, self._document.result_changed, self._document.study_changed
        )
        changes = (self._document.project_changed, solver.running_changed)
        WhenVisible(self, self._show_state, self.runner.running_changed, *changes)

    def _lay_out(self) -> None:
        controls = QHBoxLayout()
        controls.addWidget(plain_label("What is 10% more worth? Solve each limit for"))
        for widget in (self.seconds, self.estimate_button, self.stop_button):
            controls.addWidget(widget)
        controls.addStretch()
        scroll = QScrollArea(widgetResizable=True)
        scroll.setWidget(self.map)
        column = QVBoxLayout(self)
        column.setContentsMargins(14, 12, 14, 8)
        for label in (self.title, self.stale, self.summary):
            column.addWidget(label)
        column.addLayout(controls)
        column.addWidget(self._busy)
        column.addWidget(scroll, 1)
        column.addWidget(paragraph(METHOD, "muted"))

    def _forget(self) -> None:
        self._own = None
        self.runner.abandon()
        self._drawing.request()

    @property
    def _estimates(self) -> SavedWorths | None:
        return self._own if self._document.viewed or self.runner.running else self._document.worths

    @property
    def worths(self) -> list[Worth]:
        return list(self._estimates.worths) if self._estimates else []

    def _refresh(self) -> None:
        result = self._document.result
        if result is None:
            self.map.set_chart(None)
            return
        uses, calendar = limit_use(result.accounts), result.project.calendar
        self._pending = [group[0].title for group in worth_estimating(result.accounts)]
        binding = [
            f"{use.limit.name} ({figures.count(int(use.binds.sum()), calendar.noun)})"
            for use in uses
            if use.binds.any()
        ]
        text = f"Binding: {listing(binding, 3)}." if binding else "No limit binds."
        if not result.accounts.producing:
            from slc_desktop.planning.infeasibility.idle import why_idle

            text = " ".join(why_idle(result))
        self.title.setText("Bottlenecks" if result.accounts.producing else "Why nothing is mined")
        self.summary.setText(text)
        self._show_state()

    def _show_state(self) -> None:
        running, result = self.runner.running, self._document.result
        self.stale.setVisible(self._document.stale)
        self._busy.setVisible(running)
        self.stop_button.setEnabled(running)
        self.seconds.setEnabled(not running)
        self.estimate_button.setEnabled(
            bool(self._pending) and not (running or self._solver.running)
        )
        if result is not None:
            texts = dict.fromkeys(self._pending if running else (), ("…", "Still to be solved"))
            if saved := self._estimates:
                mark = "stale: " * outdated(saved.project, self._document.project)
                for title in {title for worth in saved.worths for title in worth.titles}:
                    text, tip = worth_texts(title, saved.worths, saved.project)
                    texts[title] = mark + text, tip + _STALE * bool(mark)
            self.map.show_limits(result.project.calendar, limit_use(result.accounts), texts)

    def _start(self) -> None:
        if (result := self._document.result) is not None and self.seconds.confirm():
            self._own = SavedWorths(result.project, ())
            self.runner.start(partial(_estimate, result, self.seconds.value()))

    def _take(self, worth: Worth) -> None:
        assert self._own is not None
        self._own = SavedWorths(self._own.project, (*self._own.worths, worth))
        if self._document.viewed:
            self._drawing.request()
        else:
            self._document.set_worths(self._own)
