"""The Bienstock-Zuckerberg method: a valid bound in every round, and the relaxed optimum at last.

A small master program treats groups of nodes as one. Its duals price the side rows out, which
leaves a closure problem. That problem's weight is the bound, and its solution splits the groups.
"""

from math import inf

import numpy as np
from scipy.sparse import csr_array, eye_array, hstack, vstack

from slc_desktop.optimize import highs
from slc_desktop.optimize.arrays import Floats, Ints, Mask
from slc_desktop.optimize.closure import heaviest_closure, reached
from slc_desktop.optimize.matrix import Program
from slc_desktop.optimize.relaxation import Relaxation


class Pricing:
    """The relaxation with some nodes fixed. `penalty` is the price of passing a hard row."""

    def __init__(
        self,
        relaxation: Relaxation,
        penalty: float,
        groups: Ints,
        ones: Mask | None = None,
        zeros: Mask | None = None,
    ) -> None:
        self.relaxation, self.penalty = relaxation, penalty
        count = len(relaxation.value)
        self.ones = np.zeros(count, dtype=bool) if ones is None else ones
        self.zeros = np.zeros(count, dtype=bool) if zeros is None else zeros
        self._free = free = np.flatnonzero(~self.ones & ~self.zeros)
        number = np.full(count, -1)
        number[free] = np.arange(len(free))
        tails, heads = number[relaxation.tails], number[relaxation.heads]
        inner = (tails >= 0) & (heads >= 0)
        self._tails, self._heads = tails[inner], heads[inner]
        self._value = relaxation.value[free]
        self._rows = relaxation.rows if len(free) == count else relaxation.rows[:, free]
        self._most = relaxation.most - relaxation.rows @ self.ones
        self._fixed_value = float(relaxation.value @ self.ones)
        self._price = np.minimum(relaxation.price, penalty)
        self._loose = np.zeros(len(free), dtype=np.int64)
        loose = number[relaxation.loose]
        self._loose[loose[loose >= 0]] = 1 + np.arange((loose >= 0).sum())
        self._groups = _split(groups[free], self._loose)
        self._coarsened = -inf
        self.bound, self.value = inf, -inf
        self.point = self.ones.astype(float)
        self.duals = np.zeros(len(self._most))
        self._best_duals: Floats | None = None
        self.rounds = 0
        self.stalled = False

    @property
    def groups(self) -> Ints:
        groups = np.zeros(len(self.point), dtype=np.int64)
        groups[self._free] = self._groups + 2
        return groups + self.ones

    def branch(self, ones: Ints, zeros: Ints) -> "Pricing | None":
        """The same with more nodes fixed; None if they contradict each other."""
        graph = self.relaxation
        count = len(graph.value)
        up = self.ones | reached(count, graph.tails, graph.heads, ones)
        down = self.zeros | reached(count, graph.heads, graph.tails, zeros)
        if (up & down).any():
            return None
        child = Pricing(graph, self.penalty, self.groups, up, down)
        child.bound = self.bound
        return child

    def within(self, tolerance: float) -> bool:
        close = self.bound - self.value <= tolerance * max(abs(self.value), 1e-3)
        return self.stalled or (self.rounds > 0 and close)

    def step(self) -> None:
        self.rounds += 1
        shares = self._solve_master()
        weights = self._value - self._rows.T @ self.duals
        chosen, weight = heaviest_closure(weights, self._tails, self._heads)
        self.bound = min(self.bound, self._fixed_value + weight + float(self.duals @ self._most))
        size = self._groups.max(initial=0)
        finer = _split(self._groups, chosen)
        self.stalled = finer.max(initial=0) == size
        if size > _MOST_GROUPS and self.value > self._coarsened + 1e-9 * abs(self.value):
            self._coarsened = self.value
            levels = np.unique(shares.round(9), return_inverse=True)[1]
            finer = _split(_split(levels[self._groups], self._loose), chosen)
        self._groups = finer

    def _solve_master(self) -> Floats:
        groups = self._groups
        size, limits = int(groups.max(initial=0)) + 1, len(self._most)
        member = csr_array(
            (np.ones(len(groups)), groups, np.arange(len(groups) + 1)), shape=(len(groups), size)
        )
        tails, heads = groups[self._tails], groups[self._heads]
        apart = tails != heads
        tails, heads = np.divmod(np.unique(tails[apart] * size + heads[apart]), size)
        arcs = len(tails)
        order = csr_array(
            (
                np.tile([1.0, -1.0], arcs),
                np.column_stack([tails, heads]).ravel(),
                2 * np.arange(arcs + 1),
            ),
            shape=(arcs, size + limits),
        )
        program = Program(
            value=np.concatenate([np.bincount(groups, self._value, size), -self._price]),
            matrix=vstack([hstack([self._rows @ member, -eye_array(limits)]), order]).tocsc(),
            least=np.full(limits + arcs, -inf),
            most=np.concatenate([self._most, np.zeros(arcs)]),
            lower=np.zeros(size + limits),
            upper=np.concatenate([np.ones(size), np.full(limits, inf)]),
            integer=np.zeros(size + limits, dtype=bool),
        )
        outcome = highs.run(program)
        if outcome.point is None or outcome.duals is None:
            raise highs.SolverError("HiGHS could not solve the master program")
        self.value = self._fixed_value + outcome.bound
        self.duals = np.clip(outcome.duals[:limits], 0, self._price)
        self.point[self._free] = outcome.point[groups]
        return outcome.point[:size]


_MOST_GROUPS = 600


def _split(groups: Ints, by: Ints | Mask) -> Ints:
    """Numbers the distinct pairs from 0."""
    codes = groups * (int(by.max(initial=0)) + 1) + by
    used = np.bincount(codes) > 0
    return (np.cumsum(used) - 1)[codes]
