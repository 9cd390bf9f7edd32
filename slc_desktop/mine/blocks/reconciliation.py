"""The tonnes and metal of a block model: what the units take, and what they leave."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from slc_desktop.mine.arrays import Floats, Mask
from slc_desktop.mine.blocks.model import BlockGrid
from slc_desktop.mine.blocks.overlap import pairs, place, shares
from slc_desktop.mine.blocks.progress import Report
from slc_desktop.mine.delivery import first_metal_value
from slc_desktop.mine.inputs.mine_grid import CutOff, MineGrid
from slc_desktop.mine.inputs.rows import Element
from slc_desktop.mine.problems import InputError


@dataclass(frozen=True, eq=False)
class Deposit:
    """`grades` has a row for each element, in its grade unit, and 0 where a block has none."""

    grid: BlockGrid
    tonnes: Floats
    elements: tuple[Element, ...]
    grades: Floats

    @cached_property
    def values(self) -> Floats:
        """The net value of a tonne of each block: all that its elements earn from the plant."""
        return self.value_of(self.grades)

    def ore(self, cut_off: CutOff) -> Mask:
        """A block without any grade or value is waste, even at a cut-off of 0."""
        return (self.tonnes > 0) & is_ore(self.grades[0], self.values, cut_off)

    def value_of(self, grades: Floats) -> Floats:
        """The net value of a tonne at these grades, which are by element."""
        values: Floats = np.array(list(map(first_metal_value, self.elements))) @ grades
        return values


def is_ore(grades: Floats, values: Floats, cut_off: CutOff) -> Mask:
    """`grades` are those of the first element."""
    ore = np.ones(len(grades), dtype=bool)
    if cut_off.value is not None:
        ore &= (values >= cut_off.value) & (values > 0)
    if cut_off.grade is not None or cut_off.value is None:
        ore &= (grades >= (cut_off.grade or 0)) & (grades > 0)
    return ore


@dataclass(frozen=True)
class ReconciliationLine:
    """`metal` is in the unit that each element is priced in. A `part` adds to the line above."""

    label: str
    tonnes: float
    metal: tuple[float, ...]
    part: bool = False


@dataclass(frozen=True)
class Reconciliation:
    elements: tuple[Element, ...]
    model: ReconciliationLine
    in_units: ReconciliationLine
    left_out: ReconciliationLine
    lines: tuple[ReconciliationLine, ...]
    #: The rock from the drives themselves, in a mine with rings. `in_units` is without it.
    in_drives: ReconciliationLine | None = None

    def rounded(self) -> list[list[int]]:
        """The tonnes and metals of each line in whole numbers that still add up."""
        rows, before = [], np.zeros(1 + len(self.elements))
        start = before
        for line in self.lines[1:]:
            figures = np.array([line.tonnes, *line.metal])
            if not line.part:
                before, start = start, start + figures
            rows.append((np.rint(before + figures) - np.rint(before)).astype(int).tolist())
            before = before + figures * line.part
        return [[round(figure) for figure in (self.model.tonnes, *self.model.metal)], *rows]

    def grades(self, line: ReconciliationLine) -> list[float]:
        return [
            metal / element.metal_per_grade / line.tonnes if line.tonnes else 0.0
            for element, metal in zip(self.elements, line.metal, strict=True)
        ]


@dataclass(frozen=True, eq=False)
class Contents:
    """The tonnes, ore tonnes and grades of each box, and the share of each block that they take."""

    tonnes: Floats
    ore: Floats
    grades: Floats
    taken: Floats

    def joined(self, other: "Contents") -> "Contents":
        tonnes, ore = np.append(self.tonnes, other.tonnes), np.append(self.ore, other.ore)
        return Contents(
            tonnes, ore, np.hstack([self.grades, other.grades]), self.taken + other.taken
        )


def require_once(taken: Floats, slack: float = 1e-3) -> None:
    if taken.max(initial=0) > 1 + slack:
        raise InputError("Some units overlap, so the blocks in them would be counted twice.")


def fill(deposit: Deposit, survey: MineGrid, boxes: Floats, report: Report) -> Contents:
    solid = np.flatnonzero(deposit.tonnes > 0)
    blocks, ore = place(deposit.grid, survey, solid), deposit.ore(survey.cut_offs)
    sums, taken = np.zeros((2 + len(deposit.elements), len(boxes))), np.zeros(len(deposit.tonnes))
    done = 0
    for box, chosen in pairs(blocks, boxes):
        done = max(done, int(box.max(initial=0)))
        report(done / len(boxes), "Sharing blocks between units")
        share, block = shares(blocks, chosen, boxes[box]), solid[chosen]
        np.add.at(taken, block, share)
        tonnes = deposit.tonnes[block] * share
        weights = np.vstack([np.ones(len(block)), ore[block], deposit.grades[:, block]])
        for row, per_tonne in zip(sums, weights, strict=True):
            row += np.bincount(box, tonnes * per_tonne, len(boxes))
    require_once(taken)
    grades = np.divide(sums[2:], sums[0], out=np.zeros_like(sums[2:]), where=sums[0] > 0)
    return Contents(sums[0], sums[1], grades, taken)


def reconcile(
    deposit: Deposit,
    contents: Contents,
    cut_off: CutOff,
    slivers: Contents | None = None,
    drives: Contents | None = None,
) -> Reconciliation:
    """Each main line is summed on its own: from the blocks, or from the units or the drives."""
    per_grade = np.array([element.metal_per_grade for element in deposit.elements])

    def line(label: str, tonnes: Floats, grades: Floats, part: bool = False) -> ReconciliationLine:
        metal = tuple((grades @ tonnes * per_grade).tolist())
        return ReconciliationLine(label, float(tonnes.sum()), metal, part)

    def parts(tonnes: Floats, *labels: str) -> list[ReconciliationLine]:
        if cut_off == CutOff():
            return []
        ore = deposit.ore(cut_off)
        return [
            line(label, tonnes * kind, deposit.grades, part=True)
            for label, kind in zip(labels, (ore, ~ore), strict=True)
        ]

    taken = deposit.tonnes * contents.taken
    rest = 1 - contents.taken - (drives.taken if drives else 0)
    left = np.where(np.abs(rest) < 1e-12, 0, deposit.tonnes * rest)
    model = line("In the model", deposit.tonnes, deposit.grades)
    in_units = line("In the units", contents.tonnes, contents.grades)
    left_out = line("Left out", left, deposit.grades)
    dropped, driven = [], []
    if drives:
        driven = [
            line("In the drives", drives.tonnes, drives.grades),
            line("Development ore", drives.ore, drives.grades, part=True),
            line("Development waste", drives.tonnes - drives.ore, drives.grades, part=True),
        ]
    if slivers:
        dropped = [line("Slivers", slivers.tonnes, slivers.grades, part=True)]
        left = np.maximum(left - deposit.tonnes * slivers.taken, 0)
    lines = (
        model,
        in_units,
        *parts(taken, "Ore", "Waste mined with it"),
        *driven,
        left_out,
        *parts(left, "Ore", "Waste"),
        *dropped,
    )
    return Reconciliation(deposit.elements, model, in_units, left_out, lines, *driven[:1])
