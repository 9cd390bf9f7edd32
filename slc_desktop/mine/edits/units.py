"""Adding, moving and resizing units. Links and headings follow."""

from collections.abc import Collection, Iterable
from typing import Any

import numpy as np

from slc_desktop.mine.edits.drives import refuse_with_drives
from slc_desktop.mine.edits.following import follow_geometry
from slc_desktop.mine.edits.overlaps import refuse_overlaps
from slc_desktop.mine.edits.records import changed, fresh_ids
from slc_desktop.mine.edits.rows import delete_rows
from slc_desktop.mine.geometry.boxes import TOUCH, Span, centre, dip_offset, level_rows, zones
from slc_desktop.mine.inputs.project import MAX_UNITS, Project
from slc_desktop.mine.inputs.rows import Level, Unit
from slc_desktop.mine.problems import InputError

#: No gesture makes a unit narrower than this, in metres.
LEAST_SIZE = 1.0

#: Pins and history. A copy is new ground, so it has none.
STANDING = (
    "pin",
    "earliest_start",
    "latest_start",
    "drawn",
    "in_production",
    "started_periods_ago",
)
_UNTOUCHED: dict[str, Any] = {key: Unit.model_fields[key].default for key in STANDING}


def tidy(number: float) -> float:
    """Without the noise that floating-point sums leave in a table."""
    return round(float(number), 6) + 0.0


def settled(old: Project, new: Project) -> Project:
    """The end of every edit of the geometry."""
    if len(new.units) > MAX_UNITS:
        raise InputError(f"A mine can have at most {MAX_UNITS:,} units.")
    refuse_overlaps(old, new)
    return follow_geometry(old, new)


def chosen(project: Project, names: Collection[str]) -> list[Unit]:
    units = [unit for unit in project.units if unit.id in names]
    if not units:
        raise InputError("Select a unit first.")
    return units


def copies(project: Project, units: Iterable[Unit]) -> tuple[Unit, ...]:
    names = fresh_ids((unit.id for unit in project.units), project.units[-1].id)
    return tuple(unit.model_copy(update={"id": next(names), **_UNTOUCHED}) for unit in units)


def level_index(project: Project, name: str) -> int:
    for index, level in enumerate(project.levels):
        if level.id == name:
            return index
    raise InputError(f"There is no level '{name}'.")


def on_level(project: Project, unit: Unit, source: Level, target: Level) -> Unit:
    """The unit carried along the dip, at the same density."""
    if source is target:
        return unit
    across = (target.depth - source.depth) * dip_offset(project)
    taller = target.height / source.height if source.height > 0 else 1.0
    return changed(
        unit,
        level=target.id,
        y=None if unit.y is None else tidy(unit.y + across),
        ore_tonnes=tidy(unit.ore_tonnes * taller),
    )


def add_unit(project: Project, level: str, along: Span) -> Project:
    """It takes the density, grades and costs of the nearest unit."""
    left, right = along
    _refuse_sliver(right - left)
    target, middle = project.levels[level_index(project, level)], (left + right) / 2
    rows = level_rows(project)
    candidates = [(source, unit) for source in project.levels for unit in rows[source.id]]
    if not candidates:
        raise InputError("There is no unit to copy yet. Enter the first unit in the Units table.")
    source, nearest = min(
        candidates,
        key=lambda pair: abs(centre(pair[1]) - middle) + abs(pair[0].depth - target.depth),
    )
    unit = on_level(project, nearest, source, target)
    unit = changed(
        unit,
        area=zones(project).area_at(middle),
        x=tidy(left),
        width=tidy(right - left),
        ore_tonnes=tidy(unit.ore_tonnes * (right - left) / unit.width),
    )
    return settled(project, changed(project, units=project.units + copies(project, [unit])))


def _carried(
    project: Project, units: list[Unit], along: float, levels: int, across: float
) -> list[Unit]:
    """A unit that crosses a boundary joins the area on the other side."""
    areas = zones(project)
    moved = []
    for unit in units:
        index = level_index(project, unit.level)
        if not 0 <= index + levels < len(project.levels):
            raise InputError(f"There is no level {'below' if levels > 0 else 'above'} {unit.id}.")
        level = project.levels[index + levels]
        unit = on_level(project, unit, project.levels[index], level)
        if across:
            near = level.depth * dip_offset(project) if unit.y is None else unit.y
            unit = changed(unit, y=tidy(near + across))
        if along and areas.spans:
            area = areas.area_at(centre(unit) + along)
            crossed = area != areas.area_at(centre(unit))
            unit = changed(unit, x=tidy(unit.x + along), area=area if crossed else unit.area)
        moved.append(unit)
    return moved


def _replaced(project: Project, units: Iterable[Unit]) -> Project:
    by_id = {unit.id: unit for unit in units}
    return changed(project, units=tuple(by_id.get(unit.id, unit) for unit in project.units))


def move_units(
    project: Project, names: Collection[str], along: float, levels: int = 0, across: float = 0.0
) -> Project:
    moved = _carried(project, chosen(project, names), along, levels, across)
    return settled(project, _replaced(project, moved))


def copy_units(
    project: Project, names: Collection[str], along: float, levels: int = 0, across: float = 0.0
) -> Project:
    moved = _carried(project, chosen(project, names), along, levels, across)
    refuse_with_drives(project, moved, "copied")
    return settled(project, changed(project, units=project.units + copies(project, moved)))


def duplicate_units(project: Project, names: Collection[str]) -> Project:
    """The copies go to the first place on their right where all of them fit."""
    units, rows = chosen(project, names), level_rows(project)
    blocked = [np.zeros((0, 2))]
    for level in {unit.level for unit in units} & rows.keys():
        taken, copied = _stretches(rows[level]), _stretches(u for u in rows[level] if u.id in names)
        blocked.append((taken[:, None, :] - copied[None, :, ::-1]).reshape(-1, 2))
    along = 0.0
    for start, end in sorted(np.concatenate(blocked).tolist()):
        if start < along - TOUCH:
            along = max(along, end)
    return copy_units(project, names, along)


def _stretches(row: Iterable[Unit]) -> np.ndarray:
    """The ends of each unbroken run of units."""
    runs: list[list[float]] = []
    for unit in row:
        if runs and unit.x <= runs[-1][1] + TOUCH:
            runs[-1][1] = max(runs[-1][1], unit.x + unit.width)
        else:
            runs.append([unit.x, unit.x + unit.width])
    return np.array(runs).reshape(-1, 2)


def resize_unit(project: Project, name: str, ends: Span, across: bool = False) -> Project:
    """Along strike, or `across` it. The tonnes change with the volume."""
    unit, size = chosen(project, [name])[0], ends[1] - ends[0]
    refuse_with_drives(project, [unit], "resized")
    _refuse_sliver(size)
    before = unit.length if across else unit.width
    unit = changed(unit, ore_tonnes=tidy(unit.ore_tonnes * (size / before if before > 0 else 1)))
    if across:
        by_dip = project.levels[level_index(project, unit.level)].depth * dip_offset(project)
        stays = unit.y is None and abs(ends[0] - by_dip) < TOUCH
        unit = changed(unit, y=None if stays else tidy(ends[0]), length=tidy(size))
    else:
        unit = changed(unit, x=tidy(ends[0]), width=tidy(size))
    return settled(project, _replaced(project, [unit]))


def delete_units(project: Project, names: Collection[str]) -> Project:
    return delete_rows(project, "units", [i for i, u in enumerate(project.units) if u.id in names])


def assign_area(project: Project, names: Collection[str], area: str) -> Project:
    units = [changed(unit, area=area) for unit in chosen(project, names)]
    return follow_geometry(project, _replaced(project, units))


def _refuse_sliver(size: float) -> None:
    if not size >= LEAST_SIZE - TOUCH:
        raise InputError(f"A unit must be at least {LEAST_SIZE:g} m across.")
