"""Why a solve gave no schedule, and the changes that give one."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QFrame, QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from slc_desktop.mine.inputs.project import Project
from slc_desktop.schedule.result import Result
from slc_desktop.schedule.schedule import Schedule
from slc_desktop.ui.common.dialogs import set_role
from slc_desktop.ui.common.tasks import Task, TaskRunner
from slc_desktop.ui.why.prose import WidgetColumn, busy_bar, paragraph
from slc_desktop.ui.workbench.workbench import Workbench

if TYPE_CHECKING:
    from slc_desktop.planning.infeasibility.explanation import Explanation
    from slc_desktop.planning.infeasibility.relaxation import Relaxation

#: Makes a named undo step that takes the schedule back with it.
ApplyStep = Callable[[str, Project], None]

_SEARCHING = "Looking for the cause, and for the changes that cost least…"


def _explain(project: Project, proven: bool, task: Task[Any]) -> None:
    from slc_desktop.planning.infeasibility.explanation import explain

    task.tell(explain(project, proven=proven, on_update=task.tell, stop=task.cancelled))


class ConflictsView(QWidget):
    """Holds the explanation of one set of inputs, whose digest is `inputs`."""

    #: A schedule has been put in the document, and a solve started from it.
    resolved = Signal()

    def __init__(self, workbench: Workbench, apply: ApplyStep) -> None:
        super().__init__()
        self._apply_step = apply
        self._workbench, self._document = workbench, workbench.document
        self.inputs: str | None = None
        self.explanation: Explanation | None = None
        self.apply_buttons: list[QPushButton] = []
        self.runner = TaskRunner(self)
        self.title, self.state = paragraph("", "heading"), paragraph("", "muted")
        self.stop_button, self.copy_button = QPushButton("Stop"), QPushButton("Copy")
        self.copy_button.setToolTip("Copies the explanation as text.")
        self._busy, self.body = busy_bar(), WidgetColumn(margin=0)
        words, head = QVBoxLayout(), QHBoxLayout()
        words.setSpacing(2)
        words.addWidget(self.title)
        words.addWidget(self.state)
        head.addLayout(words, 1)
        for button in (self.stop_button, self.copy_button):
            head.addWidget(button, 0, Qt.AlignmentFlag.AlignTop)
        column = QVBoxLayout(self)
        column.setContentsMargins(14, 12, 14, 8)
        column.addLayout(head)
        column.addWidget(self._busy)
        column.addWidget(self.body, 1)
        self.stop_button.clicked.connect(self.runner.cancel)
        self.copy_button.clicked.connect(self._copy)
        self.runner.told.connect(self._show)
        self.runner.running_changed.connect(self._show_state)

    def explain(self, schedule: Schedule) -> None:
        """`schedule` is the empty answer of a solve of the document's project."""
        self.clear()
        self.inputs, proven = schedule.inputs, schedule.status == "infeasible"
        self.title.setText("The solve gave no schedule")
        self.runner.start(partial(_explain, self._document.project, proven))

    def clear(self) -> None:
        self.inputs, self.explanation, self.apply_buttons = None, None, []
        self.runner.abandon()
        self.body.show_all([])

    def _show_state(self) -> None:
        running, told = self.runner.running, self.explanation
        self._busy.setVisible(running)
        self.stop_button.setVisible(running)
        self.copy_button.setEnabled(told is not None)
        if running or told is None:
            text = _SEARCHING if running else ""
        elif told.found is not None:
            text = "The solve ran out of time before it found this schedule."
        elif told.proven:
            text = "This is proven: more time would not help."
        else:
            text = "Nothing is proven: a longer solve may find one."
        self.state.setText(text)

    def _show(self, told: "Explanation") -> None:
        if told == self.explanation:
            return
        self.explanation, self.apply_buttons = told, []
        self.title.setText(told.title)
        widgets: list[QWidget] = [paragraph(finding) for finding in told.findings]
        if told.found is not None:
            carry_on = QPushButton("Solve from It")
            carry_on.clicked.connect(partial(self._solve_from, told.found))
            widgets.append(self._card("A schedule that keeps every limit", (), carry_on))
        if told.relaxations:
            heading = paragraph("Changes that give a schedule", "heading")
            heading.setContentsMargins(0, 10, 0, 0)
            note = "Any one of these changes gives a verified schedule. The smallest is first. "
            note += "The NPV does not include what more capacity would cost."
            widgets += [heading, paragraph(note, "muted")]
        for relaxation in told.relaxations:
            button = QPushButton("Apply and Solve")
            button.setToolTip("Makes this change, as one step that Undo takes back.")
            button.clicked.connect(partial(self._apply, relaxation))
            lines = (*relaxation.steps, *relaxation.remarks, relaxation.worth)
            widgets.append(self._card(relaxation.title, tuple(filter(None, lines)), button))
        self.body.show_all(widgets)
        self._show_state()

    def _card(self, title: str, steps: tuple[str, ...], button: QPushButton) -> QFrame:
        set_role(button, "" if self.apply_buttons else "primary")
        button.setAccessibleDescription(" ".join(steps))
        button.setMinimumSize(140, 28)
        self.apply_buttons.append(button)
        card, words = QFrame(), QVBoxLayout()
        card.setProperty("role", "card")
        words.setSpacing(3)
        name = paragraph(title)
        name.setStyleSheet("font-weight: 600")
        for label in (name, *map(paragraph, steps)):
            words.addWidget(label)
        row = QHBoxLayout(card)
        row.setContentsMargins(12, 10, 12, 10)
        row.addLayout(words, 1)
        row.addSpacing(12)
        row.addWidget(button, 0, Qt.AlignmentFlag.AlignTop)
        return card

    def _copy(self) -> None:
        if self.explanation is not None:
            QGuiApplication.clipboard().setText("\n".join(self.explanation.lines()))

    def _apply(self, relaxation: "Relaxation") -> None:
        relaxed = relaxation.applied_to(self._document.project)
        self.runner.abandon()
        self._apply_step("Relax the limits", relaxed)
        self._workbench.show_status(" ".join(relaxation.steps))
        self._solve_from(relaxation.result)

    def _solve_from(self, result: Result) -> None:
        # The solve starts from this schedule, so it cannot end without one.
        self._document.set_result(result)
        self._workbench.solve()
        self.resolved.emit()
