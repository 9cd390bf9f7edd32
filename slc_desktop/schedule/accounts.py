"""Tonnes, metal, metres and money of a schedule, recomputed from the project alone."""

from collections.abc import Hashable, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple, TypeVar

import numpy as np

from slc_desktop.mine.arrays import Floats, period_matrix
from slc_desktop.mine.development.network import limited_kinds
from slc_desktop.mine.development.ore import ore_headings
from slc_desktop.mine.inputs.activity import Activity
from slc_desktop.mine.inputs.project import Project
from slc_desktop.schedule.ring_count import count_units

# A fraction this small is rounding, not work.
TRACE = 1e-7

_Key = TypeVar("_Key", bound=Hashable)


def work_matrix(rows: Mapping[_Key, Sequence[float]], keys: Sequence[_Key], periods: int) -> Floats:
    idle = (0.0,) * periods
    return np.array([rows.get(key, idle) for key in keys], dtype=float).reshape(-1, periods)


class Hauled(NamedTuple):
    """What the draw of each period holds. Content is grade times tonnes, by element.

    `in_situ` is `direct` at the grades in the ground, and `stocked` is by stockpile.
    """

    direct: Floats
    in_situ: Floats
    stocked: Floats
    blasted: Floats


class Accounts:
    """Arrays with the period as their last axis. Rows are in the order of the project's tables.

    Metal is in the unit it is priced in. Money is undiscounted unless its name says otherwise.
    """

    def __init__(self, project: Project, work: Activity) -> None:
        self.project = project
        self.periods = periods = project.calendar.periods
        units = [unit.id for unit in project.units]
        piles = [work.stockpiles.get(pile.id) for pile in project.stockpiles]
        self.draw = work_matrix(work.draw, units, periods)
        self.advance = work_matrix(
            {heading.key: heading.fractions for heading in work.development},
            [heading.key for heading in project.development],
            periods,
        )
        self.sent = np.array(
            [work_matrix(pile.sent if pile else {}, units, periods) for pile in piles]
        ).reshape(len(piles), len(units), periods)
        self.reclaimed = period_matrix([pile.reclaimed if pile else 0.0 for pile in piles], periods)
        self._count_units()
        self._count_reserves()
        self._count_development_ore()
        self._count_tonnes()
        self._count_metal()
        self._count_money()

    def _count_units(self) -> None:
        drawn = self.draw > TRACE
        running = np.array([unit.in_production for unit in self.project.units], dtype=bool)
        begun = np.array([unit.started for unit in self.project.units], dtype=bool)
        since_first = np.logical_or.accumulate(drawn, axis=1)
        until_last = np.logical_or.accumulate(drawn[:, ::-1], axis=1)[:, ::-1]
        # A unit holds its LHD from its first draw to its last, through any pause.
        self.active = (since_first | running[:, None]) & until_last
        #: The period of each unit's first draw, from 0; -1 if it is not drawn.
        self.first_draw = np.where(drawn.any(axis=1), drawn.argmax(axis=1), -1)
        new = self.first_draw[(self.first_draw >= 0) & ~begun]
        self.starts = np.bincount(new, minlength=self.periods)

    def _count_reserves(self) -> None:
        project, units = self.project, self.project.units
        self.unit_tonnes = np.array([unit.diluted_tonnes for unit in units], dtype=float)
        grades = [[unit.grades.get(e.id, 0.0) for unit in units] for e in project.elements]
        self.in_situ_grades = np.array(grades, dtype=float)
        #: Grade times tonnes that each whole unit delivers, by element.
        self.unit_content = self.in_situ_grades * [
            unit.ore_tonnes * unit.recovery for unit in units
        ]
        self._ring_tonnes = np.zeros(len(units))
        if project.drives:
            rings = count_units(project)
            self.unit_tonnes[rings.rows] = rings.tonnes
            self.unit_content[:, rings.rows] = rings.metal
            self.in_situ_grades[:, rings.rows] = rings.in_situ / np.maximum(rings.blasted, 1e-12)
            self._ring_tonnes[rings.rows] = rings.blasted

    def _hauled(self, counted: Floats | float = 1.0) -> Hauled:
        """From the units that are `counted`. What a unit holds comes evenly with its tonnes."""
        content = self.unit_content * counted
        return Hauled(
            content @ self.direct,
            (self.in_situ_grades * self.unit_tonnes * counted) @ self.direct,
            content @ self.sent,
            (self._ring_tonnes * counted) @ self.draw,
        )

    def _count_tonnes(self) -> None:
        project = self.project
        self.direct = self.draw - self.sent.sum(axis=0)
        self.mined = self.unit_tonnes @ self.draw + self.development_ore
        self.stocked = self.unit_tonnes @ self.sent
        self.feed = (
            self.unit_tonnes @ self.direct + self.reclaimed.sum(axis=0) + self.development_ore
        )
        opening = np.array([pile.opening_tonnes for pile in project.stockpiles]).reshape(-1, 1)
        self.inventory = opening + np.cumsum(self.stocked - self.reclaimed, axis=1)
        lengths = np.array([heading.length for heading in project.development]).reshape(-1, 1)
        self.metres = lengths * self.advance
        delivered = [
            self.feed
            if target.ore_type is None
            else (self.unit_tonnes * [u.ore_type == target.ore_type for u in project.units])
            @ self.draw
            for target in project.targets
        ]
        self.delivered = np.array(delivered).reshape(-1, self.periods)
        wanted = period_matrix([target.tonnes for target in project.targets], self.periods, np.nan)
        #: Tonnes over (+) or under (-) each target.
        self.deviation = np.nan_to_num(self.delivered - wanted)

    def _count_development_ore(self) -> None:
        """It comes evenly with its heading's metres, and goes straight to the plant."""
        project = self.project
        found = [(d, unit, row) for d, unit, row in ore_headings(project) if row is not None]
        whole = np.array([drive.development_ore for drive, _, _ in found])
        tonnes = whole[:, None] * self.advance[[row for _, _, row in found]]
        grades = [
            [d.development_grades.get(e.id, 0.0) for d, _, _ in found] for e in project.elements
        ]
        rates = period_matrix([unit.cost_per_tonne for _, unit, _ in found], self.periods)
        self.development_ore: Floats = tonnes.sum(axis=0)
        self.development_content: Floats = np.array(grades) @ tonnes
        self._development_ore_cost = (rates * tonnes).sum(axis=0)

    def _count_metal(self) -> None:
        project = self.project
        names = [element.id for element in project.elements]
        self.hauled = self._hauled()
        self.reclaim_grades = np.array(
            [[pile.reclaim_grades.get(name, 0.0) for pile in project.stockpiles] for name in names]
        )
        besides = self.reclaim_grades @ self.reclaimed + self.development_content
        content = self.hauled.direct + besides
        assayed = content
        if project.rules.head_grade_basis == "in_situ":
            assayed = self.hauled.in_situ + besides
        fed = self.feed > TRACE * max(self.unit_tonnes.max(), 1.0)
        #: What the limits on head grade look at. Not a number in a period without feed.
        self.head_grade = np.where(fed, assayed / np.where(fed, self.feed, 1), np.nan)
        #: What the plant really gets. It differs if the limits are on the grades in situ.
        self.diluted_grade = np.where(fed, content / np.where(fed, self.feed, 1), np.nan)
        self.metal_per_grade = np.array([[element.metal_per_grade] for element in project.elements])
        recoveries = [element.plant_recovery for element in project.elements]
        self.plant_recovery = period_matrix(recoveries, self.periods)
        #: Recovered by the plant.
        self.metal = content * self.metal_per_grade * self.plant_recovery

    def _count_money(self) -> None:
        project, periods = self.project, self.periods
        elements, economics = project.elements, project.economics
        sold = period_matrix([e.price for e in elements], periods) * [[e.payable] for e in elements]
        sold -= period_matrix([e.selling_cost for e in elements], periods)
        #: What the buyer pays for each unit of recovered metal, less the selling cost.
        self.sold_price = sold
        #: What the mine keeps for each unit of recovered metal.
        self.net_price = sold * [[1 - element.royalty] for element in elements]
        #: Of the payable metal, net of selling costs and royalties.
        self.revenue = (self.metal * self.net_price).sum(axis=0)
        self.royalty = (self.metal * (sold - self.net_price)).sum(axis=0)
        costs = period_matrix([unit.cost_per_tonne for unit in project.units], periods)
        deferred = period_matrix([pile.processing_cost for pile in project.stockpiles], periods)
        #: Mining and processing, with the blasting of rings.
        self.operating_cost = self.unit_tonnes @ (costs * self.draw) + self._development_ore_cost
        self.operating_cost += project.flow.blast_cost * self.hauled.blasted
        # Ore cannot put off more than its whole cost.
        put_off = np.minimum(deferred[:, None, :], costs) * self.sent
        self.operating_cost += (deferred * self.reclaimed - self.unit_tonnes @ put_off).sum(axis=0)
        rehandling = period_matrix([pile.rehandling_cost for pile in project.stockpiles], periods)
        self.rehandling_cost = (rehandling * self.reclaimed).sum(axis=0)
        rates = period_matrix([heading.cost_per_metre for heading in project.development], periods)
        self.heading_cost = rates * self.metres
        self.development_cost = self.heading_cost.sum(axis=0)
        working = (self.draw > TRACE).any(axis=0) | (self.reclaimed > TRACE).any(axis=0)
        working |= ((self.advance > TRACE) & (self.metres > 0)).any(axis=0)
        #: From the first period to the last with any draw, reclaim or development.
        self.open = np.logical_or.accumulate(working[::-1])[::-1]
        overheads = period_matrix([economics.fixed_cost, economics.capital], periods)
        self.fixed_cost, self.capital = overheads * self.open
        self.closure_cost = economics.closure_cost * (self.open & ~np.append(self.open[1:], False))
        self.cash_flow = (
            self.revenue - self.operating_cost - self.rehandling_cost - self.development_cost
        ) - (self.fixed_cost + self.capital + self.closure_cost)
        ends = np.arange(1, periods + 1) - 0.5 * (economics.discounting == "middle")
        years = ends / project.calendar.periods_per_year
        self.discount = (1 + project.discount_rate) ** -years
        self.discounted = self.cash_flow * self.discount
        self.npv = float(self.discounted.sum())
        penalties = period_matrix([target.penalty for target in project.targets], periods)
        self.penalty = (penalties * np.abs(self.deviation)).sum(axis=0)
        self.discounted_penalty = float(self.penalty @ self.discount)
        self.total_deviation = float(np.abs(self.deviation).sum())

    @cached_property
    def drawn(self) -> Floats:
        """The share of each unit that is drawn by the end of each period, the past included."""
        drawn: Floats = np.cumsum(self.draw, axis=1) + [[u.drawn] for u in self.project.units]
        return drawn

    @cached_property
    def began(self) -> Floats:
        """The period of each unit's first draw, from 0: negative in the past, infinite if never."""
        return np.array(
            [
                -(unit.started_periods_ago or np.inf) if unit.started else t if t >= 0 else np.inf
                for unit, t in zip(self.project.units, self.first_draw.tolist(), strict=True)
            ]
        )

    def metres_of(self, kind_or_fleet: str) -> Floats:
        kinds = limited_kinds(self.project, kind_or_fleet)
        counted = np.array([h.kind in kinds for h in self.project.development], dtype=bool)
        metres: Floats = self.metres[counted].sum(axis=0)
        return metres

    @property
    def producing(self) -> range:
        """The periods, from 0, from the first ore to the last."""
        busy = np.flatnonzero((self.draw > TRACE).any(axis=0) | (self.reclaimed > 0).any(axis=0))
        return range(int(busy[0]), int(busy[-1]) + 1) if busy.size else range(0)
