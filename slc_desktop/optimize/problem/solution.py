"""A schedule in the optimiser's own terms, and the way to and from the project's."""

from dataclasses import dataclass

import numpy as np

from slc_desktop.mine.arrays import Floats, Ints, Mask
from slc_desktop.mine.inputs.activity import Activity, HeadingActivity, StockpileActivity
from slc_desktop.optimize.problem.instance import Instance
from slc_desktop.optimize.problem.tonnage_limits import TonnageLimit, usage
from slc_desktop.schedule.accounts import TRACE, work_matrix

#: Rounding that a limit forgives. Well inside what the verifier does.
ROUNDING = 2e-7
#: The least share of a unit or a chain that keeps the mine open for a period.
LEAST_WORK = 1e-5


@dataclass(frozen=True)
class Solution:
    """Fractions of whole units and of chains, and tonnes reclaimed. The last axis is the period."""

    draw: Floats
    advance: Floats
    sent: Floats
    reclaimed: Floats

    @property
    def open(self) -> Mask:
        """Whether any work is done in each period or later."""
        working = np.vstack([self.draw, self.advance, self.reclaimed]).max(axis=0) > TRACE
        return np.logical_or.accumulate(working[::-1])[::-1]

    def until(self, periods: int) -> "Solution":
        """The same, with nothing done after this many periods."""
        kept = np.arange(self.draw.shape[1]) < periods
        return Solution(
            self.draw * kept, self.advance * kept, self.sent * kept, self.reclaimed * kept
        )

    def excess(self, limit: TonnageLimit) -> Floats:
        used = usage(limit, self.draw, self.sent, self.reclaimed, self.advance)
        return np.maximum(used - limit.most, 0)


@dataclass(frozen=True)
class Candidate:
    """A solution, its worth, and how far it is from feasible."""

    solution: Solution
    value: float
    shortfall: float

    @classmethod
    def of(cls, instance: Instance, solution: Solution) -> "Candidate":
        return cls(solution, solution_value(instance, solution), shortfall(instance, solution))

    def beats(self, other: "Candidate | None") -> bool:
        if other is None:
            return True
        if abs(self.shortfall - other.shortfall) > 1e-6 or (self.shortfall > 0) != (
            other.shortfall > 0
        ):
            return self.shortfall < other.shortfall
        return self.value > other.value + 1e-9 * abs(other.value)


def idle_solution(instance: Instance) -> Solution:
    units, periods, piles = instance.count, instance.periods, len(instance.project.stockpiles)
    return Solution(
        np.zeros((units, periods)),
        np.zeros((len(instance.chains), periods)),
        np.zeros((piles, units, periods)),
        np.zeros((piles, periods)),
    )


def cash_by_period(instance: Instance, solution: Solution) -> Floats:
    """Discounted, less penalties."""
    cash: Floats = (instance.draw_value * solution.draw).sum(axis=0)
    cash += (instance.sent_value * solution.sent).sum(axis=(0, 1))
    cash += (instance.reclaim_value * solution.reclaimed).sum(axis=0)
    cash -= (instance.chain_cost * solution.advance).sum(axis=0)
    cash -= instance.open_cost.sum(axis=0) * solution.open
    for limit in instance.limits:
        if limit.price is not None:
            cash -= limit.price * solution.excess(limit) / instance.money
    return cash


def solution_value(instance: Instance, solution: Solution) -> float:
    return float(cash_by_period(instance, solution).sum())


def shortfall(instance: Instance, solution: Solution, cautious: bool = True) -> float:
    """How far a solution is from the limits that it may break while it is sought. 0: feasible."""
    hard = (one for one in instance.limits if one.price is None and (cautious or not one.cautious))
    misses = [solution.excess(limit) for limit in hard]
    for fleet in instance.fleets:
        done = instance.chain_metres[fleet.chains] @ solution.advance[fleet.chains]
        misses.append((fleet.low - done) / np.maximum(fleet.low, 1))
    unfinished = instance.left - solution.draw.sum(axis=1)
    misses.append(unfinished[instance.must_finish])
    started = started_by(instance, solution)
    if instance.rules.finish_started:
        misses.append(unfinished[started[:, -1] & (instance.running | ~instance.begun)])
    misses.append(
        np.array([1.0 - started[unit, last] for unit, last in instance.deadlines.items()])
    )
    return float(sum(miss[miss > ROUNDING].sum() for miss in misses))


def started_by(instance: Instance, solution: Solution) -> Mask:
    started: Mask = np.logical_or.accumulate(solution.draw > TRACE, axis=1)
    started[instance.running] = True
    return started


def first_period(flags: Mask) -> Ints:
    """Of each row; the number of periods where there is none."""
    first: Ints = np.where(flags.any(axis=1), flags.argmax(axis=1), flags.shape[1])
    return first


def _rows(names: list[str], matrix: Floats) -> dict[str, tuple[float, ...]]:
    return dict(zip(names, map(tuple, (matrix.round(11) + 0.0).tolist()), strict=True))


def to_activity(instance: Instance, solution: Solution) -> Activity:
    project = instance.project
    fractions = np.zeros((len(project.development), instance.periods))
    for chain, advance in zip(instance.chains, solution.advance, strict=True):
        reached = np.cumsum(advance) * chain.metres
        for row, metres in chain.sections:
            part = np.clip(reached / metres, 0, 1)
            part = np.where(part > 1 - TRACE, 1, np.where(part < TRACE, 0, part))
            fractions[row] = np.diff(part, prepend=0) * (1 - project.development[row].done)
            reached = reached - metres
    names = [unit.id for unit in project.units]
    return Activity(
        draw=_rows(names, solution.draw),
        development=tuple(
            HeadingActivity(**heading.key._asdict(), fractions=tuple(row))
            for heading, row in zip(project.development, fractions.round(11).tolist(), strict=True)
        ),
        stockpiles={
            pile.id: StockpileActivity(
                sent={name: row for name, row in _rows(names, sent).items() if any(row)},
                reclaimed=reclaimed.round(6).tolist(),
            )
            for pile, sent, reclaimed in zip(
                project.stockpiles, solution.sent, solution.reclaimed, strict=True
            )
        },
    )


def from_activity(instance: Instance, activity: Activity) -> Solution:
    """Takes what still fits of work that was planned for another version of the project."""
    project, periods = instance.project, instance.periods
    activity = activity.padded(periods)
    names = [unit.id for unit in project.units]
    solution = idle_solution(instance)
    solution.draw[:] = work_matrix(activity.draw, names, periods)
    listed = {heading.key: heading.fractions for heading in activity.development}
    fractions = work_matrix(listed, [heading.key for heading in project.development], periods)
    for index, chain in enumerate(instance.chains):
        for row, _ in chain.sections:
            solution.advance[index] += (
                fractions[row] * project.development[row].length / chain.metres
            )
    for index, pile in enumerate(project.stockpiles):
        if pile.id in activity.stockpiles:
            solution.sent[index] = work_matrix(activity.stockpiles[pile.id].sent, names, periods)
            solution.reclaimed[index] = activity.stockpiles[pile.id].reclaimed
    return solution
