"""A schedule in a moment: fill one period after another in order of priority.

It keeps every rule of order and every maximum. It may fall short of a minimum or a pin.
"""

import heapq
from bisect import bisect_right
from dataclasses import dataclass
from math import inf

import numpy as np

from slc_desktop.optimize.heuristics.development import Development, just_in_time
from slc_desktop.optimize.heuristics.priorities import Priorities
from slc_desktop.optimize.problem.instance import Instance
from slc_desktop.optimize.problem.solution import Candidate, Solution, cash_by_period, idle_solution

_TINY = 1e-9
_LEAST_DRAW = 1e-5
# Later than any period.
_UNWANTED = 1e6


@dataclass(frozen=True)
class Style:
    """`hurry` is how many periods a started unit is brought forward, to free its LHD.

    `leeway` is how far off grade a half-filled period may run. A `paced` schedule draws no more
    than its priorities ask.
    """

    hurry: float = 0.0
    leeway: float = 0.2
    paced: bool = False


STYLES = (Style(hurry=2), Style(), Style(hurry=0.5, leeway=0.6), Style(hurry=0.5, paced=True))


def construct(instance: Instance, priorities: Priorities, style: Style) -> Solution:
    development = Development(instance)
    development.advance_in_order(priorities.chain_due)
    progress = _Progress(instance, priorities, development.first_access())
    solution = idle_solution(instance)
    for period in range(instance.periods):
        fill = _Fill(progress, period, style, style.leeway)
        if len(fill.kept) < len(fill.steps):
            fill = max(fill, _Fill(progress, period, style, 0.0), key=lambda f: f.kept_tonnes)
        for unit, share in fill.kept:
            solution.draw[unit, period] += share
        progress.record(period, fill.kept)
    solution = development.postponed_for(solution)
    return _ended_in_time(instance, solution) if len(instance.open_cost) else solution


def _ended_in_time(instance: Instance, solution: Solution) -> Solution:
    """Without the last periods, if they do not pay for keeping the mine open."""
    earned = np.cumsum(cash_by_period(instance, solution))
    if (periods := int(earned.argmax()) + 1) >= solution.open.sum():
        return solution
    shorter = just_in_time(instance, solution.until(periods))
    better = Candidate.of(instance, shorter).beats(Candidate.of(instance, solution))
    return shorter if better else solution


class _Progress:
    """The state of the mine between periods, in plain lists for speed."""

    def __init__(self, instance: Instance, priorities: Priorities, reachable: list[int]) -> None:
        self.instance, self.priorities = instance, priorities
        self.edges: list[float] = priorities.edges.tolist()
        self.due: list[list[float]] = priorities.due.tolist()
        self.wanted: list[list[bool]] = priorities.wanted.tolist()
        self.tonnes: list[float] = instance.tonnes.tolist()
        self.before: list[float] = (1 - instance.left).tolist()
        self.first: list[int] = np.maximum(instance.first, reachable).tolist()
        self.drawn = [0.0] * instance.count
        self.start = [inf] * instance.count
        self.active = set(np.flatnonzero(instance.running & (instance.first == 0)).tolist())
        self.followers: list[list[int]] = [[] for _ in range(instance.count)]
        for unit, needs in enumerate(instance.needs):
            for need in needs:
                self.followers[need.before].append(unit)
        self.under: list[list[int]] = [[] for _ in range(instance.count)]
        for unit, covers in enumerate(instance.covers):
            for cover in covers:
                self.under[cover.above].append(unit)
        self.rank = np.argsort(instance.order).tolist()
        #: Units that have not started, and follow nothing or something that has.
        self.front = {
            u for u in range(instance.count) if not instance.needs[u] and not instance.begun[u]
        }
        self.active_limits: list[list[int]] = [[] for _ in range(instance.count)]
        for index, cap in enumerate(instance.active_limits):
            for unit in cap.units.tolist():
                self.active_limits[unit].append(index)

    def record(self, period: int, steps: list[tuple[int, float]]) -> None:
        for unit, share in steps:
            self.drawn[unit] += share
        self.active = {unit for unit, _ in steps}
        for unit in self.active:
            self.start[unit] = min(self.start[unit], period)
        for unit in self.active:
            self.front.discard(unit)
            self.front.update(u for u in self.followers[unit] if self.start[u] == inf)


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
        self._tonnes = self.kept_tonnes = 0.0
        self._kept = 0
        self._fill()
        self.kept = self.steps[: self._kept]

    def _read_limits(self) -> None:
        instance, t = self._state.instance, self._period
        self._room = float(instance.tonnes.sum())
        self._need = 0.0
        self._blends: list[list[float]] = []
        for limit in instance.limits:
            most = limit.most[t] * limit.scale
            if most == inf or limit.price is not None or limit.source.table == "stockpiles":
                continue
            if limit.source.table == "elements":
                self._blends.append(limit.drawn[:, t].tolist())
            elif most < 0:
                self._need = max(self._need, -most)
            else:
                self._room = min(self._room, float(most))
        if self._style.paced:
            self._room = min(self._room, max(self._state.priorities.pace[t], self._need))
        self._blend = [0.0] * len(self._blends)
        self._leeway /= float(instance.tonnes.mean()) or 1.0

    def _fill(self) -> None:
        state = self._state
        behind = state.instance.rules.stay_behind
        for unit in sorted(
            state.active, key=lambda u: state.rank[u] if behind else (self._due(u), u)
        ):
            rest = self._rest(unit)
            alive = rest if rest < 2 * self._least and rest <= self._most else self._least
            if alive > self._covered(unit) + _TINY:
                alive = self._least
            wanted = self._due(unit) < _UNWANTED or state.instance.rules.finish_started
            if (
                wanted
                and min(rest, self._covered(unit)) >= self._least - _TINY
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
        for before, share, lag in state.instance.needs[unit]:
            drawn = state.drawn[before] + self._taken.get(before, 0.0)
            if drawn < share - _TINY or (lag and state.start[before] > period - lag):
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
            self._lhds[cap] >= 1 for cap in state.active_limits[unit]
        )

    def _try(self, unit: int, due: float) -> None:
        state, rest, taken = self._state, self._rest(unit), self._taken.get(unit, 0.0)
        least = max(self._least - taken, _TINY)
        most = min(rest, self._most - taken, self._room / (state.tonnes[unit] or _TINY))
        if (covered := self._covered(unit)) < most - 100 * _TINY:
            most = covered
            self._held.add(unit)
        share = min(max(state.edges[self._slice(unit)] - 1 + rest, least), most)
        if _TINY < rest - share < self._least:
            share = rest if rest <= most else rest - self._least
        if share < least or not self._fits(unit, share):
            return
        for index, weights in enumerate(self._blends):
            allowed = self._leeway * (self._room - share * state.tonnes[unit]) - self._blend[index]
            if weights[unit] > 0 and weights[unit] * share > allowed + _TINY:
                share = allowed / weights[unit]
                if share < max(least, 0.02):
                    heapq.heappush(self._off_grade[index], (due, unit))
                    return
        self._take(unit, share)

    def _take(self, unit: int, share: float) -> None:
        state = self._state
        if unit not in self._taken:
            self._starts -= unit not in state.active
            for cap in state.active_limits[unit]:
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
        if self._rest(unit) > _TINY:
            heapq.heappush(self._queue, (self._due(unit), unit))
        for follower in state.followers[unit]:
            self._offer(follower)
        for below in self._held.intersection(state.under[unit]):
            self._held.remove(below)
            heapq.heappush(self._queue, (self._due(below), below))
