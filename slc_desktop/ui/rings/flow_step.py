"""The second step: recovery, dilution and the origin of the rock, with the balance."""

from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSplitter, QWidget

from slc_desktop import figures
from slc_desktop.mine.checks import require_valid
from slc_desktop.mine.flow.model import flow_of
from slc_desktop.mine.flow.origin import RockOrigin, flow_note, origin_by_level
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.problems import InputError, Problem
from slc_desktop.planning.draw.tables import flow_balance, origin_columns, scheduled_origin
from slc_desktop.schedule.accounts import Accounts
from slc_desktop.schedule.tables import Column, period_labels, texts
from slc_desktop.ui.charts.chart import Chart
from slc_desktop.ui.common.dialogs import button, plain_label, set_role
from slc_desktop.ui.common.lazy import WhenVisible
from slc_desktop.ui.common.tasks import TaskRunner
from slc_desktop.ui.document.document import Document
from slc_desktop.ui.importing.controls import Choice
from slc_desktop.ui.results.cards import HeadlineCards
from slc_desktop.ui.results.headline import Figure, flow_figure
from slc_desktop.ui.results.tabs import ChartGrid
from slc_desktop.ui.rings.charts import origin_charts
from slc_desktop.ui.rings.parts import ColumnsView, controls, stacked
from slc_desktop.ui.workbench.workspace import flat_tabs

_PAUSE_SECONDS = 0.05


class _ShownFlow(NamedTuple):
    figures: list[Figure]
    charts: list[Chart]
    columns: list[Column]
    balance: list[Column]


def _figures(project: Project, origin: RockOrigin) -> list[Figure]:
    whole = RockOrigin(*(part.sum(axis=1, keepdims=True) for part in origin))
    recoveries = zip(project.elements, whole.recovery, whole.own_recovery, strict=True)
    error = flow_of(project).balance.error
    return [
        Figure("Drawn", figures.tonnes(whole.drawn[0, 0]), "from the rings"),
        Figure("Extraction", figures.percent(whole.extraction[0]), "of the ring tonnes"),
        Figure("Dilution", figures.percent(whole.dilution[0]), "waste to ore"),
        *(
            Figure(
                f"{element.id} recovery",
                figures.percent(every[0]),
                f"{figures.percent(own[0])} on own level",
            )
            for element, every, own in recoveries
        ),
        Figure("Balance", "Holds" if error < 1e-9 else "Fails", "tonnes and metal"),
        flow_figure(project),
    ]


def _shown_flow(project: Project, accounts: Accounts | None) -> _ShownFlow:
    """By period with the `accounts` of a schedule, and otherwise by level."""
    require_valid(project)
    if accounts is None:
        labels = texts("Level", (level.id for level in project.levels))
        origin = origin_by_level(flow_of(project))
    else:
        labels, origin = period_labels(accounts), scheduled_origin(accounts)
    return _ShownFlow(
        _figures(project, origin),
        origin_charts(project, origin, labels.label, list(map(str, labels.values))),
        [labels, *origin_columns(project, origin)],
        flow_balance(project),
    )


class FlowStep(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.runner = TaskRunner(self, expected=InputError)
        self.basis = Choice("Show the flow", {}, self._refresh)
        self.basis.setMinimumContentsLength(26)
        self.cards, self.note = HeadlineCards(), plain_label(role="muted", wrap=True)
        self.charts = ChartGrid("Flow", stacked=1)
        self.table, self.balance = ColumnsView("Flow"), ColumnsView("Balance")
        tables = flat_tabs()
        tables.addTab(self.table, "Table")
        tables.addTab(self.balance, "Balance, if every ring is drawn")
        self._views = QSplitter(Qt.Orientation.Vertical)
        self._views.addWidget(self.charts)
        self._views.addWidget(tables)
        self._views.setSizes([1000, 1000])
        settings = Problem("flow", "dilution_entry", "")
        edit = button("Edit the Flow…", lambda: document.reveal_requested.emit(settings))
        bar = controls("Show", self.basis, None, edit)
        stacked(self, bar, self.cards, self.note, self._views, growing=self._views)
        self.runner.refused.connect(self._refuse)
        changes = (document.project_changed, document.result_changed, document.ring_result_changed)
        WhenVisible(self, self._refresh, *changes)

    def _refresh(self) -> None:
        document, project = self._document, self._document.project
        schedules = {"unit": document.current_result, "ring": document.current_ring_result}
        offered = {"": "By level, if every ring is drawn"} | {
            kind: f"By {project.calendar.noun}, in the {kind} schedule"
            for kind, result in schedules.items()
            if result
        }
        self.basis.offer(offered, self.basis.currentData())
        result = schedules.get(self.basis.currentData())
        accounts = result.accounts if result else None
        if project.drives:
            self.runner.start(lambda _: _shown_flow(project, accounts), self._show, _PAUSE_SECONDS)

    def _show(self, flow: _ShownFlow) -> None:
        self.cards.show_figures(flow.figures)
        self.charts.show_charts(flow.charts)
        self.table.show_columns(flow.columns, totals=True)
        self.balance.show_columns(flow.balance)
        text = "Recovery is the share of the rings' metal that comes out, if the rings below are "
        text += f"drawn too. {flow_note(self._document.project)}"
        if self.basis.count() == 1:
            text += " Solve to see the flow by period."
        self._say(text, "muted")

    def _refuse(self, error: InputError) -> None:
        self._say("The inputs have errors. Correct them to see the flow: see Problems.", "error")

    def _say(self, text: str, role: str) -> None:
        self.note.setText(text)
        set_role(self.note, role)
        for widget in (self.cards, self.charts, self.table, self.balance):
            widget.setEnabled(role != "error")
        if role == "error":
            self.cards.show_figures([])
            self.charts.show_charts([])
            self.table.show_columns([])
            self.balance.show_columns([])
