"""Links and headings follow an edit of the geometry, and what the planner decided stays.

The links that the geometry asks for are worked out before and after the edit, and only the
difference is applied. So a listed link that the geometry never explained is kept, and one that
the geometry asked for but that was not listed stays away.
"""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from slc_desktop.mine.checks.references import sequence_cycles
from slc_desktop.mine.edits.drives import follow_drives
from slc_desktop.mine.edits.following_access import follow_access
from slc_desktop.mine.edits.following_headings import follow_headings
from slc_desktop.mine.edits.records import changed
from slc_desktop.mine.edits.surroundings import asked_near, moved_units, unshared
from slc_desktop.mine.geometry.links import LinkKey, as_link, link_key
from slc_desktop.mine.geometry.unit_arrays import unit_arrays
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.inputs.rows import Link, Unit
from slc_desktop.mine.problems import InputError

#: For each unit that was split or merged, the units that take its place.
Heirs = Mapping[str, Sequence[str]]

_NAMED_IN_A_CYCLE = 12


def follow_geometry(old: Project, new: Project, heirs: Heirs | None = None) -> Project:
    """Raises `InputError`, naming the units, if the new links would close a cycle."""
    new = follow_drives(old, new, heirs or {})
    moved = moved_units(old, new)
    reshaped = moved or (old.levels, old.areas, old.design) != (new.levels, new.areas, new.design)
    if reshaped:
        new = _follow_links(old, new, moved, heirs or {})
    redriven = old.drives != new.drives and any(h.follows_geometry for h in new.development)
    if reshaped or redriven or (old.development, old.kinds) != (new.development, new.kinds):
        new = follow_access(old, follow_headings(old, new))
    return new


def _follow_links(old: Project, new: Project, moved: list[Unit], heirs: Heirs) -> Project:
    before, after, retreat = asked_near(old, new, moved)
    lost, gained = before - after, after - before
    if not (lost or gained or heirs):
        return new
    passed_on = {key for key in before if key[0] in heirs or key[1] in heirs}
    # Each link that can change has an end among these units.
    near = {*heirs, *(key[1] for key in lost | gained | passed_on)}
    near.update(link.after for link in new.design.removed_links)
    listed = {link_key(k): k for k in new.sequence if k.after in near or k.before in heirs}
    removed = {*map(link_key, new.design.removed_links), *lost, *passed_on} - listed.keys()
    units = set(unit_arrays(new.units).ids)
    removed = {key for key in _inherited(removed, heirs) if units.issuperset(key[:2])}
    unexplained = gained & listed.keys()
    unexplained &= set(map(link_key, old.sequence)) if unexplained else set()

    links = {key: as_link(key) for key in sorted(gained - removed)}
    for key, link in listed.items():
        if key[0] in heirs or key[1] in heirs:
            own = link.by_hand or key not in before
            for heir in _inherited([key], heirs):
                if own or (heir in after and not (heir in links and links[heir].by_hand)):
                    links[heir] = as_link(heir, by_hand=own)
        elif key in unexplained:
            links[key] = changed(link, by_hand=True)
        elif link.by_hand or key not in lost:
            links[key] = link
    sequence = _with_links(new.sequence, listed, links)
    if links.keys() - listed.keys():
        refuse_cycles(old.sequence, _able_to_cycle(new, sequence, near))
    stay_away = tuple(map(as_link, sorted(removed - links.keys())))
    return changed(
        new,
        sequence=sequence,
        areas=tuple(changed(a, retreat=retreat.get(a.id, a.retreat)) for a in new.areas),
        design=changed(new.design, removed_links=stay_away),
    )


def _with_links(
    sequence: tuple[Link, ...], listed: dict[LinkKey, Link], links: dict[LinkKey, Link]
) -> tuple[Link, ...]:
    """`links` takes the place of `listed`. A link that stays keeps its row."""
    replaced = {id(link): links.get(key) for key, link in listed.items()}
    kept = [k for link in sequence if (k := replaced.get(id(link), link)) is not None]
    return (*kept, *(link for key, link in links.items() if key not in listed))


def _able_to_cycle(project: Project, sequence: Sequence[Link], near: set[str]) -> Sequence[Link]:
    """Unless some link leads upwards, a new cycle can only lie along the level of a new link."""
    order = {level.id: index for index, level in enumerate(project.levels)}
    table = unit_arrays(project.units)
    depths = np.array([order.get(name, -1) for _, name in table.places], dtype=int)[table.owners]
    level = dict(zip(table.ids, depths.tolist(), strict=True)).get
    levels, along = set(map(level, near)), []
    for link in sequence:
        upper, lower = level(link.before, -1), level(link.after, -1)
        if upper > lower:
            return sequence
        if upper == lower and upper in levels:
            along.append(link)
    return along


def _inherited(keys: Iterable[LinkKey], heirs: Heirs) -> list[LinkKey]:
    return [
        (first, second, kind)
        for before, after, kind in keys
        for first in heirs.get(before, [before])
        for second in heirs.get(after, [after])
        if first != second
    ]


def refuse_cycles(old: Sequence[Link], new: Sequence[Link]) -> None:
    """A project that has a cycle already is let be, so that it can be mended."""
    found = next(sequence_cycles(new), None)
    if found and next(sequence_cycles(old), None) is None:
        units = found[1]
        if len(units) > _NAMED_IN_A_CYCLE:
            units = [*units[: _NAMED_IN_A_CYCLE - 3], "…", *units[-2:]]
        raise InputError(f"These units would wait for each other in a cycle: {' > '.join(units)}.")


def link_changes(old: Project, new: Project) -> str:
    """For the status bar: "2 links added, 1 removed"."""
    before, after = (set(map(link_key, rows)) for rows in unshared(old.sequence, new.sequence))
    counts = [(len(after - before), "added"), (len(before - after), "removed")]
    return ", ".join(f"{n:,} link{'s' * (n > 1)} {verb}" for n, verb in counts if n)
