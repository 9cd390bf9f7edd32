"""The tornado and the spider of a sweep, painted for the screen or a picture."""

import math
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, QSize, QSizeF, Qt
from PySide6.QtGui import QColor, QContextMenuEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from slc_desktop import figures
from slc_desktop.planning.sensitivity import Factor, Sweep, change_text
from slc_desktop.schedule.objective import objective_of, value_and_bound
from slc_desktop.ui.charts.chart import scaled_unit
from slc_desktop.ui.charts.legend import Key, Legend, chart_font, screen_pixels, series_colour
from slc_desktop.ui.charts.pictures import Picture, picture_menu
from slc_desktop.ui.charts.view import paint_canvas
from slc_desktop.ui.common.theme import LIGHT, Colours, colours
from slc_desktop.ui.tables.model import RIGHT
from slc_desktop.ui.whatif.overlays import line_colour

_CENTRE = Qt.AlignmentFlag.AlignCenter
_LOWER, _HIGHER = 3, 0
_AXIS = 38
_PICTURE = QSize(900, 480)
_FAILED = ("infeasible", "no_schedule", "error")


class SweepPoint(NamedTuple):
    """A solved point, in the unit of the axis."""

    change: float
    value: float
    bound: float | None


class SweepPainter:
    """Shows what the solves pursue, since that is what their bounds are on."""

    def __init__(self, painter: QPainter, size: QSizeF, theme: Colours, sweep: Sweep, stale: bool):
        self._painter, self._size, self._theme, self._sweep = painter, size, theme, sweep
        self._mark = "STALE: " if stale else ""
        pairs = [value_and_bound(c.result) for c in (sweep.base, *sweep.cases.values()) if c.result]
        known = np.array([figure for pair in pairs for figure in pair if figure is not None])
        measure = objective_of(sweep.project).name
        unit = objective_of(sweep.project).unit
        self._scale, unit = scaled_unit(known, unit)
        self._axis_title = f"{measure} ({unit})"
        self._low, self._high = float(known.min() / self._scale), float(known.max() / self._scale)
        if self._high - self._low < 1e-6 * max(abs(self._high), 1):
            self._low, self._high = self._low - 1, self._high + 1
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)

    def _figures(self, factor: Factor, changes: Sequence[float]) -> list[SweepPoint]:
        solved = []
        for change in changes:
            if result := self._sweep.case(factor, change).result:
                value, bound = value_and_bound(result)
                bound = None if bound is None else bound / self._scale
                solved.append(SweepPoint(change, value / self._scale, bound))
        return solved

    def _ticks(self, low: float, high: float, count: float) -> dict[float, str]:
        rough = (high - low) / max(count, 2.5)
        power = 10.0 ** math.floor(math.log10(rough))
        step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= rough)
        decimals = max(0, -math.floor(math.log10(step) + 1e-9))
        steps = range(math.ceil(low / step), math.floor(high / step) + 1)
        return {n * step: figures.number(n * step, decimals) for n in steps}

    def _begin(self, title: str, keys: list[Key]) -> float:
        gap = Key("Proven gap", QColor(self._theme.text), "limit")
        legend = Legend(self._mark + title, [*keys, gap], self._size.width())
        legend.paint(self._painter, self._theme)
        self._painter.setFont(chart_font(pixels=11))
        return legend.height + 4

    def _text(self, box: QRectF, flags: Qt.AlignmentFlag, text: str, colour: str = "") -> None:
        self._painter.setPen(QColor(colour or self._theme.muted))
        fitted = self._painter.fontMetrics().elidedText(
            text, Qt.TextElideMode.ElideRight, int(box.width())
        )
        self._painter.drawText(box, flags, fitted)

    def _line(self, line: QLineF, colour: str | QColor, width: float = 1.0) -> None:
        self._painter.setPen(QPen(QColor(colour), width))
        self._painter.drawLine(line)

    def _whisker(self, line: QLineF) -> None:
        """From a schedule's value to its bound: the optimum lies along it."""
        if line.length() >= 1:
            self._painter.setPen(QPen(QColor(self._theme.text), 1.5, Qt.PenStyle.DotLine))
            self._painter.drawLine(line)
            across = QPointF(0, 3) if line.dx() else QPointF(3, 0)
            self._line(QLineF(line.p2() - across, line.p2() + across), self._theme.text)

    def tornado(self) -> None:
        sweep, theme, ranked = self._sweep, self._theme, self._sweep.ranked
        keys = [
            Key(f"Input {change_text(change)}", series_colour(theme, colour))
            for change, colour in ((sweep.changes[0], _LOWER), (sweep.changes[-1], _HIGHER))
        ]
        top, width = self._begin("Tornado", keys), self._painter.fontMetrics().horizontalAdvance
        left = min(max(width(factor.name) for factor in ranked), self._size.width() / 3) + 18
        area = QRectF(left, top, self._size.width() - left - 14, self._size.height() - top - _AXIS)
        margin = 0.05 * (self._high - self._low)
        low, high = self._low - margin, self._high + margin

        def x(value: float) -> float:
            return area.left() + area.width() * (value - low) / (high - low)

        for tick, text in self._ticks(low, high, area.width() / 56).items():
            self._line(QLineF(x(tick), area.top(), x(tick), area.bottom()), theme.grid)
            self._text(QRectF(x(tick) - 40, area.bottom() + 2, 80, 14), _CENTRE, text)
        self._text(QRectF(left, area.bottom() + 18, area.width(), 16), _CENTRE, self._axis_title)
        (base,) = self._figures(ranked[0], [0])
        pitch = area.height() / len(ranked)
        bar = min(pitch * 0.4, 16)
        for row, factor in enumerate(ranked):
            middle = area.top() + pitch * (row + 0.5)
            self._text(QRectF(4, middle - 8, left - 10, 16), RIGHT, factor.name, theme.text)
            for side, lane in ((-1, middle - bar), (1, middle)):
                self._bar(factor, side, QRectF(left, lane, area.width(), bar), base.value, x)
        self._line(QLineF(x(base.value), area.top(), x(base.value), area.bottom()), theme.text)
        if base.bound is not None:
            self._whisker(QLineF(x(base.value), area.top(), x(base.bound), area.top()))

    def _bar(
        self, factor: Factor, side: int, lane: QRectF, base: float, x: Callable[[float], float]
    ) -> None:
        """To the furthest point on this side that has a schedule, and says so if it falls short."""
        changes = sorted((c for c in self._sweep.changes if c * side > 0), key=abs)
        solved, note, end = self._figures(factor, changes), "", base
        last = self._sweep.case(factor, changes[-1])
        if solved:
            change, end, bound = solved[-1]
            box = QRectF(QPointF(x(base), lane.top()), QPointF(x(end), lane.bottom())).normalized()
            self._painter.fillRect(box, series_colour(self._theme, _HIGHER if side > 0 else _LOWER))
            if bound is not None:
                self._whisker(QLineF(x(end), lane.center().y(), x(bound), lane.center().y()))
            note = "gap not proven" if bound is None else ""
        if last.result is None:
            note = f"{change_text(changes[-1])}: {last.status.lower()}"
            note += f"; bar is {change_text(change)}" if solved else ""
        if note:
            width = self._painter.fontMetrics().horizontalAdvance(note) + 6
            # Across the base from the bar if there is room, and else over the bar.
            wanted = x(base) + 2 if end <= base else x(base) - 2 - width
            left = max(min(wanted, lane.right() + 12 - width), lane.left())
            box = QRectF(left, lane.top(), width, lane.height())
            if left != wanted:
                self._painter.fillRect(box.adjusted(0, 1, 0, -1), QColor(self._theme.canvas))
            ink = self._theme.error if last.state in _FAILED else self._theme.muted
            self._text(box.adjusted(0, -3, 0, 3), _CENTRE, note, ink)

    def spider(self) -> None:
        sweep, theme, painter = self._sweep, self._theme, self._painter
        inks = {f: series_colour(theme, line_colour(n)) for n, f in enumerate(sweep.factors)}
        top = self._begin("Spider", [Key(f.name, inks[f], "line") for f in sweep.ranked])
        changes = sorted([0, *sweep.changes])
        failed = {c: [f for f in inks if sweep.case(f, c).state in _FAILED] for c in changes}
        strip = 18 if any(failed.values()) else 0
        area = QRectF(70, top, self._size.width() - 84, self._size.height() - top - _AXIS - strip)
        margin = 0.05 * (self._high - self._low)
        low, high = self._low - margin, self._high + margin

        def at(change: float, value: float) -> QPointF:
            across = 0.5 + 0.46 * change / changes[-1]
            up = (value - low) / (high - low)
            return QPointF(area.left() + area.width() * across, area.bottom() - area.height() * up)

        for tick, text in self._ticks(low, high, area.height() / 30).items():
            y = at(0, tick).y()
            self._line(QLineF(area.left(), y, area.right(), y), theme.grid)
            self._text(QRectF(18, y - 8, 48, 16), RIGHT, text)
        below, every = area.bottom() + strip, math.ceil(len(changes) * 44 / max(area.width(), 1))
        for place, change in enumerate(changes, -(len(changes) // 2)):
            x = at(change, 0).x()
            if place % every == 0:
                text = change_text(change) if change else "Base"
                self._text(QRectF(x - 30, below + 2, 60, 14), _CENTRE, text)
            for n, factor in enumerate(failed[change]):
                centre = QPointF(x + 9 * (n - (len(failed[change]) - 1) / 2), below - 8)
                for arm in (QPointF(3, 3), QPointF(3, -3)):
                    self._line(QLineF(centre - arm, centre + arm), inks[factor], 2)
        unproven = any(f.bound is None for each in inks for f in self._figures(each, changes))
        title = (
            "Change in the input" + "   × no schedule" * bool(strip) + "   ○ no bound" * unproven
        )
        self._text(QRectF(area.left(), below + 18, area.width(), 16), _CENTRE, title)
        painter.save()
        painter.translate(4, self._size.height())
        painter.rotate(-90)
        self._text(QRectF(0, 0, self._size.height() - top + _AXIS, 16), _CENTRE, self._axis_title)
        painter.restore()
        for factor in reversed(sweep.ranked):
            self._leg(self._figures(factor, changes), changes, inks[factor], at)

    def _leg(
        self,
        solved: list[SweepPoint],
        changes: list[float],
        ink: QColor,
        at: Callable[[float, float], QPointF],
    ) -> None:
        """No line crosses a point that has no schedule."""
        points = {figure.change: at(figure.change, figure.value) for figure in solved}
        for one, next_one in pairwise(changes):
            if one in points and next_one in points:
                self._line(QLineF(points[one], points[next_one]), ink, 2)
        for change, _, bound in solved:
            if bound is not None:
                self._whisker(QLineF(points[change], at(change, bound)))
            self._painter.setPen(QPen(ink, 1.5))
            self._painter.setBrush(QColor(self._theme.canvas) if bound is None else ink)
            self._painter.drawEllipse(points[change], 2.5, 2.5)
        self._painter.setBrush(Qt.BrushStyle.NoBrush)


class SweepChart(QWidget):
    def __init__(self, name: str, draw: Callable[[SweepPainter], None]) -> None:
        super().__init__()
        self._name, self._draw = name, draw
        self._sweep: Sweep | None = None
        self._stale = False
        self.setAccessibleName(name)

    def show_sweep(self, sweep: Sweep | None, stale: bool) -> None:
        self._sweep, self._stale = sweep if sweep and sweep.base.result else None, stale
        self.setMinimumSize(290, 120 + 26 * len(sweep.factors) if sweep else 150)
        self.update()

    def picture(self) -> Picture | None:
        if (sweep := self._sweep) is None:
            return None

        def paint(painter: QPainter, rect: QRectF, scale: float) -> None:
            with screen_pixels(painter, rect, scale) as size:
                self._draw(SweepPainter(painter, size, LIGHT, sweep, self._stale))

        return Picture(self._name, _PICTURE, paint)

    def paintEvent(self, event: QPaintEvent) -> None:
        placeholder = "" if self._sweep else f"The {self._name.lower()} appears here."
        with QPainter(self) as painter:
            paint_canvas(painter, self.rect(), placeholder)
            if self._sweep is not None:
                size = QSizeF(self.size())
                self._draw(SweepPainter(painter, size, colours(), self._sweep, self._stale))

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        if picture := self.picture():
            picture_menu(self, picture).popup(event.globalPos())
