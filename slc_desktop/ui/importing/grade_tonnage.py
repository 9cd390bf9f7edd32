"""The grade-tonnage curve, with the cut-off on it. A click sets the cut-off."""

import math

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from slc_desktop.mine.blocks.model import GradeTonnage
from slc_desktop.mine.blocks.reconciliation import Deposit
from slc_desktop.ui.charts.chart import scaled_unit
from slc_desktop.ui.charts.legend import chart_font
from slc_desktop.ui.common.theme import colours

_STEPS = 4
_Align = Qt.AlignmentFlag


def _axis_end(largest: float) -> float:
    """The least end that `_STEPS` round steps reach."""
    rough = max(largest, 1e-9) / _STEPS
    power = 10.0 ** math.floor(math.log10(rough))
    return _STEPS * next(
        power * f for f in (1, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10) if power * f >= rough
    )


class GradeTonnageChart(QWidget):
    picked = Signal(float)

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Grade-tonnage curve")
        self.setToolTip(
            "Tonnes at or above each cut-off, and their grade. Click to set the cut-off."
        )
        self.setCursor(Qt.CursorShape.CrossCursor)
        self.setMinimumHeight(150)
        self.curve: GradeTonnage | None = None
        self._grade, self._cut_off = "", 0.0

    def show_curve(self, deposit: Deposit, curve: GradeTonnage) -> None:
        element = deposit.elements[0]
        self.curve, self._grade = curve, f"{element.grade_unit} {element.id}"
        self.update()

    def mark(self, cut_off: float) -> None:
        self._cut_off = cut_off
        self.update()

    def _area(self) -> QRectF:
        return QRectF(self.rect()).adjusted(44, 28, -44, -38)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self.curve is not None and event.buttons() & Qt.MouseButton.LeftButton:
            area, last = self._area(), self.curve.cut_offs[-1]
            cut_off = (event.position().x() - area.left()) / area.width() * _axis_end(last)
            self.picked.emit(float(f"{min(max(cut_off, 0), last):.2g}"))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self.mousePressEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(colours().canvas))
            if self.curve is not None:
                painter.setFont(chart_font(pixels=11))
                self._paint(painter, self.curve)

    def _paint(self, painter: QPainter, curve: GradeTonnage) -> None:
        theme, area = colours(), self._area()
        divisor, unit = scaled_unit(curve.tonnes, "t")
        x_end = _axis_end(curve.cut_offs[-1])
        xs = area.left() + curve.cut_offs / x_end * area.width()
        for step in range(_STEPS + 1):
            x, y = (
                area.left() + area.width() * step / _STEPS,
                area.top() + area.height() * step / _STEPS,
            )
            painter.setPen(QColor(theme.grid))
            painter.drawLine(QPointF(area.left(), y), QPointF(area.right(), y))
            painter.setPen(QColor(theme.muted))
            label = f"{x_end * step / _STEPS:g}"
            painter.drawText(QRectF(x - 30, area.bottom() + 3, 60, 16), _Align.AlignCenter, label)
        under = QRectF(0, area.bottom() + 19, self.width(), 16)
        painter.drawText(under, _Align.AlignCenter, f"Cut-off ({self._grade})")
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for values, colour, title, on_left in (
            (curve.tonnes / divisor, theme.accent, f"Ore ({unit})", True),
            (curve.grades, theme.warning, f"Its grade ({self._grade})", False),
        ):
            end = _axis_end(values.max())
            painter.setPen(QPen(QColor(colour), 2))
            ys = area.bottom() - values / end * area.height()
            painter.drawPolyline([QPointF(x, y) for x, y in zip(xs, ys, strict=True)])
            self._paint_axis(painter, title, end, on_left)
        x = area.left() + float(np.clip(self._cut_off / x_end, 0, 1)) * area.width()
        painter.setPen(QPen(QColor(theme.text), 1, Qt.PenStyle.DashLine))
        painter.drawLine(QPointF(x, area.top()), QPointF(x, area.bottom()))

    def _paint_axis(self, painter: QPainter, title: str, end: float, on_left: bool) -> None:
        area = self._area()
        outer, inner = (_Align.AlignLeft, _Align.AlignRight)[:: 1 if on_left else -1]
        painter.drawText(QRectF(8, 3, self.width() - 16, 16), outer, title)
        for step in range(_STEPS + 1):
            y = area.bottom() - area.height() * step / _STEPS - 8
            box = QRectF(0 if on_left else area.right() + 5, y, 39, 16)
            painter.drawText(box, inner | _Align.AlignVCenter, f"{end * step / _STEPS:,g}")
