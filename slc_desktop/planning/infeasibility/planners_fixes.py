"""From the smallest changes to those that a planner would make, each with its NPV."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from math import inf, isfinite

import numpy as np

from slc_desktop.mine.arrays import Floats
from slc_desktop.mine.inputs.activity import Activity
from slc_desktop.mine.inputs.project import Project
from slc_desktop.planning.infeasibility.relaxation import (
    LimitChange,
    Relaxation,
    changes_for,
    fitted,
    relaxed,
    rounded,
)
from slc_desktop.planning.infeasibility.trials import Trials
from slc_desktop.planning.limits import Limit
from slc_desktop.planning.pins_and_rules import LATEST

MOST_OFFERED = 5
_MOST_DATED = 3
_QUICK_HALVINGS, _SOLVED_HALVINGS = 7, 3
#: Of the time that is left, for one solve that shapes a change.
_SHAPING_SHARE = 0.12
_LONGEST_PRICING = 10.0


def is_ragged(change: LimitChange) -> bool:
    """Not one value over one span of periods, nor a ramp-up and a tail."""
    limit, places = change.limit, change.places
    if limit.by != "period":
        return False
    limited = np.flatnonzero(~np.isnan(limit.values))
    span = limited[(limited >= places[0]) & (limited <= places[-1])]
    if len(span) == len(places) and len(set(change.values[places])) == 1:
        return False
    steps = np.abs(change.values - limit.values)[limited]
    lowest = int(steps.argmin())
    falls, rises = np.diff(steps[: lowest + 1]) <= 0, np.diff(steps[lowest:]) >= 0
    return not (steps[lowest] == 0 and falls.all() and rises.all())


def _at_least_as_loose(limit: Limit, value: float) -> Floats:
    values: Floats = (np.maximum if limit.sign > 0 else np.minimum)(limit.values, value)
    return values


def _loosest_value(change: LimitChange) -> float:
    sign = change.limit.sign
    return sign * float((sign * change.values[change.places]).max())


def _levelled(change: LimitChange) -> LimitChange:
    """Its loosest value, from the first period that it changes to the last."""
    if not is_ragged(change):
        return change
    values, span = change.limit.values.copy(), slice(change.places[0], change.places[-1] + 1)
    values[span] = _at_least_as_loose(change.limit, _loosest_value(change))[span]
    return replace(change, values=values)


def _is_a_demand(limit: Limit) -> bool:
    """A minimum of tonnes or metres, which no mine meets while it ramps up or runs out."""
    return limit.by == "period" and limit.sign < 0 and limit.path[0] == "limits"


def levelled(project: Project, offer: Relaxation) -> Relaxation:
    """Needs no solve: its schedule keeps the looser limits too."""
    if not any(map(is_ragged, offer.changes)):
        return offer
    return relaxed(project, list(map(_levelled, offer.changes)), offer.result.schedule) or offer


class PlannersFixes:
    """`tell` hears of the offers whenever they change."""

    def __init__(
        self,
        project: Project,
        limits: Sequence[Limit],
        trials: Trials,
        tell: Callable[[tuple[Relaxation, ...]], None],
    ) -> None:
        self._project, self._limits, self._trials, self._tell = project, limits, trials, tell

    def improve(self, smallest: Sequence[Relaxation]) -> None:
        """`smallest` are in order of size, and the fixes keep that order."""
        groups = [[levelled(self._project, offer)] for offer in smallest]
        for place, offer in enumerate(smallest):
            if self._trials.seconds_left and sum(map(len, groups[:place])) < MOST_OFFERED:
                groups[place] = self._instead_of(offer) or groups[place]
                self._tell(tuple(fix for group in groups for fix in group)[:MOST_OFFERED])
        fixes = [fix for group in groups for fix in group][:MOST_OFFERED]
        for place, fix in enumerate(fixes):
            seconds = min(self._trials.seconds_left / (len(fixes) - place), _LONGEST_PRICING)
            if result := self._trials.optimised(fix.project, seconds, fix.result.schedule):
                fixes[place] = replace(fix, result=result, optimised=True)
                self._tell(tuple(fixes))

    @property
    def _seconds(self) -> float:
        return _SHAPING_SHARE * self._trials.seconds_left

    def _instead_of(self, offer: Relaxation) -> list[Relaxation]:
        if len(offer.changes) != 1:
            return []
        (change,) = offer.changes
        if change.limit.name == LATEST:
            return [self._soonest(offer)]
        if change.limit.by != "period" or len(change.places) == 1:
            return []
        ragged = is_ragged(change)
        fixes = [] if ragged else [offer]
        if _is_a_demand(change.limit):
            fixes += self._ramp_and_tail(change)
        if ragged or _is_a_demand(change.limit):
            fixes += self._flat(offer, change)
        return list({fix.steps: fix for fix in reversed(fixes)}.values())[::-1]

    def _with(
        self, limit: Limit, values: Floats, work: Activity | None, shape: str
    ) -> Relaxation | None:
        if work is None:
            return None
        found = relaxed(self._project, [LimitChange(limit, values, values)], work)
        return found and replace(found, shape=shape)

    def _ramp_and_tail(self, change: LimitChange) -> Iterator[Relaxation]:
        """The minimum stays where the mine that is best without it runs at that rate anyway."""
        limit, project = change.limit, self._project
        free = self._trials.optimised(
            limit.write(project, limit.loosened(inf)), self._seconds, None
        )
        if free is None:
            return
        missed = {p for c in changes_for(project, [limit], free.schedule) for p in c.places}
        kept = [p for p in np.flatnonzero(~np.isnan(limit.values)).tolist() if p not in missed]
        if not (kept and missed):
            return
        values = limit.loosened(inf)
        values[kept[0] : kept[-1] + 1] = limit.values[kept[0] : kept[-1] + 1]
        ends = {"the ramp-up": min(missed) < kept[0], "the tail": max(missed) > kept[-1]}
        if not any(ends.values()):
            return
        shape = "no minimum in " + " and ".join(name for name, dropped in ends.items() if dropped)
        found = self._with(limit, values, free.schedule, shape)
        if not found:
            trial = self._trials.either(limit.write(project, values), self._seconds, free.schedule)
            found = self._with(limit, values, trial.work, shape)
        if found:
            yield found

    def _flat(self, offer: Relaxation, change: LimitChange) -> Iterator[Relaxation]:
        """The strictest one value that has a schedule. A minimum begins with the first ore."""
        limit, sign = change.limit, change.limit.sign
        before_ore = np.zeros(len(limit.values), dtype=bool)
        if _is_a_demand(limit):
            before_ore = np.logical_and.accumulate(~(change.values > 0))
        if before_ore.all():
            return

        def flat(value: float) -> Floats:
            return np.where(before_ore, limit.loosened(inf), _at_least_as_loose(limit, value))

        loose = sign * float(np.nanmax(sign * change.values[~before_ore]))
        strict = -sign * float(np.nanmax(-sign * limit.values))
        work: Activity = offer.result.schedule
        for halvings, seconds in ((_QUICK_HALVINGS, 0.0), (_SOLVED_HALVINGS, self._seconds)):
            failed = strict
            for _ in range(halvings if isfinite(loose) else 0):
                value = rounded((loose + failed) / 2, sign, limit.whole)
                if value == loose:
                    break
                trial = self._trials.either(limit.write(self._project, flat(value)), seconds, work)
                if trial.work is not None:
                    loose, work = value, trial.work
                else:
                    failed, strict = value, value if trial.refuted else strict
        if loose != limit.loosest and (
            found := self._with(limit, flat(loose), work, "one flat value")
        ):
            yield found

    def _soonest(self, offer: Relaxation) -> Relaxation:
        """Moves each pin back towards its date, until no schedule is found."""
        project, doubts = self._project, []
        for place in offer.changes[0].places[:_MOST_DATED]:
            while place in (change := offer.changes[0]).places:
                values, limit = change.values.copy(), change.limit
                values[place] = min(values[place] - 1, project.calendar.periods)
                sooner = limit.write(project, values)
                trial = self._trials.either(sooner, 2 * self._seconds, offer.result.schedule)
                found = trial.work and fitted(project, self._limits, trial.work)
                if found and [each.limit for each in found.changes] == [limit]:
                    offer = found
                    continue
                name, when = project.units[place].id, project.calendar.name(int(values[place]) - 1)
                doubts.append(
                    f"It is proven that {name} cannot start by {when}."
                    if trial.refuted
                    else f"No schedule was found with {name} started by {when}. One may exist."
                )
                break
        return replace(offer, remarks=tuple(doubts))
