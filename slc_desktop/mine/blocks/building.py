"""A new project from a deposit, and an existing one refreshed from a newer model."""

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated

import numpy as np

from slc_desktop import figures
from slc_desktop.mine.blocks.cutting import Cells, Cutting, cut_cells
from slc_desktop.mine.blocks.progress import Report, unwatched
from slc_desktop.mine.blocks.reconciliation import (
    Contents,
    Deposit,
    Reconciliation,
    fill,
    reconcile,
)
from slc_desktop.mine.checks import require_valid
from slc_desktop.mine.geometry.boxes import unit_boxes
from slc_desktop.mine.inputs.access import Scheme
from slc_desktop.mine.inputs.fields import Spec
from slc_desktop.mine.inputs.mine_grid import CutOff
from slc_desktop.mine.inputs.project import Calendar, Project
from slc_desktop.mine.inputs.rows import Area, Level, Unit
from slc_desktop.mine.problems import InputError
from slc_desktop.mine.templates.new_mine import furnish
from slc_desktop.mine.templates.terms import MetalTerms, MineTerms, require_sound

_NOTABLY_EMPTY = 0.05


class Terms(MineTerms):
    """What a block model does not say. `metals` is by element."""

    name: Annotated[str, Spec("Name")] = ""
    access: Annotated[Scheme, Spec("Access")] = "decline"
    metals: dict[str, MetalTerms] = {}


@dataclass(frozen=True)
class BlockMine:
    project: Project
    reconciliation: Reconciliation
    notes: tuple[str, ...] = ()


def design_mine(deposit: Deposit, cut: Cutting, report: Report = unwatched) -> BlockMine:
    """Units only: quick enough to follow the settings. `equip` makes it a whole project."""
    cells = cut_cells(deposit, cut, report)
    spans, level_of = np.unique(cells.boxes[:, 2], axis=0, return_inverse=True)
    levels = tuple(
        Level(id=f"L{number}", depth=top, height=round(bottom - top, 7))
        for number, (top, bottom) in enumerate(spans.tolist(), start=1)
    )
    area_of = _areas(cells, cut.areas)
    units = tuple(
        Unit(
            id=f"MU{index + 1}",
            area=f"A{area_of[index] + 1}",
            level=levels[level].id,
            x=x[0],
            width=round(x[1] - x[0], 7),
            y=y[0],
            length=round(y[1] - y[0], 7),
            ore_tonnes=_tidy(cells.contents.tonnes[index]),
            grades=_grades(deposit, cells.contents, index),
            dilution=0,
            recovery=1,
            cost_per_tonne=0,
        )
        for index, ((x, y, _), level) in enumerate(
            zip(cells.boxes.tolist(), level_of.ravel(), strict=True)
        )
    )
    project = Project(
        calendar=Calendar(periods=1),
        discount_rate=0,
        elements=deposit.elements,
        areas=tuple(Area(id=f"A{area + 1}") for area in range(max(area_of) + 1)),
        levels=levels,
        units=units,
        survey=cells.survey,
    )
    whole = reconcile(deposit, cells.contents, cut.cut_offs, cells.slivers)
    return BlockMine(project, whole, tuple(_cautions(deposit, cut, cells)))


def _cautions(deposit: Deposit, cut: Cutting, cells: Cells) -> Iterator[str]:
    grid = deposit.grid
    up = grid.centres[:, 2]
    beyond = deposit.ore(cut.cut_offs) & ((up > cut.top) | (up < cut.bottom))
    if beyond.any():
        yield f"About {deposit.tonnes[beyond].sum():,.0f} t of ore lie outside the elevation range."
    modelled = grid.sizes.prod(axis=1) @ cells.contents.taken
    if (empty := 1 - modelled / np.ptp(cells.boxes, axis=2).prod(axis=1).sum()) > _NOTABLY_EMPTY:
        yield f"{empty:.0%} of the units' volume holds no block, and counts as 0 t."
    if cells.slivers:
        slivers = figures.count(len(cells.slivers.tonnes), "sliver")
        yield f"Left out as too small to mine: {slivers}, {cells.slivers.tonnes.sum():,.0f} t."
    if -1e-3 < cut.surface - grid.elevations[1] < 1:
        yield "The surface is taken to be the top of the model. It sets the length of the access."


def _grades(deposit: Deposit, contents: Contents, index: int) -> dict[str, float]:
    grades = contents.grades[:, index].tolist()
    return {e.id: _tidy(grade) for e, grade in zip(deposit.elements, grades, strict=True)}


def _tidy(number: float) -> float:
    """Twelve digits drop the noise of the sums, and keep the reconciliation whole."""
    return float(f"{number:.12g}")


def _areas(cells: Cells, count: int) -> list[int]:
    """The area of each unit: neighbouring columns, with about equal tonnes in each area."""
    lefts, column_of = np.unique(cells.boxes[:, 0, 0], return_inverse=True)
    tonnes = np.bincount(column_of, cells.contents.tonnes)
    count = min(count, len(lefts))
    middles = (np.cumsum(tonnes) - tonnes / 2) / tonnes.sum() * count
    starts = [0]
    for area in range(1, count):
        first = int(np.searchsorted(middles, area))
        starts.append(min(max(first, starts[-1] + 1), len(lefts) - count + area))
    return [bisect_right(starts, column) - 1 for column in column_of]


def equip(designed: Project, terms: Terms) -> Project:
    """With costs, rules, links, headings, capacities and a horizon.

    The elements keep the prices of the deposit, which `priced` gives it from the same terms.
    """
    require_sound(terms)
    named = designed.model_copy(update={"name": terms.name, "notes": "Made from a block model."})
    project = furnish(named, terms.access, terms, terms.metals)
    require_valid(project)
    return project


def refresh(project: Project, deposit: Deposit, report: Report = unwatched) -> BlockMine:
    """New tonnes and grades for the units as they now stand. Nothing else changes."""
    if project.survey is None:
        raise InputError(
            "The project has no survey, so its units have no place in the block model. "
            "Enter its origin, surface elevation and strike azimuth first."
        )
    boxes = unit_boxes(project)
    if not len(boxes) or np.isnan(boxes).any():
        raise InputError("Some units have no place or size. Correct the project's errors first.")
    contents = fill(deposit, project.survey, boxes, report)
    if not contents.tonnes.any():
        raise InputError(
            "No block lies in any unit: the model has other coordinates than the mine."
        )
    units = tuple(
        unit.model_copy(
            update={
                "ore_tonnes": _tidy(contents.tonnes[index]),
                "grades": unit.grades | _grades(deposit, contents, index),
            }
        )
        for index, unit in enumerate(project.units)
    )
    notes = []
    if empty := [unit.id for unit in units if not unit.ore_tonnes]:
        notes.append(
            f"Units that hold no block, and now have 0 t: {len(empty):,} (first {empty[0]})."
        )
    given = {element.id for element in deposit.elements}
    if stale := [element.id for element in project.elements if element.id not in given]:
        notes.append(f"No column is given for {', '.join(stale)}: those grades are kept.")
    cut_off = project.survey.cut_offs
    if project.elements[0].id in stale or (stale and cut_off.value is not None):
        cut_off = CutOff()
    refreshed = project.model_copy(update={"units": units})
    return BlockMine(refreshed, reconcile(deposit, contents, cut_off), tuple(notes))
