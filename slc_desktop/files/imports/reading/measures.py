"""Headers such as "Cu (%)" or "ore_kt", and the factors between the units that they name."""

import re
import unicodedata
from collections.abc import Iterator
from functools import lru_cache

FOOT = 0.3048
_POUND, _OUNCE, _CARAT, _SHORT_TON = 0.45359237e-3, 31.1034768e-6, 0.2e-6, 0.90718474

_SCALES: dict[str, dict[str, float]] = {
    "mass": {
        **dict.fromkeys(("t", "tonne", "tonnes", "ton", "tons", "dmt"), 1),
        **dict.fromkeys(("kt", "000t", "000", "000s", "ktonnes", "thousandtonnes"), 1e3),
        **dict.fromkeys(("Mt", "milliontonnes"), 1e6),
        **dict.fromkeys(("st", "shortton", "shorttons"), _SHORT_TON),
        **{"kg": 1e-3, "g": 1e-6, "lb": _POUND, "lbs": _POUND, "oz": _OUNCE, "ozt": _OUNCE},
        **dict.fromkeys(("toz", "troyoz", "ounce", "troyounce"), _OUNCE),
        **{"pound": _POUND, "ct": _CARAT, "carat": _CARAT},
    },
    "length": {
        **dict.fromkeys(("m", "metre", "metres", "meter", "meters", "м"), 1),
        **{"ft": FOOT, "feet": FOOT, "foot": FOOT, "km": 1e3, "cm": 1e-2, "mm": 1e-3},
    },
    "volume": {"m3": 1, "ft3": FOOT**3},
    "density": {
        **dict.fromkeys(("t/m3", "g/cm3", "g/cc"), 1),
        **{"kg/m3": 1e-3, "lb/ft3": _POUND / FOOT**3, "st/ft3": _SHORT_TON / FOOT**3},
        **dict.fromkeys(("ton/ft3", "tons/ft3"), _SHORT_TON / FOOT**3),
        **dict.fromkeys(("ton/m3", "tonnes/m3", "т/м3", "г/см3"), 1),
    },
    "tonnage factor": {
        "m3/t": 1,
        **dict.fromkeys(("ft3/st", "ft3/ton", "cuft/ton", "cf/ton"), FOOT**3 / _SHORT_TON),
    },
    "part": {
        **dict.fromkeys(("%", "pct", "pc", "percent", "perc", "wt%"), 1e-2),
        **dict.fromkeys(("g/t", "gpt", "gt", "ppm", "mg/kg"), 1e-6),
        **dict.fromkeys(("oz/st", "oz/ton", "opt"), _OUNCE / _SHORT_TON),
        **{"ppb": 1e-9, "kg/t": 1e-3, "fraction": 1, "0-1": 1},
        **{"ct/t": _CARAT, "cpt": _CARAT, "cpht": _CARAT / 100, "ct/100t": _CARAT / 100},
    },
}
#: Millions of tonnes or metric tons; ounces to the short ton or to the tonne.
_TWO_READINGS = {"mt": "Mt or t", "oz/t": "oz/st or g/t"}
_BRACKETED = re.compile(r"(.+?)\s*[(\[{]([^()\[\]{}]*)[)\]}]\W*", re.DOTALL)
_SUFFIXED = re.compile(r"(.+?)(?:[\s_,.]+(?:in\s+)?([^\s_,.]+)|\s*(%))", re.DOTALL)


class UnitError(ValueError):
    """Its text is written for the user."""


@lru_cache(maxsize=1 << 14)
def plain(name: str) -> str:
    """A name without its case, accents, spaces and punctuation."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", name).casefold()))


def _spelling(unit: str) -> str:
    bare = re.sub(r"[\s'’^]", "", unicodedata.normalize("NFKC", unit))
    return bare if bare == "Mt" else bare.lower()


def dimension(unit: str) -> str | None:
    spelling = _spelling(unit)
    if spelling in _TWO_READINGS:
        return "part" if "/" in spelling else "mass"
    return next((name for name, scales in _SCALES.items() if spelling in scales), None)


def header_readings(header: str) -> Iterator[tuple[str, str]]:
    """The ways to read a header as a name and a unit, the likeliest first."""
    if bracketed := _BRACKETED.fullmatch(header):
        yield bracketed[1], bracketed[2].strip()
    elif suffixed := _SUFFIXED.fullmatch(header):
        unit = suffixed[2] or suffixed[3]
        if dimension(unit) or re.search(r"[/$€£]", unit):
            yield suffixed[1], unit
    yield header, ""


def factor(unit: str, wanted: str) -> float | None:
    """What a number in `unit` is multiplied by; None if `unit` is no unit that we know."""
    spelling, kind = _spelling(unit), dimension(unit)
    if spelling in _TWO_READINGS:
        raise UnitError(f"the unit '{unit}' has two meanings ({_TWO_READINGS[spelling]})")
    if kind is None:
        if re.search("000|thousand|million", spelling):
            raise UnitError(f"the unit '{unit}' is not known")
        return None
    if kind != dimension(wanted):
        raise UnitError(f"'{unit}' cannot be converted to {wanted}")
    return float(f"{_SCALES[kind][spelling] / _SCALES[kind][_spelling(wanted)]:.15g}")


def price_factor(unit: str, per: str, currency: str) -> float | None:
    """The same for a price such as "$/lb", which is wanted per tonne, gram or metre."""
    money, _, quantity = unit.replace(" per ", "/").partition("/")
    money = money.strip()
    if re.fullmatch(r"(US)?(c|¢|cents?)", money, re.IGNORECASE):
        scale = 0.01
    elif multiple := re.fullmatch(r"([kKM]) ?(?:[$€£]|[A-Z]{3})|(?:[$€£]|[A-Z]{3} )([kKM])", money):
        scale = 1e6 if "M" in multiple.groups() else 1e3
    elif money.casefold() == currency.casefold() or re.fullmatch(r"[A-Za-z]{0,2}[$€£]|", money):
        scale = 1.0
    elif re.fullmatch(r"[A-Z]{3}", money) and re.fullmatch(r"[A-Z]{3}", currency):
        raise UnitError(f"it is in {money}, but the project is in {currency}")
    elif not quantity:
        if re.search("000|thousand|million", money, re.IGNORECASE):
            raise UnitError(f"the unit '{unit}' is not known: write k{currency} or M{currency}")
        return None
    else:
        scale = 1.0
    amount = factor(quantity, per) if quantity else 1.0
    return None if amount is None else scale / amount
