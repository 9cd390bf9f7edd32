"""Holding back the units that would make the cave sink faster than the ring rules allow."""

from math import inf

import numpy as np

from slc_desktop.mine.arrays import Floats, Mask
from slc_desktop.mine.geometry.neighbours import neighbours
from slc_desktop.optimize.rings.problem import CRUMB, RingProblem


class SinkingLimit:
    """Follows one pass. It is asked for each period in turn."""

    def __init__(self, problem: RingProblem) -> None:
        self._problem, began = problem, problem.guide.began
        self._began = np.where(problem.has_drives & (began >= 0), inf, began)

    def record(self, period: int, places: Floats) -> None:
        """`places` are those at the end of the period."""
        problem = self._problem
        units = problem.table.drive_unit[places > problem.first_place + CRUMB]
        self._began[units] = np.minimum(self._began[units], period)

    def allowed(self, period: int, ready: Mask, planned: Mask) -> Mask:
        """Of the rings that are `ready`. A unit with a `planned` one may start in this period."""
        problem, project, began = self._problem, self._problem.project, self._began
        if (levels := project.ring_rules.levels_per_year) is None:
            return ready
        held = (began > period - project.calendar.periods_per_year) & (began <= period)
        held[problem.table.unit[ready & planned & (began == inf)[problem.table.unit]]] = True
        upper, lower = neighbours(project).over
        for _ in range(levels):
            held = np.bincount(lower[held[upper]], minlength=len(held)) > 0
        barred = ready & (held & (began == inf))[problem.table.unit]
        return ready & ~problem.waits.held_up(barred, ready) if barred.any() else ready
