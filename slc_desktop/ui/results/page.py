"""The Results page, and the commands that export its charts."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QStackedWidget, QVBoxLayout, QWidget

from slc_desktop.schedule.appraisal import npv_basis
from slc_desktop.ui.charts.pictures import Picture, copy_picture, save_picture
from slc_desktop.ui.common.dialogs import plain_label
from slc_desktop.ui.common.lazy import WhenVisible
from slc_desktop.ui.document.document import Document
from slc_desktop.ui.results.cards import STALE_RESULTS, Banner, HeadlineCards
from slc_desktop.ui.results.charts import GROUPS
from slc_desktop.ui.results.headline import all_figures
from slc_desktop.ui.results.period_table import PeriodTable
from slc_desktop.ui.results.tabs import ChartsTab, GanttTab
from slc_desktop.ui.solver.runner import Solver
from slc_desktop.ui.workbench.workbench import Command, Workbench
from slc_desktop.ui.workbench.workspace import flat_tabs


class ResultsPage(QStackedWidget):
    def __init__(self, document: Document, solver: Solver, solve: Callable[[], object]) -> None:
        super().__init__()
        self._document, self._solver = document, solver
        self.cards = HeadlineCards()
        self.basis = plain_label(role="muted", wrap=True)
        self.findings_button = QPushButton("Show Findings")
        self.tabs = flat_tabs()
        self.gantt_tab = GanttTab(document)
        self.chart_tabs = {group: ChartsTab(document, group) for group in GROUPS}
        self.period_table = PeriodTable(document)
        for title, tab in (
            ("Gantt", self.gantt_tab),
            *self.chart_tabs.items(),
            ("Period table", self.period_table),
        ):
            self.tabs.addTab(tab, title)
        self._buttons = QPushButton("Solve"), QPushButton("Solve Again")
        for button in self._buttons:
            button.clicked.connect(lambda: solve())
        self._waiting = plain_label(role="heading")
        self.stale_banner = Banner(STALE_RESULTS, self._buttons[1])
        self.addWidget(self._empty_page(self._buttons[0]))
        self.addWidget(self._full_page())
        self.setFocusProxy(self.tabs)
        WhenVisible(self, self._show_figures, document.result_changed, solver.running_changed)
        WhenVisible(
            self,
            self._show_state,
            document.project_changed,
            document.result_changed,
            solver.running_changed,
        )

    def _empty_page(self, solve: QPushButton) -> QWidget:
        solve.setProperty("role", "primary")
        promise = plain_label(
            "The Gantt, production, development and cash flow appear here.", "muted"
        )
        page = QWidget()
        column = QVBoxLayout(page)
        column.setSpacing(10)
        column.addStretch(2)
        for widget in (self._waiting, promise, solve):
            column.addWidget(widget, 0, Qt.AlignmentFlag.AlignHCenter)
        column.addStretch(3)
        return page

    def _full_page(self) -> QWidget:
        page = QWidget()
        column = self._column = QVBoxLayout(page)
        column.setContentsMargins(6, 6, 4, 4)
        column.setSpacing(4)
        column.addWidget(self.stale_banner)
        column.addWidget(self.cards)
        notes = QHBoxLayout()
        notes.addWidget(self.basis, 1)
        notes.addWidget(self.findings_button)
        column.addLayout(notes)
        column.addWidget(self.tabs, 1)
        return page

    def add_banner(self, banner: QWidget) -> None:
        self._column.insertWidget(1, banner)

    def _show_state(self) -> None:
        running = self._solver.running
        self.setCurrentIndex(0 if self._document.result is None else 1)
        self.stale_banner.setVisible(self._document.stale)
        self._waiting.setText("Looking for a first schedule…" if running else "No schedule yet")
        for button in self._buttons:
            button.setEnabled(not running)

    def _show_figures(self) -> None:
        if (result := self._document.result) is None:
            return
        project = result.project
        self.cards.show_figures(all_figures(result, solving=self._solver.running))
        self.findings_button.setVisible(bool(result.findings))
        self.basis.setText(npv_basis(project))
        for group, rows in (
            ("Development", project.development),
            ("Stockpiles", project.stockpiles),
            ("Targets", project.targets),
        ):
            self.tabs.setTabVisible(self.tabs.indexOf(self.chart_tabs[group]), bool(rows))

    def picture(self) -> Picture | None:
        """Of the tab in sight."""
        tab = self.tabs.currentWidget()
        return tab.picture() if isinstance(tab, GanttTab | ChartsTab) and tab.isVisible() else None


def add_results(workbench: Workbench, solver: Solver) -> ResultsPage:
    page = ResultsPage(workbench.document, solver, workbench.solve)
    workbench.add_page("results", "Results", page)

    def export(action: Callable[[Picture], None]) -> None:
        workbench.show_page("results")
        if page.tabs.currentWidget() is page.period_table:
            page.tabs.setCurrentWidget(page.gantt_tab)
        if picture := page.picture():
            action(picture)

    for name, text, action in (
        ("png", "Chart as PN&G…", partial(save_picture, page, extension=".png")),
        ("svg", "Chart as S&VG…", partial(save_picture, page, extension=".svg")),
        ("clipboard", "Chart to the Clip&board", partial(copy_picture, page)),
    ):
        workbench.add_command(
            Command(
                f"export.{name}",
                "File/Export",
                text,
                partial(export, action),
                tip="The charts of the open Results tab. Right-click a chart for that one alone.",
                group="charts",
                enabled=lambda: workbench.document.result is not None,
            )
        )
    return page
