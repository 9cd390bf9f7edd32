"""Undo steps that take the schedule back with them."""

from PySide6.QtCore import QObject

from slc_desktop.mine.inputs.digest import digest
from slc_desktop.mine.inputs.project import Project
from slc_desktop.schedule.objective import improves
from slc_desktop.schedule.result import Result
from slc_desktop.ui.document.document import Document
from slc_desktop.ui.solver.runner import Solver

_MOST_KEPT = 8


class Steps(QObject):
    """Trying a pin or a fix must not cost the schedule of a long solve: Undo brings it back."""

    def __init__(self, document: Document, solver: Solver, parent: QObject) -> None:
        super().__init__(parent)
        self._document = document
        self._kept: dict[str, Result] = {}
        document.opened.connect(lambda: self._kept.clear())
        document.history_changed.connect(self._restore)
        solver.finished.connect(self._restore)

    def apply(self, name: str, project: Project, result: Result | None = None) -> None:
        """`result` is a schedule that carries over to the new project."""
        if not self._document.may_edit():
            return
        self._keep()
        # A schedule that is already stale returns too, when the inputs are these again.
        self._keep(self._document.digest)
        self._document.apply(name, project)
        current = self._document.current_result
        if result is not None and (current is None or improves(result, current)):
            self._document.set_result(result)

    def _keep(self, inputs: str = "") -> None:
        if (result := self._document.result) is not None:
            inputs = inputs or digest(result.project)
            self._kept.pop(inputs, None)
            self._kept[inputs] = result
            for old in list(self._kept)[:-_MOST_KEPT]:
                del self._kept[old]

    def _restore(self) -> None:
        document, shown = self._document, self._document.result
        result = self._kept.get(document.digest) if self._kept and document.stale else None
        if result and shown and result.schedule is not shown.schedule:
            self._keep()
            document.set_result(result)
