"""The most ore that a period can give, by arguments that hold for every schedule."""

from collections.abc import Iterable, Iterator
from math import inf
from typing import NamedTuple

import numpy as np

from slc_desktop.figures import amount, count, share
from slc_desktop.mine.arrays import Floats, period_matrix
from slc_desktop.mine.delivery import Delivery
from slc_desktop.mine.inputs.fields import each_period
from slc_desktop.mine.inputs.rows import Band
from slc_desktop.planning.earliest_starts import EarliestStarts


class Ceiling(NamedTuple):
    """`because` is a clause."""

    tonnes: float
    because: str


class GradeLimit(NamedTuple):
    """`sign` is 1 for a maximum and -1 for a minimum. `limit` is NaN in a period without one."""

    element: str
    unit: str
    sign: int
    limit: Floats
    of_units: Floats
    of_piles: Floats

    def words(self, grade: float) -> str:
        side = "maximum" if self.sign > 0 else "minimum"
        return f"the {side} {self.element} head grade of {amount(grade, self.unit)}"


def side(band: Band | None, name: str, periods: int) -> Floats:
    absent = inf if name == "max" else 0.0
    return np.array(each_period(getattr(band, name, None), periods, absent))


def largest_blend(tonnes: Floats, off_grade: Floats) -> float:
    """The most of these tonnes that can be mixed so that `off_grade` averages at most zero."""
    order = np.argsort(off_grade)
    tonnes, off_grade = tonnes[order], off_grade[order] - 1e-6 * np.abs(off_grade).max(initial=0)
    balance = np.cumsum(tonnes * off_grade)
    if not (over := np.flatnonzero(balance > 0)).size:
        return float(tonnes.sum())
    return float(tonnes[: over[0] + 1].sum() - balance[over[0]] / off_grade[over[0]])


class Ceilings:
    def __init__(self, earliest: EarliestStarts) -> None:
        self._earliest, self._instance = earliest, earliest.instance
        instance, project = earliest.instance, earliest.project
        self.reserves = instance.left * instance.tonnes
        self._rate = np.minimum(instance.left, instance.rules.max_draw) * instance.tonnes
        self._mining = side(project.limits.mining, "max", instance.periods)
        self._plant = side(project.limits.processing, "max", instance.periods)
        self._room = period_matrix([p.capacity for p in project.stockpiles], instance.periods, inf)
        self._opening = np.array([pile.opening_tonnes for pile in project.stockpiles])
        self.grade_limits = list(self._grade_limits())

    def _grade_limits(self) -> Iterator[GradeLimit]:
        project = self._earliest.project
        for element, grades in zip(project.elements, Delivery(project).head_grades, strict=True):
            piles = np.array([p.reclaim_grades.get(element.id, 0.0) for p in project.stockpiles])
            for name, sign in (("min", -1), ("max", 1)):
                limit = side(element.head_grade, name, self._instance.periods)
                limit[(limit == inf) | ((limit == 0) & (sign < 0))] = np.nan
                if not np.isnan(limit).all():
                    yield GradeLimit(element.id, element.grade_unit, sign, limit, grades, piles)

    def _open(self, period: int) -> Floats:
        """What each unit can give in the period."""
        rates: Floats = np.where(self._instance.first <= period, self._rate, 0.0)
        return rates

    def _stock(self, period: int) -> Floats:
        """The most that each stockpile can hold as the period begins."""
        if period == 0:
            return self._opening
        arrived = min(
            self.reserves[self._instance.first < period].sum(), self._mining[:period].sum()
        )
        stock: Floats = np.minimum(self._opening + arrived, self._room[:, period - 1])
        return stock

    def mined(self, period: int) -> Iterator[Ceiling]:
        yield from self._drawn(period)
        if self._opening.size:
            most = self._plant[period] + self._room[:, period].sum()
            yield Ceiling(most, f"the plant and the stockpiles take at most {amount(most, 't')}")
        else:
            yield from self._treated(period)

    def fed(self, period: int) -> Iterator[Ceiling]:
        stock = float(self._stock(period).sum())
        for tonnes, because in self._drawn(period):
            more = f", and the stockpiles hold at most {amount(stock, 't')}" if stock else ""
            yield Ceiling(tonnes + stock, because + more)
        yield from self._treated(period)

    def _drawn(self, period: int) -> Iterator[Ceiling]:
        instance, rates = self._instance, self._open(period)
        if instance.first.min() > period:
            yield Ceiling(0.0, self._earliest.first_ore())
            return
        most = self._mining[period]
        yield Ceiling(most, f"the mining maximum is {amount(most, 't')}")
        pace = instance.rules.max_draw
        at = f" at the maximum draw of {share(pace)}" if pace < 1 else ""
        for tonnes, who in self._crewed(period, rates):
            yield Ceiling(tonnes, f"{who} can give at most {amount(tonnes, 't')}{at}")
        if rates.any():
            least, room = (
                instance.rules.min_draw * instance.tonnes[rates > 0].min(),
                instance.capacity[period],
            )
            if least > room * (1 + 1e-5) > 0:
                yield Ceiling(
                    0.0,
                    f"the minimum draw of the smallest unit within reach, {amount(least, 't')}, is "
                    f"more than the {amount(room, 't')} that the mining and plant limits allow",
                )

    def _crewed(self, period: int, rates: Floats) -> Iterator[tuple[float, str]]:
        """What the largest units give, as many of them as each kind of limit allows."""
        instance, total = self._instance, float(rates.sum())

        def beyond(members: Floats, slots: float) -> float:
            return float(np.sort(members)[::-1][int(min(slots, instance.count)) :].sum())

        yield total, f"the {count(int(np.count_nonzero(rates)), 'unit')} within reach"
        for table in ("limits", "areas", "levels"):
            if crews := [cap for cap in instance.active_limits if cap.source.table == table]:
                idle = sum(beyond(rates[cap.units], cap.most[period]) for cap in crews)
                who = f"the active units (LHDs) that the {table} allow"
                if table == "limits":
                    who = f"the mine's limit of {count(crews[0].most[period], 'active unit')}"
                yield max(total - idle, 0.0), who
        starts = instance.max_starts[instance.first.min() : period + 1].sum()
        idle = beyond(rates[~instance.running], starts)
        yield (
            max(total - idle, 0.0),
            "the units that may have started by then, under the limit on new starts,",
        )

    def _treated(self, period: int) -> Iterator[Ceiling]:
        most = self._plant[period]
        yield Ceiling(most, f"the plant's maximum is {amount(most, 't')}")
        tonnes = np.append(self._open(period), self._stock(period))
        for band in self.grade_limits:
            limit, grades = band.limit[period], np.append(band.of_units, band.of_piles)
            if np.isnan(limit) or not tonnes.any():
                continue
            best = band.sign * (band.sign * grades[tonnes > 0]).min()
            if band.sign * (best - limit) > 1e-5 * limit:
                ore = f"the {'leanest' if band.sign > 0 else 'richest'} ore within reach"
                words = f"{ore} has {amount(best, band.unit)}, so no blend meets"
                yield Ceiling(0.0, f"{words} {band.words(limit)}")
            else:
                blend = largest_blend(tonnes, band.sign * (grades - limit))
                words = f"at most {amount(blend, 't')} of the ore within reach can be blended to"
                yield Ceiling(blend, f"{words} {band.words(limit)}")


def lowest(ceilings: Iterable[Ceiling]) -> Ceiling:
    """Of equal ceilings, the first, which is the plainest."""
    return min(ceilings, key=lambda ceiling: round(ceiling.tonnes, 3))
