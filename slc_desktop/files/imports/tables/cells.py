"""From a cell to the value of a field, whether it is imported, pasted or typed."""

import json
import re
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from slc_desktop.files.imports.reading.measures import plain
from slc_desktop.files.imports.reading.sheets import Cell, Share, Unusable, cell_text
from slc_desktop.files.imports.tables.fields import EXACT, ImportField
from slc_desktop.files.numbers import (
    Mark,
    NumberError,
    Size,
    is_number,
    is_percentage,
    parse_number,
    parse_typed,
)
from slc_desktop.mine.cells.reading import CellField, column_unit
from slc_desktop.mine.checks.values import number_fault
from slc_desktop.mine.inputs.fields import Spec, carried_forward
from slc_desktop.mine.inputs.project import Project

_YES = ("true", "yes", "y", "x", "1", "ja", "oui", "si", "sim", "wahr", "vrai", "sant", "verdadero")
_NO = ("false", "no", "n", "0", "nein", "nej", "non", "nao", "falsch", "faux", "falskt", "falso")
_NOTHING = ("", "-", "–", "—", "none", "null", "n/a", "na", "no limit", "unlimited")
_TYPES = {"text": str, "number": float, "integer": int, "flag": bool}
_CHOICES = {"pct": "%", "percent": "%", "ppm": "g/t", "gpt": "g/t", "gt": "g/t"}
_CHOICES |= {"cpt": "ct/t", "tonne": "t", "gram": "g", "pound": "lb", "lbs": "lb", "carat": "ct"}
_CHOICES |= dict.fromkeys(("ounce", "troyounce", "troyoz", "ozt", "toz"), "oz")
# The two ways in which a CSV file keeps Excel from taking text for a number or a formula.
_GUARDED = re.compile(r"""="(.*)"|'([-=+@].*)""")


def unguarded(text: str) -> str:
    guarded = _GUARDED.fullmatch(text)
    return guarded[1] or guarded[2] or "" if guarded else text


def is_blank(cell: Cell, field: ImportField) -> bool:
    """In a field that may be empty and holds no free text, "none" and "-" are empty too."""
    if cell == "" or field.required or field.is_grade or str in field.types:
        return cell == ""
    word = cell.lower() if isinstance(cell, str) else None
    return word in _NOTHING and word not in field.choices


@dataclass(frozen=True)
class Numbers:
    """How a file writes its numbers. Only where commas separate cells is "1.234" sure."""

    mark: Mark | None
    plain_point: bool

    def read(self, text: str, fraction: bool = False, small: bool = False) -> float:
        """A number that must be `small` cannot have thousands."""
        return parse_number(
            text, self.mark, fraction=fraction, plain_point=self.plain_point or small
        )


@dataclass(frozen=True)
class _TypedNumbers(Numbers):
    """A share is typed as its cell shows it, in per cent."""

    size: Size = None
    held: float | None = None

    def read(self, text: str, fraction: bool = False, small: bool = False) -> float:
        bare = fraction and not is_percentage(text)
        signed = f"{text}%" if bare and is_number(text) else text
        if self.mark:
            number = parse_number(signed, self.mark, fraction=fraction)
        else:
            system: Mark = "." if self.plain_point else ","
            number = parse_typed(signed, system, self.size, self.held, fraction=fraction)
        if bare and 0 < number < 0.01:
            raise NumberError(
                f"'{text}' could be {number * 100:g}% or {number * 10_000:g}%: add the percent sign"
            )
        return number


def size_of(spec: Spec) -> Size:
    if spec.whole or spec.unit in ("t", "{currency}") or (spec.unit == "m" and spec.by_period):
        return "large"
    return "small" if spec.fraction or spec.unit == "{grade}" else None


def pasted_shares(texts: Sequence[str], mark: Mark | None) -> list[str]:
    """A spreadsheet often holds shares as fractions. Those of one column get their percent signs.

    Raises ValueError, for the user, if the column could be either.
    """
    cells = [text.split(";") for text in texts]
    bare = {
        item: parse_number(item, mark)
        for cell in cells
        for item in cell
        if is_number(item) and not is_percentage(item)
    }
    if not 0 < max(bare.values(), default=0) <= 1:
        return list(texts)
    if set(bare.values()) <= {0, 1}:
        raise ValueError("'1' could be 1% or 100%: add the percent sign")
    signed = {
        item: f"{Decimal(repr(number)).scaleb(2):f}%".replace(".", mark or ".")
        for item, number in bare.items()
    }
    return [";".join(signed.get(item, item) for item in cell) for cell in cells]


def read_value(cell: Cell, field: ImportField, numbers: Numbers, scale: float, unit: str) -> Any:
    """`scale` converts a bare number to the field's `unit`. Raises ValueError, for the user."""
    if isinstance(cell, Unusable):
        raise ValueError(cell.reason)
    if isinstance(cell, str) and cell.startswith(EXACT):
        try:
            return json.loads(cell.removeprefix(EXACT))
        except (ValueError, RecursionError) as error:
            raise ValueError(f"what follows '{EXACT}' is not JSON") from error
    return _value(cell, field, numbers, scale, unit)


def parsed(
    project: Project, field: CellField, text: str, mark: Mark | None = None, unit: str = "",
    *, system: Mark = ".", held: Any = None,
) -> Any:  # fmt: skip
    """A typed or pasted cell, with its range checked at once. Raises ValueError, for the user.

    `unit` is the cell's own unit of measure, where that differs from row to row. Without a known
    `mark`, the computer's own and the value that the cell `held` settle a doubtful number.
    """
    text, needed = text.strip(), field.required and not field.may_be_empty
    types = frozenset({_TYPES.get(field.kind), tuple})
    column = ImportField(field.path, "", field.spec, types, field.choices, needed, field.default)
    if is_blank(text, column):
        if needed:
            raise ValueError("a value is needed here")
        return field.default if field.kind != "text" or field.may_be_empty else ""
    if field.kind == "text":
        return text
    unit = "fraction" if field.spec.fraction else unit or column_unit(project, field)
    before = held if isinstance(held, tuple) else (held,)
    largest = max((abs(item) for item in before if isinstance(item, float | int)), default=None)
    numbers = _TypedNumbers(mark, system == ".", size_of(field.spec), largest)
    value = _value(text, column, numbers, 1, unit)
    if not isinstance(value, tuple):
        return _in_range(value, field) if field.numeric else value
    periods = project.calendar.periods
    if len(value := carried_forward(value, field.spec, periods)) != periods:
        raise ValueError(f"there are {len(value)} values, but the calendar has {periods} periods")
    return tuple(
        parsed(project, field, "") if item is None else _in_range(item, field) for item in value
    )


def _in_range(number: float, field: CellField) -> float:
    if field.spec.fraction and number > 1:
        raise ValueError(f"{number * 100:g}% is above 100%")
    if fault := number_fault(number, field.spec):
        raise ValueError(fault)
    return number


def _value(cell: Cell, field: ImportField, numbers: Numbers, scale: float, unit: str) -> Any:
    text = unguarded(cell_text(cell))
    if field.choices:
        return _choice(text, field)
    if bool in field.types and (not field.numeric or text.lower() in ("true", "false")):
        return _truth(text)
    if str in field.types and not (field.numeric and is_number(text)):
        return text
    if field.by_period and isinstance(cell, str) and (items := _list_items(text)):
        return tuple(
            None if item.lower() in _NOTHING else _number(item, field, numbers, scale, unit)
            for item in items
        )
    return _number(text if isinstance(cell, str) else cell, field, numbers, scale, unit)


def _list_items(text: str) -> list[str]:
    bracketed = text.startswith("[") and text.endswith("]")
    if ";" in text or bracketed:
        inner = text[1:-1] if bracketed else text
        return [item.strip() for item in inner.split(";" if ";" in text else ",")]
    return []


def _choice(text: str, field: ImportField) -> Any:
    for word in (text, _CHOICES.get(plain(text))):
        for choice in field.choices:
            # Punctuation counts in a number: 1.2 is not 12.
            spelling = plain if str(choice)[0].isalpha() else str
            if word and spelling(word) == spelling(str(choice)):
                return choice
    names = ", ".join(map(str, field.choices)).replace("_", " ")
    raise ValueError(f"'{text}' is not one of: {names}")


def _truth(text: str) -> bool:
    if plain(text) not in _YES + _NO:
        raise ValueError(f"'{text}' is not yes or no")
    return plain(text) in _YES


def scaled(number: float, scale: float) -> float:
    """Without the noise of binary fractions: 7 hundredths are 0.07."""
    return number if scale == 1 else float(f"{number * scale:.15g}")


def _number(
    cell: Cell, field: ImportField, numbers: Numbers, scale: float, unit: str
) -> float | int:
    if isinstance(cell, bool):
        raise ValueError(f"{cell} is not a number")
    percentage = isinstance(cell, Share) or (isinstance(cell, str) and is_percentage(cell))
    if percentage and field.spec.ratio:
        unit = "fraction"
    if percentage and unit not in ("%", "fraction"):
        raise ValueError(f"a percentage is given where {unit or 'a plain number'} is wanted")
    if isinstance(cell, str):
        small = unit in ("%", "fraction") and scale >= 0.01
        number = scaled(numbers.read(cell, unit == "fraction", small), 1 if percentage else scale)
    else:
        number = scaled(float(cell), (100 if unit == "%" else 1) if percentage else scale)
    if int in field.types:
        if not number.is_integer():
            raise ValueError(f"{number:g} is not a whole number")
        return int(number)
    return number
