"""The best extractions for the dates of one unit schedule."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from slc_desktop.mine.arrays import Floats, period_matrix
from slc_desktop.mine.delivery import metal_values
from slc_desktop.mine.flow.model import cave_of
from slc_desktop.mine.inputs.project import Project
from slc_desktop.planning.draw.rules import allowed_range, with_draw
from slc_desktop.schedule.accounts import Accounts
from slc_desktop.schedule.result import Result

# Steps of L-BFGS-B: for a price on capacity, and between two corrections of the limits' prices.
_STEPS, _STEPS_A_CORRECTION, _CORRECTIONS = 60, 25, 8
# Going 1% over a limit raises its price by this many percent of a tonne's usual margin.
_STIFFNESS = 5.0
# A limit that cannot be mended by drawing less is aimed at from this far inside.
_SAFETY = 1e-3
# A period is full if it uses this share of a capacity.
_FULL = 0.98
# The weight of a unit that is not drawn, beside one that is drawn in the last period.
_UNDRAWN = 0.02


class _Row(NamedTuple):
    """In each period, `mix` (by kind of rock) times the rock in `shares` of the units <= `most`."""

    mix: Floats
    shares: Floats
    most: Floats


class Tuning:
    """Each ring is weighed by the discounted prices of the periods in which its unit is drawn."""

    def __init__(self, result: Result, give_up: Callable[[], bool]) -> None:
        self._project = project = result.project
        self._accounts = accounts = result.accounts
        self._cave, self._give_up = cave_of(project), give_up
        self._range = allowed_range(project)
        table = self._cave.table
        self._has_rings = np.bincount(table.unit, minlength=len(project.units)) > 0
        self._plain = np.vstack([accounts.unit_tonnes, accounts.unit_content]) * ~self._has_rings
        undrawn = np.maximum(1 - accounts.drawn[:, -1], 0)
        self._dated = accounts.draw * accounts.discount
        last = accounts.producing[-1] if accounts.producing else 0
        self._dated[:, last] += undrawn * accounts.discount[last] * (_UNDRAWN if last else 1)
        costs = period_matrix([unit.cost_per_tonne for unit in project.units], accounts.periods)
        paid = (self._dated * costs).sum(axis=1)
        self._worth = np.vstack([-paid, metal_values(project) @ self._dated.T])
        # In these units of extraction, the value is about equally curved for all rings.
        size = self._dated.sum(axis=1)[table.unit] * table.tonnes
        self._scale = np.sqrt(np.maximum(size / (size.mean() or 1.0), 1e-4))
        self._margin = float(np.abs(accounts.revenue).sum() / max(accounts.feed.sum(), 1.0)) or 1.0
        self._money = self._margin * (float(size.mean()) or 1.0)

    def priced(self, share: float) -> Project:
        """Each tonne pays this share of what it costs to put off the rest of the mine.

        That is Lane's opportunity cost. The schedule has to be made again for the new tonnes.
        """
        worth = self._worth.copy()
        worth[0] -= share * self._dated @ opportunity_cost(self._accounts)
        start = np.clip(self._cave.table.extraction, *self._range)
        best = self._climb(start, lambda rock: (float((worth * rock).sum()), worth), _STEPS)
        return with_draw(self._project, best)

    def fitted(self) -> Project:
        """Within the limits of each period, so that the same schedule should still hold.

        The limits are priced by the augmented Lagrangian method.
        """
        accounts, rows = self._accounts, list(self._rows())
        usual = max(float(accounts.mined.max()), 1.0)
        stiffness = _STIFFNESS * self._margin * accounts.discount / usual
        prices = np.zeros((len(rows), accounts.periods))

        def charged(rock: Floats) -> Floats:
            over = [(row.mix * (rock @ row.shares)).sum(axis=0) - row.most for row in rows]
            return np.maximum(prices + stiffness * np.reshape(over, prices.shape), 0)

        def value(rock: Floats) -> tuple[float, Floats]:
            charges = charged(rock)
            slopes = self._worth.copy()
            for row, charge in zip(rows, charges, strict=True):
                slopes -= (row.mix * charge) @ row.shares.T
            return float((self._worth * rock).sum() - (charges**2 / stiffness).sum() / 2), slopes

        best = np.clip(self._cave.table.extraction, *self._range)
        for _ in range(_CORRECTIONS):
            best = self._climb(best, value, _STEPS_A_CORRECTION)
            prices = charged(self._rock(self._cave.draw(self._project.flow, best).drawn))
        return with_draw(self._project, self._within_capacity(best))

    def _rock(self, drawn: Floats) -> Floats:
        rock: Floats = self._plain + self._cave.table.by_unit(drawn)
        return rock

    def _climb(
        self, start: Floats, value: Callable[[Floats], tuple[float, Floats]], steps: int
    ) -> Floats:
        """`value` gives the worth of the rock that the units deliver, and its slopes."""
        from scipy.optimize import Bounds, minimize

        cave, scale, money = self._cave, self._scale, self._money

        def loss(scaled: Floats) -> tuple[float, Floats]:
            flow = cave.draw(self._project.flow, scaled / scale)
            worth, slopes = value(self._rock(flow.drawn))
            return -worth / money, -flow.gradient(slopes[:, cave.table.unit]) / (scale * money)

        def watch(_: Floats) -> None:
            if self._give_up():
                raise StopIteration

        if self._give_up():
            return start
        found = minimize(
            loss, start * scale, jac=True, method="L-BFGS-B", callback=watch,
            bounds=Bounds(*(end * scale for end in self._range)),
            options={"maxiter": steps, "maxcor": 5, "ftol": 1e-10},
        )  # fmt: skip
        best: Floats = np.clip(found.x / scale, *self._range)
        return best

    def _tonnage_rows(self, side: str) -> Iterator[_Row]:
        accounts, limits = self._accounts, self._project.limits
        tonnes = np.eye(len(self._worth), 1) * np.ones(accounts.periods)
        for band, shares, besides in (
            (limits.mining, accounts.draw, accounts.development_ore),
            (
                limits.processing,
                accounts.direct,
                accounts.reclaimed.sum(axis=0) + accounts.development_ore,
            ),
        ):
            limit = period_matrix([getattr(band, side, None)], accounts.periods, np.nan)[0]
            if side == "max":
                yield _Row(tonnes, shares, np.nan_to_num(limit - besides, nan=np.inf))
            elif (limit > 0).any():
                least = np.where(limit > 0, limit * (1 + _SAFETY) - besides, -np.inf)
                yield _Row(-tonnes, shares, -least)

    def _rows(self) -> Iterator[_Row]:
        project, accounts = self._project, self._accounts
        yield from (row for row in self._tonnage_rows("max") if np.isfinite(row.most).any())
        yield from self._tonnage_rows("min")
        for index, element in enumerate(project.elements):
            if element.head_grade is None or project.rules.head_grade_basis != "delivered":
                continue
            for sign, limit in ((1, element.head_grade.max), (-1, element.head_grade.min)):
                grade = period_matrix([limit], accounts.periods, 0.0)[0] * (1 - sign * _SAFETY)
                size, mix = grade.max() or 1.0, np.zeros((len(self._worth), accounts.periods))
                mix[0], mix[1 + index] = -sign * grade / size, sign / size
                reclaim = (accounts.reclaim_grades[index, :, None] - grade) * accounts.reclaimed
                driven = accounts.development_content[index] - grade * accounts.development_ore
                most = np.where(grade > 0, -sign * (reclaim.sum(axis=0) + driven) / size, np.inf)
                yield _Row(mix, accounts.direct, most)

    def _within_capacity(self, extraction: Floats) -> Floats:
        """What is still over a capacity is taken from the units that are drawn in that period."""
        table, least = self._cave.table, self._range[0]
        spare = table.by_unit((extraction - least) * table.tonnes)
        tonnes = self._plain[0] + table.by_unit(extraction * table.tonnes)
        cut = np.zeros(len(spare))
        for row in self._tonnage_rows("max"):
            over = np.clip(
                (tonnes @ row.shares - row.most) / np.maximum(spare @ row.shares, 1), 0, 1
            )
            cut = np.maximum(cut, ((row.shares > 0) * over).max(axis=1))
        return extraction - cut[table.unit] * (extraction - least)


def opportunity_cost(accounts: Accounts) -> Floats:
    """By period, for each tonne: what is lost by making the rest of the mine wait for it."""
    project, periods = accounts.project, accounts.periods
    limits = project.limits
    caps = [band.max if band else None for band in (limits.mining, limits.processing)]
    capacities = period_matrix(caps, periods, np.inf)
    full = (np.array([accounts.mined, accounts.feed]) >= _FULL * capacities).any(axis=0)
    later = np.cumsum(accounts.discounted[::-1])[::-1] - accounts.discounted / 2
    interest = np.log1p(project.discount_rate) / project.calendar.periods_per_year
    waiting = interest * np.maximum(later, 0) / accounts.discount + accounts.fixed_cost
    cost: Floats = full * waiting / np.maximum(accounts.mined, 1.0)
    return cost
