"""Units that are made to fit their drives."""

from collections.abc import Mapping, Sequence

from slc_desktop.mine.edits.drives import with_unit_totals
from slc_desktop.mine.edits.records import changed
from slc_desktop.mine.geometry.boxes import zones
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.inputs.rings import Drive
from slc_desktop.mine.inputs.rows import Unit


def _extent(drives: Sequence[Drive]) -> dict[str, float]:
    xs = [drive.x + side * drive.width / 2 for drive in drives for side in (-1, 1)]
    ys = [drive.y + rings * drive.step for drive in drives for rings in (0, len(drive.tonnes))]
    box = {"x": min(xs), "width": max(xs) - min(xs), "y": min(ys), "length": max(ys) - min(ys)}
    return {key: round(metres, 6) + 0.0 for key, metres in box.items()}


def with_units_fitted(project: Project, levels: Mapping[str, str], cost: float = 0.0) -> Project:
    """`levels` names the units to fit, with the level of each. One that is missing is added.

    It takes the cost of the nearest unit, or else `cost`. Links and headings do not yet follow.
    """
    owned: dict[str, list[Drive]] = {}
    for drive in project.drives:
        if drive.unit in levels:
            owned.setdefault(drive.unit, []).append(drive)
    boxes = {name: _extent(drives) for name, drives in owned.items()}
    units = [changed(unit, **boxes.pop(unit.id, {})) for unit in project.units]
    areas, rows = zones(project), {level.id: row for row, level in enumerate(project.levels)}
    for name, box in boxes.items():
        row, middle = rows.get(levels[name], 0), box["x"] + box["width"] / 2
        nearest = min(
            project.units,
            key=lambda u: (abs(rows.get(u.level, 0) - row), abs(u.x - middle)),
            default=None,
        )
        first = project.areas[0].id if project.areas else ""
        own = {
            "id": name,
            "level": levels[name],
            "area": areas.area_at(middle) if areas.spans else first,
            "cost_per_tonne": nearest.cost_per_tonne if nearest else cost,
        }
        blank = {"ore_tonnes": 0, "grades": {}, "dilution": 0, "recovery": 1}
        units.append(Unit.model_validate(own | box | blank))
    return with_unit_totals(changed(project, units=tuple(units)), owned)
