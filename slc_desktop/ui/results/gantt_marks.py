"""Pins and frozen periods, as the Gantt marks and names them."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QPainter, QPen

from slc_desktop.mine.inputs.project import Calendar
from slc_desktop.mine.inputs.rows import Unit
from slc_desktop.ui.charts.legend import chart_font
from slc_desktop.ui.common.theme import Colours

_TAGS = {"must_mine": "MUST", "never_mine": "NEVER"}


def is_pinned(unit: Unit) -> bool:
    return bool(unit.pin or unit.earliest_start or unit.latest_start)


def pin_text(calendar: Calendar, unit: Unit) -> str:
    parts = [unit.pin.replace("_", " ")] if unit.pin else []
    if unit.earliest_start and unit.earliest_start == unit.latest_start:
        parts.append(f"start in {calendar.name(unit.earliest_start - 1)}")
    else:
        ends = (("earlier", unit.earliest_start), ("later", unit.latest_start))
        parts += [f"start no {side} than {calendar.name(at - 1)}" for side, at in ends if at]
    return f"Pinned: {', '.join(parts)}"


def paint_tag(painter: QPainter, theme: Colours, unit: Unit, right: float, band: QRectF) -> float:
    """Beside the unit's name, ending at `right`. Returns the width that it takes."""
    text = _TAGS.get(unit.pin or "", "START")
    painter.setFont(chart_font(bold=True, pixels=9))
    width = painter.fontMetrics().horizontalAdvance(text) + 8
    box = QRectF(right - width, band.top() + 4, width, band.height() - 8)
    painter.fillRect(box, QColor(theme.muted if unit.pin == "never_mine" else theme.selection))
    painter.setPen(QColor(theme.canvas))
    painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)
    return width + 4


def paint_bracket(painter: QPainter, theme: Colours, x: float, band: QRectF, facing: int) -> None:
    """One end of the periods in which a unit may start. `facing` is 1 for the earliest, else -1."""
    x, top, bottom = x + facing, band.top() + 1, band.bottom() - 1
    corners = ((x + 5 * facing, top), (x, top), (x, bottom), (x + 5 * facing, bottom))
    painter.setPen(QPen(QColor(theme.selection), 2))
    painter.drawPolyline([QPointF(*corner) for corner in corners])


def paint_frozen(painter: QPainter, theme: Colours, area: QRectF) -> None:
    """Under the bars."""
    hatch = QColor(theme.accent)
    hatch.setAlpha(70)
    painter.fillRect(area, QBrush(hatch, Qt.BrushStyle.BDiagPattern))
    painter.fillRect(QRectF(area.right() - 1, 0, 2, area.bottom()), QColor(theme.accent))
    painter.fillRect(QRectF(area.left(), area.top() - 2, area.width(), 2), QColor(theme.accent))
