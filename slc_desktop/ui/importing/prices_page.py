"""The wizard's second step: the prices and costs that tell ore from waste."""

from collections.abc import Callable

from PySide6.QtWidgets import QHeaderView, QLineEdit

from slc_desktop import figures
from slc_desktop.mine.blocks.building import Terms
from slc_desktop.mine.blocks.deposit import break_even_note, priced
from slc_desktop.mine.blocks.model import GradeTonnage, grade_tonnage
from slc_desktop.mine.blocks.reconciliation import Deposit
from slc_desktop.mine.delivery import first_metal_value
from slc_desktop.mine.inputs.fields import specs
from slc_desktop.mine.inputs.mine_grid import CutOff
from slc_desktop.mine.inputs.rows import Element
from slc_desktop.mine.placeholders import unknown_price
from slc_desktop.mine.templates.terms import METAL_FIGURES, MINING_TERMS, MetalTerms
from slc_desktop.ui.importing.controls import Choice, Form, Listing
from slc_desktop.ui.importing.grade_tonnage import GradeTonnageChart
from slc_desktop.ui.importing.page import WizardPage
from slc_desktop.ui.importing.preview import LivePreview
from slc_desktop.ui.layout.wizard_fields import CHOICES, PLACEHOLDER_NOTE, unit_text

_UNIT_WIDTH = 56
_HEADER = ("Element", "Breaks even alone at", "Mean grade of the ore", "Share of its value")


class MetalRows:
    """The part of the form that belongs to one element."""

    def __init__(self, form: Form, name: str, changed: Callable[[], object]) -> None:
        first = form.rows.rowCount()
        form.add_heading(name)
        self.priced_per = Choice(f"{name} priced per", CHOICES["priced_per"], changed)
        form.rows.addRow("Priced per", self.priced_per)
        self.fields = {
            key: form.add_number(specs(MetalTerms)[key], "", changed, _UNIT_WIDTH)
            for key in METAL_FIGURES
        }
        self.rows = range(first, form.rows.rowCount())

    def terms(self) -> MetalTerms:
        given = {key: field.optional() for key, field in self.fields.items()}
        return MetalTerms(priced_per=self.priced_per.currentData(), **given)

    def suggest(self, element: Element, currency: str) -> None:
        for key, field in self.fields.items():
            unit = unit_text(specs(MetalTerms)[key], currency, element)
            field.suggest(getattr(element, key), unit)


class PricesPage(WizardPage):
    title = "Prices and costs"
    caption = PLACEHOLDER_NOTE

    def __init__(self, live: LivePreview) -> None:
        super().__init__(live, 3)
        self._form = form = Form(380)
        self.currency = QLineEdit(Terms().currency)
        self.currency.setAccessibleName("Currency")
        self.currency.textEdited.connect(lambda _: self.changed())
        form.rows.addRow("Currency", self.currency)
        self.fields = {
            key: form.add_number(specs(Terms)[key], "", self.changed, _UNIT_WIDTH)
            for key in MINING_TERMS
            if key != "currency"
        }
        #: An element that is taken out of the model keeps its rows, hidden, and what was typed.
        self.metals: dict[str, MetalRows] = {}
        self.chart, self.shares = GradeTonnageChart(picking=False), Listing("Elements")
        self.shares.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.lay_out(form, self.chart, self.shares)

    def enter(self, given: Deposit) -> None:
        self._deposit, names = given, [element.id for element in given.elements]
        for name in names:
            if name not in self.metals:
                self.metals[name] = MetalRows(self._form, name, self.changed)
        for name, metal in self.metals.items():
            for row in metal.rows:
                self._form.rows.setRowVisible(row, name in names)
        line = self.shares.verticalHeader().defaultSectionSize()
        self.shares.setFixedHeight(line * (min(len(names), 5) + 1) + 14)
        self.changed()

    def terms(self) -> Terms:
        return Terms.model_validate(
            {
                "currency": self.currency.text().strip(),
                "metals": {e.id: self.metals[e.id].terms() for e in self._deposit.elements},
                **{key: field.optional() for key, field in self.fields.items()},
            }
        )

    def request(self) -> None:
        terms, unpriced = self.terms(), self._deposit

        def work(_: object) -> tuple[Deposit, GradeTonnage, list[list[str]], float]:
            deposit = priced(unpriced, terms, terms.metals)
            return deposit, grade_tonnage(deposit.tonnes, deposit.values), *_shares(deposit, terms)

        self.live.request(work, lambda answer: self._show(terms, *answer))

    def _show(
        self, terms: Terms, deposit: Deposit, curve: GradeTonnage, rows: list[list[str]], ore: float
    ) -> None:
        self.outcome = deposit
        for key, field in self.fields.items():
            field.suggest(terms.figure(key), unit_text(specs(Terms)[key], terms.currency))
        for element in deposit.elements:
            self.metals[element.id].suggest(element, terms.currency)
        self.chart.show_curve(curve, "net value", f"{terms.currency}/t")
        self.chart.mark(terms.break_even)
        self.summary.setText(f"{figures.tonnes(ore)} of the model pay for their mining")
        self.shares.show_rows(_HEADER, rows, right=(1, 2, 3))
        unknown = (
            unknown_price(element.id, element.price)
            for element in deposit.elements
            if terms.metals[element.id].price is None
        )
        self.remarks.show_notes([*filter(None, unknown), break_even_note(deposit, terms)])


def _shares(deposit: Deposit, terms: Terms) -> tuple[list[list[str]], float]:
    """What each element gives to the ore that breaks even, and the tonnes of that ore."""
    tonnes = deposit.tonnes * deposit.ore(CutOff(value=terms.break_even))
    ore, value, rows = float(tonnes.sum()), float(tonnes @ deposit.values), []
    for element, content in zip(deposit.elements, deposit.grades @ tonnes, strict=True):
        worth, unit = first_metal_value(element), element.grade_unit
        alone = figures.amount(terms.break_even / worth, unit) if worth > 0 else figures.NOTHING
        mean = figures.amount(content / ore, unit) if ore else figures.NOTHING
        rows.append(
            [element.id, alone, mean, figures.percent(content * worth / value if ore else None, 0)]
        )
    return rows, ore
