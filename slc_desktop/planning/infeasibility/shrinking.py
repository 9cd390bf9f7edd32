"""Making a relaxation smaller, for as long as a schedule can still be found."""

from collections.abc import Callable, Sequence
from math import floor

import numpy as np

from slc_desktop.mine.arrays import Floats
from slc_desktop.mine.inputs.activity import Activity
from slc_desktop.mine.inputs.project import Project
from slc_desktop.planning.infeasibility.relaxation import LimitChange, Relaxation, fitted
from slc_desktop.planning.limits import Limit

_MOST_PUT_BACK = 12
_MUCH = 0.1


def _varied(project: Project, relaxation: Relaxation, limit: Limit, values: Floats) -> Project:
    """With these values for one limit, and the others as the relaxation has them."""
    for change in relaxation.changes:
        project = change.limit.write(project, values if change.limit is limit else change.values)
    return project


def is_tight(project: Project, relaxation: Relaxation, refutes: Callable[[Project], bool]) -> bool:
    """Whether it is evident that no value of it can be taken back by much."""
    for change in relaxation.changes:
        limit = change.limit
        for place, step in list(zip(change.places, change.steps, strict=True))[:_MOST_PUT_BACK]:
            values = change.values.copy()
            values[place] -= limit.sign * (1 if limit.whole else _MUCH * step)
            if not np.isfinite(step):
                values[place] = project.calendar.periods
            if not refutes(_varied(project, relaxation, limit, values)):
                return False
    return True


class Shrinker:
    """`attempt` gives a schedule of a project, if it can find one."""

    def __init__(
        self,
        project: Project,
        limits: Sequence[Limit],
        relaxation: Relaxation,
        attempt: Callable[[Project], Activity | None],
    ) -> None:
        self._project, self._limits, self._attempt = project, limits, attempt
        self.best = relaxation

    def _change(self, limit: Limit) -> LimitChange | None:
        return next((change for change in self.best.changes if change.limit is limit), None)

    def _try(self, limit: Limit, values: Floats) -> bool:
        work = self._attempt(_varied(self._project, self.best, limit, values))
        found = None if work is None else fitted(self._project, self._limits, work)
        if found and found.size <= self.best.size:
            self.best = found
        return work is not None

    def halve(self, times: int) -> Relaxation:
        """Seeks the least step that, allowed in every period, is enough."""
        for limit in [change.limit for change in self.best.changes]:
            if len(self.best.changes) > 1:
                self._try(limit, limit.values)
            if (change := self._change(limit)) is None:
                continue
            low, high = 0.0, float(np.nan_to_num(change.steps, posinf=len(limit.values)).max())
            if limit.by == "unit":
                high = min(high, self._project.calendar.periods)
            for _ in range(times):
                step = float(floor((low + high) / 2) if limit.whole else (low + high) / 2)
                if step <= low:
                    break
                low, high = (low, step) if self._try(limit, limit.loosened(step)) else (step, high)
        return self.best

    def put_back(self) -> Relaxation:
        """Restores single periods and pins, from the last."""
        for first in self.best.changes:
            limit = first.limit
            for place in first.places[::-1][:_MOST_PUT_BACK]:
                change = self._change(limit)
                if change and place in change.places and len(change.places) > 1:
                    values = change.values.copy()
                    values[place] = limit.values[place]
                    self._try(limit, values)
        return self.best
