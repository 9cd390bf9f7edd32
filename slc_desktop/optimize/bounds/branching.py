"""Branching on the relaxation, for a lower bound than its own."""

import heapq
from dataclasses import dataclass, field
from math import inf

import numpy as np

from slc_desktop.mine.arrays import Floats, Ints
from slc_desktop.optimize import parameters as tune
from slc_desktop.optimize.bounds.pdhg import Pdhg, State
from slc_desktop.optimize.model.compiled import Compiled
from slc_desktop.optimize.problem.instance import Instance


class Brancher:
    """Most of the gap is in how the first levels open, so those decisions come first."""

    def __init__(self, instance: Instance, model: Compiled) -> None:
        self._model = model
        life = np.maximum(np.arange(instance.periods) - instance.first.min(), 0) / instance.periods
        urgency = np.exp(-tune.BRANCH_DECAY * life)
        chains = [1 if units else tune.BRANCH_CHAIN_WEIGHT for units in instance.opened_by]
        self._weights = np.zeros(len(model.program.value) + 2)
        self._weights[model.grids["complete"]] = np.outer(chains, urgency)
        self._weights[model.grids["started"]] = tune.BRANCH_UNIT_WEIGHT * urgency
        self._weights[model.grids["open"]] = tune.BRANCH_LIFE_WEIGHT

    def sides(self, point: Floats) -> list[tuple[Ints, float]]:
        """The columns to fix in each child, and their value. Empty if nothing is left to decide."""
        fraction = np.minimum(point, 1 - point)
        score = fraction * (fraction > tune.BRANCH_FRACTIONAL) * self._weights[:-2]
        for name in ("complete", "started", "open") if score.max() > 0 else ():
            grid = self._model.grids[name]
            for row, period in np.argwhere(grid == score.argmax()):
                # Only `open` falls with time.
                later, columns = float(name != "open"), grid[row]
                sides = ((columns[period:], later), (columns[: period + 1], 1 - later))
                return [(side[side >= 0], value) for side, value in sides]
        return []


@dataclass
class _Leaf:
    bound: float
    state: State
    fixed: list[tuple[Ints, float]] = field(default_factory=list)
    strides: int = 0

    def __lt__(self, other: "_Leaf") -> bool:
        return self.bound > other.bound


class Tree:
    """Every schedule lies in one leaf, so the highest bound of any leaf holds for them all."""

    def __init__(self, brancher: Brancher, root: Pdhg, bound: float) -> None:
        self._brancher, self._root = brancher, root
        self._leaves = [_Leaf(bound, root.state)]
        self._most_leaves = tune.TREE_BYTES / sum(part.nbytes for part in root.state)
        self._dropped, self.exhausted = -inf, False

    @property
    def bound(self) -> float:
        return max(self._leaves[0].bound, self._dropped)

    @property
    def point(self) -> Floats:
        """Of the most promising leaf."""
        return self._relaxed(self._leaves[0]).point

    def _relaxed(self, leaf: _Leaf) -> Pdhg:
        return self._root.resumed(leaf.state).fixing(leaf.fixed)

    def _solved(self, leaf: _Leaf) -> _Leaf:
        relaxed = self._relaxed(leaf)
        relaxed.advance(tune.STEPS_A_STRIDE)
        return _Leaf(min(leaf.bound, relaxed.bound()), relaxed.state, leaf.fixed, leaf.strides + 1)

    def grow(self, floor: float = -inf) -> None:
        """A leaf under the `floor`, the value of a known schedule, is of no more interest."""
        leaf = heapq.heappop(self._leaves)
        relaxed, sides = self._relaxed(leaf), []
        ripe = leaf.strides >= tune.STRIDES_A_LEAF or relaxed.within(
            leaf.bound, tune.LEAF_TOLERANCE
        )
        if ripe and len(self._leaves) < self._most_leaves:
            sides = self._brancher.sides(relaxed.point)
        children = [_Leaf(leaf.bound, leaf.state, [*leaf.fixed, side]) for side in sides]
        solved = sorted(map(self._solved, children or [leaf]))
        self.exhausted = solved[0].strides > 10 * tune.STRIDES_A_LEAF
        for child in solved:
            if child is solved[0] or child.bound >= floor:
                heapq.heappush(self._leaves, child)
            elif child.bound > self._dropped:
                self._dropped = child.bound
