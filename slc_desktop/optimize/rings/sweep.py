"""One pass through the life of the mine: each period's rings are chosen, and then drawn."""

from math import inf
from typing import NamedTuple

import numpy as np

from slc_desktop.mine.arrays import Floats, Ints, Mask
from slc_desktop.optimize.rings.demands import Demands
from slc_desktop.optimize.rings.problem import CRUMB, RingProblem
from slc_desktop.optimize.rings.selection import Outlook, RingChoice
from slc_desktop.optimize.rings.sinking import SinkingLimit
from slc_desktop.optimize.rings.steps import Goal, Stepper
from slc_desktop.optimize.rings.watch import Watch

# A period that misses a demand is chosen again this often, each time aiming further inside it.
_RETRIES, _OVERSHOOT = 6, 1.5
# Seconds. A single run of HiGHS is also the longest that a stop has to wait.
_MOST_BRANCHING = 2.0


class Tactic(NamedTuple):
    """How one pass goes.

    `dates` say when each ring is expected, and `plan` is the development. A period chooses among
    `reach` periods' worth of rings, in so many `dives`. With no dives it only follows the dates.
    """

    dates: Floats
    plan: Floats
    demands: Demands
    reach: float
    dives: int
    caution: float = 3.0


class RingPass:
    def __init__(
        self, problem: RingProblem, tactic: Tactic, watch: Watch, random: np.random.Generator
    ) -> None:
        self._problem, self._tactic, self._watch, self._random = problem, tactic, watch, random
        self._stepper, self._sinking = Stepper(problem, watch), SinkingLimit(problem)
        self._opens = problem.openings(tactic.plan)
        self._dates = np.where(self._opens < problem.periods, tactic.dates, inf)
        self._order = np.lexsort((problem.waits.rank, self._dates))
        self._rank = np.argsort(self._order)

    def run(self) -> Floats | None:
        """The place of each drive after each step, unless the time runs out first."""
        problem, places, after = self._problem, self._problem.first_place, []
        for period in range(problem.periods):
            if self._watch.stop.is_set() or (drawn := self._period(period, places)) is None:
                return None
            after.append(drawn)
            places = drawn[:, -1]
            self._sinking.record(period, places)
        return np.hstack(after)

    def _period(self, period: int, places: Floats) -> Floats | None:
        problem, tactic = self._problem, self._tactic
        capacity = float(tactic.demands.capacity[period])
        each = capacity / problem.project.steps_per_period
        if period < problem.frozen:
            kept = problem.guided[:, period]
            return self._stepper.draw(period, places, Goal(kept, kept, np.zeros(0, int), inf), each)
        outlook = self._outlook(period, places)
        pool = outlook.pool
        if not (tactic.dives and len(pool) and capacity > CRUMB):
            return self._stepper.draw(period, places, self._plain_goal(outlook, places), each)
        selection, misses = (
            RingChoice(problem, tactic.demands, outlook, tactic.caution),
            0.0 * self._misses(outlook, places),
        )
        best, least = None, inf
        seconds = min(self._watch.seconds / (2 * problem.periods), _MOST_BRANCHING) * bool(
            len(misses)
        )
        for attempt in range(_RETRIES):
            orders, alone = self._orders(pool), self._tactic.dives > 2
            if (
                shares := selection.choose(
                    orders, seconds * (attempt % 3 == 2 or alone), self._watch
                )
            ) is None:
                break
            goal = self._goal(outlook, places, shares, spares=attempt % 2 == 0)
            drawn = self._stepper.draw(period, places, goal, each)
            missed = self._misses(outlook, drawn[:, -1]).clip(0)
            if missed.sum() < least:
                best, least = drawn, missed.sum()
            if not missed.any():
                break
            misses += _OVERSHOOT * missed
            for demand, tonnes in enumerate(misses.tolist()):
                selection.tighten(demand, tonnes)
        return best

    def _misses(self, outlook: Outlook, places: Floats) -> Floats:
        """By how much the period passes each demand that is a rule."""
        tonnes, period = outlook.left - self._problem.left(places), outlook.period
        over = np.array(
            [
                (d.own + d.shift[period]) @ tonnes - d.most[period] if d.price is None else 0.0
                for d in self._tactic.demands.others
            ]
        )
        return np.where(over > 1e-7 * tonnes.sum() + CRUMB, over, 0.0)

    def _outlook(self, period: int, places: Floats) -> Outlook:
        problem, tactic, dates = self._problem, self._tactic, self._dates
        left, capacity = problem.left(places), tactic.demands.capacity[period]
        planned = (left > CRUMB) & (dates < inf)
        fits = left[planned].sum() <= capacity and not (dates[planned] >= period + 1).any()
        last = fits or period == problem.periods - 1
        coming = planned & (dates < period + 2)
        allowed = self._sinking.allowed(period, (left > CRUMB) & (self._opens <= period), planned)
        ready = self._order[allowed[self._order]]
        before = np.cumsum(left[ready]) - left[ready]
        within = (before < tactic.reach * capacity) & (last or dates[ready] < inf)
        if tactic.demands.others and not last:
            # Ore that is taken from further ahead may be missed there.
            within = (before < (tactic.reach + 1) * capacity) & (
                dates[ready] < period + tactic.reach
            )
        return Outlook(
            period, left, np.sort(ready[within]), coming, bool(last), self._developed(places)
        )

    def _developed(self, places: Floats) -> Mask:
        problem, headings = self._problem, self._problem.headings
        needed = np.zeros(len(headings.waits), dtype=bool)
        for unit in set(problem.table.drive_unit[places > problem.first_place].tolist()):
            needed[headings.openers[unit]] = True
        for row in reversed(range(len(needed))):
            if needed[row]:
                needed[[before for before, _ in headings.waits[row]]] = True
        return needed

    def _orders(self, pool: Ints) -> list[Floats]:
        """The expected order, and fronts that lean in random ways."""
        table = self._problem.table
        along = table.start[pool] * np.sign(table.drive_step)[table.drive[pool]]
        orders = [self._rank[pool].astype(float)]
        for _ in range(self._tactic.dives - 1):
            middle = self._random.uniform(table.left[pool].min(), table.right[pool].max())
            lean, drop = self._random.exponential((0.5, 60.0))
            orders.append(
                along + lean * np.abs(table.left[pool] - middle) + drop * table.level[pool]
            )
        return orders

    def _places(self, places: Floats, rings: Ints) -> Floats:
        reached = places.copy()
        np.maximum.at(reached, self._problem.table.drive[rings], self._problem.top[rings])
        return np.minimum(reached, np.maximum(self._problem.last_place, places))

    def _plain_goal(self, outlook: Outlook, places: Floats) -> Goal:
        rings = outlook.pool[np.argsort(self._rank[outlook.pool])]
        ahead = outlook.period + 1 if self._tactic.demands.others else inf
        rings = rings[self._dates[rings] < ahead]
        before = np.cumsum(outlook.left[rings]) - outlook.left[rings]
        count = np.searchsorted(before, self._tactic.demands.capacity[outlook.period])
        return Goal(
            self._places(places, rings[:count]), self._places(places, rings), rings[count:], inf
        )

    def _goal(self, outlook: Outlook, places: Floats, shares: Floats, spares: bool) -> Goal:
        pool, left, lists = outlook.pool, outlook.left, self._problem.waits.lists
        tonnes = float(left[pool] @ shares)
        ranked = pool[np.lexsort((self._rank[pool], -shares.round(3)))]
        taken: dict[int, None] = {}
        total = 0.0
        for ring in ranked.tolist():
            if total >= tonnes - 1e-6 * tonnes:
                break
            pending = [ring]
            while pending:
                if (other := pending.pop()) not in taken and left[other] > CRUMB:
                    taken[other], total = None, total + left[other]
                    pending += lists[other]
        chosen = np.array(list(taken), dtype=np.int64)
        goal = self._places(places, chosen)
        if not spares or outlook.last:
            return Goal(goal, goal, chosen[:0], inf if outlook.last else tonnes * (1 + 1e-9))
        rest = ranked[~np.isin(ranked, chosen)]
        return Goal(goal, self._places(places, pool), rest, tonnes * (1 + 1e-9))
