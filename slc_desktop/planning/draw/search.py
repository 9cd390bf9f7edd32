"""The search for the best draw, in turn with the unit schedule. It proves nothing about a draw."""

import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from slc_desktop import figures
from slc_desktop.mine.blocks.progress import Report, unwatched
from slc_desktop.mine.checks import require_valid
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.rings.table import ring_table, with_extractions
from slc_desktop.optimize.events import DEFAULT_GAP, DEFAULT_TIME_LIMIT
from slc_desktop.optimize.rings.watch import Watch
from slc_desktop.planning.draw.rules import (
    FIRST_LEVELS,
    USUAL_LEVELS,
    allowed_range,
    draw_by_level,
    draw_by_shut_off,
    require_rings,
)
from slc_desktop.planning.draw.tuning import Tuning, opportunity_cost
from slc_desktop.planning.solving import solve
from slc_desktop.schedule.objective import score
from slc_desktop.schedule.result import Result
from slc_desktop.schedule.review import review_schedule
from slc_desktop.schedule.schedule import Schedule

BY_LEVEL, BY_SHUT_OFF, OPTIMISED = "By level", "By shut-off value", "Optimised"
DRAW_PROOF = (
    "A better draw may exist. The bound of a unit schedule holds only for its own extractions."
)

# Shares of the opportunity cost that are tried in turn: in the optimiser, and as shut-off values.
_CHARGES = (0.8, 1.15, 0.5, 0.95, 0.65, 1.4, 0.25, 0.0)
_SHUT_OFF_CHARGES = (1.0, 1.6, 0.4)
# The share of the time for one solve, and the gap at which a trial of a draw is good enough.
_SOLVE_SHARE, _TRIAL_GAP = 0.13, 1e-3
_RULE_SHARE, _KEPT_SHARE = 0.09, 0.6
# Seconds. A shorter solve can be over before its workers have started.
_SHORTEST_SOLVE = 3.0


@dataclass(frozen=True)
class DrawOutcome:
    """`project` has the strategy's extractions. `result` is its verified unit schedule, if any.

    `setting` says in words how the strategy was set.
    """

    strategy: str
    setting: str
    project: Project
    schedule: Schedule
    result: Result | None

    @property
    def merit(self) -> tuple[float, float]:
        if self.result is None:
            return -np.inf, -np.inf
        return round(score(self.result.accounts)), self.result.npv


Listener = Callable[[DrawOutcome], None]


def optimise_draw(
    project: Project,
    *,
    time_limit: float = DEFAULT_TIME_LIMIT,
    start: Schedule | None = None,
    report: Report = unwatched,
    on_outcome: Listener | None = None,
    stop: threading.Event | None = None,
) -> DrawOutcome:
    """The best draw found, with its unit schedule. `on_outcome` hears of each improvement.

    It starts from the project's own extractions, brought within their allowed range.
    """
    search = _DrawSearch(project, Watch(time_limit, stop, report), on_outcome)
    return search.optimised(search.as_given(start))


def compare_draws(
    project: Project,
    *,
    levels: Sequence[float] = USUAL_LEVELS,
    shut_off: float | None = None,
    time_limit: float = DEFAULT_TIME_LIMIT,
    start: Schedule | None = None,
    report: Report = unwatched,
    on_outcome: Listener | None = None,
    stop: threading.Event | None = None,
) -> list[DrawOutcome]:
    """The three strategies, each with its own unit schedule, or those reached before a stop.

    Without a `shut_off` value, the best of a few is taken. `on_outcome` hears of each improvement.
    """
    watch = Watch(time_limit, stop, report)
    search = _DrawSearch(project, watch, on_outcome)
    given = None if shut_off is None else draw_by_shut_off(project, shut_off)
    setting = f"{_percentages(levels)} from the top down"
    outcomes = [search.ruled(BY_LEVEL, setting, draw_by_level(project, levels), start)]
    search.tell(outcomes[0])
    for value in _shut_off_values(outcomes[0]) if shut_off is None else [shut_off]:
        # Trying more values must not use up the time of the optimised draw.
        if watch.left <= (len(outcomes) > 1) * _KEPT_SHARE * watch.seconds:
            break
        setting = (
            f"{_percentages(FIRST_LEVELS)} on the first levels, then down to "
            f"{figures.money_in_full(value, project.currency)} a tonne"
        )
        drawn = given or draw_by_shut_off(project, value)
        found = search.ruled(BY_SHUT_OFF, setting, drawn, outcomes[-1].schedule)
        if len(outcomes) == 1 or found.merit > outcomes[1].merit:
            outcomes[1:] = [search.tell(found)]
    if watch.left:
        best = max(outcomes, key=lambda outcome: outcome.merit)
        outcomes.append(search.optimised(best if best.result else search.as_given(start)))
    return outcomes


def _percentages(extractions: Sequence[float]) -> str:
    return figures.listing([figures.share(extraction) for extraction in extractions], 6)


def _shut_off_values(known: DrawOutcome) -> list[float]:
    """The cost of a tonne, and more where a tonne keeps richer ones waiting."""
    cost = float(np.mean([np.mean(unit.cost_per_tonne) for unit in known.project.units]))
    waiting = 0.0
    if known.result and (accounts := known.result.accounts).mined.any():
        waiting = np.average(opportunity_cost(accounts), weights=accounts.mined * accounts.discount)
    if waiting < cost / 10:
        return [float(f"{cost * times:.3g}") for times in (1.0, 1.5, 2.0)]
    return [float(f"{cost + share * waiting:.3g}") for share in _SHUT_OFF_CHARGES]


class _DrawSearch:
    def __init__(self, project: Project, watch: Watch, on_outcome: Listener | None) -> None:
        require_valid(project)
        require_rings(project)
        self._project, self._watch, self._listener = project, watch, on_outcome
        # No solve gets less time than one was seen to need.
        self._least_seconds = min(_SHORTEST_SOLVE, watch.seconds / 3)

    def tell(self, outcome: DrawOutcome) -> DrawOutcome:
        if self._listener:
            self._listener(outcome)
        return outcome

    def _solved(
        self, project: Project, start: Schedule | None, seconds: float, gap: float = _TRIAL_GAP
    ) -> DrawOutcome:
        watch = self._watch
        seconds = max(min(max(seconds, self._least_seconds), watch.left), 1e-3)
        schedule, result = solve(project, time_limit=seconds, gap=gap, start=start, stop=watch.stop)
        return DrawOutcome(OPTIMISED, "For each ring", project, schedule, result)

    def _first(self, project: Project, start: Schedule | None, share: float) -> DrawOutcome:
        """With more time, for as long as that may help."""
        seconds = share * self._watch.seconds
        while True:
            found = self._solved(project, start, seconds)
            if found.schedule.status != "no_schedule" or self._watch.left <= seconds:
                return found
            self._least_seconds = seconds = 2 * max(seconds, self._least_seconds)

    def ruled(self, name: str, setting: str, drawn: Project, start: Schedule | None) -> DrawOutcome:
        self._watch.tell(f"Scheduling the draw {name.lower()}")
        found = self._first(drawn, start, _RULE_SHARE)
        return DrawOutcome(name, setting, drawn, found.schedule, found.result)

    def as_given(self, start: Schedule | None) -> DrawOutcome:
        """If the project's own draw has no schedule, a lighter one with less dilution may."""
        project, (least, most) = self._project, allowed_range(self._project)
        own = with_extractions(project, np.clip(ring_table(project).extraction, least, most))
        self._watch.tell("Scheduling the draw as it is")
        found = self._first(own, start, _RULE_SHARE)
        for levels in (USUAL_LEVELS, (0.6,), (0.0,), (1.5,)):
            if found.result or not self._watch.left:
                break
            other = self._first(draw_by_level(project, levels), None, _RULE_SHARE)
            found = other if other.result else found
        return found

    def optimised(self, first: DrawOutcome) -> DrawOutcome:
        watch = self._watch
        best = DrawOutcome(OPTIMISED, "For each ring", first.project, first.schedule, first.result)
        if best.result is None:
            return best
        seconds = max(_SOLVE_SHARE * watch.seconds, self._least_seconds)
        self.tell(best)
        longest = 0.0
        for round_, charge in enumerate(_CHARGES, start=1):
            # The last solve must have time to give the best draw a bound.
            if best.result is None or watch.left <= (longest + seconds / 2) * (round_ > 1):
                break
            began = watch.spent
            worth = figures.money(best.result.npv, best.project.currency)
            watch.tell(f"Optimising the draw, round {round_}: the best NPV so far is {worth}")
            drawn = self._tuning(best.result).priced(charge)
            found = self._fitted(self._solved(drawn, best.schedule, seconds), seconds)
            if found.merit > best.merit:
                best = self.tell(found)
            longest = max(longest, watch.spent - began)
        if watch.left:
            watch.tell("Scheduling the best draw")
            last = self._solved(
                best.project, best.schedule, min(0.8 * watch.left, 2 * seconds), DEFAULT_GAP
            )
            if last.merit[0] >= best.merit[0]:
                best = self.tell(last)
        return best

    def _tuning(self, result: Result) -> Tuning:
        return Tuning(result, lambda: not self._watch.left)

    def _fitted(self, solved: DrawOutcome, seconds: float) -> DrawOutcome:
        """The same schedule, with the extractions that make the best use of each period."""
        if solved.result is None or not self._watch.left:
            return solved
        drawn = self._tuning(solved.result).fitted()
        # The review drops the schedule's bound, which was for other extractions.
        result = review_schedule(drawn, solved.schedule).result
        found = DrawOutcome(OPTIMISED, solved.setting, drawn, result.schedule, result)
        if not result.verified:
            found = self._solved(drawn, solved.schedule, seconds / 2)
        return max(solved, found, key=lambda outcome: outcome.merit)
