"""Pins, rules and frozen periods as limits. Shares are in percent, and yes and no are 1 and 0."""

from collections.abc import Callable, Iterator
from copy import copy
from functools import partial
from math import inf
from typing import NamedTuple

import numpy as np

from slc_desktop.mine.arrays import Floats
from slc_desktop.mine.inputs.project import Project
from slc_desktop.planning.limits import Limit, Usage, put
from slc_desktop.schedule.accounts import Accounts
from slc_desktop.schedule.replan import freeze
from slc_desktop.schedule.verifier import TOLERANCE, find_violations, frozen_periods

MUST_MINE, NEVER_MINE = "the must-mine pin", "the never-mine pin"
EARLIEST, LATEST = "the earliest start", "the latest start"
FINISH, FROZEN = "the rule that started units are finished", "the frozen periods"
MAX_DRAW, STAY_BEHIND = "the maximum draw", "the rule that a unit stays behind those above it"
#: The rules that are on or off, each with the sentence that turns it off.
SWITCHES = {
    FINISH: "Let started units close partly drawn.",
    STAY_BEHIND: "Let a unit catch up with the units above it.",
}


class _SteppedRule(NamedTuple):
    """`rule` is the verifier's name for a breach."""

    name: str
    rule: str
    loosest: float = 0


_STEPPED = {
    "finish_started": _SteppedRule(FINISH, "finish started units"),
    "stay_behind": _SteppedRule(STAY_BEHIND, "stay behind"),
    "vertical_lag": _SteppedRule("the vertical lag", "vertical lag"),
    "levels_per_year": _SteppedRule("the limit on levels a year", "levels a year", inf),
    "development_lead": _SteppedRule("the development lead", "development lead"),
}
# Percent. The project's checks refuse a minimum draw of nothing beside some rules.
_LEAST_DRAW = 0.1


def _finished(accounts: Accounts) -> Floats:
    return (accounts.drawn[:, -1] >= 1 - TOLERANCE).astype(float)


def _touched(accounts: Accounts) -> Floats:
    return np.where(accounts.first_draw >= 0, 1.0, 0.0)


def _start(accounts: Accounts) -> Floats:
    return np.where(accounts.first_draw >= 0, accounts.first_draw + 1, inf)


def _write_pins(field: str, given: Floats, free: float, project: Project, new: Floats) -> Project:
    units = list(project.units)
    for row in np.flatnonzero(~np.isnan(given) & (new != given)):
        value = None if field == "pin" or new[row] == free else int(new[row])
        units[row] = units[row].model_copy(update={field: value})
    return project.model_copy(update={"units": tuple(units)})


def pins(project: Project) -> Iterator[Limit]:
    units = project.units
    must = [1 if unit.pin == "must_mine" else None for unit in units]
    never = [0 if unit.pin == "never_mine" else None for unit in units]
    earliest = [None if u.started or u.earliest_start == 1 else u.earliest_start for u in units]
    latest = [None if unit.started else unit.latest_start for unit in units]
    for name, field, sign, given, used, free in (
        (MUST_MINE, "pin", -1, must, _finished, 0),
        (NEVER_MINE, "pin", 1, never, _touched, 1),
        (EARLIEST, "earliest_start", -1, earliest, _start, 1),
        (LATEST, "latest_start", 1, latest, _start, inf),
    ):
        values = np.array(given, dtype=float)
        if not np.isnan(values).all():
            write = partial(_write_pins, field, values, free)
            yield Limit(name, name, name, sign, values, used, write, free, whole=True, by="unit")


def _most_draw(accounts: Accounts) -> float:
    return 100 * float(accounts.draw.max())


def _least_draw(accounts: Accounts) -> float:
    return 100 * float(accounts.draw[accounts.active].min(initial=1))


def _starting(accounts: Accounts, kind: str) -> Iterator[tuple[int, int]]:
    """For each link of this kind that the schedule passes, the unit before and the start after."""
    project = accounts.project
    rows = {unit.id: row for row, unit in enumerate(project.units)}
    for link in project.sequence:
        after = rows[link.after]
        start = int(accounts.first_draw[after])
        if link.kind == kind and start >= 0 and not project.units[after].started:
            yield rows[link.before], start


def _least_share(kind: str, accounts: Accounts) -> float:
    drawn = accounts.drawn
    return 100 * float(min((drawn[cell] for cell in _starting(accounts, kind)), default=1))


def _strictest_kept(field: str, rule: str, sign: int, loosest: float, accounts: Accounts) -> float:
    """Loosens a whole-numbered rule step by step, until the verifier finds no breach of it."""
    project, trial = accounts.project, copy(accounts)
    value = float(getattr(project.rules, field))
    while value != loosest:
        trial.project = _write_rule(field, project, np.array([value]))
        if all(broken.rule != rule for broken in find_violations(trial)):
            break
        value += sign
    return value


def _periods_kept(accounts: Accounts) -> float:
    return min((broken.period or 0 for broken in frozen_periods(accounts)), default=inf)


def _write_rule(field: str, project: Project, values: Floats) -> Project:
    given = float(values[0])
    value: object = round(given / 100, 12)
    if field in _STEPPED:
        value = (
            None
            if given == inf
            else bool(given)
            if _STEPPED[field].name in SWITCHES
            else int(given)
        )
    changed: Project = put(project, ("rules", field), value)
    return changed


def _write_frozen(project: Project, values: Floats) -> Project:
    if project.frozen is None or values[0] < 1:
        return project.model_copy(update={"frozen": None})
    return freeze(project, project.frozen, int(values[0]))


def _one(used: Callable[[Accounts], float]) -> Usage:
    return lambda accounts: np.array([used(accounts)])


def rules(project: Project) -> Iterator[Limit]:
    given, links = project.rules, {link.kind for link in project.sequence}
    found: list[tuple[str, str, float, Callable[[Accounts], float], float, str]] = [
        (MAX_DRAW, "max_draw", 100 * given.max_draw, _most_draw, 100, "%"),
        ("the minimum draw", "min_draw", 100 * given.min_draw, _least_draw, _LEAST_DRAW, "%"),
    ]
    for kind in sorted(links):
        field, used = f"{kind}_fraction", partial(_least_share, kind)
        found.append((f"the {kind} share", field, 100 * getattr(given, field), used, 0, "%"))
    for field, (name, rule, loosest) in _STEPPED.items():
        if value := getattr(given, field):
            used = partial(_strictest_kept, field, rule, 1 if loosest else -1, loosest)
            found.append((name, field, value, used, loosest, ""))
    for name, field, value, usage, free, unit in found:
        sign, values = 1 if name == MAX_DRAW or free == inf else -1, np.array([float(value)])
        if sign * (free - value) > 0:
            how = (_one(usage), partial(_write_rule, field), free, unit, not unit)
            yield Limit(name, name, name, sign, values, *how, by="rule")
    if project.frozen is not None:
        values, kept = np.array([float(project.frozen.periods)]), _one(_periods_kept)
        yield Limit(FROZEN, FROZEN, FROZEN, -1, values, kept, _write_frozen, 0, "", True, "rule")
