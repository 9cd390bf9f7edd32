"""Which element each grade column holds, and what it is worth."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from slc_desktop import figures
from slc_desktop.mine.blocks.model import BlockModel, mean_from
from slc_desktop.mine.blocks.reconciliation import Deposit
from slc_desktop.mine.inputs.mine_grid import CutOff
from slc_desktop.mine.inputs.rows import Element, GradeUnit, grade_factor
from slc_desktop.mine.metals import new_element
from slc_desktop.mine.problems import InputError
from slc_desktop.mine.templates.terms import (
    INVENTED_RETURN,
    MetalTerms,
    MineTerms,
    on_terms,
    priced_to_pay,
    require_sound,
)


@dataclass(frozen=True)
class GradeColumn:
    """`scale` turns the column's numbers into `unit`."""

    column: str
    element: str
    unit: GradeUnit
    scale: float = 1.0


def _in_unit(grade: GradeColumn, unit: GradeUnit) -> float:
    return grade.scale * grade_factor(grade.unit, unit)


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
    chosen = [e for e in elements if e.id in by_name] or [
        new_element(g.element, g.unit) for g in grades
    ]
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


def priced(
    deposit: Deposit,
    terms: MineTerms,
    metals: Mapping[str, MetalTerms],
    cut_off: float | None = None,
) -> Deposit:
    """With the figures in `metals`, by element.

    If the first element has no price, it gets one at which its richer blocks pay well, and
    ore at the `cut_off` grade pays too.
    """
    known = [element.id for element in deposit.elements]
    if unknown := sorted(metals.keys() - set(known)):
        raise InputError(f"There is no element '{unknown[0]}' to price, only {', '.join(known)}.")
    for settings in (terms, *metals.values()):
        require_sound(settings)
    first, *others = (on_terms(e, metals.get(e.id, MetalTerms())) for e in deposit.elements)
    if not first.price and metals.get(first.id, MetalTerms()).price is None:
        grades, tonnes = deposit.grades[0], deposit.tonnes
        mean = mean_from(grades, tonnes, 0)
        grade = min(
            cut_off or np.inf, mean_from(grades, tonnes, mean * (1 - 1e-9)) / INVENTED_RETURN
        )
        first = priced_to_pay(first, grade, terms)
    return replace(deposit, elements=(first, *others))


def break_even_note(deposit: Deposit, terms: MineTerms) -> str:
    worth = f"{figures.money_in_full(terms.break_even, terms.currency)} a tonne in situ"
    if deposit.ore(CutOff(value=terms.break_even)).any():
        return f"Ore breaks even at a net value of {worth}."
    return f"No block reaches the break-even value of {worth}. Check the prices and the grades."
