"""Links and headings follow an edit of the geometry, and what the planner decided stays.

The links that the geometry asks for are worked out before and after the edit, and only the
difference is applied. So a listed link that the geometry never explained is kept, and one that
the geometry asked for but that was not listed stays away.
"""

from collections.abc import Iterable, Mapping, Sequence
from operator import attrgetter

from slc_desktop.mine.checks.references import sequence_cycles
from slc_desktop.mine.edits.following_headings import follow_headings
from slc_desktop.mine.edits.records import changed
from slc_desktop.mine.layout.sequencing import LinkKey, as_link, geometric_links, link_key, retreats
from slc_desktop.mine.problems import InputError
from slc_desktop.mine.project import Project
from slc_desktop.mine.rows import Link, Retreat

#: For each unit that was split or merged, the units that take its place.
Heirs = Mapping[str, Sequence[str]]

_PLACE = attrgetter("id", "area", "level", "x", "width", "y", "length")
_NAMED_IN_A_CYCLE = 12


class _AskedLinks:
    """Remembers the last answer: the project after one edit is the one before the next."""

    def __init__(self) -> None:
        self._inputs: object = None
        self._links: dict[LinkKey, None] = {}

    def __call__(self, project: Project, retreat: Mapping[str, Retreat]) -> dict[LinkKey, None]:
        inputs = (retreat, project.design.links_across_areas, project.levels, project.units)
        known, links = self._inputs, self._links
        if inputs != known:
            links = dict.fromkeys(geometric_links(project, retreat))
            self._inputs, self._links = inputs, links
        return links


_asked_links = _AskedLinks()


def follow_geometry(old: Project, new: Project, heirs: Heirs | None = None) -> Project:
    """Raises `InputError`, naming the units, if the new links would close a cycle."""
    moved = _units_moved(old, new)
    reshaped = moved or (old.levels, old.areas, old.design) != (new.levels, new.areas, new.design)
    if reshaped:
        new = _follow_links(old, new, heirs or {})
    if reshaped or (old.development, old.kinds) != (new.development, new.kinds):
        new = follow_headings(old, new)
    return new


def _units_moved(old: Project, new: Project) -> bool:
    return len(old.units) != len(new.units) or any(
        a is not b and _PLACE(a) != _PLACE(b) for a, b in zip(old.units, new.units, strict=True)
    )


def _follow_links(old: Project, new: Project, heirs: Heirs) -> Project:
    was = retreats(old)
    now = {area.id: area.retreat or was.get(area.id, "left_to_right") for area in new.areas}
    before, after = _asked_links(old, was), _asked_links(new, now)
    lost, gained = before.keys() - after.keys(), after.keys() - before.keys()
    if not (lost or gained or heirs):
        return new
    listed = dict(zip(map(link_key, new.sequence), new.sequence, strict=True))
    touched = {key for key in before if key[0] in heirs or key[1] in heirs} if heirs else set()
    removed = {*map(link_key, new.design.removed_links), *(lost | touched)} - listed.keys()
    units = {unit.id for unit in new.units}
    removed = {key for key in _inherited(removed, heirs) if units.issuperset(key[:2])}

    unexplained = gained.intersection(map(link_key, old.sequence)) if gained & listed.keys() else ()
    links: dict[LinkKey, Link] = {}
    for key, link in listed.items():
        if heirs and (key[0] in heirs or key[1] in heirs):
            own = link.by_hand or key not in before
            for heir in _inherited([key], heirs):
                if own or heir in after:
                    links[heir] = as_link(
                        heir, by_hand=own or (heir in links and links[heir].by_hand)
                    )
        elif key in gained:
            links[key] = changed(link, by_hand=link.by_hand or key in unexplained)
        elif link.by_hand or key not in lost:
            links[key] = link
    added = gained - removed - links.keys()
    links |= {key: as_link(key) for key in sorted(added)}
    sequence = tuple(links.values())
    # The geometry alone never closes a cycle.
    if (added or heirs) and links.keys() - after.keys():
        refuse_cycles(old.sequence, sequence)
    return new.model_copy(
        update={
            "sequence": sequence,
            "areas": tuple(changed(area, retreat=now[area.id]) for area in new.areas),
            "design": changed(
                new.design, removed_links=tuple(map(as_link, sorted(removed - links.keys())))
            ),
        }
    )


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
    if old.sequence is new.sequence:
        return ""
    shared = set(map(id, old.sequence)) & set(map(id, new.sequence))
    before, after = (
        {link_key(link) for link in project.sequence if id(link) not in shared}
        for project in (old, new)
    )
    counts = [(len(after - before), "added"), (len(before - after), "removed")]
    return ", ".join(f"{n:,} link{'s' * (n > 1)} {verb}" for n, verb in counts if n)
