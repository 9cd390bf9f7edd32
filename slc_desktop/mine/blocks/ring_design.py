"""Drives and rings from a deposit: staggered and trimmed by value, or along a site's own lines."""

from collections.abc import Iterator, Sequence
from math import ceil, floor
from typing import Annotated

import numpy as np

from slc_desktop import figures
from slc_desktop.mine.arrays import Floats, Ints
from slc_desktop.mine.blocks.building import BlockMine, cautions, even_areas, with_rock
from slc_desktop.mine.blocks.cutting import Cutting, ore_to_cut, suggested_cut
from slc_desktop.mine.blocks.overlap import HAIR, place
from slc_desktop.mine.blocks.progress import Report, unwatched
from slc_desktop.mine.blocks.reconciliation import Deposit, reconcile
from slc_desktop.mine.blocks.ring_contents import fill_rings
from slc_desktop.mine.blocks.trimming import best_footprint, without_blind_pods
from slc_desktop.mine.delivery import first_metal_value
from slc_desktop.mine.edits.drive_units import with_units_fitted
from slc_desktop.mine.inputs.design import Design
from slc_desktop.mine.inputs.fields import Number, Spec, Value, specs
from slc_desktop.mine.inputs.mine_grid import CutOff, MineGrid
from slc_desktop.mine.inputs.project import Calendar, Project
from slc_desktop.mine.inputs.rings import (
    MAX_DRIVES,
    MAX_RINGS,
    MAX_RINGS_A_DRIVE,
    USUAL_BURDEN,
    USUAL_SPACING,
    Drive,
)
from slc_desktop.mine.inputs.rows import Area, Level
from slc_desktop.mine.problems import InputError
from slc_desktop.mine.rings.lines import DrawnLine, lay_drives, levels_of, strike_of
from slc_desktop.mine.rings.overlaps import SURVEY_SLACK
from slc_desktop.mine.rings.table import ring_table
from slc_desktop.mine.templates.terms import require_sound

#: The keys of `Cutting` that a design of rings has no use for.
ONLY_FOR_UNITS = ("unit_width", "least_ore", "smallest_unit")
#: The keys of `Cutting` and `RingPattern` that a site's own lines settle.
GIVEN_BY_LINES = ("top", "bottom", "least_span", "least_length")
_LEVEL_HEIGHT = 25.0
_USUAL_UNITS = 1_000
_MOST_TRIED, _MOST_STATES = 4 * MAX_RINGS, 4_000
_SHAPE = ("drive_width", "drive_height", "side_hole_angle")


class RingPattern(Value):
    drive_spacing: Annotated[
        Number, Spec("Drive spacing", "m", "Between centre lines, along strike.", low=3, high=100)
    ] = USUAL_SPACING
    burden: Annotated[Number, Spec("Burden", "m", "Between rings.", low=0.5, high=20)] = (
        USUAL_BURDEN
    )
    drive_width: Annotated[Number, specs(Design)["drive_width"]] = Design().drive_width
    drive_height: Annotated[Number, specs(Design)["drive_height"]] = Design().drive_height
    side_hole_angle: Annotated[Number, specs(Design)["side_hole_angle"]] = Design().side_hole_angle
    least_span: Annotated[
        Number,
        Spec("Least span", "m", "Of a footprint or a pillar, along strike.", high=500),
    ] = 60.0
    least_length: Annotated[
        Number, Spec("Shortest drive", "m", "The least length of its rings.", high=500)
    ] = 20.0
    drives_per_unit: Annotated[
        int | None,
        Spec(
            "Drives per unit", help="Empty: 1, or more in a large mine.", whole=True, low=1, high=99
        ),
    ] = None


def suggested_ring_cut(deposit: Deposit, cut_off: CutOff, height: float | None = None) -> Cutting:
    """With the strike turned so that the footwall, where the access is, lies at low y."""
    cut = suggested_cut(deposit, cut_off)
    ore = deposit.ore(cut_off)
    _, y, depth = MineGrid(azimuth=cut.azimuth).to_mine(*deposit.grid.centres[ore].T)
    y, depth = (own - np.average(own, weights=deposit.tonnes[ore]) for own in (y, depth))
    overhangs = deposit.tonnes[ore] @ (y * depth) < -0.05 * deposit.tonnes[ore] @ depth**2 - HAIR
    height = height if height and height > 0 else _LEVEL_HEIGHT
    levels = max(ceil((cut.top - cut.bottom) / height - 1e-6), 1)
    update = {
        "azimuth": (cut.azimuth + 180 * bool(overhangs)) % 360,
        "level_height": height,
        "bottom": round(cut.top - levels * height, 6),
    }
    return cut.model_copy(update=update)


def design_rings(
    deposit: Deposit, cut: Cutting, pattern: RingPattern, lines: Sequence[DrawnLine] = (),
    report: Report = unwatched,
) -> BlockMine:  # fmt: skip
    """With `lines`, those are the drives. `equip` makes the result a whole project."""
    _require_room(cut, pattern)
    if lines:
        cut = cut.model_copy(update={"azimuth": strike_of(lines, cut.azimuth)})
    ore, survey = ore_to_cut(deposit, cut)
    shape = pattern.model_dump(include=set(_SHAPE))
    bare = Project(
        calendar=Calendar(periods=1),
        discount_rate=0,
        elements=deposit.elements,
        areas=(Area(id="A1"),),
        levels=levels_of(lines, survey, cut.level_height) if lines else _whole_levels(cut),
        units=(),
        design=Design(drift_spacing=pattern.drive_spacing, **shape),
        survey=survey,
    )
    notes = []
    if lines:
        laid = lay_drives(lines, survey, bare.levels, pattern.drive_spacing, -pattern.burden)
        placed, notes = list(zip(laid.levels, laid.drives, strict=True)), laid.refusals + laid.notes
    else:
        placed = list(_trimmed(deposit, _tried(deposit, bare, ore, pattern), pattern, report))
    project = _with_drives(_from_first_to_last(bare, placed), placed, pattern.drives_per_unit)
    rock = fill_rings(deposit, project, cut.cut_offs, report)
    if not rock.rings.tonnes.any():
        raise InputError(
            "No block lies in any ring: the model has other coordinates than the lines."
        )
    project = _in_areas(with_rock(project, deposit, rock), cut.areas)
    whole = reconcile(deposit, rock.rings, cut.cut_offs, drives=rock.drives)
    notes += cautions(deposit, cut, rock.empty.sum() / rock.volume, ranged=not lines)
    return BlockMine(project, whole, tuple(notes))


def _require_room(cut: Cutting, pattern: RingPattern) -> None:
    require_sound(pattern)
    if pattern.drive_width >= pattern.drive_spacing:
        raise InputError("The drive width must be less than the drive spacing.")
    side = (pattern.drive_spacing - pattern.drive_width) / 2
    shoulder = pattern.drive_height + side * np.tan(np.radians(pattern.side_hole_angle))
    if (least := max(shoulder, 2 * pattern.drive_height)) > cut.level_height + HAIR:
        raise InputError(
            f"These drives and side holes need a level height of {ceil(least):g} m or more. Raise "
            "it, or lower the side-hole angle, the drive spacing or the drive height."
        )


def _whole_levels(cut: Cutting) -> tuple[Level, ...]:
    count = floor((cut.top - cut.bottom) / cut.level_height + 1e-6)
    if not 1 <= count <= 1_000:
        raise InputError(
            f"From 1 to 1,000 whole levels must fit between the elevations, not {count:,}."
        )
    tops = (cut.surface - cut.top + number * cut.level_height for number in range(count))
    return tuple(
        Level(id=str(number), depth=round(top, 6), height=cut.level_height)
        for number, top in enumerate(tops)
    )


def _tried(deposit: Deposit, bare: Project, ore: Ints, pattern: RingPattern) -> Project:
    """On each level, a rectangle of drives around its ore. Each level is one unit."""
    blocks = place(deposit.grid, bare.survey or MineGrid(), ore)
    low, high = blocks.centres - blocks.reach, blocks.centres + blocks.reach
    steps = np.array([pattern.drive_spacing, pattern.burden])
    margin = np.array([pattern.least_span, max(pattern.least_length, pattern.drive_spacing)])
    drives, rings = [], 0
    for number, level in enumerate(bare.levels):
        own = (low[:, 2] < level.depth + level.height - HAIR) & (high[:, 2] > level.depth + HAIR)
        if not own.any():
            continue
        stagger = np.array([number % 2 / 2, 0])
        first = np.floor((low[own, :2].min(axis=0) - margin) / steps - stagger)
        last = np.ceil((high[own, :2].max(axis=0) + margin) / steps - stagger)
        columns, count = (last - first).astype(int).tolist()
        left, near = ((first + stagger) * steps).tolist()
        rings += columns * count
        if rings > _MOST_TRIED or columns * _least(pattern)[0] > _MOST_STATES:
            raise InputError(
                "The ore is spread too widely for rings of this size. Raise the cut-off, narrow "
                "the elevations, or look for a stray block far from the rest."
            )
        like = Drive(
            id="", unit=level.id, x=0, width=pattern.drive_spacing, y=round(near, 6),
            step=pattern.burden, tonnes=(0.0,) * count, grades={},
        )  # fmt: skip
        xs = (round(left + (column + 0.5) * like.width, 6) for column in range(columns))
        drives += [like.model_copy(update={"x": x}) for x in xs]
    project = bare.model_copy(update={"drives": tuple(drives)})
    return with_units_fitted(project, {level.id: level.id for level in bare.levels})


def _least(pattern: RingPattern) -> tuple[int, int]:
    """The drives and the rings of the smallest footprint."""
    span, length = (
        max(m, pattern.drive_spacing) - HAIR for m in (pattern.least_span, pattern.least_length)
    )
    return ceil(span / pattern.drive_spacing), ceil(length / pattern.burden)


def _margins(deposit: Deposit, tried: Project, report: Report) -> Floats:
    """What each ring, with its piece of drive, holds above the cut-off. No block means waste."""
    cut_off = (tried.survey or MineGrid()).cut_offs
    rock = fill_rings(deposit, tried, cut_off, report)
    content = sum(part.grades * part.tonnes for part in (rock.rings, rock.drives))
    density = deposit.tonnes.sum() / deposit.grid.sizes[deposit.tonnes > 0].prod(axis=1).sum()
    tonnes = rock.rings.tonnes + rock.drives.tonnes + density * rock.empty
    margins = []
    if cut_off.value is not None:
        margins.append(deposit.value_of(np.asarray(content)) - cut_off.value * tonnes)
    if cut_off.grade is not None or not margins:
        worth = first_metal_value(deposit.elements[0]) if margins else 1.0
        margins.append(worth * (np.asarray(content)[0] - (cut_off.grade or 0) * tonnes))
    # At a cut-off of 0, barren rock must still lose a little.
    margin = np.min(margins, axis=0)
    return np.asarray(margin - 1e-6 * np.abs(margin).max(initial=0))


def _trimmed(
    deposit: Deposit, tried: Project, pattern: RingPattern, report: Report
) -> Iterator[tuple[str, Drive]]:
    """Each drive has its slot on the hanging wall, and retreats to the footwall."""
    table = ring_table(tried)
    margins = _margins(deposit, tried, report) if tried.drives else np.zeros(0)
    most_step = floor(pattern.drive_spacing / pattern.burden)
    above: list[Drive] = []
    for row, level in enumerate(tried.levels):
        report(row / len(tried.levels), "Trimming the drives")
        if not len(rows := np.flatnonzero(table.drive_level == row)):
            continue
        own = margins[table.level == row].reshape(len(rows), -1)
        drives = []
        for column, (start, end) in best_footprint(own, *_least(pattern), most_step).items():
            drive = tried.drives[rows[column]]
            slot = round(drive.y + end * drive.step, 6)
            update = {"y": slot, "step": -drive.step, "tonnes": drive.tonnes[start:end]}
            drives.append(drive.model_copy(update=update))
        above = without_blind_pods(drives, above, pattern.least_span**2)
        yield from ((level.id, drive) for drive in above)


def _from_first_to_last(bare: Project, placed: list[tuple[str, Drive]]) -> Project:
    """A level without drives stays if it lies between others: no rock flows through it."""
    used = {level for level, _ in placed}
    rows = [row for row, level in enumerate(bare.levels) if level.id in used]
    if not rows:
        raise InputError(
            "No footprint that can cave reaches the cut-off. Lower the cut-off, the least span "
            "or the shortest drive."
        )
    return bare.model_copy(update={"levels": bare.levels[rows[0] : rows[-1] + 1]})


def _with_drives(bare: Project, placed: list[tuple[str, Drive]], group: int | None) -> Project:
    rings = [len(drive.tonnes) for _, drive in placed]
    for count, most, noun in (
        (sum(rings), MAX_RINGS, "rings"),
        (len(rings), MAX_DRIVES, "drives"),
        (max(rings), MAX_RINGS_A_DRIVE, "rings in one drive"),
    ):
        if count > most:
            raise InputError(f"These settings give {count:,} {noun}; the limit is {most:,}.")
    group = group or max(round(len(placed) / _USUAL_UNITS), 1)
    names = {level.id: f"L{number}" for number, level in enumerate(bare.levels, start=1)}
    drives: list[Drive] = []
    units: dict[str, str] = {}
    for old, level in names.items():
        row, held = [drive for own, drive in placed if own == old], 0
        for number, drive in enumerate(row):
            last = row[number - 1]
            gap = abs(drive.x - last.x - (drive.width + last.width) / 2)
            if not number or held == group or gap > SURVEY_SLACK:
                units[f"MU{len(units) + 1}"], held = level, 0
            held += 1
            update = {"id": f"{level}-{number + 1}", "unit": f"MU{len(units)}"}
            drives.append(drive.model_copy(update=update))
    levels = tuple(level.model_copy(update={"id": names[level.id]}) for level in bare.levels)
    return with_units_fitted(
        bare.model_copy(update={"levels": levels, "drives": tuple(drives)}), units
    )


def _in_areas(project: Project, count: int) -> Project:
    lefts, tonnes = np.array([(unit.x, unit.ore_tonnes) for unit in project.units]).T
    area_of = even_areas(lefts, tonnes, count)
    units = (
        u.model_copy(update={"area": f"A{a + 1}"})
        for u, a in zip(project.units, area_of, strict=True)
    )
    areas = tuple(Area(id=f"A{area + 1}") for area in range(max(area_of) + 1))
    return project.model_copy(update={"areas": areas, "units": tuple(units)})


def design_counts(project: Project) -> list[str]:
    """Such as "12 units", from the smallest thing up."""
    counts = {"ring": len(ring_table(project)), "drive": len(project.drives)}
    counts |= {"unit": len(project.units), "level": len(project.levels), "area": len(project.areas)}
    return [figures.count(count, noun) for noun, count in counts.items() if count]
