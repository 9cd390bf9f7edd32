"""The first step: three draws side by side, of which the planner uses one."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from PySide6.QtWidgets import QFormLayout, QFrame, QLineEdit, QVBoxLayout, QWidget

from slc_desktop import figures
from slc_desktop.mine.arrays import Floats
from slc_desktop.mine.edits.records import changed
from slc_desktop.mine.flow.model import flow_of
from slc_desktop.mine.flow.origin import RockOrigin, flow_note, origin_by_level, origin_by_period
from slc_desktop.mine.inputs.digest import digest
from slc_desktop.mine.inputs.fields import Spec
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.inputs.rings import MAX_EXTRACTION
from slc_desktop.mine.problems import InputError
from slc_desktop.mine.rings.table import with_extractions
from slc_desktop.optimize.events import DEFAULT_TIME_LIMIT
from slc_desktop.planning.draw.rules import USUAL_LEVELS
from slc_desktop.planning.draw.search import (
    BY_LEVEL,
    BY_SHUT_OFF,
    DRAW_PROOF,
    OPTIMISED,
    DrawOutcome,
    compare_draws,
)
from slc_desktop.schedule.objective import proven_gap
from slc_desktop.schedule.result import Result
from slc_desktop.ui.common.dialogs import ask, button, plain_label, set_role
from slc_desktop.ui.common.lazy import WhenVisible
from slc_desktop.ui.common.tasks import Task
from slc_desktop.ui.importing.controls import NumberEdit, side_by_side
from slc_desktop.ui.layout.wizard_fields import typed_figure
from slc_desktop.ui.results.cards import STALE_RESULTS, Banner
from slc_desktop.ui.results.tabs import ChartGrid
from slc_desktop.ui.rings.charts import draw_charts
from slc_desktop.ui.rings.parts import controls, is_large, primary_button, stacked, time_box
from slc_desktop.ui.rings.work import RingWork
from slc_desktop.ui.workbench.workbench import Workbench

#: Makes an undo step that brings a schedule with it.
ApplyStep = Callable[[str, Project, Result | None], object]

_STRATEGIES = {
    BY_LEVEL: "One extraction for each level.",
    BY_SHUT_OFF: "Each ring is drawn until a tonne no longer pays.",
    OPTIMISED: "Each ring gets the extraction that gives the highest NPV found.",
}
_LEVELS = Spec("By level", help="Per cent, from the top down. The last holds for all below.")
_SHUT_OFF = Spec("Shut-off value", help="What the last tonne must earn. Empty: the best of three.")
_LINES = ("Drawn", "Extraction", "Dilution", "Recovery", "Schedule's gap")
_LARGE_MINE_SECONDS = 180


@dataclass(frozen=True, eq=False)
class _ComparedDraw:
    """All that is shown of an outcome, worked out off the window's thread."""

    outcome: DrawOutcome
    inputs: str
    extraction: Floats
    by_level: RockOrigin
    #: Of what its schedule draws, in one column.
    whole: RockOrigin | None

    @staticmethod
    def of(outcome: DrawOutcome) -> "_ComparedDraw":
        flow, result = flow_of(outcome.project), outcome.result
        whole = None
        if result is not None:
            whole = origin_by_period(flow, result.accounts.draw.sum(axis=1, keepdims=True))
        by_level = origin_by_level(flow)
        return _ComparedDraw(outcome, digest(outcome.project), flow.extraction, by_level, whole)


class _DrawCard(QFrame):
    def __init__(self, strategy: str, use: Callable[[], object]) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self._strategy = strategy
        self.setting = plain_label(role="muted", wrap=True)
        self.setting.setMinimumHeight(2 * self.fontMetrics().lineSpacing())
        self.npv, self.rank = plain_label(role="figure"), plain_label()
        self.values = {line: plain_label() for line in _LINES}
        self.use_button = button("Use This Draw", use)
        lines = QFormLayout()
        lines.setVerticalSpacing(1)
        lines.setHorizontalSpacing(10)
        for name, value in self.values.items():
            value.setMinimumWidth(1)
            lines.addRow(plain_label(name, "muted"), value)
        column = QVBoxLayout(self)
        column.setSpacing(3)
        column.addLayout(controls(plain_label(strategy, "heading"), None, self.rank))
        column.addWidget(self.setting, 1)
        column.addWidget(self.npv)
        column.addLayout(lines)
        column.addWidget(self.use_button)

    def show_draw(self, draw: _ComparedDraw | None, best: Result | None) -> None:
        self.setting.setText(draw.outcome.setting if draw else _STRATEGIES[self._strategy])
        result, whole = draw and draw.outcome.result, draw and draw.whole
        texts, npv, rank = [figures.NOTHING] * len(_LINES), "No schedule found" if draw else "", ""
        if result and whole and best:
            project = result.project
            recoveries = zip(project.elements, whole.recovery[:, 0], strict=True)
            texts = [
                figures.tonnes(whole.drawn[0, 0]),
                figures.percent(whole.extraction[0]),
                figures.percent(whole.dilution[0]),
                ", ".join(f"{e.id} {figures.percent(share)}" for e, share in recoveries),
                figures.gap(proven_gap(result)),
            ]
            npv = f"NPV {figures.money(result.npv, project.currency)}"
            rank = "Best found" if result is best else figures.money(result.npv - best.npv, "")
        self.npv.setText(npv or f"NPV {figures.NOTHING}")
        self.rank.setText(rank)
        set_role(self.rank, "good" if result is best else "muted")
        for label, text in zip(self.values.values(), texts, strict=True):
            label.setText(text)
            label.setToolTip("" if label is not self.values[_LINES[-1]] else DRAW_PROOF)


class DrawStep(QWidget):
    def __init__(self, workbench: Workbench, work: RingWork, apply: ApplyStep) -> None:
        super().__init__()
        self._workbench, self._document = workbench, workbench.document
        self._work, self._apply = work, apply
        self.draws: dict[str, _ComparedDraw] = {}
        self._inputs = ""
        self._given: RockOrigin | None = None
        self._used = False
        self.levels = QLineEdit("  ".join(f"{100 * share:g}" for share in USUAL_LEVELS))
        self.levels.setAccessibleName("Extraction by level")
        self.levels.setToolTip(_LEVELS.help)
        self.shut_off = NumberEdit(_SHUT_OFF, lambda: None, "best of three")
        self.levels.setMinimumWidth(110)
        self.shut_off.setFixedWidth(100)
        self.time_limit = time_box()
        self.run_button = primary_button("Compare Draws", self.run)
        self.stale_banner = Banner(STALE_RESULTS)
        self.cards = {name: _DrawCard(name, partial(self.use, name)) for name in _STRATEGIES}
        self.note = plain_label(role="muted", wrap=True)
        self.charts = ChartGrid("Draw", stacked=1)
        bar = controls(
            *("By level (%)", self.levels, "Shut-off", self.shut_off, self.shut_off.unit),
            *(None, "Time limit", self.time_limit, self.run_button),
        )
        cards = side_by_side(*self.cards.values())
        stacked(self, bar, self.stale_banner, cards, self.note, self.charts, growing=self.charts)
        self._lazy = WhenVisible(self, self._refresh, self._document.project_changed, work.changed)
        self._document.opened.connect(self._start_afresh)
        self._start_afresh()

    def _start_afresh(self) -> None:
        self.draws, self._given = {}, None
        large = is_large(self._document.project)
        self.time_limit.setValue(_LARGE_MINE_SECONDS if large else DEFAULT_TIME_LIMIT)
        self._lazy.request()

    @property
    def _known_inputs(self) -> list[str]:
        return [self._inputs, *(draw.inputs for draw in self.draws.values())]

    @property
    def _stale(self) -> bool:
        return bool(self.draws) and not any(map(self._document.has_inputs, self._known_inputs))

    @property
    def _best(self) -> DrawOutcome | None:
        outcomes = [draw.outcome for draw in self.draws.values() if draw.outcome.result]
        return max(reversed(outcomes), key=lambda outcome: outcome.merit, default=None)

    def _refresh(self) -> None:
        document, best, stale = self._document, self._best, self._stale
        self.shut_off.unit.setText(f"{document.project.currency}/t")
        self.run_button.setEnabled(self._work.free)
        self.stale_banner.setVisible(stale)
        for name, card in self.cards.items():
            draw = self.draws.get(name)
            card.show_draw(draw, best.result if best else None)
            in_use = draw is not None and document.has_inputs(draw.inputs)
            card.use_button.setText("In Use" if in_use else "Use This Draw")
            in_use &= document.current_result is not None
            usable = bool(draw and draw.outcome.result) and not (stale or in_use)
            card.use_button.setEnabled(usable and self._work.free)
        lead = (
            "Each draw has a verified unit schedule, but the two rules get less time to find "
            f"theirs. {DRAW_PROOF}"
            if self.draws
            else "How much you draw from each ring sets the recovery and the dilution. Compare "
            "Draws schedules three draws. The project changes only when you use one."
        )
        self.note.setText(f"{lead} {flow_note(document.project)}")

    def _extractions(self) -> list[float]:
        words = self.levels.text().replace(";", " ").replace(", ", " ").replace("%", " ").split()
        shares = [typed_figure(word, _LEVELS) / 100 for word in words]
        if not shares or not all(0.05 <= share <= MAX_EXTRACTION for share in shares):
            raise InputError(
                f"By level: give per cents from 5 to {100 * MAX_EXTRACTION:,.0f}, with spaces "
                "between them, such as 40 60 90 100."
            )
        return shares

    def run(self) -> None:
        refusal = "The draws cannot be compared."
        try:
            levels, shut_off = self._extractions(), self.shut_off.optional()
        except InputError as error:
            self._workbench.show_error(refusal, str(error))
            return
        if not (self.time_limit.confirm() and self.may_discard()):
            return
        document, seconds = self._document, self.time_limit.value()
        project, start = document.project, document.result.schedule if document.result else None

        def compare(task: Task[Any]) -> None:
            task.tell(origin_by_level(flow_of(project)))
            outcomes = compare_draws(
                project, levels=levels, shut_off=shut_off, time_limit=seconds, start=start,
                report=task.report, stop=task.cancelled,
                on_outcome=lambda outcome: task.tell(_ComparedDraw.of(outcome)),
            )  # fmt: skip
            if outcomes[-1].result is None:
                task.tell(_ComparedDraw.of(outcomes[-1]))

        self.draws, self._inputs, self._used = {}, document.digest, False
        self.charts.show_charts([])
        self._work.start("Comparing the draws", refusal, compare, self._finish, self._take)

    def _take(self, found: _ComparedDraw | RockOrigin) -> None:
        if isinstance(found, RockOrigin):
            self._given = found
            return
        self.draws[found.outcome.strategy] = found
        origins = {
            name: d.by_level if (d := self.draws.get(name)) else None for name in _STRATEGIES
        }
        self.charts.show_charts(
            draw_charts(found.outcome.project, {"Before": self._given} | origins)
        )
        self._lazy.request()

    def _finish(self, _: None) -> None:
        self._workbench.show_status(
            "No draw got a schedule. Allow more time, or press Solve to see why."
            if not self._best
            else "The draws are compared. Choose one on the Rings page."
            if OPTIMISED in self.draws
            else "The comparison ended before the optimised draw. Allow more time for that one."
        )

    def use(self, strategy: str) -> None:
        """On the project as it is now, which may have other names or ring rules."""
        draw, project = self.draws[strategy], self._document.project
        if self._document.digest in self._known_inputs:
            # The very same drives, for which the flow and the digest are already worked out.
            project = changed(project, drives=draw.outcome.project.drives)
        else:
            project = with_extractions(project, draw.extraction)
        self._used = True
        self._apply(f"Use the draw: {strategy.lower()}", project, draw.outcome.result)
        self._workbench.show_status("The draw is in use. Its unit schedule is on the Results page.")
        self._lazy.request()

    def may_discard(self) -> bool:
        """A comparison takes minutes, and is not saved with the project."""
        if (best := self._best) is None or self._used or self._stale:
            return True
        title = "You have used none of the draws that were compared."
        text = "They are not saved with the project. Only the draw that you use is."
        answer = ask(self, title, text, "Use the Best", "Discard", "Cancel")
        if answer == "Use the Best":
            self.use(best.strategy)
        return answer != "Cancel"
