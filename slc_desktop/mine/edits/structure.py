"""Adding levels and areas, and moving the boundary between two areas."""

from slc_desktop.mine.edits.drives import refuse_with_drives
from slc_desktop.mine.edits.following import follow_geometry
from slc_desktop.mine.edits.records import changed, fresh_ids
from slc_desktop.mine.edits.units import copies, level_index, on_level, settled, tidy
from slc_desktop.mine.geometry.boxes import TOUCH, centre, dip_offset, level_rows, span, zones
from slc_desktop.mine.geometry.links import retreats
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.inputs.rows import Level
from slc_desktop.mine.problems import InputError


def insert_level(project: Project, beside: str, below: bool) -> Project:
    """A copy of a level with its units. Deeper levels move down if there is no room for it."""
    index = level_index(project, beside)
    source, place = project.levels[index], index + below
    upper, lower = project.levels[:place], project.levels[place:]
    floor = upper[-1].depth + upper[-1].height if upper else 0.0
    depth = floor if below else max(floor, source.depth - source.height)
    name = next(fresh_ids((level.id for level in project.levels), source.id))
    level = changed(source, id=name, depth=tidy(depth))
    push = max(0.0, depth + level.height - lower[0].depth) if lower else 0.0

    pattern = _pattern(project, index, below)
    added = [on_level(project, u, pattern, level) for u in level_rows(project)[pattern.id]]
    refuse_with_drives(project, added, "copied to a new level")
    pushed = {deeper.id for deeper in lower} if push else set()
    units = tuple(
        changed(unit, y=tidy(unit.y + push * dip_offset(project)))
        if unit.y is not None and unit.level in pushed
        else unit
        for unit in project.units
    )
    lower = tuple(changed(deeper, depth=tidy(deeper.depth + push)) for deeper in lower)
    units += copies(project, added) if added else ()
    return settled(project, changed(project, levels=(*upper, level, *lower), units=units))


def _pattern(project: Project, index: int, below: bool) -> Level:
    """The level to copy: the next but one, where that carries a stagger on."""
    source, behind = project.levels[index], index + (-1 if below else 1)
    if not 0 <= behind < len(project.levels):
        return source
    rows = level_rows(project)
    own, other = rows[source.id], rows[project.levels[behind].id]
    staggered = own and other and all(abs(unit.x - own[0].x) > TOUCH for unit in other)
    alike = staggered and abs(own[0].x - other[0].x) < own[0].width
    return project.levels[behind] if alike else source


def insert_area(project: Project, beside: str, right: bool) -> Project:
    """A copy of an area with its units. The areas beyond it move aside to make room."""
    order = zones(project).areas
    index = next((i for i, area in enumerate(project.areas) if area.id == beside), None)
    if index is None or beside not in order:
        raise InputError(f"The area '{beside}' has no units to copy.")
    rows = [
        own for row in level_rows(project).values() if (own := [u for u in row if u.area == beside])
    ]
    shift = max(end - start for start, end in map(span, rows)) * (1 if right else -1)
    place = order.index(beside)
    beyond = set(order[place + 1 :] if right else order[:place])
    name = next(fresh_ids((area.id for area in project.areas), beside))
    areas = list(project.areas)
    areas.insert(index + right, changed(areas[index], id=name, retreat=retreats(project)[beside]))
    units = tuple(changed(u, x=tidy(u.x + shift)) if u.area in beyond else u for u in project.units)
    added = [changed(unit, area=name, x=tidy(unit.x + shift)) for row in rows for unit in row]
    refuse_with_drives(project, added, "copied to a new area")
    new = changed(project, areas=tuple(areas), units=units + copies(project, added))
    return settled(project, new)


def move_boundary(project: Project, left: str, right: str, x: float) -> Project:
    """Each unit of the two areas joins the one on whose side its centre lies."""
    units = tuple(
        changed(unit, area=left if centre(unit) < x else right)
        if unit.area in (left, right)
        else unit
        for unit in project.units
    )
    for emptied in {left, right} - {unit.area for unit in units}:
        raise InputError(f"That would leave {emptied} without units. Remove the area instead.")
    return follow_geometry(project, changed(project, units=units))
