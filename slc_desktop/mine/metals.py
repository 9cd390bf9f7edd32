"""The metals that the product knows, and the round figures that a new mine starts with."""

import re
from typing import NamedTuple

from slc_desktop.mine.inputs.rows import Element, GradeUnit, MetalUnit


class _Metal(NamedTuple):
    """Money is in USD. `names` is a pattern."""

    names: str
    grade_unit: GradeUnit
    priced_per: MetalUnit | None
    price: float
    selling_cost: float
    payable: float


_METALS = {
    "Cu": _Metal("copper", "%", "t", 8_500, 700, 0.96),
    "Au": _Metal("gold", "g/t", "oz", 2_200, 10, 0.98),
    "Ag": _Metal("silver", "g/t", "oz", 28, 0.5, 0.9),
    "Fe": _Metal("iron", "%", "t", 160, 20, 1),
    "Ni": _Metal("nickel", "%", "t", 16_000, 1_000, 0.8),
    "Zn": _Metal("zinc", "%", "t", 2_700, 400, 0.85),
    "Pb": _Metal("lead", "%", "t", 2_000, 250, 0.95),
    "Mo": _Metal("molybdenum", "%", "t", 40_000, 3_000, 0.98),
    "Co": _Metal("cobalt", "%", "t", 30_000, 2_000, 0.7),
    "Sn": _Metal("tin", "%", "t", 28_000, 1_500, 0.95),
    "Pt": _Metal("platinum", "g/t", "oz", 950, 20, 0.85),
    "Pd": _Metal("palladium", "g/t", "oz", 950, 20, 0.85),
    "Diamonds": _Metal("diamond|cpht", "cpht", "ct", 120, 3, 1),
}
_UNKNOWN = _Metal("", "%", None, 0, 0, 1)
_PLANT_RECOVERY, _ROYALTY = 0.88, 0.03


def metal_named(header: str) -> str | None:
    """The symbol of the metal that a header such as "cu_pct" or "Gold grade" names."""
    words = re.findall(r"[a-z]+", header.lower())
    for symbol, metal in _METALS.items():
        forms = rf"{metal.names}|t?{symbol.lower()}(t|pct|pc|ppm|ppb|gpt|gt|ok|id|idw|nn|eq|grade)?"
        if any(re.fullmatch(forms, word) for word in words):
            return symbol
    return None


def _metal(element: str) -> _Metal:
    return _METALS.get(metal_named(element) or "", _UNKNOWN)


def usual_unit(element: str) -> GradeUnit:
    return _metal(element).grade_unit


def new_element(name: str, grade_unit: GradeUnit | None = None) -> Element:
    """Its price is 0 if it is no known metal."""
    metal = _metal(name)
    element = Element(
        id=name,
        grade_unit=grade_unit or metal.grade_unit,
        price=metal.price,
        selling_cost=metal.selling_cost,
        plant_recovery=_PLANT_RECOVERY,
        payable=metal.payable,
        royalty=_ROYALTY,
    )
    if metal.priced_per == element.metal_unit:
        return element
    return element.model_copy(update={"priced_per": metal.priced_per})
