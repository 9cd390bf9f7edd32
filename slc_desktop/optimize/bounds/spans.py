"""Each limit once more, summed over spans of periods. This adds nothing but speed.

A limit in one period is a row in differences, drawn(t) - drawn(t-1). A first-order method passes a
price along such rows by one period a step, so on months it needs thousands of steps to learn that
the plant is full for years. Summed over a span, the differences cancel, and the row reaches across
the span at once. With spans of 3, 9, 27 and so on, monthly mines need a fifth of the steps.
"""

from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array, vstack

from slc_desktop.optimize import parameters as tune
from slc_desktop.optimize.model.compiled import Compiled


def with_spans(model: Compiled) -> Compiled:
    program, chosen = model.program, np.flatnonzero(model.limit_periods >= 0)
    matrix = program.matrix.tocsr()
    rows, periods = matrix[chosen], model.limit_periods[chosen]
    sizes = np.diff(rows.indptr)
    # The rows of one limit stand together, in the order of their periods.
    begins = np.diff(periods, prepend=-2) != 1
    place = np.arange(len(chosen)) - np.flatnonzero(begins)[np.cumsum(begins) - 1]
    parts, width = [(matrix, program.most, model.limit_periods)], tune.SPAN_GROWTH
    while width // tune.SPAN_GROWTH <= place.max(initial=-1):
        firsts = np.flatnonzero(place % width == 0)
        span = np.cumsum(place % width == 0) - 1
        summing = csr_array((np.ones(len(span)), (span, np.arange(len(span)))))
        sums = summing @ rows
        sums.eliminate_zeros()
        new = np.bincount(span) > width // tune.SPAN_GROWTH
        short = np.diff(sums.indptr) <= tune.SPAN_ENTRIES * np.maximum.reduceat(sizes, firsts)
        kept = new & short
        parts.append((sums[kept], (summing @ program.most[chosen])[kept], periods[firsts][kept]))
        width *= tune.SPAN_GROWTH
    matrices, mosts, limits = zip(*parts, strict=True)
    most = np.concatenate(mosts)
    longer = replace(
        program,
        matrix=vstack(matrices, format="csr").tocsc(),
        least=np.full(len(most), -np.inf),
        most=most,
    )
    return replace(model, program=longer, limit_periods=np.concatenate(limits))
