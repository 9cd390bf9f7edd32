"""Numbers as people type, paste and save them. One with two readings is refused, never guessed."""

import math
import re
from collections.abc import Iterable
from decimal import Decimal
from typing import Literal

Mark = Literal[".", ","]
#: A small quantity seldom reaches a thousand, and a large one never needs three decimals.
Size = Literal["small", "large"] | None

_SPACES = " \u00a0\u202f\u2009'’"
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
_CURRENCY = re.compile(r"^([-+]?)(?:[A-Z]{0,2}\$|[€£¥])\s*|\s*[$€£¥]$")


def _pattern(mark: str, grouping: str) -> re.Pattern[str]:
    separator = f"[{re.escape(grouping + _SPACES)}]"
    # Groups of two before the last are how lakhs and crores are written.
    grouped = rf"[1-9]\d{{0,2}}(?:{separator}\d{{3}})+|[1-9]\d?(?:,\d\d)+,\d{{3}}"
    return re.compile(
        rf"([-+]?)(?:({grouped})|(\d*))(?:{re.escape(mark)}(\d*))?([eE][-+]?\d{{1,3}})?", re.ASCII
    )


_PATTERNS: dict[Mark, re.Pattern[str]] = {".": _pattern(".", ","), ",": _pattern(",", ".")}


class NumberError(ValueError):
    """Its text is written for the user."""


class AmbiguousNumberError(NumberError):
    """The number reads differently with a decimal point and with a decimal comma."""


def _bare(text: str) -> str:
    text = (
        text.translate(_FULL_WIDTH)
        .strip()
        .replace("\u2212", "-")
        .replace("\u2013", "-")
        .removesuffix("%")
        .strip()
    )
    if text.startswith("(") and text.endswith(")"):
        text = "-" + text[1:-1].strip()
    return _CURRENCY.sub(r"\1", text)


def _readings(text: str) -> dict[Mark, Decimal]:
    bare, found = _bare(text), {}
    for mark, pattern in _PATTERNS.items():
        if match := pattern.fullmatch(bare):
            sign, grouped, whole, part, exponent = match.groups("")
            if (grouped or whole or part) and not (grouped and (exponent or mark in grouped)):
                digits = whole or re.sub(r"\D", "", grouped)
                found[mark] = Decimal(f"{sign}0{digits}.{part}0{exponent}")
    return found


def is_number(text: str) -> bool:
    return bool(_readings(text))


def is_percentage(text: str) -> bool:
    return text.rstrip().endswith("%")


def marks_shown(texts: Iterable[str]) -> set[Mark]:
    """The decimal marks that these texts prove to be in use."""
    shown: set[Mark] = set()
    for text in texts:
        if ("." in text or "," in text) and len(readings := _readings(text)) == 1:
            shown.update(readings)
    return shown


def parse_number(
    text: str, mark: Mark | None = None, *, fraction: bool = False, plain_point: bool = True
) -> float:
    """`mark` is the decimal mark, if it is known. Raises `NumberError`.

    "15%" is 0.15 where a `fraction` is wanted, and 15 elsewhere. With no mark "1,234" is refused,
    and so is "1.234" unless `plain_point` allows its everyday reading.
    """
    readings, shown = _readings(text), text.strip()[:40]
    if not readings:
        raise NumberError(f"'{shown}' is not a number")
    if mark is not None and mark not in readings:
        name = "point" if mark == "." else "comma"
        raise NumberError(f"'{shown}' is not a number with a decimal {name}")
    if mark is None and len(set(readings.values())) > 1 and not (plain_point and "." in text):
        low, high = sorted(readings.values(), key=abs)
        raise AmbiguousNumberError(f"'{shown}' could be {float(high):g} or {float(low):g}")
    exact = readings[mark] if mark else next(iter(readings.values()))
    number = float(exact / 100 if fraction and is_percentage(text) else exact)
    if not math.isfinite(number):
        raise NumberError(f"'{shown}' is too large")
    return number


def parse_typed(
    text: str, system: Mark, size: Size = None, held: float | None = None, *, fraction: bool = False
) -> float:
    """A number typed with either decimal mark, on a computer whose own mark is `system`.

    Only the likes of "95,000" and "95.000" have two readings. They are settled by the `size` of
    the quantity and the value `held` until now, or else refused. The product writes a decimal
    point and commas between thousands on every computer, and that can be typed back.
    """
    try:
        return parse_number(text, fraction=fraction, plain_point=system == ".")
    except AmbiguousNumberError:
        low, high = sorted((parse_number(text, mark) for mark in _PATTERNS), key=abs)
        before = abs(held or 0)
        near_low = abs(low) / 10 <= before <= abs(low) * 10 and before < 1000
        if not near_low and (size == "large" or before >= min(1000, abs(high) / 10)):
            return high / 100 if fraction and is_percentage(text) else high
        if system == "," and (near_low or size == "small"):
            return parse_number(text, "," if "," in text else ".", fraction=fraction)
        raise
