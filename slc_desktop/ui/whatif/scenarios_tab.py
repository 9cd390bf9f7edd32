"""The scenarios in a table, over their plots."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QSplitter, QVBoxLayout, QWidget

from slc_desktop import figures
from slc_desktop.mine.edits import delete_rows
from slc_desktop.planning.scenarios.cases import BASE, Case, review
from slc_desktop.planning.scenarios.overrides import changes_text
from slc_desktop.planning.scenarios.report import ComparisonColumn, compare
from slc_desktop.schedule.appraisal import npv_basis
from slc_desktop.ui.charts.view import ChartView
from slc_desktop.ui.common.dialogs import button, plain_label
from slc_desktop.ui.common.lazy import WhenVisible
from slc_desktop.ui.common.tasks import run_task
from slc_desktop.ui.importing.controls import Choice, side_by_side
from slc_desktop.ui.whatif.overlays import overlaid, overlays_of
from slc_desktop.ui.whatif.report_view import ReportView
from slc_desktop.ui.whatif.scenario_cases import ScenarioCases, base_case
from slc_desktop.ui.whatif.scenario_dialog import ScenarioDialog
from slc_desktop.ui.whatif.solve_queue import SolveQueue
from slc_desktop.ui.workbench.workbench import Workbench

_INVITATION = "A scenario is this project with some inputs changed. Press New to make one."
_MOST_DESCRIBED = 300


class ScenariosTab(QWidget):
    """Row 0 of the table is the base. `ready` starts its solve if need be, or refuses."""

    def __init__(
        self,
        workbench: Workbench,
        queue: SolveQueue,
        ready: Callable[[], bool],
        make_base: Callable[[str], object],
    ) -> None:
        super().__init__()
        self._document, self._queue, self._ready = workbench.document, queue, ready
        self._workbench = workbench
        self.cases = ScenarioCases(self._document, queue, self)
        self._shown: list[tuple[str, Case]] = []
        self._drawn: object = None
        self.table = ReportView(workbench, "Scenarios")
        self.buttons: dict[str, QPushButton] = {
            text: button(text, run)
            for text, run in (
                ("New…", self.new),
                ("Edit…", self._edit),
                ("Duplicate…", self._duplicate),
                ("Delete", self._delete),
                ("View", self._view),
                ("Make Base…", lambda: make_base(self._shown[self._selected[0] + 1][0])),
                ("Solve Selected", self._solve_selected),
                ("Solve All", self.solve_all),
            )
        }
        self.buttons["Solve All"].setProperty("role", "primary")
        self.buttons["Solve All"].setToolTip("Solve the scenarios that have no up-to-date result")
        self.buttons["View"].setToolTip(
            "Show this scenario in every page, and export it from there"
        )
        self.details = plain_label(role="muted", wrap=True)
        self.figure = Choice("Figure to plot", {}, self._draw)
        self.figure.setMinimumContentsLength(14)
        self.charts = [ChartView(placeholder="Solved scenarios are plotted here.") for _ in "ab"]
        self._lay_out()
        self.table.doubleClicked.connect(self._edit)
        self.table.selectionModel().selectionChanged.connect(self._follow_selection)
        document = self._document
        WhenVisible(
            self,
            self._refresh,
            document.project_changed,
            document.result_changed,
            document.scenario_schedules_changed,
            self.cases.checked,
            queue.changed,
        )

    def _lay_out(self) -> None:
        bar = QHBoxLayout()
        for place, widget in enumerate(self.buttons.values()):
            if place == 6:
                bar.addStretch(1)
            bar.addWidget(widget)
        lower = QWidget()
        lower.setMinimumHeight(210)
        between = QHBoxLayout()
        between.addWidget(self.details, 1)
        between.addWidget(self.figure, 0, Qt.AlignmentFlag.AlignBottom)
        plots = QVBoxLayout(lower)
        plots.setContentsMargins(0, 0, 0, 0)
        plots.addLayout(between)
        plots.addWidget(side_by_side(*self.charts), 1)
        splitter = QSplitter(Qt.Orientation.Vertical)
        splitter.addWidget(self.table)
        splitter.addWidget(lower)
        splitter.setSizes([1000, 2000])
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 6, 0, 0)
        column.addLayout(bar)
        column.addWidget(splitter, 1)

    def _refresh(self) -> None:
        project, queue = self._document.base.project, self._queue
        self._shown, activity = [(BASE, base_case(self._document))], {}
        for row, (scenario, case) in enumerate(
            zip(project.scenarios, self.cases.cases(), strict=True), 1
        ):
            self._shown.append((scenario.id, case or Case("unsolved")))
            if queue.current and queue.current.key == scenario.id:
                activity[row] = "Solving…"
            elif queue.holds(scenario.id):
                activity[row] = "Queued"
            elif case is None:
                activity[row] = "Checking…"
        rows = [([name], case) for name, case in self._shown]
        self.table.show_report(compare(project, [ComparisonColumn("Scenario")], rows), activity)
        titles = list(overlays_of(project))[1:]
        self.figure.offer({title: title for title in titles}, self.figure.currentData())
        self._follow_selection()
        self._draw()

    def _draw(self) -> None:
        project = self._document.base.project
        results = [(name, case.result) for name, case in self._shown]
        titles = next(iter(overlays_of(project))), self.figure.currentData()
        drawn = results, titles, project.calendar, project.currency
        if drawn != self._drawn:
            self._drawn = drawn
            for view, title in zip(self.charts, titles, strict=True):
                view.set_chart(overlaid(project, title, results))

    @property
    def _selected(self) -> list[int]:
        """Rows of the project's scenarios."""
        count = len(self._shown) - 1
        return [row - 1 for row in self.table.selected_rows() if 0 < row <= count]

    def _follow_selection(self) -> None:
        project, selected = self._document.base.project, self._selected
        selected = [row for row in selected if row < len(project.scenarios)]
        # A solve of the base reports to the pages, so they must go on showing the base.
        one = len(selected) == 1 and not self._queue.base_running
        case = self._shown[selected[0] + 1][1] if one else Case("error")
        for text, enabled in (
            ("Edit…", len(selected) == 1),
            ("Duplicate…", len(selected) == 1),
            ("Delete", bool(selected)),
            ("View", case.result is not None),
            ("Make Base…", case.state != "error"),
            ("Solve Selected", bool(selected)),
            ("Solve All", bool(project.scenarios)),
        ):
            self.buttons[text].setEnabled(enabled)
        text = f"{BASE}: {npv_basis(project)} Select a scenario to see its changes."
        text = text if project.scenarios else _INVITATION
        if len(selected) == 1:
            changes = changes_text(project, project.scenarios[selected[0]].overrides)
            case = self._shown[selected[0] + 1][1]
            text = case.fault or f"{changes}."
            text += f" {case.remark}" * (case.state == "infeasible")
        self.details.setText(text[:_MOST_DESCRIBED] + "…" * (len(text) > _MOST_DESCRIBED))

    def new(self) -> None:
        ScenarioDialog(self, self._document, None).open()

    def _view(self) -> None:
        """Checked afresh: the names and the geometry may have changed since the table's check."""
        document = self._document
        project = document.base.project
        scenario = project.scenarios[self._selected[0]]
        saved = document.scenario_schedules.get(scenario.id)
        case = run_task(
            self, "Checking the scenario", lambda _: review(project, scenario.overrides, saved)
        )
        if case and case.result:
            self._workbench.show_page("results")
            document.view_scenario(scenario.id, case.result)

    def _edit(self) -> None:
        for row in self._selected[:1]:
            ScenarioDialog(self, self._document, self._document.project.scenarios[row], row).open()

    def _duplicate(self) -> None:
        for row in self._selected[:1]:
            ScenarioDialog(self, self._document, self._document.project.scenarios[row]).open()

    def _delete(self) -> None:
        project, rows = self._document.project, self._selected
        step = f"Delete {figures.count(len(rows), 'scenario')}"
        self._document.apply(step, delete_rows(project, "scenarios", rows))

    def _solve_selected(self) -> None:
        scenarios = self._document.project.scenarios
        self._solve([scenarios[row].id for row in self._selected])

    def solve_all(self) -> None:
        """Those without an answer or, if all have one, those whose gap may yet be narrowed."""
        running = self._queue.current.key if self._queue.current else None
        states = {name: case.state for name, case in self._shown[1:] if name != running}
        due = [n for n, state in states.items() if state in ("unsolved", "stale", "no_schedule")]
        self._solve(due or [name for name, state in states.items() if state == "feasible"])

    def _solve(self, names: list[str]) -> None:
        if self._ready():
            self.cases.solve(names)
