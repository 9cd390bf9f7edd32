"""From a Pyomo model to arrays.

Pyomo's own HiGHS interfaces are slower, and take over the output of the whole process.
"""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from slc_desktop.mine.arrays import Ints
from slc_desktop.optimize.model import cumulative
from slc_desktop.optimize.model.compiled import GRIDS, Compiled
from slc_desktop.optimize.model.program import Program
from slc_desktop.optimize.model.pyomo_import import (
    LinearStandardFormCompiler,
    StandardFormFormat,
    pyo,
)
from slc_desktop.optimize.problem.instance import Instance


@contextmanager
def collector_paused() -> Iterator[None]:
    """Halves the time to build a model, which makes millions of objects and no garbage."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()


def compile_model(model: Any) -> tuple[Program, dict[int, int], list[int]]:
    """The program, the column of each variable by its `id`, and the `id` of each row."""
    form = LinearStandardFormCompiler().write(
        model, format=StandardFormFormat.MIXED_STANDARD_FORM, set_sense=pyo.maximize
    )
    side = np.array([row.bound_type for row in form.rows])
    limit = np.array(form.rhs, dtype=float)
    bounds = np.array([variable.bounds for variable in form.columns], dtype=float)
    program = Program(
        value=form.c.toarray()[0],
        matrix=form.A.tocsc(),
        least=np.where(side <= 0, limit, -np.inf),
        most=np.where(side >= 0, limit, np.inf),
        lower=np.nan_to_num(bounds[:, 0], nan=-np.inf),
        upper=np.nan_to_num(bounds[:, 1], nan=np.inf),
        integer=np.array([variable.is_integer() for variable in form.columns]),
    )
    columns = {id(variable): column for column, variable in enumerate(form.columns)}
    return program, columns, [id(row.constraint) for row in form.rows]


def compile_cumulative(instance: Instance) -> Compiled:
    with collector_paused():
        model, periods = cumulative.build(instance)
        program, columns, rows = compile_model(model)
        piles = len(instance.project.stockpiles)
        sizes = {
            "sent": piles * instance.count,
            "reclaimed": piles,
            "excess": len(instance.limits),
            "open": len(instance.open_cost),
        }
        sizes |= dict.fromkeys(("driven", "complete"), len(instance.chains))
        grids: dict[str, Ints] = {}
        for name in GRIDS:
            grids[name] = np.full((sizes.get(name, instance.count), instance.periods), -1)
            for cell, variable in model.component(name).items():
                grids[name][cell] = columns.get(id(variable), -1)
        return Compiled(program, grids, np.array([periods.get(row, -1) for row in rows]))
