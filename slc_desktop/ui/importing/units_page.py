"""The steps that share blocks between units: new ones, or those that a project has."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QHeaderView

from slc_desktop import figures
from slc_desktop.files.imports.tables.changes import CellChange, changes
from slc_desktop.mine.blocks.building import BlockMine, design_mine, refresh
from slc_desktop.mine.blocks.cutting import Cutting, starting_cut_offs, suggested_cut
from slc_desktop.mine.blocks.model import GradeTonnage, grade_tonnage
from slc_desktop.mine.blocks.progress import Report
from slc_desktop.mine.blocks.reconciliation import Deposit
from slc_desktop.mine.inputs.fields import specs
from slc_desktop.mine.inputs.mine_grid import CutOff
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.problems import InputError
from slc_desktop.mine.templates.terms import MineTerms
from slc_desktop.ui.importing.controls import Choice, Form, Listing, NumberEdit
from slc_desktop.ui.importing.grade_tonnage import GradeTonnageChart
from slc_desktop.ui.importing.page import ReconciliationTable, WizardPage
from slc_desktop.ui.importing.preview import LivePreview
from slc_desktop.ui.layout.preview import LayoutPreview

_CUT_OFFS = ("cut_off", "value_cut_off")


class UnitsPage(WizardPage):
    title = "Units"
    caption = "Each unit runs across strike from its first ore to its last."

    def __init__(self, live: LivePreview, terms: Callable[[], MineTerms]) -> None:
        super().__init__(live, 3)
        self._deposit: Deposit | None = None
        self._terms = terms
        self._curves: dict[str, tuple[GradeTonnage, str, str]] = {}
        self._form = form = Form(340)
        self.fields: dict[str, NumberEdit] = {}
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
        self._show_basis()

        def work(_: Report) -> tuple[Cutting, GradeTonnage, GradeTonnage]:
            start = starting_cut_offs(given, terms)
            # With prices of 0 nothing has a value, but the grade still tells ore from waste.
            cut = suggested_cut(
                given, CutOff(value=start.value) if start.value else CutOff(start.grade)
            )
            cut = cut.model_copy(update={"cut_off": start.grade, "value_cut_off": start.value})
            by_grade = grade_tonnage(given.tonnes, given.grades[0])
            return cut, by_grade, grade_tonnage(given.tonnes, given.values)

        def suggested(answer: tuple[Cutting, GradeTonnage, GradeTonnage]) -> None:
            self._deposit = given
            for key, value in answer[0]:
                # What the user typed stays when a column or a price is changed.
                if not self.fields[key].isModified():
                    self.fields[key].set_value(value)
            self._curves = {
                "cut_off": (answer[1], "grade", f"{first.grade_unit} {first.id}"),
                "value_cut_off": (answer[2], "net value", money),
            }
            self.changed()

        self.live.request(work, suggested)

    def changed(self) -> None:
        self._show_basis()
        if self._deposit is not None:
            super().changed()

    def _show_basis(self) -> None:
        for row, key in enumerate(_CUT_OFFS, start=1):
            self._form.rows.setRowVisible(row, key == self.basis.currentData())

    def _pick(self, cut_off: float) -> None:
        field = self.fields[self.basis.currentData()]
        field.set_value(cut_off)
        field.setModified(True)
        self.changed()

    def request(self) -> None:
        basis = self.basis.currentData()
        values = {k: f.value() for k, f in self.fields.items() if k == basis or k not in _CUT_OFFS}
        if values["areas"] % 1:
            raise InputError("Areas must be a whole number.")
        cut = Cutting.model_validate(values)
        self.chart.show_curve(*self._curves[basis])
        self.chart.mark(values[basis])
        if deposit := self._deposit:
            self.live.request(partial(design_mine, deposit, cut), self._show)

    def _show(self, mine: BlockMine) -> None:
        self.outcome = project = mine.project
        self.section.set_project(project)
        self.reconciliation.show_reconciliation(mine.reconciliation)
        tables = {"unit": project.units, "level": project.levels, "area": project.areas}
        self.summary.setText(
            "  ·  ".join(figures.count(len(t), noun) for noun, t in tables.items())
        )
        self.remarks.show_notes(mine.notes)

    def refuse(self, text: str) -> None:
        super().refuse(text)
        self.section.set_project(None)
        self.reconciliation.show_rows()


class RefreshPage(WizardPage):
    title = "What changes"
    caption = "Only tonnes and grades change. Units, links, costs and limits stay as they are."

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
            return mine, list(changes(self._project, mine.project))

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
