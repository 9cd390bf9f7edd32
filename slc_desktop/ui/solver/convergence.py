"""The best value and the bound against time."""

from collections.abc import Sequence

import numpy as np

from slc_desktop.optimize.events import Progress
from slc_desktop.schedule.objective import Objective
from slc_desktop.ui.charts.chart import Chart, Series, scaled_unit
from slc_desktop.ui.charts.view import ChartView

_SECONDS_BETWEEN_DRAWS = 0.5


class ConvergencePlot(ChartView):
    def __init__(self) -> None:
        super().__init__(placeholder="During a solve, the NPV and its bound are plotted here.")
        self._objective = Objective("NPV", "")
        self.steps: list[Progress] = []
        self._drawn_at = 0.0

    def begin(self, objective: Objective) -> None:
        self._objective, self.steps, self._drawn_at = objective, [], 0.0
        self.set_chart(None)

    def extend(self, steps: Sequence[Progress]) -> None:
        self.steps += steps

    def advance(self, seconds: float) -> None:
        if seconds - self._drawn_at >= _SECONDS_BETWEEN_DRAWS:
            self.draw_until(seconds)

    def draw_until(self, seconds: float) -> None:
        self._drawn_at = seconds
        if not self.steps:
            return
        steps = [*self.steps, self.steps[-1]]
        times = np.array([*(step.seconds for step in self.steps), max(seconds, steps[-1].seconds)])
        values = np.array([[step.value, step.bound] for step in steps], dtype=float).T
        # A first bound can be many times the last, and would flatten all that follows.
        span = None
        if np.isfinite(last := values[:, -1]).all():
            margin = max(np.ptp(last), 0.02 * np.abs(last).max(), 1.0)
            seen = values[np.isfinite(values)]
            span = (
                max(seen.min(), last.min() - 4 * margin),
                min(seen.max(), last.max() + 2 * margin),
            )
        scale, unit = scaled_unit(values[:, -1], self._objective.unit)
        self.set_chart(
            Chart(
                "",
                "Convergence",
                "Seconds",
                unit,
                (
                    Series(self._objective.name, values[0] / scale, "steps", 0),
                    Series("Bound", values[1] / scale, "steps", 3),
                ),
                times=times,
                span=None if span is None else (span[0] / scale, span[1] / scale),
            )
        )
