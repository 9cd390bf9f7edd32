"""The tornado and the spider of a sweep. They show what the solves pursue, as the bounds do."""

from collections.abc import Callable

import numpy as np
from PySide6.QtCore import QPointF

from slc_desktop.figures import money
from slc_desktop.mine.arrays import Floats
from slc_desktop.planning.sensitivity import Sweep, change_text
from slc_desktop.schedule.objective import objective_of, value_and_bound
from slc_desktop.schedule.tax import TaxAccounts
from slc_desktop.ui.charts.chart import Chart, ChartNote, Key, Mark, Series, scaled_unit
from slc_desktop.ui.charts.view import ChartView
from slc_desktop.ui.whatif.overlays import line_colour

_LOWER, _HIGHER = 3, 0
_BAR = 0.36
_FAILED = ("infeasible", "no_schedule", "error")
_GAP = Key("Proven gap", "text", "limit")


def _figures(sweep: Sweep) -> tuple[list[float], Floats, Floats, str]:
    """The changes; values and bounds by ranked factor and change, or NaN; and the axis's title."""
    changes, objective = sorted([0, *sweep.changes]), objective_of(sweep.project)
    results = [[sweep.case(factor, change).result for change in changes] for factor in sweep.ranked]
    pairs = np.array([[value_and_bound(r) if r else (None, None) for r in row] for row in results])
    scale, unit = scaled_unit(pairs := pairs.astype(float), objective.unit)
    name = objective.name + " before tax" * bool(sweep.project.tax.rate and not objective.in_tonnes)
    return changes, pairs[..., 0] / scale, pairs[..., 1] / scale, f"{name} ({unit})"


def _range(*figures: Floats) -> tuple[float, float, float]:
    """The least and the most of the figures, and a margin to leave beyond them."""
    low, high = float(np.nanmin(figures)), float(np.nanmax(figures))
    return low, high, 0.05 * (high - low) if high - low > 1e-6 * max(abs(high), 1) else 1.0


def tornado(sweep: Sweep, title: str) -> Chart:
    """A bar goes to the furthest point that has a schedule, and says so if it falls short."""
    changes, values, bounds, axis = _figures(sweep)
    low, high, margin = _range(values, bounds)
    middle, top, solved = changes.index(0), -0.45, np.isfinite(values)
    base, marks, notes = values[0, middle], [], []
    for row, factor in enumerate(sweep.ranked):
        for side, last, colour in ((-1, 0, _LOWER), (1, len(changes) - 1, _HIGHER)):
            reached = next(n for n in range(last, middle - side, -side) if solved[row, n])
            end, bound, lane = values[row, reached], bounds[row, reached], row + side * _BAR / 2
            case, note = sweep.case(factor, changes[last]), ""
            if reached != middle:
                marks.append(Mark("bars", (base, end), (row, row + side * _BAR), colour))
                marks.append(Mark("limit", (end, bound), (lane, lane)))
                note = "gap not proven" if np.isnan(bound) else ""
            if reached != last:
                note = f"{change_text(changes[last])}: {case.status.lower()}"
                note += f"; bar is {change_text(changes[reached])}" if reached != middle else ""
            elif factor.kind == "tax-rate" and case.result:
                note = f"{money(TaxAccounts(case.result.accounts).npv, '')} after tax"
            if note:
                ink, right = "error" if case.state in _FAILED else "muted", bool(end <= base)
                notes.append(
                    ChartNote(note, high + margin if right else low - margin, lane, ink, right)
                )
    marks.append(Mark("line", (base, base), (top, len(values))))
    marks.append(Mark("limit", (base, bounds[0, middle]), (top, top)))
    keys = [Key(f"Input {change_text(changes[n])}", c) for n, c in ((0, _LOWER), (-1, _HIGHER))]
    names, across = tuple(f.name for f in sweep.ranked), (low - margin, high + margin)
    return Chart(
        title, "", axis, "", (), across=across, rows=names, marks=marks, notes=notes,
        keys=(*keys, _GAP),
    )  # fmt: skip


def spider(sweep: Sweep, title: str) -> Chart:
    """No line crosses a point that has no schedule: that is a cross under the lines."""
    changes, values, bounds, axis = _figures(sweep)
    low, high, margin = _range(values, bounds)
    inks = {factor: line_colour(sweep.factors.index(factor)) for factor in sweep.ranked}
    marks, crosses, rings = [], [], []
    for x, change in enumerate(changes):
        failed = [ink for f, ink in inks.items() if sweep.case(f, change).state in _FAILED]
        for n, ink in enumerate(failed):
            beside = 0.02 * len(changes) * (n - (len(failed) - 1) / 2)
            crosses.append(ChartNote("×", x + beside, low - 2 * margin, ink))
        for ink, value, bound in zip(inks.values(), values[:, x], bounds[:, x], strict=True):
            marks.append(Mark("limit", (x, x), (value, bound)))
            if np.isnan(bound) and not np.isnan(value):
                rings.append(ChartNote("○", x, value, ink))
    below = "Change in the input" + "   × no schedule" * any(crosses) + "   ○ no bound" * any(rings)
    lines = tuple(Series(f.name, values[n], "line", inks[f]) for n, f in enumerate(inks))
    labels = tuple(change_text(change) if change else "Base" for change in changes)
    span = (low - margin * (2 if crosses else 0.1), high + 0.1 * margin)
    return Chart(
        title, "", below, axis, lines, labels, span=span, marks=marks, notes=crosses + rings,
        keys=(_GAP,),
    )  # fmt: skip


class SweepChart(ChartView):
    def __init__(self, name: str, make: Callable[[Sweep, str], Chart]) -> None:
        super().__init__(placeholder=f"The {name.lower()} appears here.")
        self._name, self._make = name, make

    def show_sweep(self, sweep: Sweep | None, stale: bool) -> None:
        title = "STALE: " * stale + self._name.removesuffix(" chart")
        self.set_chart(
            self._make(sweep, title) if sweep and sweep.base.result and sweep.factors else None
        )
        self.setMinimumSize(290, 120 + 26 * len(sweep.factors) if sweep else 150)

    def tip_at(self, chart: Chart, place: QPointF) -> str:
        """The table below gives each figure with its bound."""
        return ""
