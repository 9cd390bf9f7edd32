"""Branching on the relaxation: a tree for a lower bound, and dives for a better start."""

from dataclasses import dataclass
from math import inf

import numpy as np

from slc_desktop.mine.arrays import Floats
from slc_desktop.optimize import parameters as tune
from slc_desktop.optimize.bounds.pdhg import Pdhg
from slc_desktop.optimize.model.compiled import Compiled
from slc_desktop.optimize.problem.instance import Instance


@dataclass
class _Leaf:
    relaxed: Pdhg
    bound: float
    strides: int = 0

    def advance(self, strides: int) -> None:
        for _ in range(strides):
            self.relaxed.advance(tune.STEPS_A_STRIDE)
            self.bound = min(self.bound, self.relaxed.bound())
        self.strides += strides


class Brancher:
    """Most of the gap is in when the first levels open, so those decisions come first."""

    def __init__(self, instance: Instance, model: Compiled) -> None:
        self._instance, self._model = instance, model
        self._opening = sorted(
            {chain for access in instance.access_needs for chain in access.waits}
        )
        self._first = int(instance.first.min())
        life = np.maximum(np.arange(instance.periods) - self._first, 0) / instance.periods
        self._urgency = np.exp(-tune.BRANCH_DECAY * life)

    def _fractionality(self, point: Floats, name: str) -> Floats:
        shares = self._model.read(point, name)
        fractional: Floats = np.minimum(shares, 1 - shares)
        return np.where(fractional > tune.BRANCH_FRACTIONAL, fractional, 0)

    def _split(self, leaf: _Leaf, name: str, row: int, period: int) -> list[_Leaf]:
        """Done by this period, or not."""
        columns = self._model.grids[name][row]
        # Only `open` falls with time.
        later = float(name != "open")
        sides = ((columns[period:], later), (columns[: period + 1], 1 - later))
        children = [
            _Leaf(leaf.relaxed.fixing(side[side >= 0], value), leaf.bound) for side, value in sides
        ]
        for child in children:
            child.advance(tune.STRIDES_A_BRANCH)
        return children

    def children(self, leaf: _Leaf) -> list[_Leaf]:
        """None if the leaf has nothing left to decide."""
        point = leaf.relaxed.point
        chains = self._fractionality(point, "complete") * self._urgency
        units = self._fractionality(point, "started") * self._urgency * tune.BRANCH_UNIT_WEIGHT
        life = self._fractionality(point, "open") * tune.BRANCH_LIFE_WEIGHT
        weights = np.full((len(chains), 1), tune.BRANCH_CHAIN_WEIGHT)
        weights[self._opening] = 1
        name, fractional = max(
            (("complete", chains * weights), ("started", units), ("open", life)),
            key=lambda pair: pair[1].max(initial=0),
        )
        if fractional.max(initial=0) == 0:
            return []
        row, period = np.unravel_index(fractional.argmax(), fractional.shape)
        return self._split(leaf, name, int(row), int(period))

    def dive(self, root: Pdhg, decisions: int, random: np.random.Generator) -> Pdhg:
        """Settles the opening of levels period by period, mostly on the more promising side."""
        leaf = _Leaf(root.fork(), inf)
        for period in range(self._first, self._instance.periods):
            while (
                fractional := self._fractionality(leaf.relaxed.point, "complete")[
                    self._opening, period
                ]
            ).max(initial=0) > tune.FRACTIONAL:
                if decisions == 0:
                    return leaf.relaxed
                decisions -= 1
                chain = self._opening[
                    int(np.argmax(fractional * random.uniform(0.5, 1, len(fractional))))
                ]
                leaf.bound = inf
                leaf = max(
                    self._split(leaf, "complete", chain, period),
                    key=lambda child: (
                        child.bound + abs(child.bound) * random.normal(0, tune.DIVE_NOISE)
                    ),
                )
            columns = self._model.grids["complete"][self._opening, period]
            columns = columns[columns >= 0]
            leaf.relaxed = leaf.relaxed.fixing(columns, leaf.relaxed.point[columns].round())
        return leaf.relaxed


class Tree:
    """Every schedule lies in one leaf, so the highest bound of any leaf holds for them all."""

    def __init__(self, brancher: Brancher, root: Pdhg, bound: float) -> None:
        self._brancher = brancher
        self._leaves = [_Leaf(root, bound)]
        self._most_leaves = tune.TREE_BYTES / root.state_bytes
        self.exhausted = False

    @property
    def bound(self) -> float:
        return max(leaf.bound for leaf in self._leaves)

    def grow(self) -> None:
        leaf = max(self._leaves, key=lambda leaf: leaf.bound)
        if leaf.strides < tune.STRIDES_A_LEAF and not leaf.relaxed.within(
            leaf.bound, tune.LEAF_TOLERANCE
        ):
            leaf.advance(1)
            return
        children = self._brancher.children(leaf) if len(self._leaves) < self._most_leaves else []
        if children:
            self._leaves = [other for other in self._leaves if other is not leaf] + children
        else:
            leaf.advance(1)
            self.exhausted = leaf.strides > 4 * tune.STRIDES_A_LEAF
