"""The grade-tonnage curve, with the cut-off on it. A click sets the cut-off."""

from dataclasses import replace

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QMouseEvent

from slc_desktop.mine.blocks.model import GradeTonnage
from slc_desktop.ui.charts.chart import Chart, Mark, Series, scaled_unit
from slc_desktop.ui.charts.view import ChartView


class GradeTonnageChart(ChartView):
    picked = Signal(float)

    def __init__(self, picking: bool = True) -> None:
        super().__init__()
        click = " Click to set the cut-off." * picking
        self.setToolTip(f"Tonnes at or above each cut-off, and their mean.{click}")
        if picking:
            self.setCursor(Qt.CursorShape.CrossCursor)

    def show_curve(self, curve: GradeTonnage, measure: str, grade: str) -> None:
        """`measure` is what the curve is of, such as "grade", and `grade` is its unit."""
        if not len(curve.cut_offs):
            self.set_chart(None)
            return
        divisor, unit = scaled_unit(curve.tonnes, "t")
        tonnes, self._last = curve.tonnes / divisor, float(curve.cut_offs[-1])
        self._top = float(tonnes.max()) or 1.0
        ratio = (float(curve.grades.max()) or 1.0) / self._top
        lines = (
            Series("Ore", tonnes, "line", 0),
            Series(f"Its {measure}", curve.grades / ratio, "line", 3),
        )
        chart = Chart(
            "", "Grade-tonnage curve", f"Cut-off ({grade})", f"Ore ({unit})", lines,
            times=curve.cut_offs, span=(0, self._top), across=(0, self._last or 1.0),
            second_axis=(f"Its {measure} ({grade})", ratio),
        )  # fmt: skip
        self.set_chart(chart)

    def mark(self, cut_off: float) -> None:
        if self.chart is not None:
            x = min(max(cut_off, 0), self._last)
            self.set_chart(replace(self.chart, marks=[Mark("limit", (x, x), (0, 2 * self._top))]))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self.plot is not None and event.buttons() & Qt.MouseButton.LeftButton:
            cut_off = self.plot.place_of(event.position().toPoint()).x()
            self.picked.emit(float(f"{min(max(cut_off, 0), self._last):.2g}"))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self.mousePressEvent(event)
