"""Each number against the description of its field."""

import math
from collections.abc import Iterator
from itertools import islice
from typing import Any

from slc_desktop.mine.inputs.fields import Spec, Value, each_period, specs
from slc_desktop.mine.inputs.project import MAX_PERIODS, TABLES, Project, row_name
from slc_desktop.mine.inputs.rows import Band
from slc_desktop.mine.problems import Problem

LARGEST = 1e15

_Faults = Iterator[tuple[str, str]]
# Rows that passed, by table: an edit replaces few rows, so the rest need no second look.
_sound: dict[str, tuple[int, dict[int, Value]]] = {}


def wrong_values(project: Project) -> Iterator[Problem]:
    periods = project.calendar.periods
    for key, spec in specs(Project).items():
        value = getattr(project, key)
        if key in TABLES:
            yield from _table_problems(key, value, periods)
        elif isinstance(value, Value):
            yield from (Problem(key, *fault) for fault in record_faults(value, periods))
        elif key != "scenarios":
            yield from (Problem("project", *fault) for fault in _faults(key, value, spec, periods))


def _table_problems(table: str, rows: tuple[Value, ...], periods: int) -> Iterator[Problem]:
    known_periods, known = _sound.get(table, (periods, {}))
    sound = {}
    for index, row in enumerate(rows):
        passed = known_periods == periods and id(row) in known
        faults = [] if passed else list(record_faults(row, periods))
        if not faults:
            sound[id(row)] = row
        for field, message in faults:
            yield Problem(table, field, message, index, row_name(row))
    _sound[table] = (periods, sound)


def record_faults(record: Value, periods: int) -> _Faults:
    """The field and the reason of each wrong value in one record."""
    for key, spec in specs(type(record)).items():
        value = getattr(record, key)
        if key == "id" and not value.strip():
            yield key, "is empty"
        elif value is not None and not isinstance(value, str | bool):
            yield from _faults(key, value, spec, periods)
    if isinstance(record, Band):
        yield from _band_faults(record, periods)


def _faults(field: str, value: Any, spec: Spec, periods: int) -> _Faults:
    if isinstance(value, float | int):
        if fault := number_fault(value, spec):
            yield field, fault
    elif isinstance(value, Value):
        yield from ((f"{field}.{key}", fault) for key, fault in record_faults(value, periods))
    elif isinstance(value, dict):
        for key, item in value.items():
            yield from _faults(f"{field}.{key}", item, spec, periods)
    elif isinstance(value, tuple) and spec.by_ring:
        # The range of a whole list is judged at once: a mine has many rings.
        extremes = (min(value), max(value), sum(value) * 0) if value else ()
        if any(number_fault(item, spec) for item in extremes):
            faults = ((n, number_fault(item, spec)) for n, item in enumerate(value, start=1))
            yield from islice(((field, f"in ring {n}, {why}") for n, why in faults if why), 3)
    elif isinstance(value, tuple) and spec.by_period:
        if len(value) != periods:
            yield field, f"has {len(value)} values, but the calendar has {periods} periods"
        for period, item in enumerate(value, start=1):
            if item is not None and (fault := number_fault(item, spec)):
                yield field, f"in period {period}, {fault}"


def number_fault(number: float, spec: Spec) -> str | None:
    """Why a field cannot take this number, if it cannot."""
    if isinstance(number, float) and math.isnan(number):
        return "the value is not a number (NaN)"
    if abs(number) > LARGEST:
        return f"the value is too large (the most is {LARGEST:g})"
    if spec.low is not None and number < spec.low:
        return f"{number:g} is negative" if spec.low == 0 else f"{number:g} is below {spec.low:g}"
    if spec.positive and number == 0:
        return "the value must be above 0"
    if spec.fraction and number > 1:
        hint = f": for {number:g}% write {number / 100:g}" if number <= 100 else ""
        return f"{number:g} is not a fraction from 0 to 1{hint}"
    if spec.high is not None and number > spec.high:
        return f"{number:g} is above the most allowed, {spec.high:g}"
    if spec.whole and number != int(number):
        return f"{number:g} is not a whole number"
    return None


def _band_faults(band: Band, periods: int) -> _Faults:
    periods = min(max(periods, 1), MAX_PERIODS)
    pairs = zip(
        each_period(band.min, periods), each_period(band.max, periods, math.inf), strict=False
    )
    varies = isinstance(band.min, tuple) or isinstance(band.max, tuple)
    for period, (low, high) in enumerate(pairs, start=1):
        if low > high >= 0:
            where = f"in period {period}, " if varies else ""
            yield "min", f"{where}the minimum {low:,.10g} is above the maximum {high:,.10g}"
            if not varies:
                return
