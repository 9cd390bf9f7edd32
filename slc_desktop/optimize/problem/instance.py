"""A project as the arrays that the optimiser works on. Periods count from 0."""

from dataclasses import dataclass
from functools import cached_property
from math import ceil

import numpy as np

from slc_desktop.mine.arrays import Floats, Ints, Mask, period_matrix
from slc_desktop.mine.delivery import Delivery, discount_factors, metal_values, open_costs
from slc_desktop.mine.inputs.fields import Limit, each_period
from slc_desktop.mine.inputs.project import Project
from slc_desktop.optimize.problem.chains import AccessNeeds, fleets, reduce_development
from slc_desktop.optimize.problem.precedence import EPSILON, Precedences
from slc_desktop.optimize.problem.tonnage_limits import Source, TonnageLimits
from slc_desktop.schedule.objective import objective_of

# The cones of n units take n * n bytes.
_MOST_UNITS_FOR_CONES = 8_000


@dataclass(frozen=True)
class ActiveLimit:
    """A limit on how many of these units are active at once."""

    source: Source
    units: Ints
    most: Floats


class Instance:
    """Values are discounted, and in units of `money`, which makes a usual one about ten.

    With `feasibility_only` every schedule is worth nothing: only the limits count. `reopening`
    is a further cost of doing anything at all.
    """

    def __init__(
        self,
        project: Project,
        feasibility_only: bool = False,
        reopening: float = 0.0,
        target_room: Floats | None = None,
    ) -> None:
        self.project, self.rules = project, project.rules
        self.periods = project.calendar.periods
        units = project.units
        self.objective = objective_of(project)
        self.count = len(units)
        self.discount = discount_factors(project)
        self.delivery = Delivery(project)
        self.tonnes = self.delivery.tonnes
        self.left = np.array([1 - unit.drawn for unit in units])
        #: A remnant that is smaller than the minimum draw may still be drawn.
        self.least_draw = np.minimum(
            self.rules.min_draw, np.where(self.left > EPSILON, self.left, 1)
        )
        #: The least time that a whole unit takes.
        self.draw_periods = ceil(1 / self.rules.max_draw - EPSILON)
        self.running = np.array([unit.in_production for unit in units])
        self.begun = np.array([unit.started for unit in units])
        self.chains, access_needs = reduce_development(project)
        self.chain_metres = np.array([chain.metres for chain in self.chains])
        ore = np.reshape([c.ore_per_metre for c in self.chains], (-1, 1 + len(project.elements)))
        rock = ore.T * self.chain_metres
        #: The tonnes of development ore in each whole chain.
        self.chain_ore: Floats = rock[0]
        self.fleets = fleets(project, self.chains)
        self.access_needs = [
            AccessNeeds({}, 0) if u.started else access_needs[u.area, u.level] for u in units
        ]
        #: The units that wait directly for each chain.
        self.opened_by: list[list[int]] = [[] for _ in self.chains]
        for unit, access in enumerate(self.access_needs):
            for chain in access.waits:
                self.opened_by[chain].append(unit)
        self.area = self._positions([a.id for a in project.areas], [u.area for u in units])
        self.level = self._positions([v.id for v in project.levels], [u.level for u in units])
        self.limits = list(TonnageLimits(project, self.delivery, rock, target_room))
        if feasibility_only:
            self.limits = [limit for limit in self.limits if limit.price is None]
        self.active_limits = self._active_limits()
        self.max_starts = self._row(project.limits.max_starts)
        self.capacity = self._capacity()
        #: The most that can be reclaimed in a period.
        self.reclaim_limit = self.tonnes.sum() + sum(p.opening_tonnes for p in project.stockpiles)
        if project.limits.processing:
            plant = self._row(project.limits.processing.max).max()
            self.reclaim_limit = min(self.reclaim_limit, plant)
        self.precedences = precedences = Precedences(project)
        self.links, self.needs = precedences.links, precedences.needs
        self.covers, self.order = precedences.covers, precedences.order
        self.first_by_lags = precedences.first
        pinned = [(unit.earliest_start or 1) - 1 for unit in units]
        reached = [access.first for access in self.access_needs]
        self.first = np.max([precedences.first, pinned, reached], axis=0) * ~self.begun
        self._find_first_periods()
        self._set_values(
            cash=not feasibility_only and not self.objective.in_tonnes, reopening=reopening
        )

    @staticmethod
    def _positions(ids: list[str], names: list[str]) -> Ints:
        position = {name: index for index, name in enumerate(ids)}
        return np.array([position[name] for name in names])

    def _row(self, limit: Limit) -> Floats:
        return np.array(each_period(limit, self.periods, np.inf))

    def _capacity(self) -> Floats:
        """The most tonnes that can be drawn in each period."""
        limits = self.project.limits
        mining, plant = (
            self._row(b.max if b else None) for b in (limits.mining, limits.processing)
        )
        for pile in self.project.stockpiles:
            plant = plant + self._row(pile.capacity)
        return np.minimum(mining, plant)

    def _active_limits(self) -> list[ActiveLimit]:
        project = self.project
        groups = [("limits", "", project.limits.max_active, np.arange(self.count))]
        for table, place in (("areas", self.area), ("levels", self.level)):
            for index, row in enumerate(getattr(project, table)):
                groups.append((table, row.id, row.max_active, np.flatnonzero(place == index)))
        return [
            ActiveLimit(Source(table, "max_active", name), units, self._row(limit))
            for table, name, limit, units in groups
            if self._row(limit).min() < len(units)
        ]

    def _find_first_periods(self) -> None:
        """Raises `first` to the earliest start that any schedule can give; `periods` is never."""
        first, never = self.first, self.periods
        first[[unit.pin == "never_mine" for unit in self.project.units]] = never
        first[self.begun & ~self.running] = never
        room = np.cumsum(np.where(np.arange(never) >= first.min(), self.capacity, 0))
        by_tonnes = np.searchsorted(room, self._cone_tonnes() * (1 - EPSILON))
        for unit in self.order:
            start = max(first[unit], by_tonnes[unit])
            for before, share, lag in self.needs[unit]:
                drawing = ceil(share / self.rules.max_draw - EPSILON) - 1
                start = max(start, first[before] + max(drawing, lag))
            first[unit] = min(start, never)

    @cached_property
    def cones(self) -> Mask | None:
        """Whether each unit (row) waits for each other. None for a mine that is too large."""
        if self.count > _MOST_UNITS_FOR_CONES:
            return None
        cones = np.zeros((self.count, self.count), dtype=bool)
        for unit in self.order:
            for need in self.links[unit]:
                cones[unit] |= cones[need.before]
                cones[unit, need.before] = True
        return cones

    def _cone_tonnes(self) -> Floats:
        """Tonnes that must be drawn from other units by the time each one starts."""
        if self.cones is None:
            return np.zeros(self.count)
        least = np.ones(self.count)
        for links in self.links:
            for before, share, _ in links:
                least[before] = min(least[before], share)
        owed = least * self.tonnes
        return np.array([owed[cone].sum() for cone in self.cones])

    def _set_values(self, cash: bool, reopening: float) -> None:
        project, periods = self.project, self.periods
        piles = project.stockpiles
        whole, revenue = self.delivery.value, self.delivery.revenue
        deferred = period_matrix([pile.processing_cost for pile in piles], periods)
        rates = period_matrix([unit.cost_per_tonne for unit in project.units], periods)
        sent = np.minimum(deferred[:, None, :], rates) * self.tonnes[:, None] - revenue
        reclaim = -deferred - period_matrix([pile.rehandling_cost for pile in piles], periods)
        grades = [[pile.reclaim_grades.get(e.id, 0.0) for e in project.elements] for pile in piles]
        reclaim += np.reshape(grades, (len(piles), len(project.elements))) @ metal_values(project)
        driving = [[chain.metres * cost for cost in chain.cost_per_metre] for chain in self.chains]
        usual = self.delivery.usual_value * self.discount.mean() * cash
        prices = [limit.price.mean() for limit in self.limits if limit.price is not None]
        self.money = float(usual or max(prices, default=0.0)) / 10 or 1.0
        weight = self.discount / self.money * cash
        #: Of a whole unit sent to the plant, and what changes if it goes to a stockpile instead.
        self.draw_value, self.sent_value = whole * weight, sent * weight
        #: Of one tonne.
        self.reclaim_value = reclaim * weight
        self.chain_cost = np.array(driving).reshape(-1, periods) * weight
        #: Of staying open for each further period. It has no row if that is free.
        self.open_cost = open_costs(project)[None] / self.money * cash
        self.open_cost[0, 0] += reopening / self.money * cash
        self.open_cost = self.open_cost[self.open_cost.any(axis=1)]
        #: Undiscounted and in the project's currency, whatever the objective.
        self.margin = whole

    @cached_property
    def development_room(self) -> Floats:
        """The most development ore in each period. It cannot go to a stockpile."""
        bands = (self.project.limits.mining, self.project.limits.processing)
        return np.asarray(np.min([self._row(b.max if b else None) for b in bands], axis=0))

    @cached_property
    def most_development_ore(self) -> Floats:
        """No schedule drives more in each period."""
        firsts = np.reshape([chain.first_work for chain in self.chains], (-1, 1))
        ore = self.chain_ore[:, None] * (firsts <= np.arange(self.periods))
        most = np.minimum(ore.sum(axis=0), self.development_room)
        for fleet in self.fleets:
            own, metres = ore[fleet.chains], self.chain_metres[fleet.chains]
            richest = (own / metres[:, None]).max(axis=0, initial=0)
            others = ore.sum(axis=0) - own.sum(axis=0)
            most = np.minimum(most, others + richest * np.minimum(fleet.high, metres.sum()))
        return np.asarray(most)

    @property
    def chain_speeds(self) -> Floats:
        """The largest share of each chain that can be done in each period."""
        metres = np.full((len(self.chains), self.periods), np.inf)
        for fleet in self.fleets:
            metres[fleet.chains] = np.minimum(metres[fleet.chains], fleet.high)
        return np.asarray(metres / self.chain_metres[:, None])

    @cached_property
    def most_tonnes(self) -> Floats:
        """No schedule draws more in each period. In the first ones, few LHDs have work."""
        reachable = self.first[:, None] <= np.arange(self.periods)
        each = reachable * (self.tonnes * np.minimum(self.rules.max_draw, self.left))[:, None]
        spared: dict[str, Floats] = {"": np.zeros(self.periods)}
        for cap in self.active_limits:
            # The groups of one table do not overlap, so what each cannot draw adds up.
            ranked = -np.sort(-each[cap.units], axis=0)
            idle = (ranked * (np.arange(len(cap.units))[:, None] >= cap.most)).sum(axis=0)
            spared[cap.source.table] = spared.get(cap.source.table, 0) + idle
        most: Floats = each.sum(axis=0) - np.max(list(spared.values()), axis=0)
        return np.minimum(self.capacity, most)

    @cached_property
    def must_finish(self) -> Ints:
        """The units that are pinned to be drawn in full."""
        pinned = np.array([unit.pin == "must_mine" for unit in self.project.units])
        return np.flatnonzero(pinned & (self.left > EPSILON))

    @cached_property
    def deadlines(self) -> dict[int, int]:
        """The last period in which each unit with a latest start may start."""
        return {
            row: min(unit.latest_start, self.periods) - 1
            for row, unit in enumerate(self.project.units)
            if unit.latest_start is not None and not unit.started
        }
