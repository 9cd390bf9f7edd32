"""The search for a ring schedule: pass after pass, of which the best verified one is kept."""

from collections.abc import Callable, Iterator
from itertools import count
from math import inf
from typing import NamedTuple

import numpy as np

from slc_desktop import figures
from slc_desktop.mine.arrays import Floats
from slc_desktop.optimize.rings.demands import Demands
from slc_desktop.optimize.rings.headings import HeadingPlan
from slc_desktop.optimize.rings.problem import CRUMB, RingProblem
from slc_desktop.optimize.rings.routing import Routing, drive_steps
from slc_desktop.optimize.rings.sweep import RingPass, Tactic
from slc_desktop.optimize.rings.watch import Watch
from slc_desktop.schedule.mixing import true_mixing
from slc_desktop.schedule.objective import score
from slc_desktop.schedule.result import Result, verify
from slc_desktop.schedule.rings.accounts import RingAccounts
from slc_desktop.schedule.rings.schedule import RingSchedule, RingStockpile
from slc_desktop.schedule.rings.verifier import RingResult, verify_rings
from slc_desktop.schedule.verifier import mixed_head_grades

# The search ends after this many passes without a gain of this share.
_PATIENCE, _GAIN = 12, 1e-6
# The first schedule is routed even if the time is up.
_LEAST_SECONDS = 10.0
# Ore is routed again while the true mix of a stockpile breaks a limit, taking it as this rich.
_MIXINGS, _RICHER = 5, 1.02


def _merit(result: RingResult) -> tuple[float, float, float]:
    """To draw nothing keeps most rules, but is no answer to a guide that draws something."""
    broken = len(result.violations) if result.accounts.draw.any() else 1e9
    return -broken, round(score(result.accounts)), result.npv


class _Footing(NamedTuple):
    """What passes can choose from, given when the development ore comes."""

    plans: list[Floats]
    demands: list[Demands]

    @staticmethod
    def of(problem: RingProblem) -> "_Footing":
        stocking = [True, False][: 1 + bool(problem.project.stockpiles)]
        demands = [Demands(problem.guide, problem.has_drives, each) for each in stocking]
        return _Footing([problem.headings.early(), problem.headings.given], demands)


def _opened_sooner(guide: Result) -> Result:
    """With its development up to a year earlier. It is a guide only, and may break limits.

    The ring rules ask for a wider front than the links of units do, and so for more open drives.
    """
    project = guide.project
    headings = HeadingPlan(project, guide.schedule.development, ore_moves=True)
    work = headings.activities(headings.early(project.calendar.periods_per_year))
    return verify(project, guide.schedule.model_copy(update={"development": work}))


class RingSearch:
    """`best` breaks the fewest rules, and among those is worth the most."""

    def __init__(
        self, guide: Result, watch: Watch, on_result: Callable[[RingResult], None] | None = None
    ) -> None:
        self._guide, self._project, self._watch = guide, guide.project, watch
        self._on_result, self._random = on_result, np.random.default_rng(0)
        self.best: RingResult | None = None
        self._winner: tuple[RingProblem, Tactic] | None = None

    def run(self) -> RingResult | None:
        watch, idle = self._watch, 0
        for number, (problem, tactic) in enumerate(self._tactics(), start=1):
            best = self.best if self.best and self.best.verified else None
            worth = best and figures.money(best.npv, self._project.currency)
            watch.tell(
                f"Scheduling rings, pass {number}" + f": the best NPV is {worth}" * bool(best)
            )
            if (places := RingPass(problem, tactic, watch, self._random).run()) is not None:
                idle = 0 if self._offer(problem, tactic, places) else idle + 1
            else:
                idle += 1
            if idle >= _PATIENCE or not watch.left:
                break
        return self.best

    def _tactics(self) -> Iterator[tuple[RingProblem, Tactic]]:
        """First the guide as it is, and then variations on the best pass so far."""
        problem, random = RingProblem(self._guide), self._random
        footings = {problem.source: _Footing.of(problem)}
        plans, demands = footings[problem.source]
        for own in demands:
            yield problem, Tactic(problem.guide_dates, plans[1], own, 2.0, 0)
        if problem.guide.development_ore.any():
            sooner = RingProblem(_opened_sooner(self._guide))
            footings[sooner.source] = other = _Footing.of(sooner)
            for dives in (0, 1):
                yield (
                    sooner,
                    Tactic(sooner.guide_dates, other.plans[1], other.demands[0], 2.0, dives),
                )
        problems = [problem]
        if (blocked := problem.blocked(plans[0])).any():
            problems.append(RingProblem(self._guide, blocked))
        for each in problems:
            for plan in plans:
                for own in demands:
                    yield each, Tactic(each.guide_dates, plan, own, 2.0, 1)
        for number in count():
            problem, tactic = self._winner or (
                problem,
                Tactic(problem.guide_dates, plans[0], demands[0], 2.0, 1),
            )
            plans, demands = footings[problem.source]
            failing = self.best is not None and not self.best.verified
            if failing and number % 2:
                problem = self._without_unfinished(problem)
                tactic = tactic._replace(dates=problem.guide_dates)
            caution = 10 ** random.uniform(-0.5, 2)
            tactic = tactic._replace(plan=plans[random.random() < 0.15], caution=caution)
            if random.random() < 0.25:
                tactic = tactic._replace(demands=demands[random.integers(len(demands))])
            yield (
                problem,
                tactic._replace(
                    reach=random.uniform(1.8, 2.8) + 2 * failing * random.random(),
                    dives=int(random.integers(1, 5)),
                ),
            )

    def _without_unfinished(self, problem: RingProblem) -> RingProblem:
        """A unit that must be finished once it is started, but cannot be, is better left alone."""
        broken = self.best.violations if self.best else ()
        names = {
            violation.subject for violation in broken if violation.rule == "finish started units"
        }
        spared = np.array([drive.unit in names for drive in self._project.drives])
        return RingProblem(problem.source, spared | ~problem.chosen) if spared.any() else problem

    def _offer(self, problem: RingProblem, tactic: Tactic, places: Floats) -> bool:
        """Whether it is a gain worth going on for."""
        before = self.best
        for schedule in self._schedules(problem, tactic, places):
            result = verify_rings(self._project, schedule)
            if self.best is None or _merit(result) > _merit(self.best):
                self.best = result
        if self.best is None or self.best is before:
            return False
        dates = problem.settled(problem.dates(self.best.accounts.progress[:, 1:], problem.middle))
        self._winner = problem, tactic._replace(dates=dates if self.best.verified else tactic.dates)
        if self._on_result and self.best.verified and self.best.accounts.draw.any():
            self._on_result(self.best)
        if before is None or not before.verified:
            return True
        return _merit(self.best)[1] > _merit(before)[1] + _GAIN * abs(_merit(before)[1])

    def _schedules(
        self, problem: RingProblem, tactic: Tactic, places: Floats
    ) -> Iterator[RingSchedule]:
        """With the development that it needs and, where overheads count, also ending sooner."""
        project, headings, guide = self._project, problem.headings, problem.guide
        tonnes = np.diff(places, axis=1, prepend=problem.first_place[:, None]).round(6)
        tonnes[tonnes < CRUMB] = 0
        each, economics = project.steps_per_period, project.economics
        last = int(np.flatnonzero(tonnes.any(axis=0)).max(initial=0)) // each
        ends = [problem.periods - 1]
        if np.any(economics.fixed_cost) or np.any(economics.capital):
            reclaiming = guide.producing[-1:] if project.stockpiles else ()
            ends = sorted({*reclaiming, *range(max(last - 2, 0), last + 1)}, reverse=True)
        for end in ends:
            tonnes[:, (end + 1) * each :] = 0
            busy = tonnes.any(axis=1)
            starts = np.where(problem.has_drives | (guide.first_draw < 0), inf, guide.first_draw)
            firsts = (tonnes[busy] > 0).argmax(axis=1) // each
            np.minimum.at(starts, problem.table.drive_unit[busy], firsts)
            plans = [headings.late(headings.late(tactic.plan, starts), starts)]
            if not tactic.dives:
                plans.append(tactic.plan)
            schedule = self._routed(tonnes, end)
            for plan in plans:
                yield schedule.model_copy(update={"development": headings.activities(plan)})

    def _routed(self, tonnes: Floats, end: int) -> RingSchedule:
        project, given = self._project, self._guide.schedule
        owners = {drive.unit for drive in project.drives}
        piles = {
            name: RingStockpile(units={u: row for u, row in pile.sent.items() if u not in owners})
            for name, pile in given.stockpiles.items()
        }
        schedule = RingSchedule(
            drives=drive_steps(project, tonnes),
            draw={unit: row for unit, row in given.draw.items() if unit not in owners and any(row)},
            stockpiles=piles,
        )
        if not project.stockpiles:
            return schedule
        drawn = RingAccounts(project, schedule)
        routing, mixed = Routing(drawn), drawn.reclaim_grades[:, :, None] * np.ones(drawn.periods)
        for _ in range(_MIXINGS):
            seconds = self._watch.left if self.best else max(self._watch.left, _LEAST_SECONDS)
            if (routes := routing.best(end, mixed, seconds)) is None:
                break
            for name, pile in piles.items():
                routes[name] = routes[name].model_copy(update={"units": pile.units})
            schedule = schedule.model_copy(update={"stockpiles": routes})
            routed = RingAccounts(project, schedule)
            if not any(mixed_head_grades(routed)):
                break
            mixed = np.maximum(mixed, true_mixing(routed).reclaim_grade * _RICHER)
        return schedule
