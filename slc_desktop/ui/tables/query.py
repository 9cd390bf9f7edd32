"""Filtering, sorting and adding up the rows of a table."""

import operator
import re
from collections.abc import Callable, Mapping, Sequence
from math import isfinite
from typing import Any

from slc_desktop import figures
from slc_desktop.files.imports.tables.cells import scaled, size_of
from slc_desktop.files.numbers import NumberError, is_percentage, parse_typed
from slc_desktop.mine.cells.reading import CellField
from slc_desktop.ui.common.number_box import system_mark
from slc_desktop.ui.tables.text import exact, shown

_SIGNS = {
    "<=": operator.le, ">=": operator.ge, "<>": operator.ne,
    "<": operator.lt, ">": operator.gt, "=": operator.eq,
}  # fmt: skip
_SIGN = re.compile(rf"\s*({'|'.join(_SIGNS)})\s*")
_DIGITS = re.compile(r"([0-9]{1,18})")
_SUMMED = {
    "units": ("ore_tonnes",),
    "development": ("length",),
    "levels": ("height",),
    "stockpiles": ("opening_tonnes",),
}


def matching(
    rows: Sequence[Any], fields: Sequence[CellField], query: str, kinds: Mapping[str, str] = {}
) -> list[int]:
    """Every term must hold: a word in any text column, or a comparison such as Cu>1.5.

    `kinds` are the names that the table shows for the ids of the kinds of development.
    """
    tests = [_test(term, fields, rows, kinds) for term in _SIGN.sub(r"\1", query.lower()).split()]
    if not tests:
        return list(range(len(rows)))
    return [index for index, row in enumerate(rows) if all(test(row) for test in tests)]


def _test(
    term: str, fields: Sequence[CellField], rows: Sequence[Any], kinds: Mapping[str, str]
) -> Callable[[Any], bool]:
    name, sign, wanted = (*_SIGN.split(term, 1), "", "")[:3]
    named = [field for field in fields if name in (field.path[-1].lower(), field.key.lower())]
    named += [field for field in fields if field.spec.label.lower().startswith(name)]
    if not (sign and name and named):
        texts = [field for field in fields if field.kind in ("text", "choice")]
        meant = {kind for kind, label in kinds.items() if term in label.lower()}
        return lambda row: any(
            term in (text := exact(field, field.of(row))).lower()
            or (text in meant and field.spec.refers_to == "development_kinds")
            for field in texts
        )
    field, compare = named[0], _SIGNS[sign]
    if not field.numeric:
        key = sort_key(wanted)
        return lambda row: compare(sort_key(exact(field, field.of(row))), key)
    try:
        number = _compared(wanted, field, rows)
    except NumberError:
        return lambda row: False

    def holds(row: Any) -> bool:
        value = field.of(row)
        values = value if isinstance(value, tuple) else (value,)
        return any(item is not None and compare(item, number) for item in values)

    return holds


def _compared(text: str, field: CellField, rows: Sequence[Any]) -> float:
    """A share of 85% is found by 85%, 85 or 0.85."""
    held = max((abs(v) for v in map(field.of, rows) if isinstance(v, float | int)), default=None)
    share = field.spec.fraction
    number = parse_typed(text, system_mark(), size_of(field.spec), held, fraction=share)
    return scaled(number, 0.01) if share and number >= 1 and not is_percentage(text) else number


def sort_key(value: Any) -> tuple[Any, ...]:
    """MU2 comes before MU10, and empty cells last."""
    if isinstance(value, tuple):
        value = value[0] if value else None
    if isinstance(value, str):
        parts = _DIGITS.split(value.lower())
        return 0, [int(part) if index % 2 else part for index, part in enumerate(parts)]
    return (1,) if value is None or not isfinite(value) else (0, value)


def total(table: str, field: CellField, rows: Sequence[Any]) -> str:
    """A sum, or for the units' grades and shares the mean weighted by ore tonnes."""
    key = field.path[-1]
    if table == "drives":
        return figures.number(sum(map(field.of, rows))) if key == "rings" else ""
    values = map(operator.attrgetter(field.path[0]), rows)
    if field.key in _SUMMED.get(table, ()):
        return shown(field, float(f"{sum(values):.12g}"))
    if table != "units" or field.path[0] not in ("grades", "dilution", "recovery", "drawn"):
        return ""
    tonnes = list(map(operator.attrgetter("ore_tonnes"), rows))
    if not (whole := sum(tonnes)):
        return ""
    if field.path[0] == "grades":
        values = map(operator.methodcaller("get", key, 0.0), values)
    return shown(field, float(f"{sum(map(operator.mul, tonnes, values)) / whole:.12g}"))
