"""A mine with rings from a block model's file, for a script."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from slc_desktop.files.imports.blocks.columns import (
    BlockColumns,
    find_column,
    grade_column,
    guess_roles,
    in_feet,
)
from slc_desktop.files.imports.blocks.model import BlockReader
from slc_desktop.files.imports.blocks.reader import open_blocks
from slc_desktop.mine.blocks.asked import cut_as_asked
from slc_desktop.mine.blocks.building import Terms, equip
from slc_desktop.mine.blocks.cutting import Cutting
from slc_desktop.mine.blocks.deposit import deposit_of, priced
from slc_desktop.mine.blocks.ring_design import ONLY_FOR_UNITS, RingPattern, design_rings
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.problems import InputError
from slc_desktop.mine.templates.terms import MetalTerms


def ring_mine_from(
    path: Path, grades: Sequence[str], prices: Mapping[str, float], settings: Mapping[str, Any]
) -> tuple[Project, list[str]]:
    known = {*Cutting.model_fields, *RingPattern.model_fields, *Terms.model_fields, "density"}
    if unknown := sorted(settings.keys() - known.difference(ONLY_FOR_UNITS, ["metals"])):
        raise InputError(f"A design of rings has no setting '{unknown[0]}'.")
    cutting, pattern, costs = (
        {key: value for key, value in settings.items() if key in record.model_fields}
        for record in (Cutting, RingPattern, Terms)
    )
    if texts := [key for key in cutting if not isinstance(cutting[key], int | float)]:
        raise InputError(f"{texts[0]} must be a number.")
    try:
        metals = {name: MetalTerms(price=price) for name, price in prices.items()}
        terms, rings = Terms(**{"name": path.stem, **costs}, metals=metals), RingPattern(**pattern)
    except ValidationError as error:
        fault = error.errors()[0]
        raise InputError(f"{fault['loc'][0]}: {fault['msg']}.") from error
    file = open_blocks(path)
    columns = list(dict.fromkeys(find_column(file, name) for name in grades))
    roles, questions = guess_roles(file, others=columns)
    for question in questions.values():
        raise question
    found = BlockColumns(
        roles, columns, {}, settings.get("density"), feet=in_feet(file), guessed=frozenset(roles)
    )
    model = BlockReader(file).read(found)
    deposit = deposit_of(model, [grade_column(column, None, "", ()) for column in columns])
    deposit = priced(deposit, terms, metals, cutting.get("cut_off"))
    mine = design_rings(deposit, cut_as_asked(deposit, terms, cutting, rings=True), rings)
    read = [
        f"'{c}' is read as {e.id}, in {e.grade_unit}."
        for c, e in zip(columns, deposit.elements, strict=True)
    ]
    doubts = [doubt.in_window for doubt in model.doubts]
    return equip(mine.project, terms), [*doubts, *model.notes, *read, *mine.notes]
