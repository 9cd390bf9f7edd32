"""Fields that are each in range, but contradict one another."""

from collections.abc import Iterator
from math import isfinite

from slc_desktop.mine.inputs.activity import Activity
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.inputs.rows import Unit
from slc_desktop.mine.problems import Problem

# Below this a unit could "start" without drawing anything that can be told from rounding.
_LEAST_VISIBLE_DRAW = 1e-4


def conflicts(project: Project) -> Iterator[Problem]:
    yield from _rules(project)
    calendar = project.calendar
    if calendar.start_period > calendar.periods_per_year:
        message = f"a year has only {calendar.periods_per_year} of these periods"
        yield Problem("calendar", "start_period", message)
    for index, unit in enumerate(project.units):
        if unit.pin or unit.latest_start is not None:
            for field, message in _pin_faults(unit):
                yield Problem("units", field, message, index, unit.id)
    for index, pile in enumerate(project.stockpiles):
        for element, grade in pile.opening_grades.items():
            if pile.opening_tonnes > 0 and grade < pile.reclaim_grades.get(element, 0):
                message = f"{grade:g} is below the reclaim grade, which would create metal"
                yield Problem("stockpiles", f"opening_grades.{element}", message, index, pile.id)
    if (frozen := project.frozen) is not None:
        if frozen.periods >= calendar.periods:
            yield Problem("frozen", "periods", "at least the last period must be left to optimise")
        yield from work_problems(project, frozen, frozen.periods, "frozen")


def _rules(project: Project) -> Iterator[Problem]:
    rules = project.rules
    if rules.min_draw > rules.max_draw:
        message = f"the minimum {rules.min_draw:g} is above the maximum draw {rules.max_draw:g}"
        yield Problem("rules", "min_draw", message)
    if rules.objective == "deviation" and not project.targets:
        yield Problem("rules", "objective", "least deviation needs at least one row in targets")
    if 0 <= rules.min_draw < _LEAST_VISIBLE_DRAW and (
        rules.vertical_lag
        or rules.levels_per_year
        or project.limits.max_starts is not None
        or any(unit.latest_start is not None for unit in project.units)
    ):
        message = (
            f"must be at least {_LEAST_VISIBLE_DRAW:g} with a vertical lag, a limit on the levels "
            "a year, a limit on new starts or a latest start: they all "
            "need to know when a unit starts"
        )
        yield Problem("rules", "min_draw", message)


def _pin_faults(unit: Unit) -> Iterator[tuple[str, str]]:
    if unit.latest_start is not None:
        if unit.pin == "never_mine":
            yield "latest_start", "a unit that is never mined cannot have a latest start"
        if (unit.earliest_start or 0) > unit.latest_start:
            yield "latest_start", f"is before the earliest start, {unit.earliest_start}"
    if unit.pin == "must_mine" and 0 < unit.drawn < 1 and not unit.in_production:
        yield "pin", "the unit is partly drawn and not in production, so it cannot open again"


def work_problems(project: Project, work: Activity, periods: int, table: str) -> Iterator[Problem]:
    """Where the lists of a schedule do not fit the project."""
    units = {unit.id for unit in project.units}
    headings = {heading.key for heading in project.development}
    levels = {level.id for level in project.levels}
    areas = {area.id for area in project.areas}
    scopes = {kind.id: kind.scope for kind in project.kinds}
    piles = {pile.id for pile in project.stockpiles}
    lists = [(f"draw.{name}", name in units, row) for name, row in work.draw.items()]
    seen = set()
    for heading in work.development:
        field = f"development.{heading.key}"
        if heading.key in seen:
            yield Problem(table, field, "is listed twice")
        seen.add(heading.key)
        scope = "mine" if heading.area is None else "area" if heading.area in areas else ""
        implied = scopes.get(heading.kind) == scope and heading.level in levels
        lists.append((field, heading.key in headings or implied, heading.fractions))
    for name, pile in work.stockpiles.items():
        lists.append((f"stockpiles.{name}", name in piles, pile.reclaimed))
        lists += [(f"stockpiles.{name}.{u}", u in units, row) for u, row in pile.sent.items()]
    for field, known, row in lists:
        if not known:
            yield Problem(table, field, "is not in the project")
        elif len(row) != periods:
            yield Problem(table, field, f"has {len(row)} values for {periods} periods")
        elif not isfinite(sum(row)):
            yield Problem(table, field, "holds a value that is not a number")
