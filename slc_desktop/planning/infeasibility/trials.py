"""Whether a changed project has a schedule: by argument, by construction, then by the solver."""

import threading
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from slc_desktop.mine.checks import find_errors
from slc_desktop.mine.inputs.activity import Activity
from slc_desktop.mine.inputs.project import Project
from slc_desktop.optimize.engine import Solve
from slc_desktop.optimize.events import DEFAULT_GAP, Event
from slc_desktop.optimize.heuristics.construct import STYLES, Style, construct
from slc_desktop.optimize.heuristics.priorities import Priorities, plain_priorities
from slc_desktop.optimize.problem.instance import Instance
from slc_desktop.optimize.problem.solution import Candidate, to_activity
from slc_desktop.optimize.processes.messages import SolveJob
from slc_desktop.planning.earliest_starts import EarliestStarts
from slc_desktop.planning.infeasibility.reasons import causes_within
from slc_desktop.schedule.accounts import Accounts
from slc_desktop.schedule.result import Result, verify
from slc_desktop.schedule.verifier import find_violations

# The solver's processes need about this long to start.
_SHORTEST_SOLVE = 1.0
#: The gap at which two changes can be compared.
_CLOSE_ENOUGH = 0.002


class Trial(NamedTuple):
    """`work` is a verified schedule. Without one, `refuted` is whether none can exist."""

    work: Activity | None = None
    refuted: bool = False


def _recipes(instance: Instance) -> Iterator[tuple[Priorities, Style]]:
    """First those that draw no more than is demanded, which need the least of every maximum."""
    plain = plain_priorities(instance)
    owed = np.zeros(instance.count, dtype=bool)
    owed[[*instance.must_finish.tolist(), *instance.deadlines]] = True
    for unit in reversed(instance.order):
        owed[[need.before for need in instance.needs[unit]]] |= owed[unit]
    lean = replace(plain, wanted=np.tile(owed[:, None], plain.wanted.shape[1]))
    if not owed.any():
        yield replace(lean, pace=np.zeros(instance.periods)), Style(paced=True)
    yield lean, STYLES[0]
    yield plain, STYLES[0]


class Trials:
    def __init__(self, time_limit: float, stop: threading.Event) -> None:
        self._end, self._stop = time.monotonic() + time_limit, stop

    @property
    def seconds_left(self) -> float:
        return 0.0 if self._stop.is_set() else max(self._end - time.monotonic(), 0.0)

    def built(self, earliest: EarliestStarts) -> Iterator[tuple[Candidate, Activity]]:
        for priorities, style in _recipes(earliest.instance):
            if self.seconds_left:
                built = Candidate.of(
                    earliest.instance, construct(earliest.instance, priorities, style)
                )
                yield (
                    built,
                    earliest.open_periods.whole_activity(
                        to_activity(earliest.instance, built.solution)
                    ),
                )

    def refutes(self, project: Project) -> bool:
        return bool(
            self.seconds_left and (find_errors(project) or causes_within(EarliestStarts(project)))
        )

    def quick(self, project: Project) -> Trial:
        """Needs no process, and may miss a schedule that exists."""
        if not self.seconds_left:
            return Trial()
        if find_errors(project):
            return Trial(refuted=True)
        earliest = EarliestStarts(project)
        if causes_within(earliest):
            return Trial(refuted=True)
        for built, work in self.built(earliest):
            if built.shortfall == 0 and not find_violations(Accounts(project, work)):
                return Trial(work)
        return Trial()

    def solved(
        self,
        project: Project,
        seconds: float,
        start: Activity | None,
        near_enough: Callable[[Activity], bool] | None = None,
    ) -> Trial:
        """`near_enough` hears of each nearer schedule, and ends the search for more with True."""
        seconds = min(seconds, self.seconds_left)
        if seconds < _SHORTEST_SOLVE:
            return Trial()
        done, latest = threading.Event(), list[Activity]()

        def watch(_: Event) -> None:
            if self._stop.is_set() or (latest and near_enough and near_enough(latest.pop())):
                done.set()

        def nearer(activity: Activity) -> None:
            latest[:] = [activity]

        job = SolveJob(project, start=start, feasibility_only=True, seek_nearest=bool(near_enough))
        schedule = Solve(job, seconds, DEFAULT_GAP, watch, done, nearer).run()
        return Trial(schedule if schedule.found else None, schedule.status == "infeasible")

    def optimised(self, project: Project, seconds: float, start: Activity | None) -> Result | None:
        seconds = min(seconds, self.seconds_left)
        if seconds < _SHORTEST_SOLVE:
            return None
        job = SolveJob(project, start=start)
        schedule = Solve(job, seconds, _CLOSE_ENOUGH, stop=self._stop).run()
        return verify(project, schedule) if schedule.found else None

    def either(self, project: Project, seconds: float, start: Activity | None) -> Trial:
        trial = self.quick(project)
        return trial if trial.work or trial.refuted else self.solved(project, seconds, start)
