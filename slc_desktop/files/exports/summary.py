"""The headline figures of a schedule, exact and with their units of measure."""

from collections.abc import Iterator
from typing import NamedTuple

from slc_desktop import __version__
from slc_desktop.files.exports.handover import Handover, printable
from slc_desktop.files.exports.tables import Entry, Style
from slc_desktop.schedule.accounts import Accounts
from slc_desktop.schedule.mixing import true_mixing

NPV, RATE, PERIODS_A_YEAR = "NPV", "Discount rate", "Periods a year"
SOLVED_NPV, PENALTIES = "NPV as scheduled", "Penalties, discounted, not in the NPV"


class Line(NamedTuple):
    label: str
    value: Entry
    unit: str = ""
    style: Style = "whole"


def summary(handover: Handover) -> list[Line]:
    project, result = handover.project, handover.result
    lines = [
        Line(NPV, result.npv, project.currency),
        Line(RATE, project.discount_rate, "a year", "share"),
        Line(PERIODS_A_YEAR, project.calendar.periods_per_year),
        Line(SOLVED_NPV, result.npv, project.currency),
    ]
    if result.schedule.bound is not None:
        lines.append(Line("Proven upper bound on the NPV", result.schedule.bound, project.currency))
    lines += [*_totals(result.accounts), *_extras(result.accounts)]
    return [line._replace(label=printable(line.label), unit=printable(line.unit)) for line in lines]


def remarks(handover: Handover) -> list[Line]:
    found = [
        Line("Warning", handover.warning),
        Line("Verification", "All rules verified, independently of the optimiser."),
        Line("Proof", handover.proof),
        Line("Notes", printable(handover.project.notes)),
        Line("Written by", f"SLC Desktop {__version__}"),
    ]
    return [line for line in found if line.value]


def _totals(accounts: Accounts) -> Iterator[Line]:
    project, producing = accounts.project, accounts.producing
    calendar = project.calendar
    yield Line("Cash flow, undiscounted", float(accounts.cash_flow.sum()), project.currency)
    if producing:
        yield Line("First ore", calendar.name(producing[0]))
        yield Line("Last ore", calendar.name(producing[-1]))
    yield Line("Mined", float(accounts.mined.sum()), "t, diluted")
    yield Line("Plant feed", float(accounts.feed.sum()), "t")
    for element, metal in zip(project.elements, accounts.metal, strict=True):
        yield Line(f"{element.id} recovered", float(metal.sum()), element.metal_unit)
    yield Line("Development", float(accounts.metres.sum()), "m")
    yield Line("Units drawn", int((accounts.first_draw >= 0).sum()), f"of {len(project.units):,}")


def _extras(accounts: Accounts) -> Iterator[Line]:
    project, money = accounts.project, accounts.project.currency
    if project.targets:
        yield Line("Off target, over and under", accounts.total_deviation, "t")
        yield Line(PENALTIES, accounts.discounted_penalty, money)
    if project.stockpiles:
        yield Line("Left in stockpiles", float(accounts.inventory[:, -1].sum()), "t")
        yield Line("True mixing would add, not in the NPV", true_mixing(accounts).extra_npv, money)
    yield from commitments(accounts)


def commitments(accounts: Accounts) -> Iterator[Line]:
    """What the planner or the mine's past had settled before the solve."""
    project = accounts.project
    units, headings = project.units, project.development
    found = [
        Line(
            "Pinned", sum(bool(u.pin or u.earliest_start or u.latest_start) for u in units), "units"
        ),
        Line("Already drawn, left out", sum(u.drawn * u.diluted_tonnes for u in units), "t"),
        Line("Already in production", sum(unit.in_production for unit in units), "units"),
        Line("Already developed, left out", sum(h.done * h.length for h in headings), "m"),
        Line("Frozen", project.frozen.periods if project.frozen else 0, "periods"),
    ]
    return (line for line in found if line.value)
