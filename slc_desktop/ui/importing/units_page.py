"""The steps that share blocks between units: new ones, or those that a project has."""

from functools import partial

from PySide6.QtWidgets import QHeaderView

from slc_desktop import figures
from slc_desktop.files.imports.tables.changes import CellChange, changes
from slc_desktop.mine.blocks.building import BlockMine, design_mine, refresh
from slc_desktop.mine.blocks.cutting import Cutting, suggested_cut
from slc_desktop.mine.blocks.model import GradeTonnage, grade_tonnage
from slc_desktop.mine.blocks.progress import Report
from slc_desktop.mine.blocks.reconciliation import Deposit
from slc_desktop.mine.inputs.fields import specs
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.problems import InputError
from slc_desktop.ui.importing.controls import Form, Listing, NumberEdit
from slc_desktop.ui.importing.grade_tonnage import GradeTonnageChart
from slc_desktop.ui.importing.page import ReconciliationTable, WizardPage
from slc_desktop.ui.importing.preview import LivePreview
from slc_desktop.ui.layout.preview import LayoutPreview


class UnitsPage(WizardPage):
    title = "Units"
    caption = "Each unit runs across strike from its first ore to its last."

    def __init__(self, live: LivePreview) -> None:
        super().__init__(live, 3)
        self._deposit: Deposit | None = None
        form = Form(340)
        self.fields: dict[str, NumberEdit] = {}
        self.chart = GradeTonnageChart()
        self.chart.picked.connect(self._pick)
        for key, spec in specs(Cutting).items():
            self.fields[key] = form.add_number(
                spec, "" if key == "cut_off" else spec.unit, self.changed
            )
            if key == "cut_off":
                form.rows.addRow(self.chart)
                self.chart.setMinimumHeight(210)
        self.section, self.reconciliation = LayoutPreview(), ReconciliationTable()
        self.lay_out(form, self.section, self.reconciliation)

    def enter(self, given: Deposit) -> None:
        if given is self._deposit:
            self.changed()
            return
        self.outcome = self._deposit = None
        self.section.set_project(None)

        def suggested(answer: tuple[Cutting, GradeTonnage]) -> None:
            self._deposit = given
            for key, value in answer[0]:
                # What the user typed stays when a column is changed.
                if not self.fields[key].isModified():
                    self.fields[key].set_value(value)
            self.fields["cut_off"].unit.setText(given.elements[0].grade_unit)
            self.chart.show_curve(given, answer[1])
            self.changed()

        self.live.request(
            lambda _: (suggested_cut(given), grade_tonnage(given.tonnes, given.grades[0])),
            suggested,
        )

    def changed(self) -> None:
        if self._deposit is not None:
            super().changed()

    def _pick(self, cut_off: float) -> None:
        self.fields["cut_off"].set_value(cut_off)
        self.fields["cut_off"].setModified(True)
        self.changed()

    def request(self) -> None:
        values = {key: field.value() for key, field in self.fields.items()}
        if values["areas"] % 1:
            raise InputError("Areas must be a whole number.")
        cut = Cutting.model_validate(values)
        self.chart.mark(cut.cut_off)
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
