"""Where the drawn ore goes: a linear program for the stockpiles, once the draw is settled."""

from math import inf

import numpy as np
from scipy.sparse import csc_array, csr_array, eye_array, hstack, vstack

from slc_desktop.mine.arrays import Floats, Ints, period_matrix
from slc_desktop.mine.delivery import metal_values
from slc_desktop.mine.inputs.project import Project
from slc_desktop.optimize.model import highs
from slc_desktop.optimize.model.program import Program
from slc_desktop.schedule.objective import objective_of
from slc_desktop.schedule.rings.accounts import RingAccounts
from slc_desktop.schedule.rings.schedule import GRAIN, RingStockpile, StepTonnes


class Routing:
    """`drawn` are the accounts of a ring schedule in which no drive sends ore to a stockpile.

    The columns are tonnes: sent from each drive and step to each stockpile, and then reclaimed from
    each stockpile in each step. Each has a weight in what the plant gets.
    """

    def __init__(self, drawn: RingAccounts) -> None:
        self._drawn, self._project = drawn, drawn.project
        piles = len(drawn.project.stockpiles)
        drives, steps = np.nonzero(drawn.drive_tonnes > GRAIN)
        self._lots, self._tonnes = (drives, steps), drawn.drive_tonnes[drives, steps]
        self._step = np.append(np.tile(steps, piles), np.tile(np.arange(drawn.steps), piles))
        self._pile = np.concatenate([np.arange(piles).repeat(n) for n in (len(steps), drawn.steps)])
        self._period = self._step // drawn.steps_per_period
        self._sent = np.arange(len(self._step)) < piles * len(steps)
        self._fed = np.where(self._sent, -1.0, 1.0)
        self._rows: list[tuple[csr_array, Floats, Floats]] = []

    def _grades(self, content: Floats) -> Floats:
        """By element and column."""
        lots = np.tile(content[:, *self._lots] / self._tonnes, len(self._project.stockpiles))
        return np.hstack([lots, self._drawn.reclaim_grades[:, self._pile[~self._sent]]])

    def _sums(self, weights: Floats, groups: Ints, count: int) -> csr_array:
        return csr_array((weights, (groups, np.arange(len(groups)))), shape=(count, len(groups)))

    def _by_period(self, weights: Floats) -> csr_array:
        return self._sums(weights, self._period, self._drawn.periods)

    def _add(self, matrix: csr_array, least: Floats | float, most: Floats | float) -> None:
        rows = matrix.shape[0]
        self._rows.append((matrix, np.broadcast_to(least, rows), np.broadcast_to(most, rows)))

    def _row(self, value: float | tuple[float | None, ...] | None, absent: float) -> Floats:
        row: Floats = period_matrix([value], self._drawn.periods, absent)[0]
        return row

    def _plant(self, mixed: Floats) -> None:
        drawn, project = self._drawn, self._project
        if band := project.limits.processing:
            room = drawn.evenly(self._row(band.max, inf)) - drawn.step_feed
            self._add(self._sums(self._fed, self._step, drawn.steps), -inf, room + GRAIN / 10)
            self._add(
                self._by_period(self._fed), self._row(band.min, 0) - drawn.feed - GRAIN / 10, inf
            )
        delivered = project.rules.head_grade_basis == "delivered"
        grades = self._grades(drawn.drive_content if delivered else drawn.drive_in_situ)
        contents = drawn.hauled.direct if delivered else drawn.hauled.in_situ
        contents = contents + drawn.development_content
        richest = np.where(self._sent, grades, mixed[:, self._pile, self._period])
        for row, (element, content) in enumerate(zip(project.elements, contents, strict=True)):
            for sign, side, grade in ((1, "max", richest[row]), (-1, "min", grades[row])):
                limit = self._row(getattr(element.head_grade, side, None), np.nan)
                excess = sign * self._fed * (grade - np.nan_to_num(limit)[self._period])
                room = np.nan_to_num(sign * (limit * drawn.feed - content), nan=inf)
                self._add(self._by_period(excess), -inf, room)

    def _stockpiles(self) -> None:
        drawn, project = self._drawn, self._project
        lots, grades = len(self._tonnes), self._grades(drawn.drive_content)
        each = np.arange(len(self._step)) % max(lots, 1)
        self._add(
            self._sums(self._sent.astype(float), each, max(lots, 1))[:lots], -inf, self._tonnes
        )
        so_far = csr_array(np.tri(drawn.periods))
        for row, pile in enumerate(project.stockpiles):
            sent, taken = (1.0 * (side & (self._pile == row)) for side in (self._sent, ~self._sent))
            growth, held = so_far @ self._by_period(sent - taken), drawn.inventory[row]
            self._add(growth, -inf, self._row(pile.capacity, inf) - held)
            self._add(growth - self._by_period(sent), drawn.stocked[row] - held, inf)
            for element, promised in enumerate(drawn.reclaim_grades[:, row]):
                lack = promised * drawn.stocked[row] - drawn.hauled.stocked[row, element]
                self._add(
                    self._by_period(sent * (grades[element] - promised)), lack - GRAIN / 10, inf
                )
            self._frozen(row, sent, taken)

    def _frozen(self, row: int, sent: Floats, taken: Floats) -> None:
        drawn, project = self._drawn, self._project
        if project.frozen is None:
            return
        count, kept = (
            project.frozen.periods,
            project.frozen.stockpiles.get(project.stockpiles[row].id),
        )
        reclaimed = np.array(kept.reclaimed if kept else [0.0] * count)
        self._add(self._by_period(taken)[:count], reclaimed, reclaimed)
        shares = period_matrix(
            [kept.sent.get(u.id) if kept else None for u in project.units], count
        )
        wanted = (shares * (drawn.unit_tonnes * drawn.has_drives)[:, None]).ravel()
        units = np.zeros(len(sent), dtype=np.int64)
        units[self._sent] = np.tile(drawn.drive_unit[self._lots[0]], len(project.stockpiles))
        cells = units * count + np.minimum(self._period, count - 1)
        matrix = self._sums(sent * (self._period < count), cells, len(wanted))
        self._add(matrix, wanted - GRAIN / 10, wanted + GRAIN / 10)

    def _values(self) -> Floats:
        drawn, project, period = self._drawn, self._project, self._period
        earned = (self._grades(drawn.drive_content) * metal_values(project)[:, period]).sum(axis=0)
        deferred, rehandling = (
            period_matrix([getattr(pile, key) for pile in project.stockpiles], drawn.periods)
            for key in ("processing_cost", "rehandling_cost")
        )
        values = self._fed * (earned - deferred[self._pile, period])
        values -= ~self._sent * rehandling[self._pile, period]
        # Of equal routes, that which moves the least.
        discounted: Floats = values * drawn.discount[period] - 1e-6
        return discounted

    def best(self, last: int, mixed: Floats, seconds: float) -> dict[str, RingStockpile] | None:
        """Nothing is reclaimed after the period `last`. None if no routes keep the limits.

        A maximum head grade counts each stockpile at its `mixed` grades, which are by period.
        """
        self._rows = []
        self._plant(mixed)
        self._stockpiles()
        drawn, values = self._drawn, self._values()
        upper = np.where(self._sent | (self._period <= last), inf, 0.0)
        missed = []
        for row, target in enumerate(self._project.targets):
            if target.ore_type is None:
                wanted = self._row(target.tonnes, np.nan) - drawn.delivered[row]
                bounds = (np.nan_to_num(wanted, nan=end) for end in (-inf, inf))
                self._add(self._by_period(self._fed), *bounds)
                price = self._row(target.penalty, 0) * drawn.discount
                in_tonnes = objective_of(self._project).in_tonnes
                missed.append(price * (not in_tonnes) + in_tonnes * 100 * np.abs(values).max())
        matrices, least, most = zip(*self._rows, strict=True)
        matrix, prices = vstack(matrices), np.ravel(missed)
        slack = eye_array(matrix.shape[0], len(prices), k=len(prices) - matrix.shape[0])
        upper = np.append(upper, np.full(2 * len(prices), inf))
        program = Program(
            np.concatenate([values, -prices, -prices]),
            csc_array(hstack([matrix, slack, -slack])),
            np.concatenate(least),
            np.concatenate(most),
            np.zeros(len(upper)),
            upper,
            np.zeros(len(upper), dtype=bool),
        )
        point = highs.run(program, {"time_limit": seconds}).point
        return None if point is None else self._routes(point[: len(values)])

    def _routes(self, point: Floats) -> dict[str, RingStockpile]:
        routes, point = {}, np.where(point > 1e-6, point, 0.0)
        for row, pile in enumerate(self._project.stockpiles):
            sent = np.zeros_like(self._drawn.drive_tonnes)
            sent[self._lots] = point[self._sent & (self._pile == row)]
            routes[pile.id] = RingStockpile(
                sent=drive_steps(self._project, sent),
                reclaimed=StepTonnes.of(point[~self._sent & (self._pile == row)].tolist()),
            )
        return routes


def drive_steps(project: Project, tonnes: Floats) -> dict[str, StepTonnes]:
    busy = np.flatnonzero(tonnes.any(axis=1))
    return {project.drives[row].id: StepTonnes.of(tonnes[row].tolist()) for row in busy}
