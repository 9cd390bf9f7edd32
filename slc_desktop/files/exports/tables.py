"""The tables of a schedule in the workbook, the CSV files and the report."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from slc_desktop.files.exports.handover import printable
from slc_desktop.mine.arrays import Floats
from slc_desktop.planning.bottlenecks import limit_use
from slc_desktop.planning.draw.tables import flow_balance, flow_by_level, flow_by_period
from slc_desktop.schedule.accounts import TRACE, Accounts
from slc_desktop.schedule.appraisal import left_behind
from slc_desktop.schedule.tables import (
    Column,
    Style,
    amounts,
    cash_flow_columns,
    numbers,
    period_labels,
    production_columns,
    texts,
)


class Table:
    """Its texts are fit for any file. The first `keys` columns name a row."""

    def __init__(self, title: str, columns: Iterable[Column], keys: int = 1) -> None:
        self.title, self.columns, self.keys = title, list(map(_printable, columns)), keys

    def __len__(self) -> int:
        return len(self.columns[0].values)

    def places(self, key: str) -> list[int]:
        return [place for place, column in enumerate(self.columns) if column.key == key]


def _printable(column: Column) -> Column:
    cells = [printable(value) if isinstance(value, str) else value for value in column.values]
    return replace(column, label=printable(column.label), unit=printable(column.unit), values=cells)


def production(accounts: Accounts) -> Table:
    return Table("Production", [period_labels(accounts), *production_columns(accounts)])


def cash_flow(accounts: Accounts) -> Table:
    count = numbers("Period number", "", range(1, accounts.periods + 1), "number")
    columns = list(cash_flow_columns(accounts))
    if any(column.key in ("fixed", "capital", "closure", "tax") for column in columns):
        columns.insert(0, numbers("Mine open", "1 or 0", accounts.open, "open"))
    return Table("Cash flow", [period_labels(accounts), count, *columns])


def flow_tables(accounts: Accounts) -> list[Table]:
    """Where the drawn rock comes from, in a mine with rings."""
    if not accounts.project.drives:
        return []
    return [
        Table("Flow by level", flow_by_level(accounts.project)),
        Table("Flow by period", flow_by_period(accounts)),
        Table("Flow balance", flow_balance(accounts.project)),
    ]


def binding_limits(accounts: Accounts) -> Table:
    """A row for each limit and period in which it binds."""
    label = accounts.project.calendar.label
    rows = [(use, int(t)) for use in limit_use(accounts) for t in np.flatnonzero(use.binds)]
    columns = [
        texts("Limit", (use.limit.title for use, _ in rows)),
        texts(accounts.project.calendar.noun.capitalize(), (label(t) for _, t in rows), "when"),
        texts("Measure", (use.limit.unit or "units" for use, _ in rows)),
        numbers("Limit's value", "", [use.limit.values[t] for use, t in rows], style="figure"),
        numbers("Scheduled", "", [use.used[t] for use, t in rows], style="figure"),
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
    label, found = accounts.project.calendar.label, spans(fractions)
    for end, title in enumerate(("First", "Last")):
        yield texts(
            f"{title} {accounts.project.calendar.noun}",
            (label(span[end]) if span else None for span in found),
            "when",
        )


def _by_period(accounts: Accounts, work: Floats, unit: str, style: Style) -> Iterator[Column]:
    yield amounts("Scheduled" + ", diluted" * (unit == "t"), unit, work.sum(axis=1), style=style)
    for period, column in enumerate(work.T):
        name = accounts.project.calendar.name(period)
        yield amounts(f"{name[0].upper()}{name[1:]}", unit, column, "period", style)


def units_by_period(accounts: Accounts) -> Table:
    """In diluted tonnes. Pins and the state of a running mine show where any unit has them."""
    units, calendar = accounts.project.units, accounts.project.calendar

    def when(period: int | None) -> str | None:
        return None if period is None else calendar.label(period - 1)

    optional = [
        texts("Ore type", (unit.ore_type for unit in units)),
        texts("Pin", (unit.pin and unit.pin.replace("_", " ") for unit in units)),
        texts("Start no earlier", (when(unit.earliest_start) for unit in units), "when"),
        texts("Start no later", (when(unit.latest_start) for unit in units), "when"),
        numbers("Already drawn", "", [unit.drawn for unit in units], style="share"),
        texts("In production", ("Yes" if unit.in_production else None for unit in units)),
    ]
    columns = [
        texts("Unit", (unit.id for unit in units)),
        texts("Area", (unit.area for unit in units)),
        texts("Level", (unit.level for unit in units)),
        *(column for column in optional if any(column.values)),
        *_span_columns(accounts, accounts.draw),
        numbers("Share scheduled", "", accounts.draw.sum(axis=1), style="share"),
        amounts("Left behind, diluted", "t", left_behind(accounts)),
        *_by_period(accounts, accounts.unit_tonnes[:, None] * accounts.draw, "t", "whole"),
    ]
    return Table("Units by period", columns)


def development_by_period(accounts: Accounts) -> Table:
    project = accounts.project
    headings, kinds = project.development, {kind.id: kind.label for kind in project.kinds}
    done = [heading.done for heading in headings]
    columns = [
        texts("Kind", (kinds[heading.kind] for heading in headings)),
        texts("Area", (heading.area for heading in headings)),
        texts("Level", (heading.level for heading in headings)),
        amounts("Length", "m", [heading.length for heading in headings], style="metres"),
        *([numbers("Already done", "", done, style="share")] if any(done) else []),
        *_span_columns(accounts, accounts.advance * (accounts.metres > 0)),
        amounts("Cost", project.currency, accounts.heading_cost.sum(axis=1)),
        *_by_period(accounts, accounts.metres, "m", "metres"),
    ]
    return Table("Development by period", columns, keys=3)


def stockpiled_by_period(accounts: Accounts) -> Table:
    """The part of each unit's tonnes that goes to a stockpile instead of the plant."""
    project = accounts.project
    piles, units = np.nonzero((accounts.sent > 0).any(axis=2))
    tonnes = accounts.sent[piles, units] * accounts.unit_tonnes[units, None]
    columns = [
        texts("Stockpile", (project.stockpiles[pile].id for pile in piles)),
        texts("Unit", (project.units[unit].id for unit in units)),
        *_by_period(accounts, tonnes, "t", "whole"),
    ]
    return Table("Stockpiled by period", columns, keys=2)
