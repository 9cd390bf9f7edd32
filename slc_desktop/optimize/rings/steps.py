"""Drawing the rings of one period, step by step, under the exact ring rules."""

from collections import defaultdict
from heapq import heapify, heappop, heappush
from math import inf
from typing import NamedTuple

import numpy as np

from slc_desktop.mine.arrays import Floats, Ints, period_matrix
from slc_desktop.optimize.rings.problem import CRUMB, RingProblem
from slc_desktop.optimize.rings.watch import Watch

# A ring's key is the steps of work that wait for it, negated. These are added to rank its kind.
_DUE, _SPARE = -1e4, 1e4
# How many steps sooner a ring counts if its drive is already drawn in the step. Each is tried.
_LOYALTIES = (0.0, 0.5, 1e3)
# A short step is tried this often, each time without one in every few of its drives.
_TRIES, _A_FEW = 12, 12
# What a tonne within the goal counts for, on top of filling the plant.
_PLANNED = 0.1


class Goal(NamedTuple):
    """By drive: the places to reach, and those to go on to if the plant has room meanwhile.

    `spares` has the rings between the two, best first. No more than `tonnes` are drawn.
    """

    places: Floats
    furthest: Floats
    spares: Ints
    tonnes: float


class _Step(NamedTuple):
    """`places` has the drives that are drawn. `planned` are the tonnes within the goal."""

    tonnes: float
    planned: float
    places: dict[int, float]
    rings: dict[int, int]

    @property
    def merit(self) -> float:
        return self.tonnes + _PLANNED * self.planned


class Stepper:
    def __init__(self, problem: RingProblem, watch: Watch) -> None:
        self._problem, self._watch = problem, watch
        project, table, guide = problem.project, problem.table, problem.guide
        self._top = problem.top.tolist()
        self._drive, self._unit = table.drive.tolist(), table.drive_unit.tolist()
        self._ends = (table.first + table.counts).tolist()
        self._most_drives = project.ring_rules.max_drives or inf
        limits = {("mine", ""): project.limits.max_active}
        limits |= {("area", area.id): area.max_active for area in project.areas}
        limits |= {("level", level.id): level.max_active for level in project.levels}
        rows = {key: row for row, key in enumerate(k for k in limits if limits[k] is not None)}
        self._groups = [
            [
                rows[key]
                for key in (("mine", ""), ("area", u.area), ("level", u.level))
                if key in rows
            ]
            for u in project.units
        ]
        self._active = period_matrix([limits[key] for key in rows], problem.periods, inf)
        self._starts = period_matrix([project.limits.max_starts], problem.periods, inf)[0]
        for unit in np.flatnonzero(~problem.has_drives):
            self._active[self._groups[unit]] -= guide.active[unit]
            if guide.first_draw[unit] >= 0 and not project.units[unit].started:
                self._starts[guide.first_draw[unit]] -= 1

    def _keys(self, period: int, places: Floats, goal: Goal, capacity: float) -> dict[int, float]:
        problem, lists = self._problem, self._problem.waits.lists
        tonnes = problem.left(places) - problem.left(goal.places)
        rings = np.flatnonzero(tonnes > CRUMB)
        rings = rings[np.argsort(-problem.waits.rank[rings])]
        pace = min(problem.rate, capacity, max(goal.tonnes, 1.0))
        tails = dict.fromkeys(rings.tolist(), 0.0)
        for ring, steps in zip(tails, (tonnes[rings] / pace).tolist(), strict=True):
            tails[ring] = tail = tails[ring] + steps
            for other in lists[ring]:
                if tails.get(other, inf) < tail:
                    tails[other] = tail
        keys = {ring: _SPARE + n / len(goal.spares) for n, ring in enumerate(goal.spares.tolist())}
        keys |= {ring: -tail for ring, tail in tails.items()}
        for ring in rings[problem.due[rings] <= period].tolist():
            keys[ring] += _DUE
        return keys

    def draw(self, period: int, places: Floats, goal: Goal, capacity: float) -> Floats:
        """The place of each drive after each step. `capacity` is that of one step."""
        problem, table = self._problem, self._problem.table
        self._period, self._places = period, places.tolist()
        self._key = self._keys(period, places, goal, capacity)
        self._goal, self._furthest = goal.places.tolist(), goal.furthest.tolist()
        done = table.count_by_drive(problem.top <= places[table.drive] + CRUMB)
        self._rings = (table.first + done).tolist()
        self._live = np.flatnonzero(goal.furthest > places + CRUMB).tolist()
        self._started = {row for row, unit in enumerate(problem.project.units) if unit.started}
        self._started.update(table.drive_unit[places > problem.first_place].tolist())
        self._starts_left = float(self._starts[period])
        left, after = goal.tonnes, []
        for _ in range(problem.project.steps_per_period):
            step = self._best_step(min(capacity, left))
            left -= step.tonnes
            for drive, place in step.places.items():
                self._places[drive], self._rings[drive] = place, step.rings[drive]
            new = {self._unit[drive] for drive in step.places} - self._started
            self._started |= new
            self._starts_left -= len(new)
            after.append(list(self._places))
        return np.array(after).T

    def _best_step(self, room: float) -> _Step:
        """Where the count of drives keeps a step short, those that give least make way."""
        best = _Step(0.0, 0.0, {}, {})
        for loyalty in _LOYALTIES:
            resting: set[int] = set()
            for _ in range(_TRIES):
                self._watch.breathe()
                step = self._step(room, loyalty, resting)
                best = max(best, step, key=lambda each: each.merit)
                crowded = len(step.places) >= self._most_drives or len(self._active) > 0
                if step.tonnes >= room - CRUMB or not (crowded and step.places):
                    break
                gave = {drive: place - self._places[drive] for drive, place in step.places.items()}
                resting.update(sorted(gave, key=gave.__getitem__)[: 1 + len(gave) // _A_FEW])
            if best.planned >= room - CRUMB or not (crowded or resting):
                break
        return best

    def _admits(self, drive: int, drawn: dict[int, float]) -> bool:
        """Whether one more drive may be drawn in a step."""
        if len(drawn) >= self._most_drives:
            return False
        unit = self._unit[drive]
        if not self._groups[unit] and self._starts_left == inf:
            return True
        units = {self._unit[other] for other in drawn}
        if unit in units:
            return True
        if unit not in self._started and len(units - self._started) >= self._starts_left:
            return False
        return all(
            sum(group in self._groups[other] for other in units) < self._active[group, self._period]
            for group in self._groups[unit]
        )

    def _step(self, room: float, loyalty: float, resting: set[int]) -> _Step:
        """Takes ring after ring, the most urgent first, until the step is full."""
        top, keys, lists = self._top, self._key, self._problem.waits.lists
        places, rings, drawn = list(self._places), list(self._rings), dict[int, float]()
        live = (drive for drive in self._live if drive not in resting)
        heap = [(keys[rings[d]], d) for d in live if self._has_work(d, rings[d], places[d])]
        heapify(heap)
        waiting: dict[int, list[int]] = defaultdict(list)
        tonnes = planned = 0.0
        while heap and room - tonnes > CRUMB:
            drive = heappop(heap)[1]
            ring = rings[drive]
            awaited = next(
                (r for r in lists[ring] if places[self._drive[r]] < top[r] - CRUMB), None
            )
            if awaited is not None:
                waiting[awaited].append(drive)
                continue
            if drive not in drawn and not self._admits(drive, drawn):
                continue
            most = min(self._places[drive] + self._problem.rate, places[drive] + room - tonnes)
            place = min(top[ring], self._furthest[drive], most)
            tonnes += place - places[drive]
            planned += max(min(place, self._goal[drive]) - places[drive], 0)
            places[drive] = drawn[drive] = place
            ready = []
            while rings[drive] < self._ends[drive] and place >= top[rings[drive]] - CRUMB:
                ready += waiting.pop(rings[drive], [])
                rings[drive] += 1
            if place < most - CRUMB and self._has_work(drive, rings[drive], place):
                ready.append(drive)
            for other in ready:
                heappush(heap, (keys[rings[other]] - loyalty * (other in drawn), other))
        return _Step(tonnes, planned, drawn, {drive: rings[drive] for drive in drawn})

    def _has_work(self, drive: int, ring: int, place: float) -> bool:
        return (
            ring < self._ends[drive] and place < self._furthest[drive] - CRUMB and ring in self._key
        )
