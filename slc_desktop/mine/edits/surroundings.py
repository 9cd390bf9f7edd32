"""The part of a mine that an edit bears on, so that its cost does not grow with the mine."""

from collections.abc import Sequence
from itertools import compress, pairwise
from math import inf, isfinite
from operator import attrgetter

import numpy as np

from slc_desktop.mine.edits.records import V
from slc_desktop.mine.geometry.boxes import level_rows
from slc_desktop.mine.geometry.links import LinkKey, horizontal_links, retreats, vertical_links
from slc_desktop.mine.geometry.unit_arrays import shared_ends, unit_arrays
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.inputs.rows import Retreat, Unit

_PLACE = attrgetter("id", "area", "level", "x", "width", "y", "length")


def unshared(old: Sequence[V], new: Sequence[V]) -> tuple[list[V], list[V]]:
    """The rows of each table that are not the very same objects in the other."""
    head, tail = shared_ends(old, new)
    old, new = old[head : len(old) - tail], new[head : len(new) - tail]
    shared = set(map(id, old)).intersection(map(id, new))
    return [k for k in old if id(k) not in shared], [k for k in new if id(k) not in shared]


def moved_units(old: Project, new: Project) -> list[Unit]:
    """As they were and as they are: all that came, went or changed their place."""
    was, now = ({_PLACE(unit): unit for unit in rows} for rows in unshared(old.units, new.units))
    return [(was.get(place) or now[place]) for place in was.keys() ^ now.keys()]


def asked_near(
    old: Project, new: Project, moved: list[Unit]
) -> tuple[set[LinkKey], set[LinkKey], dict[str, Retreat]]:
    """The geometry's links before and after the edit, and the retreats that they follow.

    Only the part of the mine that the edit can bear on is looked at, so away from the edit the
    two sets are incomplete, but alike.
    """
    rules_changed = (old.areas, old.design) != (new.areas, new.design)
    everywhere = [level.id for level in old.levels] != [level.id for level in new.levels]
    everywhere |= old.design.front_step != new.design.front_step
    sides = [_surroundings(project, moved, everywhere, rules_changed) for project in (old, new)]
    areas = {a.id for a in (*old.areas, *new.areas) if a.retreat or rules_changed}
    areas |= {unit.area for unit in moved} | _areas_with_new_neighbours(sides[0][0], sides[1][0])
    was = retreats(old, areas)
    now = {a.id: a.retreat or was.get(a.id, "left_to_right") for a in new.areas if a.id in areas}
    before, after = (
        {*horizontal_links(rows, retreat), *vertical_links(strip)}
        for (rows, strip), retreat in zip(sides, (was, now), strict=True)
    )
    return before, after, now


def _areas_with_new_neighbours(old: Project, new: Project) -> set[str]:
    before, after = (
        {(a.id, b.id, a.area, b.area) for row in level_rows(p).values() for a, b in pairwise(row)}
        for p in (old, new)
    )
    return {area for pair in before ^ after for area in pair[2:]}


def _surroundings(
    project: Project, moved: list[Unit], all_strips: bool, all_rows: bool
) -> tuple[Project, Project]:
    """The rows in which units moved, and the strip of all that lies over what lies under them."""
    table = unit_arrays(project.units)
    x, width = table.sizes[:, 0], table.sizes[:, 2]
    ends = [unit.x for unit in moved if isfinite(unit.x)]
    widest = max([width[np.isfinite(width)].max(initial=0), *(unit.width for unit in moved)])
    reach = (3 if project.design.front_step else 2) * widest
    strip = (x >= min(ends, default=inf) - reach) & (x <= max(ends, default=-inf) + reach)
    levels = {unit.level for unit in moved}
    rows = table.where(level in levels for _, level in table.places)
    rows_only, strip_only = (
        project.model_copy(update={"units": tuple(compress(project.units, flags.tolist()))})
        for flags in (rows | all_rows | all_strips, strip | all_strips)
    )
    return rows_only, strip_only
