"""Cutting a deposit into units: a grid on the long section, each cell as deep as its ore."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated

import numpy as np

from slc_desktop.mine.arrays import Floats, Ints
from slc_desktop.mine.blocks.model import mean_from
from slc_desktop.mine.blocks.overlap import HAIR, across, pairs, place
from slc_desktop.mine.blocks.progress import Report
from slc_desktop.mine.blocks.reconciliation import Contents, Deposit, fill
from slc_desktop.mine.delivery import first_metal_value
from slc_desktop.mine.inputs.fields import Number, Spec, Value
from slc_desktop.mine.inputs.mine_grid import CutOff, MineGrid
from slc_desktop.mine.inputs.project import MAX_UNITS
from slc_desktop.mine.problems import InputError
from slc_desktop.mine.templates.terms import MineTerms, require_sound

_MOST_CELLS = 10 * MAX_UNITS
_USUAL_SIZE = 25.0
_USUAL_CELLS = 600


class Cutting(Value):
    cut_off: Annotated[
        Number | None,
        Spec("Cut-off", "{grade}", "The lowest in-situ grade of the first element that is ore."),
    ] = None
    value_cut_off: Annotated[
        Number | None,
        Spec("Cut-off value", "{currency}/t", "The lowest in-situ net value that is ore."),
    ] = None
    azimuth: Annotated[Number, Spec("Strike azimuth", "°", "Clockwise from north.", high=360)]
    surface: Annotated[Number, Spec("Surface elevation", "m", "Where access starts.", low=None)]
    top: Annotated[Number, Spec("Top elevation", "m", "The top of level 1.", low=None)]
    bottom: Annotated[Number, Spec("Bottom elevation", "m", "Nothing below is mined.", low=None)]
    level_height: Annotated[Number, Spec("Level height", "m", low=0.1)]
    unit_width: Annotated[Number, Spec("Unit width", "m", "Along strike.", low=0.1)]
    areas: Annotated[
        int, Spec("Areas", help="Each area gets about the same tonnes.", low=1, high=99)
    ]
    least_ore: Annotated[
        Number,
        Spec("Least ore", help="A unit with a smaller share of ore is left out.", fraction=True),
    ] = 0.1
    smallest_unit: Annotated[
        Number,
        Spec(
            "Smallest unit",
            help="A unit with a smaller share of the usual unit's tonnes is left out.",
            fraction=True,
        ),
    ] = 0.02

    @property
    def cut_offs(self) -> CutOff:
        return CutOff(self.cut_off, self.value_cut_off)


@dataclass(frozen=True, eq=False)
class Cells:
    """The units' boxes, from the top level down and from left to right."""

    survey: MineGrid
    boxes: Floats
    contents: Contents
    slivers: Contents | None


def starting_cut_offs(deposit: Deposit, terms: MineTerms) -> CutOff:
    """The break-even value, and the grade at which the first element alone reaches it.

    Where no block breaks even, the mean is taken, so that there is a mine to look at.
    """

    def reachable(wanted: float, measures: Floats) -> float:
        if measures[deposit.tonnes > 0].max(initial=0) < wanted:
            wanted = mean_from(measures, deposit.tonnes, 0)
        scale = 10.0 ** (3 - math.floor(math.log10(wanted or 1)))
        return float(f"{math.floor(wanted * scale + 1e-9) / scale:.4g}")

    worth = first_metal_value(deposit.elements[0])
    grade = terms.break_even / worth if worth > 0 else math.inf
    return CutOff(reachable(grade, deposit.grades[0]), reachable(terms.break_even, deposit.values))


def suggested_cut(deposit: Deposit, cut_off: CutOff) -> Cutting:
    """Settings that fit the ore above the cut-off: its strike, and units of round sizes."""
    grid = deposit.grid
    ore = _ore_blocks(deposit, cut_off)
    azimuth = _strike(grid.centres[ore, :2], deposit.tonnes[ore], grid.azimuth)
    blocks = place(grid, MineGrid(azimuth=azimuth), ore)
    low, high = (blocks.centres - blocks.reach).min(0), (blocks.centres + blocks.reach).max(0)
    length, _, height = high - low
    size = grid.usual_size
    along = size[0] if abs(blocks.turn[0]) >= abs(blocks.turn[1]) else size[1]
    aim = max(_USUAL_SIZE, math.sqrt(length * height / _USUAL_CELLS))
    width, level = (
        _round_size(float(block * max(1, round(min(aim, extent / 2) / block))))
        for block, extent in ((along, length), (size[2], height))
    )
    return Cutting(
        cut_off=cut_off.grade,
        value_cut_off=cut_off.value,
        azimuth=azimuth,
        surface=_round_elevation(grid.elevations[1], math.ceil),
        top=_round_elevation(float(-low[2]), math.ceil),
        bottom=_round_elevation(float(-high[2]), math.floor),
        level_height=level,
        unit_width=width,
        areas=int(np.clip(length / width // 4, 1, 3)),
    )


def _is_round(metres: float) -> bool:
    return any(abs(metres * parts - round(metres * parts)) < 1e-5 for parts in (4, 10))


def _round_size(metres: float) -> float:
    """Whole blocks if that is a round length. If not, blocks are shared between units."""
    if _is_round(metres):
        return round(metres, 2)
    return 5.0 * round(metres / 5) if metres > 15 else float(f"{metres:.2g}")


def _round_elevation(metres: float, outwards: Callable[[float], int]) -> float:
    return (round(metres, 2) if _is_round(metres) else outwards(metres)) + 0.0


def _ore_blocks(deposit: Deposit, cut_off: CutOff) -> Ints:
    ore = np.flatnonzero(deposit.ore(cut_off))
    if not len(ore) and cut_off.value is not None and deposit.ore(CutOff(cut_off.grade)).any():
        raise InputError(
            f"No block is ore at a cut-off value of {cut_off.value:g} a tonne: the best is worth "
            f"{deposit.values.max():.4g}. Check the prices and the units of the grades."
        )
    if not len(ore):
        element = deposit.elements[0]
        raise InputError(
            f"No block is ore at a cut-off of {cut_off.grade or 0:g} {element.grade_unit} "
            f"{element.id}: the best has {deposit.grades[0].max():g}."
        )
    return ore


def _strike(plan: Floats, tonnes: Floats, grid_azimuth: float) -> float:
    """The ore's longest direction in plan; an axis of the blocks unless it is clearly another."""
    offsets = plan - np.average(plan, axis=0, weights=tonnes)
    spreads, axes = np.linalg.eigh((offsets * tonnes[:, None]).T @ offsets)
    azimuth = math.degrees(math.atan2(*axes[:, 1]))
    square = grid_azimuth + 90 * round((azimuth - grid_azimuth) / 90)
    if spreads[1] < 2 * spreads[0] or abs(azimuth - square) < 5:
        return round(square % 180, 2) if spreads[1] > 1.01 * spreads[0] else grid_azimuth
    return float(round(azimuth) % 180)


def ore_to_cut(deposit: Deposit, cut: Cutting) -> tuple[Ints, MineGrid]:
    """The blocks of ore between the elevations, and a survey with its origin at their corner."""
    require_sound(cut)
    if cut.bottom >= cut.top:
        raise InputError("The bottom elevation must be below the top elevation.")
    if cut.top > cut.surface:
        raise InputError("The top elevation is above the surface elevation.")
    ore = _ore_blocks(deposit, cut.cut_offs)
    up, half = deposit.grid.centres[ore, 2], deposit.grid.sizes[ore, 2] / 2
    ore = ore[(up - half + HAIR < cut.top) & (up + half - HAIR > cut.bottom)]
    if not len(ore):
        raise InputError(
            f"There is no ore between the elevations {cut.bottom:g} and {cut.top:g} m."
        )
    return ore, _survey(deposit, cut, ore)


def cut_cells(deposit: Deposit, cut: Cutting, report: Report) -> Cells:
    ore, survey = ore_to_cut(deposit, cut)
    boxes = _ore_boxes(deposit, cut, survey, ore, report)
    contents = fill(deposit, survey, boxes, report)
    kept = (contents.ore > 1e-9 * contents.ore.max()) & (
        contents.ore >= cut.least_ore * contents.tonnes
    )
    if not kept.any():
        raise InputError("No unit has enough ore. Lower the cut-off, or the setting 'Least ore'.")
    small = kept & (contents.tonnes < cut.smallest_unit * _usual(contents.tonnes[kept]))
    slivers = fill(deposit, survey, boxes[small], report) if small.any() else None
    kept &= ~small
    if kept.sum() > MAX_UNITS:
        raise InputError(f"These settings give {kept.sum():,} units; the limit is {MAX_UNITS:,}.")
    if not kept.all():
        boxes = boxes[kept]
        contents = fill(deposit, survey, boxes, report)
    return Cells(survey, boxes, contents, slivers)


def _usual(tonnes: Floats) -> float:
    """Half of all the tonnes lie in units of this size or more, however many slivers there are."""
    ordered = np.sort(tonnes)
    return float(ordered[np.searchsorted(np.cumsum(ordered), ordered.sum() / 2)])


def _survey(deposit: Deposit, cut: Cutting, ore: Ints) -> MineGrid:
    """With its origin at the corner of the ore."""
    turned = MineGrid(
        azimuth=cut.azimuth,
        surface=cut.surface,
        cut_off=cut.cut_off,
        value_cut_off=cut.value_cut_off,
    )
    blocks = place(deposit.grid, turned, ore)
    x, y, _ = (blocks.centres - blocks.reach).min(axis=0).tolist()
    easting, northing, _ = turned.to_world(x, y, 0.0)
    return turned.model_copy(update={"easting": round(easting, 7), "northing": round(northing, 7)})


def _ore_boxes(
    deposit: Deposit, cut: Cutting, survey: MineGrid, ore: Ints, report: Report
) -> Floats:
    blocks = place(deposit.grid, survey, ore)
    length = (blocks.centres[:, 0] + blocks.reach[:, 0]).max()
    columns = math.ceil((length - 10 * HAIR) / cut.unit_width)
    levels = math.ceil((cut.top - cut.bottom - 10 * HAIR) / cut.level_height)
    if columns * levels > _MOST_CELLS:
        raise InputError(
            f"{levels:,} levels of {columns:,} units are too many. Make the units larger, or look "
            "for a stray block far from the rest."
        )
    xs = np.arange(columns + 1) * cut.unit_width
    depths = cut.surface - np.maximum(
        cut.top - np.arange(levels + 1) * cut.level_height, cut.bottom
    )
    level, column = np.divmod(np.arange(levels * columns), columns)
    boxes = np.empty((len(level), 3, 2))
    boxes[:, 0], boxes[:, 1] = xs[column[:, None] + [0, 1]], (-np.inf, np.inf)
    boxes[:, 2] = depths[level[:, None] + [0, 1]]
    near, far = np.full(len(boxes), np.inf), np.full(len(boxes), -np.inf)
    for box, chosen in pairs(blocks, boxes):
        report(None, "Finding the ore")
        low, high = across(blocks, chosen, boxes[box])
        np.minimum.at(near, box, low)
        np.maximum.at(far, box, high)
    boxes[:, 1] = np.column_stack([near, far])
    if blocks.rotated:
        # Outwards to the centimetre, so that the table of units is not all decimals.
        boxes[:, 1] = np.column_stack([np.floor(near * 100), np.ceil(far * 100)]) / 100
    return np.asarray(boxes[far - near > 10 * HAIR].round(7) + 0.0)
