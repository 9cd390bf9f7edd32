"""Which rings to draw in one period, and which to leave to the next.

Rings are nodes of a linear program in which none is drawn further than one that it waits for. Its
answer may draw a large group in part, which no mine can. The latest rings of that group are then
struck out, again and again, until the group is small.
"""

from dataclasses import replace
from math import ceil, inf
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import coo_array, eye_array, hstack, vstack

from slc_desktop.mine.arrays import Floats, Ints, Mask
from slc_desktop.optimize.model import highs
from slc_desktop.optimize.model.program import Program
from slc_desktop.optimize.rings.demands import Demands
from slc_desktop.optimize.rings.problem import RingProblem
from slc_desktop.optimize.rings.watch import Watch

# Consecutive rings are joined, so that a program has about this many nodes.
_NODES = 1200
# Prices as multiples of a usual tonne's margin: of breaking a rule, and of missing a target when
# only the targets count.
_RULE_PRICE, _TARGET_PRICE = 300.0, 30.0
# Sooner is better even at a discount rate of 0.
_HASTE = 1e-3
# A dive that loses this share of the value is followed by branching.
_RUINED = 0.15
_DIVES, _STRUCK_SHARE, _SMALL_GROUP, _WHOLE = 14, 0.4, 0.01, 1e-4


class Outlook(NamedTuple):
    """`pool` has the rings that may be drawn now, in the order of the ring table.

    `coming` are those that are planned for this period or the next. If this period is the `last`,
    what it leaves is never drawn. `developed` marks the headings that are already needed.
    """

    period: int
    left: Floats
    pool: Ints
    coming: Mask
    last: bool
    developed: Mask


class RingChoice:
    """`caution` prices a blend that the next period would miss. That period can also draw less."""

    def __init__(
        self, problem: RingProblem, demands: Demands, outlook: Outlook, caution: float
    ) -> None:
        self._caution = caution
        self._problem, self._demands, self._outlook = problem, demands, outlook
        pool = outlook.pool
        drive = problem.table.drive[pool]
        starts = np.flatnonzero(np.diff(drive, prepend=-1))
        within = np.arange(len(pool)) - np.repeat(starts, np.diff(starts, append=len(pool)))
        joined = ceil(len(pool) / _NODES)
        self._node = np.cumsum(within % joined == 0) - 1
        self._count = int(self._node[-1]) + 1
        self._heads = self._node[starts]
        self._usual = float(outlook.left[pool].sum()) / self._count
        self._tonnes = self._summed(np.ones(len(problem.table)))
        self._node_drive = drive[within % joined == 0]
        self._program = self._built()
        self._most = self._program.most.copy()
        self._highs: Any = highs.load(self._program, {"presolve": "off"})

    def _summed(self, per_tonne: Floats) -> Floats:
        """For each node, in units of a usual node's tonnes."""
        pool = self._outlook.pool
        weights = per_tonne[pool] * self._outlook.left[pool] / self._usual
        return np.bincount(self._node, weights, self._count).astype(float)

    def _order(self) -> tuple[Ints, Ints]:
        """Nodes, and the nodes that they wait for. The headings follow the rings."""
        problem, pool, count = self._problem, self._outlook.pool, self._count
        nodes = np.full(len(problem.table), -1)
        nodes[pool] = self._node
        # A node waits for what its middle ring waits for. The steps keep the exact rules.
        speaks = np.zeros(len(nodes), dtype=bool)
        sizes = np.bincount(self._node)
        speaks[pool[np.cumsum(sizes) - 1 - (sizes - 1) // 2]] = True
        rings, awaited = problem.waits.rings, problem.waits.awaited
        own = problem.table.drive[rings] == problem.table.drive[awaited]
        kept = (nodes[rings] >= 0) & (nodes[awaited] >= 0) & (speaks[rings] | own)
        pairs = [np.column_stack([nodes[rings[kept]], nodes[awaited[kept]]])]
        headings, developed = problem.headings, self._outlook.developed
        units = problem.table.drive_unit[self._node_drive[self._heads]]
        links = [
            (head, count + row)
            for head, unit in zip(self._heads.tolist(), units.tolist(), strict=True)
            for row in headings.openers[unit]
            if not developed[row]
        ]
        links += [
            (count + row, count + before)
            for row, waits in enumerate(headings.waits)
            for before, _ in waits
            if not developed[before]
        ]
        both = np.unique(
            np.vstack([*pairs, np.array(links, dtype=np.int64).reshape(-1, 2)]), axis=0
        )
        both = both[both[:, 0] != both[:, 1]]
        return both[:, 0], both[:, 1]

    def _gains(self) -> Floats:
        """Of each node and heading, for being drawn now and not in the next period."""
        problem, (period, _, _, _, last, developed) = self._problem, self._outlook
        gains, costs = problem.values(period), problem.headings.costs[:, period]
        if not last:
            later = problem.discount[period + 1] / problem.discount[period] * (1 - _HASTE)
            gains = gains - later * problem.values(period + 1)
            costs = costs - later * problem.headings.costs[:, period + 1]
        gains = gains / problem.margin + _RULE_PRICE * (problem.due <= (1e9 if last else period))
        costs = np.maximum(costs, 0) * ~developed / (problem.margin * self._usual)
        return np.append(self._summed(gains), -costs)

    def _soft_rows(self) -> tuple[list[Floats], list[float], list[float]]:
        """Weights, limits and prices. The demands on this period come first, in their order."""
        problem, (period, left, _, coming, last, _) = self._problem, self._outlook
        rows, limits, prices = [], [], []
        for when in range(period, period + 1 + (not last)):
            for demand in self._demands.others:
                weights, most, price = (
                    demand.own + demand.shift[when],
                    demand.most[when],
                    _RULE_PRICE,
                )
                if demand.price is not None:
                    price = demand.price[when] / (problem.discount[period] * problem.margin)
                    price = min(price, _TARGET_PRICE)
                if when > period:
                    most, weights = most - weights[coming] @ left[coming], -weights * coming
                    price = (
                        self._caution if demand.price is None and demand.own.any() else price / 2
                    )
                rows.append(self._summed(weights))
                limits.append(most / self._usual)
                prices.append(price)
        if not last:
            # What does not fit into the next period puts off the whole mine.
            rows.append(-self._tonnes)
            limits.append((self._demands.capacity[period + 1] - left[coming].sum()) / self._usual)
            prices.append(1.0)
        return rows, limits, prices

    def _built(self) -> Program:
        problem, gains = self._problem, self._gains()
        width, rate = len(gains), problem.rate * problem.project.steps_per_period
        soft, limits, prices = self._soft_rows()
        room = (problem.project.ring_rules.max_drives or inf) * rate
        room = min(self._demands.capacity[self._outlook.period], room)
        dense = np.zeros((len(soft) + 1, width))
        dense[:, : self._count] = [*soft, self._tonnes]
        nodes, awaited = self._order()
        each = np.arange(len(nodes))
        order = coo_array(
            (np.repeat([1.0, -1.0], len(each)), (np.tile(each, 2), np.append(nodes, awaited))),
            shape=(len(each), width),
        )
        drives = np.unique(self._node_drive, return_inverse=True)[1]
        shape = (len(self._heads), width)
        rates = coo_array((self._tonnes, (drives, np.arange(self._count))), shape=shape)
        matrix = vstack([coo_array(dense), rates, order])
        matrix = hstack([matrix, -eye_array(matrix.shape[0], len(soft))]).tocsc()
        most = [*limits, room / self._usual, *[rate / self._usual] * shape[0], *[0.0] * len(each)]
        return Program(
            np.append(gains, -np.array(prices)),
            matrix,
            np.full(len(most), -inf),
            np.array(most),
            np.zeros(matrix.shape[1]),
            np.append(np.ones(width), np.full(len(soft), inf)),
            np.zeros(matrix.shape[1], dtype=bool),
        )

    def tighten(self, demand: int, tonnes: float) -> None:
        """Aims this far inside a demand of the period."""
        self._most[demand] = self._program.most[demand] - tonnes / self._usual
        self._highs.changeRowBounds(demand, -inf, self._most[demand])

    def _solved(self, lower: Floats, upper: Floats, watch: Watch) -> Floats | None:
        self._highs.changeColsBounds(self._count, np.arange(self._count), lower, upper)
        return highs.run_again(self._highs, watch.left) if watch.left else None

    def choose(self, orders: list[Floats], exactly: float, watch: Watch) -> Floats | None:
        """The share of each ring of the pool, by the best of these orders of striking rings out.

        Striking out can ruin a blend. For that, branching gets the seconds in `exactly`.
        """
        best, merit = None, -inf
        relaxed = self._solved(np.zeros(self._count), np.ones(self._count), watch)
        bound = -inf if relaxed is None else float(self._program.value @ relaxed)
        for order in orders:
            point = self._dive(np.bincount(self._node, order) / np.bincount(self._node), watch)
            if point is not None and self._program.value @ point > merit:
                best, merit = point, float(self._program.value @ point)
        if exactly > 0 and watch.left and merit < bound - _RUINED * abs(bound):
            point = self._whole(min(exactly, watch.left))
            if point is not None and (best is None or self._is_better(point, best)):
                best = point
        return None if best is None else best[self._node]

    def _is_better(self, whole: Floats, dived: Floats) -> bool:
        """A dive still has a small group in part, so its value is a little too high."""
        value = self._program.value
        return bool(value @ whole >= value @ dived - _SMALL_GROUP * abs(value @ dived))

    def _whole(self, seconds: float) -> Floats | None:
        """With every node drawn in full or not at all."""
        integer = np.arange(len(self._program.value)) < self._count
        program = replace(self._program, integer=integer, most=self._most)
        return highs.run(program, {**highs.LEAN, "time_limit": seconds, "mip_rel_gap": 0.01}).point

    def _dive(self, order: Floats, watch: Watch) -> Floats | None:
        lower, upper, tonnes = np.zeros(self._count), np.ones(self._count), self._tonnes
        point = self._solved(lower, upper, watch)
        for _ in range(_DIVES):
            if point is None:
                break
            shares = point[: self._count]
            group = np.flatnonzero((shares > _WHOLE) & (shares < 1 - _WHOLE))
            if len(group) < 3 or tonnes[group].sum() <= _SMALL_GROUP * (tonnes @ shares):
                break
            group = group[np.argsort(-order[group], kind="stable")]
            unwanted = tonnes[group] @ (1 - shares[group])
            struck = np.searchsorted(np.cumsum(tonnes[group]), _STRUCK_SHARE * unwanted) + 1
            upper[group[:struck]] = 0
            point = self._solved(lower, upper, watch)
        return point
