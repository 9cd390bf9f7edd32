"""From a Pyomo model to arrays.

Pyomo's own HiGHS interfaces are slower, and take over the output of the whole process.
"""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from slc_desktop.optimize.model.program import Program
from slc_desktop.optimize.model.pyomo_import import (
    LinearStandardFormCompiler,
    StandardFormFormat,
    pyo,
)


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


def compile_model(model: Any) -> tuple[Program, dict[int, int]]:
    """The program, and the column of each variable by its `id`."""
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
    return program, columns
