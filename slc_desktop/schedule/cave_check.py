"""What a cave could not follow in a schedule, judged by where the units are and not by links."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum

import numpy as np

from slc_desktop import figures
from slc_desktop.mine.arrays import Floats, Ints, Mask
from slc_desktop.mine.geometry.neighbours import UnitPairs, neighbours
from slc_desktop.mine.inputs.project import LEVELS_PER_YEAR
from slc_desktop.schedule.accounts import TRACE, Accounts
from slc_desktop.schedule.verifier import TOLERANCE

#: The share by which a unit may be ahead of one over it.
MOST_AHEAD = 0.01
#: The same, of a unit one level up in the next column: a step of one and a half levels.
MOST_AHEAD_OF_NEXT_COLUMN = 0.5
IDLE_YEARS = 3
#: Shares a year. Whatever the minimum draw is, less than the first is idle and more than the
#: second is not.
IDLE_RATES = (0.01, 0.10)
_NEAR_THE_MINIMUM = 1.1


class FindingKind(Enum):
    UNDERCUT = "Undercut"
    SINKING = "Sinking too fast"
    STEP = "Step in the front"
    ABANDONED = "Abandoned"
    IDLING = "Idling"


@dataclass(frozen=True)
class Finding:
    """All cases of one kind. `period` is the first, from 0, and `text` has an example from it."""

    kind: FindingKind
    text: str
    units: tuple[str, ...]
    period: int

    def __str__(self) -> str:
        return f"{self.kind.value}: {self.text}"


def check_cave(accounts: Accounts) -> tuple[Finding, ...]:
    near = neighbours(accounts.project)
    undercut, abandoned = _overtaken(accounts, near.over)
    found = (
        undercut,
        sinking(accounts, near.over),
        _steps(accounts, near.beside),
        abandoned,
        _idling(accounts, near.over),
    )
    return tuple(finding for finding in found if finding)


def findings_count(findings: Sequence[Finding]) -> str:
    return figures.count(len(findings), "finding") if findings else "No findings"


def cave_verdict(findings: Sequence[Finding]) -> str:
    """What follows the words "Cave check:"."""
    if not findings:
        return "No findings."
    kinds = figures.listing([finding.kind.value.lower() for finding in findings])
    return f"{findings_count(findings)} ({kinds}). A real cave may not follow this schedule."


def finding_of(
    accounts: Accounts, kind: FindingKind, rows: Ints, period: int, fault: str, example: str
) -> Finding:
    project = accounts.project
    units = tuple(project.units[row].id for row in np.unique(rows).tolist())
    subject = f"{figures.count(len(units), 'unit')} {'is' if len(units) == 1 else 'are'}"
    return Finding(kind, f"{subject} {fault}. For example, {example}.", units, period)


def _last_draw(accounts: Accounts) -> Ints:
    """From 0; -1 for a unit that is not drawn."""
    drawing = accounts.draw > TRACE
    return np.where(drawing.any(axis=1), accounts.periods - 1 - drawing[:, ::-1].argmax(axis=1), -1)


def _leads(accounts: Accounts, pairs: UnitPairs) -> Floats:
    """How far each lower unit is ahead of the upper one, in the periods in which it is drawn.

    A lead from before the first period does not count. Neither does any lead of a unit that had
    begun under one that is not in production: the schedule did not choose that.
    """
    units, (upper, lower) = accounts.project.units, pairs
    before = np.array([unit.drawn for unit in units])
    started = np.array([unit.started for unit in units])
    going_on = np.array([unit.in_production and unit.pin != "never_mine" for unit in units])
    leads: Floats = accounts.drawn[lower] - accounts.drawn[upper]
    leads -= np.maximum(before[lower] - before[upper], 0)[:, None]
    leads *= (accounts.draw > TRACE)[lower] & (~started[lower] | going_on[upper])[:, None]
    return leads


def _first_case(pairs: UnitPairs, leads: Floats, found: Mask) -> tuple[int, int, int]:
    """The upper unit, lower unit and period of the largest lead in the first period with any."""
    period = int(found.any(axis=0).argmax())
    pair = (leads[:, period] * found[:, period]).argmax()
    return int(pairs.upper[pair]), int(pairs.lower[pair]), period


def _compared(accounts: Accounts, upper: int, lower: int, period: int, where: str) -> str:
    project, drawn = accounts.project, accounts.drawn[:, period]
    behind = f"is only {_share(drawn[upper])} drawn" if drawn[upper] > TRACE else "has not started"
    return (
        f"at the end of {project.calendar.name(period)}, {project.units[lower].id} is "
        f"{_share(drawn[lower])} drawn, but {project.units[upper].id} {where} {behind}"
    )


def _share(fraction: float) -> str:
    return figures.share(round(fraction, 3))


def _overtaken(accounts: Accounts, over: UnitPairs) -> tuple[Finding | None, Finding | None]:
    """The lower unit undercuts one that is still to be drawn. Otherwise that one is abandoned."""
    leads, last = _leads(accounts, over), _last_draw(accounts)[over.upper, None]
    ahead = leads > MOST_AHEAD + TOLERANCE
    # A unit that is still being drawn when the horizon ends has not been given up.
    to_come = (last > np.arange(accounts.periods)) | (last == accounts.periods - 1)
    undercut = abandoned = None
    if (found := ahead & to_come).any():
        upper, lower, period = _first_case(over, leads, found)
        undercut = finding_of(
            accounts,
            FindingKind.UNDERCUT,
            over.lower[found.any(axis=1)],
            period,
            "drawn further than the rock above",
            _compared(accounts, upper, lower, period, "above it"),
        )
    if (found := ahead & ~to_come).any():
        upper, lower, period = _first_case(over, leads, found)
        units, drawn = accounts.project.units, accounts.drawn[:, period]
        left = f"stops at {_share(drawn[upper])}" if drawn[upper] > TRACE else "is never mined"
        abandoned = finding_of(
            accounts,
            FindingKind.ABANDONED,
            over.upper[found.any(axis=1)],
            period,
            "left unfinished over rock that is mined",
            f"{units[upper].id} {left}, but {units[lower].id} below it is {_share(drawn[lower])} "
            f"drawn at the end of {accounts.project.calendar.name(period)}",
        )
    return undercut, abandoned


def _steps(accounts: Accounts, beside: UnitPairs) -> Finding | None:
    """A unit that must never be mined is a pillar, and the cave is meant to pass it."""
    pillar = np.array([unit.pin == "never_mine" for unit in accounts.project.units])
    leads = _leads(accounts, beside)
    found = (leads > MOST_AHEAD_OF_NEXT_COLUMN + TOLERANCE) & ~pillar[beside.upper, None]
    if not found.any():
        return None
    upper, lower, period = _first_case(beside, leads, found)
    return finding_of(
        accounts,
        FindingKind.STEP,
        beside.lower[found.any(axis=1)],
        period,
        "drawn more than one and a half levels below the cave in the next column",
        _compared(accounts, upper, lower, period, "higher up in the next column"),
    )


def sinking(accounts: Accounts, over: UnitPairs) -> Finding | None:
    """Follows each column upwards for as long as its units started within one year."""
    project, began = accounts.project, accounts.began
    in_order = np.isfinite(began[over.lower]) & (began[over.upper] <= began[over.lower])
    upper, lower = over.upper[in_order], over.lower[in_order]
    # For each unit, the latest start so many levels up; and for each step, the way there.
    top, levels = began, np.ones(len(began), dtype=int)
    ways: list[Ints] = []
    while (recent := top[upper] > began[lower] - project.calendar.periods_per_year).any():
        upper, lower = upper[recent], lower[recent]
        starts, top = top[upper], np.full(len(began), -np.inf)
        np.maximum.at(top, lower, starts)
        latest = starts == top[lower]
        ways.append(np.full(len(began), -1))
        ways[-1][lower[latest]] = upper[latest]
        levels[lower] = len(ways) + 1
    feet = np.flatnonzero((levels > LEVELS_PER_YEAR) & (began >= 0))
    if not feet.size:
        return None
    heads, columns = feet.copy(), np.zeros(len(began), dtype=bool)
    columns[feet] = True
    for step in reversed(range(len(ways))):
        climbing = levels[feet] > step + 1
        heads[climbing] = ways[step][heads[climbing]]
        columns[heads] = True
    first = np.lexsort((-levels[feet], began[feet]))[0]
    head, foot, period = heads[first], feet[first], int(began[feet[first]])
    when = "in" if began[head] == period else "in the 12 months to the end of"
    return finding_of(
        accounts,
        FindingKind.SINKING,
        np.flatnonzero(columns & (began >= 0)),
        period,
        f"opened where the cave sinks more than {LEVELS_PER_YEAR} levels in a year",
        f"{levels[foot]} levels start {when} {project.calendar.name(period)}, "
        f"from {project.units[head].id} down to {project.units[foot].id}",
    )


def _idling(accounts: Accounts, over: UnitPairs) -> Finding | None:
    project, rules, calendar = accounts.project, accounts.project.rules, accounts.project.calendar
    low, high = np.divide(IDLE_RATES, calendar.periods_per_year)
    # A unit that gives nearly all that it may is not idle, however little that is.
    slow = min(np.clip(_NEAR_THE_MINIMUM * rules.min_draw, low, high), rules.max_draw / 2)
    idle = accounts.active & (accounts.draw <= slow + TOLERANCE)
    # How many periods a unit stays idle, from each period on.
    periods = np.arange(accounts.periods)
    ends = np.where(idle, accounts.periods, periods)
    spells = np.minimum.accumulate(ends[:, ::-1], axis=1)[:, ::-1] - periods
    last = _last_draw(accounts)
    last_below = np.full(len(last), -1)
    np.maximum.at(last_below, over.upper, last[over.lower])
    found = (spells >= IDLE_YEARS * calendar.periods_per_year) & (periods <= last_below[:, None])
    if not found.any():
        return None
    period = int(found.any(axis=0).argmax())
    row = int((spells[:, period] * found[:, period]).argmax())
    end = period + int(spells[row, period]) - 1
    below = over.lower[(over.upper == row) & (last[over.lower] >= period)]
    other = below[accounts.began[below].argmin()]
    meanwhile = "is being drawn" if accounts.began[other] <= end else "waits"
    return finding_of(
        accounts,
        FindingKind.IDLING,
        np.flatnonzero(found.any(axis=1)),
        period,
        f"kept open at the minimum draw for {IDLE_YEARS} years or more",
        f"{project.units[row].id} gives only {_share(accounts.draw[row, period : end + 1].sum())} "
        f"of its tonnes from {calendar.name(period)} to {calendar.name(end)}, "
        f"while {project.units[other].id} below it {meanwhile}",
    )
