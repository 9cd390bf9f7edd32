"""What a little more of each binding limit would be worth."""

import threading
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import reduce
from math import inf, isclose

import numpy as np

from slc_desktop.mine.arrays import Mask
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.problems import InputError
from slc_desktop.optimize.events import FINEST_GAP
from slc_desktop.planning.bottlenecks import limit_use
from slc_desktop.planning.limits import Limit
from slc_desktop.planning.solving import solve
from slc_desktop.schedule.accounts import Accounts
from slc_desktop.schedule.objective import objective_of, score
from slc_desktop.schedule.result import Result, verify
from slc_desktop.schedule.schedule import Schedule

MORE = 0.1
METHOD = (
    "Each limit is loosened by 10% in every period, and the mine is solved again. Limits that "
    "bind together are also loosened together. The estimate is "
    "the gain over an equally long solve without the change. A gain within the gap may be only "
    "luck in the search. The cost of the extra capacity is not counted."
)
#: Two limits bind together if they share this much of the periods in which either binds.
_TOGETHER = 0.6


@dataclass(frozen=True)
class Worth:
    """An estimate, in NPV less penalties or, for least deviation, in tonnes nearer the targets.

    `titles` are of the limits that were loosened: one, or several that bind together.
    `within_gap`: a better schedule of the unchanged project might gain as much.
    `at_most` is proven, where the solve of the changed project gave a bound.
    `schedules` are those without and with the change, from which the gain is counted.
    """

    titles: tuple[str, ...]
    gain: float
    within_gap: bool
    at_most: float | None
    schedules: tuple[Schedule, ...] = field(default=(), compare=False, repr=False)


def with_more(project: Project, limit: Limit) -> Project:
    """A tenth looser in every period. A count goes up to the next whole number."""
    step = limit.values * MORE
    values = limit.loosened(np.ceil(step - 1e-9) if limit.whole else step)
    return limit.write(project, values.round(9))


def worth_estimating(accounts: Accounts) -> list[tuple[Limit, ...]]:
    """Each group of limits that bind together, and then each limit that binds.

    A tenth more of a limit of zero is no more.
    """
    binding = [
        (use.limit, binds)
        for use in limit_use(accounts)
        if (binds := use.binds & (use.limit.values > 0)).any()
    ]
    groups: list[list[tuple[Limit, Mask]]] = []
    for limit, binds in binding:
        for group in groups:
            if (binds & group[0][1]).sum() >= _TOGETHER * (binds | group[0][1]).sum():
                group.append((limit, binds))
                break
        else:
            groups.append([(limit, binds)])
    together = [tuple(limit for limit, _ in group) for group in groups if len(group) > 1]
    return [*together, *((limit,) for limit, _ in binding)]


def most_telling(title: str, worths: Sequence[Worth]) -> Worth | None:
    """The estimate of a limit alone, unless most of the gain needs others loosened with it."""
    own = sorted((each for each in worths if title in each.titles), key=lambda w: len(w.titles))
    if not own:
        return None
    return own[-1] if own[0].gain < own[-1].gain / 2 else own[0]


def _bound(project: Project, schedule: Schedule) -> float:
    objective = objective_of(project)
    return inf if (bound := objective.bound(schedule)) is None else objective.sign * bound


def estimate_worth(
    result: Result, seconds_each: float, stop: threading.Event | None = None
) -> Iterator[Worth]:
    """Solves again from the schedule, for each binding limit and for the project as it is.

    The gain is the difference between the two, so that more search alone does not count.
    """
    project, schedule, stop = result.project, result.schedule, stop or threading.Event()

    def solved(changed: Project) -> tuple[Result, float]:
        answer, found = solve(
            changed, time_limit=seconds_each, gap=FINEST_GAP, start=schedule, stop=stop
        )
        return max(result, found or result, key=lambda r: score(r.accounts)), _bound(
            changed, answer
        )

    before, ceiling = result, _bound(project, schedule)
    noise = _noise(score(result.accounts))
    limits = worth_estimating(result.accounts)
    if limits and ceiling - score(result.accounts) > noise:
        before, bound = solved(project)
        ceiling = min(ceiling, bound)
    base = score(before.accounts)
    for group in limits:
        if stop.is_set():
            return
        after, bound = solved(reduce(with_more, group, project))
        gain = _gain(before, after)
        unsure = ceiling - base > noise and gain <= ceiling - base
        if not stop.is_set():
            most = max(bound - base, gain) if bound < inf else None
            titles = tuple(limit.title for limit in group)
            yield Worth(titles, gain, unsure, most, (before.schedule, after.schedule))


def _noise(value: float) -> float:
    return 10 * FINEST_GAP * abs(value) + 0.01


def _gain(before: Result, after: Result) -> float:
    base, value = score(before.accounts), score(after.accounts)
    return value - base if value - base > _noise(base) else 0.0


def worth_stands(project: Project, worth: Worth) -> bool:
    """Whether both schedules of a saved estimate keep the rules, and differ by its gain."""
    if len(worth.schedules) != 2:
        return False
    try:
        before = verify(project, worth.schedules[0])
        limits = {use.limit.title: use.limit for use in limit_use(before.accounts)}
        if not limits.keys() >= set(worth.titles):
            return False
        looser = reduce(with_more, (limits[title] for title in worth.titles), project)
        after = verify(looser, worth.schedules[1])
    except InputError:
        return False
    same = isclose(_gain(before, after), worth.gain, rel_tol=1e-6, abs_tol=0.01)
    return before.verified and after.verified and same
