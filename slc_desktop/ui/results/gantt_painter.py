"""Paints rows of the Gantt, on the screen or on paper."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QPainter, QPen

from slc_desktop import figures
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.inputs.rows import Unit
from slc_desktop.schedule.accounts import TRACE
from slc_desktop.schedule.rings.schedule import GRAIN
from slc_desktop.schedule.rings.verifier import RingResult
from slc_desktop.ui.charts.chart import Key
from slc_desktop.ui.charts.legend import LEFT, RIGHT, Legend, chart_font, label_step, series_colour
from slc_desktop.ui.common.theme import Colours
from slc_desktop.ui.document.document import Selection
from slc_desktop.ui.results.gantt_rows import Place, Row, Scheduled, is_pinned

ROW = 21
HEADER = 24
NAMES = 190
TOTALS = 72
INDENT = 14
_DRAW, _DEVELOPMENT = 0, 3
_TINT = 0.2
_TAGS = {"must_mine": "MUST", "never_mine": "NEVER"}
_CENTRE = Qt.AlignmentFlag.AlignCenter


@dataclass(frozen=True)
class Timeline:
    """Where the periods lie across a Gantt of this width. `start` and `end` are in periods."""

    width: float
    start: float
    end: float

    @property
    def room(self) -> float:
        return max(self.width - NAMES - TOTALS, 1.0)

    @property
    def column(self) -> float:
        return self.room / (self.end - self.start)

    def left_of(self, period: float) -> float:
        return NAMES + (period - self.start) * self.column

    def time_at(self, x: float) -> float:
        return self.start + (x - NAMES) / self.column

    def period_at(self, x: float) -> int | None:
        return int(self.time_at(x)) if NAMES <= x < NAMES + self.room else None


def gantt_legend(width: float, rings: bool = False) -> Legend:
    drawn = Key("Drive drawn, kt" if rings else "Unit drawn, %", _DRAW)
    return Legend("", [Key("Heading driven, %", _DEVELOPMENT), drawn], width)


def share_text(share: float) -> str:
    """Never 0% for some work, nor 100% for less than the whole."""
    if share < 0.005:
        return "<1%"
    return ">99%" if 0.995 <= share < 1 - 1e-6 else f"{share:.0%}"


@lru_cache(maxsize=256)
def _shade(theme: Colours, series: int, tenths: int) -> tuple[QColor, QColor]:
    """The fill of a cell, stronger with its share, and the colour of text on it."""
    weight = 0.35 + 0.065 * tenths
    ends = series_colour(theme, series), QColor(theme.canvas)
    full, empty = (np.array([c.redF(), c.greenF(), c.blueF()]) for c in ends)
    mixed = weight * full + (1 - weight) * empty
    bright = mixed**2.2 @ (0.2126, 0.7152, 0.0722) > 0.2
    return QColor.fromRgbF(*mixed), QColor("#10161d" if bright else "#ffffff")


@dataclass
class GanttPainter:
    """`folded` is None on paper, where nothing can be unfolded.

    The pins and frozen periods are those of `today`, if the project has moved on from the result.
    """

    painter: QPainter
    result: Scheduled
    theme: Colours
    timeline: Timeline
    selection: Selection = field(default_factory=Selection)
    folded: Collection[Place] | None = None
    today: Project | None = None

    def paint(self, rows: Sequence[Row], marked: int | None = None) -> None:
        """The header at the origin, and the rows below it. `marked` is a period or a ring step."""
        painter, line = self.painter, self.timeline
        tops = range(HEADER, HEADER + ROW * len(rows), ROW)
        bottom = HEADER + ROW * len(rows)
        painter.fillRect(QRectF(0, 0, line.width, HEADER), QColor(self.theme.panel))
        for row, top in zip(rows, tops, strict=True):
            self._paint_name(row, top)
        self._paint_titles(bottom)
        painter.save()
        painter.setClipRect(QRectF(NAMES, 0, line.room, bottom), Qt.ClipOperation.IntersectClip)
        if marked is not None:
            each = (
                self.result.accounts.steps_per_period if isinstance(self.result, RingResult) else 1
            )
            band = QRectF(line.left_of(marked / each), 0, line.column / each, bottom)
            painter.fillRect(band, series_colour(self.theme, "accent", _TINT))
        self._paint_periods(bottom)
        if frozen := (self.today or self.result.project).frozen:
            span = QRectF(line.left_of(0), HEADER, line.column * frozen.periods, bottom - HEADER)
            accent, hatch = QColor(self.theme.accent), series_colour(self.theme, "accent", 0.27)
            painter.fillRect(span, QBrush(hatch, Qt.BrushStyle.BDiagPattern))
            painter.fillRect(QRectF(span.right() - 1, 0, 2, bottom), accent)
            painter.fillRect(QRectF(span.left(), HEADER - 2, span.width(), 2), accent)
        for row, top in zip(rows, tops, strict=True):
            if row.kind == "group":
                self._paint_summary(row, top)
            elif row.drives and isinstance(self.result, RingResult):
                self._paint_steps(self.result, row, top)
            else:
                self._paint_shares(row, top)
                self._paint_start_pins(row, top)
        painter.restore()

    @cached_property
    def _by_name(self) -> dict[str, Unit]:
        return {unit.id: unit for unit in (self.today or self.result.project).units}

    def _pinned_unit(self, row: Row) -> Unit | None:
        if row.kind != "unit":
            return None
        # To list thousands of units takes a fifth of a frame, and a unit has seldom moved.
        there = (self.today or self.result.project).units[row.units[0] : row.units[0] + 1]
        unit = there[0] if there and there[0].id == row.label else self._by_name.get(row.label)
        return unit if unit and is_pinned(unit) else None

    def _paint_start_pins(self, row: Row, top: float) -> None:
        """Brackets around the periods in which the unit may start."""
        if unit := self._pinned_unit(row):
            self.painter.setPen(QPen(QColor(self.theme.selection), 2))
            for period, facing in ((unit.earliest_start, 1), (unit.latest_start, -1)):
                if period:
                    x = self.timeline.left_of(period - (facing > 0)) + facing
                    corners = ((5 * facing, 1), (0, 1), (0, ROW - 1), (5 * facing, ROW - 1))
                    self.painter.drawPolyline([QPointF(x + dx, top + dy) for dx, dy in corners])

    @property
    def _rule(self) -> QPen:
        # On the screen one dot wide, which stays even at 150%.
        return QPen(QColor(self.theme.grid), 1 if self.folded is None else 0)

    def _selected(self, row: Row) -> bool:
        project = self.result.project
        if row.kind == "drive":
            return row.label in self.selection.drives
        if row.kind == "unit":
            return project.units[row.units[0]].id in self.selection.units
        return (
            row.kind == "heading"
            and project.development[row.headings[0]].key in self.selection.headings
        )

    def _paint_name(self, row: Row, top: float) -> None:
        painter, theme, width = self.painter, self.theme, self.timeline.width
        group, band = row.kind == "group", QRectF(0, top, width, ROW)
        if group:
            painter.fillRect(band, QColor(theme.stripe if row.depth else theme.panel))
            painter.fillRect(QRectF(0, top, width, 1), QColor(theme.grid))
        elif self._selected(row):
            painter.fillRect(band, series_colour(theme, "selection", _TINT))
            painter.fillRect(QRectF(0, top, 3, ROW), QColor(theme.selection))
        left = 6 + INDENT * (row.depth + 1)
        if group and self.folded is not None:
            self._paint_arrow(QPointF(left - 8, top + ROW / 2), row.place in self.folded)
        room = NAMES - left - 4.0
        if pinned := self._pinned_unit(row):
            text = _TAGS.get(pinned.pin or "", "START")
            painter.setFont(chart_font(bold=True, pixels=9))
            tag = QRectF(0, top + 4, painter.fontMetrics().horizontalAdvance(text) + 8, ROW - 8)
            tag.moveRight(NAMES - 4)
            painter.fillRect(tag, QColor(theme.muted if text == "NEVER" else theme.selection))
            painter.setPen(QColor(theme.canvas))
            painter.drawText(tag, _CENTRE, text)
            room -= tag.width() + 4
        painter.setFont(chart_font(bold=group))
        painter.setPen(QColor(theme.muted if row.kind == "heading" else theme.text))
        label = painter.fontMetrics().elidedText(row.label, Qt.TextElideMode.ElideRight, int(room))
        painter.drawText(QRectF(left, top, room, ROW), LEFT, label)
        painter.setFont(chart_font(pixels=11))
        painter.setPen(QColor(theme.muted))
        painter.drawText(QRectF(width - TOTALS, top, TOTALS - 6, ROW), RIGHT, self._total(row))

    def _total(self, row: Row) -> str:
        accounts = self.result.accounts
        if row.kind == "drive" and isinstance(self.result, RingResult):
            return figures.tonnes(self.result.accounts.drive_tonnes[row.drives[0]].sum())
        if row.kind != "group":
            total = float(row.shares(accounts).sum())
            return share_text(total) if total > TRACE else figures.NOTHING
        if row.units:
            return figures.tonnes(row.tonnes(accounts).sum())
        return f"{figures.number(row.metres(accounts).sum())} m"

    def _paint_arrow(self, centre: QPointF, folded: bool) -> None:
        corners = ((-2, -4), (3, 0), (-2, 4)) if folded else ((-4, -2), (0, 3), (4, -2))
        self.painter.save()
        self.painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        self.painter.setPen(Qt.PenStyle.NoPen)
        self.painter.setBrush(QColor(self.theme.muted))
        self.painter.drawPolygon([centre + QPointF(x, y) for x, y in corners])
        self.painter.restore()

    def _paint_titles(self, bottom: float) -> None:
        painter, width = self.painter, self.timeline.width
        painter.setFont(chart_font(pixels=11))
        painter.setPen(QColor(self.theme.muted))
        project = self.today or self.result.project
        noun = project.calendar.noun.capitalize()
        if project.frozen:
            painter.setPen(QColor(self.theme.accent))
            text = f"{figures.count(project.frozen.periods, project.calendar.noun)} frozen"
            painter.drawText(QRectF(8, 0, NAMES, HEADER), LEFT, text)
            painter.setPen(QColor(self.theme.muted))
        painter.drawText(QRectF(0, 0, NAMES - 8, HEADER), RIGHT, noun)
        painter.drawText(QRectF(0, 0, width - 6, HEADER), RIGHT, "In all")
        painter.setPen(self._rule)
        painter.drawLines([QLineF(x, 0, x, bottom) for x in (NAMES, width - TOTALS)])

    def _paint_periods(self, bottom: float) -> None:
        """A rule at the start of each period that the axis names."""
        line, calendar = self.timeline, self.result.project.calendar
        step = label_step([calendar.label(n) for n in range(calendar.periods)], line.column)
        edges = map(line.left_of, range(int(line.start) // step * step, int(line.end) + 1, step))
        top = 0 if step == 1 else HEADER
        self.painter.setPen(self._rule)
        self.painter.drawLines([QLineF(x, top, x, bottom) for x in edges])

    def _paint_summary(self, row: Row, top: float) -> None:
        accounts, line = self.result.accounts, self.timeline
        for amounts, series, offset in (
            (row.metres(accounts), _DEVELOPMENT, 6),
            (row.tonnes(accounts), _DRAW, 12),
        ):
            edges = np.flatnonzero(np.diff(amounts > 1e-3, prepend=False, append=False))
            for start, end in edges.reshape(-1, 2).tolist():
                bar = QRectF(
                    line.left_of(start) + 1, top + offset, (end - start) * line.column - 1, 4
                )
                self.painter.fillRect(bar, series_colour(self.theme, series))

    def _paint_shares(self, row: Row, top: float) -> None:
        painter, line = self.painter, self.timeline
        shares, series = row.shares(self.result.accounts), _DRAW if row.units else _DEVELOPMENT
        painter.setFont(chart_font(pixels=11 if line.column >= 24 else 9))
        seam = 1 if line.column > 5 else 0
        first, last = int(line.start), math.ceil(line.end)
        for period in (first + np.flatnonzero(shares[first:last] > TRACE)).tolist():
            share = float(shares[period])
            fill, ink = _shade(self.theme, series, round(10 * share))
            cell = QRectF(line.left_of(period) + seam, top + 2, line.column - seam, ROW - 4)
            painter.fillRect(cell, fill)
            if line.column >= 17:
                text = share_text(share)
                painter.setPen(ink)
                painter.drawText(cell, _CENTRE, text if line.column >= 34 else text.rstrip("%"))

    def _paint_steps(self, result: RingResult, row: Row, top: float) -> None:
        """Stronger with the tonnes."""
        painter, line, each = self.painter, self.timeline, result.accounts.steps_per_period
        tonnes, width = result.accounts.drive_tonnes[row.drives[0]], line.column / each
        painter.setFont(chart_font(pixels=9))
        seam, most = 1 if width > 5 else 0, result.accounts.most_from_a_drive
        first, last = int(line.start * each), math.ceil(line.end * each)
        for step in (first + np.flatnonzero(tonnes[first:last] > GRAIN)).tolist():
            fill, ink = _shade(self.theme, _DRAW, round(10 * tonnes[step] / most))
            cell = QRectF(line.left_of(step / each) + seam, top + 2, width - seam, ROW - 4)
            painter.fillRect(cell, fill)
            if width >= 22:
                painter.setPen(ink)
                painter.drawText(cell, _CENTRE, figures.number(tonnes[step] / 1000, 1))


def gantt_height(width: float, rows: int) -> int:
    """In screen pixels, with the legend and the header."""
    return gantt_legend(width).height + HEADER + ROW * rows


def rows_that_fit(rect: QRectF, scale: float = 1.0) -> int:
    return max(1, int(rect.height() / scale - gantt_height(rect.width() / scale, 0)) // ROW)
