"""The colour of each unit, and the legend that explains it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from PySide6.QtGui import QColor

from slc_desktop import figures
from slc_desktop.mine.arrays import Floats, Ints, ratio
from slc_desktop.mine.delivery import Delivery
from slc_desktop.mine.edits.drives import units_as_shown
from slc_desktop.mine.flow.model import flow_of
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.rings.table import RingTable, ring_table
from slc_desktop.schedule.cave_check import FindingKind
from slc_desktop.schedule.result import Result

# Lightness falls all the way, so the order shows with any colour vision, and the darkest shade
# still carries dark text.
_STOPS = ("#fdf8c2", "#c5e8ae", "#7ccdb9", "#4aa8d1", "#7088e0")
_SHADES = 24
INK = QColor("#14202c")


def palette_through(stops: tuple[str, ...]) -> list[QColor]:
    """The last colour is for a unit without a value."""
    parts = np.array([QColor(stop).getRgb() for stop in stops]).T
    return [
        QColor(*(round(np.interp(shade, np.linspace(0, 1, len(stops)), part)) for part in parts))
        for shade in np.linspace(0, 1, _SHADES)
    ] + [QColor("#cdb9a5")]


PALETTE = palette_through(_STOPS)

_FINDING_COLOURS = {
    FindingKind.UNDERCUT: QColor("#ee7457"),
    FindingKind.SINKING: QColor("#cf94cf"),
    FindingKind.STEP: QColor("#f5d547"),
    FindingKind.ABANDONED: QColor("#5aaee6"),
    FindingKind.IDLING: QColor("#3fb68f"),
}
_NO_FINDING = QColor("#e6dccb")
# A unit with several findings takes the colour of the last of these. The rarer come later.
_PAINTING_ORDER = (
    FindingKind.STEP,
    FindingKind.SINKING,
    FindingKind.IDLING,
    FindingKind.UNDERCUT,
    FindingKind.ABANDONED,
)

GRADE, TONNES, VALUE, START, FINDING = "grade:", "tonnes", "value", "start", "finding"
DRAWN_GRADE, EXTRACTION = "drawn grade:", "extraction"


@dataclass(frozen=True)
class Colouring:
    """`ticks` are the legend's labels at its two ends: one, if all units are alike.

    `shades` are places in `palette`. With `classes`, the colours are named and not a scale.
    `rings` colours the rings on the same scale. Without it, a ring has the colour of its unit.
    """

    title: str
    shades: Ints
    ticks: tuple[str, ...]
    absent: str
    values: Floats
    text: Callable[[float], str]
    classes: tuple[tuple[str, QColor], ...] = ()
    rings: "Colouring | None" = None

    def ring_shades(self, table: RingTable) -> Ints:
        return self.shades[table.unit] if self.rings is None else self.rings.shades

    @property
    def palette(self) -> list[QColor]:
        return [colour for _, colour in self.classes] or PALETTE

    def label(self, row: int) -> str:
        return "" if np.isnan(self.values[row]) else self.text(float(self.values[row]))


def choices(project: Project, solved: bool) -> dict[str, str]:
    grades = {GRADE + element.id: f"{element.id} grade" for element in project.elements}
    if project.drives:
        grades |= {DRAWN_GRADE + e.id: f"{e.id} as drawn" for e in project.elements}
        grades[EXTRACTION] = "Extraction"
    scheduled = {START: "Start period", FINDING: "Cave check"} if solved else {}
    return grades | {TONNES: "Tonnes", VALUE: "Value"} | scheduled


def colouring(project: Project, choice: str, result: Result | None = None) -> Colouring:
    if choice == START and result:
        first = dict(
            zip((u.id for u in result.project.units), result.accounts.first_draw, strict=True)
        )
        starts = np.array([first.get(unit.id, -1) for unit in project.units], dtype=float)
        calendar = result.project.calendar
        return scaled(
            f"Start {calendar.noun}",
            np.where(starts < 0, np.nan, starts),
            lambda period: calendar.label(round(period)),
            "Not mined",
        )
    if choice == FINDING and result:
        return _by_finding(project, result)
    if choice == VALUE:
        title = f"Value, undiscounted ({project.currency})"
        return scaled(title, _values(project), figures.compact, "Loses money", least=0)
    if choice == EXTRACTION and project.drives:
        table, text = ring_table(project), partial(figures.percent, decimals=0)
        means = ratio(table.by_unit(table.tonnes * table.extraction), table.by_unit(table.tonnes))
        return with_rings("Extraction", means, table.extraction, text, "No rings")
    for row, element in enumerate(project.elements):
        if choice == DRAWN_GRADE + element.id and project.drives:
            flow, title = flow_of(project), f"{element.id} grade as drawn ({element.grade_unit})"
            title += "" if project.flow.calibrated else ", uncalibrated"
            means = ratio(flow.table.by_unit(flow.content[row]), flow.table.by_unit(flow.tonnes))
            rings = ratio(flow.content[row], flow.tonnes)
            return with_rings(title, means, rings, grade_text, "No ring is drawn")
        if choice == GRADE + element.id:
            grades = np.array(
                [unit.grades.get(element.id, np.nan) for unit in units_as_shown(project)]
            )
            title = f"{element.id} grade in situ ({element.grade_unit})"
            if project.drives:
                rings = ring_table(project).grades[row]
                return with_rings(title, grades, rings, grade_text, "No grade")
            return scaled(title, grades, grade_text, "No grade")
    tonnes = np.array([unit.ore_tonnes for unit in units_as_shown(project)], dtype=float)
    return scaled("Ore in situ (t)", tonnes, figures.compact, "Unknown")


def with_rings(
    title: str, units: Floats, rings: Floats, text: Callable[[float], str], absent: str
) -> Colouring:
    """The scale leaves out the few most extreme rings, which would make all the rest look alike."""
    values = np.concatenate([units, rings])
    ends = np.sort(values[np.isfinite(values)])
    if len(ends):
        usual = np.append(ends[[len(ends) // 100, -1 - len(ends) // 100]], units)
        low, high = np.nanmin(usual), np.nanmax(usual)
        low, high = (low, high) if low < high else (ends[0], ends[-1])
    both = scaled(title, values.clip(low, high) if len(ends) else values, text, absent)
    if len(both.ticks) == 2:
        ticks = "≤" * int(ends[0] < low) + both.ticks[0], "≥" * int(ends[-1] > high) + both.ticks[1]
        both = replace(both, ticks=ticks)
    of_units, of_rings = (
        replace(both, shades=both.shades[part], values=values[part])
        for part in (slice(len(units)), slice(len(units), None))
    )
    return replace(of_units, rings=of_rings)


def _by_finding(project: Project, result: Result) -> Colouring:
    findings = result.findings
    painted = sorted(enumerate(findings), key=lambda item: _PAINTING_ORDER.index(item[1].kind))
    shade_of = {name: shade for shade, finding in painted for name in finding.units}
    shades = np.array([shade_of.get(unit.id, len(findings)) for unit in project.units], np.intp)
    classes = [(finding.kind.value, _FINDING_COLOURS[finding.kind]) for finding in findings]
    classes.append(("No finding", _NO_FINDING))
    values = np.where(shades < len(findings), shades, np.nan)
    words = [name.split()[0] for name, _ in classes]
    return Colouring("Cave check", shades, (), "", values, lambda n: words[int(n)], tuple(classes))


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


def scaled(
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
