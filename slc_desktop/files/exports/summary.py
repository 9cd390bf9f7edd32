"""The headline figures of a schedule, exact and with their units of measure."""

from collections.abc import Iterator
from typing import NamedTuple

from slc_desktop import __version__
from slc_desktop.files.exports.handover import Handover, printable
from slc_desktop.mine.delivery import Delivery
from slc_desktop.mine.inputs.project import Project
from slc_desktop.schedule.accounts import Accounts
from slc_desktop.schedule.appraisal import (
    Appraisal,
    left_behind,
    life_of_mine_grades,
    npv_basis,
    optional_costs,
    units_drawn,
)
from slc_desktop.schedule.cave_check import cave_verdict
from slc_desktop.schedule.mixing import true_mixing
from slc_desktop.schedule.returns import Measure
from slc_desktop.schedule.tables import Entry, Style

NPV, TAXED_NPV, RATE = "NPV", "NPV after tax", "Discount rate"
IRR, TAXED_IRR = "IRR before tax", "IRR after tax"
CASH, TAX = "Cash flow, undiscounted", "Tax, undiscounted"
SOLVED_NPV, PENALTIES = "NPV as scheduled", "Penalties, discounted, not in the NPV"


class SummaryLine(NamedTuple):
    """The workbook's formulas refer to an input by its `name`."""

    label: str
    value: Entry
    unit: str = ""
    style: Style = "whole"
    name: str = ""


def royalty_name(row: int) -> str:
    return f"Royalty_{row + 1}"


def summary(handover: Handover) -> list[SummaryLine]:
    project, result = handover.project, handover.result
    appraisal = Appraisal(result.accounts)
    lines = [SummaryLine(NPV, result.npv, project.currency)]
    if appraisal.taxed:
        lines.append(SummaryLine(TAXED_NPV, appraisal.tax.npv, project.currency))
    lines += [
        SummaryLine(RATE, project.discount_rate, "a year", "share", "DiscountRate"),
        SummaryLine("Periods a year", project.calendar.periods_per_year, name="PeriodsPerYear"),
        SummaryLine(SOLVED_NPV, result.npv, project.currency),
    ]
    if result.schedule.bound is not None:
        lines.append(
            SummaryLine("Proven upper bound on the NPV", result.schedule.bound, project.currency)
        )
    lines += [*_totals(result.accounts), *_extras(result.accounts)]
    lines += [*_returns(appraisal, project), *_unit_figures(appraisal, result.accounts)]
    lines += _money_inputs(project)
    return [line._replace(label=printable(line.label), unit=printable(line.unit)) for line in lines]


def remarks(handover: Handover) -> list[SummaryLine]:
    findings = handover.result.findings
    found = [
        SummaryLine("Warning", handover.warning),
        SummaryLine("Verification", "All rules verified, independently of the optimiser."),
        SummaryLine("Cave check", cave_verdict(findings)),
        *(SummaryLine(finding.kind.value, printable(finding.text)) for finding in findings),
        SummaryLine("Proof", handover.proof),
        SummaryLine("What is counted", npv_basis(handover.project)),
        SummaryLine("Notes", printable(handover.project.notes)),
        SummaryLine("Written by", f"SLC Desktop {__version__}"),
    ]
    return [line for line in found if line.value]


def _totals(accounts: Accounts) -> Iterator[SummaryLine]:
    project, producing = accounts.project, accounts.producing
    calendar = project.calendar
    yield SummaryLine(CASH, float(accounts.cash_flow.sum()), project.currency)
    if producing:
        yield SummaryLine("First ore", calendar.name(producing[0]))
        yield SummaryLine("Last ore", calendar.name(producing[-1]))
    yield SummaryLine("Mined", float(accounts.mined.sum()), "t, diluted")
    yield SummaryLine("Left behind in the units", float(left_behind(accounts).sum()), "t, diluted")
    yield SummaryLine("Plant feed", float(accounts.feed.sum()), "t, diluted")
    if accounts.development_ore.any():
        yield SummaryLine("Development ore in the feed", float(accounts.development_ore.sum()), "t")
    for element, metal in zip(project.elements, accounts.metal, strict=True):
        yield SummaryLine(f"{element.id} recovered", float(metal.sum()), element.metal_unit)
    yield SummaryLine("Development", float(accounts.metres.sum()), "m")
    for how, units in zip(("in full", "in part", "not at all"), units_drawn(accounts), strict=True):
        yield SummaryLine(f"Units drawn {how}", units, f"of {len(project.units):,}")


def _measured(label: str, measure: Measure, unit: str, style: Style) -> SummaryLine:
    if measure.value is None:
        return SummaryLine(label, f"None: {measure.reason}")
    return SummaryLine(label, measure.value, unit, style)


def _returns(appraisal: Appraisal, project: Project) -> Iterator[SummaryLine]:
    basis = "after tax" if appraisal.taxed else "before tax"
    yield _measured(IRR, appraisal.irr, "a year", "share")
    if appraisal.taxed:
        yield _measured(TAXED_IRR, appraisal.irr_after_tax, "a year", "share")
        yield SummaryLine(TAX, float(appraisal.tax.paid.sum()), project.currency)
    yield _measured(f"Payback {basis}", appraisal.payback, "years", "figure")
    yield SummaryLine(f"Peak funding {basis}", appraisal.peak_funding, project.currency)


def _unit_figures(appraisal: Appraisal, accounts: Accounts) -> Iterator[SummaryLine]:
    project, main = accounts.project, appraisal.main_element
    credit = ", net of by-products" * appraisal.has_by_products
    for subject, cost, per in (
        ("plant feed", appraisal.cost_per_tonne, "t"),
        (f"payable {main.id}{credit}", appraisal.cost_of_metal, main.metal_unit),
    ):
        for kind, value in zip(("Operating", "All-in"), cost or (), strict=False):
            yield SummaryLine(
                f"{kind} cost of {subject}", value, f"{project.currency}/{per}", "price"
            )
    for element, grade in zip(project.elements, life_of_mine_grades(accounts), strict=True):
        if grade is not None:
            label = f"{element.id} head grade, diluted, life of mine"
            yield SummaryLine(label, grade, element.grade_unit, "grade")


def _money_inputs(project: Project) -> Iterator[SummaryLine]:
    """Those that are one number for all periods."""
    economics, tax, money = project.economics, project.tax, project.currency
    has, each = optional_costs(project), f" each {project.calendar.noun}"
    for cost, when, value in (
        ("fixed cost", each, economics.fixed_cost),
        ("capital", each, economics.capital),
        ("closure cost", "", economics.closure_cost),
    ):
        if has[cost] and not isinstance(value, tuple):
            name = cost.title().replace(" ", "")
            yield SummaryLine(cost.capitalize() + when, value, money, name=name)
    for row, element in enumerate(project.elements if has["royalty"] else ()):
        yield SummaryLine(f"{element.id} royalty", element.royalty, "", "share", royalty_name(row))
    if tax.rate:
        yield SummaryLine("Tax rate", tax.rate, "", "share", "TaxRate")
        yield SummaryLine("Depreciation", tax.depreciation_years, "years", name="DepreciationYears")
        yield SummaryLine("Losses brought forward", tax.opening_losses, money, name="OpeningLosses")
        value = tax.opening_book_value
        yield SummaryLine("Book value brought forward", value, money, name="OpeningBookValue")


def _extras(accounts: Accounts) -> Iterator[SummaryLine]:
    project, money = accounts.project, accounts.project.currency
    if project.targets:
        yield SummaryLine("Off target, over and under", accounts.total_deviation, "t")
        yield SummaryLine(PENALTIES, accounts.discounted_penalty, money)
    if project.stockpiles:
        yield SummaryLine("Left in stockpiles", float(accounts.inventory[:, -1].sum()), "t")
        yield SummaryLine(
            "Gain from true stockpile grades, not in the NPV",
            true_mixing(accounts).extra_npv,
            money,
        )
    yield from commitments(accounts)


def commitments(accounts: Accounts) -> Iterator[SummaryLine]:
    """What the planner or the mine's past had settled before the solve."""
    project = accounts.project
    units, headings = project.units, project.development
    found = [
        SummaryLine(
            "Pinned", sum(bool(u.pin or u.earliest_start or u.latest_start) for u in units), "units"
        ),
        SummaryLine("Already drawn, left out", Delivery(project).already_drawn, "t"),
        SummaryLine("Already in production", sum(unit.in_production for unit in units), "units"),
        SummaryLine("Already developed, left out", sum(h.done * h.length for h in headings), "m"),
        SummaryLine("Frozen", project.frozen.periods if project.frozen else 0, "periods"),
    ]
    return (line for line in found if line.value)
