"""From the rules of the cumulative formulation to arrays."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
from scipy.sparse import csc_array, vstack

from slc_desktop.optimize import parameters as tune
from slc_desktop.optimize.clock import clock
from slc_desktop.optimize.model import cumulative, cuts
from slc_desktop.optimize.model.compiled import Compiled
from slc_desktop.optimize.model.program import Program
from slc_desktop.optimize.model.variables import Variables
from slc_desktop.optimize.problem.instance import Instance

_Families = Sequence[Callable[[Instance, Variables], cumulative.Family]]


def compile_cumulative(instance: Instance) -> Compiled:
    v = Variables(instance)
    value = v.linear(cumulative.net_present_value(instance, v), np.ones((1, 1), dtype=bool))[0]
    width, none = len(v.upper), np.zeros(0)
    empty = Program(
        value.toarray()[0], csc_array((0, width)), none, none, np.zeros(width), v.upper, v.integer
    )
    return _with(instance, Compiled(empty, v.grids, none.astype(int)), cumulative.FAMILIES)


def strengthen(instance: Instance, model: Compiled) -> Compiled:
    return _with(instance, model, cuts.FAMILIES)


def with_cautious_limits(instance: Instance, model: Compiled) -> Compiled:
    """For finding schedules only: these rows also shut out some that keep every rule."""
    cautious = any(limit.cautious for limit in instance.limits)
    return _with(instance, model, [cumulative.cautious_limits]) if cautious else model


def _with(instance: Instance, model: Compiled, families: _Families) -> Compiled:
    """Rows that no values of their variables can break are left out, and so are limits that are
    too wide for an open mine to reach.
    """
    v, program, sizes = Variables(instance), model.program, dict(model.families)
    parts = [(program.matrix.tocsr(), program.most, model.limit_periods)]
    is_open = np.isin(np.arange(len(v.upper)), v.open.columns)
    for family in families:
        for where, inequality, periods in family(instance, v):
            left, right = inequality.args
            matrix, constants = v.linear(left - right, where)
            periods = np.broadcast_to(periods, where.shape)[where]
            most_used = matrix.maximum(0) @ np.minimum(v.upper, 1) + constants
            kept = most_used + (periods >= 0) * (matrix @ is_open) > 1e-12
            parts.append((matrix[kept], -constants[kept], periods[kept]))
            sizes[family.__name__] = sizes.get(family.__name__, 0) + int(kept.sum())
    matrices, mosts, limits = zip(*parts, strict=True)
    most = np.concatenate(mosts)
    matrix, least = vstack(matrices, format="csr").tocsc(), np.full(len(most), -np.inf)
    clock.spend(tune.WORK_TO_BUILD_AN_ENTRY * matrix.nnz)
    program = replace(program, matrix=matrix, least=least, most=most)
    return Compiled(program, v.grids, np.concatenate(limits), sizes)
