"""A mixed-integer program as plain arrays."""

from dataclasses import dataclass
from typing import Any

from slc_desktop.mine.arrays import Floats, Mask


@dataclass(frozen=True)
class Program:
    """Maximise `value @ x` for `least <= matrix @ x <= most` and `lower <= x <= upper`.

    `matrix` is a SciPy sparse array, compressed by columns.
    """

    value: Floats
    matrix: Any
    least: Floats
    most: Floats
    lower: Floats
    upper: Floats
    integer: Mask
