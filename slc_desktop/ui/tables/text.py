"""Cell values as text: rounded to be read, exact to be edited and copied, and back again."""

from collections.abc import Iterable
from decimal import Decimal
from math import isfinite
from typing import Any

from slc_desktop import figures
from slc_desktop.files.numbers import Mark, is_percentage, parse_number
from slc_desktop.mine.cells.reading import CellField, allowed
from slc_desktop.mine.checks.values import number_fault
from slc_desktop.mine.inputs.project import Project

#: Stands for the values of several units that do not agree.
MIXED = object()

_CHOICE_NAMES = {"npv": "NPV"}
_FLAGS = dict.fromkeys(("yes", "true", "1", "y", "x"), True)
_FLAGS |= dict.fromkeys(("no", "false", "0", "n", ""), False)


def choice_name(field: CellField, value: object) -> str:
    text = str(value)
    if field.kind != "choice" or text == "g/t":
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


def parsed(project: Project, field: CellField, text: str, mark: Mark | None = None) -> Any:
    """Raises `ValueError` with the reason, written for the user."""
    if field.kind == "flag":
        if (flag := _FLAGS.get(text.strip().lower())) is None:
            raise ValueError(f"'{text}' is neither Yes nor No")
        return flag
    if not text.strip() or (field.spec.by_period and text.strip().lower() == "no limit"):
        if field.required and not field.may_be_empty:
            raise ValueError("a value is needed here")
        return field.default if field.kind != "text" or field.may_be_empty else ""
    if field.spec.by_period and ";" in text:
        return _by_period(project, field, text, mark)
    if field.numeric:
        return _number(field, text, mark)
    return _chosen(field, text.strip(), field.choices) if field.choices else text.strip()


def _by_period(project: Project, field: CellField, text: str, mark: Mark | None) -> tuple[Any, ...]:
    parts, periods = text.split(";"), project.calendar.periods
    if len(parts) != periods:
        raise ValueError(f"there are {len(parts)} values, but the calendar has {periods} periods")
    return tuple(parsed(project, field, part, mark) for part in parts)


def _number(field: CellField, text: str, mark: Mark | None) -> float:
    spec = field.spec
    if is_percentage(text) and not spec.fraction and "%" not in spec.unit:
        raise ValueError(f"'{text.strip()}' is a percentage, which this value is not")
    number = parse_number(text, mark, fraction=spec.fraction)
    if spec.fraction and number > 1 and is_percentage(text):
        raise ValueError(f"{text.strip()} is above 100%")
    if spec.fraction and 1 < number <= 100:
        raise ValueError(f"{number:g} has no percent sign: write {number:g}% or {number / 100:g}")
    if fault := number_fault(number, spec):
        raise ValueError(fault)
    if field.kind == "integer" and not number.is_integer():
        raise ValueError(f"{number:g} is not a whole number")
    return int(number) if field.kind == "integer" else number


def _chosen(field: CellField, text: str, choices: tuple[str | int, ...]) -> str | int:
    for choice in choices:
        if text.lower() in (str(choice).lower(), choice_name(field, choice).lower()):
            return choice
    names = ", ".join(choice_name(field, choice) for choice in choices)
    raise ValueError(f"'{text}' is not one of: {names}")


def choice_names(project: Project, field: CellField) -> list[str]:
    names = [choice_name(field, choice) for choice in allowed(project, field)]
    return ["", *names] if names and field.may_be_empty else names


def measure(field: CellField, unit: str) -> str:
    """What a header gives as the unit of measure."""
    return "0–100%" if field.spec.fraction else unit


def titled(field: CellField, unit: str) -> str:
    return f"{field.spec.label} ({unit})" if unit else field.spec.label
