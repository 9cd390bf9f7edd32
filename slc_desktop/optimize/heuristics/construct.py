"""A schedule in a moment: fill one period after another in order of priority.

It keeps every rule of order and every maximum. It may fall short of a minimum or a pin.
"""

import heapq
from bisect import bisect_right
from dataclasses import dataclass
from functools import lru_cache
from math import inf

import numpy as np

from slc_desktop.mine.arrays import Floats, Ints, Mask
from slc_desktop.optimize import parameters as tune
from slc_desktop.optimize.clock import clock
from slc_desktop.optimize.heuristics.development import Development, just_in_time
from slc_desktop.optimize.heuristics.priorities import Priorities
from slc_desktop.optimize.problem.instance import Instance
from slc_desktop.optimize.problem.solution import (
    ROUNDING,
    Candidate,
    Solution,
    cash_by_period,
    idle_solution,
)

_TINY = 1e-9
_LEAST_DRAW = 1e-5
# Later than any period.
_LAST, _UNWANTED = 1e4, 1e6
# If started units must finish, those that do not are left out of the next try.
_FINISHING_TRIES = 3


@dataclass(frozen=True)
class Style:
    """`hurry` is how many periods a started unit is brought forward, to free its LHD.

    `leeway` is how far off grade a half-filled period may run. A `paced` schedule draws no more
    than its priorities ask. With `whole`, a unit whose turn has come gives all that it can.
    Development is driven in the order of its own priorities or, `on_demand`, as units ask for it.
    """

    hurry: float = 0.0
    leeway: float = 0.2
    paced: bool = False
    whole: bool = False
    on_demand: bool = False


STYLES = (
    Style(hurry=2, whole=True, on_demand=True),
    Style(hurry=2, whole=True),
    Style(hurry=2),
    Style(on_demand=True),
    Style(hurry=0.5, leeway=0.6),
    Style(hurry=0.5, paced=True),
)


def construct(instance: Instance, priorities: Priorities, style: Style) -> Solution:
    first = instance.first
    for tries_left in reversed(range(_FINISHING_TRIES if instance.rules.finish_started else 1)):
        development = Development(instance)
        if not style.on_demand:
            development.advance_in_order(priorities.chain_due)
        solution = _filled(_Progress(instance, priorities, development, first), style)
        if not instance.rules.finish_started or not (left := _unfinished(instance, solution)).any():
            break
        first = np.where(left, instance.periods, first)
        solution.draw[left] *= bool(tries_left)
    if any(fleet.low.any() for fleet in instance.fleets):
        development.advance_in_order(priorities.chain_due)
    solution = development.postponed_for(solution)
    if instance.chain_ore.any():
        solution = _around_development_ore(instance, priorities, style, first, solution.advance)
    return _ended_in_time(instance, solution) if len(instance.open_cost) else solution


def _around_development_ore(
    instance: Instance, priorities: Priorities, style: Style, first: Ints, advance: Floats
) -> Solution:
    """The draw once more, now that it is known when the ore of the headings takes its room."""
    development = Development(instance)
    development.follow(advance)
    solution = _filled(_Progress(instance, priorities, development, first, settled=True), style)
    if instance.rules.finish_started:
        solution.draw[_unfinished(instance, solution)] = 0
    return development.postponed_for(solution, ore_stays=True)


def _filled(progress: "_Progress", style: Style) -> Solution:
    instance = progress.instance
    solution = idle_solution(instance)
    for period in range(int(instance.first.min()), instance.periods):
        fill = _Fill(progress, period, style, style.leeway)
        if len(fill.kept) < len(fill.steps):
            fill = max(fill, _Fill(progress, period, style, 0.0), key=lambda f: f.kept_tonnes)
        progress.record(period, fill.kept, solution.draw[:, period])
    clock.spend(tune.WORK_A_CALL * (20 + 2 * len(instance.chains) + instance.count / 4))
    return solution


def _unfinished(instance: Instance, solution: Solution) -> Mask:
    """The units that were started and not finished, and all that wait for them."""
    drawn = solution.draw.sum(axis=1)
    left: Mask = (drawn > 0) & (drawn < instance.left - ROUNDING) & ~instance.begun
    for unit in instance.order:
        left[unit] |= any(left[need.before] for need in instance.needs[unit])
    return left


def _ended_in_time(instance: Instance, solution: Solution) -> Solution:
    """Without the last periods, if they do not pay for keeping the mine open."""
    earned = np.cumsum(cash_by_period(instance, solution))
    if (periods := int(earned.argmax()) + 1) >= solution.open.sum():
        return solution
    shorter = just_in_time(instance, solution.until(periods))
    better = Candidate.of(instance, shorter).beats(Candidate.of(instance, solution))
    return shorter if better else solution


class _Lists:
    """The order of the units in plain lists, for speed. It is the same for every construction."""

    def __init__(self, instance: Instance) -> None:
        precedences, count = instance.precedences, instance.count
        self.shares, self.lags = precedences.nearest_links, precedences.start_rows
        self.waits_for = [
            {before for before, _ in (*shares, *lags)}
            for shares, lags in zip(self.shares, self.lags, strict=True)
        ]
        self.followers: list[list[int]] = [[] for _ in range(count)]
        self.under: list[list[int]] = [[] for _ in range(count)]
        self.active_limits: list[list[int]] = [[] for _ in range(count)]
        for unit in range(count):
            for before in self.waits_for[unit]:
                self.followers[before].append(unit)
            for cover in instance.covers[unit]:
                self.under[cover.above].append(unit)
        for index, cap in enumerate(instance.active_limits):
            for unit in cap.units.tolist():
                self.active_limits[unit].append(index)
        self.rank: list[int] = np.argsort(instance.order).tolist()
        self.later_room = np.append(np.cumsum(instance.capacity[:0:-1])[::-1], 0).tolist()


_lists_of = lru_cache(maxsize=1)(_Lists)


class _Progress:
    """The state of the mine between periods. Until development is `settled`, its ore is guessed."""

    def __init__(
        self,
        instance: Instance,
        priorities: Priorities,
        development: Development,
        first: Ints,
        settled: bool = False,
    ) -> None:
        self.development = development
        ore = instance.chain_ore.sum() * (not settled)
        self.room_share = float(1 - ore / (ore + instance.tonnes.sum() or 1.0))
        #: By limit and period: what development ore uses.
        self.driven: list[list[float]] = [
            (limit.driven * development.advance * settled).sum(axis=0).tolist()
            for limit in instance.limits
        ]
        self.instance, self.priorities, self.lists = instance, priorities, _lists_of(instance)
        self.edges: list[float] = priorities.edges.tolist()
        self.due: list[list[float]] = priorities.due.tolist()
        self.wanted: list[list[bool]] = priorities.wanted.tolist()
        self.tonnes: list[float] = instance.tonnes.tolist()
        self.before: list[float] = (1 - instance.left).tolist()
        self.first: list[int] = first.tolist()
        self.drawn = [0.0] * instance.count
        self.start = [inf] * instance.count
        self.active = set(np.flatnonzero(instance.running & (instance.first == 0)).tolist())
        #: How many of the units that each one waits for have not been drawn yet.
        self.waiting = [len(units) for units in self.lists.waits_for]
        #: Units that have not started, and wait for none that has not.
        self.front = {u for u in np.flatnonzero(~instance.begun).tolist() if not self.waiting[u]}

    def record(self, period: int, steps: list[tuple[int, float]], draw: Floats) -> None:
        for unit, share in steps:
            self.drawn[unit] += share
            draw[unit] += share
        self.active = {unit for unit, _ in steps}
        for unit in self.active:
            if self.start[unit] == inf:
                self.start[unit] = period
                for follower in self.lists.followers[unit]:
                    self.waiting[follower] -= 1
                    if not self.waiting[follower]:
                        self.front.add(follower)
        self.front -= self.active


class _Fill:
    """One period. `kept` is the longest run of its `steps` that is within the grade bands."""

    def __init__(self, progress: _Progress, period: int, style: Style, leeway: float) -> None:
        self._state, self._period, self._style, self._leeway = progress, period, style, leeway
        instance = progress.instance
        self._least, self._most = max(instance.rules.min_draw, _LEAST_DRAW), instance.rules.max_draw
        self._read_limits()
        self._lhds = [cap.most[period] for cap in instance.active_limits]
        self._starts = instance.max_starts[period]
        self._taken: dict[int, float] = {}
        self._queue: list[tuple[float, int]] = []
        self._off_grade: list[list[tuple[float, int]]] = [[] for _ in self._blends]
        #: Units that may go on when more is taken of one above them.
        self._held: set[int] = set()
        self._seen = set(progress.active)
        self.steps: list[tuple[int, float]] = []
        self._tonnes = self.kept_tonnes = self._owed = 0.0
        self._kept = 0
        self._fill()
        clock.spend(
            tune.WORK_A_CALL * 3 + tune.WORK_A_TAKE * (len(self.steps) + len(progress.front) / 4)
        )
        self.kept = self.steps[: self._kept]

    def _read_limits(self) -> None:
        instance, t = self._state.instance, self._period
        self._room = float(instance.tonnes.sum())
        self._need = 0.0
        self._blends: list[list[float]] = []
        self._blend: list[float] = []
        for limit, driven in zip(instance.limits, self._state.driven, strict=True):
            most = (limit.most[t] - driven[t]) * limit.scale
            if most == inf or limit.price is not None or limit.source.table == "stockpiles":
                continue
            if limit.cautious or (limit.source.table == "targets" and not limit.drawn[:, t].all()):
                continue
            if limit.source.table == "elements":
                self._blends.append(limit.drawn[:, t].tolist())
                self._blend.append(driven[t])
            elif limit.drawn[:, t].min() < 0:
                self._need = max(self._need, -most)
            else:
                self._room = min(self._room, float(most) * self._state.room_share)
        if self._style.paced:
            self._room = min(self._room, max(self._state.priorities.pace[t], self._need))
        self._leeway /= float(instance.tonnes.mean()) or 1.0

    def _fill(self) -> None:
        state = self._state
        behind = state.instance.rules.stay_behind
        for unit in sorted(
            state.active, key=lambda u: state.lists.rank[u] if behind else (self._due(u), u)
        ):
            rest = self._rest(unit)
            alive = rest if rest < 2 * self._least and rest <= self._most else self._least
            if state.instance.rules.finish_started:
                alive = max(alive, rest - self._most * (state.instance.periods - 1 - self._period))
            if min(self._covered(unit), self._most) < alive - _TINY:
                alive = self._least
            remnant = state.drawn[unit] == 0 and alive == rest > _TINY
            wanted = self._due(unit) < _UNWANTED or state.instance.rules.finish_started
            if (
                wanted
                and (remnant or rest >= self._least - _TINY)
                and self._covered(unit) >= alive - _TINY
                and self._fits(unit, alive)
            ):
                self._take(unit, alive)
        for unit in state.front:
            self._offer(unit)
        while self._queue and self._room > _TINY:
            due, unit = heapq.heappop(self._queue)
            if (
                due >= _UNWANTED
                and self._tonnes >= self._need
                and max(self._blend, default=0) <= _TINY
            ):
                break
            self._try(unit, due)

    def _rest(self, unit: int) -> float:
        state = self._state
        return 1 - state.before[unit] - state.drawn[unit] - self._taken.get(unit, 0.0)

    def _covered(self, unit: int) -> float:
        """The most that can be taken of a unit before it catches up with one above it."""
        state, taken = self._state, self._taken
        if not (covers := state.instance.covers[unit]):
            return inf
        lead = min(state.drawn[above] + taken.get(above, 0.0) - share for above, share in covers)
        if (slope := 1 - state.instance.rules.vertical_fraction) < _TINY:
            return inf if lead > -_TINY else 0.0
        return lead / slope - state.drawn[unit] - taken.get(unit, 0.0)

    def _slice(self, unit: int) -> int:
        edges = self._state.edges
        return min(bisect_right(edges, 1 - self._rest(unit) + _TINY), len(edges) - 1)

    def _due(self, unit: int) -> float:
        state, part = self._state, self._slice(unit)
        begun = unit in self._taken or unit in state.active
        wanted = state.wanted[unit][part] or (begun and state.instance.rules.finish_started)
        return state.due[unit][part] - self._style.hurry * begun + (not wanted) * 2 * _UNWANTED

    def _offer(self, unit: int) -> None:
        state, period = self._state, self._period
        if unit in self._seen or state.start[unit] < inf or state.first[unit] > period:
            return
        for before, share in state.lists.shares[unit]:
            if state.drawn[before] + self._taken.get(before, 0.0) < share - _TINY:
                return
        for before, lag in state.lists.lags[unit]:
            if state.start[before] > period - lag and (lag or before not in self._taken):
                return
        self._seen.add(unit)
        heapq.heappush(self._queue, (self._due(unit), unit))

    def _fits(self, unit: int, share: float) -> bool:
        state = self._state
        if share * state.tonnes[unit] > self._room * (1 + _TINY):
            return False
        if unit in self._taken:
            return True
        new = unit not in state.active
        return self._starts >= new and all(
            self._lhds[cap] >= 1 for cap in state.lists.active_limits[unit]
        )

    def _can_finish(self, unit: int) -> bool:
        """If started units must finish: whether there is time and room for one more."""
        state = self._state
        if not state.instance.rules.finish_started or unit in self._taken or unit in state.active:
            return True
        periods = state.instance.periods - self._period
        room = self._room + self._tonnes + state.lists.later_room[self._period]
        return periods * self._most > 1 - _TINY and self._owed + state.tonnes[unit] <= room

    def _try(self, unit: int, due: float) -> None:
        state, rest, taken = self._state, self._rest(unit), self._taken.get(unit, 0.0)
        least = max(self._least - taken, _TINY)
        most = min(rest, self._most - taken, self._room / (state.tonnes[unit] or _TINY))
        if (covered := self._covered(unit)) < most - 100 * _TINY:
            most = covered
            self._held.add(unit)
        whole = self._style.whole and state.wanted[unit][-1]
        share = most if whole else min(max(state.edges[self._slice(unit)] - 1 + rest, least), most)
        if _TINY < rest - share < self._least:
            share = rest if rest <= most else rest - self._least
        if share < least or not self._fits(unit, share) or not self._can_finish(unit):
            return
        if not taken and not self._may_start(unit, due, sliver=covered < self._most / 2):
            return
        for index, weights in enumerate(self._blends):
            allowed = self._leeway * (self._room - share * state.tonnes[unit]) - self._blend[index]
            if weights[unit] > 0 and weights[unit] * share > allowed + _TINY:
                share = allowed / weights[unit]
                if share < max(least, 0.02):
                    heapq.heappush(self._off_grade[index], (due, unit))
                    return
        self._take(unit, share)

    def _may_start(self, unit: int, due: float, sliver: bool) -> bool:
        """A unit that can give only a sliver is worth an LHD last of all, and never a new drift."""
        state = self._state
        if sliver and self._style.whole and due < _LAST / 2:
            heapq.heappush(self._queue, (due + _LAST, unit))
            return False
        access = state.instance.access_needs[unit]
        if sliver and self._style.whole:
            return state.development.ready_in(access) <= self._period
        return state.development.open_by(access, self._period)

    def _take(self, unit: int, share: float) -> None:
        state = self._state
        if unit not in self._taken:
            self._starts -= unit not in state.active
            self._owed += self._rest(unit) * state.tonnes[unit]
            for cap in state.lists.active_limits[unit]:
                self._lhds[cap] -= 1
        self._taken[unit] = self._taken.get(unit, 0.0) + share
        self._room -= share * state.tonnes[unit]
        self._tonnes += share * state.tonnes[unit]
        self.steps.append((unit, share))
        for index, weights in enumerate(self._blends):
            self._blend[index] += weights[unit] * share
            if weights[unit] < 0:
                for _ in range(min(2, len(self._off_grade[index]))):
                    heapq.heappush(self._queue, heapq.heappop(self._off_grade[index]))
        if max(self._blend, default=0) <= _TINY:
            self._kept, self.kept_tonnes = len(self.steps), self._tonnes
        if self._rest(unit) > _TINY and self._taken[unit] < self._most - _TINY:
            heapq.heappush(self._queue, (self._due(unit), unit))
        for follower in state.lists.followers[unit]:
            self._offer(follower)
        for below in self._held.intersection(state.lists.under[unit]):
            self._held.remove(below)
            heapq.heappush(self._queue, (self._due(below), below))
