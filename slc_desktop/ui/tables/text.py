"""Cell values as text: rounded to be read, exact to be edited and copied."""

from collections.abc import Iterable
from decimal import Decimal
from math import isfinite
from typing import Any

from slc_desktop import figures
from slc_desktop.files.numbers import Mark
from slc_desktop.mine.cells.labels import kind_names
from slc_desktop.mine.cells.reading import CellField, allowed
from slc_desktop.mine.edits.measures import MEASURES
from slc_desktop.mine.inputs.project import Project

#: Stands for the values of several units that do not agree.
MIXED = object()

_CHOICE_NAMES = {"npv": "NPV"}


def choice_name(field: CellField, value: object) -> str:
    text = str(value)
    if field.kind != "choice" or field.path[-1] in MEASURES:
        return text
    return _CHOICE_NAMES.get(text, text.replace("_", " ").capitalize())


def decimals_for(field: CellField, values: Iterable[Any]) -> int:
    """The fewest decimals that show a column well, so that its points line up."""
    scale = 100 if field.spec.fraction else 1
    numbers = [abs(v * scale) for v in values if isinstance(v, float) and isfinite(v)]
    largest = max(numbers, default=0)
    most = 4 if largest < 0.1 else 3 if largest < 100 else 2
    if largest >= 1000 and field.spec.unit == "t":
        most = 0
    return next(
        (n for n in range(most) if all(abs(v - round(v, n)) < 1e-9 for v in numbers)),
        most,
    )


def shown(field: CellField, value: Any, decimals: int | None = None) -> str:
    if value is MIXED:
        return "mixed"
    if value is None:
        return "no limit" if field.spec.by_period and field.path[-1] != "tonnes" else ""
    if isinstance(value, tuple):
        given = [item for item in value if item is not None]
        ends = dict.fromkeys(shown(field, end(given)) for end in (min, max) if given)
        if None in value and shown(field, None):
            ends = dict.fromkeys([*list(ends)[:1], shown(field, None)])
        return " … ".join(ends) if len(ends) > 1 else " ".join([*ends, "by period"])
    if field.kind == "flag":
        return exact(field, value)
    if field.kind != "number":
        return choice_name(field, value).replace("\n", " ")
    if decimals is None:
        decimals = decimals_for(field, [value])
    number, sign = (value * 100, "%") if field.spec.fraction else (value, "")
    if number and abs(number) < 10**-decimals:
        return f"{number:.2g}{sign}"
    return figures.number(number, decimals) + sign if isfinite(number) else str(number)


def exact(field: CellField, value: Any, mark: Mark = ".") -> str:
    """`parsed` gives the same value back."""
    if value is None or value is MIXED:
        return ""
    if isinstance(value, tuple):
        return "; ".join(exact(field, item, mark) for item in value)
    if field.kind == "flag":
        return "Yes" if value else "No"
    if field.kind != "number" or not isfinite(value):
        return choice_name(field, value)
    scale, sign = (100, "%") if field.spec.fraction else (1, "")
    return f"{(Decimal(repr(float(value))) * scale).normalize():f}{sign}".replace(".", mark)


def choice_names(project: Project, field: CellField) -> list[str]:
    names = [choice_name(field, choice) for choice in allowed(project, field)]
    kinds = kind_names(project, field)
    names = [kinds.get(name, name) for name in names]
    return ["", *names] if names and field.may_be_empty else names


def measure(field: CellField, unit: str) -> str:
    """What a header gives as the unit of measure."""
    return "0–100%" if field.spec.fraction else unit


def titled(field: CellField, unit: str) -> str:
    return f"{field.spec.label} ({unit})" if unit else field.spec.label
