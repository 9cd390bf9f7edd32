"""The chart of limits by period: a row a limit, darker the nearer it is to binding."""

from collections.abc import Mapping, Sequence
from math import isnan

from PySide6.QtCore import QPointF

from slc_desktop import figures
from slc_desktop.mine.inputs.project import Calendar
from slc_desktop.planning.bottlenecks import Use
from slc_desktop.planning.wording import capital
from slc_desktop.ui.charts.chart import Chart, Key, Mark
from slc_desktop.ui.charts.view import ChartView

_BINDS, _SLACK = 5, 0


def _strength(share: float) -> float:
    return 0.06 + 0.6 * min(share**2, 1)


class LimitMap(ChartView):
    """The first row holds the heading of the estimates, so limit 0 is at y = 1."""

    def show_limits(
        self, calendar: Calendar, uses: Sequence[Use], worths: Mapping[str, tuple[str, str]]
    ) -> None:
        """`worths` holds, by a limit's title, the text of its estimate and a tooltip."""
        self._calendar, self._uses = calendar, uses
        self._worths = [worths.get(use.limit.title, ("", "")) for use in uses]
        cells = [
            Mark("bars", (x - 0.48, x + 0.48), (y - 0.45, y + 0.45), *fill)
            for y, use in enumerate(uses, 1)
            for x, share in enumerate(use.share.tolist())
            if not isnan(share)
            for fill in [(_BINDS, 1.0) if use.binds[x] else (_SLACK, _strength(share))]
        ]
        shades = (("90% of the limit", 0.9), ("50%", 0.5))
        chart = Chart(
            "Limits by period", "", calendar.noun.capitalize(), "", (),
            tuple(map(calendar.label, range(calendar.periods))),
            marks=cells,
            keys=(Key("Binds", _BINDS), *(Key(n, _SLACK, "bars", _strength(s)) for n, s in shades)),
            rows=("", *(capital(use.limit.title) for use in uses)),
            remarks=("10% more is worth (estimate)", *(text for text, _ in self._worths)),
        )  # fmt: skip
        self.setMinimumWidth(580)
        self.setFixedHeight(76 + 24 * len(chart.rows))
        self.set_chart(chart)

    def tip_at(self, chart: Chart, place: QPointF) -> str:
        period, row, calendar = round(place.x()), round(place.y()) - 1, self._calendar
        if not 0 <= row < len(self._uses):
            return ""
        use, title = self._uses[row], chart.rows[row + 1]
        if period < 0:
            return f"{title}\nBinds in {figures.count(int(use.binds.sum()), calendar.noun)}"
        if period >= calendar.periods:
            return self._worths[row][1]
        if isnan(use.share[period]):
            return ""
        used, most = (
            figures.amount(v[period], use.limit.unit) for v in (use.used, use.limit.values)
        )
        verdict = "\nBinds" if use.binds[period] else ""
        return f"{title}, {calendar.name(period)}\n{used} against a limit of {most}{verdict}"
