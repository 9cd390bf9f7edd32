"""The headline figures of a schedule, exact and with their units of measure."""

from collections.abc import Iterator
from typing import NamedTuple

from slc_desktop import __version__
from slc_desktop.files.exports.handover import Handover, printable
from slc_desktop.mine.delivery import Delivery
from slc_desktop.schedule.accounts import Accounts
from slc_desktop.schedule.mixing import true_mixing
from slc_desktop.schedule.tables import Entry, Style

NPV, RATE, PERIODS_A_YEAR = "NPV", "Discount rate", "Periods a year"
SOLVED_NPV, PENALTIES = "NPV as scheduled", "Penalties, discounted, not in the NPV"


class SummaryLine(NamedTuple):
    label: str
    value: Entry
    unit: str = ""
    style: Style = "whole"


def summary(handover: Handover) -> list[SummaryLine]:
    project, result = handover.project, handover.result
    lines = [
        SummaryLine(NPV, result.npv, project.currency),
        SummaryLine(RATE, project.discount_rate, "a year", "share"),
        SummaryLine(PERIODS_A_YEAR, project.calendar.periods_per_year),
        SummaryLine(SOLVED_NPV, result.npv, project.currency),
    ]
    if result.schedule.bound is not None:
        lines.append(
            SummaryLine("Proven upper bound on the NPV", result.schedule.bound, project.currency)
        )
    lines += [*_totals(result.accounts), *_extras(result.accounts)]
    return [line._replace(label=printable(line.label), unit=printable(line.unit)) for line in lines]


def remarks(handover: Handover) -> list[SummaryLine]:
    found = [
        SummaryLine("Warning", handover.warning),
        SummaryLine("Verification", "All rules verified, independently of the optimiser."),
        SummaryLine("Proof", handover.proof),
        SummaryLine("Notes", printable(handover.project.notes)),
        SummaryLine("Written by", f"SLC Desktop {__version__}"),
    ]
    return [line for line in found if line.value]


def _totals(accounts: Accounts) -> Iterator[SummaryLine]:
    project, producing = accounts.project, accounts.producing
    calendar = project.calendar
    yield SummaryLine("Cash flow, undiscounted", float(accounts.cash_flow.sum()), project.currency)
    if producing:
        yield SummaryLine("First ore", calendar.name(producing[0]))
        yield SummaryLine("Last ore", calendar.name(producing[-1]))
    yield SummaryLine("Mined", float(accounts.mined.sum()), "t, diluted")
    yield SummaryLine("Plant feed", float(accounts.feed.sum()), "t")
    for element, metal in zip(project.elements, accounts.metal, strict=True):
        yield SummaryLine(f"{element.id} recovered", float(metal.sum()), element.metal_unit)
    yield SummaryLine("Development", float(accounts.metres.sum()), "m")
    yield SummaryLine(
        "Units drawn", int((accounts.first_draw >= 0).sum()), f"of {len(project.units):,}"
    )


def _extras(accounts: Accounts) -> Iterator[SummaryLine]:
    project, money = accounts.project, accounts.project.currency
    if project.targets:
        yield SummaryLine("Off target, over and under", accounts.total_deviation, "t")
        yield SummaryLine(PENALTIES, accounts.discounted_penalty, money)
    if project.stockpiles:
        yield SummaryLine("Left in stockpiles", float(accounts.inventory[:, -1].sum()), "t")
        yield SummaryLine(
            "True mixing would add, not in the NPV", true_mixing(accounts).extra_npv, money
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
