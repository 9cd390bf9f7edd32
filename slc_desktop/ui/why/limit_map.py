"""The chart of limits by period: a row a limit, darker the nearer it is to binding."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from math import isnan

from PySide6.QtCore import QEvent, QPoint, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QContextMenuEvent, QHelpEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QToolTip, QWidget

from slc_desktop import figures
from slc_desktop.mine.inputs.project import Calendar
from slc_desktop.planning.bottlenecks import Use
from slc_desktop.planning.wording import capital
from slc_desktop.ui.charts.legend import LEFT, Key, Legend, chart_font, label_step, screen_pixels
from slc_desktop.ui.charts.pictures import Picture, picture_menu
from slc_desktop.ui.common.dialogs import plain_tip
from slc_desktop.ui.common.theme import LIGHT, Colours, colours

_TITLE = "Limits by period"
_ROW = 24
_TOP = 56
_NAMES = 215
_WORTH = 205
_MARGIN = 8
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


def _shade(theme: Colours, share: float) -> QColor:
    colour = QColor(theme.series[0])
    colour.setAlphaF(0.06 + 0.6 * share**2)
    return colour


@dataclass(frozen=True)
class LimitChart:
    """`worths` holds, by a limit's title, the text of its estimate and a tooltip."""

    calendar: Calendar
    uses: Sequence[Use]
    worths: Mapping[str, tuple[str, str]] = field(default_factory=dict)

    @property
    def height(self) -> int:
        return _TOP + _ROW * len(self.uses) + _MARGIN

    def cell(self, row: int, period: int, width: float) -> QRectF:
        each = (width - _NAMES - _WORTH) / self.calendar.periods
        return QRectF(_NAMES + period * each, _TOP + row * _ROW, each, _ROW)

    def paint(self, painter: QPainter, width: float, theme: Colours) -> None:
        keys = [
            Key("Binds", QColor(theme.series[5])),
            Key("90% of the limit", _shade(theme, 0.9)),
            Key("50%", _shade(theme, 0.5)),
        ]
        Legend(_TITLE, keys, width).paint(painter, theme)
        self._paint_header(painter, width, theme)
        painter.setFont(chart_font())
        for row, use in enumerate(self.uses):
            top, binds = _TOP + row * _ROW, use.binds
            painter.setPen(QColor(theme.text if binds.any() else theme.muted))
            room = _NAMES - 2 * _MARGIN
            name = painter.fontMetrics().elidedText(
                capital(use.limit.title), Qt.TextElideMode.ElideMiddle, room
            )
            painter.drawText(QRectF(_MARGIN, top, room, _ROW), LEFT, name)
            worth = self.worths.get(use.limit.title, ("", ""))[0]
            painter.drawText(QRectF(width - _WORTH, top, _WORTH - _MARGIN, _ROW), _RIGHT, worth)
            for period, share in enumerate(use.share.tolist()):
                if not isnan(share):
                    cell = self.cell(row, period, width)
                    cell.adjust(0, 1, -1 if cell.width() > 5 else 0, -1)
                    colour = QColor(theme.series[5]) if binds[period] else _shade(theme, share)
                    painter.fillRect(cell, colour)

    def _paint_header(self, painter: QPainter, width: float, theme: Colours) -> None:
        calendar, top = self.calendar, _TOP - _ROW
        painter.setFont(chart_font(pixels=11))
        painter.setPen(QColor(theme.muted))
        painter.drawText(QRectF(0, top, _NAMES - 24, _ROW), _RIGHT, calendar.noun.capitalize())
        corner = QRectF(width - _WORTH, top, _WORTH - _MARGIN, _ROW)
        painter.drawText(corner, _RIGHT, "10% more is worth (estimate)")
        labels = [calendar.label(period) for period in range(calendar.periods)]
        for period in range(0, len(labels), label_step(labels, self.cell(0, 0, width).width())):
            box = self.cell(-1, period, width).adjusted(-40, 0, 40, 0)
            painter.drawText(box, Qt.AlignmentFlag.AlignCenter, labels[period])

    def text_at(self, point: QPoint, width: float) -> str:
        row = (point.y() - _TOP) // _ROW
        if not 0 <= row < len(self.uses):
            return ""
        use, limit = self.uses[row], self.uses[row].limit
        period = int((point.x() - _NAMES) // self.cell(0, 0, width).width())
        title = capital(limit.title)
        if period < 0:
            return f"{title}\nBinds in {figures.count(int(use.binds.sum()), self.calendar.noun)}"
        if period >= self.calendar.periods:
            return self.worths.get(limit.title, ("", ""))[1]
        if isnan(use.share[period]):
            return ""
        used, most = (
            figures.amount(values[period], limit.unit) for values in (use.used, limit.values)
        )
        verdict = "\nBinds" if use.binds[period] else ""
        return f"{title}, {self.calendar.name(period)}\n{used} against a limit of {most}{verdict}"

    def picture(self) -> Picture:
        def paint(painter: QPainter, rect: QRectF, scale: float) -> None:
            with screen_pixels(painter, rect, scale) as size:
                self.paint(painter, size.width(), LIGHT)

        return Picture(_TITLE, QSize(1100, self.height), paint)


class LimitMap(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.chart: LimitChart | None = None
        self.setAccessibleName(_TITLE)
        self.setMinimumWidth(_NAMES + _WORTH + 160)

    def set_chart(self, chart: LimitChart | None) -> None:
        self.chart = chart
        self.setMinimumHeight(chart.height if chart else 0)
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(colours().canvas))
            if self.chart is not None:
                self.chart.paint(painter, self.width(), colours())

    def event(self, event: QEvent) -> bool:
        if event.type() != QEvent.Type.ToolTip or not isinstance(event, QHelpEvent):
            return super().event(event)
        text = self.chart.text_at(event.pos(), self.width()) if self.chart else ""
        QToolTip.showText(event.globalPos(), plain_tip(text), self)
        return True

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        if self.chart is not None:
            picture_menu(self, self.chart.picture()).popup(event.globalPos())
