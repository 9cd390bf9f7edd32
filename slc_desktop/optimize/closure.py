"""The heaviest closed set of a precedence graph, as a minimum cut."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order, maximum_flow

from slc_desktop.optimize.arrays import Floats, Ints, Mask

# SciPy's capacities are 32-bit.
_UNCUTTABLE = 2**30


def reached(count: int, tails: Ints, heads: Ints, seeds: Ints) -> Mask:
    """The seeds, and every node that a path of arcs leads to from one."""
    rows = np.concatenate([tails, np.full(len(seeds), count)])
    columns = np.concatenate([heads, seeds])
    graph = csr_array((np.ones(len(rows), dtype=bool), (rows, columns)), shape=(count + 1,) * 2)
    found = np.zeros(count + 1, dtype=bool)
    found[breadth_first_order(graph, count, return_predecessors=False)] = True
    return found[:-1]


def heaviest_closure(weights: Floats, tails: Ints, heads: Ints) -> tuple[Mask, float]:
    """A set that holds the head of each arc whose tail it holds, and a bound on its weight.

    Weights are rounded up to whole numbers, so no closed set weighs more than the bound.
    Arcs must be distinct.
    """
    count = len(weights)
    positive = float(weights[weights > 0].sum())
    if positive <= 0:
        return np.zeros(count, dtype=bool), 0.0
    scale = (_UNCUTTABLE - count - 1) / positive
    whole = np.ceil(np.maximum(weights * scale, -_UNCUTTABLE)).astype(np.int32)
    gains, losses = np.flatnonzero(whole > 0), np.flatnonzero(whole < 0)
    source, sink = count, count + 1
    rows = np.concatenate([tails, np.full(len(gains), source), losses]).astype(np.int32)
    columns = np.concatenate([heads, gains, np.full(len(losses), sink)]).astype(np.int32)
    uncuttable = np.full(len(tails), _UNCUTTABLE, dtype=np.int32)
    capacities = np.concatenate([uncuttable, whole[gains], -whole[losses]])
    graph = csr_array((capacities, (rows, columns)), shape=(count + 2,) * 2)
    flow = maximum_flow(graph, source, sink)
    residual = graph - flow.flow
    residual.eliminate_zeros()
    chosen = np.zeros(count + 2, dtype=bool)
    chosen[breadth_first_order(residual, source, return_predecessors=False)] = True
    return chosen[:count], (int(whole[gains].sum(dtype=np.int64)) - int(flow.flow_value)) / scale
