"""The wizard's last step: from units to a project that can be solved."""

from collections.abc import Callable

from PySide6.QtWidgets import QHeaderView, QLineEdit

from slc_desktop import figures
from slc_desktop.mine.blocks.building import Terms, equip
from slc_desktop.mine.cells.labels import worded
from slc_desktop.mine.checks import check_project
from slc_desktop.mine.delivery import Delivery, net_metre_costs
from slc_desktop.mine.inputs.fields import each_period, specs
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.rough_npv import rough_npv
from slc_desktop.mine.templates.new_mine import figures_in_force
from slc_desktop.mine.templates.starting import plant_capacity
from slc_desktop.mine.templates.terms import PLANT_TERMS
from slc_desktop.ui.importing.controls import Choice, Form, Listing
from slc_desktop.ui.importing.page import WizardPage
from slc_desktop.ui.importing.preview import LivePreview
from slc_desktop.ui.layout.preview import LayoutPreview
from slc_desktop.ui.layout.wizard_fields import CHOICES, PLACEHOLDER_NOTE, unit_text

_ACCESS = {"decline": "Decline from the surface", "shaft": "Shaft, raises and orepasses"}


class TermsPage(WizardPage):
    title = "Plant and access"
    caption = PLACEHOLDER_NOTE

    def __init__(self, live: LivePreview, name: str, prices: Callable[[], Terms]) -> None:
        super().__init__(live, 3)
        self._prices = prices
        self._form = form = Form(380)
        self.name = QLineEdit(name)
        self.name.textEdited.connect(lambda _: self.changed())
        self.access = Choice("Access", _ACCESS, self.changed)
        self.period = Choice("Schedule by", CHOICES["periods_per_year"], self.changed)
        form.rows.addRow("Name", self.name)
        form.rows.addRow("Access", self.access)
        form.rows.addRow("Schedule by", self.period)
        self.fields = {
            key: form.add_number(specs(Terms)[key], "", self.changed, 66)
            for key in PLANT_TERMS
            if key != "periods_per_year"
        }
        self.section, self.figures = LayoutPreview(), Listing("Starting values")
        self.figures.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.figures.setFixedHeight(self.figures.verticalHeader().defaultSectionSize() * 7 + 14)
        self.lay_out(form, self.section, self.figures)

    def enter(self, given: Project) -> None:
        self._designed = given
        # One LHD serves several drives.
        name = "Active units" if given.drives else specs(Terms)["max_active"].label
        self._form.relabel(self.fields["max_active"], name)
        self.changed()

    def request(self) -> None:
        designed, terms = (
            self._designed,
            Terms.model_validate(
                {
                    **dict(self._prices()),
                    "name": self.name.text(),
                    "access": self.access.currentData(),
                    "periods_per_year": self.period.currentData(),
                    **{key: field.optional() for key, field in self.fields.items()},
                }
            ),
        )
        self.live.request(
            lambda _: _appraised(equip(designed, terms)), lambda answer: self._show(terms, *answer)
        )

    def _show(
        self, terms: Terms, mine: Project, rows: list[list[str]], warnings: list[str]
    ) -> None:
        self.outcome, in_force = mine, figures_in_force(mine, terms)
        for key, field in self.fields.items():
            field.suggest(in_force[key], unit_text(specs(Terms)[key], terms.currency))
        self.section.set_project(mine)
        self.summary.setText("The plant and its costs are scaled to the orebody")
        self.figures.show_rows(("The mine starts with", "Value"), rows, right=(1,))
        self.remarks.show_notes(warnings)

    def refuse(self, text: str) -> None:
        super().refuse(text)
        self.figures.show_rows()


def _ramp_up(project: Project) -> str:
    band, calendar = project.limits.mining, project.calendar
    most = each_period(band.max if band else None, calendar.periods)
    if most[0] == most[-1] or most[-1] != plant_capacity(project):
        return ""
    return f", with a ramp-up to {calendar.name(most.index(most[-1]))}"


def _appraised(project: Project) -> tuple[Project, list[list[str]], list[str]]:
    values, economics, calendar = Delivery(project).value[:, 0], project.economics, project.calendar
    whole = (each_period(v, calendar.periods) for v in (economics.fixed_cost, economics.capital))
    plant = sum(map(sum, whole)) + economics.closure_cost
    metres = sum(heading.length for heading in project.development)
    cost = sum(h.length * each_period(h.cost_per_metre, 1)[0] for h in project.development)
    margin = float(values[values > 0].sum())
    margin += cost - float(net_metre_costs(project)[:, 0] @ [h.length for h in project.development])
    rows = [
        ["The cave", f"A cone that sinks at most {project.rules.levels_per_year} levels a year"],
        ["Horizon", figures.count(calendar.periods, calendar.noun) + _ramp_up(project)],
        ["Plant, overheads and closure", figures.money(plant, project.currency)],
        ["Development", f"{figures.number(metres)} m, {figures.money(cost, project.currency)}"],
        ["Units that pay", f"{(values > 0).sum():,} of {len(values):,}"],
        ["Their margin, undiscounted", figures.money(margin, project.currency)],
    ]
    warnings = list(map(str, worded(project, check_project(project))))
    if margin < cost + plant:
        warnings.append(
            "The ore does not pay for its development and plant: little or none may be mined."
        )
    elif doubt := rough_npv(project).doubt(project.currency):
        warnings.append(doubt)
    return project, rows, warnings
