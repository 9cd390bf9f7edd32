"""The Solver panel: the limits of a solve, its live figures and its log."""

from collections.abc import Callable
from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QCheckBox,
    QFormLayout,
    QFrame,
    QHBoxLayout,
    QPlainTextEdit,
    QProgressBar,
    QPushButton,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

from slc_desktop import figures
from slc_desktop.mine.cells.labels import worded
from slc_desktop.mine.checks import check_project
from slc_desktop.mine.inputs.digest import digest
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.problems import errors
from slc_desktop.optimize.events import DEFAULT_GAP, DEFAULT_TIME_LIMIT, Event, Note, Progress
from slc_desktop.schedule.cave_check import cave_verdict
from slc_desktop.schedule.objective import Objective, objective_of, proven_gap, value_and_bound
from slc_desktop.schedule.result import Result
from slc_desktop.schedule.schedule import Schedule
from slc_desktop.ui.common.dialogs import plain_label, set_role, show_error
from slc_desktop.ui.common.lazy import WhenVisible
from slc_desktop.ui.common.number_box import NumberBox
from slc_desktop.ui.common.settings import settings
from slc_desktop.ui.common.tasks import run_task
from slc_desktop.ui.document.document import Document
from slc_desktop.ui.solver.convergence import ConvergencePlot
from slc_desktop.ui.solver.outcome import SolveOutcome, outcome
from slc_desktop.ui.solver.runner import Solver
from slc_desktop.ui.workbench.workspace import flat_tabs

_WEEK = 7 * 24 * 3600
_STEPS = 1000
_MOST_WARNINGS = 3


def _remembered_box(key: str, usual: float, low: float, high: float, decimals: int) -> NumberBox:
    box = NumberBox(low, high, usual, decimals)
    box.setAlignment(Qt.AlignmentFlag.AlignRight)
    box.setStepType(NumberBox.StepType.AdaptiveDecimalStepType)
    try:
        box.setValue(float(str(settings().value(key, usual))))
    except ValueError:
        box.setValue(usual)
    box.valueChanged.connect(lambda value: settings().setValue(key, value))
    return box


def _progress_of(result: Result) -> Progress:
    return Progress(result.schedule.seconds, *value_and_bound(result), proven_gap(result))


class SolverPanel(QScrollArea):
    def __init__(self, solver: Solver, document: Document, solve: Callable[[], object]) -> None:
        super().__init__()
        self._solver, self._document = solver, document
        self._objective: Objective = objective_of(document.project)
        self._warnings: list[str] = []
        #: The digest of the inputs that the figures are for.
        self._inputs: str | None = None
        self.time_limit = _remembered_box("solver/time_limit", DEFAULT_TIME_LIMIT, 1, _WEEK, 0)
        self.time_limit.setSuffix(" s")
        self.time_limit.setToolTip("After this time, the solve ends and keeps its best schedule.")
        self.gap = _remembered_box("solver/gap", DEFAULT_GAP * 100, 0, 50, 2)
        self.gap.setSuffix(" %")
        self.gap.setToolTip("The solve ends once no schedule can be better by more than this.")
        self.repeatable = QCheckBox("Repeatable")
        self.repeatable.setToolTip(
            "The solve ends on counted work instead of the clock. The same effort and seed then "
            "give the same schedule again on this computer."
        )
        self.effort = _remembered_box("solver/effort", 6, 0.1, _WEEK / 10, 1)
        self.effort.setToolTip("An effort of 1 takes about ten seconds.")
        self.seed = _remembered_box("solver/seed", 0, 0, 1e9, 0)
        self.seed.setToolTip("Another seed gives another search.")
        self.solve_button, self.stop_button = QPushButton("Solve"), QPushButton("Stop")
        self.solve_button.setProperty("role", "primary")
        self.solve_button.clicked.connect(lambda: solve())
        self.stop_button.clicked.connect(solver.stop)
        self._time_used = QProgressBar(maximum=_STEPS, textVisible=False)
        self._time_used.setFixedHeight(3)
        self._time_used.setProperty("role", "thin")
        self._value_name, self.value = plain_label(role="muted"), plain_label(role="figure")
        self.bound, self.proven_gap, self.elapsed = plain_label(), plain_label(), plain_label()
        self.verdict, self.explanation = plain_label(wrap=True), plain_label(wrap=True)
        self.explanation.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.outdated = plain_label(
            "The inputs have changed since this solve.", "warning", wrap=True
        )
        self.cave = plain_label(wrap=True)
        self.findings_button = QPushButton("Show Findings")
        self.plot = ConvergencePlot()
        self.log = QPlainTextEdit(readOnly=True, maximumBlockCount=5000, tabChangesFocus=True)
        self.log.setAccessibleName("Solver log")
        self._lay_out()
        solver.running_changed.connect(self._enable)
        solver.progressed.connect(self._show_events)
        solver.finished.connect(self._show_answer)
        solver.failed.connect(self._show_failure)
        document.opened.connect(self._show_saved)
        document.viewed_changed.connect(self._show_carried)
        document.result_changed.connect(self._follow_result)
        self._marking = WhenVisible(self, self._mark_outdated, document.project_changed)
        changes = (document.project_changed, document.result_changed, solver.running_changed)
        WhenVisible(self, self._show_cave, *changes)
        self._enable()

    def _lay_out(self) -> None:
        limits = QFormLayout()
        limits.addRow("Time limit", self.time_limit)
        limits.addRow("Effort", self.effort)
        limits.addRow("Seed", self.seed)
        limits.addRow("Stop at a gap of", self.gap)
        limits.addRow(self.repeatable)

        def show_limits(repeatable: bool) -> None:
            for box in (self.time_limit, self.effort, self.seed):
                limits.setRowVisible(box, repeatable != (box is self.time_limit))

        self.repeatable.toggled.connect(show_limits)
        buttons = QHBoxLayout()
        for button, share in ((self.solve_button, 2), (self.stop_button, 1)):
            button.setMinimumHeight(30)
            buttons.addWidget(button, share)
        card = QFrame()
        card.setProperty("role", "card")
        live = QFormLayout(card)
        live.setVerticalSpacing(3)
        for name, label in (
            (self._value_name, self.value),
            (plain_label("Bound", "muted"), self.bound),
            (plain_label("Gap", "muted"), self.proven_gap),
            (plain_label("Elapsed", "muted"), self.elapsed),
        ):
            label.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
            live.addRow(name, label)
        self.bound.setToolTip("Proven: no schedule of this project can do better.")
        history = flat_tabs()
        history.addTab(self.plot, "Convergence")
        history.addTab(self.log, "Log")
        history.setMinimumHeight(170)
        body = QWidget()
        column = QVBoxLayout(body)
        column.addLayout(limits)
        column.addLayout(buttons)
        for widget in (self._time_used, card, self.outdated, self.verdict, self.explanation):
            column.addWidget(widget)
        column.addWidget(self.cave)
        column.addWidget(self.findings_button)
        column.addWidget(history, 1)
        show_limits(False)
        self.setWidget(body)
        self.setWidgetResizable(True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setMinimumWidth(230)

    def confirm(self) -> bool:
        """Whether the numbers in use can be read. If one cannot, it shows why."""
        boxes = (self.time_limit, self.gap, self.effort, self.seed)
        return all(box.confirm() for box in boxes if box.isEnabled() and not box.isHidden())

    def start(self, then: Callable[[Schedule], object] | None = None) -> None:
        """Refuses a project with errors by showing them."""
        if not self.confirm():
            return
        project = self._document.project
        checked = run_task(
            self, "Checking the inputs", lambda _: (check_project(project), digest(project))
        )
        if checked is None:
            return
        problems, inputs = checked
        if found := errors(problems):
            title = f"Correct {figures.count(len(found), 'error')} before solving."
            show_error(self, title, "\n".join(map(str, worded(project, found))))
            self._document.reveal_requested.emit(found[0])
            return
        self._clear(project, inputs)
        self._show_events([Note(0.0, str(p), warning=True) for p in worded(project, problems)])
        self._show_outcome(SolveOutcome("Solving…", "", ""))
        effort = self.effort.value() if self.repeatable.isChecked() else None
        self._solver.start(
            self.time_limit.value(), self.gap.value() / 100, then, effort, int(self.seed.value())
        )

    def _mark_outdated(self) -> None:
        self.outdated.setVisible(
            self._inputs is not None and not self._document.has_inputs(self._inputs)
        )

    def _show_cave(self) -> None:
        result = None if self._solver.running else self._document.current_result
        findings = result.findings if result else ()
        whose = " of the unit schedule" * bool(self._document.project.drives)
        self.cave.setText(f"Cave check{whose}: {cave_verdict(findings)}" if result else "")
        set_role(self.cave, "warning" if findings else "good")
        self.cave.setVisible(result is not None)
        self.findings_button.setVisible(bool(findings))

    def _clear(self, solved: Project, inputs: str | None) -> None:
        self._objective = objective_of(solved)
        self._inputs = inputs
        self._marking.request()
        self._warnings = []
        self._value_name.setText(self._objective.name)
        self.plot.begin(self._objective)
        self.log.clear()
        self._time_used.reset()
        for label in (self.value, self.bound, self.proven_gap, self.elapsed):
            label.setText(figures.NOTHING)

    def _enable(self) -> None:
        running = self._solver.running
        boxes = (self.time_limit, self.gap, self.repeatable, self.effort, self.seed)
        for widget in (self.solve_button, *boxes):
            widget.setEnabled(not running)
        self.stop_button.setEnabled(running)
        if not running:
            self._time_used.reset()

    def _show_events(self, events: list[Event]) -> None:
        notes = [event for event in events if isinstance(event, Note)]
        for note in notes:
            mark = "Warning: " if note.warning else ""
            self.log.appendPlainText(f"{note.seconds:.1f} s  {mark}{note.text}")
        if warnings := [note.text for note in notes if note.warning]:
            self._warnings += warnings
            self._show_outcome(SolveOutcome("Solving…", "", ""))
        if steps := [event for event in events if isinstance(event, Progress)]:
            self.plot.extend(steps)
            self._show_progress(steps[-1])
        if self._solver.running:
            seconds = self._solver.seconds
            self.elapsed.setText(figures.duration(seconds))
            if steps:
                self._time_used.setValue(round(_STEPS * steps[-1].used))
            self.plot.advance(seconds)

    def _show_progress(self, progress: Progress) -> None:
        self.value.setText(self._objective.text(progress.value))
        self.bound.setText(self._objective.text(progress.bound))
        known = progress.value is not None
        self.proven_gap.setText(figures.gap(progress.gap) if known else figures.NOTHING)
        self.elapsed.setText(figures.duration(progress.seconds))

    def _show_outcome(self, told: SolveOutcome) -> None:
        self.verdict.setText(told.title)
        set_role(self.verdict, told.role)
        warnings = [f"Warning: {text}" for text in self._warnings if text not in told.text]
        if len(warnings) > _MOST_WARNINGS:
            warnings[_MOST_WARNINGS:] = [f"{len(warnings) - _MOST_WARNINGS} more in the log."]
        self.explanation.setText("\n".join(filter(None, [told.text, *warnings])))
        self.explanation.setVisible(bool(self.explanation.text()))

    def _show_answer(self, schedule: Schedule) -> None:
        result, kept = self._document.result, self._solver.unbeaten is not None
        last = Progress(schedule.seconds, None, None, None)
        if result is not None and (schedule.found or kept):
            last = replace(_progress_of(result), seconds=schedule.seconds)
            self.plot.extend([last])
            self.plot.draw_until(last.seconds)
        self._show_progress(last)
        self._show_outcome(outcome(schedule, self._solver.stopped, kept))

    def _show_failure(self) -> None:
        self._show_outcome(
            SolveOutcome("The solve failed", "The best schedule so far is kept.", "error")
        )

    def _follow_result(self) -> None:
        """A schedule that came without a solve, as after a roll forward, has its own figures."""
        document = self._document
        known = self._inputs is not None and document.has_inputs(self._inputs)
        if document.current_result and not (known or self._solver.running):
            self._show_carried()

    def _show_carried(self) -> None:
        whose = "The scenario's schedule" if self._document.viewed else "The schedule in use"
        self._show_saved(f"{whose}, verified.")

    def _show_saved(self, title: str = "Saved schedule, verified on opening.") -> None:
        result = self._document.result
        if result is None:
            self._clear(self._document.project, None)
            self._show_outcome(SolveOutcome("Press Solve (F5) to schedule this mine.", "", "muted"))
            return
        self._clear(result.project, digest(result.project))
        self._show_progress(_progress_of(result))
        told = SolveOutcome(title, "", "muted")
        if not result.verified:
            told = SolveOutcome(
                "The saved schedule breaks a rule.", str(result.violations[0]), "error"
            )
        self._show_outcome(told)
