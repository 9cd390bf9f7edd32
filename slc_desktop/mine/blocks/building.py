"""A new project from a deposit, and an existing one refreshed from a newer model."""

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated

import numpy as np

from slc_desktop import figures
from slc_desktop.mine.arrays import Floats
from slc_desktop.mine.blocks.cutting import Cutting, cut_cells
from slc_desktop.mine.blocks.progress import Report, unwatched
from slc_desktop.mine.blocks.reconciliation import (
    Contents,
    Deposit,
    Reconciliation,
    fill,
    reconcile,
    require_once,
)
from slc_desktop.mine.blocks.ring_contents import RingRock, fill_rings
from slc_desktop.mine.checks import require_valid
from slc_desktop.mine.checks.drives import drive_errors
from slc_desktop.mine.edits.drives import with_unit_totals
from slc_desktop.mine.edits.records import changed
from slc_desktop.mine.geometry.boxes import unit_boxes
from slc_desktop.mine.inputs.access import Scheme
from slc_desktop.mine.inputs.fields import Spec
from slc_desktop.mine.inputs.mine_grid import CutOff
from slc_desktop.mine.inputs.project import Calendar, Project
from slc_desktop.mine.inputs.rows import Area, Level, Unit
from slc_desktop.mine.problems import InputError
from slc_desktop.mine.rings.table import ring_table
from slc_desktop.mine.templates.new_mine import furnish
from slc_desktop.mine.templates.terms import MetalTerms, MineTerms, require_sound

_NOTABLY_EMPTY = 0.05
# Rounded coordinates may put this share of a small block into two drives.
_SHARED_EDGES = 0.05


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
    area_of = even_areas(cells.boxes[:, 0, 0], cells.contents.tonnes, cut.areas)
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
    modelled = deposit.grid.sizes.prod(axis=1) @ cells.contents.taken
    empty = 1 - modelled / np.ptp(cells.boxes, axis=2).prod(axis=1).sum()
    return BlockMine(project, whole, tuple(cautions(deposit, cut, empty, cells.slivers)))


def cautions(
    deposit: Deposit, cut: Cutting, empty: float, left: Contents | None = None, ranged: bool = True
) -> Iterator[str]:
    """`empty` is a share of the volume, and `left` holds the slivers."""
    grid = deposit.grid
    up = grid.centres[:, 2]
    beyond = deposit.ore(cut.cut_offs) & ((up > cut.top) | (up < cut.bottom))
    if ranged and beyond.any():
        yield f"About {deposit.tonnes[beyond].sum():,.0f} t of ore lie outside the elevation range."
    if empty > _NOTABLY_EMPTY:
        yield f"{empty:.0%} of the units' volume holds no block, and counts as 0 t."
    if left:
        slivers = figures.count(len(left.tonnes), "sliver")
        yield f"Left out as too small to mine: {slivers}, {left.tonnes.sum():,.0f} t."
    if -1e-3 < cut.surface - grid.elevations[1] < 1:
        yield "The surface is taken to be the top of the model. It sets the length of the access."


def _grades(deposit: Deposit, contents: Contents, index: int) -> dict[str, float]:
    grades = contents.grades[:, index].tolist()
    return {e.id: _tidy(grade) for e, grade in zip(deposit.elements, grades, strict=True)}


def _tidy(number: float) -> float:
    """Twelve digits drop the noise of the sums, and keep the reconciliation whole."""
    return float(f"{number:.12g}")


def even_areas(edges: Floats, held: Floats, count: int) -> list[int]:
    """The area of each unit: neighbouring columns, with about equal tonnes in each area."""
    lefts, column_of = np.unique(edges, return_inverse=True)
    tonnes = np.bincount(column_of, held)
    count = min(count, len(lefts))
    middles = (np.cumsum(tonnes) - tonnes / 2) / tonnes.sum() * count
    starts = [0]
    for area in range(1, count):
        first = int(np.searchsorted(middles, area))
        starts.append(min(max(first, starts[-1] + 1), len(lefts) - count + area))
    return [bisect_right(starts, column) - 1 for column in column_of]


def with_rock(project: Project, deposit: Deposit, rock: RingRock) -> Project:
    """Its drives get these tonnes and grades, and keep the grades of any other element."""
    table, names = ring_table(project), [element.id for element in deposit.elements]
    ore, content = (
        table.by_drive(rock.drives.ore),
        table.by_drive(rock.drives.ore * rock.drives.grades),
    )
    drives = []
    for row, drive in enumerate(project.drives):
        tonnes, *grades = (
            tuple(map(_tidy, own[table.rows(row)].tolist()))
            for own in (rock.rings.tonnes, *rock.rings.grades)
        )
        driven = map(_tidy, (content[:, row] / (ore[row] or 1.0)).tolist())
        drives.append(
            changed(
                drive,
                tonnes=tonnes,
                grades=drive.grades | dict(zip(names, grades, strict=True)),
                development_ore=_tidy(ore[row]),
                development_grades=drive.development_grades | dict(zip(names, driven, strict=True)),
            )
        )
    return with_unit_totals(changed(project, drives=tuple(drives)))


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
    """New tonnes and grades for the units and rings as they now stand. Nothing else changes."""
    if project.survey is None:
        raise InputError(
            "The project has no survey, so its units have no place in the block model. "
            "Enter its origin, surface elevation and strike azimuth first."
        )
    boxes = unit_boxes(project)
    if not len(boxes) or np.isnan(boxes).any():
        raise InputError("Some units have no place or size. Correct the project's errors first.")
    if project.drives and (ring_table(project).drive_level.min() < 0 or any(drive_errors(project))):
        raise InputError("Some drives have errors. Correct the project's errors first.")
    given = {element.id for element in deposit.elements}
    stale = [element.id for element in project.elements if element.id not in given]
    cut_off = project.survey.cut_offs
    if project.elements[0].id in stale or (stale and cut_off.value is not None):
        cut_off = CutOff()
    plain = np.delete(np.arange(len(boxes)), ring_table(project).drive_unit).tolist()
    contents = fill(deposit, project.survey, boxes[plain], report)
    units, driven = list(project.units), None
    for index, row in enumerate(plain):
        grades = units[row].grades | _grades(deposit, contents, index)
        units[row] = changed(units[row], ore_tonnes=_tidy(contents.tonnes[index]), grades=grades)
    refreshed = project.model_copy(update={"units": tuple(units)})
    if project.drives:
        rock = _ring_rock(project, deposit, cut_off, report)
        refreshed, driven = with_rock(refreshed, deposit, rock), rock.drives
        contents = contents.joined(rock.rings)
        require_once(contents.taken + driven.taken, _SHARED_EDGES)
    if not contents.tonnes.any():
        raise InputError(
            "No block lies in any unit: the model has other coordinates than the mine."
        )
    notes = []
    if empty := [unit.id for unit in refreshed.units if not unit.ore_tonnes]:
        notes.append(
            f"Units that hold no block, and now have 0 t: {len(empty):,} (first {empty[0]})."
        )
    if stale:
        notes.append(f"No column is given for {', '.join(stale)}: those grades are kept.")
    if any(drive.extraction for drive in project.drives):
        notes.append("The extractions are kept. Optimise the draw again for the new grades.")
    return BlockMine(refreshed, reconcile(deposit, contents, cut_off, drives=driven), tuple(notes))


def _ring_rock(project: Project, deposit: Deposit, cut_off: CutOff, report: Report) -> RingRock:
    """Without a cut-off that can be applied, each drive keeps its tonnes of development ore."""
    rock = fill_rings(deposit, project, cut_off, report)
    if cut_off == CutOff():
        table, tonnes = ring_table(project), rock.drives.tonnes
        had = np.array([drive.development_ore for drive in project.drives])
        share = np.minimum(had / np.maximum(table.by_drive(tonnes), 1e-9), 1)
        rock.drives.ore[:] = tonnes * share[table.drive]
    return rock
