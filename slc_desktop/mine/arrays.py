"""The array types, and values by period as arrays."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from slc_desktop.mine.inputs.fields import Limit, each_period

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Mask = NDArray[np.bool_]


def ratio(part: Floats, whole: Floats) -> Floats:
    """Not a number where the whole is 0."""
    return np.where(whole > 0, part / np.where(whole > 0, whole, 1), np.nan)


def period_matrix(values: Sequence[Limit], periods: int, absent: float = 0.0) -> Floats:
    """One row a value, one column a period."""
    rows = [each_period(value, periods, absent) for value in values]
    return np.array(rows, dtype=float).reshape(len(rows), periods)
