"""Links made and removed by hand, and the rules that the others follow."""

from collections.abc import Collection

from slc_desktop.mine.edits.following import follow_geometry, refuse_cycles
from slc_desktop.mine.edits.records import changed
from slc_desktop.mine.edits.rows import delete_rows
from slc_desktop.mine.edits.units import chosen
from slc_desktop.mine.geometry.links import LinkKey, as_link, geometric_links, link_key, retreats
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.inputs.rows import Retreat
from slc_desktop.mine.problems import InputError


def add_link(project: Project, before: str, after: str) -> Project:
    """Horizontal within a level, otherwise vertical."""
    if before == after:
        raise InputError("A unit cannot wait for itself.")
    if any(link.before == before and link.after == after for link in project.sequence):
        raise InputError(f"{after} already waits for {before}.")
    levels = {unit.level for unit in chosen(project, {before, after})}
    key: LinkKey = (before, after, "horizontal" if len(levels) == 1 else "vertical")
    sequence = (*project.sequence, as_link(key, by_hand=True))
    refuse_cycles(project.sequence, sequence)
    removed = tuple(link for link in project.design.removed_links if link_key(link) != key)
    design = changed(project.design, removed_links=removed)
    return changed(project, sequence=sequence, design=design)


def remove_links(project: Project, keys: Collection[LinkKey]) -> Project:
    rows = [row for row, link in enumerate(project.sequence) if link_key(link) in keys]
    return delete_rows(project, "sequence", rows)


def set_retreat(project: Project, areas: Collection[str], retreat: Retreat) -> Project:
    rows = tuple(changed(a, retreat=retreat) if a.id in areas else a for a in project.areas)
    return follow_geometry(project, changed(project, areas=rows))


def link_across_areas(project: Project, across: bool) -> Project:
    design = changed(project.design, links_across_areas=across)
    return follow_geometry(project, changed(project, design=design))


def reset_links(project: Project) -> Project:
    """Forgets what was made and removed by hand: only the geometry's links are left."""
    sequence = tuple(map(as_link, geometric_links(project, retreats(project))))
    return changed(project, sequence=sequence, design=changed(project.design, removed_links=()))


def reset_lengths(project: Project) -> Project:
    """Every listed heading follows the geometry again."""
    headings = tuple(changed(heading, follows_geometry=True) for heading in project.development)
    return follow_geometry(project, changed(project, development=headings))
