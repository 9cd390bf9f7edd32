"""A relaxation whose every rule of order reads "this by then needs that by then".

Each unit is cut into slices. A node is the share of a slice that is drawn by a step, or of a
drive that is done or complete by a period. A period has one step for each stockpile and a last
one for the plant. Limits are side rows, to be priced. A rule that is missing here weakens the
bound, but never makes it wrong.
"""

from dataclasses import dataclass
from math import inf
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from slc_desktop.optimize.arrays import Floats, Ints
from slc_desktop.optimize.closure import reached
from slc_desktop.optimize.delays import drive_delays, least_shares, unit_delays
from slc_desktop.optimize.flows import FlowLimit, Source
from slc_desktop.optimize.gates import gated_units
from slc_desktop.optimize.guide import Guide, guide_of_shares, slice_edges
from slc_desktop.optimize.instance import Instance
from slc_desktop.optimize.plan import Plan

_CLOSE = 1e-9
# Each row of gated capacity costs a pass over its units, so the gates of a large mine are thinned.
_MOST_GATED_ENTRIES = 1_500_000


@dataclass(frozen=True)
class Relaxation:
    """Maximise `value @ z` for z from 0 to 1, `z[tails] <= z[heads]` and `rows @ z <= most`.

    A row may be passed at its `price`. `slices`, `complete` and `loose` give node numbers, with
    -1 for a node that is always zero. Loose nodes have no arcs.
    """

    value: Floats
    tails: Ints
    heads: Ints
    rows: Any
    most: Floats
    price: Floats
    sources: list[tuple[Source | None, int]]
    edges: Floats
    slices: Ints
    driven: Ints
    complete: Ints
    loose: Ints

    def groups(self, mine: Instance, plan: Plan) -> Ints:
        """A first grouping of the nodes: by period, and by how long ago a plan set them."""
        drawn = np.cumsum(plan.draw, axis=1) + (1 - mine.left)[:, None]
        driven = np.cumsum(plan.advance, axis=1)
        groups = np.zeros(len(self.value) + 1, dtype=np.int64)
        for nodes, done, kind in (
            (self.slices, drawn[:, None, :] >= self.edges[:, None] - 1e-6, 0),
            (self.driven, driven >= 1 - 1e-6, 1),
            (self.complete, driven >= 1 - 1e-6, 1),
        ):
            periods = np.arange(mine.periods)
            age = np.clip(periods - (~done).sum(axis=-1, keepdims=True), -2, 1) + 2
            groups[nodes] = 1 + (periods * 4 + age) * 2 + kind
        return groups[:-1]

    def guide(self, mine: Instance, point: Floats) -> Guide:
        shares = np.append(point, 0.0)
        taken = shares[self.slices]
        taken[self.edges <= (1 - mine.left)[:, None] + _CLOSE] = 1.0
        return guide_of_shares(mine, self.edges, taken, shares[self.complete])


def relax(mine: Instance) -> Relaxation:
    graph = _Graph(mine)
    return _Rows(mine, graph).relaxation()


class _Graph:
    """The nodes and arcs. `slices` is by unit, slice, period and destination."""

    def __init__(self, mine: Instance) -> None:
        self._mine = mine
        self.edges = slice_edges(mine)
        self.first_slice_is_start = self.edges[0] <= mine.rules.min_draw + _CLOSE
        before = (1 - mine.left)[:, None]
        self.ends = np.maximum(self.edges, before)
        self.starts = np.maximum(np.append(0, self.edges[:-1]), before)
        self.widths = np.where(self.ends - self.starts > _CLOSE, self.ends - self.starts, 0)
        piles, periods = len(mine.project.stockpiles), mine.periods
        self.count = 0
        self.slices = self._nodes(mine.count, len(self.edges), periods, piles + 1)
        self.driven = self._nodes(len(mine.drives), periods)
        self.complete = self._nodes(len(mine.drives), periods)
        self.reclaimed = self._nodes(piles, periods)
        self._arcs: list[tuple[Ints, Ints]] = []
        self._zeros: list[Ints] = []
        self._order_slices()
        self._order_units()
        self._order_drives()
        self._renumber()

    def _nodes(self, *shape: int) -> Ints:
        nodes = self.count + np.arange(np.prod(shape)).reshape(shape)
        self.count += nodes.size
        return nodes

    def _need(self, tails: Ints, heads: Ints, lag: int = 0) -> None:
        """Along the last axis, each tail needs the head that is `lag` earlier."""
        lag = min(lag, tails.shape[-1])
        self._zeros.append(tails[..., :lag].ravel())
        self._arcs.append((tails[..., lag:].ravel(), heads[..., : heads.shape[-1] - lag].ravel()))

    def _order_slices(self) -> None:
        mine, rate = self._mine, self._mine.rules.max_draw
        steps = self.slices.reshape(mine.count, len(self.edges), -1)
        self._need(steps[..., :-1], steps[..., 1:])
        by_period, real = self.slices[..., -1], self.widths > 0
        possible = (np.arange(mine.periods) - mine.first[:, None] + 1) * rate + (1 - mine.left)[
            :, None
        ]
        too_soon = self.starts[:, :, None] >= possible[:, None, :] - _CLOSE
        self._zeros += [by_period[too_soon], by_period[~real].ravel()]
        for later in range(1, len(self.edges)):
            longest = -1
            for earlier in reversed(range(later)):
                both = real[:, later] & real[:, earlier]
                apart = np.minimum(
                    self.starts[:, later] - self.starts[:, earlier],
                    self.ends[:, later] - self.ends[:, earlier],
                )
                lag = int(apart[both].min() / rate + _CLOSE) if both.any() else -1
                if lag > longest:
                    self._need(by_period[both, later], by_period[both, earlier], lag)
                    longest = lag

    def _part(self, unit: int, share: float) -> int:
        """The slice that ends where this much more of the unit is drawn."""
        return int(np.searchsorted(self.edges, share + 1 - self._mine.left[unit] - _CLOSE))

    def _order_units(self) -> None:
        mine, by_period = self._mine, self.slices[..., -1]
        links: dict[int, list[tuple[int, int, int]]] = {}
        gates: dict[int, list[tuple[int, int]]] = {}
        for unit, needs in enumerate(mine.needs):
            for before, share, lag in needs:
                if share > 0:
                    links.setdefault(0, []).append((unit, before, self._part(before, share)))
                if lag and self.first_slice_is_start:
                    links.setdefault(lag, []).append((unit, before, 0))
            gate = mine.gates[unit]
            if all(mine.gates[need.before] is not gate or need.share <= 0 for need in needs):
                for drive, lag in gate.waits.items():
                    gates.setdefault(lag, []).append((unit, drive))
        owed = least_shares(mine)
        for before, unit, lag in unit_delays(mine):
            if owed[before] > 0:
                links.setdefault(lag, []).append((unit, before, self._part(before, owed[before])))
        for lag, triples in links.items():
            after, earlier, parts = np.array(triples).T
            self._need(by_period[after, 0], by_period[earlier, parts], lag)
        for lag, pairs in gates.items():
            units, drives = np.array(pairs).T
            self._need(by_period[units, 0], self.complete[drives], lag)

    def _order_drives(self) -> None:
        for grid in (self.driven, self.complete):
            self._need(grid[:, :-1], grid[:, 1:])
        self._need(self.complete, self.driven)
        for index, drive in enumerate(self._mine.drives):
            driven, complete = self.driven[index], self.complete[index]
            self._zeros += [driven[: drive.first_work], complete[: drive.first_done]]
            for before, lag in drive.waits.items():
                self._need(driven, self.complete[before], lag)
        for before, after, lag in drive_delays(self._mine):
            self._need(self.complete[after], self.complete[before], lag)

    def _renumber(self) -> None:
        tails, heads = (np.concatenate(side) for side in zip(*self._arcs, strict=True))
        alive = ~reached(self.count, heads, tails, np.concatenate(self._zeros))
        number = np.where(alive, np.cumsum(alive) - 1, -1)
        self.count = int(alive.sum())
        kept = alive[tails]
        pairs = np.unique(number[tails[kept]] * self.count + number[heads[kept]])
        self.tails, self.heads = np.divmod(pairs, max(self.count, 1))
        for name in ("slices", "driven", "complete", "reclaimed"):
            setattr(self, name, number[getattr(self, name)])


class _Rows:
    """The objective and the side rows, from weights on what happens in each step."""

    def __init__(self, mine: Instance, graph: _Graph) -> None:
        self._mine, self._graph = mine, graph
        self._entries: list[tuple[Any, Any, Floats]] = []
        self._most: list[float] = []
        self._price: list[float] = []
        self._sources: list[tuple[Source | None, int]] = []

    def relaxation(self) -> Relaxation:
        mine, graph = self._mine, self._graph
        self._open(None, np.zeros(1))
        every = np.zeros(mine.periods, dtype=np.int64)
        self._ore(every, mine.draw_value, mine.sent_value, mine.reclaim_value)
        self._gains(every, graph.driven, -mine.drive_cost)
        for limit in mine.limits:
            self._flow(limit)
        for family in (self._fleets, self._crews, self._pins, self._gates):
            family()
        rows, nodes, weights = (np.concatenate(part) for part in zip(*self._entries, strict=True))
        matrix = csr_array((weights, (rows, nodes)), shape=(len(self._most), graph.count))
        matrix.data[np.abs(matrix.data) < 1e-13] = 0
        matrix.eliminate_zeros()
        return Relaxation(
            matrix[[0]].toarray()[0],
            graph.tails,
            graph.heads,
            matrix[1:],
            np.array(self._most[1:]),
            np.array(self._price[1:]),
            self._sources[1:],
            graph.edges,
            graph.slices[..., -1],
            graph.driven,
            graph.complete,
            graph.reclaimed[graph.reclaimed >= 0],
        )

    def _open(self, source: Source | None, most: Floats, price: Floats | None = None) -> Ints:
        """A row for each period that has a limit; -1 for the others."""
        rows = np.full(len(most), -1)
        for period in np.flatnonzero(np.isfinite(most)).tolist():
            rows[period] = len(self._most)
            self._most.append(float(most[period]))
            self._price.append(inf if price is None else float(price[period]))
            self._sources.append((source, period))
        return rows

    def _add(self, rows: Ints, nodes: Ints, weights: Floats | float) -> None:
        all_rows, all_nodes, all_weights = np.broadcast_arrays(rows, nodes, weights)
        kept = (all_rows >= 0) & (all_nodes >= 0) & (all_weights != 0)
        entries = (all_rows[kept].astype(np.int32), all_nodes[kept].astype(np.int32))
        self._entries.append((*entries, all_weights[kept].astype(float)))

    def _gains(self, rows: Ints, nodes: Ints, weights: Floats) -> None:
        """Weighs what cumulative nodes gain in each step of their last axis."""
        weights = np.broadcast_to(weights, nodes.shape)
        self._add(rows, nodes, weights)
        self._add(rows[1:], nodes[..., :-1], -weights[..., 1:])

    def _slices(self, rows: Ints, units: Ints, weights: Floats) -> None:
        """`weights` is by unit, slice and period, whatever the destination."""
        self._gains(rows, self._graph.slices[units, :, :, -1], weights)

    def _ore(self, rows: Ints, drawn: Floats, sent: Floats, reclaimed: Floats) -> None:
        graph, mine = self._graph, self._mine
        by_step = np.stack([*(drawn + extra for extra in sent), drawn], axis=-1)
        weights = graph.widths[:, :, None] * by_step.reshape(mine.count, 1, -1)
        nodes = graph.slices.reshape(weights.shape)
        self._gains(np.repeat(rows, len(sent) + 1), nodes, weights)
        self._add(rows, graph.reclaimed, reclaimed * mine.reclaim_limit)

    def _flow(self, limit: FlowLimit) -> None:
        price = None if limit.price is None else limit.price / self._mine.money
        rows = self._open(limit.source, limit.most, price)
        if not limit.cumulative:
            self._ore(rows, limit.drawn, limit.sent, limit.reclaimed)
            return
        periods = np.arange(self._mine.periods)
        for period in np.flatnonzero(rows >= 0).tolist():
            sent = limit.sent * (1 + limit.ahead * (periods == period))
            so_far = np.where(periods <= period, rows[period], -1)
            self._ore(so_far, limit.drawn, sent, limit.reclaimed)

    def _fleets(self) -> None:
        mine = self._mine
        for fleet in mine.fleets:
            metres = np.array([mine.drives[drive].metres for drive in fleet.drives]).reshape(-1, 1)
            scale = float(metres.mean()) if fleet.drives else 1.0
            for side, most, sign in (
                ("max", np.where(fleet.high < metres.sum(), fleet.high, inf), 1),
                ("min", np.where(fleet.low > 0, -fleet.low, inf), -1),
            ):
                rows = self._open(
                    Source("limits", f"development.{fleet.name}.{side}"), most / scale
                )
                self._gains(rows, self._graph.driven[fleet.drives], sign * metres / scale)

    def _lhd_weights(self) -> list[Floats]:
        """Weights on a unit's slices such that one period's draw never weighs more than one."""
        graph, rate = self._graph, self._mine.rules.max_draw
        found = [graph.widths / rate]
        # Slices a whole period of draw apart: one period finishes one or shares two of them.
        for anchor in (0, len(graph.edges) - 1):
            offset = (graph.starts - graph.starts[:, [anchor]]) / rate
            alike = np.abs(graph.widths - graph.widths[:, [anchor]]) < _CLOSE
            chosen = (
                alike & (np.abs(offset - offset.round()) < _CLOSE) & (graph.widths <= rate + _CLOSE)
            )
            if chosen[0].sum() * rate > 1 + _CLOSE and not any((chosen == f).all() for f in found):
                found.append(chosen.astype(float))
        return found

    def _crews(self) -> None:
        mine = self._mine
        for weights in self._lhd_weights():
            for crew in mine.crews:
                rows = self._open(crew.source, crew.most)
                self._slices(rows, crew.units, weights[crew.units, :, None])
        if self._graph.first_slice_is_start:
            rows = self._open(Source("limits", "max_starts"), mine.max_starts)
            self._gains(rows, self._graph.slices[~mine.begun, 0, :, -1], np.ones(1))

    def _pins(self) -> None:
        mine, graph = self._mine, self._graph
        final = graph.slices[:, :, -1, -1]
        for unit in mine.must_finish.tolist():
            row = self._open(Source("units", "pin", mine.project.units[unit].id), -np.ones(1))
            self._add(row, final[unit, -1:], -1.0)
        for unit, period in mine.deadlines.items():
            source = Source("units", "latest_start", mine.project.units[unit].id)
            row = self._open(source, -np.ones(1))
            self._add(row, graph.slices[unit, :1, period, -1], -1.0)

    def _gates(self) -> None:
        """Ore behind a drive has no tonnes or LHDs until the drive is complete."""
        mine, graph = self._mine, self._graph
        usual, rate = float(mine.tonnes.mean()) or 1.0, mine.rules.max_draw
        tonnes = (
            np.arange(mine.count),
            graph.widths * mine.tonnes[:, None] / usual,
            mine.capacity / usual,
        )
        lhds = self._lhd_weights()[-1]
        resources = [tonnes, *((crew.units, lhds, crew.most) for crew in mine.crews)]
        budget = _MOST_GATED_ENTRIES
        for gated in sorted(gated_units(mine), key=lambda gated: -len(gated.units)):
            options = []
            for users, weights, most in resources:
                units = np.intersect1d(users, gated.units, assume_unique=True)
                whole = weights[units].sum()
                if len(units) == len(gated.units) and most.min() < whole * rate:
                    options.append((most.min() / whole, units, weights, most))
            if not options:
                continue
            _, units, weights, most = min(options, key=lambda option: option[0])
            budget -= graph.slices[units].size
            if budget < 0:
                return
            limited = np.isfinite(most)
            rows = self._open(None, np.where(limited, 0.0, inf))
            self._slices(rows, units, weights[units, :, None])
            lag = min(gated.lag, mine.periods)
            complete = graph.complete[gated.drive, : mine.periods - lag]
            self._add(rows[lag:], complete, -np.where(limited, most, 0)[lag:])
