"""A rough NPV without a solve, to tell a mine that does not pay from one that is hard to solve."""

from math import inf
from typing import NamedTuple

import numpy as np

from slc_desktop import figures
from slc_desktop.mine.arrays import period_matrix
from slc_desktop.mine.delivery import Delivery, discount_factors, net_metre_costs, open_costs
from slc_desktop.mine.development.earliest import earliest_access
from slc_desktop.mine.development.network import build_network
from slc_desktop.mine.inputs.project import Project


class RoughNpv(NamedTuple):
    """Discounted. `development` is net of what its ore earns."""

    margin: float
    development: float
    overheads: float

    @property
    def npv(self) -> float:
        return self.margin - self.development - self.overheads

    def doubt(self, currency: str) -> str:
        """Empty unless the overheads seem to be more than the ore can carry."""
        if self.npv >= 0 or self.overheads <= 0:
            return ""
        earned, spent = self.margin - self.development, self.overheads
        return (
            "This mine probably does not pay. Drawn at full capacity, its ore earns roughly "
            f"{figures.money(earned, currency)} after development, while fixed costs, capital and "
            f"closure take {figures.money(spent, currency)}. "
            "Both are discounted. Check the prices, the costs and the cut-off."
        )


def rough_npv(project: Project) -> RoughNpv:
    """It is usually hopeful, but it is no bound.

    The units that pay are drawn level by level, at full capacity from the first access. Development
    is spent evenly with the tonnes, and the mine closes when that is best.
    """
    periods, delivery = project.calendar.periods, Delivery(project)
    left = np.array([(1 - unit.drawn) * (unit.pin != "never_mine") for unit in project.units])
    values, tonnes = delivery.value.max(axis=1) * left, delivery.tonnes * left
    paying = np.flatnonzero((values > 0) & (tonnes > 0))
    if not paying.size:
        return RoughNpv(0.0, 0.0, 0.0)
    rows = {level.id: row for row, level in enumerate(project.levels)}
    levels = [rows[project.units[row].level] for row in paying]
    paying = paying[np.lexsort((-values[paying] / tonnes[paying], levels))]
    access = earliest_access(project, build_network(project))
    units = [project.units[row] for row in paying]
    first = min(0 if unit.started else access[unit.area, unit.level] for unit in units)
    bands = project.limits.mining, project.limits.processing
    room = period_matrix([band.max if band else None for band in bands], periods, inf).min(axis=0)
    room[np.arange(periods) < first] = 0
    marks, earned = (np.append(0, np.cumsum(each[paying])) for each in (tonnes, values))
    drawn = np.minimum(np.append(0, np.cumsum(room)), marks[-1])
    metres = [heading.length * (1 - heading.done) for heading in project.development]
    development = float(net_metre_costs(project).min(axis=1) @ metres) / tonnes.sum()
    flows = np.diff([np.interp(drawn, marks, earned), drawn * development])
    sums = np.cumsum([*flows * discount_factors(project), open_costs(project)], axis=1)
    last = int(np.where(drawn[1:] > 0, sums[0] - sums[1] - sums[2], -inf).argmax())
    return RoughNpv(*sums[:, last].tolist())
