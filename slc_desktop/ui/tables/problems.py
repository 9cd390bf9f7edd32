"""The input checks, listed live."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QTreeWidget, QTreeWidgetItem, QVBoxLayout, QWidget

from slc_desktop.mine.cells.labels import worded
from slc_desktop.mine.checks import check_project
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.placeholders import placeholder_warnings
from slc_desktop.mine.problems import Problem
from slc_desktop.ui.common.dialogs import plain_label, plain_tip
from slc_desktop.ui.common.lazy import WhenVisible
from slc_desktop.ui.common.tasks import TaskRunner
from slc_desktop.ui.common.theme import colours
from slc_desktop.ui.document.document import Document
from slc_desktop.ui.tables.sheets import sheet_of

# The checks wait for a pause, so that an edit shows first and a run of edits is checked once.
_PAUSE_SECONDS = 0.25
_MOST_LISTED = 500


def _problems_of(project: Project) -> list[Problem]:
    blank = not (project.elements or project.units or project.areas or project.levels)
    return [] if blank else [*check_project(project), *placeholder_warnings(project)]


class ProblemsPanel(QWidget):
    checked = Signal(list)

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.problems: list[Problem] = []
        self.list = QTreeWidget()
        self.list.setRootIsDecorated(False)
        self.list.setProperty("role", "flat")
        self.list.setAccessibleName("Problems")
        self.list.setHeaderLabels(["Kind", "Table", "Row", "Field", "Problem"])
        self.note = plain_label(role="muted")
        self.note.setContentsMargins(8, 4, 8, 4)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.note)
        layout.addWidget(self.list)
        self._runner = TaskRunner(self)
        document.project_changed.connect(self._check)
        self.list.itemClicked.connect(self._reveal)
        self.list.itemActivated.connect(self._reveal)
        WhenVisible(self, self._list, self.checked)

    def _check(self) -> None:
        project = self._document.project
        self._runner.start(lambda _: _problems_of(project), self._take, _PAUSE_SECONDS)

    def _take(self, problems: list[Problem]) -> None:
        self.problems = problems
        self.checked.emit(problems)

    def _list(self) -> None:
        listed, theme = self.problems[:_MOST_LISTED], colours()
        self.list.clear()
        for problem, words in zip(listed, worded(self._document.project, listed), strict=True):
            sheet = sheet_of(problem.table)
            texts = [
                problem.severity.capitalize(),
                sheet.title if sheet else words.table,
                "" if problem.row is None else f"{problem.row + 1}  {words.row_name[:40]}",
                words.field[:60],
                words.message,
            ]
            item = QTreeWidgetItem(self.list, texts)
            item.setForeground(0, QColor(getattr(theme, problem.severity)))
            item.setData(4, Qt.ItemDataRole.ToolTipRole, plain_tip(words.message))
        for column in range(4):
            self.list.resizeColumnToContents(column)
            self.list.setColumnWidth(column, self.list.columnWidth(column) + 16)
        more = len(self.problems) - len(listed)
        cut = f"The first {len(listed):,} are listed; there are {more:,} more."
        self.note.setText(cut if more else "The checks find nothing wrong with the inputs.")
        self.note.setVisible(bool(more) or not listed)

    def _reveal(self, item: QTreeWidgetItem) -> None:
        self._document.reveal_requested.emit(self.problems[self.list.indexOfTopLevelItem(item)])
