"""The colour of each unit, and the legend that explains it."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from PySide6.QtGui import QColor

from slc_desktop import figures
from slc_desktop.mine.arrays import Floats, Ints
from slc_desktop.mine.delivery import Delivery
from slc_desktop.mine.inputs.project import Project
from slc_desktop.schedule.result import Result

# Lightness falls all the way, so the order shows with any colour vision, and the darkest shade
# still carries dark text.
_STOPS = ("#fdf8c2", "#c5e8ae", "#7ccdb9", "#4aa8d1", "#7088e0")
_SHADES = 24
INK = QColor("#14202c")
#: The last colour is for a unit without a value.
PALETTE = [
    QColor(*(round(np.interp(shade, np.linspace(0, 1, len(_STOPS)), part)) for part in parts))
    for parts in [np.array([QColor(stop).getRgb() for stop in _STOPS]).T]
    for shade in np.linspace(0, 1, _SHADES)
] + [QColor("#cdb9a5")]

GRADE, TONNES, VALUE, START = "grade:", "tonnes", "value", "start"


@dataclass(frozen=True)
class Colouring:
    """`ticks` are the legend's labels at its two ends: one, if all units are alike."""

    title: str
    shades: Ints
    ticks: tuple[str, ...]
    absent: str
    values: Floats
    text: Callable[[float], str]

    def label(self, row: int) -> str:
        return "" if np.isnan(self.values[row]) else self.text(float(self.values[row]))


def choices(project: Project, solved: bool) -> dict[str, str]:
    grades = {GRADE + element.id: f"{element.id} grade" for element in project.elements}
    return grades | {TONNES: "Tonnes", VALUE: "Value"} | ({START: "Start period"} if solved else {})


def colouring(project: Project, choice: str, result: Result | None = None) -> Colouring:
    if choice == START and result:
        first = dict(
            zip((u.id for u in result.project.units), result.accounts.first_draw, strict=True)
        )
        starts = np.array([first.get(unit.id, -1) for unit in project.units], dtype=float)
        calendar = result.project.calendar
        return _scaled(
            f"Start {calendar.noun}",
            np.where(starts < 0, np.nan, starts),
            lambda period: calendar.label(round(period)),
            "Not mined",
        )
    if choice == VALUE:
        title = f"Value, undiscounted ({project.currency})"
        return _scaled(title, _values(project), figures.compact, "Loses money", least=0)
    for element in project.elements:
        if choice == GRADE + element.id:
            grades = np.array([unit.grades.get(element.id, np.nan) for unit in project.units])
            title = f"{element.id} grade ({element.grade_unit})"
            return _scaled(title, grades, grade_text, "No grade")
    tonnes = np.array([unit.ore_tonnes for unit in project.units], dtype=float)
    return _scaled("Ore (t)", tonnes, figures.compact, "Unknown")


def grade_text(grade: float) -> str:
    return f"{grade:.3g}" if abs(grade) < 0.1 else figures.number(grade, 2)


def _values(project: Project) -> Floats:
    """At the mean of the periods' prices and costs."""
    try:
        with np.errstate(all="ignore"):
            values: Floats = Delivery(project).value.mean(axis=1)
    except ValueError:  # A list of the wrong length, which the checks report.
        return np.full(len(project.units), np.nan)
    return values


def _scaled(
    title: str, values: Floats, text: Callable[[float], str], absent: str, least: float = -np.inf
) -> Colouring:
    values = np.where(np.abs(values) < 1e100, values, np.nan)
    known = values >= least
    shades = np.full(len(values), _SHADES, dtype=np.intp)
    ticks: tuple[str, ...] = ()
    if known.any():
        low, high = float(values[known].min()), float(values[known].max())
        share = (values[known] - low) / (high - low) if high > low else 0.5
        shades[known] = np.rint(share * (_SHADES - 1))
        ticks = (text(low), text(high)) if high > low else (text(low),)
    if np.isnan(values).all() and least == 0:
        absent = "Unknown"
    return Colouring(title, shades, ticks, "" if known.all() else absent, values, text)
