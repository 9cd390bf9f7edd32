"""Edits of a drive's rings and of its place."""

from collections.abc import Callable, Collection

from slc_desktop.mine.edits.drives import map_drives, refuse_drive_overlaps, with_unit_totals
from slc_desktop.mine.edits.following import follow_geometry
from slc_desktop.mine.edits.records import changed
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.inputs.rings import Drive

#: ("tonnes",), ("extraction",), or ("grades", and an element).
RingPath = tuple[str, ...]


def _resized(values: tuple[float, ...], count: int, absent: float) -> tuple[float, ...]:
    return values if len(values) == count else (*values, *[absent] * count)[:count]


def ring_values(drive: Drive, path: RingPath) -> tuple[float, ...]:
    """One for each ring, also where the list is absent or has the wrong length."""
    given = drive.grades.get(path[1]) if path[1:] else getattr(drive, path[0])
    return _resized(given or (), len(drive.tonnes), float(path[0] == "extraction"))


def with_ring_value(drive: Drive, path: RingPath, ring: int | None, value: float) -> Drive:
    """Of one ring, from 0, or else of them all."""
    old = ring_values(drive, path)
    new = (value,) * len(old) if ring is None else (*old[:ring], value, *old[ring + 1 :])
    if path[1:]:
        return changed(drive, grades=drive.grades | {path[1]: new})
    return drive if new == old else changed(drive, **{path[0]: new})


def with_ring_count(drive: Drive, count: int) -> Drive:
    """The drive ends sooner, with that much less development ore, or goes on with empty rings."""
    share = count / len(drive.tonnes) if count < len(drive.tonnes) else 1.0
    return changed(
        drive,
        tonnes=_resized(drive.tonnes, count, 0.0),
        grades={name: _resized(grades, count, 0.0) for name, grades in drive.grades.items()},
        extraction=drive.extraction and _resized(drive.extraction, count, 1.0),
        development_ore=share * drive.development_ore,
    )


def follow_rings(old: Project, new: Project) -> Project:
    """The ore of a unit follows its rings. It has none left once its last drive is gone.

    If all the drives of the mine go, the units keep their ore, as in a mine without rings.
    """
    if new.drives is old.drives or not new.drives:
        return new
    kept = set(map(id, old.drives)) & set(map(id, new.drives))
    before, after = (
        [(d.unit, d.tonnes, d.grades) for d in project.drives if id(d) not in kept]
        for project in (old, new)
    )
    if before == after:
        return new
    names = {ore[0] for ore in (*before, *after)}
    emptied = names.difference(drive.unit for drive in new.drives)
    units = tuple(changed(u, ore_tonnes=0.0) if u.id in emptied else u for u in new.units)
    return with_unit_totals(changed(new, units=units), names)


def edit_drives(
    project: Project, names: Collection[str], edit: Callable[[Drive], Drive]
) -> Project:
    """Raises `InputError` if drives would come to overlap."""
    new = map_drives(project, lambda drive: edit(drive) if drive.id in names else drive)
    refuse_drive_overlaps(project, new)
    return follow_geometry(project, follow_rings(project, new))


def move_drives(project: Project, names: Collection[str], along: float, across: float) -> Project:
    """The rings keep their tonnes and grades."""
    return edit_drives(
        project, names, lambda d: changed(d, x=round(d.x + along, 6), y=round(d.y + across, 6))
    )
