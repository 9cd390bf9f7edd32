"""The independent verifier of a ring schedule. It shares no code with the optimiser."""

import copy
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from math import isclose
from typing import SupportsInt

import numpy as np

from slc_desktop import figures
from slc_desktop.mine.arrays import Floats, Mask, period_matrix
from slc_desktop.mine.checks import require_valid
from slc_desktop.mine.geometry.neighbours import neighbours
from slc_desktop.mine.inputs.digest import digest
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.inputs.rings import Drive, RingRules
from slc_desktop.mine.problems import InputError
from slc_desktop.schedule import verifier as by_period
from slc_desktop.schedule.cave_check import Finding
from slc_desktop.schedule.ring_count import drives_by_level, drives_near, edges, shared_width
from slc_desktop.schedule.rings.accounts import RingAccounts
from slc_desktop.schedule.rings.cave_check import check_ring_cave
from slc_desktop.schedule.rings.schedule import GRAIN, RingSchedule, step_days, step_name
from slc_desktop.schedule.verifier import TOLERANCE, Violation, Violations

# Metres: within which two distances are equal, and within which two drives touch.
_EQUAL, _TOUCHING = 1e-6, 0.02
_LINK_RULES = (by_period.sequencing, by_period.stay_behind, by_period.levels_per_year)


@dataclass(frozen=True, eq=False)
class RingResult:
    """What views and exports show. Their figures come from `accounts`, never from the file."""

    project: Project
    schedule: RingSchedule
    accounts: RingAccounts
    violations: tuple[Violation, ...]

    @property
    def verified(self) -> bool:
        return not self.violations

    @property
    def npv(self) -> float:
        return self.accounts.npv

    @cached_property
    def findings(self) -> tuple[Finding, ...]:
        return check_ring_cave(self.accounts)

    @property
    def misstated(self) -> bool:
        """Whether the NPV in the file is wrong by more than another program's rounding."""
        stated = self.schedule.npv
        return stated is not None and not isclose(stated, self.npv, rel_tol=1e-6, abs_tol=1)

    def relabelled(self, project: Project) -> "RingResult":
        """For a project with the same `ring_inputs`."""
        accounts = copy.copy(self.accounts)
        accounts.project = project
        return replace(self, project=project, accounts=accounts)


def ring_inputs(project: Project, inputs: str = "") -> tuple[str, RingRules]:
    """All that a ring schedule depends on. `inputs` is the project's digest, if that is at hand."""
    steps = {"steps_per_period": project.steps_per_period}
    return inputs or digest(project), project.ring_rules.model_copy(update=steps)


def verify_rings(project: Project, schedule: RingSchedule) -> RingResult:
    """Raises `InputError` if the project has errors or the schedule does not fit it."""
    require_valid(project)
    if not project.drives:
        raise InputError("This is a ring schedule, but the project has no rings.")
    accounts = RingAccounts(project, schedule)
    found = tuple(violation for rule in RING_RULES for violation in rule(accounts))
    return RingResult(project, schedule, accounts, found)


def _broken(
    accounts: RingAccounts, rule: str, subject: str, step: SupportsInt, text: str
) -> Violation:
    when = f"{step_name(accounts.project, int(step))} (step {int(step) + 1})"
    period = int(step) // accounts.steps_per_period
    return Violation(rule, subject, period, f"in {when}, {subject} {text}")


def _above(
    accounts: RingAccounts, rule: str, subject: str, values: Floats, most: Floats, unit: str
) -> Violations:
    """`most` is by period."""
    limits = np.repeat(most, accounts.steps_per_period)
    for step in np.flatnonzero(values > limits * (1 + TOLERANCE) + GRAIN):
        text = f"is {values[step]:,.8g} {unit}, above the maximum of {limits[step]:,.8g}"
        yield _broken(accounts, rule, subject, step, text)


def drive_reserves(accounts: RingAccounts) -> Violations:
    drives, units = accounts.project.drives, accounts.project.units
    for row, step in np.argwhere(accounts.drive_tonnes < -GRAIN):
        yield _broken(accounts, "reserves", drives[row].id, step, "gives negative tonnes")
    totals = accounts.progress[:, -1]
    for row in np.flatnonzero(totals > accounts.reserves * (1 + TOLERANCE) + GRAIN):
        name, held = drives[row].id, accounts.reserves[row]
        message = f"{name} gives {totals[row]:,.2f} t, but its rings give only {held:,.2f} t"
        yield Violation("reserves", name, None, message)
    for row in np.flatnonzero(_closed(accounts)):
        for step in np.flatnonzero(accounts.drive_tonnes[row] > GRAIN)[:1]:
            text = f"is drawn, but {units[accounts.drive_unit[row]].id} was closed"
            yield _broken(accounts, "closed unit", drives[row].id, step, text)


def _closed(accounts: RingAccounts) -> Mask:
    """By drive."""
    closed = [unit.started and not unit.in_production for unit in accounts.project.units]
    return np.array(closed)[accounts.drive_unit]


def drive_rate(accounts: RingAccounts) -> Violations:
    project = accounts.project
    if (rate := project.ring_rules.drive_rate) is None:
        return
    most = np.full(accounts.periods, rate * step_days(project))
    for drive, tonnes in zip(project.drives, accounts.drive_tonnes, strict=True):
        yield from _above(accounts, "drive rate", f"the draw of {drive.id}", tonnes, most, "t")


def max_drives(accounts: RingAccounts) -> Violations:
    most = period_matrix([accounts.project.ring_rules.max_drives], accounts.periods, np.inf)[0]
    count = (accounts.drive_tonnes > GRAIN).sum(axis=0)
    yield from _above(accounts, "max drives", "the count of drives", count, most, "drives")


def _too_soon(
    accounts: RingAccounts, rule: str, row: int, other: int, waits: Mask, place: str
) -> Violations:
    """`waits` says which rings of the drive `row` wait for which rings of the `other`."""
    drives = accounts.project.drives
    begun, finished = accounts.ring_steps[row][0], accounts.ring_steps[other][1]
    early = waits & (begun >= 0)[:, None] & (finished > begun[:, None])
    if early.any():
        ring, awaited = np.argwhere(early)[0]
        name = f"ring {awaited + 1} of {drives[other].id}{place}"
        text = f"begins ring {ring + 1} before {name} is finished"
        yield _broken(accounts, rule, drives[row].id, begun[ring], text)


def _sides(drive: Drive) -> tuple[Floats, Floats]:
    ends = edges(drive)
    return np.minimum(ends[:-1], ends[1:]), np.maximum(ends[:-1], ends[1:])


def stand_off(accounts: RingAccounts) -> Violations:
    """A unit that was closed before the schedule can never be finished, so it holds back none."""
    project, closed = accounts.project, _closed(accounts)
    if (metres := project.ring_rules.stand_off) is None:
        return
    levels = drives_by_level(project)
    for upper, lower in pairwise(levels):
        for row, other in drives_near(project, lower, upper):
            own, above = project.drives[row], project.drives[other]
            if shared_width(own, above) > _EQUAL and not closed[other]:
                (near, far), (upper_near, upper_far) = _sides(own), _sides(above)
                apart = np.maximum(upper_near - far[:, None], near[:, None] - upper_far)
                waits = apart < metres - _EQUAL
                yield from _too_soon(accounts, "stand-off", row, other, waits, " above it")


def max_lead(accounts: RingAccounts) -> Violations:
    project = accounts.project
    if (metres := project.ring_rules.max_lead) is None:
        return
    drawn = accounts.drive_tonnes.max(axis=1) > GRAIN
    areas = [project.units[unit].area for unit in accounts.drive_unit]
    for level in drives_by_level(project):
        rows = [row for row in level if drawn[row]]
        for row, other in drives_near(project, rows, rows):
            own, beside = project.drives[row], project.drives[other]
            ours, theirs = edges(own), edges(beside)
            gap = max(
                ours.min() - theirs.max(), theirs.min() - ours.max(), -shared_width(own, beside)
            )
            if gap <= _TOUCHING and areas[row] == areas[other] and own.step * beside.step > 0:
                behind = np.sign(own.step) * (ours[:-1, None] - theirs[1:])
                waits = behind >= metres - _EQUAL
                yield from _too_soon(accounts, "max lead", row, other, waits, " beside it")


def capacities(accounts: RingAccounts) -> Violations:
    limits = accounts.project.limits
    for rule, subject, band, tonnes in (
        ("mining limit", "mining", limits.mining, accounts.step_mined),
        ("processing limit", "plant feed", limits.processing, accounts.step_feed),
    ):
        most = period_matrix([band.max if band else None], accounts.periods, np.inf)[0]
        yield from _above(accounts, rule, subject, tonnes, most / accounts.steps_per_period, "t")


def active_units(accounts: RingAccounts) -> Violations:
    """A unit with drives is active in the steps in which one of them is drawn."""
    active = np.repeat(
        accounts.active & ~accounts.has_drives[:, None], accounts.steps_per_period, 1
    )
    np.logical_or.at(active, accounts.drive_unit, accounts.drive_tonnes > GRAIN)
    for name, limit, members in by_period.active_groups(accounts.project):
        count, most = active[members].sum(axis=0), period_matrix([limit], accounts.periods, np.inf)
        yield from _above(accounts, "active units", f"the count in {name}", count, most[0], "units")


def routes(accounts: RingAccounts) -> Violations:
    project, sent = accounts.project, accounts.drive_sent
    wrong = (sent < -GRAIN).any(axis=0) | (sent.sum(axis=0) > accounts.drive_tonnes.clip(0) + GRAIN)
    for row, step in np.argwhere(wrong):
        text = "sends ore to stockpiles that it does not draw"
        yield _broken(accounts, "stockpile balance", project.drives[row].id, step, text)
    for row, step in np.argwhere(accounts.step_reclaimed < -GRAIN):
        text = f"gives {figures.tonnes(accounts.step_reclaimed[row, step])}"
        yield _broken(accounts, "stockpile balance", project.stockpiles[row].id, step, text)


def sinking_rate(accounts: RingAccounts) -> Violations:
    project, began = accounts.project, accounts.began.tolist()
    if (levels := project.ring_rules.levels_per_year) is None:
        return
    under: dict[int, list[int]] = {}
    for upper, lower in np.transpose(neighbours(project).over).tolist():
        under.setdefault(upper, []).append(lower)
    pairs = {(row, row) for row in under}
    for _ in range(levels):
        pairs = {(top, lower) for top, row in pairs for lower in under.get(row, ())}
    too_soon = {
        row: project.units[top].id
        for top, row in sorted(pairs)
        if accounts.has_drives[row]
        and began[row] >= 0
        and 0 <= began[row] - began[top] < project.calendar.periods_per_year
    }
    for row, above in too_soon.items():
        name, period = project.units[row].id, int(began[row])
        message = (
            f"{name} starts in {project.calendar.name(period)}, less than a year after {above}, "
            f"{figures.count(levels, 'level')} above it"
        )
        yield Violation("sinking rate", name, period, message)


def period_rules(accounts: RingAccounts) -> Violations:
    """Those of a unit schedule that the ring rules do not take the place of."""
    replaced = (by_period.active_units, by_period.draw_rates, *_LINK_RULES)
    for rule in (*by_period.RULES, by_period.new_starts):
        if rule not in replaced:
            yield from rule(accounts)


def units_without_drives(accounts: RingAccounts) -> Violations:
    """No ring rule covers them, so their draw shares and all their links still hold."""
    project = accounts.project
    plain = {
        u.id for u, ringed in zip(project.units, accounts.has_drives, strict=True) if not ringed
    }
    if not plain:
        return
    yield from (found for found in by_period.draw_rates(accounts) if found.subject in plain)
    links = tuple(link for link in project.sequence if {link.before, link.after} & plain)
    linked = copy.copy(accounts)
    linked.project = project.model_copy(update={"sequence": links})
    for rule in _LINK_RULES:
        yield from rule(linked)


RING_RULES = (
    drive_reserves,
    drive_rate,
    max_drives,
    stand_off,
    max_lead,
    sinking_rate,
    capacities,
    active_units,
    routes,
    period_rules,
    units_without_drives,
)
