"""Limits on tonnes, blend and stock, in one linear form that the whole optimiser reads."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from slc_desktop.mine.arrays import Floats, period_matrix
from slc_desktop.mine.delivery import Delivery, discount_factors
from slc_desktop.mine.inputs.fields import Limit, each_period
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.inputs.rows import Element
from slc_desktop.schedule.objective import objective_of

# A stockpile is held under this multiple of its reclaim grade, if a maximum head grade needs it.
_PILE_ROOM = 1.1


class Source(NamedTuple):
    """The input that a row of the model comes from, named as in a `Problem`."""

    table: str
    field: str
    row: str = ""


@dataclass(frozen=True)
class TonnageLimit:
    """In each period, the weighted tonnes add up to at most `most` (infinite: no limit).

    `drawn` weighs a whole unit wherever it goes, `sent` adds to that for each stockpile, and
    `reclaimed` weighs a tonne. `driven` weighs the ore of a whole chain of headings. Their last
    axis is the period. A `cumulative` limit counts all periods so far, in which case `ahead`
    weighs this period's `sent` once more. A limit with a `price` may be passed at that cost.
    All are scaled so that a usual unit weighs about one.
    A `cautious` limit asks for more than the rules do, so no bound may rest on it.
    """

    source: Source
    most: Floats
    drawn: Floats
    sent: Floats
    reclaimed: Floats
    driven: Floats
    scale: float
    cumulative: bool = False
    ahead: float = 0.0
    price: Floats | None = None
    cautious: bool = False


class TonnageLimits:
    """With a `target_room`, each target must be met to within that many tonnes in each period.

    `driven` holds the development ore of each chain: its tonnes, then its content by element.
    """

    def __init__(
        self, project: Project, delivery: Delivery, driven: Floats, target_room: Floats | None
    ) -> None:
        self._target_room, self._driven = target_room, driven[:, :, None]
        self._project, self._delivery = project, delivery
        self._periods = project.calendar.periods
        self._tonnes = delivery.tonnes
        self._usual = float(self._tonnes.mean()) or 1.0
        self._piles = len(project.stockpiles)

    def __iter__(self) -> Iterator[TonnageLimit]:
        families = (self.tonnages, self.head_grades, self.stockpiles, self.targets)
        return (limit for family in families for limit in family() if np.isfinite(limit.most).any())

    def _row(self, value: Limit, absent: float = np.inf) -> Floats:
        return np.array(each_period(value, self._periods, absent))

    def _limit(
        self,
        source: Source,
        most: Floats,
        drawn: Floats | float,
        sent: Floats | float = 0.0,
        reclaimed: Floats | float = 0.0,
        driven: Floats | float = 0.0,
        scale: float = 1.0,
        cumulative: bool = False,
        ahead: float = 0.0,
        price: Floats | None = None,
    ) -> TonnageLimit:
        scale *= self._usual
        shape = (len(self._tonnes), self._periods)
        return TonnageLimit(
            source,
            most / scale,
            np.broadcast_to(drawn / scale, shape),
            np.broadcast_to(sent / scale, (self._piles, *shape)),
            np.broadcast_to(reclaimed / scale, (self._piles, self._periods)),
            np.broadcast_to(driven / scale, (self._driven.shape[1], self._periods)),
            scale,
            cumulative,
            ahead,
            None if price is None else price * scale,
        )

    def tonnages(self) -> Iterator[TonnageLimit]:
        """Eq. 33 and 34."""
        tonnes = self._tonnes[:, None]
        for name, plant in (("mining", 0.0), ("processing", 1.0)):
            if band := getattr(self._project.limits, name):
                least = self._row(band.min, 0.0)
                floor = np.where(least > 0, -least, np.inf)
                for side, most, sign in (("max", self._row(band.max), 1), ("min", floor, -1)):
                    source = Source("limits", f"{name}.{side}")
                    weights = (sign * tonnes, -sign * plant * tonnes, sign * plant)
                    yield self._limit(source, most, *weights, sign * self._driven[0])

    def head_grades(self) -> Iterator[TonnageLimit]:
        """Eq. 42, multiplied out."""
        project = self._project
        for index, element in enumerate(project.elements):
            if element.head_grade is None:
                continue
            grades = self._delivery.head_grades[index]
            lowest, highest = self._pile_grades(element, self._delivery.grades[index])
            reclaim = [pile.reclaim_grades.get(element.id, 0.0) for pile in project.stockpiles]
            yield self._head_grade(element, "min", grades, np.array(reclaim))
            yield self._head_grade(element, "max", grades, lowest)
            if (highest > lowest).any():
                yield replace(self._head_grade(element, "max", grades, highest), cautious=True)
                for pile, grade in enumerate(highest.tolist()):
                    limit = self._sent_grade(
                        pile, element, self._delivery.content[index], grade, -1
                    )
                    yield replace(limit, cautious=True)

    def _head_grade(
        self, element: Element, side: str, grades: Floats, piles: Floats
    ) -> TonnageLimit:
        sign, grade = (
            1 if side == "max" else -1,
            self._row(getattr(element.head_grade, side), np.nan),
        )
        applies = ~np.isnan(grade) if side == "max" else grade > 0
        grade = np.nan_to_num(grade)
        content = self._driven[1 + self._project.elements.index(element)]
        excess = sign * self._tonnes[:, None] * (grades[:, None] - grade)
        return self._limit(
            Source("elements", f"head_grade.{side}", element.id),
            np.where(applies, 0.0, np.inf),
            excess,
            -excess,
            sign * (piles.reshape(-1, 1) - grade),
            sign * (content - grade * self._driven[0]),
            scale=0.25 * float(grade.max()) or 1.0,
        )

    def _pile_grades(self, element: Element, delivered: Floats) -> tuple[Floats, Floats]:
        """The grade that each stockpile is never under, and one that the search holds it under.

        The true grade of a mixed pile is not linear. Counted at the first, it gives a valid bound.
        Counted at the second, the feed is sure to keep a maximum head grade.
        """
        limit = self._row(element.head_grade.max if element.head_grade else None).min()
        over = delivered > limit
        lowest, highest = [], []
        for pile in self._project.stockpiles:
            promised = pile.reclaim_grades.get(element.id, 0.0)
            opening = [pile.opening_grades.get(element.id, promised)] * (pile.opening_tonnes > 0)
            lowest.append(max(promised, min([delivered.min(), *opening])))
            usual = delivered[over].mean() if over.any() else delivered.max()
            highest.append(max(lowest[-1], _PILE_ROOM * promised or usual, *opening))
            if not over.any() and max(opening, default=0) <= limit:
                highest[-1] = max(lowest[-1], delivered.max(), *opening)
        return np.array(lowest), np.array(highest if np.isfinite(limit) else lowest)

    def _sent_grade(
        self, pile: int, element: Element, content: Floats, grade: float, sign: int = 1
    ) -> TonnageLimit:
        """What is sent in a period averages at least this grade, or at most if `sign` is -1."""
        own = (np.arange(self._piles) == pile).reshape(-1, 1, 1)
        lack = sign * own * (self._tonnes * grade - content)[:, None]
        name = self._project.stockpiles[pile].id
        source = Source("stockpiles", f"reclaim_grades.{element.id}", name)
        return self._limit(source, np.zeros(self._periods), 0.0, lack, scale=0.25 * grade or 1.0)

    def stockpiles(self) -> Iterator[TonnageLimit]:
        for index, pile in enumerate(self._project.stockpiles):
            own = (np.arange(self._piles) == index).astype(float).reshape(-1, 1)
            arriving = own[:, :, None] * self._tonnes[:, None]
            opening = np.full(self._periods, pile.opening_tonnes)
            source = Source("stockpiles", "capacity", pile.id)
            room = self._row(pile.capacity) - opening
            yield self._limit(source, room, 0.0, arriving, -own, cumulative=True)
            source = Source("stockpiles", "opening_tonnes", pile.id)
            yield self._limit(source, opening, 0.0, -arriving, own, cumulative=True, ahead=-1.0)
            for element, content in zip(
                self._project.elements, self._delivery.content, strict=True
            ):
                if (grade := pile.reclaim_grades.get(element.id, 0.0)) > 0:
                    yield self._sent_grade(index, element, content, grade)

    def targets(self) -> Iterator[TonnageLimit]:
        project = self._project
        for index, target in enumerate(project.targets):
            plant = float(target.ore_type is None)
            counted = [plant or unit.ore_type == target.ore_type for unit in project.units]
            tonnes = (self._tonnes * counted)[:, None]
            price = period_matrix([target.penalty], self._periods)[0] * discount_factors(project)
            if objective_of(project).in_tonnes:
                price = np.ones(self._periods)
            wanted = self._row(target.tonnes, np.nan)
            for sign in (1, -1):
                most = np.where(np.isnan(wanted) | (price == 0), np.inf, sign * wanted)
                fed = sign * plant
                weights = (sign * tonnes, -fed * tonnes, fed, fed * self._driven[0])
                source = Source("targets", "tonnes", target.id)
                if self._target_room is None:
                    yield self._limit(source, most, *weights, price=price)
                else:
                    most = (
                        np.where(np.isnan(wanted), np.inf, sign * wanted) + self._target_room[index]
                    )
                    yield self._limit(source, most, *weights)


def usage(
    limit: TonnageLimit, draw: Floats, sent: Floats, reclaimed: Floats, advance: Floats
) -> Floats:
    """The left side of a limit in each period."""
    stocked = (limit.sent * sent).sum(axis=(0, 1))
    used: Floats = (limit.drawn * draw).sum(axis=0) + stocked
    used += (limit.reclaimed * reclaimed).sum(axis=0) + (limit.driven * advance).sum(axis=0)
    return np.cumsum(used) + limit.ahead * stocked if limit.cumulative else used
