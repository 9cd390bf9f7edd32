"""Which element each grade column holds, and what a new mine assumes about it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from slc_desktop.mine.blocks.model import BlockModel
from slc_desktop.mine.blocks.reconciliation import Deposit
from slc_desktop.mine.inputs.rows import Element, GradeUnit, grade_factor
from slc_desktop.mine.problems import InputError

#: Round placeholders, in USD a tonne or a gram of metal, for the planner to replace.
_METALS: dict[str, tuple[str, GradeUnit, float]] = {
    "Cu": ("copper", "%", 9_000),
    "Au": ("gold", "g/t", 70),
    "Ag": ("silver", "g/t", 0.9),
    "Fe": ("iron", "%", 160),
    "Ni": ("nickel", "%", 16_000),
    "Zn": ("zinc", "%", 2_700),
    "Pb": ("lead", "%", 2_000),
    "Mo": ("molybdenum", "%", 40_000),
    "Co": ("cobalt", "%", 30_000),
    "Sn": ("tin", "%", 28_000),
    "Pt": ("platinum", "g/t", 30),
    "Pd": ("palladium", "g/t", 30),
}
_PLANT_RECOVERY = 0.9


@dataclass(frozen=True)
class GradeColumn:
    """`scale` turns the column's numbers into `unit`."""

    column: str
    element: str
    unit: GradeUnit
    scale: float = 1.0


def metal_named(header: str) -> str | None:
    """The symbol of the metal that a header such as "cu_pct" or "Gold grade" names."""
    words = re.findall(r"[a-z]+", header.lower())
    for symbol, (name, _, _) in _METALS.items():
        forms = rf"{name}|t?{symbol.lower()}(t|pct|pc|ppm|ppb|gpt|gt|ok|id|idw|nn|eq|grade)?"
        if any(re.fullmatch(forms, word) for word in words):
            return symbol
    return None


def usual_unit(element: str) -> GradeUnit:
    return _METALS[element][1] if element in _METALS else "%"


def _in_unit(grade: GradeColumn, unit: GradeUnit) -> float:
    return grade.scale * grade_factor(grade.unit, unit)


def new_element(grade: GradeColumn, price: float | None = None) -> Element:
    """Its price is 0 if it is no metal that has a placeholder."""
    if price is None:
        _, unit, price = _METALS.get(grade.element, ("", grade.unit, 0))
        price *= 1 if unit == grade.unit else 1e6 if unit == "g/t" else 1e-6
    return Element(
        id=grade.element,
        grade_unit=grade.unit,
        price=price,
        selling_cost=0,
        plant_recovery=_PLANT_RECOVERY,
    )


def deposit_of(
    model: BlockModel, grades: Sequence[GradeColumn], elements: Sequence[Element] = ()
) -> Deposit:
    """With the `elements` of a project, grades are put in their order and their units."""
    if model.grid is None or not grades:
        raise InputError("A mine needs the blocks' places and sizes, and at least one grade.")
    by_name = {grade.element: grade for grade in grades}
    if len(by_name) < len(grades) or not all(name.strip() for name in by_name):
        raise InputError("Each grade column needs an element of its own.")
    known = [element.id for element in elements]
    if elements and (unknown := [name for name in by_name if name not in known]):
        raise InputError(f"The project has no element '{unknown[0]}'. It has {', '.join(known)}.")
    chosen = [e for e in elements if e.id in by_name] or [new_element(grade) for grade in grades]
    rows = []
    for element in chosen:
        grade = by_name[element.id]
        row = np.fmax(model.grades[grade.column], 0) * _in_unit(grade, element.grade_unit)
        if element.grade_unit == "%" and row.max() > 100:
            raise InputError(
                f"The column '{grade.column}' reaches {row.max():g}%. "
                "Is its unit g/t, or is that a code for a missing value?"
            )
        rows.append(row)
    return Deposit(model.grid, model.tonnes, tuple(chosen), np.array(rows))
