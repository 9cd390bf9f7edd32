"""The wizard's last step: from units to a project that can be solved."""

from PySide6.QtWidgets import QHeaderView, QLineEdit

from slc_desktop import figures
from slc_desktop.mine.blocks.building import Terms, equip, starting_prices
from slc_desktop.mine.checks import check_project
from slc_desktop.mine.delivery import Delivery
from slc_desktop.mine.inputs.fields import Spec, each_period, specs
from slc_desktop.mine.inputs.project import Project
from slc_desktop.ui.importing.controls import Choice, Form, Listing, NumberEdit
from slc_desktop.ui.importing.page import WizardPage
from slc_desktop.ui.importing.preview import LivePreview
from slc_desktop.ui.layout.preview import LayoutPreview

_ACCESS = {"decline": "Decline from the surface", "shaft": "Shaft, raises and orepasses"}
_NUMBERS = ("cost_per_tonne", "dilution", "recovery", "discount_rate")


class TermsPage(WizardPage):
    title = "Prices and costs"
    caption = "These are placeholders: enter your own here, or later in the tables."

    def __init__(self, live: LivePreview, name: str) -> None:
        super().__init__(live, 3)
        self._designed: Project | None = None
        self._form = form = Form(340)
        self.name = QLineEdit(name)
        self.name.textEdited.connect(lambda _: self.changed())
        self.access = Choice("Access", _ACCESS, self.changed)
        form.rows.addRow("Name", self.name)
        form.rows.addRow("Access", self.access)
        self.fields: dict[str, NumberEdit] = {}
        for key in _NUMBERS:
            self.fields[key] = form.add_number(specs(Terms)[key], "USD/t", self.changed)
            self.fields[key].set_value(getattr(Terms(), key))
        self.prices: dict[tuple[str, str], NumberEdit] = {}
        self.section, self.figures = LayoutPreview(), Listing("Starting values")
        self.figures.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.figures.setFixedHeight(self.figures.verticalHeader().defaultSectionSize() * 7 + 14)
        self.lay_out(form, self.section, self.figures)

    def enter(self, given: Project) -> None:
        self._designed = given
        prices = starting_prices(given, Terms())
        keys = [(element.id, element.metal_unit) for element in given.elements]
        for key in self.prices.keys() - set(keys):
            if row := self.prices.pop(key).parentWidget():
                self._form.rows.removeRow(row)
        for name, unit in keys:
            if (name, unit) not in self.prices:
                spec = Spec(f"Price of {name}")
                self.prices[name, unit] = self._form.add_number(spec, f"USD/{unit}", self.changed)
            if not self.prices[name, unit].isModified():
                self.prices[name, unit].set_value(prices[name])
        self.changed()

    def request(self) -> None:
        terms = Terms.model_validate(
            {
                "name": self.name.text(),
                "access": self.access.currentData(),
                "prices": {name: edit.value() for (name, _), edit in self.prices.items()},
                **{key: field.value() for key, field in self.fields.items()},
            }
        )
        if designed := self._designed:
            self.live.request(lambda _: _appraised(equip(designed, terms)), self._show)

    def _show(self, answer: tuple[Project, list[list[str]], list[str]]) -> None:
        self.outcome, rows, warnings = answer
        self.section.set_project(self.outcome)
        self.summary.setText("Capacities are scaled to the orebody")
        self.figures.show_rows(("The mine starts with", "Value"), rows, right=(1,))
        self.remarks.show_notes(warnings)

    def refuse(self, text: str) -> None:
        super().refuse(text)
        self.figures.show_rows()


def _appraised(project: Project) -> tuple[Project, list[list[str]], list[str]]:
    values, limits = Delivery(project).value[:, 0], project.limits
    plant = each_period(limits.processing.max if limits.processing else None, 1)[0]
    metres = sum(heading.length for heading in project.development)
    cost = sum(h.length * each_period(h.cost_per_metre, 1)[0] for h in project.development)
    margin = float(values[values > 0].sum())
    rows = [
        ["Mining and plant capacity", f"{figures.tonnes(plant)} a year"],
        ["Units drawn at once", figures.number(each_period(limits.max_active, 1)[0])],
        ["Horizon", figures.count(project.calendar.periods, "year")],
        ["Development", f"{figures.number(metres)} m, {figures.money(cost, project.currency)}"],
        ["Units that pay", f"{(values > 0).sum():,} of {len(values):,}"],
        ["Their margin, undiscounted", figures.money(margin, project.currency)],
    ]
    warnings = [str(problem) for problem in check_project(project)]
    if margin < cost:
        warnings.append(
            "The ore does not pay for all its development: little or none may be mined."
        )
    return project, rows, warnings
