"""Numbers as the product writes them."""

import math
from collections.abc import Sequence

NOTHING = "–"


def number(value: float | None, decimals: int = 0) -> str:
    if value is None or not math.isfinite(value):
        return NOTHING
    return f"{value:z,.{decimals}f}"


def amount(value: float, unit: str = "") -> str:
    """For a sentence: whole from 1,000 up, and to four figures below."""
    text = number(value) if abs(value) >= 999.95 else f"{round(value, 6):z.4g}"
    return f"{text}{unit}" if unit in ("", "%") else f"{text} {unit}"


def _scaled(value: float | None, prefixes: tuple[str, ...], decimals: int) -> tuple[str, str]:
    """The number under the largest prefix that leaves it at least 1. Each is 1,000 of the last."""
    if value is None or not math.isfinite(value):
        return NOTHING, prefixes[0]
    step = 0
    while step + 1 < len(prefixes) and round(abs(value), decimals if step else 0) >= 1000:
        value, step = value / 1000, step + 1
    return number(value, decimals if step else 0), prefixes[step]


def compact(value: float | None) -> str:
    return " ".join(_scaled(value, ("", "k", "M", "bn"), 1)).strip()


def money(value: float | None, currency: str) -> str:
    """In millions from a million up, as mine studies quote it."""
    if value is None or not math.isfinite(value):
        return NOTHING
    text = f"{number(value / 1e6, 2)} M" if abs(value) >= 1e6 else number(value)
    return f"{currency} {text}".strip()


def money_in_full(value: float, currency: str) -> str:
    """With cents below 100, as a cost per tonne needs."""
    return f"{currency} {number(value, 0 if abs(value) >= 100 else 2)}".strip()


def tonnes(value: float | None) -> str:
    return " ".join(_scaled(value, ("t", "kt", "Mt"), 2))


def metal(value: float | None, unit: str) -> str:
    """`unit` is the one that the metal is priced in."""
    if unit in ("oz", "lb", "ct"):
        return " ".join(_scaled(value, (unit, f"k{unit}", f"M{unit}"), 2))
    if unit == "kg":
        value, unit = None if value is None else value * 1000, "g"
    if unit == "g":
        return " ".join(_scaled(value, ("g", "kg", "t"), 2))
    return f"{number(value, 2)} t" if value and abs(value) < 1000 else tonnes(value)


def percent(fraction: float | None, decimals: int = 1) -> str:
    text = number(None if fraction is None else fraction * 100, decimals)
    return text if text == NOTHING else f"{text}%"


def share(fraction: float) -> str:
    """A percentage for a sentence, without trailing zeros."""
    return amount(100 * fraction, "%")


def gap_percent(fraction: float, decimals: int = 2) -> float:
    """Rounded up, so that it never claims more than is proven."""
    steps: int = 10**decimals
    return math.ceil(round(fraction * 100 * steps, 6)) / steps


def gap(fraction: float | None, decimals: int = 2) -> str:
    if fraction is None or not math.isfinite(fraction):
        return "not proven"
    return f"{number(gap_percent(fraction, decimals), decimals)}%"


def duration(seconds: float) -> str:
    if seconds < 59.95:
        return f"{seconds:.1f} s"
    minutes, rest = divmod(round(seconds), 60)
    if minutes < 60:
        return f"{minutes} min {rest:02} s"
    return f"{minutes // 60} h {minutes % 60:02} min"


def count(things: float, noun: str) -> str:
    return f"{number(things)} {noun}{'' if things == 1 else 's'}"


def listing(items: Sequence[str], most: int | None = None) -> str:
    if most is not None and len(items) > most + 1:
        items = [*items[:most], f"{len(items) - most:,} more"]
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))
