"""A chart as plain values, apart from how it is drawn."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from slc_desktop.mine.arrays import Floats

#: A place in the theme's series, or the name of one of its colours.
Ink = int | str


@dataclass(frozen=True, eq=False)
class Series:
    """`values` has one number a period, and NaN where there is none.

    Bars are stacked, gains above zero and losses below. A limit is a dashed line across each
    period. Steps hold each value until the next time. Dots are not joined.
    """

    name: str
    values: Floats
    style: Literal["bars", "line", "limit", "steps", "dots"]
    colour: Ink = "text"


class Mark(NamedTuple):
    """A box, a rule, or a dotted gap from a value to its bound. `strength` is its opacity."""

    style: Literal["bars", "line", "limit"]
    x: tuple[float, float]
    y: tuple[float, float]
    colour: Ink = "text"
    strength: float = 1.0


class ChartNote(NamedTuple):
    """`anchor` is the part of the text that is at `x`: 0 for its left end and 1 for its right."""

    text: str
    x: float
    y: float
    colour: Ink = "muted"
    anchor: float = 0.5


class Key(NamedTuple):
    name: str
    colour: Ink
    style: str = "bars"
    strength: float = 1.0


@dataclass(frozen=True, eq=False)
class Chart:
    """The x axis has either `periods`, as their labels, or numbers such as `times`.

    `group` names the tab that shows it. `span` and `across` override the ranges of y and x.
    """

    title: str
    group: str
    x_label: str
    unit: str
    series: tuple[Series, ...]
    periods: tuple[str, ...] = ()
    times: Floats | None = None
    span: tuple[float, float] | None = None
    across: tuple[float, float] | None = None
    marks: Sequence[Mark] = ()
    notes: Sequence[ChartNote] = ()
    #: In the legend, after those of the series.
    keys: tuple[Key, ...] = ()
    #: Texts in place of numbers on the left and the right. The first is at the top, where y is 0.
    rows: tuple[str, ...] = ()
    remarks: tuple[str, ...] = ()
    #: The title of a second y axis, and what it reads where the first reads 1.
    second_axis: tuple[str, float] | None = None
    #: For a chart over a table, with no legend or x axis: the pixels left of the first column.
    indent: int | None = None
    #: What a tooltip calls each period, where its label is not enough.
    names: tuple[str, ...] = ()
    #: So many of the `periods` in a row share a label, which stands at the first of them.
    label_every: int = 1


def scaled_unit(values: Floats, unit: str) -> tuple[float, str]:
    """The divisor that keeps an axis in tonnes or money short, and the unit that results."""
    top = float(np.abs(values[np.isfinite(values)]).max(initial=0))
    if top >= 2e6:
        return 1e6, "Mt" if unit == "t" else f"{unit} million".strip()
    if top >= 1e4:
        return 1e3, "kt" if unit == "t" else f"{unit} thousand".strip()
    return 1.0, unit
