"""The long work of the Rings page, one piece at a time, with its progress and Stop."""

from collections.abc import Callable
from typing import Any, TypeVar

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QHBoxLayout, QProgressBar, QWidget

from slc_desktop.mine.cells.labels import error_text
from slc_desktop.mine.checks import require_valid
from slc_desktop.mine.problems import InputError
from slc_desktop.planning.awake import kept_awake
from slc_desktop.ui.common.dialogs import button, finish_typing, plain_label
from slc_desktop.ui.common.tasks import Cancelled, Task, TaskRunner
from slc_desktop.ui.solver.runner import Solver
from slc_desktop.ui.workbench.workbench import Workbench

_Value = TypeVar("_Value")


class RingWork(QWidget):
    """The widget is the strip that shows the progress. Opening another project ends the work."""

    #: The work, or a solve, has begun or ended.
    changed = Signal()

    def __init__(self, workbench: Workbench, solver: Solver) -> None:
        super().__init__()
        self._workbench, self._solver = workbench, solver
        self._title = self._refusal = ""
        self._heard: Callable[[Any], object] = lambda _: None
        self.runner = runner = TaskRunner(self, expected=InputError)
        self.doing, self._bar = plain_label(), QProgressBar(textVisible=False)
        self.stop_button = button("Stop", runner.cancel)
        self.doing.setMinimumWidth(1)
        self._bar.setProperty("role", "thin")
        self._bar.setFixedSize(180, 5)
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(self.doing, 1)
        row.addWidget(self._bar)
        row.addWidget(self.stop_button)
        self.hide()
        runner.ticked.connect(self._show_progress)
        runner.told.connect(lambda finding: self._heard(finding))
        runner.refused.connect(self._explain)
        runner.running_changed.connect(self._follow)
        solver.running_changed.connect(self.changed)
        workbench.document.opened.connect(runner.abandon)

    @property
    def free(self) -> bool:
        """Whether work can start. Beside a solve, each would have half of its time."""
        return not (self.runner.running or self._solver.running)

    def start(
        self,
        title: str,
        refusal: str,
        work: Callable[[Task[Any]], _Value],
        then: Callable[[_Value], object],
        heard: Callable[[Any], object] = lambda _: None,
    ) -> None:
        """`refusal` heads the message if the work raises `InputError`. `heard` gets findings."""
        finish_typing()
        self._title, self._refusal, self._heard = title, refusal, heard
        project = self._workbench.document.project

        def checked(task: Task[Any]) -> list[_Value]:
            try:
                require_valid(project)
                with kept_awake():
                    return [work(task)]
            except (Cancelled, InputError):
                if task.cancelled.is_set():
                    return []
                raise

        self.runner.start(checked, lambda values: [then(value) for value in values])

    def _follow(self) -> None:
        self.setVisible(self.runner.running)
        self._show_progress()
        self.changed.emit()

    def _show_progress(self) -> None:
        if (task := self.runner.task) is not None:
            text, stopping = task.show_progress(self._bar), task.cancelled.is_set()
            self.doing.setText("Stopping…" if stopping else text or self._title)
            self.stop_button.setEnabled(not stopping)

    def _explain(self, error: InputError) -> None:
        self.hide()
        self._workbench.show_error(
            self._refusal, error_text(self._workbench.document.project, error)
        )
        if error.problems:
            self._workbench.document.reveal_requested.emit(error.problems[0])
