"""Local search on the priorities: it changes the order in which areas and levels open.

The neighbourhood search cannot do that, because opening one level sooner moves all that follows.
"""

from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property

import numpy as np

from slc_desktop.mine.arrays import Floats, Ints, Mask
from slc_desktop.optimize import parameters as tune
from slc_desktop.optimize.heuristics.construct import STYLES, Style, construct
from slc_desktop.optimize.heuristics.priorities import Priorities, chains_as_needed
from slc_desktop.optimize.problem.instance import Instance
from slc_desktop.optimize.problem.solution import Candidate, first_period


class Reordering:
    """Starts from the best of the given priorities, and keeps each move that does no harm."""

    def __init__(
        self, instance: Instance, starts: Iterable[Priorities], random: np.random.Generator
    ) -> None:
        self._instance, self._random = instance, random
        self._step = max(instance.draw_periods / 2, 1.0)
        self._most_tonnes = instance.most_tonnes
        first, *others = starts
        self._priorities, self._style = first, STYLES[0]
        self.best = Candidate.of(instance, construct(instance, first, STYLES[0]))
        for priorities in others:
            self._try(priorities, self._style)
        # The first style is twice as quick, and a pace would hold back whatever a move gains.
        quick = self.best, self._priorities
        for style in STYLES[1:]:
            if instance.objective.in_tonnes or not style.paced:
                self._try(self._priorities, style)
        margin = tune.SLOW_STYLE_GAIN * abs(quick[0].value)
        if not self.best.beats(replace(quick[0], value=quick[0].value + margin)):
            (self.best, self._priorities), self._style = quick, STYLES[0]

    @cached_property
    def _openings(self) -> list[Floats]:
        """Due dates that put one area, or two neighbours, ahead of all others."""
        instance, due = self._instance, self._priorities.due
        areas = int(instance.area.max()) + 1
        bands = [
            (left, width) for width in (2, 1) for left in range(areas - width + 1) if width < areas
        ]
        found = []
        for left, width in self._random.permutation(bands)[: tune.MOST_OPENINGS]:
            inside = (instance.area >= left) & (instance.area < left + width)
            # The upper levels come forward the most, so that the rest of the life is as it was.
            soonest = instance.first + self._step * (instance.level - instance.level.min() - 2)
            early = np.minimum(soonest - due[:, 0], 0) * inside
            found.append(due + (early * tune.OPENING_DECAY ** (instance.level // 2))[:, None])
        return found

    def _try(self, priorities: Priorities, style: Style) -> None:
        built = Candidate.of(self._instance, construct(self._instance, priorities, style))
        if not self.best.beats(built):
            self.best, self._priorities, self._style = built, priorities, style

    def step(self) -> None:
        instance, random, now = self._instance, self._random, self._priorities
        starts = first_period(self.best.solution.draw > 0)
        mined, kind = starts < instance.periods, random.random()
        if kind < tune.RESTYLE_CHANCE and not self._openings:
            hurry, leeway = self._step * random.exponential(1.5), random.uniform(0, 0.8)
            on_demand = self._style.on_demand != (random.random() < 0.3)
            self._try(now, replace(self._style, hurry=hurry, leeway=leeway, on_demand=on_demand))
            return
        if self._openings:
            due, wanted = self._openings.pop(), now.wanted
        elif kind < tune.RESTYLE_CHANCE + tune.REWANT_CHANCE:
            due, wanted = now.due, self._rewanted(mined, starts)
        else:
            chances = self._promise()[np.minimum(starts, instance.periods - 1)]
            # Half of the time, by when it could start: a whole area may be waiting its turn.
            if random.random() < 0.5:
                chances = self._promise()[np.minimum(instance.first, instance.periods - 1)] ** 2
            unit = int(random.choice(instance.count, p=self._shares(chances * now.wanted[:, 0])))
            due, wanted = now.due + self._shifts(self._around(unit))[:, None], now.wanted
        chain_due = chains_as_needed(instance, due[:, 0] + instance.periods * ~wanted[:, 0])
        self._try(replace(now, due=due, wanted=wanted, chain_due=chain_due), self._style)

    def _promise(self) -> Floats:
        """Of moving a unit that starts in each period.

        Early periods set the course of the rest, and most is won just after the plant was idle.
        """
        instance = self._instance
        room = self._most_tonnes - instance.tonnes @ self.best.solution.draw
        idle = np.maximum(room, 0) / (self._most_tonnes.max() or 1.0)
        after = np.convolve(idle, np.ones(round(3 * self._step)))[: instance.periods]
        return instance.discount**2 * (1 + tune.IDLE_PULL * after / self._step)

    @staticmethod
    def _shares(weights: Floats) -> Floats:
        return (weights + 1e-12) / float((weights + 1e-12).sum())

    def _around(self, unit: int) -> Ints:
        """The unit alone, or a band of one to three areas: on its level, or from there down."""
        instance, random = self._instance, self._random
        if random.random() < tune.SINGLE_UNIT_CHANCE:
            return np.array([unit])
        deeper = instance.level - instance.level[unit]
        levels = deeper == 0 if random.random() < 0.5 else deeper >= 0
        width = int(random.choice([1, 1, 2, 2, 3]))
        beside = instance.area - instance.area[unit] + int(random.integers(width))
        return np.flatnonzero(levels & (beside >= 0) & (beside < width))

    def _related(self, units: Ints, before: bool) -> Mask:
        """For each of the units (row): itself, and those before it or after it."""
        cones = self._instance.cones
        related = np.zeros((len(units), self._instance.count), dtype=bool)
        if cones is not None:
            related = cones[units] if before else cones[:, units].T.copy()
        related[np.arange(len(units)), units] = True
        return related

    def _shifts(self, units: Ints) -> Floats:
        """The units move, and take along what they wait for or what waits for them."""
        sooner, level = self._random.random() < 0.5, self._instance.level
        sign, due = -1 if sooner else 1, self._priorities.due[:, 0]
        shift = self._step * (tune.LEAST_SHIFT + self._random.exponential(tune.MEAN_SHIFT))
        if sooner and self._random.random() < tune.LEAP_CHANCE:
            shift += max(float((due - self._instance.first)[units].min()), 0)
        if len(units) > tune.MOST_MOVED_CONES:
            moved = np.zeros(len(due))
            moved[units] = sign * shift
            return moved
        slope = self._step * tune.SHIFT_A_LEVEL * (level - level[units, None])
        needed = sign * (due[units, None] + slope - due) + shift
        return np.asarray(sign * np.maximum(needed * self._related(units, sooner), 0).max(axis=0))

    def _rewanted(self, mined: Mask, starts: Ints) -> Mask:
        """Takes in a rich unit that is left, or leaves a poor or late one, with its cone."""
        instance, wanted = self._instance, self._priorities.wanted.copy()
        taking = not wanted.all() and self._random.random() < 0.5
        worth = np.argsort(np.argsort(instance.margin.mean(axis=1))) / instance.count
        late = np.minimum(starts, instance.periods) / instance.periods
        chances = worth**2 * ~wanted[:, -1] if taking else ((1 - worth) * late) ** 4 * mined
        unit = int(self._random.choice(instance.count, p=self._shares(chances)))
        units = self._around(unit)
        wanted[self._related(units, taking).any(axis=0)] = taking
        return wanted
