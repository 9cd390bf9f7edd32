"""The search for the limits that conflict, and for the smallest changes that end the conflict."""

import threading
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from math import inf

import numpy as np

from slc_desktop.figures import listing
from slc_desktop.mine.edits import set_periods
from slc_desktop.mine.inputs.activity import Activity
from slc_desktop.mine.inputs.project import MAX_PERIODS, Project
from slc_desktop.planning.earliest_starts import EarliestStarts
from slc_desktop.planning.infeasibility.planners_fixes import MOST_OFFERED, PlannersFixes, levelled
from slc_desktop.planning.infeasibility.reasons import causes_within
from slc_desktop.planning.infeasibility.relaxation import (
    Relaxation,
    changes_for,
    fitted,
    lengthened,
)
from slc_desktop.planning.infeasibility.shrinking import Shrinker, is_tight
from slc_desktop.planning.infeasibility.trials import Trials
from slc_desktop.planning.limits import Limit, period_limits
from slc_desktop.planning.pins_and_rules import pins, rules
from slc_desktop.schedule.accounts import Accounts
from slc_desktop.schedule.result import Result

USUAL_SECONDS = 60.0
#: Of the time. The rest is for shaping the changes, and for finding their NPVs.
_SEARCH_SHARE = 0.35
_LEAST_SEARCH = 8.0
_MOST_REFINED = 2


@dataclass(frozen=True)
class Explanation:
    """`proven` is whether no schedule can exist. Each of the `causes` proves that by itself.

    `misses` are of the nearest schedule found. The smallest of the `relaxations` is the first.
    `found` is a schedule of the project as it stands, should one turn up after all.
    """

    proven: bool
    causes: tuple[str, ...] = ()
    misses: tuple[str, ...] = ()
    relaxations: tuple[Relaxation, ...] = ()
    found: Result | None = None

    @property
    def title(self) -> str:
        if self.found is not None:
            return "A schedule does exist"
        if self.proven:
            return "No schedule can meet these limits"
        return "No schedule was found, but one may exist"

    @property
    def findings(self) -> list[str]:
        """The proven causes or, for want of any, what the search shows."""
        if self.causes or self.found is not None:
            return list(self.causes)
        alone = (each.subjects[0] for each in self.relaxations if len(each.subjects) == 1)
        lone = list(dict.fromkeys(alone))
        if self.proven and len(lone) > 1:
            conflict = (
                f"These limits conflict: {listing(lone)}. Loosening any one of them is enough."
            )
            return [*self.misses, conflict]
        return list(self.misses)

    def lines(self) -> list[str]:
        lines = [f"{self.title}.", *self.findings]
        for index, relaxation in enumerate(self.relaxations):
            lead = "Or instead" if index else "A change that gives a schedule"
            sentences = [*relaxation.steps, *relaxation.remarks, relaxation.worth]
            lines.append(f"{lead}: {' '.join(sentences)}".strip())
        return lines


def explain(
    project: Project,
    *,
    proven: bool,
    time_limit: float = USUAL_SECONDS,
    nearest: Activity | None = None,
    on_update: Callable[[Explanation], None] | None = None,
    stop: threading.Event | None = None,
) -> Explanation:
    """For a project without errors whose solve gave no schedule. `proven`: that was proven.

    Even without time there is a relaxation, made from `nearest` or from doing nothing.
    """
    stop = stop or threading.Event()
    whole = Trials(time_limit, stop)
    search = Trials(max(_SEARCH_SHARE * time_limit, min(time_limit, _LEAST_SEARCH)), stop)
    inquiry = _Inquiry(project, proven, search, on_update or (lambda _: None))
    inquiry.run(nearest)
    return inquiry.shaped(whole)


class _Inquiry:
    def __init__(
        self, project: Project, proven: bool, trials: Trials, tell: Callable[[Explanation], None]
    ) -> None:
        self._project, self._trials, self._tell = project, trials, tell
        self._reach = EarliestStarts(project)
        self._limits = [*period_limits(project), *pins(project), *rules(project)]
        self._families: dict[str, list[Limit]] = {}
        for limit in self._limits:
            self._families.setdefault(limit.family, []).append(limit)
        self._demands = {c.limit.family for c in changes_for(project, self._limits, Activity())}
        causes = tuple(causes_within(self._reach))
        self._explanation = Explanation(proven or bool(causes), causes)
        self._offers: list[Relaxation] = []
        self._shown: tuple[Relaxation, ...] = ()
        self._nearest: Relaxation | None = None

    def run(self, nearest: Activity | None) -> None:
        trials, frozen = self._trials, self._project.frozen
        self._near(
            [nearest, frozen.padded(self._project.calendar.periods) if frozen else Activity()]
        )
        self._near(work for _, work in trials.built(self._reach))
        if self._nearest is None:
            self._near([Activity()])
        undecided = [name for name in self._families if self._open and not self._lift(name)]
        if self._open and not self._reach.open_periods.faults and not self._tight(self._nearest):
            self._seek_nearest(trials.seconds_left * (0.45 if undecided else 0.8))
        for step in (self._lengthen, self._lift_together):
            if self._open:
                step()
        for done, name in enumerate(self._by_suspicion(undecided)):
            if self._open and not self._alone(name):
                seconds = trials.seconds_left / min(len(undecided) - done + 1, 3)
                self._offer(
                    self._fit(trials.solved(self._without([name]), seconds, self._start).work)
                )
        for offer in self._offers[:_MOST_REFINED]:
            if self._open and not _families(offer) <= self._demands and not self._tight(offer):
                self._refine(offer)

    def shaped(self, trials: Trials) -> Explanation:
        if self._explanation.found is None:
            PlannersFixes(self._project, self._limits, trials, self._show).improve(self._offers)
        return self._explanation

    def _show(self, relaxations: tuple[Relaxation, ...]) -> None:
        self._explanation = replace(self._explanation, relaxations=relaxations)
        self._tell(self._explanation)

    @property
    def _open(self) -> bool:
        return self._explanation.found is None and self._trials.seconds_left > 0

    @property
    def _start(self) -> Activity | None:
        return self._nearest.result.schedule if self._nearest else None

    def _alone(self, family: str) -> bool:
        """Whether a change to this family alone is known to be enough."""
        return any(_families(offer) == {family} for offer in self._offers)

    def _fit(self, work: Activity | None) -> Relaxation | None:
        return None if work is None else fitted(self._project, self._limits, work)

    def _near(self, works: Iterable[Activity | None]) -> None:
        """Each keeps all the limits that it can."""
        for found in filter(None, map(self._fit, works)):
            if self._nearest is None or found.size < self._nearest.size:
                self._nearest = found
                misses = tuple(change.miss(self._project) for change in found.changes)
                self._explanation = replace(self._explanation, misses=misses)
            self._offer(found)

    def _offer(self, new: Relaxation | None) -> None:
        """One that changes all that a smaller one does is not worth offering."""
        if new is None or self._explanation.found is not None:
            return
        if not new.steps:
            self._explanation = Explanation(proven=False, found=new.result)
            self._tell(self._explanation)
            return
        kept: list[Relaxation] = []
        for offer in sorted([*self._offers, new], key=lambda each: each.size):
            if not any(_families(other) <= _families(offer) for other in kept):
                kept.append(offer)
        if kept != self._offers:
            self._offers = kept
            self._shown = tuple(levelled(self._project, offer) for offer in kept[:MOST_OFFERED])
        self._show(self._shown)

    def _seek_nearest(self, seconds: float) -> None:
        def near_enough(work: Activity) -> bool:
            self._near([work])
            return self._tight(self._nearest)

        trial = self._trials.solved(self._project, seconds, self._start, near_enough)
        if trial.refuted and self._explanation.found is None:
            self._explanation = replace(self._explanation, proven=True)
            self._tell(self._explanation)
        self._near([trial.work])

    def _without(self, families: Iterable[str]) -> Project:
        project = self._project
        for limit in (limit for name in families for limit in self._families[name]):
            project = limit.write(project, limit.loosened(inf))
        return project

    def _shrunk(self, found: Relaxation | None) -> Relaxation | None:
        if found is None:
            return None
        shrinker = Shrinker(
            self._project, self._limits, found, lambda p: self._trials.quick(p).work
        )
        shrinker.halve(times=12)
        return shrinker.put_back()

    def _lift(self, family: str) -> bool:
        """Whether it is settled, without the solver, if lifting this family is enough."""
        trial = self._trials.quick(self._without([family]))
        self._offer(self._shrunk(self._fit(trial.work)))
        return trial.work is not None or trial.refuted

    def _tight(self, offer: Relaxation | None) -> bool:
        return offer is not None and is_tight(self._project, offer, self._trials.refutes)

    def _refine(self, offer: Relaxation) -> None:
        """Shrinks it with the solver's help, which finds schedules that construction does not."""
        seconds = self._trials.seconds_left / 4

        def attempt(project: Project) -> Activity | None:
            return self._trials.either(project, seconds, offer.result.schedule).work

        self._offer(Shrinker(self._project, self._limits, offer, attempt).halve(times=3))

    def _lift_together(self) -> None:
        """Where each of several limits is in the way by itself, no single lift shows them."""
        if any(offer.changes and not _families(offer) <= self._demands for offer in self._offers):
            return
        lifted, work = [name for name in self._families if name not in self._demands], None
        for name in [None, *lifted[::-1]]:
            fewer = [other for other in lifted if other != name]
            if (found := self._trials.quick(self._without(fewer)).work) is not None:
                lifted, work = fewer, found
            elif name is None:
                return
        self._offer(self._shrunk(self._fit(work)))

    def _lengthen(self) -> None:
        """More periods help only a unit that has to be finished."""
        project, periods = self._project, self._project.calendar.periods
        if not (self._reach.instance.must_finish.size or project.rules.finish_started):
            return
        low, high = periods, min(4 * periods + 8, MAX_PERIODS) + 1
        trying = high - 1
        while low < trying < high:
            longer = set_periods(project, trying)
            if (work := self._trials.quick(longer).work) is None:
                low = trying
            else:
                high = trying
                self._offer(lengthened(project, longer, work))
            trying = (low + high) // 2

    def _by_suspicion(self, families: list[str]) -> list[str]:
        """First those that the nearest schedule presses against where it falls short."""
        if self._nearest is None:
            return families
        accounts = Accounts(self._project, self._nearest.result.schedule)

        def pressure(limit: Limit) -> float:
            tight = np.isclose(limit.used(accounts), limit.values, rtol=0.01)
            return float(tight.any()) / 2 if limit.by == "rule" else float(tight.sum())

        return sorted(families, key=lambda name: -max(map(pressure, self._families[name])))


def _families(relaxation: Relaxation) -> set[str]:
    return {change.limit.family for change in relaxation.changes} or set(relaxation.subjects)
