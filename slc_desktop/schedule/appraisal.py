"""The figures by which a board judges a schedule, and what its NPV includes."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from slc_desktop import figures
from slc_desktop.mine.arrays import Floats, period_matrix
from slc_desktop.mine.flow.origin import flow_note
from slc_desktop.mine.inputs.fields import each_period
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.placeholders import placeholder_note
from slc_desktop.schedule.accounts import TRACE, Accounts
from slc_desktop.schedule.returns import Measure, internal_rate, payback_years, peak_funding
from slc_desktop.schedule.tax import TaxAccounts
from slc_desktop.schedule.verifier import TOLERANCE


class UnitCost(NamedTuple):
    """Before tax. `all_in` adds capital, capital development and closure to `operating`."""

    operating: float
    all_in: float


class Appraisal:
    """Payback and peak funding are undiscounted, and after tax if the project has a tax rate."""

    def __init__(self, accounts: Accounts) -> None:
        project, per_year = accounts.project, accounts.project.calendar.periods_per_year
        self._accounts = accounts
        self.tax = tax = TaxAccounts(accounts)
        self.taxed = project.tax.rate > 0
        self.irr = internal_rate(accounts.cash_flow, per_year)
        self.irr_after_tax = internal_rate(tax.cash_flow, per_year) if self.taxed else self.irr
        self.payback = payback_years(tax.cash_flow, per_year)
        self.peak_funding = peak_funding(tax.cash_flow)
        revenues = (accounts.metal * accounts.net_price).sum(axis=1)
        self._main = int(revenues.argmax())
        #: The element that earns most. The others are by-products.
        self.main_element = project.elements[self._main]
        self.has_by_products = bool(np.delete(revenues, self._main).any())

    def _unit_cost(self, income: float, quantity: float) -> UnitCost | None:
        """All that lies between `income` and the cash flow is cost."""
        accounts = self._accounts
        if quantity <= 0 or not accounts.producing:
            return None
        all_in = income - float(accounts.cash_flow.sum())
        lasting = float((self.tax.invested + accounts.closure_cost).sum())
        return UnitCost((all_in - lasting) / quantity, all_in / quantity)

    @property
    def cost_per_tonne(self) -> UnitCost | None:
        """The costs on site, for each tonne of plant feed: no selling cost and no royalty."""
        accounts = self._accounts
        return self._unit_cost(float(accounts.revenue.sum()), float(accounts.feed.sum()))

    @property
    def cost_of_metal(self) -> UnitCost | None:
        """For each payable unit of the main element, less what the by-products earn."""
        accounts, element = self._accounts, self.main_element
        payable = accounts.metal[self._main] * element.payable
        prices = period_matrix([element.price], accounts.periods)[0]
        return self._unit_cost(float(payable @ prices), float(payable.sum()))

    def in_words(self) -> Iterator[tuple[str, str, str]]:
        """The label, the value and a short note of each figure."""
        project, element = self._accounts.project, self.main_element
        money, basis = project.currency, "after tax" if self.taxed else "before tax"
        if self.taxed:
            rate = f"tax at {figures.share(project.tax.rate)}"
            yield "NPV after tax", figures.money(self.tax.npv, money), rate
            yield _rate_in_words("IRR after tax", self.irr_after_tax)
        yield _rate_in_words("IRR before tax", self.irr)
        years, reason = self.payback
        yield "Payback", "None" if years is None else f"{years:.1f} years", reason or basis
        yield "Peak funding", figures.money(self.peak_funding, money), basis
        credit = "net of by-products" * self.has_by_products
        for label, cost, note in (
            ("All-in cost per t fed", self.cost_per_tonne, ""),
            (f"All-in per {element.metal_unit} {element.id}", self.cost_of_metal, credit),
        ):
            if cost:
                operating = f"operating {figures.money_in_full(cost.operating, '')}"
                yield label, figures.money_in_full(cost.all_in, money), note or operating


def _rate_in_words(label: str, rate: Measure) -> tuple[str, str, str]:
    text = "None" if rate.value is None else figures.percent(rate.value)
    return label, text, rate.reason or "a year"


def life_of_mine_grades(accounts: Accounts) -> list[float | None]:
    """By element: the diluted head grades of the periods, weighted by the plant feed."""
    fed = np.isfinite(accounts.head_grade[0])
    if not fed.any():
        return [None] * len(accounts.head_grade)
    grades = np.average(accounts.diluted_grade[:, fed], axis=1, weights=accounts.feed[fed])
    return list(map(float, grades))


def left_behind(accounts: Accounts) -> Floats:
    """The diluted tonnes of each unit that are never drawn."""
    share = 1 - accounts.drawn[:, -1]
    return np.where(share > TOLERANCE, share * accounts.unit_tonnes, 0.0)


def units_drawn(accounts: Accounts) -> tuple[int, int, int]:
    """How many units end drawn in full, drawn in part, and untouched."""
    drawn = accounts.drawn[:, -1]
    full, none = int((drawn >= 1 - TOLERANCE).sum()), int((drawn <= TRACE).sum())
    return full, len(drawn) - full - none, none


def optional_costs(project: Project) -> dict[str, bool]:
    """Whether the project has each of the costs that a project may lack."""
    economics = project.economics
    return {
        "fixed cost": any(each_period(economics.fixed_cost, 1)),
        "capital": any(each_period(economics.capital, 1)),
        "closure cost": economics.closure_cost > 0,
        "royalty": any(element.royalty for element in project.elements),
    }


def npv_basis(project: Project) -> str:
    """What goes with every NPV: what it includes, and whether it rests on guesses."""
    return " ".join(
        filter(None, [_counted(project), placeholder_note(project), flow_note(project)])
    )


def _counted(project: Project) -> str:
    costs = optional_costs(project)
    counted = ["mining", "processing", "development", *(name for name in costs if costs[name])]
    zero = [name for name in costs if not costs[name]]
    when = f"the {project.economics.discounting} of each {project.calendar.noun}"
    text = f"The NPV is before tax, is discounted from {when}, and includes "
    text += figures.listing(counted)
    if zero:
        text += f"; {figures.listing(zero)} {'are' if zero[1:] else 'is'} zero"
    return f"{text}."
