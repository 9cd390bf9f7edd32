"""A schedule in the optimiser's own terms, and the way to and from the project's."""

from dataclasses import dataclass

import numpy as np

from slc_desktop.mine.work import HeadingWork, StockpileWork, Work
from slc_desktop.optimize.arrays import Floats, Ints, Mask
from slc_desktop.optimize.flows import FlowLimit, usage
from slc_desktop.optimize.instance import Instance
from slc_desktop.schedule.accounts import TRACE, work_matrix

#: Rounding that a limit forgives. Well inside what the verifier does.
ROUNDING = 2e-7


@dataclass(frozen=True)
class Plan:
    """Fractions of whole units and of drives, and tonnes reclaimed. The last axis is the period."""

    draw: Floats
    advance: Floats
    sent: Floats
    reclaimed: Floats

    def excess(self, limit: FlowLimit) -> Floats:
        return np.maximum(usage(limit, self.draw, self.sent, self.reclaimed) - limit.most, 0)


@dataclass(frozen=True)
class Candidate:
    """A plan, its worth, and how far it is from feasible."""

    plan: Plan
    value: float
    shortfall: float

    @classmethod
    def of(cls, mine: Instance, plan: Plan) -> "Candidate":
        return cls(plan, plan_value(mine, plan), shortfall(mine, plan))

    def beats(self, other: "Candidate | None") -> bool:
        if other is None:
            return True
        if abs(self.shortfall - other.shortfall) > 1e-6 or (self.shortfall > 0) != (
            other.shortfall > 0
        ):
            return self.shortfall < other.shortfall
        return self.value > other.value + 1e-9 * abs(other.value)


def idle_plan(instance: Instance) -> Plan:
    units, periods, piles = instance.count, instance.periods, len(instance.project.stockpiles)
    return Plan(
        np.zeros((units, periods)),
        np.zeros((len(instance.drives), periods)),
        np.zeros((piles, units, periods)),
        np.zeros((piles, periods)),
    )


def cash_by_period(instance: Instance, plan: Plan) -> Floats:
    """Discounted, less penalties."""
    cash: Floats = (instance.draw_value * plan.draw).sum(axis=0)
    cash += (instance.sent_value * plan.sent).sum(axis=(0, 1))
    cash += (instance.reclaim_value * plan.reclaimed).sum(axis=0)
    cash -= (instance.drive_cost * plan.advance).sum(axis=0)
    for limit in instance.limits:
        if limit.price is not None:
            cash -= limit.price * plan.excess(limit) / instance.money
    return cash


def plan_value(instance: Instance, plan: Plan) -> float:
    return float(cash_by_period(instance, plan).sum())


def shortfall(instance: Instance, plan: Plan) -> float:
    """How far a plan is from the limits that it may break while it is sought. 0: feasible."""
    misses = [plan.excess(limit) for limit in instance.limits if limit.price is None]
    metres = np.array([drive.metres for drive in instance.drives])
    for fleet in instance.fleets:
        done = metres[fleet.drives] @ plan.advance[fleet.drives]
        misses.append((fleet.low - done) / np.maximum(fleet.low, 1))
    unfinished = instance.left - plan.draw.sum(axis=1)
    misses.append(unfinished[instance.must_finish])
    started = started_by(instance, plan)
    if instance.rules.finish_started:
        misses.append(unfinished[started[:, -1] & (instance.running | ~instance.begun)])
    misses.append(
        np.array([1.0 - started[unit, last] for unit, last in instance.deadlines.items()])
    )
    return float(sum(miss[miss > ROUNDING].sum() for miss in misses))


def started_by(instance: Instance, plan: Plan) -> Mask:
    started: Mask = np.logical_or.accumulate(plan.draw > TRACE, axis=1)
    started[instance.running] = True
    return started


def first_period(flags: Mask) -> Ints:
    """Of each row; the number of periods where there is none."""
    first: Ints = np.where(flags.any(axis=1), flags.argmax(axis=1), flags.shape[1])
    return first


def _rows(names: list[str], matrix: Floats) -> dict[str, tuple[float, ...]]:
    return dict(zip(names, map(tuple, (matrix.round(11) + 0.0).tolist()), strict=True))


def to_work(instance: Instance, plan: Plan) -> Work:
    project = instance.project
    fractions = np.zeros((len(project.development), instance.periods))
    for drive, advance in zip(instance.drives, plan.advance, strict=True):
        reached = np.cumsum(advance) * drive.metres
        for row, metres in drive.sections:
            part = np.clip(reached / metres, 0, 1)
            part = np.where(part > 1 - TRACE, 1, np.where(part < TRACE, 0, part))
            fractions[row] = np.diff(part, prepend=0) * (1 - project.development[row].done)
            reached = reached - metres
    names = [unit.id for unit in project.units]
    return Work(
        draw=_rows(names, plan.draw),
        development=tuple(
            HeadingWork(**heading.key._asdict(), fractions=tuple(row))
            for heading, row in zip(project.development, fractions.round(11).tolist(), strict=True)
        ),
        stockpiles={
            pile.id: StockpileWork(
                sent={name: row for name, row in _rows(names, sent).items() if any(row)},
                reclaimed=reclaimed.round(6).tolist(),
            )
            for pile, sent, reclaimed in zip(
                project.stockpiles, plan.sent, plan.reclaimed, strict=True
            )
        },
    )


def from_work(instance: Instance, work: Work) -> Plan:
    """Takes what still fits of work that was planned for another version of the project."""
    project, periods = instance.project, instance.periods
    work = work.padded(periods)
    names = [unit.id for unit in project.units]
    plan = idle_plan(instance)
    plan.draw[:] = work_matrix(work.draw, names, periods)
    listed = {heading.key: heading.fractions for heading in work.development}
    fractions = work_matrix(listed, [heading.key for heading in project.development], periods)
    for index, drive in enumerate(instance.drives):
        for row, _ in drive.sections:
            plan.advance[index] += fractions[row] * project.development[row].length / drive.metres
    for index, pile in enumerate(project.stockpiles):
        if pile.id in work.stockpiles:
            plan.sent[index] = work_matrix(work.stockpiles[pile.id].sent, names, periods)
            plan.reclaimed[index] = work.stockpiles[pile.id].reclaimed
    return plan
