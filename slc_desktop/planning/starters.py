"""A stockpile and a target that suit the mine, for the planner to adjust."""

import numpy as np

from slc_desktop.mine.arrays import period_matrix
from slc_desktop.mine.checks import find_errors
from slc_desktop.mine.delivery import Delivery
from slc_desktop.mine.edits.records import changed, fresh_ids
from slc_desktop.mine.inputs.activity import Activity
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.inputs.rows import Stockpile, Target
from slc_desktop.schedule.accounts import Accounts
from slc_desktop.schedule.result import Result


def _rounded(value: float, digits: int = 3) -> float:
    return float(f"{value:.{digits}g}")


def _plant_tonnes(project: Project) -> float:
    """In one period: the tightest capacity at its largest, or else an even share of the ore."""
    periods, limits = project.calendar.periods, project.limits
    caps = [band.max for band in (limits.processing, limits.mining) if band]
    most = period_matrix(caps, periods, np.inf).min(axis=0, initial=np.inf)
    even = float(Delivery(project).tonnes.sum()) / periods
    return float(most[np.isfinite(most)].max(initial=0)) or even


def with_stockpile(project: Project) -> Project:
    """For the poorer half of the ore. Its costs are left at 0: only the planner knows them."""
    accounts = Accounts(project, Activity())
    tonnes = accounts.unit_tonnes
    worth = accounts.net_price[:, 0] * accounts.metal_per_grade[:, 0] @ accounts.unit_content
    order = np.argsort(worth / np.maximum(tonnes, 1e-9))
    poorer = order[np.cumsum(tonnes[order]) - tonnes[order] < tonnes.sum() / 2]
    grades = accounts.unit_content[:, poorer].sum(axis=1) / max(tonnes[poorer].sum(), 1e-9)
    pile = Stockpile(
        id=next(fresh_ids([pile.id for pile in project.stockpiles], "Stockpile")),
        # A little under their mean, so that rounding cannot shut that ore out.
        reclaim_grades={
            element.id: _rounded(0.99 * grade)
            for element, grade in zip(project.elements, grades, strict=True)
        },
        capacity=_rounded(_plant_tonnes(project) * project.calendar.periods_per_year),
    )
    return changed(project, stockpiles=(*project.stockpiles, pile))


def _periods_with_ore(project: Project) -> range:
    """From the first that can reach ore, for as long as the reserves fill the plant."""
    from slc_desktop.planning.earliest_starts import EarliestStarts

    periods = project.calendar.periods
    if find_errors(project) or not (rate := _plant_tonnes(project)):
        return range(periods)
    earliest = EarliestStarts(project)
    instance = earliest.instance
    within = (instance.first < instance.periods) & (instance.running | ~instance.begun)
    if not within.any():
        return range(periods)
    first = earliest.offset + int(instance.first[within].min())
    lasts = int((instance.tonnes * instance.left)[within].sum() / rate + 1e-6)
    return range(first, min(first + max(lasts, 1), periods))


def with_target(project: Project, result: Result | None) -> Project:
    """A level feed over the periods that can have ore, at a tenth of the margin a tonne."""
    if result and (busy := result.accounts.producing):
        level = float(result.accounts.feed.sum()) / len(busy)
    else:
        level, busy = _plant_tonnes(project), _periods_with_ore(project)
    row = tuple(_rounded(level) if n in busy else None for n in range(project.calendar.periods))
    tonnes = row[0] if row[0] and len(set(row)) == 1 else row
    ore = max(float(Delivery(project).tonnes.sum()), 1.0)
    margin = np.maximum(Delivery(project).value[:, 0], 0).sum() / ore
    target = Target(
        id=next(fresh_ids([target.id for target in project.targets], "Feed")),
        tonnes=tonnes,
        penalty=_rounded(margin / 10, 2),
    )
    return changed(project, targets=(*project.targets, target))
