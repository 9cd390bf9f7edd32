"""The columns of the period table, which the window and every export show."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from slc_desktop import figures
from slc_desktop.mine.arrays import Floats, ratio
from slc_desktop.mine.inputs.fields import each_period
from slc_desktop.schedule.accounts import Accounts
from slc_desktop.schedule.appraisal import optional_costs
from slc_desktop.schedule.mixing import true_mixing
from slc_desktop.schedule.tax import TaxAccounts

if TYPE_CHECKING:
    import pandas as pd

Style = Literal["text", "whole", "tenths", "metres", "grade", "share", "factor", "figure", "price"]
Entry = str | float | None

#: On the screen and on paper.
DECIMALS: dict[Style, int] = {"whole": 0, "tenths": 1, "metres": 0, "grade": 3, "factor": 4}
#: The keys of the columns that are taken from the revenue.
COSTS = ("royalty", "cost", "access", "fixed", "capital", "closure")


@dataclass(frozen=True)
class Column:
    """`key` finds a column for a formula or a chart. An empty cell is None."""

    label: str
    unit: str
    values: Sequence[Entry]
    key: str = ""
    style: Style = "text"
    summed: bool = False
    #: Of a grade: its mean over all the tonnes, which stands where a sum would.
    mean: float | None = None

    @property
    def title(self) -> str:
        return f"{self.label} ({self.unit})" if self.unit else self.label

    @property
    def total(self) -> float:
        return sum(value for value in self.values if isinstance(value, float))

    @property
    def overall(self) -> float | None:
        """What the row of totals shows."""
        return self.total if self.summed else self.mean


def entry_text(value: Entry, style: Style) -> str:
    if isinstance(value, str):
        return value
    return (
        figures.percent(value)
        if style == "share"
        else figures.number(value, DECIMALS.get(style, 2))
    )


def texts(label: str, values: Iterable[str | None], key: str = "") -> Column:
    return Column(label, "", [text or None for text in values], key)


def numbers(
    label: str, unit: str, values: Any, key: str = "", style: Style = "whole", summed: bool = False
) -> Column:
    floats = (np.asarray(values, dtype=float) + 0.0).tolist()
    return Column(label, unit, [n if n == n else None for n in floats], key, style, summed)


def amounts(label: str, unit: str, values: Any, key: str = "", style: Style = "whole") -> Column:
    """Numbers that add up to a total."""
    return numbers(label, unit, values, key, style, summed=True)


def grades(label: str, unit: str, values: Floats, tonnes: Floats, key: str = "") -> Column:
    """Their mean is weighted by the tonnes."""
    known = np.isfinite(values) & (tonnes > 0)
    mean = float(np.average(values[known], weights=tonnes[known])) if known.any() else None
    return replace(numbers(label, unit, values, key, "grade"), mean=mean)


def period_labels(accounts: Accounts) -> Column:
    calendar = accounts.project.calendar
    return texts(calendar.noun.capitalize(), map(calendar.label, range(accounts.periods)), "label")


def production_columns(accounts: Accounts) -> Iterator[Column]:
    project, periods, limit = accounts.project, accounts.periods, accounts.project.limits.processing
    yield amounts("Mined, diluted", "t", accounts.mined, "mined")
    yield amounts("Plant feed", "t", accounts.feed, "feed")
    if limit and limit.max is not None:
        yield numbers("Plant capacity", "t", each_period(limit.max, periods, np.nan), "capacity")
    if any(drive.development_ore for drive in project.drives):
        yield amounts("Development ore in the feed", "t", accounts.development_ore)
        ore = accounts.development_ore
        for element, grade in zip(
            project.elements, ratio(accounts.development_content, ore), strict=True
        ):
            yield grades(f"{element.id} in development ore", element.grade_unit, grade, ore)
    for row, element in enumerate(project.elements):
        unit, grade = element.grade_unit, accounts.diluted_grade[row]
        yield grades(f"{element.id} head grade, diluted", unit, grade, accounts.feed, "grade")
        if project.rules.head_grade_basis == "in_situ":
            yield grades(
                f"{element.id} grade in situ", unit, accounts.head_grade[row], accounts.feed
            )
        yield amounts(f"{element.id} recovered", element.metal_unit, accounts.metal[row])
    yield numbers("Active units", "", accounts.active.sum(axis=0))
    for row, pile in enumerate(project.stockpiles):
        yield amounts(f"To {pile.id}", "t", accounts.stocked[row])
        yield amounts(f"From {pile.id}", "t", accounts.reclaimed[row])
        yield numbers(f"{pile.id} closing stock", "t", accounts.inventory[row], "stock")
    if project.stockpiles:
        for element, grade in zip(
            project.elements, true_mixing(accounts).diluted_grade, strict=True
        ):
            label = f"{element.id} head grade, diluted, truly mixed"
            yield grades(label, element.grade_unit, grade, accounts.feed)
    for row, target in enumerate(project.targets):
        yield amounts(f"Target {target.id}", "t", each_period(target.tonnes, periods, np.nan))
        yield amounts(f"Delivered to {target.id}", "t", accounts.delivered[row])
        yield numbers(f"Off target {target.id}", "t", accounts.deviation[row])
    for kind in project.kinds:
        own = np.array([heading.kind == kind.id for heading in project.development], dtype=bool)
        yield amounts(kind.label, "m", accounts.metres[own].sum(axis=0), "metres", "metres")
    if project.frozen:
        kept = project.frozen.periods
        yield texts("Frozen", ("Yes" if period < kept else "No" for period in range(periods)))


def _cost_columns(accounts: Accounts, tax: TaxAccounts | None) -> Iterator[Column]:
    """A cost that the project lacks has no column."""
    project, money = accounts.project, accounts.project.currency
    has = optional_costs(project)
    if has["royalty"]:
        yield amounts("Royalty", money, accounts.royalty, "royalty")
    yield amounts("Mining and processing", money, accounts.operating_cost, "cost")
    if project.stockpiles:
        yield amounts("Rehandling", money, accounts.rehandling_cost, "cost")
    if tax:
        operating = accounts.development_cost - tax.capital_development
        yield amounts("Operating development", money, operating, "cost")
        yield amounts("Capital development", money, tax.capital_development, "access")
    else:
        yield amounts("Development", money, accounts.development_cost, "cost")
    for name, key, values in (
        ("fixed cost", "fixed", accounts.fixed_cost),
        ("capital", "capital", accounts.capital),
        ("closure cost", "closure", accounts.closure_cost),
    ):
        if has[name]:
            yield amounts(name.capitalize(), money, values, key)


def _tax_columns(tax: TaxAccounts, money: str) -> Iterator[Column]:
    yield amounts("Spending to depreciate", money, tax.invested, "invested")
    yield amounts("Depreciation", money, tax.depreciation, "depreciation")
    yield amounts("Profit before tax", money, tax.profit, "profit")
    yield numbers("Losses carried forward", money, tax.losses, "losses")
    yield amounts("Tax", money, tax.paid, "tax")
    yield amounts("Cash flow after tax", money, tax.cash_flow, "taxed cash")
    yield amounts("Discounted after tax", money, tax.discounted, "taxed discounted")
    yield numbers("Cumulative NPV after tax", money, tax.discounted.cumsum(), "taxed cumulative")


def cash_flow_columns(accounts: Accounts) -> Iterator[Column]:
    """Costs are positive. The cash flow is each "revenue" less each of `COSTS`."""
    project, money = accounts.project, accounts.project.currency
    tax = TaxAccounts(accounts) if project.tax.rate else None
    for element, sales in zip(project.elements, accounts.metal * accounts.sold_price, strict=True):
        yield amounts(f"Net revenue, {element.id}", money, sales, "revenue")
    yield from _cost_columns(accounts, tax)
    yield amounts("Cash flow", money, accounts.cash_flow, "cash")
    yield numbers("Discount factor", "", accounts.discount, "factor", "factor")
    yield amounts("Discounted cash flow", money, accounts.discounted, "discounted")
    yield numbers("Cumulative NPV", money, accounts.discounted.cumsum(), "cumulative")
    if project.targets:
        yield amounts("Penalty, not cash", money, accounts.penalty, "penalty")
    if tax:
        yield from _tax_columns(tax, money)


def period_table(accounts: Accounts) -> "pd.DataFrame":
    """The columns of numbers, a row for each period. `attrs` has their "styles" and "totals"."""
    import pandas as pd

    every = (*production_columns(accounts), *cash_flow_columns(accounts))
    columns, labels = [c for c in every if c.style != "text"], period_labels(accounts)
    table = pd.DataFrame(
        np.array([column.values for column in columns], dtype=float).T,
        index=pd.Index(list(map(str, labels.values)), name=labels.title),
        columns=[column.title for column in columns],
    )
    table.attrs["styles"] = [column.style for column in columns]
    table.attrs["totals"] = [column.overall for column in columns]
    return table
