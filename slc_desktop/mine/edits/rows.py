"""Renaming and deleting the rows of any table."""

from collections.abc import Iterable
from operator import attrgetter

from slc_desktop.mine.development.network import limited_kinds
from slc_desktop.mine.edits.following import follow_geometry
from slc_desktop.mine.edits.records import changed
from slc_desktop.mine.edits.references import redirect, redirect_limits
from slc_desktop.mine.edits.rings import follow_rings
from slc_desktop.mine.geometry.links import as_link, link_key
from slc_desktop.mine.inputs.project import Project, row_name
from slc_desktop.mine.problems import InputError

_NEEDED = {
    "elements": "element",
    "areas": "area",
    "levels": "level",
    "units": "unit",
    "development_kinds": "kind of development",
}


def with_kinds_listed(project: Project, table: str) -> Project:
    """The shaft scheme is implied until one of its kinds is edited."""
    if table != "development_kinds":
        return project
    return changed(project, development_kinds=project.kinds, development_links=project.kind_links)


def rename(project: Project, table: str, row: int, new_id: str) -> Project:
    listed = with_kinds_listed(project, table)
    rows = list(getattr(listed, table))
    old_id, new_id = rows[row].id, new_id.strip()
    if new_id == old_id:
        return project
    if not new_id:
        raise InputError("A name cannot be empty.")
    fleets = {kind.fleet for kind in project.kinds} if table == "development_kinds" else set()
    if new_id in fleets or any(other.id == new_id for other in rows):
        raise InputError(f"The name '{new_id}' is already in use.")
    rows[row] = changed(rows[row], id=new_id)
    renamed = listed.model_copy(update={table: tuple(rows)})
    if any(other.id == old_id for other in rows):
        return renamed  # It was a duplicate: the references stay with the other row.
    if table == "development_kinds" and old_id not in fleets:
        renamed = redirect_limits(renamed, {old_id: new_id})
    return redirect(renamed, table, {old_id: new_id})


def delete_rows(project: Project, table: str, rows: Iterable[int]) -> Project:
    """What depends on the rows goes with them: an area takes its units and their links."""
    if not (doomed := set(rows)):
        return project
    old = with_kinds_listed(project, table)
    listed = getattr(old, table)
    kept = tuple(row for index, row in enumerate(listed) if index not in doomed)
    names = {row_name(listed[index]) for index in doomed}
    names.difference_update(map(attrgetter("id") if hasattr(listed[0], "id") else row_name, kept))
    new = redirect(old.model_copy(update={table: kept}), table, dict.fromkeys(names))
    for needed, noun in _NEEDED.items():
        if getattr(old, needed) and not getattr(new, needed):
            raise InputError(f"A mine needs at least one {noun}.")
    if old.targets and not new.targets and new.rules.objective == "deviation":
        raise InputError("The objective 'deviation' needs a target. Change the objective first.")
    if table == "development_kinds":
        unused = [name for name in new.limits.development if not limited_kinds(new, name)]
        return redirect_limits(new, dict.fromkeys(unused))
    if table == "sequence":
        keys = {link_key(listed[index]) for index in doomed}.difference(map(link_key, kept))
        keys.update(map(link_key, new.design.removed_links))
        design = changed(new.design, removed_links=tuple(map(as_link, sorted(keys))))
        return changed(new, design=design)
    if table == "drives":
        return follow_geometry(old, follow_rings(old, new))
    return follow_geometry(old, new) if table in ("areas", "levels", "units") else new
