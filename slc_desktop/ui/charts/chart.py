"""A chart as plain values, apart from how it is drawn."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from slc_desktop.mine.arrays import Floats


@dataclass(frozen=True, eq=False)
class Series:
    """`values` has one number a period, and NaN where there is none.

    Bars are stacked, gains above zero and losses below. A limit is a dashed line across each
    period. Steps hold each value until the next time. `colour` counts in the theme's series;
    None is the colour of text.
    """

    name: str
    values: Floats
    style: Literal["bars", "line", "limit", "steps"]
    colour: int | None = None


@dataclass(frozen=True, eq=False)
class Chart:
    """The x axis has either `periods`, as their labels, or `times`.

    `group` names the tab that shows it. `span` overrides the range of the y axis.
    """

    title: str
    group: str
    x_label: str
    unit: str
    series: tuple[Series, ...]
    periods: tuple[str, ...] = ()
    times: Floats | None = None
    span: tuple[float, float] | None = None


def scaled_unit(values: Floats, unit: str) -> tuple[float, str]:
    """The divisor that keeps an axis in tonnes or money short, and the unit that results."""
    top = float(np.abs(values[np.isfinite(values)]).max(initial=0))
    if top >= 2e6:
        return 1e6, "Mt" if unit == "t" else f"{unit} million".strip()
    if top >= 1e4:
        return 1e3, "kt" if unit == "t" else f"{unit} thousand".strip()
    return 1.0, unit
