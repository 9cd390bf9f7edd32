"""Which heading brings out the development ore of each drive."""

from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.inputs.rings import Drive
from slc_desktop.mine.inputs.rows import HeadingKey, Unit


def ore_headings(project: Project) -> list[tuple[Drive, Unit, int | None]]:
    """Each drive with development ore, its unit, and the row of the drifts that open that unit.

    The row is None if those drifts are not listed, or have no length.
    """
    if not (drives := [drive for drive in project.drives if drive.development_ore]):
        return []
    rows = {h.key: row for row, h in enumerate(project.development) if h.length > 0}
    kinds = [kind for kind in project.kinds if kind.opens_units and kind.shape == "drift"]
    units = {unit.id: unit for unit in project.units}

    def heading(unit: Unit) -> int | None:
        keys = (
            HeadingKey(k.id, unit.area if k.scope == "area" else None, unit.level) for k in kinds
        )
        return next((rows[key] for key in keys if key in rows), None)

    return [(d, units[d.unit], heading(units[d.unit])) for d in drives if d.unit in units]
