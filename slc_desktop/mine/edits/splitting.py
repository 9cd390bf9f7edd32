"""Splitting and merging units, with tonnes and metal conserved."""

from collections.abc import Collection, Iterator, Sequence
from itertools import pairwise
from math import fsum

from slc_desktop.mine.delivery import Delivery, first_metal_value
from slc_desktop.mine.edits.drives import with_unit_totals
from slc_desktop.mine.edits.following import follow_geometry
from slc_desktop.mine.edits.overlaps import refuse_overlaps
from slc_desktop.mine.edits.records import changed, fresh_ids, map_overrides
from slc_desktop.mine.edits.references import redirect
from slc_desktop.mine.edits.units import LEAST_SIZE, STANDING, chosen, tidy
from slc_desktop.mine.geometry.boxes import TOUCH, centre
from slc_desktop.mine.inputs.fields import ByPeriod, each_period, specs
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.inputs.rows import Unit
from slc_desktop.mine.inputs.scenario import Override
from slc_desktop.mine.problems import InputError

# No average of these would mean anything.
_MUST_AGREE = ("level", "area", "ore_type", *STANDING)

_Rows = dict[str, tuple[float, ...]]


def split_units(project: Project, names: Collection[str], at: float | None = None) -> Project:
    """Each in two, at this x or in the middle. The left part keeps the name."""
    fresh = fresh_ids((unit.id for unit in project.units), project.units[-1].id)
    parts = {
        u.id: _halves(u, centre(u) if at is None else at, next(fresh))
        for u in chosen(project, names)
    }
    units = tuple(part for unit in project.units for part in parts.get(unit.id, [unit]))
    heirs = {name: [part.id for part in pair] for name, pair in parts.items()}

    def both(rows: _Rows) -> _Rows:
        return {heir: row for name, row in rows.items() for heir in heirs.get(name, [name])}

    def shared(override: Override) -> Iterator[Override]:
        if override.table != "units" or override.row not in parts:
            yield override
            return
        pair = parts[override.row or ""]
        for part in pair:
            value = override.value
            if override.field == "ore_tonnes" and isinstance(value, float):
                value *= part.width / (pair[0].width + pair[1].width)
            yield changed(override, row=part.id, value=value)

    new = map_overrides(changed(project, units=units), shared)
    if frozen := project.frozen:
        piles = {name: changed(p, sent=both(p.sent)) for name, p in frozen.stockpiles.items()}
        new = changed(new, frozen=changed(frozen, draw=both(frozen.draw), stockpiles=piles))
    new = follow_geometry(project, new, heirs)
    owners = {drive.unit for drive in new.drives}
    for name, pair in heirs.items():
        if len(owners.intersection(pair)) == 1:
            raise InputError(f"{name} can only be split between two of its drives.")
    return with_unit_totals(new, {heir for pair in heirs.values() for heir in pair})


def _halves(unit: Unit, at: float, name: str) -> list[Unit]:
    left = tidy(at - unit.x)
    if not min(left, unit.width - left) >= LEAST_SIZE - TOUCH:
        raise InputError(f"Each part of {unit.id} must be at least {LEAST_SIZE:g} m wide.")
    tonnes = unit.ore_tonnes * left / unit.width
    rest = {"width": tidy(unit.width - left), "ore_tonnes": unit.ore_tonnes - tonnes}
    return [
        changed(unit, width=left, ore_tonnes=tonnes),
        changed(unit, id=name, x=tidy(at), **rest),
    ]


def merge_units(project: Project, names: Collection[str]) -> Project:
    """Neighbours on a level become one, named after the leftmost."""
    units = sorted(chosen(project, names), key=centre)
    _refuse_unlike(project, units)
    merged = _merged(project, units)
    gone = {unit.id for unit in units[1:]}
    rows = tuple(merged if u.id == merged.id else u for u in project.units if u.id not in gone)
    new = changed(project, units=rows)
    refuse_overlaps(project, new)
    new = follow_geometry(project, new, {unit.id: [merged.id] for unit in units})
    return redirect(new, "units", dict.fromkeys(gone))


def _refuse_unlike(project: Project, units: list[Unit]) -> None:
    if len(units) < 2:
        raise InputError("Select two or more neighbouring units to merge.")
    frozen = project.frozen
    work = [frozen.draw, *(pile.sent for pile in frozen.stockpiles.values())] if frozen else []
    owners = {drive.unit for drive in project.drives}
    for left, right in pairwise(units):
        pair = f"{left.id} and {right.id} cannot be merged"
        if (left.id in owners) != (right.id in owners):
            raise InputError(f"{pair}: only one of them has drives.")
        for key in _MUST_AGREE:
            if getattr(left, key) != getattr(right, key):
                raise InputError(f"{pair}: they differ in '{specs(Unit)[key].label}'.")
        if not abs(left.x + left.width - right.x) <= TOUCH:
            raise InputError(f"{pair}: they do not touch.")
        if any(rows.get(left.id) != rows.get(right.id) for rows in work):
            raise InputError(f"{pair}: the frozen periods draw them differently.")
    names = {unit.id for unit in units}
    for scenario in project.scenarios:
        for override in scenario.overrides:
            if override.table == "units" and override.row in names:
                reason = f"the scenario '{scenario.id}' changes it"
                raise InputError(f"{override.row} cannot be merged: {reason}.")


def _mean(values: Sequence[float], weights: Sequence[float]) -> float:
    if len(set(values)) == 1:
        return values[0]
    if not (total := fsum(weights)) > 0:
        return fsum(values) / len(values)
    mean = fsum(value * weight for value, weight in zip(values, weights, strict=True)) / total
    return min(max(mean, min(values)), max(values))


def _merged(project: Project, units: list[Unit]) -> Unit:
    ore, widths = [unit.ore_tonnes for unit in units], [unit.width for unit in units]
    elements = dict.fromkeys(name for unit in units for name in unit.grades)
    placed = [unit for unit in units if unit.y is not None]
    delivery = Delivery(changed(project, units=tuple(units), drives=()))
    # One recovery serves all elements, so it is averaged by what the metal in situ sells for.
    prices = [max(first_metal_value(element), 0) for element in project.elements]
    worth = (prices @ delivery.in_situ_grades * delivery.ore).tolist()
    return changed(
        units[0],
        width=tidy(units[-1].x + units[-1].width - units[0].x),
        length=_mean([unit.length for unit in units], widths),
        y=_mean([u.y or 0.0 for u in placed], [u.width for u in placed]) if placed else None,
        ore_tonnes=fsum(ore),
        grades={name: _mean([u.grades.get(name, 0.0) for u in units], ore) for name in elements},
        dilution=_mean([unit.dilution for unit in units], ore),
        recovery=_mean([unit.recovery for unit in units], worth),
        cost_per_tonne=_mean_cost(units, delivery.tonnes.tolist(), project.calendar.periods),
    )


def _mean_cost(units: list[Unit], tonnes: list[float], periods: int) -> ByPeriod:
    by_period = zip(*(each_period(unit.cost_per_tonne, periods) for unit in units), strict=False)
    costs = tuple(_mean(costs, tonnes) for costs in by_period)
    return costs[0] if len(set(costs)) == 1 else costs
