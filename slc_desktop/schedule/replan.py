"""Carrying on from the first periods of a schedule."""

from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from slc_desktop.mine.development.network import build_network
from slc_desktop.mine.edits.pins import first_open_period
from slc_desktop.mine.edits.records import changed, map_overrides
from slc_desktop.mine.inputs.activity import Activity, Frozen, HeadingActivity, StockpileActivity
from slc_desktop.mine.inputs.digest import digest
from slc_desktop.mine.inputs.fields import Value, specs
from slc_desktop.mine.inputs.project import Calendar, Project
from slc_desktop.mine.inputs.rows import Heading, Stockpile, Unit
from slc_desktop.mine.inputs.scenario import Override
from slc_desktop.mine.problems import InputError
from slc_desktop.schedule.accounts import TRACE, Accounts
from slc_desktop.schedule.completion import completion_periods
from slc_desktop.schedule.mixing import true_mixing
from slc_desktop.schedule.result import Result, verify
from slc_desktop.schedule.schedule import Schedule
from slc_desktop.schedule.tax import TaxAccounts
from slc_desktop.schedule.verifier import TOLERANCE

_Record = TypeVar("_Record", bound=Value)
_PERIOD_NUMBERS = (("calendar", "periods"), ("units", "earliest_start"), ("units", "latest_start"))


def freeze(project: Project, work: Activity, periods: int) -> Project:
    """The project in which the first periods must be as in this work."""
    kept = work.padded(periods)
    frozen = Frozen(
        periods=periods,
        draw={unit: row for unit, row in kept.draw.items() if any(row)},
        development=tuple(heading for heading in kept.development if any(heading.fractions)),
        stockpiles=kept.stockpiles,
    )
    return project.model_copy(update={"frozen": frozen})


def remainder(project: Project, work: Activity, periods: int) -> Project:
    """The running mine after this many periods of the work. What they cost is sunk."""
    done = Accounts(project, work.padded(periods).padded(project.calendar.periods))
    frozen = project.frozen
    state = project.model_copy(
        update={
            "calendar": _later_calendar(project.calendar, periods),
            "units": tuple(_unit_after(done, row, periods) for row in range(len(project.units))),
            "development": _development_after(done, periods),
            "stockpiles": _stockpiles_after(done, periods),
            "frozen": None,
        }
    )
    state = map_overrides(_without_periods(state, periods), lambda o: [_later(o, periods)])
    if frozen is not None and frozen.periods > periods:
        return freeze(state, frozen.mapped(lambda row: row[periods:]), frozen.periods - periods)
    return state


def rolled_forward(result: Result, periods: int) -> tuple[Project, Result | None]:
    """The rest of the schedule comes along, without the proof that was for the whole."""
    project = remainder(result.project, result.schedule, periods)
    if project.tax.rate:
        project = changed(project, tax=TaxAccounts(result.accounts).after(periods))
    rest = result.schedule.mapped(lambda row: row[periods:])
    return project, _carried(project, Schedule(**dict(rest)))


def result_after_freeze(result: Result, frozen: Project) -> Result | None:
    """Freezing more only narrows the choice, so the bound still holds. Freezing less loses it."""
    narrower = first_open_period(frozen) >= first_open_period(result.project)
    return _carried(frozen, result.schedule) if narrower else None


def _carried(project: Project, schedule: Schedule) -> Result | None:
    """The schedule as one of this project, if it keeps its rules."""
    try:
        result = verify(project, schedule)
    except InputError:
        return None
    stamped = changed(schedule, npv=result.npv, inputs=digest(project))
    return replace(result, schedule=stamped) if result.verified else None


def joined(first: Frozen, rest: Activity, periods: int) -> Activity:
    """The frozen periods followed by a schedule of the remainder, `periods` in all."""
    count = first.periods

    def join(early: tuple[float, ...] | None, late: tuple[float, ...] | None) -> tuple[float, ...]:
        return (early or (0.0,) * count) + (late or (0.0,) * (periods - count))

    def join_units(
        early: dict[str, tuple[float, ...]], late: dict[str, tuple[float, ...]]
    ) -> dict[str, tuple[float, ...]]:
        return {unit: join(early.get(unit), late.get(unit)) for unit in late | early}

    headings = {heading.key: heading.fractions for heading in first.development}
    idle = StockpileActivity(reclaimed=())
    return Activity(
        draw=join_units(first.draw, rest.draw),
        development=tuple(
            HeadingActivity(**h.key._asdict(), fractions=join(headings.get(h.key), h.fractions))
            for h in rest.development
        ),
        stockpiles={
            name: StockpileActivity(
                sent=join_units(first.stockpiles.get(name, idle).sent, pile.sent),
                reclaimed=join(first.stockpiles.get(name, idle).reclaimed, pile.reclaimed),
            )
            for name, pile in rest.stockpiles.items()
        },
    )


def _later(override: Override, periods: int) -> Override:
    if isinstance(override.value, tuple):
        return changed(override, value=override.value[periods:])
    if (override.table, override.field) in _PERIOD_NUMBERS and isinstance(override.value, float):
        return changed(override, value=max(override.value - periods, 1.0))
    return override


def _later_calendar(calendar: Calendar, periods: int) -> Calendar:
    changes = {"periods": calendar.periods - periods}
    if calendar.start_year is not None:
        years, part = divmod(calendar.start_period - 1 + periods, calendar.periods_per_year)
        changes |= {"start_year": calendar.start_year + years, "start_period": part + 1}
    return calendar.model_copy(update=changes)


def _whole(share: float) -> float:
    return 1.0 if share > 1 - TOLERANCE else round(share, 10)


def _unit_after(done: Accounts, row: int, periods: int) -> Unit:
    unit, start = done.project.units[row], int(done.first_draw[row])
    drawn = _whole(unit.drawn + float(done.draw[row].sum()))
    changes: dict[str, Any] = {
        "drawn": drawn,
        "in_production": bool(done.draw[row, periods - 1] > TRACE) and drawn < 1,
    }
    if unit.started:
        ago = unit.started_periods_ago and unit.started_periods_ago + periods
    else:
        ago = periods - start if start >= 0 else None
    changes["started_periods_ago"] = ago
    waiting = not unit.started and start < 0
    earliest, latest = (unit.earliest_start or 0) - periods, unit.latest_start
    changes["earliest_start"] = earliest if waiting and earliest > 1 else None
    changes["latest_start"] = max(latest - periods, 1) if waiting and latest else None
    return unit.model_copy(update=changes)


def _development_after(done: Accounts, periods: int) -> tuple[Heading, ...]:
    project = done.project
    network = build_network(project)
    complete = completion_periods(done, network)
    headings = {}
    for heading, advance in zip(project.development, done.advance, strict=True):
        share = _whole(heading.done + float(advance.sum())) if heading.length else heading.done
        headings[heading.key] = heading.model_copy(update={"done": share})
    for key, heading in network.headings.items():
        # Nothing before it dates a free heading that heads a chain, so it has to be listed.
        timeless = heading.length == 0 and (heading.done > 0 or not network.waits_for[key])
        if complete[key] < periods and (heading.length > 0 or timeless):
            ago = periods - complete[key]
            state = {"done": 1.0, "done_periods_ago": int(ago) if np.isfinite(ago) else None}
            headings[key] = heading.model_copy(update=state)
    return tuple(headings.values())


def _stockpiles_after(done: Accounts, periods: int) -> tuple[Stockpile, ...]:
    project = done.project
    grades = np.maximum(true_mixing(done).reclaim_grade[:, :, periods], done.reclaim_grades)
    names = [element.id for element in project.elements]
    return tuple(
        pile.model_copy(
            update={
                "opening_tonnes": max(float(done.inventory[index, periods - 1]), 0.0),
                "opening_grades": dict(zip(names, grades[:, index].tolist(), strict=True)),
            }
        )
        for index, pile in enumerate(project.stockpiles)
    )


def _without_periods(record: _Record, periods: int) -> _Record:
    """Drops the first items of every list by period."""

    def shorter(value: Any, by_period: bool) -> Any:
        if isinstance(value, Value):
            return _without_periods(value, periods)
        if isinstance(value, dict):
            return {key: shorter(item, False) for key, item in value.items()}
        if isinstance(value, tuple) and by_period:
            return value[periods:]
        if isinstance(value, tuple) and value and isinstance(value[0], Value):
            return tuple(_without_periods(row, periods) for row in value)
        return value

    described = specs(type(record)).items()
    return record.model_copy(
        update={key: shorter(getattr(record, key), spec.by_period) for key, spec in described}
    )
