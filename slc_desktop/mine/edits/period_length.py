"""Changing the length of a period, so that the mine keeps its pace and about its value."""

from collections.abc import Iterator
from fractions import Fraction
from math import ceil, floor
from typing import Any, NamedTuple

from slc_desktop.mine.edits.records import V, changed, map_overrides
from slc_desktop.mine.inputs.access import SHAFT_KINDS, SHAFT_LINKS
from slc_desktop.mine.inputs.fields import Value, specs
from slc_desktop.mine.inputs.project import MAX_PERIODS, TABLES, Project
from slc_desktop.mine.inputs.rings import MAX_STEPS_A_PERIOD
from slc_desktop.mine.problems import InputError

_MONTHS = 12
# So much in each period. Any other value by period is a rate or a level, which stays as it is.
_AMOUNTS = {
    *(("limits", key) for key in ("mining", "processing", "development", "max_starts")),
    *(("economics", key) for key in ("fixed_cost", "capital")),
    ("targets", "tonnes"),
}
_AFTER_COMPLETION = {("rules", "development_lead"), ("development_links", "lag")}
_WAITS = {("rules", "vertical_lag"), *_AFTER_COMPLETION}
_AGES = {("units", "started_periods_ago"), ("development", "done_periods_ago")}
_FIRSTS = {("units", "earliest_start"), ("calendar", "start_period")}
_LASTS = {("units", "latest_start"), ("calendar", "periods")}
_SECTIONS = ("calendar", "economics", "limits", "rules")
_SENTENCES = {
    "waits": "Lags and leads are rounded to whole periods. A heading ends in mid-period on "
    "average, so a lag of 1 year after it becomes 3 quarters.",
    "dates": "Some pins, past starts or ends of the calendar move to the edge of their period.",
    "counts": "Some limits on the number of units are rounded to whole units.",
    "means": "Prices, costs or limits that vary within a new period become their average.",
    "open": "A new period has no limit or target if any part of it had none.",
}


class Converted(NamedTuple):
    """`notes` say what has no exact equal in periods of the new length."""

    project: Project
    notes: tuple[str, ...]


def set_period_length(project: Project, periods_per_year: int) -> Converted:
    """Converts the horizon, limits, draw shares, lags, pins, lists by period and scenarios."""
    if periods_per_year == project.calendar.periods_per_year:
        return Converted(project, ())
    if project.frozen:
        raise InputError(
            "Frozen periods cannot be converted to another length. Unfreeze them first, or roll "
            "the mine forward past them."
        )
    scale = _Rescaling(project.calendar.periods_per_year, periods_per_year)
    if (periods := ceil(project.calendar.periods * scale.ratio)) > MAX_PERIODS:
        raise InputError(
            f"That makes {periods:,} periods, and the most is {MAX_PERIODS:,}. Shorten the "
            "horizon first."
        )
    # The shaft scheme's own lags are in periods too, so they must be listed to be converted.
    listed = changed(project, development_kinds=project.kinds, development_links=project.kind_links)
    update: dict[str, Any] = {
        table: tuple(scale.record(row, table) for row in getattr(listed, table))
        for table in TABLES
        if table not in ("sequence", "drives")
    }
    update |= {section: scale.record(getattr(project, section), section) for section in _SECTIONS}
    update["calendar"] = changed(update["calendar"], periods_per_year=periods_per_year)
    if (steps := project.ring_rules.steps_per_period) is not None:
        steps = min(max(round(steps / scale.ratio), 1), MAX_STEPS_A_PERIOD)
        update["ring_rules"] = changed(project.ring_rules, steps_per_period=steps)
    own, links = len(SHAFT_LINKS), update["development_links"]
    if listed.kinds == SHAFT_KINDS and links[:own] == SHAFT_LINKS:
        update |= {"development_kinds": (), "development_links": links[own:]}
    new = map_overrides(
        changed(project, **update),
        lambda o: [changed(o, value=scale.value(o.value, o.table, o.field))],
    )
    rounded = (text for key, text in _SENTENCES.items() if key in scale.inexact)
    return Converted(new, (*rounded, *_differences(project)))


def _differences(project: Project) -> Iterator[str]:
    yield "Longer periods let work overlap that shorter ones put in order, so the NPV can differ."
    if project.economics.discounting == "end" and project.discount_rate:
        yield "Cash is discounted from the end of each period, so shorter periods raise the NPV."
    if project.rules.max_draw < 1:
        yield (
            "Linked units can start in the same period. With shorter periods and a maximum draw, "
            "they wait for each other longer."
        )
    else:
        yield "The maximum draw stays at 100% of a unit in each period, which is no limit."
    limits = [area.max_active for area in project.areas] + [k.max_active for k in project.levels]
    if any(limit is not None for limit in (project.limits.max_active, *limits)):
        yield "The limits on active units stay the same. They hold back more in longer periods."


class _Rescaling:
    """Converts one value at a time, and collects in `inexact` what had to be rounded."""

    def __init__(self, old: int, new: int) -> None:
        self.ratio, self._old, self._new = Fraction(new, old), _MONTHS // old, _MONTHS // new
        self.inexact: set[str] = set()

    def record(self, record: V, table: str, prefix: str = "") -> V:
        update: dict[str, Any] = {}
        for key in specs(type(record)):
            value, field = getattr(record, key), prefix + key
            if isinstance(value, Value):
                update[key] = self.record(value, table, f"{field}.")
            elif isinstance(value, dict) and table == "limits":
                update[key] = {
                    name: band and self.record(band, table, f"{field}.{name}.")
                    for name, band in value.items()
                }
            else:
                update[key] = self.value(value, table, field)
        return changed(record, **update)

    def value(self, value: Any, table: str, field: str) -> Any:
        if not isinstance(value, int | float | tuple) or isinstance(value, bool) or value == ():
            return value
        place = table, field.partition(".")[0]
        if isinstance(value, tuple):
            return self._series(value, place, field.endswith(".min"))
        if place in _AMOUNTS:
            return self._tidy(value * self._new / self._old, place)
        if place in _WAITS | _AGES | _FIRSTS | _LASTS:
            return self._periods(int(value), place)
        if place == ("rules", "min_draw") or (place == ("rules", "max_draw") and value < 1):
            return min(self._tidy(value * self._new / self._old, place), 1.0)
        return value

    def _periods(self, count: int, place: tuple[str, str]) -> int:
        exact = (count - (place in _FIRSTS)) * self.ratio
        if count and place in _AFTER_COMPLETION:
            # Work is complete in mid-period on average, and the next begins with a period.
            exact += (1 - self.ratio) / 2
        if exact.denominator > 1:
            self.inexact.add("waits" if place in _WAITS else "dates")
        if place in _WAITS:
            return floor(exact + Fraction(1, 2))
        return floor(exact) + 1 if place in _FIRSTS else ceil(exact)

    def _tidy(self, number: float, place: tuple[str, str]) -> float:
        number = float(f"{number:.14g}")
        if place[1] in ("max_starts", "max_active") and number % 1:
            self.inexact.add("counts")
            return float(ceil(number))
        return number

    def _series(
        self, values: tuple[float | None, ...], place: tuple[str, str], minimum: bool
    ) -> tuple[float | None, ...]:
        months = [value for value in values for _ in range(self._old)]
        months += months[-1:] * (-len(months) % self._new)
        converted: list[float | None] = []
        for start in range(0, len(months), self._new):
            part = months[start : start + self._new]
            given = [value for value in part if value is not None]
            if not given or (None in part and not minimum):
                self.inexact.update(["open"] if given else [])
                converted.append(None)
            elif place in _AMOUNTS:
                converted.append(self._tidy(sum(given) / self._old, place))
            elif len(set(part)) == 1:
                converted.append(part[0])
            else:
                self.inexact.add("means")
                converted.append(self._tidy(sum(given) / len(part), place))
        return tuple(converted)
