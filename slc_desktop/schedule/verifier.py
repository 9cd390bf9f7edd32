"""The independent verifier: every rule, recomputed from the project and the drawn fractions."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import inf
from typing import SupportsInt

import numpy as np

from slc_desktop import figures
from slc_desktop.mine.arrays import Floats, Mask
from slc_desktop.mine.checks.conflicts import work_problems
from slc_desktop.mine.development.network import build_network
from slc_desktop.mine.inputs.activity import Activity
from slc_desktop.mine.inputs.fields import Limit, each_period
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.inputs.rows import Band
from slc_desktop.mine.problems import InputError
from slc_desktop.schedule.accounts import TRACE, Accounts
from slc_desktop.schedule.completion import completion_periods, ready_period
from slc_desktop.schedule.mixing import true_mixing

# Absolute on fractions; relative on tonnes, metres and grades.
TOLERANCE = 1e-6
MIXED_GRADE = "mixed head grade"


@dataclass(frozen=True)
class Violation:
    """`period` counts from 0. It is None for a rule on the whole life of the mine."""

    rule: str
    subject: str
    period: int | None
    message: str

    def __str__(self) -> str:
        return f"{self.rule}: {self.message}"


Violations = Iterator[Violation]


def listed(head: str, violations: tuple[Violation, ...], most: int = 20) -> str:
    lines = [f"  {violation}" for violation in violations[:most]]
    if len(violations) > most:
        lines.append(f"  and {len(violations) - most:,} more")
    return "\n".join([head, *lines])


def find_violations(accounts: Accounts) -> tuple[Violation, ...]:
    return tuple(violation for rule in RULES for violation in rule(accounts))


def checked_accounts(project: Project, work: Activity) -> Accounts:
    """Raises `InputError` if the schedule is not one of this project at all."""
    if problems := list(work_problems(project, work, project.calendar.periods, "schedule")):
        raise InputError("The schedule does not fit the project:", problems)
    return Accounts(project, work)


def _broken(
    accounts: Accounts, rule: str, subject: str, period: SupportsInt, text: str
) -> Violation:
    when = accounts.project.calendar.name(int(period))
    return Violation(rule, subject, int(period), f"in {when}, {subject} {text}")


def _outside(
    accounts: Accounts, rule: str, subject: str, values: Floats, band: Band | None, unit: str
) -> Violations:
    if band is None:
        return
    lows = each_period(band.min, accounts.periods)
    highs = each_period(band.max, accounts.periods, inf)
    # Beside a limit of zero, rounding is judged against the size of the other periods.
    floor = TOLERANCE * 0.1 * float(np.nan_to_num(np.abs(values)).max())
    for period, (value, low, high) in enumerate(zip(values, lows, highs, strict=True)):
        if value < low * (1 - TOLERANCE) - floor:
            side, limit = "below the minimum", low
        elif value > high * (1 + TOLERANCE) + floor:
            side, limit = "above the maximum", high
        else:
            continue
        text = f"is {value:,.8g} {unit}, {side} of {limit:,.10g}"
        yield _broken(accounts, rule, subject, period, text)


def reserves(accounts: Accounts) -> Violations:
    project = accounts.project
    tables = (
        (accounts.draw, [(unit.id, unit.drawn) for unit in project.units]),
        (accounts.advance, [(str(heading.key), heading.done) for heading in project.development]),
    )
    for fractions, rows in tables:
        for row, period in np.argwhere(fractions < -TOLERANCE):
            yield _broken(accounts, "reserves", rows[row][0], period, "has a negative fraction")
        for (name, before), total in zip(rows, fractions.sum(axis=1), strict=True):
            if before + total > 1 + TOLERANCE:
                message = f"the fractions of {name} add up to {before + total:.4%}"
                yield Violation("reserves", name, None, message)


def development_limits(accounts: Accounts) -> Violations:
    for name, band in accounts.project.limits.development.items():
        metres = accounts.metres_of(name)
        yield from _outside(accounts, "development limit", f"{name} development", metres, band, "m")


def development_order(accounts: Accounts) -> Violations:
    project = accounts.project
    network = build_network(project)
    complete = completion_periods(accounts, network)
    for heading, fractions in zip(project.development, accounts.advance, strict=True):
        worked = np.flatnonzero(fractions > TOLERANCE)
        key = heading.key
        if heading.length > 0 and worked.size and worked[0] < ready_period(network, key, complete):
            before, lag = max(network.waits_for[key].items(), key=lambda w: complete[w[0]] + w[1])
            wait = f", and it must wait {lag} {project.calendar.noun} more" if lag else ""
            text = f"is worked too early: it follows the completion of {before}{wait}"
            yield _broken(accounts, "development order", str(key), worked[0], text)
    for unit, start in zip(project.units, accounts.first_draw, strict=True):
        if start >= 0 and not unit.started:
            for key in network.opens[unit.area, unit.level]:
                if complete[key] > start:
                    text = f"starts before {key} is complete"
                    yield _broken(accounts, "access", unit.id, start, text)
                elif complete[key] + (lead := project.rules.development_lead) > start:
                    wait = figures.count(lead, project.calendar.noun)
                    text = f"starts less than {wait} after {key} is complete"
                    yield _broken(accounts, "development lead", unit.id, start, text)


def tonnage_limits(accounts: Accounts) -> Violations:
    limits = accounts.project.limits
    yield from _outside(accounts, "mining limit", "mining", accounts.mined, limits.mining, "t")
    feed = accounts.feed
    yield from _outside(accounts, "processing limit", "plant feed", feed, limits.processing, "t")


def active_groups(project: Project) -> list[tuple[str, Limit, Mask]]:
    """The name, the limit on active units, and the units, of the mine and each area and level."""
    areas = np.array([unit.area for unit in project.units], dtype=object)
    levels = np.array([unit.level for unit in project.units], dtype=object)
    return [
        ("the mine", project.limits.max_active, np.full(len(areas), True)),
        *((f"area {area.id}", area.max_active, areas == area.id) for area in project.areas),
        *((f"level {level.id}", level.max_active, levels == level.id) for level in project.levels),
    ]


def active_units(accounts: Accounts) -> Violations:
    for name, limit, members in active_groups(accounts.project):
        count, band = accounts.active[members].sum(axis=0), Band(max=limit)
        yield from _outside(accounts, "active units", f"the count in {name}", count, band, "units")
    yield from new_starts(accounts)


def new_starts(accounts: Accounts) -> Violations:
    starts, band = accounts.starts.astype(float), Band(max=accounts.project.limits.max_starts)
    yield from _outside(accounts, "new starts", "the count of starts", starts, band, "units")


def draw_rates(accounts: Accounts) -> Violations:
    units, rules, draw = accounts.project.units, accounts.project.rules, accounts.draw
    # What a running mine has left of a unit may be less than the minimum. It can be drawn at once.
    least = np.array([[min(rules.min_draw, 1 - unit.drawn)] for unit in units])
    for row, period in np.argwhere(accounts.active & (draw < least - TOLERANCE)):
        if draw[row, period] > TRACE:
            rule, text = (
                "minimum draw",
                f"gives {draw[row, period]:.3%}, under {rules.min_draw:.3%}",
            )
        else:
            rule, text = "continuous mining", "is not drawn, but is drawn again later"
        yield _broken(accounts, rule, units[row].id, period, text)
    for row, period in np.argwhere(draw > rules.max_draw + TOLERANCE):
        text = f"gives {draw[row, period]:.3%}, over {rules.max_draw:.3%}"
        yield _broken(accounts, "maximum draw", units[row].id, period, text)
    for unit, start in zip(units, accounts.first_draw, strict=True):
        if start >= 0 and unit.started and not unit.in_production:
            yield _broken(accounts, "continuous mining", unit.id, start, "is drawn, but was closed")


def head_grades(accounts: Accounts) -> Violations:
    for element, grade in zip(accounts.project.elements, accounts.head_grade, strict=True):
        subject, band = f"the {element.id} head grade", element.head_grade
        yield from _outside(accounts, "head grade", subject, grade, band, element.grade_unit)


def mixed_head_grades(accounts: Accounts) -> Violations:
    """A stockpile is richer than its reclaim grade, so the true feed can pass a maximum."""
    if not accounts.reclaimed.any():
        return
    mixed = true_mixing(accounts).head_grade
    for element, true, stated in zip(
        accounts.project.elements, mixed, accounts.head_grade, strict=True
    ):
        if element.head_grade is not None:
            subject = f"the {element.id} head grade, with the stockpiles as they really mix,"
            band, grade = Band(max=element.head_grade.max), np.where(true > stated, true, np.nan)
            yield from _outside(accounts, MIXED_GRADE, subject, grade, band, element.grade_unit)


def sequencing(accounts: Accounts) -> Violations:
    project = accounts.project
    rows = {unit.id: row for row, unit in enumerate(project.units)}
    drawn = accounts.drawn
    starts, lag = accounts.first_draw.tolist(), project.rules.vertical_lag
    for link in project.sequence:
        before, start = rows[link.before], starts[rows[link.after]]
        if start < 0 or project.units[rows[link.after]].started:
            continue
        share = project.rules.share(link)
        if drawn[before, start] < share - TOLERANCE:
            text = f"starts with {drawn[before, start]:.2%} of {link.before} drawn, not {share:.2%}"
            yield _broken(accounts, f"{link.kind} sequence", link.after, start, text)
        if lag and link.kind == "vertical" and start < accounts.began[before] + lag:
            text = f"starts less than {lag} periods after {link.before}"
            yield _broken(accounts, "vertical lag", link.after, start, text)


def stay_behind(accounts: Accounts) -> Violations:
    """A unit that was ahead before the first period may stay that far ahead, but no further.

    If the unit above it is not being drawn either, nothing can mend that, and it is free.
    """
    project, share = accounts.project, accounts.project.rules.vertical_fraction
    if not project.rules.stay_behind:
        return
    rows = {unit.id: row for row, unit in enumerate(project.units)}
    pairs = [(rows[s.before], rows[s.after]) for s in project.sequence if s.kind == "vertical"]
    above, below = np.array(pairs, dtype=int).reshape(-1, 2).T
    before = np.array([unit.drawn for unit in project.units])
    started = np.array([unit.started for unit in project.units])
    going_on = np.array([u.in_production and u.pin != "never_mine" for u in project.units])
    ahead = np.maximum(share + (1 - share) * before[below] - before[above], 0) * started[below]
    ahead[(ahead > TOLERANCE) & ~going_on[above]] = inf
    drawn = accounts.drawn
    needed = share + (1 - share) * drawn[below] - ahead[:, None]
    broken = (accounts.draw[below] > TRACE) & (drawn[above] < needed - TOLERANCE)
    for link in np.flatnonzero(broken.any(axis=1)):
        upper, lower, period = above[link], below[link], broken[link].argmax()
        text = (
            f"is {drawn[lower, period]:.2%} drawn, so {project.units[upper].id} above it must be "
            f"{needed[link, period]:.2%} drawn, but is only {drawn[upper, period]:.2%}"
        )
        yield _broken(accounts, "stay behind", project.units[lower].id, period, text)


def levels_per_year(accounts: Accounts) -> Violations:
    project, levels = accounts.project, accounts.project.rules.levels_per_year
    if levels is None:
        return
    rows = {unit.id: row for row, unit in enumerate(project.units)}
    pairs = [(rows[s.before], rows[s.after]) for s in project.sequence if s.kind == "vertical"]
    # For each unit, the latest start that many links above it, and whose start that is.
    latest = dict(enumerate(zip(accounts.began.tolist(), rows, strict=True)))
    for _ in range(levels):
        lower: dict[int, tuple[float, str]] = {}
        for above, below in pairs:
            if above in latest:
                lower[below] = max(latest[above], lower.get(below, latest[above]))
        if not (latest := lower):
            return
    for row, (began, name) in latest.items():
        unit, start = project.units[row], accounts.first_draw[row]
        if not unit.started and 0 <= start < began + project.calendar.periods_per_year:
            text = (
                f"starts less than a year after {name}, {figures.count(levels, 'level')} above it"
            )
            yield _broken(accounts, "levels a year", unit.id, start, text)


def pins(accounts: Accounts) -> Violations:
    project = accounts.project
    totals = accounts.draw.sum(axis=1)
    for unit, start, total in zip(project.units, accounts.first_draw, totals, strict=True):
        whole = unit.drawn + total >= 1 - TOLERANCE
        if unit.pin == "never_mine" and start >= 0:
            yield _broken(accounts, "pin", unit.id, start, "is drawn, but must never be mined")
        if unit.pin == "must_mine" and not whole:
            message = f"{unit.id} must be mined, but only {unit.drawn + total:.2%} is drawn"
            yield Violation("pin", unit.id, None, message)
        if project.rules.finish_started and (start >= 0 or unit.in_production) and not whole:
            message = f"{unit.id} is left at {unit.drawn + total:.2%}"
            yield Violation("finish started units", unit.id, None, message)
        if unit.started:
            continue
        if 0 <= start < (unit.earliest_start or 1) - 1:
            yield _broken(accounts, "pin", unit.id, start, "starts before its earliest start")
        if unit.latest_start is not None and not 0 <= start < unit.latest_start:
            message = f"{unit.id} has not started by {project.calendar.name(unit.latest_start - 1)}"
            yield Violation("pin", unit.id, None, message)


def stockpiles(accounts: Accounts) -> Violations:
    project = accounts.project
    if not project.stockpiles:
        return
    wrong = (accounts.direct < -TOLERANCE) | (accounts.sent < -TOLERANCE).any(axis=0)
    for row, period in np.argwhere(wrong):
        text = "sends ore to stockpiles that it does not draw"
        yield _broken(accounts, "stockpile balance", project.units[row].id, period, text)
    for index, pile in enumerate(project.stockpiles):
        stocked, reclaimed = accounts.stocked[index], accounts.reclaimed[index]
        inventory = accounts.inventory[index]
        slack = TOLERANCE * max(accounts.unit_tonnes.max(), inventory.max())
        for period in np.flatnonzero((reclaimed < -slack) | (inventory - stocked < -slack)):
            text = f"gives {reclaimed[period]:,.0f} t, which is more than it held at the start"
            yield _broken(accounts, "stockpile balance", pile.id, period, text)
        held, band = np.maximum(inventory, 0), Band(max=pile.capacity)
        yield from _outside(accounts, "stockpile capacity", pile.id, held, band, "t")
        content = accounts.hauled.stocked[index]
        promised = accounts.reclaim_grades[:, index, None] * (stocked - slack)
        for element, period in np.argwhere((content < promised) & (stocked > slack)):
            text = f"receives ore under its {project.elements[element].id} reclaim grade"
            yield _broken(accounts, "stockpile grade", pile.id, period, text)


def frozen_periods(accounts: Accounts) -> Violations:
    project, frozen = accounts.project, accounts.project.frozen
    if frozen is None:
        return
    count = frozen.periods
    kept = Accounts(project, frozen.padded(accounts.periods))
    real = np.array([[heading.length > 0] for heading in project.development]).reshape(-1, 1)
    tonnes = max(accounts.unit_tonnes.max(), 1.0)
    for names, change in (
        ([unit.id for unit in project.units], accounts.draw - kept.draw),
        ([unit.id for unit in project.units], np.abs(accounts.sent - kept.sent).sum(axis=0)),
        ([str(h.key) for h in project.development], (accounts.advance - kept.advance) * real),
        ([pile.id for pile in project.stockpiles], (accounts.reclaimed - kept.reclaimed) / tonnes),
    ):
        for row, period in np.argwhere(np.abs(change[:, :count]) > TOLERANCE):
            yield _broken(accounts, "frozen periods", names[row], period, "differs from the plan")
    for row in np.flatnonzero(accounts.active[:, count - 1] & (kept.draw[:, count - 1] <= TRACE)):
        text = "has closed, but is drawn again later"
        yield _broken(accounts, "frozen periods", project.units[row].id, count - 1, text)


RULES = (
    reserves,
    development_limits,
    development_order,
    tonnage_limits,
    active_units,
    draw_rates,
    head_grades,
    mixed_head_grades,
    sequencing,
    stay_behind,
    levels_per_year,
    pins,
    stockpiles,
    frozen_periods,
)
