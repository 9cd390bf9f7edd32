"""The order of the units: which waits for which, how long, and how far behind it stays."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from graphlib import TopologicalSorter
from math import ceil, inf
from typing import Any, NamedTuple

import numpy as np

from slc_desktop.mine.inputs.project import Project
from slc_desktop.schedule.verifier import TOLERANCE

# Keeps rounding from making an earliest period later than it is.
EPSILON = 1e-7


class Precedence(NamedTuple):
    """A unit starts once `share` of `before` is drawn, and `lag` periods after it started.

    `share` is of the whole unit, less what was drawn before the first period.
    """

    before: int
    share: float
    lag: int


class Cover(NamedTuple):
    """Once a unit has started: share + (1 - vertical share) drawn(unit) <= drawn(above).

    Both count from the first period, so `share` is negative if `above` has a head start.
    """

    above: int
    share: float


class Pull(NamedTuple):
    """Once a unit has started: share + slope drawn(unit) <= drawn(before). Neither has begun."""

    before: int
    share: float
    slope: float


class Precedences:
    """Lists by unit. `needs` holds the `links`, and the lags that the levels a year add to them."""

    def __init__(self, project: Project) -> None:
        self._units, rules = project.units, project.rules
        rows = {unit.id: row for row, unit in enumerate(project.units)}
        #: The first period that the lags after units that have already started allow.
        self.first = [0] * len(rows)
        self.links: list[list[Precedence]] = [[] for _ in rows]
        self.covers: list[list[Cover]] = [[] for _ in rows]
        for link in project.sequence:
            before, after, vertical = rows[link.before], rows[link.after], link.kind == "vertical"
            self._add(self.links, before, after, rules.share(link), rules.vertical_lag * vertical)
            if vertical and rules.stay_behind:
                self._cover(before, after, rules.vertical_fraction)
        self.needs = [list(links) for links in self.links]
        if rules.levels_per_year:
            for after, higher in enumerate(units_above(project, rules.levels_per_year)):
                for before in sorted(higher):
                    self._add(self.needs, before, after, 0.0, project.calendar.periods_per_year)
        self._max_draw, self._slope = rules.max_draw, 1 - rules.vertical_fraction
        graph = {
            unit: [*(need.before for need in needs), *(cover.above for cover in self.covers[unit])]
            for unit, needs in enumerate(self.needs)
        }
        #: Each unit comes after those it waits for.
        self.order = list(TopologicalSorter(graph).static_order())

    @cached_property
    def _waits(self) -> list[dict[int, int]]:
        """The least periods from the start of each unit before to a unit's own."""
        waits: list[dict[int, int]] = [{} for _ in self.needs]
        for own, needs in zip(waits, self.needs, strict=True):
            for before, share, lag in needs:
                if not self._units[before].in_production:
                    drawing = ceil(share / self._max_draw - EPSILON) - 1
                    own[before] = max(own.get(before, 0), lag, drawing)
        return waits

    @cached_property
    def start_rows(self) -> list[list[tuple[int, int]]]:
        """The waits, without those that follow from two others."""
        waits = self._waits
        return [
            [
                (before, wait)
                for before, wait in own.items()
                if all(waits[other].get(before, -inf) + more < wait for other, more in own.items())
            ]
            for own in waits
        ]

    @cached_property
    def nearest_links(self) -> list[list[tuple[int, float]]]:
        """The shares of the links, without those that a unit before it already waits for."""
        shares: list[dict[int, float]] = [{} for _ in self.links]
        for own, links in zip(shares, self.links, strict=True):
            for before, share, _ in links:
                own[before] = max(own.get(before, 0.0), share)
        return [
            [
                (before, share)
                for before, share in own.items()
                if share > max((shares[other].get(before, 0.0) for other in waits), default=0.0)
            ]
            for own, waits in zip(shares, self._waits, strict=True)
        ]

    @cached_property
    def pulls(self) -> list[list[Pull]]:
        """The links and the covers in one form."""
        found = []
        for unit, links, covers in zip(self._units, self.links, self.covers, strict=True):
            own = {before: Pull(before, share, 0.0) for before, share, _ in links}
            own |= {above: Pull(above, share, self._slope) for above, share in covers if share > 0}
            fresh = (pull for pull in own.values() if not self._units[pull.before].started)
            found.append([] if unit.started else list(fresh))
        return found

    @property
    def share_rows(self) -> list[list[tuple[int, float]]]:
        """Of those, the ones that staying behind does not imply."""
        return [
            [link for link in links if link[1] > dict(covers).get(link[0], 0.0)]
            for links, covers in zip(self.nearest_links, self.covers, strict=True)
        ]

    def _add(
        self, to: list[list[Precedence]], before: int, after: int, share: float, lag: int
    ) -> None:
        earlier = self._units[before]
        if self._units[after].started:
            return
        if earlier.started:
            ago = earlier.started_periods_ago or lag
            self.first[after], lag = max(self.first[after], lag - ago), 0
        if share - earlier.drawn > EPSILON or lag:
            to[after].append(Precedence(before, max(share - earlier.drawn, 0.0), lag))

    def _cover(self, above: int, below: int, share: float) -> None:
        upper, lower = self._units[above], self._units[below]
        owed = share + (1 - share) * lower.drawn - upper.drawn
        if lower.started:
            stopped = not upper.in_production or upper.pin == "never_mine"
            if not lower.in_production or (owed > TOLERANCE and stopped):
                return
            owed = min(owed, 0.0)
        if upper.drawn < 1:
            self.covers[below].append(Cover(above, owed))


def table(lists: Sequence[Iterable[tuple[float, ...]]], *types: type) -> list[Any]:
    """The items of all the lists as columns, after a column of the list that each is in."""
    items = [(row, *item) for row, items in enumerate(lists) for item in items]
    columns = np.array(items, dtype=float).reshape(-1, len(types) + 1).T
    return [column.astype(kind) for column, kind in zip(columns, (int, *types), strict=True)]


def units_above(project: Project, count: int) -> list[set[int]]:
    """For each unit, those that are exactly this many vertical links above it."""
    rows = {unit.id: row for row, unit in enumerate(project.units)}
    above: list[set[int]] = [set() for _ in rows]
    for link in project.sequence:
        if link.kind == "vertical":
            above[rows[link.after]].add(rows[link.before])
    reached = above
    for _ in range(count - 1):
        if not any(reached):
            break
        reached = [set().union(*(reached[unit] for unit in units)) for units in above]
    return reached
