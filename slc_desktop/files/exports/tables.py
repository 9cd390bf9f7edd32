"""The tables of a schedule, which the workbook, the CSV files and the report all show."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from slc_desktop.files.exports.handover import printable
from slc_desktop.mine.arrays import Floats
from slc_desktop.mine.inputs.fields import each_period
from slc_desktop.planning.bottlenecks import limit_use
from slc_desktop.schedule.accounts import TRACE, Accounts
from slc_desktop.schedule.mixing import true_mixing

Style = Literal["text", "whole", "metres", "grade", "share", "factor", "figure"]
Entry = str | float | None


@dataclass(frozen=True)
class Column:
    """`key` finds a column for a formula or a chart. An empty cell is None."""

    title: str
    style: Style
    values: Sequence[Entry]
    summed: bool = False
    key: str = ""

    @property
    def total(self) -> float:
        return sum(value for value in self.values if isinstance(value, float))


@dataclass(frozen=True)
class Table:
    """The first `keys` columns name a row."""

    title: str
    columns: Sequence[Column]
    keys: int = 1

    def __len__(self) -> int:
        return len(self.columns[0].values)

    def places(self, key: str) -> list[int]:
        return [place for place, column in enumerate(self.columns) if column.key == key]


def _texts(title: str, values: Iterable[str | None]) -> Column:
    return Column(printable(title), "text", [printable(text) if text else None for text in values])


def _numbers(title: str, style: Style, values: Any, key: str = "", summed: bool = False) -> Column:
    numbers = (np.asarray(values, dtype=float) + 0.0).tolist()
    return Column(printable(title), style, [n if n == n else None for n in numbers], summed, key)


def _amounts(title: str, values: Any, key: str = "", style: Style = "whole") -> Column:
    return _numbers(title, style, values, key, summed=True)


def _labels(accounts: Accounts) -> list[str]:
    return [accounts.project.calendar.label(period) for period in range(accounts.periods)]


def _period_column(accounts: Accounts) -> Column:
    return Column(
        accounts.project.calendar.noun.capitalize(), "text", _labels(accounts), key="label"
    )


def production(accounts: Accounts) -> Table:
    project, limit = accounts.project, accounts.project.limits.processing
    columns = [
        _period_column(accounts),
        _amounts("Mined (t)", accounts.mined, "mined"),
        _amounts("Plant feed (t)", accounts.feed, "feed"),
    ]
    if limit and limit.max is not None:
        capacity = each_period(limit.max, accounts.periods, np.nan)
        columns.append(_numbers("Plant capacity (t)", "whole", capacity, "capacity"))
    for element, grade, metal in zip(
        project.elements, accounts.head_grade, accounts.metal, strict=True
    ):
        columns += [
            _numbers(f"{element.id} head grade ({element.grade_unit})", "grade", grade, "grade"),
            _amounts(f"{element.id} recovered ({element.metal_unit})", metal),
        ]
    columns.append(_numbers("Active units", "whole", accounts.active.sum(axis=0)))
    columns += [*_stockpile_columns(accounts), *_target_columns(accounts)]
    for kind in project.kinds:
        own = np.array([heading.kind == kind.id for heading in project.development], dtype=bool)
        metres = accounts.metres[own].sum(axis=0)
        columns.append(_amounts(f"{kind.label} (m)", metres, "metres", "metres"))
    if project.frozen:
        kept = ("Yes" if t < project.frozen.periods else "No" for t in range(accounts.periods))
        columns.append(_texts("Frozen", kept))
    return Table("Production", columns)


def _stockpile_columns(accounts: Accounts) -> Iterator[Column]:
    project = accounts.project
    for index, pile in enumerate(project.stockpiles):
        yield _amounts(f"To {pile.id} (t)", accounts.stocked[index])
        yield _amounts(f"From {pile.id} (t)", accounts.reclaimed[index])
        yield _numbers(f"{pile.id} closing stock (t)", "whole", accounts.inventory[index], "stock")
    if project.stockpiles:
        for element, grade in zip(project.elements, true_mixing(accounts).head_grade, strict=True):
            title = f"{element.id} head grade, truly mixed ({element.grade_unit})"
            yield _numbers(title, "grade", grade)


def _target_columns(accounts: Accounts) -> Iterator[Column]:
    for index, target in enumerate(accounts.project.targets):
        yield _amounts(
            f"Target {target.id} (t)", each_period(target.tonnes, accounts.periods, np.nan)
        )
        yield _amounts(f"Delivered to {target.id} (t)", accounts.delivered[index])
        yield _numbers(f"Off target {target.id} (t)", "whole", accounts.deviation[index])


def cash_flow(accounts: Accounts) -> Table:
    """Costs are positive, and are taken from the revenue."""
    project, money = accounts.project, accounts.project.currency
    revenues = accounts.metal * accounts.net_price
    columns = [
        _period_column(accounts),
        _numbers("Period number", "whole", range(1, accounts.periods + 1), "number"),
        *(
            _amounts(f"Net revenue, {element.id} ({money})", revenue, "revenue")
            for element, revenue in zip(project.elements, revenues, strict=True)
        ),
        _amounts(f"Mining and processing ({money})", accounts.operating_cost, "cost"),
    ]
    if project.stockpiles:
        columns.append(_amounts(f"Rehandling ({money})", accounts.rehandling_cost, "cost"))
    columns += [
        _amounts(f"Development ({money})", accounts.development_cost, "cost"),
        _amounts(f"Cash flow ({money})", accounts.cash_flow, "cash"),
        _numbers("Discount factor", "factor", accounts.discount, "factor"),
        _amounts(f"Discounted cash flow ({money})", accounts.discounted, "discounted"),
        _numbers(f"Cumulative NPV ({money})", "whole", accounts.discounted.cumsum(), "cumulative"),
    ]
    if project.targets:
        columns.append(_amounts(f"Penalty, not cash ({money})", accounts.penalty, "penalty"))
    return Table("Cash flow", columns)


def binding_limits(accounts: Accounts) -> Table:
    """A row for each limit and period in which it binds."""
    labels = _labels(accounts)
    rows = [(use, int(t)) for use in limit_use(accounts) for t in np.flatnonzero(use.binds)]
    columns = [
        _texts("Limit", (use.limit.title for use, _ in rows)),
        _texts(accounts.project.calendar.noun.capitalize(), (labels[t] for _, t in rows)),
        _texts("Measure", (use.limit.unit or "units" for use, _ in rows)),
        _numbers("Limit's value", "figure", [use.limit.values[t] for use, t in rows]),
        _numbers("Scheduled", "figure", [use.used[t] for use, t in rows]),
    ]
    return Table("Binding limits", columns, keys=2)


def spans(fractions: Floats) -> list[tuple[int, int] | None]:
    """The first and last period, from 0, in which each row is worked."""
    busy = fractions > TRACE
    first, last = busy.argmax(axis=1), fractions.shape[1] - 1 - busy[:, ::-1].argmax(axis=1)
    return [
        (int(first[row]), int(last[row])) if busy[row, first[row]] else None
        for row in range(len(busy))
    ]


def _span_columns(accounts: Accounts, fractions: Floats) -> Iterator[Column]:
    labels, found = _labels(accounts), spans(fractions)
    for end, title in enumerate(("First", "Last")):
        yield _texts(
            f"{title} {accounts.project.calendar.noun}",
            (labels[span[end]] if span else None for span in found),
        )


def _by_period(accounts: Accounts, amounts: Floats, unit: str, style: Style) -> Iterator[Column]:
    yield _amounts(f"Scheduled ({unit})", amounts.sum(axis=1), style=style)
    for period, column in enumerate(amounts.T):
        name = accounts.project.calendar.name(period)
        yield _amounts(f"{name[0].upper()}{name[1:]} ({unit})", column, "period", style)


def units_by_period(accounts: Accounts) -> Table:
    """In diluted tonnes. Pins and the state of a running mine show where any unit has them."""
    units, calendar = accounts.project.units, accounts.project.calendar

    def when(period: int | None) -> str | None:
        return None if period is None else calendar.label(period - 1)

    optional = [
        _texts("Ore type", (unit.ore_type for unit in units)),
        _texts("Pin", (unit.pin and unit.pin.replace("_", " ") for unit in units)),
        _texts("Start no earlier", (when(unit.earliest_start) for unit in units)),
        _texts("Start no later", (when(unit.latest_start) for unit in units)),
        _numbers("Already drawn", "share", [unit.drawn for unit in units]),
        _texts("In production", ("Yes" if unit.in_production else None for unit in units)),
    ]
    columns = [
        _texts("Unit", (unit.id for unit in units)),
        _texts("Area", (unit.area for unit in units)),
        _texts("Level", (unit.level for unit in units)),
        *(column for column in optional if any(column.values)),
        *_span_columns(accounts, accounts.draw),
        _numbers("Share scheduled", "share", accounts.draw.sum(axis=1)),
        *_by_period(accounts, accounts.unit_tonnes[:, None] * accounts.draw, "t", "whole"),
    ]
    return Table("Units by period", columns)


def development_by_period(accounts: Accounts) -> Table:
    project = accounts.project
    headings, kinds = project.development, {kind.id: kind.label for kind in project.kinds}
    done = [heading.done for heading in headings]
    columns = [
        _texts("Kind", (kinds[heading.kind] for heading in headings)),
        _texts("Area", (heading.area for heading in headings)),
        _texts("Level", (heading.level for heading in headings)),
        _amounts("Length (m)", [heading.length for heading in headings], style="metres"),
        *([_numbers("Already done", "share", done)] if any(done) else []),
        *_span_columns(accounts, accounts.advance * (accounts.metres > 0)),
        _amounts(f"Cost ({project.currency})", accounts.heading_cost.sum(axis=1)),
        *_by_period(accounts, accounts.metres, "m", "metres"),
    ]
    return Table("Development by period", columns, keys=3)


def stockpiled_by_period(accounts: Accounts) -> Table:
    """The part of each unit's tonnes that goes to a stockpile instead of the plant."""
    project = accounts.project
    piles, units = np.nonzero((accounts.sent > 0).any(axis=2))
    tonnes = accounts.sent[piles, units] * accounts.unit_tonnes[units, None]
    columns = [
        _texts("Stockpile", (project.stockpiles[pile].id for pile in piles)),
        _texts("Unit", (project.units[unit].id for unit in units)),
        *_by_period(accounts, tonnes, "t", "whole"),
    ]
    return Table("Stockpiled by period", columns, keys=2)
