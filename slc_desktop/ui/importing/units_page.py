"""The steps that share blocks between units: new ones, or those that a project has."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QHeaderView

from slc_desktop import figures
from slc_desktop.files.imports.tables.changes import CellChange, changes
from slc_desktop.mine.blocks.building import BlockMine, refresh
from slc_desktop.mine.blocks.cutting import Cutting, starting_cut_offs, suggested_cut
from slc_desktop.mine.blocks.model import GradeTonnage, grade_tonnage
from slc_desktop.mine.blocks.progress import Report
from slc_desktop.mine.blocks.reconciliation import Deposit
from slc_desktop.mine.blocks.ring_design import design_counts, suggested_ring_cut
from slc_desktop.mine.inputs.fields import specs
from slc_desktop.mine.inputs.mine_grid import CutOff
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.problems import InputError
from slc_desktop.mine.templates.terms import MineTerms
from slc_desktop.ui.importing.controls import Choice, Form, Listing, NumberEdit
from slc_desktop.ui.importing.grade_tonnage import GradeTonnageChart
from slc_desktop.ui.importing.page import ReconciliationTable, WizardPage
from slc_desktop.ui.importing.preview import LivePreview
from slc_desktop.ui.importing.ring_rows import RingRows
from slc_desktop.ui.layout.preview import LayoutPreview

_CUT_OFFS = ("cut_off", "value_cut_off")


class UnitsPage(WizardPage):
    title = "Units"
    caption = "A unit runs across strike from its first ore to its last, or as far as rings pay."

    def __init__(
        self,
        live: LivePreview,
        terms: Callable[[], MineTerms],
        ask_drawing: Callable[[], Path | None],
    ) -> None:
        super().__init__(live, 3)
        self._deposit: Deposit | None = None
        self._terms = terms
        self._curves: dict[str, tuple[GradeTonnage, str, str]] = {}
        self._form = form = Form(340)
        self.fields: dict[str, NumberEdit] = {}
        self.rings = RingRows(form, self.changed, ask_drawing)
        #: For units only, and for rings.
        self._suggested: tuple[Cutting, ...] = ()
        self._filled_for: bool | None = None
        self.basis = Choice("Select ore by", {}, self.changed)
        form.rows.addRow("Select ore by", self.basis)
        self.chart = GradeTonnageChart()
        self.chart.picked.connect(self._pick)
        self.chart.setMinimumHeight(200)
        for key, spec in specs(Cutting).items():
            if key == "azimuth":
                form.rows.addRow(self.chart)
            self.fields[key] = form.add_number(
                spec, "" if key in _CUT_OFFS else spec.unit, self.changed
            )
        self.rings.add_fields()
        self.section, self.reconciliation = LayoutPreview(), ReconciliationTable()
        self.lay_out(form, self.section, self.reconciliation)

    def enter(self, given: Deposit) -> None:
        if given is self._deposit:
            self.changed()
            return
        self.outcome = self._deposit = None
        self.section.set_project(None)
        first, terms = given.elements[0], self._terms()
        bases = {"value_cut_off": "Net value", "cut_off": f"Grade of {first.id}"}
        self.basis.offer(bases, self.basis.currentData())
        self.fields["cut_off"].unit.setText(first.grade_unit)
        self.fields["value_cut_off"].unit.setText(money := f"{terms.currency}/t")
        self._show_rows()

        def work(_: Report) -> tuple[tuple[Cutting, ...], GradeTonnage, GradeTonnage]:
            start = starting_cut_offs(given, terms)
            # With prices of 0 nothing has a value, but the grade still tells ore from waste.
            ore = CutOff(value=start.value) if start.value else CutOff(start.grade)
            both = {"cut_off": start.grade, "value_cut_off": start.value}
            cuts = suggested_cut(given, ore), suggested_ring_cut(given, ore)
            by_grade = grade_tonnage(given.tonnes, given.grades[0])
            return (
                tuple(cut.model_copy(update=both) for cut in cuts),
                by_grade,
                grade_tonnage(given.tonnes, given.values),
            )

        def suggested(answer: tuple[tuple[Cutting, ...], GradeTonnage, GradeTonnage]) -> None:
            self._deposit, self._suggested, self._filled_for = given, answer[0], None
            self._curves = {
                "cut_off": (answer[1], "grade", f"{first.grade_unit} {first.id}"),
                "value_cut_off": (answer[2], "net value", money),
            }
            self.changed()

        self.live.request(work, suggested)

    def changed(self) -> None:
        self._show_rows()
        if self._deposit is None:
            return
        if self._filled_for != self.rings.wanted:
            self._filled_for = self.rings.wanted
            for key, value in self._suggested[self.rings.wanted]:
                # What the user typed stays when a column or a price is changed.
                if not self.fields[key].isModified():
                    self.fields[key].set_value(value)
        super().changed()

    def _idle(self) -> set[str]:
        return {*_CUT_OFFS, *self.rings.idle()} - {self.basis.currentData()}

    def _show_rows(self) -> None:
        for key, field in (self.fields | self.rings.fields).items():
            self._form.show_number(field, key not in self._idle())
        self.rings.offer_layers()

    def _pick(self, cut_off: float) -> None:
        field = self.fields[self.basis.currentData()]
        field.set_value(cut_off)
        field.setModified(True)
        self.changed()

    def request(self) -> None:
        basis = self.basis.currentData()
        values = self._suggested[self.rings.wanted].model_dump(exclude=set(_CUT_OFFS))
        values |= {k: f.value() for k, f in self.fields.items() if k not in self._idle()}
        if "top" in self._idle():
            values["top"] = min(values["top"], values["surface"])
        if values["areas"] % 1:
            raise InputError("Areas must be a whole number.")
        cut = Cutting.model_validate(values)
        self.chart.show_curve(*self._curves[basis])
        self.chart.mark(values[basis])
        if deposit := self._deposit:
            self.live.request(self.rings.work(deposit, cut), self._show)

    def _show(self, mine: BlockMine) -> None:
        self.outcome = project = mine.project
        self.section.set_project(project)
        self.reconciliation.show_reconciliation(mine.reconciliation)
        self.summary.setText("  ·  ".join(design_counts(project)))
        self.rings.offer_layers()
        self.remarks.show_notes(mine.notes)

    def refuse(self, text: str) -> None:
        super().refuse(text)
        self.section.set_project(None)
        self.reconciliation.show_rows()
        self.rings.offer_layers()


class RefreshPage(WizardPage):
    title = "What changes"
    caption = (
        "Only tonnes and grades change. Units, drives, links, costs and limits stay as they are."
    )

    def __init__(self, live: LivePreview, project: Project) -> None:
        super().__init__(live, 3)
        self._project = project
        self.changes, self.reconciliation = Listing("Changes"), ReconciliationTable()
        self.changes.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.lay_out(None, self.changes, self.reconciliation)

    def enter(self, given: Deposit) -> None:
        self._deposit = given
        self.changed()

    def request(self) -> None:
        deposit = self._deposit

        def work(report: Report) -> tuple[BlockMine, list[CellChange]]:
            mine = refresh(self._project, deposit, report)
            # The units show the sum of their rings, which are too many to list.
            old, new = (p.model_copy(update={"drives": ()}) for p in (self._project, mine.project))
            return mine, list(changes(old, new))

        self.live.request(work, lambda answer: self._show(*answer))

    def _show(self, mine: BlockMine, changed: list[CellChange]) -> None:
        def cells(change: CellChange) -> list[str]:
            decimals = 4 if change.field.startswith("Grade") else 0
            numbers = (change.old, change.new, change.new - (change.old or 0))
            return [change.row, change.field, *(figures.number(n, decimals) for n in numbers)]

        self.outcome = mine.project
        header = ("Unit", "What", "Now", "After the import", "Difference")
        self.changes.show_rows(header, changed, cells, right=(2, 3, 4))
        self.reconciliation.show_reconciliation(mine.reconciliation)
        before = figures.tonnes(sum(unit.ore_tonnes for unit in self._project.units))
        after = figures.tonnes(mine.reconciliation.in_units.tonnes)
        count = f"{len({change.row for change in changed}):,} of {len(mine.project.units):,}"
        self.summary.setText(f"{count} units change  ·  {before} become {after}")
        self.remarks.show_notes(mine.notes)

    def refuse(self, text: str) -> None:
        super().refuse(text)
        self.changes.show_rows()
        self.reconciliation.show_rows()
