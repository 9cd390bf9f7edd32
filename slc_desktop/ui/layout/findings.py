"""The Cave check panel: what a cave could not follow, and the offer to prevent it."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QListWidget, QPushButton, QVBoxLayout, QWidget

from slc_desktop.mine.cells.labels import error_text
from slc_desktop.mine.edits.cave import has_cave_rules, with_cave_rules
from slc_desktop.mine.problems import InputError
from slc_desktop.schedule.cave_check import Finding, FindingKind, findings_count
from slc_desktop.ui.common.dialogs import finish_typing, plain_label, set_role
from slc_desktop.ui.common.lazy import WhenVisible
from slc_desktop.ui.common.tasks import TaskRunner, run_task
from slc_desktop.ui.workbench.workbench import Workbench

_CLEAN = (
    "No unit is undercut, abandoned over mined rock or idle for years. "
    "The cave does not sink too fast, and its front has no high step."
)
_STALE = "The inputs have changed. This check is of the earlier schedule."
_RULES_ARE_ON = (
    "The cave rules are on. Look for missing links at these units, "
    "or for units that were already in production."
)
_IDLING = "No cave rule prevents idling. Raise the minimum draw, and solve again."


class FindingsPanel(QWidget):
    #: A finding's units have been selected.
    picked = Signal()

    def __init__(self, workbench: Workbench) -> None:
        super().__init__()
        self._workbench, self._document = workbench, workbench.document
        self.findings: tuple[Finding, ...] = ()
        self.runner = TaskRunner(self)
        self.verdict, self.advice = plain_label(wrap=True), plain_label(role="muted", wrap=True)
        self.list = QListWidget()
        self.list.setAccessibleName("Findings of the cave check")
        self.list.setWordWrap(True)
        self.list.setSpacing(3)
        self.list.setTextElideMode(Qt.TextElideMode.ElideNone)
        self.list.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.list.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        for signal in (self.list.itemSelectionChanged, self.list.clicked, self.list.activated):
            signal.connect(self._pick)
        self.button = QPushButton("Switch On Cave Rules and Solve")
        self.button.setToolTip("Stay behind, two levels a year and a front step of 1.")
        self.button.clicked.connect(self._switch_on)
        column = QVBoxLayout(self)
        column.addWidget(self.verdict)
        column.addWidget(self.list, 100)
        column.addWidget(self.advice)
        column.addWidget(self.button)
        column.addStretch(1)
        document = self._document
        document.opened.connect(lambda: self._list(()))
        WhenVisible(self, self._check, document.result_changed, document.opened)
        WhenVisible(self, self._advise, document.project_changed)

    def _check(self) -> None:
        if (result := self._document.result) is None:
            self.runner.abandon()
            self._list(())
        else:
            self.runner.start(lambda _: result.findings, self._show)
            if not self.findings:
                self._list(())

    def _show(self, findings: tuple[Finding, ...]) -> None:
        self._list(findings, checked=True)

    def _list(self, findings: tuple[Finding, ...], checked: bool = False) -> None:
        if findings != self.findings:
            self.findings = findings
            self.list.clear()
            self.list.addItems([f"{found.kind.value}\n{found.text}" for found in findings])
        self.list.setVisible(bool(findings))
        if not checked:
            text = "Solve to check the cave." if self._document.result is None else "Checking…"
        elif findings:
            text = f"{findings_count(findings)}. Click one to see its units on the layout."
        else:
            text = f"{findings_count(findings)}. {_CLEAN}"
        self.verdict.setText(text)
        set_role(self.verdict, "warning" if findings else "good" if checked else "muted")
        self._advise()

    def _advise(self) -> None:
        document, kinds = self._document, {finding.kind for finding in self.findings}
        preventable, on = bool(kinds - {FindingKind.IDLING}), has_cave_rules(document.project)
        advice = [_RULES_ARE_ON] * (preventable and on) + [_IDLING] * (FindingKind.IDLING in kinds)
        self.advice.setText(_STALE if document.stale else " ".join(advice))
        self.advice.setVisible(bool(self.advice.text()))
        self.button.setVisible(preventable and not on)

    def _pick(self) -> None:
        document = self._document
        if not (items := self.list.selectedItems()) or self.list.count() != len(self.findings):
            return
        finding = self.findings[self.list.row(items[0])]
        document.select({unit.id for unit in document.project.units}.intersection(finding.units))
        self._workbench.show_page("layout")
        if document.result is not None and finding.period < document.result.accounts.periods:
            document.set_period(finding.period)
        self.picked.emit()

    def _switch_on(self) -> None:
        finish_typing()
        project, name = self._document.project, "Switch on the cave rules"
        try:
            ruled = run_task(self, name, lambda _: with_cave_rules(project))
        except InputError as refusal:
            reason = error_text(project, refusal)
            self._workbench.show_error("The cave rules cannot be switched on.", reason)
            return
        if ruled is not None:
            self._document.apply(name, ruled)
            self._workbench.solve()
