"""Warnings about a valid project that is probably not what the planner meant."""

from collections.abc import Iterator
from dataclasses import replace
from math import inf

from slc_desktop import figures
from slc_desktop.mine.arrays import period_matrix
from slc_desktop.mine.checks.drives import doubtful_drives
from slc_desktop.mine.delivery import Delivery, open_costs
from slc_desktop.mine.development.earliest import earliest_access
from slc_desktop.mine.development.network import build_network
from slc_desktop.mine.inputs.fields import each_period
from slc_desktop.mine.inputs.project import Project, row_name
from slc_desktop.mine.problems import Problem

# Revenue this many times the cost, over the whole mine, is more likely a slip than a bonanza.
_SUSPICIOUS_RETURN = 20
_MOST_NAMED = 5
# In t/m³. Pure galena is 7.6. A unit at the edge of the orebody may hold little ore.
_LIGHTEST, _HEAVIEST = 0.1, 8.0
_METAL_UNITS = {"t": "tonne", "g": "gram", "lb": "pound", "oz": "troy ounce", "ct": "carat"}


def implausible(project: Project) -> Iterator[Problem]:
    for check in (
        _horizon,
        _prices,
        _grades,
        _volumes,
        _draw,
        _levels,
        _stockpiles,
        _targets,
        _closure,
        _ahead,
        doubtful_drives,
    ):
        yield from (replace(problem, severity="warning") for problem in check(project))


def _horizon(project: Project) -> Iterator[Problem]:
    calendar = project.calendar
    access = earliest_access(project, build_network(project))
    first = min(
        0 if unit.in_production else access[unit.area, unit.level] for unit in project.units
    )
    if first >= calendar.periods:
        message = (
            f"the horizon is too short: development cannot reach any ore in {calendar.periods} "
            "periods. Add periods, or raise the development limits"
        )
        yield Problem("calendar", "periods", message)
        return
    for name in ("mining", "processing"):
        band = getattr(project.limits, name)
        stocked = name == "processing" and any(pile.opening_tonnes for pile in project.stockpiles)
        if band and not stocked and any(each_period(band.min, calendar.periods)[:first]):
            message = f"asks for ore before the first is reachable, in {calendar.name(first)}"
            yield Problem("limits", f"{name}.min", message)


def _prices(project: Project) -> Iterator[Problem]:
    delivery = Delivery(project)
    values = delivery.value
    first = project.elements[0]
    units = "; ".join(
        f"{e.id} is priced per {_METAL_UNITS.get(e.metal_unit, e.metal_unit)}"
        for e in project.elements
    )
    if values.max() <= 0:
        message = f"no unit pays for its mining and processing at these prices ({units})"
        yield Problem("elements", "price", message, 0, first.id)
        return
    cost = float(delivery.cost.mean(axis=1).sum())
    if 0 < cost * _SUSPICIOUS_RETURN < values.mean(axis=1).sum():
        message = f"the ore earns over {_SUSPICIOUS_RETURN} times its cost ({units})"
        yield Problem("elements", "price", message, 0, first.id)


def _grades(project: Project) -> Iterator[Problem]:
    periods, delivery = project.calendar.periods, Delivery(project)
    plain = [pair for pair in enumerate(project.units) if not delivery.has_drives[pair[0]]]
    for index, element in enumerate(project.elements):
        name = element.id
        missing = [row for row, unit in plain if name not in unit.grades]
        if missing:
            others = f", as in {len(missing) - 1} more units" if len(missing) > 1 else ""
            message = f"no grade is given{others}: it counts as 0"
            yield Problem(
                "units", f"grades.{name}", message, missing[0], project.units[missing[0]].id
            )
        if element.head_grade is None:
            continue
        grades, unit = delivery.head_grades[index].tolist(), element.grade_unit
        if max(grades) < min(each_period(element.head_grade.min, periods)):
            message = f"no unit has so high a grade: the most is {max(grades):.3g} {unit}"
            yield Problem("elements", "head_grade.min", message, index, name)
        if min(grades) > max(each_period(element.head_grade.max, periods, inf)):
            message = f"no unit has so low a grade: the least is {min(grades):.3g} {unit}"
            yield Problem("elements", "head_grade.max", message, index, name)


def _volumes(project: Project) -> Iterator[Problem]:
    heights = {level.id: level.height for level in project.levels}
    misfits = []
    for row, unit in enumerate(project.units):
        volume = unit.width * unit.length * heights[unit.level]
        if unit.ore_tonnes and not _LIGHTEST * volume <= unit.ore_tonnes <= _HEAVIEST * volume:
            misfits.append((row, unit, volume))
    for row, unit, volume in misfits[:_MOST_NAMED]:
        message = (
            f"{figures.amount(unit.ore_tonnes, 't')} do not fit the unit's volume of "
            f"{figures.amount(volume, 'm³')}: the density would be "
            f"{figures.amount(unit.ore_tonnes / volume if volume else inf, 't/m³')}"
        )
        if len(misfits) > _MOST_NAMED:
            message += f". In all, {len(misfits):,} units have such tonnes"
        yield Problem("units", "ore_tonnes", message, row, unit.id)


def _draw(project: Project) -> Iterator[Problem]:
    least = project.rules.min_draw * Delivery(project).tonnes.min()
    for name in ("mining", "processing"):
        band = getattr(project.limits, name)
        if band and max(each_period(band.max, project.calendar.periods, inf)) < least:
            message = f"is below the minimum draw of the smallest unit, {least:,.0f} t"
            yield Problem("limits", f"{name}.max", message)


def _levels(project: Project) -> Iterator[Problem]:
    for index, level in enumerate(project.levels[1:], start=1):
        above = project.levels[index - 1]
        if level.depth < above.depth:
            message = f"is shallower than {above.id}, but levels are taken from the top down"
            yield Problem("levels", "depth", message, index, level.id)


def _stockpiles(project: Project) -> Iterator[Problem]:
    periods = project.calendar.periods
    for index, pile in enumerate(project.stockpiles):
        costs = period_matrix([unit.cost_per_tonne for unit in project.units], periods)
        if (costs.min(axis=0) < each_period(pile.processing_cost, periods)).any():
            message = "is above the whole mining and processing cost of some units"
            yield Problem("stockpiles", "processing_cost", message, index, pile.id)


def _targets(project: Project) -> Iterator[Problem]:
    for index, target in enumerate(project.targets):
        if target.ore_type and all(unit.ore_type != target.ore_type for unit in project.units):
            message = f"no unit has the ore type '{target.ore_type}'"
            yield Problem("targets", "ore_type", message, index, target.id)


def _closure(project: Project) -> Iterator[Problem]:
    if open_costs(project).min() < 0:
        message = (
            "the interest on it is more than the fixed cost and capital of a period. The best "
            "schedule may then do a tiny amount of work only to close later. Enter the fixed cost"
        )
        yield Problem("economics", "closure_cost", message)


def _ahead(project: Project) -> Iterator[Problem]:
    """Units of a running mine that already break a rule of the cave."""
    units, rules = {unit.id: unit for unit in project.units}, project.rules
    share = rules.vertical_fraction
    for index, link in enumerate(project.sequence if rules.stay_behind else ()):
        above, below = units[link.before], units[link.after]
        needed = share + (1 - share) * below.drawn
        if link.kind == "vertical" and below.in_production and above.drawn < needed - 1e-6:
            going_on = above.in_production and above.pin != "never_mine"
            message = (
                f"{below.id} is already too far ahead of {above.id} above it for the rule 'stay "
                "behind'. What has happened is accepted, and "
            ) + ("it may get no further ahead" if going_on else "the rule is off for this link")
            yield Problem("sequence", "", message, index, row_name(link))
