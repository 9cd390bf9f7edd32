"""The same figure of several results, as lines on one chart."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from slc_desktop.mine.arrays import Floats
from slc_desktop.mine.inputs.project import Project
from slc_desktop.schedule.accounts import Accounts
from slc_desktop.schedule.result import Result
from slc_desktop.ui.charts.chart import Chart, Series, scaled_unit

# The theme's series, in an order that keeps the first few far apart.
LINE_COLOURS = (0, 3, 2, 4, 5, 1, 7, 6)


class Overlay(NamedTuple):
    unit: str
    values: Callable[[Accounts], Floats]


def line_colour(place: int) -> int:
    rounds, within = divmod(place, len(LINE_COLOURS))
    return rounds * len(LINE_COLOURS) + LINE_COLOURS[within]


def overlays_of(project: Project) -> dict[str, Overlay]:
    def grade(row: int) -> Overlay:
        return Overlay(project.elements[row].grade_unit, lambda a: a.diluted_grade[row])

    stock = {"Stockpiled": Overlay("t", lambda a: a.inventory.sum(axis=0))}
    return {
        "Cumulative NPV": Overlay(project.currency, lambda a: np.cumsum(a.discounted)),
        "Plant feed": Overlay("t", lambda a: a.feed),
        "Ore mined, diluted": Overlay("t", lambda a: a.mined),
        **{
            f"{each.id} head grade, diluted": grade(row)
            for row, each in enumerate(project.elements)
        },
        "Development": Overlay("Metres", lambda a: a.metres.sum(axis=0)),
        "Cash flow": Overlay(project.currency, lambda a: a.cash_flow),
        **(stock if project.stockpiles else {}),
    }


def overlaid(
    project: Project, title: str, results: Sequence[tuple[str, Result | None]]
) -> Chart | None:
    """The first result is the base. Each keeps its colour, whichever others are missing."""
    unit, values = overlays_of(project)[title]
    lines = [
        (name, values(result.accounts), line_colour(place - 1) if place else "text")
        for place, (name, result) in enumerate(results)
        if result
    ]
    if not lines:
        return None
    scale, periods = 1.0, max(len(line) for _, line, _ in lines)
    if unit in ("t", project.currency):
        scale, unit = scaled_unit(np.concatenate([line for _, line, _ in lines]), unit)
    series = tuple(
        Series(name, np.append(line / scale, [np.nan] * (periods - len(line))), "line", colour)
        for name, line, colour in lines
    )
    labels = tuple(project.calendar.label(period) for period in range(periods))
    return Chart(title, "Scenarios", project.calendar.noun.capitalize(), unit, series, labels)
