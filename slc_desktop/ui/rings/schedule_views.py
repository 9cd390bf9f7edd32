"""The views of a ring schedule: its Gantt, its steps, its reconciliation and its draw sheet."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSplitter, QStackedWidget, QWidget

from slc_desktop.schedule.rings import tables
from slc_desktop.schedule.rings.schedule import step_noun
from slc_desktop.ui.common.dialogs import plain_label
from slc_desktop.ui.common.lazy import WhenVisible
from slc_desktop.ui.document.document import Document
from slc_desktop.ui.results.tabs import ChartGrid, GanttTab
from slc_desktop.ui.rings.charts import reconciliation_charts, step_charts
from slc_desktop.ui.rings.parts import ColumnsView, controls, stacked
from slc_desktop.ui.rings.step_choice import StepChoice
from slc_desktop.ui.workbench.workspace import flat_tabs


class _Reconciliation(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.note = plain_label(wrap=True)
        self.charts = ChartGrid("Reconciliation", stacked=1)
        self.table = ColumnsView("Reconciliation")
        views = QSplitter(Qt.Orientation.Vertical)
        views.addWidget(self.charts)
        views.addWidget(self.table)
        views.setSizes([1000, 800])
        stacked(self, self.note, views, growing=views)
        changes = (document.project_changed, document.result_changed, document.ring_result_changed)
        WhenVisible(self, self._refresh, *changes)

    def _refresh(self) -> None:
        rings, units = self._document.current_ring_result, self._document.current_result
        if rings is None or units is None:
            self.note.setText("The two schedules can be compared only while neither is stale.")
            self.charts.show_charts([])
            self.table.show_columns([])
            return
        both = rings.accounts, units.accounts
        self.note.setText(tables.beside_units(*both))
        self.charts.show_charts(reconciliation_charts(*both))
        self.table.show_columns(tables.reconciliation_columns(*both), totals=True)


class _DrawSheet(QWidget):
    """Its step is that of playback, so that the plan shows the same brows."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.step = StepChoice(self._choose)
        self.table, self._noun = ColumnsView("Draw sheet"), plain_label()
        note = plain_label(tables.SHEET_GRADES, "muted")
        note.setMinimumWidth(1)
        bar = controls(self._noun, self.step, note, None)
        stacked(self, bar, self.table, growing=self.table)
        self.table.selectionModel().currentRowChanged.connect(self._select)
        WhenVisible(self, self._refresh, document.ring_result_changed, document.period_changed)

    def _choose(self) -> None:
        if self._document.current_ring_result:
            self._document.set_step(self.step.currentData())
        self._show_sheet()

    def _refresh(self) -> None:
        if (result := self._document.ring_result) is not None:
            self._noun.setText(step_noun(result.project).capitalize())
            self.step.offer_steps(result.accounts, self._document.step)
            self._show_sheet()

    def _show_sheet(self) -> None:
        if (result := self._document.ring_result) is not None:
            sheet = tables.draw_sheet(result.accounts, self.step.currentData())
            self.table.show_columns(sheet[1:], totals=True)

    def _select(self) -> None:
        row, values = self.table.currentIndex().row(), {c.key: c.values for c in self.table.columns}
        if 0 <= row < len(values["drive"]) and self._document.current_ring_result:
            drive, ring = str(values["drive"][row]), int(values["ring"][row] or 1)
            self._document.select(drives=[drive], ring=(drive, ring - 1))


class ScheduleViews(QStackedWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.gantt_tab, self.charts = GanttTab(document, rings=True), ChartGrid("Ring schedule")
        self.table = ColumnsView("Ring schedule by step")
        self.reconciliation, self.draw_sheet = _Reconciliation(document), _DrawSheet(document)
        self.tabs = flat_tabs()
        for title, tab in (
            ("Gantt", self.gantt_tab),
            ("Tonnes and grade", self.charts),
            ("Table", self.table),
            ("Reconciliation", self.reconciliation),
            ("Draw sheet", self.draw_sheet),
        ):
            self.tabs.addTab(tab, title)
        waiting = plain_label("No ring schedule yet", "heading")
        waiting.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.addWidget(waiting)
        self.addWidget(self.tabs)
        changed = document.ring_result_changed
        WhenVisible(self, lambda: self.setCurrentIndex(document.ring_result is not None), changed)
        WhenVisible(self.charts, self._show_charts, changed)
        WhenVisible(self.table, self._show_table, changed)

    def _show_charts(self) -> None:
        result = self._document.ring_result
        self.charts.show_charts(step_charts(result.accounts) if result else [])

    def _show_table(self) -> None:
        result = self._document.ring_result
        self.table.show_columns(tables.step_columns(result.accounts) if result else [], totals=True)
