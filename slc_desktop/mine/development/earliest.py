"""The earliest period in which each heading can be complete, given the development limits."""

from collections import defaultdict
from itertools import accumulate
from math import inf

from slc_desktop.mine.development.network import Network, limited_kinds
from slc_desktop.mine.inputs.fields import each_period
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.inputs.rows import HeadingKey

# Generous, so that rounding can only make a period earlier: these are lower bounds.
_SLACK_METRES = 1e-4
_LONG_AGO = 10**9


def earliest_periods(project: Project, network: Network) -> dict[HeadingKey, tuple[int, int]]:
    """The first period, from 0, in which each heading can be worked and can be complete.

    No schedule does better. The number of periods stands for "never". A heading that is
    already complete is so in a negative period.
    """
    periods = project.calendar.periods
    fleets = [
        (limited_kinds(project, name), each_period(band.max, periods, inf))
        for name, band in project.limits.development.items()
        if band is not None and band.max is not None
    ]
    earliest: dict[HeadingKey, tuple[int, int]] = {}
    needs: dict[HeadingKey, set[HeadingKey]] = {}
    left = {key: heading.length * (1 - heading.done) for key, heading in network.headings.items()}
    for key, heading in network.headings.items():
        if heading.done >= 1:
            past = -(heading.done_periods_ago or _LONG_AGO)
            earliest[key], needs[key] = (past, past), set()
            continue
        waits = {} if heading.done > 0 else network.waits_for[key]
        ready = max((earliest[before][1] + lag for before, lag in waits.items()), default=0)
        start = ready if heading.length == 0 else max(ready, 0)
        needs[key] = {key}.union(*(needs[before] for before in waits))
        earliest[key] = (min(start, periods), periods)
        finish = start
        for kinds, capacity in fleets:
            if key.kind not in kinds or heading.length == 0:
                continue
            released: dict[int, float] = defaultdict(float)
            for needed in needs[key]:
                if needed.kind in kinds and left[needed] > 0:
                    released[earliest[needed][0]] += left[needed]
            firsts = sorted(released, reverse=True)
            for first, metres in zip(firsts, accumulate(released[t] for t in firsts), strict=True):
                finish = max(finish, _period_reaching(metres, first, capacity))
        earliest[key] = (min(start, periods), min(finish, periods))
    return earliest


def _period_reaching(metres: float, first: int, capacity: list[float]) -> int:
    for period in range(first, len(capacity)):
        metres -= capacity[period]
        if metres <= _SLACK_METRES:
            return period
    return len(capacity)


def earliest_access(project: Project, network: Network) -> dict[tuple[str, str], int]:
    """The first period in which the units of each area and level can be reached."""
    earliest = earliest_periods(project, network)
    return {
        place: max([0, *(earliest[key][1] + project.rules.development_lead for key in keys)])
        for place, keys in network.opens.items()
    }
