"""A sweep: its settings, its tornado and spider, and its table."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QMenu, QPushButton, QSplitter, QVBoxLayout, QWidget

from slc_desktop import figures
from slc_desktop.mine.inputs.digest import digest
from slc_desktop.planning.scenarios.cases import Case, SolveLimits, case_of, solve_case
from slc_desktop.planning.scenarios.report import Report
from slc_desktop.planning.sensitivity import (
    DEFAULT_RANGE,
    DEFAULT_STEPS,
    MOST_STEPS,
    Factor,
    Point,
    Sweep,
    factors_of,
    spread,
)
from slc_desktop.planning.study import outdated, saved_sweep
from slc_desktop.ui.common.dialogs import button, plain_caption, plain_label, set_role
from slc_desktop.ui.common.lazy import WhenVisible
from slc_desktop.ui.common.number_box import NumberBox
from slc_desktop.ui.common.tasks import TaskRunner
from slc_desktop.ui.importing.controls import side_by_side
from slc_desktop.ui.whatif.report_view import ReportView
from slc_desktop.ui.whatif.solve_queue import QueuedSolve, Solve, SolveQueue
from slc_desktop.ui.whatif.sweep_charts import SweepChart, spider, tornado
from slc_desktop.ui.workbench.workbench import Workbench

_STALE = "Stale: the inputs have changed. This sweep is of the earlier inputs."
_NO_BASE = "The base project has no schedule, so there is nothing to vary."


class SensitivityTab(QWidget):
    def __init__(self, workbench: Workbench, queue: SolveQueue, ready: Callable[[], bool]) -> None:
        super().__init__()
        self._document, self._queue, self._ready = workbench.document, queue, ready
        self.sweep: Sweep | None = None
        self._checker = TaskRunner(self)
        self._left_out: set[str] = set()
        self.inputs = QPushButton()
        self.inputs.setMenu(QMenu(self))
        self.inputs.menu().aboutToShow.connect(self._list_factors)
        self.reach = NumberBox(1, 95, round(DEFAULT_RANGE * 100), suffix=" %")
        self.reach.setPrefix("± ")
        self.reach.setSingleStep(5)
        self.reach.setAccessibleName("Range")
        self.steps = NumberBox(1, MOST_STEPS, DEFAULT_STEPS)
        self.steps.setAccessibleName("Steps each way")
        self.run_button = button("Run", self.run)
        self.run_button.setProperty("role", "primary")
        self.note = plain_label(role="muted")
        self.note.setMinimumWidth(1)
        self.tornado = SweepChart("Tornado", tornado)
        self.spider = SweepChart("Spider chart", spider)
        self.table = ReportView(workbench, "Sensitivity")
        self._lay_out()
        self._document.opened.connect(self._forget)
        self._lazy = WhenVisible(self, self._refresh, self._document.project_changed, queue.changed)
        self.steps.valueChanged.connect(self._lazy.request)

    def _lay_out(self) -> None:
        bar = QHBoxLayout()
        for text, widget in (("Vary", self.inputs), ("by", self.reach), ("in steps", self.steps)):
            bar.addWidget(plain_label(text))
            bar.addWidget(widget)
        bar.addSpacing(6)
        bar.addWidget(self.note, 1)
        bar.addWidget(self.run_button)
        splitter = QSplitter(Qt.Orientation.Vertical)
        splitter.addWidget(side_by_side(self.tornado, self.spider))
        splitter.addWidget(self.table)
        splitter.setSizes([2000, 1000])
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 6, 0, 0)
        column.addLayout(bar)
        column.addWidget(splitter, 1)

    def _factors(self) -> list[Factor]:
        return [f for f in factors_of(self._document.project) if f.name not in self._left_out]

    def _list_factors(self) -> None:
        menu, names = self.inputs.menu(), [f.name for f in factors_of(self._document.project)]
        menu.clear()
        for name in names:
            action = menu.addAction(plain_caption(name), partial(self._toggle, {name}))
            action.setCheckable(True)
            action.setChecked(name not in self._left_out)
        menu.addSeparator()
        menu.addAction("All", partial(self._toggle, set(self._left_out)))
        menu.addAction("None", partial(self._toggle, set(names) - self._left_out))

    def _toggle(self, names: set[str]) -> None:
        self._left_out ^= names
        self._lazy.request()

    def _forget(self) -> None:
        self._checker.abandon()
        self.sweep, self._left_out = None, set()
        self._lazy.request()

    def _check_saved(self) -> None:
        saved = self._document.sweep
        if saved and self.sweep is None and not self._checker.running:
            self._checker.start(lambda _: saved.verified(), self._show_saved)

    def _show_saved(self, sweep: Sweep) -> None:
        self.sweep = sweep
        self._lazy.request()

    @property
    def running(self) -> bool:
        jobs = (self._queue.current, *self._queue.waiting)
        return any(job and isinstance(job.key, Point) for job in jobs)

    def _refresh(self) -> None:
        self._check_saved()
        sweep, count, project = self.sweep, len(self._factors()), self._document.base.project
        stale = sweep is not None and outdated(sweep.project, project)
        if sweep and not stale:
            sweep.set_tax(project.tax)
        self.inputs.setText(figures.count(count, "input"))
        self.run_button.setEnabled(count > 0 and not self.running)
        solves = 2 * count * int(self.steps.value())
        longest = figures.duration(solves * self._queue.limits().seconds)
        note, role = f"{figures.count(solves, 'solve')}, {longest} at most", "muted"
        if stale or (sweep and sweep.base.result is None and not self.running):
            note, role = _STALE if stale else _NO_BASE, "warning"
        self.note.setText("Checking the saved sweep…" if self._checker.running else note)
        set_role(self.note, role)
        for chart in (self.tornado, self.spider):
            chart.show_sweep(sweep, stale)
        report = sweep.report() if sweep else Report((), ())
        self.table.show_report(report.marked_stale() if stale else report, {})

    def run(self) -> None:
        if not (self.reach.confirm() and self.steps.confirm() and self._ready()):
            return
        changes = spread(self.reach.value() / 100, int(self.steps.value()))
        sweep = self.sweep = Sweep(self._document.project, self._factors(), changes)
        self._checker.abandon()
        self._queue.add(
            [
                QueuedSolve(
                    point,
                    str(point),
                    partial(self._prepare, sweep, point),
                    partial(self._keep, sweep, point),
                )
                for point in sweep.points
            ]
        )

    def _keep(self, sweep: Sweep, point: Point, case: Case) -> None:
        sweep.cases[point] = case
        self._document.set_sweep(saved_sweep(sweep))

    def _prepare(self, sweep: Sweep, point: Point, limits: SolveLimits) -> Solve | None:
        result = self._document.base.result
        if sweep.base.result is None and result and digest(result.project) == digest(sweep.project):
            sweep.base = case_of(result)
        if sweep.base.result is None:
            sweep.base = Case("no_schedule", fault=_NO_BASE)
            return None
        overrides = point.factor.overrides(point.change)
        return partial(solve_case, sweep.project, overrides, limits, sweep.base.schedule)
