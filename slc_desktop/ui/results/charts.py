"""The plots of a result, as values."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from slc_desktop.mine.arrays import Floats, period_matrix
from slc_desktop.mine.development.network import limited_kinds
from slc_desktop.mine.inputs.rows import Band
from slc_desktop.schedule.accounts import Accounts
from slc_desktop.schedule.mixing import true_mixing
from slc_desktop.schedule.result import Result
from slc_desktop.schedule.tax import TaxAccounts
from slc_desktop.ui.charts.chart import Chart, Series, scaled_unit

GROUPS = ("Production", "Development", "Cash flow", "Stockpiles", "Targets")
_MOST_AREAS = 8
_BLUE, _SKY, _GREEN, _AMBER, _PINK, _RED = range(6)


def charts_of(result: Result, group: str | None = None) -> list[Chart]:
    """Those of one group, or all. A group that the project has no use for has none."""
    makers = (_production, _development, _cash_flow, _stockpiles, _targets)
    calendar = result.project.calendar
    periods = tuple(calendar.label(period) for period in range(calendar.periods))
    return [
        Chart(title, name, calendar.noun.capitalize(), unit, series, periods)
        for name, make in zip(GROUPS, makers, strict=True)
        if group in (None, name)
        for title, unit, series in make(result.accounts)
    ]


_Drawn = tuple[str, str, tuple[Series, ...]]


def _scaled(title: str, unit: str, *series: Series) -> _Drawn:
    scale, unit = scaled_unit(np.concatenate([each.values for each in series]), unit)
    return title, unit, tuple(replace(each, values=each.values / scale) for each in series)


def _limits(accounts: Accounts, band: Band | None, most: str = "Maximum") -> list[Series]:
    if band is None:
        return []
    high, low = period_matrix([band.max, band.min], accounts.periods, np.nan)
    lines = [Series(most, high, "limit")] if np.isfinite(high).any() else []
    return [*lines, Series("Minimum", low, "limit", _RED)] if (low > 0).any() else lines


def _production(accounts: Accounts) -> Iterator[_Drawn]:
    project = accounts.project
    mined = [Series("Mined", accounts.mined, "bars", _BLUE)]
    if 1 < len(project.areas) <= _MOST_AREAS:
        areas = np.array([unit.area for unit in project.units], dtype=object)
        mined = [
            Series(area.id, (accounts.unit_tonnes * (areas == area.id)) @ accounts.draw, "bars", n)
            for n, area in enumerate(project.areas)
        ]
        if accounts.development_ore.any():
            mined.append(Series("Development ore", accounts.development_ore, "bars", len(mined)))
    yield _scaled(
        "Ore mined, diluted", "t", *mined, *_limits(accounts, project.limits.mining, "Capacity")
    )
    feed = [Series("From the mine", accounts.unit_tonnes @ accounts.direct, "bars", _BLUE)]
    if project.stockpiles:
        feed.append(Series("From stockpiles", accounts.reclaimed.sum(axis=0), "bars", _AMBER))
    if accounts.development_ore.any():
        feed.append(Series("Development ore", accounts.development_ore, "bars", _PINK))
    plant = _limits(accounts, project.limits.processing, "Capacity")
    yield _scaled("Plant feed", "t", *feed, *plant)
    mixed = true_mixing(accounts) if project.stockpiles else None
    for index, element in enumerate(project.elements):
        grades = [Series("Diluted", accounts.diluted_grade[index], "line", _GREEN)]
        if mixed is not None:
            grades.insert(0, Series("With true mixing", mixed.diluted_grade[index], "line", _PINK))
        if project.rules.head_grade_basis == "in_situ":
            grades.append(Series("In situ, as limited", accounts.head_grade[index], "line", _BLUE))
        band = _limits(accounts, element.head_grade)
        yield f"{element.id} head grade", element.grade_unit, (*grades, *band)
    active = Series("Active", accounts.active.sum(axis=0).astype(float), "bars", _SKY)
    yield "Active units", "Units", (active, *_limits(accounts, Band(max=project.limits.max_active)))


def _development(accounts: Accounts) -> Iterator[_Drawn]:
    """A chart for each limit, and for each kind that no limit covers."""
    project = accounts.project
    limits = {name: band for name, band in project.limits.development.items() if band}
    listed = np.array([heading.kind for heading in project.development], dtype=object)
    kinds = {kind.id: kind for kind in project.kinds if kind.id in listed}
    bars = {
        name: Series(kind.label, accounts.metres[listed == name].sum(axis=0), "bars", colour)
        for colour, (name, kind) in enumerate(kinds.items())
    }
    unlimited = [name for name, kind in kinds.items() if not limits.keys() & {name, kind.fleet}]
    for name in [*limits, *unlimited]:
        counted = limited_kinds(project, name)
        own = [series for kind, series in bars.items() if kind in counted]
        if len(own) == 1 and name in kinds:
            title, own = kinds[name].label, [replace(own[0], name="Driven")]
        else:
            title = f"Fleet: {name}"
        if own:
            yield title, "Metres", (*own, *_limits(accounts, limits.get(name)))


def _cash_flow(accounts: Accounts) -> Iterator[_Drawn]:
    project = accounts.project
    parts = [
        Series("Net revenue", accounts.revenue + accounts.royalty, "bars", _BLUE),
        Series("Mining and processing", -accounts.operating_cost, "bars", _AMBER),
        Series("Development", -accounts.development_cost, "bars", _RED),
    ]
    optional = (
        Series("Rehandling", -accounts.rehandling_cost, "bars", _PINK),
        Series("Royalty", -accounts.royalty, "bars", _GREEN),
        Series("Fixed cost", -accounts.fixed_cost, "bars", _SKY),
        Series("Capital", -accounts.capital, "bars", 6),
        Series("Closure", -accounts.closure_cost, "bars", 7),
    )
    parts += [part for part in optional if part.values.any()]
    parts.append(Series("Net", accounts.cash_flow, "line"))
    totals = [
        Series("Discounted cash flow", accounts.discounted, "bars", _SKY),
        Series("Cumulative", np.cumsum(accounts.discounted), "line", _GREEN),
    ]
    if project.tax.rate:
        tax = TaxAccounts(accounts)
        parts.append(Series("Net after tax", tax.cash_flow, "line", _PINK))
        totals.append(Series("Cumulative after tax", np.cumsum(tax.discounted), "line", _PINK))
    yield _scaled("Cash flow", project.currency, *parts)
    yield _scaled("Cumulative NPV", project.currency, *totals)


def _stockpiles(accounts: Accounts) -> Iterator[_Drawn]:
    project = accounts.project
    mixed = true_mixing(accounts)
    for index, pile in enumerate(project.stockpiles):
        reclaimed = accounts.reclaimed[index]
        yield _scaled(
            f"{pile.id} inventory",
            "t",
            Series("Sent", accounts.stocked[index], "bars", _SKY),
            Series("Reclaimed", -reclaimed, "bars", _AMBER),
            Series("Closing stock", accounts.inventory[index], "line", _BLUE),
            *_limits(accounts, Band(max=pile.capacity), "Capacity"),
        )
        for row, element in enumerate(project.elements):
            true: Floats = np.where(reclaimed > 0, mixed.reclaim_grade[row, index], np.nan)
            credited = np.full(accounts.periods, accounts.reclaim_grades[row, index])
            grades = (
                Series("True grade", true, "line", _PINK),
                Series("Credited", credited, "limit"),
            )
            yield f"{pile.id} {element.id} reclaim grade", element.grade_unit, grades


def _targets(accounts: Accounts) -> Iterator[_Drawn]:
    project = accounts.project
    for target, delivered in zip(project.targets, accounts.delivered, strict=True):
        wanted = _limits(accounts, Band(max=target.tonnes), "Target")
        yield _scaled(
            f"Target {target.id}", "t", Series("Delivered", delivered, "bars", _BLUE), *wanted
        )
    if project.targets and accounts.penalty.any():
        penalty = Series("Penalty", accounts.penalty, "bars", _RED)
        yield _scaled("Penalties (not cash)", project.currency, penalty)
