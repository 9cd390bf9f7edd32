"""Cuts that hold a capacity within the schedules in which one unit has started.

The relaxation likes to mix two schedules: one that sinks far faster than the plant allows, and one
that leaves the plant idle. Together they keep the capacity. So take a pivot e = started(u, t), and
multiply the capacity up to t by it:

    Σ tonnes(m) drawn(m, t) e <= capacity(1..t) e

The products are replaced by linear terms that are never larger. A unit that follows the pivot has
drawn e = drawn. A link or a cover passes a product on to the unit before. And always
drawn e >= drawn + e - 1. Each product takes the largest of these at the point to be cut off.
A chain is complete if any unit behind it has started. So its ore counts among the tonnes, and the
same is done for the metres of each fleet. These are the hourglass cuts of open-pit scheduling, with
the products passed up the links.
"""

from functools import cached_property
from typing import Any

import numpy as np
from scipy.sparse import csr_array, diags_array, vstack

from slc_desktop.mine.arrays import Floats, Ints
from slc_desktop.optimize import parameters as tune
from slc_desktop.optimize.clock import clock
from slc_desktop.optimize.model.compiled import Compiled
from slc_desktop.optimize.problem.instance import Instance

# Where the bound on a product comes from, if not from a link, which is numbered from 0.
_NOTHING, _OWN, _BOTH = -1, -2, -3


class Hourglass:
    def __init__(self, instance: Instance, model: Compiled) -> None:
        self._instance, self._model = instance, model
        ore = instance.most_development_ore
        self._tonnes = np.cumsum(np.minimum(instance.capacity, instance.most_tonnes + ore))
        pulls = instance.precedences.pulls
        self._links = [(unit, *pull) for unit in instance.order for pull in pulls[unit]]

    def _pivots(self, started: Floats) -> tuple[Ints, Ints]:
        """Where a unit has started much less than all that it waits for."""
        before = np.ones_like(started)
        for after, unit, _, _ in self._links:
            np.minimum(before[after], started[unit], out=before[after])
        score = (before - started) * (started > tune.BRANCH_FRACTIONAL) * self._instance.discount
        score[self._model.grids["started"] < 0] = 0
        count = min(int((score > 0.01 * self._instance.discount).sum()), tune.MOST_PIVOTS)
        best = np.argsort(-score, axis=None, kind="stable")[:count]
        units, periods = np.unravel_index(best, score.shape)
        return units, periods

    def cuts(self, point: Floats) -> tuple[Any, Floats]:
        """The rows, and their maximums, that this point breaks the most."""
        instance, model = self._instance, self._model
        started = model.read(point, "started")
        pivots, periods = self._pivots(started)
        products = _Products(instance, model, self._links, point, pivots, periods)
        clock.spend(len(self._links) * 5 * tune.WORK_A_CALL)
        tonnes = instance.tonnes * ~instance.begun
        room = np.maximum(self._tonnes[periods], 1e-9)
        found = [products.row(tonnes[:, None] / room, products.behind(instance.chain_ore) / room)]
        for fleet in instance.fleets:
            found += products.fleet_row(fleet.chains, fleet.high)
        matrix = vstack([rows for rows, _ in found], format="csr")
        most = np.concatenate([most for _, most in found])
        excess = matrix @ point - most
        depth = excess / np.sqrt(np.maximum(matrix.power(2).sum(axis=1), 1e-12))
        count = min(int((excess > tune.LEAST_CUT_EXCESS).sum()), tune.CUTS_A_ROUND)
        best = np.argsort(-depth * (excess > tune.LEAST_CUT_EXCESS), kind="stable")[:count]
        return diags_array(np.full(count, 10.0)) @ matrix[best], 10 * most[best]


class _Products:
    """By unit (row) and pivot (column): bounds on started e and drawn e, and their origins."""

    def __init__(
        self,
        instance: Instance,
        model: Compiled,
        links: list[tuple[int, int, float, float]],
        point: Floats,
        pivots: Ints,
        periods: Ints,
    ) -> None:
        self._instance, self._model, self._links = instance, model, links
        self._pivots, self._periods, self._each = pivots, periods, np.arange(len(pivots))
        started, drawn = (model.read(point, name)[:, periods] for name in ("started", "drawn"))
        follows = np.zeros(started.shape, dtype=bool)
        follows[pivots, self._each] = True
        for after, before, _, _ in links:
            follows[after] |= follows[before]
        pivot = started[pivots, self._each]
        fresh = ~instance.begun[:, None]

        def alone(values: Floats) -> tuple[Floats, Ints]:
            both = (values + pivot - 1) * fresh
            origin = np.where(follows, _OWN, np.where(both > 0, _BOTH, _NOTHING))
            return np.where(follows, values, np.maximum(both, 0)), origin

        self.started, self._started_from = alone(started)
        self.drawn, self._drawn_from = alone(drawn)
        for number in reversed(range(len(links))):
            after, before, share, slope = links[number]
            implied = share * self.started[after] + slope * self.drawn[after]
            for bounds, origins, other in (
                (self.started, self._started_from, self.started[after]),
                (self.drawn, self._drawn_from, implied),
            ):
                better = other > bounds[before] + 1e-6
                np.copyto(bounds[before], other, where=better)
                origins[before, better] = number

    def row(self, on_drawn: Floats, on_started: Floats) -> tuple[Any, Floats]:
        """Σ weight product <= e, with each product traced back to where its bound came from."""
        for number, (after, before, share, slope) in enumerate(self._links):
            passed = on_drawn[before] * (self._drawn_from[before] == number)
            on_drawn[after] += slope * passed
            on_started[after] += share * passed
            on_started[after] += on_started[before] * (self._started_from[before] == number)
        grids, count = self._model.grids, len(self._each)
        most, entries = np.zeros(count), []
        for name, weights, origins in (
            ("drawn", on_drawn, self._drawn_from),
            ("started", on_started, self._started_from),
        ):
            most += (weights * (origins == _BOTH)).sum(axis=0)
            columns = grids[name][:, self._periods]
            kept = (origins <= _OWN) & (weights > 0) & (columns >= 0)
            entries.append((weights[kept], np.nonzero(kept)[1], columns[kept]))
        entries.append((most - 1, self._each, grids["started"][self._pivots, self._periods]))
        values, rows, columns = (np.concatenate(part) for part in zip(*entries, strict=True))
        shape = (count, len(self._model.program.value))
        return csr_array((values, (rows, columns)), shape=shape), most

    @cached_property
    def _foremost(self) -> Ints:
        """By chain and pivot: of the units behind it, that with the largest product, or -1."""
        instance = self._instance
        foremost = np.full((len(instance.chains), len(self._each)), -1)
        started = np.vstack([self.started, np.full(len(self._each), -1.0)])

        def pass_on(chain: int, units: Ints) -> None:
            ahead = started[units, self._each] > started[foremost[chain], self._each]
            foremost[chain, ahead] = units[ahead]

        for chain in reversed(range(len(foremost))):
            if opened := instance.opened_by[chain]:
                pass_on(chain, np.array(opened)[started[opened].argmax(axis=0)])
            for before in instance.chains[chain].waits:
                pass_on(before, foremost[chain])
        return foremost

    def behind(self, amounts: Floats) -> Floats:
        """Each chain's amount, as a weight on the start of the foremost unit behind it."""
        weights = np.zeros((self._instance.count + 1, len(self._each)))
        for chain in np.flatnonzero(amounts):
            weights[self._foremost[chain], self._each] += amounts[chain]
        return weights[:-1]

    def fleet_row(self, chains: list[int], high: Floats) -> list[tuple[Any, Floats]]:
        instance, metres = self._instance, np.zeros(len(self._instance.chains))
        if not any(instance.opened_by[chain] for chain in chains) or not np.isfinite(high).all():
            return []
        metres[chains] = instance.chain_metres[chains]
        first = min(instance.chains[chain].first_work for chain in chains)
        room = np.maximum(np.cumsum(high * (np.arange(len(high)) >= first))[self._periods], 1e-3)
        return [self.row(np.zeros_like(self.started), self.behind(metres) / room)]
