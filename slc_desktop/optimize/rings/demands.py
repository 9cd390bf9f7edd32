"""What the project's limits ask of the rings in each period.

Units without drives, stockpiles and development ore do what they do in the unit schedule.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from slc_desktop.mine.arrays import Floats, Mask, period_matrix
from slc_desktop.mine.flow.model import flow_of
from slc_desktop.schedule.accounts import Accounts
from slc_desktop.schedule.objective import objective_of


class Demand(NamedTuple):
    """In period t, a tonne of ring r weighs `own[r] + shift[t]`, and all weigh at most `most[t]`.

    A demand with a `price` may be passed at that cost. Any other is a rule.
    """

    own: Floats
    shift: Floats
    most: Floats
    price: Floats | None = None


class Demands:
    """Unless `stocking`, no ore is planned to go to a stockpile or to come from one."""

    def __init__(self, guide: Accounts, has_drives: Mask, stocking: bool) -> None:
        self._guide, self._flow = guide, flow_of(guide.project)
        project, periods = guide.project, guide.periods
        self._plain = guide.unit_tonnes * ~has_drives
        self._ring_sent = guide.sent.sum(axis=0) * has_drives[:, None] * stocking
        self._reclaimed = guide.reclaimed * stocking
        self._mined = self._plain @ guide.draw + guide.development_ore
        #: What the plant gets, less what the rings give.
        self._fed = self._fed_of(guide.unit_tonnes) + self._reclaimed.sum(axis=0)
        self._fed += guide.development_ore
        self._nothing, self._ones = np.zeros(len(self._flow.table)), np.ones(periods)
        bands = ((project.limits.mining, self._mined), (project.limits.processing, self._fed))
        most, least = (
            np.array([self._row(getattr(band, side, None), absent) - rest for band, rest in bands])
            for side, absent in (("max", np.inf), ("min", 0.0))
        )
        #: Tonnes from the rings, by period.
        self.capacity: Floats = np.maximum(most.min(axis=0), 0)
        floor = np.where(least.max(axis=0) > 0, -least.max(axis=0), np.inf)
        every = [Demand(self._nothing, -self._ones, floor), *self._grades(), *self._targets()]
        self.others = [demand for demand in every if np.isfinite(demand.most).any()]

    def _row(self, value: float | tuple[float | None, ...] | None, absent: float) -> Floats:
        row: Floats = period_matrix([value], self._guide.periods, absent)[0]
        return row

    def _fed_of(self, amounts: Floats) -> Floats:
        fed: Floats = (amounts * (self._plain > 0)) @ self._guide.direct - amounts @ self._ring_sent
        return fed

    def _grades(self) -> Iterator[Demand]:
        guide, project = self._guide, self._guide.project
        delivered = project.rules.head_grade_basis == "delivered"
        for row, element in enumerate(project.elements):
            if element.head_grade is None:
                continue
            grades = (self._flow.grades if delivered else self._flow.table.grades)[row]
            content = guide.unit_content if delivered else guide.in_situ_grades * guide.unit_tonnes
            rest = self._fed_of(content[row]) + guide.reclaim_grades[row] @ self._reclaimed
            rest += guide.development_content[row]
            for sign, limit in ((1, element.head_grade.max), (-1, element.head_grade.min)):
                grade = self._row(limit, np.nan)
                applies, grade = ~np.isnan(grade) & ((grade > 0) | (sign > 0)), np.nan_to_num(grade)
                scale = sign / (grade.max() or 1.0)
                most = np.where(applies, scale * (grade * self._fed - rest), np.inf)
                yield Demand(scale * grades, -scale * grade, most)

    def _targets(self) -> Iterator[Demand]:
        guide, project = self._guide, self._guide.project
        for target in project.targets:
            counted = np.array([target.ore_type in (None, unit.ore_type) for unit in project.units])
            rest = self._fed if target.ore_type is None else (self._plain * counted) @ guide.draw
            price = self._row(target.penalty, 0.0) * guide.discount
            if objective_of(project).in_tonnes:
                price = np.full(guide.periods, np.inf)
            wanted = self._row(target.tonnes, np.nan) - rest
            for sign in (1.0, -1.0):
                most = np.where(np.isnan(wanted) | (price == 0), np.inf, sign * wanted)
                yield Demand(sign * counted[self._flow.table.unit], 0 * self._ones, most, price)
