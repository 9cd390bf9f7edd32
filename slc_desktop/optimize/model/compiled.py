"""The cumulative formulation as arrays, and solutions as points of it."""

from dataclasses import dataclass, field

import numpy as np

from slc_desktop.mine.arrays import Floats, Ints
from slc_desktop.optimize.model.program import Program
from slc_desktop.optimize.problem.instance import Instance
from slc_desktop.optimize.problem.solution import Solution, started_by
from slc_desktop.schedule.accounts import TRACE

#: In place of a column, for a variable that is left out because it is constant.
ZERO, ONE = -1, -2


@dataclass(frozen=True)
class Compiled:
    """`grids` holds each variable's column by row and period, or else `ZERO` or `ONE`.

    `limit_periods` holds the period of each row that comes from a limit in the project, else -1.
    `families` counts the rows of each family, in order.
    """

    program: Program
    grids: dict[str, Ints]
    limit_periods: Ints
    families: dict[str, int] = field(default_factory=dict)

    def read(self, point: Floats, name: str) -> Floats:
        return np.append(point, [1.0, 0.0])[self.grids[name]]

    def encode(self, instance: Instance, solution: Solution) -> Floats:
        started = started_by(instance, solution)
        to_come = np.logical_or.accumulate(solution.draw[:, ::-1] > TRACE, axis=1)[:, ::-1]
        driven = np.cumsum(solution.advance, axis=1)
        values = {
            "started": started,
            "closed": started & ~to_come,
            "drawn": np.cumsum(solution.draw, axis=1),
            "driven": driven,
            "complete": driven > 1 - 5 * TRACE,
            "sent": solution.sent.reshape(-1, instance.periods),
            "reclaimed": solution.reclaimed / (instance.reclaim_limit or 1),
            "open": np.tile(solution.open, (len(instance.open_cost), 1)),
            "excess": np.array([solution.excess(limit) for limit in instance.limits]),
        }
        point = np.zeros(len(self.program.value) + 2)
        for name, grid in self.grids.items():
            point[grid] = values[name].reshape(grid.shape)
        return np.clip(point[:-2], self.program.lower, self.program.upper)

    def decode(self, instance: Instance, point: Floats) -> Solution:
        draw = _without_traces(np.diff(self.read(point, "drawn"), prepend=0))
        sent = self.read(point, "sent").reshape(-1, instance.count, instance.periods)
        return Solution(
            draw,
            _without_traces(np.diff(self.read(point, "driven"), prepend=0)),
            np.minimum(_without_traces(sent), draw),
            _without_traces(self.read(point, "reclaimed")) * instance.reclaim_limit,
        )


def _without_traces(fractions: Floats) -> Floats:
    return np.where(fractions > TRACE, fractions, 0.0)
