"""Causes that need no solver. Each one alone proves that a project has no schedule."""

import time
from collections.abc import Callable, Iterator
from functools import partial
from itertools import groupby
from math import ceil

import numpy as np

from slc_desktop.figures import amount, count, listing, share
from slc_desktop.mine.arrays import Floats, Mask
from slc_desktop.mine.development.earliest import earliest_periods
from slc_desktop.mine.development.network import build_network, limited_kinds
from slc_desktop.mine.inputs.activity import Activity
from slc_desktop.mine.inputs.digest import digest
from slc_desktop.mine.inputs.fields import each_period
from slc_desktop.mine.inputs.project import Project
from slc_desktop.planning.earliest_starts import EarliestStarts
from slc_desktop.planning.infeasibility.ceilings import (
    Ceiling,
    Ceilings,
    largest_blend,
    lowest,
    side,
)
from slc_desktop.planning.wording import kind_name
from slc_desktop.schedule.accounts import Accounts
from slc_desktop.schedule.schedule import Schedule
from slc_desktop.schedule.verifier import find_violations

Reasons = Iterator[str]

# Well beyond what the verifier forgives, so that rounding never passes for a proof.
_MARGIN = 1e-4
_MOST_OF_A_KIND = 3


def _exceeds(demand: float | Floats, most: float | Floats) -> Mask:
    return np.asarray(demand > most * (1 + _MARGIN) + _MARGIN)


def has_demands(project: Project) -> bool:
    """Doing nothing keeps every maximum. If it also keeps all else, there is a schedule."""
    return project.frozen is not None or bool(find_violations(Accounts(project, Activity())))


def causes_within(reach: EarliestStarts) -> list[str]:
    """Empty if none is evident, which does not prove that there is a schedule."""
    found: list[str] = []
    for family in (_frozen, _tonnages, _development, _deadlines, _unfinished, _stockpiles):
        causes = list(family(reach))
        if len(causes) > _MOST_OF_A_KIND + 1:
            causes[_MOST_OF_A_KIND:] = [
                f"There are {len(causes) - _MOST_OF_A_KIND:,} more like these."
            ]
        found += causes
        if reach.open_periods.faults:
            break
    return found


def refutation(project: Project) -> Schedule | None:
    """The answer of a solve, where a proven cause makes one needless."""
    began = time.monotonic()
    if not (has_demands(project) and (causes := causes_within(EarliestStarts(project)))):
        return None
    seconds = round(time.monotonic() - began, 3)
    return Schedule(
        status="infeasible", seconds=seconds, inputs=digest(project), messages=tuple(causes)
    )


def _frozen(reach: EarliestStarts) -> Reasons:
    return (f"The frozen periods break a rule: {fault}." for fault in reach.open_periods.faults)


def _by_period(
    reach: EarliestStarts,
    name: str,
    unit: str,
    least: Floats,
    ceilings: Callable[[int], Iterator[Ceiling]],
) -> tuple[list[str], Floats]:
    """Periods that fail for the same reason are told together.

    Also gives the minimum without them, so that no shortfall is told twice.
    """
    tightest = {t: lowest(ceilings(t)) for t in np.flatnonzero(least > 0).tolist()}
    missed = [period for period, most in tightest.items() if _exceeds(least[period], most.tonnes)]
    found, rest = [], least.copy()
    for (wanted, (most, because)), run in groupby(missed, lambda t: (least[t], tightest[t])):
        demand = f"{name} of {amount(wanted, unit)} in {reach.when(*run)}"
        short = f". The shortfall is {amount(wanted - most, unit)}" if most > _MARGIN else ""
        found.append(f"{demand} cannot be met: {because}{short}.")
    rest[missed] = 0
    return found, rest


def _in_all(
    reach: EarliestStarts, name: str, unit: str, least: Floats, most: Floats, what: str
) -> list[str]:
    """`most` is all that there is by each period."""
    total = np.cumsum(least)
    if not (over := np.flatnonzero(_exceeds(total, most))).size:
        return []
    first, worst = int(over[0]), int(np.argmax(total - most))
    by = "by then" if worst == first else f"by {reach.when(worst)}"
    return [
        f"{name} cannot be met in every period up to {reach.when(first)}: {by} it adds up to "
        f"{amount(total[worst], unit)}, which is {amount(total[worst] - most[worst], unit)} more "
        f"than the {amount(most[worst], unit)} {what}."
    ]


def _tonnages(reach: EarliestStarts) -> Reasons:
    instance, project, ceilings = reach.instance, reach.project, Ceilings(reach)
    if instance.chain_ore.any():
        # The ceilings count only the ore of units, so they would prove nothing.
        return
    reachable = np.array(
        [ceilings.reserves[instance.first <= t].sum() for t in range(instance.periods)]
    )
    stock = sum(pile.opening_tonnes for pile in project.stockpiles)
    for name, band, supply, extra in (
        ("The plant's minimum", project.limits.processing, ceilings.fed, stock),
        ("The mining minimum", project.limits.mining, ceilings.mined, 0.0),
    ):
        found, least = _by_period(reach, name, "t", side(band, "min", instance.periods), supply)
        yield from found
        what = "of reserves and opening stock" if extra else "of reserves within reach"
        short = _in_all(reach, name, "t", least, reachable + extra, what)
        yield from short or _blends_in_all(reach, ceilings, name, least)


def _blends_in_all(reach: EarliestStarts, ceilings: Ceilings, name: str, least: Floats) -> Reasons:
    if reach.project.stockpiles or not least.any():
        return
    ore = np.where(reach.instance.first <= np.flatnonzero(least)[-1], ceilings.reserves, 0.0)
    for band in ceilings.grade_limits:
        loosest = band.sign * (band.sign * band.limit[least > 0]).max()
        if not np.isnan(loosest):
            most = np.full(len(least), largest_blend(ore, band.sign * (band.of_units - loosest)))
            what = f"of reserves that can be blended to {band.words(loosest)}"
            yield from _in_all(reach, name, "t", least, most, what)


def _development(reach: EarliestStarts) -> Reasons:
    project, periods = reach.project, reach.instance.periods
    bands = project.limits.development
    demanded = {name: least for name in bands if (least := side(bands[name], "min", periods)).any()}
    if not demanded:
        return
    earliest = earliest_periods(project, build_network(project))
    for limit, least in demanded.items():
        kinds, metres = limited_kinds(project, limit), np.zeros(periods + 1)
        for heading in project.development:
            if heading.kind in kinds and heading.done < 1:
                metres[max(earliest[heading.key][0], 0)] += heading.length * (1 - heading.done)
        workable = np.cumsum(metres)[:-1]
        name = f"The minimum {kind_name(project, limit)} advance"
        found, least = _by_period(
            reach, name, "m", least, partial(_advances, reach, kinds, workable)
        )
        yield from found
        yield from _in_all(reach, name, "m", least, workable, "that can be driven")


def _advances(
    reach: EarliestStarts, kinds: set[str], workable: Floats, period: int
) -> Iterator[Ceiling]:
    project, most = reach.project, workable[period]
    if not workable.any():
        yield Ceiling(0.0, "its headings are all complete, or cannot start in time")
    elif not most:
        first = reach.when(int(np.flatnonzero(workable)[0]))
        yield Ceiling(0.0, f"its first heading cannot start before {first}")
    yield Ceiling(most, f"only {amount(most, 'm')} can be driven by then")
    for name, band in project.limits.development.items():
        if kinds <= limited_kinds(project, name):
            most = side(band, "max", len(workable))[period]
            yield Ceiling(
                most, f"the maximum for {kind_name(project, name)} is {amount(most, 'm')}"
            )


def _deadlines(reach: EarliestStarts) -> Reasons:
    instance = reach.instance
    for unit, last in instance.deadlines.items():
        if (first := int(instance.first[unit])) > last:
            text = f"{reach.project.units[unit].id} is pinned to start by {reach.when(last)}, but "
            if first < instance.periods:
                text += f"cannot start before {reach.when(first)}"
            else:
                text += "cannot start at all"
            yield f"{text}: {reach.obstacle(unit)}."
    due = np.cumsum(np.bincount(list(instance.deadlines.values()), minlength=instance.periods))
    allowed = np.cumsum(
        np.where(np.arange(instance.periods) >= instance.first.min(), instance.max_starts, 0)
    )
    for period in np.flatnonzero(
        (due > allowed) & (np.arange(instance.periods) >= instance.first.min())
    )[:1]:
        yield (
            f"The pins need {count(due[period], 'unit')} to start by {reach.when(int(period))}, "
            f"but the limit on new starts allows only {allowed[period]:.0f} by then."
        )


def _unfinished(reach: EarliestStarts) -> Reasons:
    instance, rules, units = reach.instance, reach.project.rules, reach.project.units
    duties = dict.fromkeys(instance.must_finish.tolist(), "must be mined")
    if rules.finish_started:
        running = np.flatnonzero(instance.running & (instance.left > _MARGIN)).tolist()
        duties = dict.fromkeys(running, "is in production and must be finished") | duties
    possible = []
    for unit, duty in duties.items():
        if (hindrance := _hindrance(reach, unit)) is None:
            possible.append(unit)
        else:
            yield f"{units[unit].id} {duty}, but {hindrance}."
    owed = np.zeros(instance.count)
    owed[possible] = instance.left[possible]
    for unit in reversed(instance.order):
        for before, part, _ in instance.needs[unit] if owed[unit] > _MARGIN else ():
            owed[before] = max(owed[before], part)
    tonnes, most = (
        float(owed @ instance.tonnes),
        float(instance.capacity[instance.first.min() :].sum()),
    )
    if _exceeds(tonnes, most):
        names = listing([units[unit].id for unit in possible], _MOST_OF_A_KIND)
        yield (
            f"Finishing {names} takes {amount(tonnes, 't')}, counting any ore that must come "
            f"first. That is {amount(tonnes - most, 't')} more than the mining and plant limits "
            f"allow by {reach.when(instance.periods - 1)}."
        )


def _hindrance(reach: EarliestStarts, unit: int) -> str | None:
    instance, rules = reach.instance, reach.project.rules
    first, left = int(instance.first[unit]), float(instance.left[unit])
    needed = ceil((left - _MARGIN) / rules.max_draw)
    if left <= _MARGIN:
        return None
    if first >= instance.periods:
        return f"cannot be drawn at all: {reach.obstacle(unit)}"
    if _exceeds(needed * rules.min_draw, left):
        return (
            f"its last {share(left)} cannot be split into draws between the minimum draw of "
            f"{share(rules.min_draw)} and the maximum of {share(rules.max_draw)}"
        )
    if first + needed > instance.periods:
        noun = reach.calendar.noun
        return (
            f"that takes {count(needed, noun)} at the maximum draw of {share(rules.max_draw)}, "
            f"and it cannot start before {reach.when(first)}, which leaves only "
            f"{count(instance.periods - first, noun)}"
        )
    return None


def _stockpiles(reach: EarliestStarts) -> Reasons:
    project, periods = reach.project, reach.instance.periods
    treated = np.cumsum(side(project.limits.processing, "max", periods))
    for pile in project.stockpiles:
        capacity = np.array(each_period(pile.capacity, periods, np.inf))
        for period in np.flatnonzero(_exceeds(pile.opening_tonnes, capacity + treated))[:1]:
            over = pile.opening_tonnes - treated[period] - capacity[period]
            yield (
                f"Stockpile {pile.id} is at least {amount(over, 't')} over its capacity of "
                f"{amount(capacity[period], 't')} in {reach.when(int(period))}: it opens with "
                f"{amount(pile.opening_tonnes, 't')}, and the plant's maximum takes only "
                f"{amount(treated[period], 't')} by then."
            )
