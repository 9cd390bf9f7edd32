"""Which rings wait for which."""

import numpy as np

from slc_desktop.mine.arrays import Floats, Ints, Mask
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.rings.overlaps import (
    SAME_PLACE,
    SURVEY_SLACK,
    drive_pairs,
    rings_between,
    spread,
)
from slc_desktop.mine.rings.table import ring_table

#: Rings, and for each a ring of another drive that must be finished before it is begun.
Pairs = tuple[Ints, Ints]


def stand_off_pairs(project: Project, holding: Mask) -> Pairs:
    """For the drives that are `holding` others back. The flow needs the rings right above drawn
    first, so they are waited for even if there is no stand-off."""
    table, metres = ring_table(project), project.ring_rules.stand_off or 0.0
    below, above = drive_pairs(table, 1, -SAME_PLACE)
    below, above = below[holding[above]], above[holding[above]]
    pair, rings = spread(table.first[below], table.counts[below])
    reach = table.near[rings] - metres, table.far[rings] + metres
    first, count = rings_between(table, above[pair], *reach)
    return rings[count > 0], (first + count - 1)[count > 0]


def lead_pairs(project: Project, holding: Mask) -> Pairs:
    table, metres = ring_table(project), project.ring_rules.max_lead
    if metres is None:
        return np.zeros(0, np.int64), np.zeros(0, np.int64)
    own, other = drive_pairs(table, 0, SURVEY_SLACK + SAME_PLACE)
    area = np.array([project.units[unit].area for unit in table.drive_unit])
    ends = table.drive_y, table.drive_y + table.counts * table.drive_step
    near, far = np.minimum(*ends), np.maximum(*ends)
    gap = np.maximum(near[own] - far[other], near[other] - far[own])
    beside = (area[own] == area[other]) & (table.drive_step[own] * table.drive_step[other] > 0)
    beside &= holding[other] & (gap <= SURVEY_SLACK + SAME_PLACE)
    own, other = own[beside], other[beside]
    pair, rings = spread(table.first[own], table.counts[own])
    other = other[pair]
    step = table.drive_step[other]
    ahead = np.sign(step) * (table.start[rings] - table.drive_y[other])
    count = np.floor((ahead - metres + SAME_PLACE) / np.abs(step))
    count = np.clip(count, 0, table.counts[other]).astype(np.int64)
    return rings[count > 0], (table.first[other] + count - 1)[count > 0]


class RingWaits:
    """The order among the `open_` rings, which are those with tonnes left to draw.

    `rank` is an order in which every ring comes after all that it waits for.
    """

    def __init__(self, project: Project, open_: Mask, begun: Mask, *pairs: Pairs) -> None:
        table = ring_table(project)
        rows = np.arange(len(table))
        # Waiting for a ring is waiting for the last open ring of its drive up to there.
        last_open = np.maximum.accumulate(np.where(open_, rows, -1))
        last_open[last_open < table.first[table.drive]] = -1
        rings, awaited = (np.concatenate(side) for side in zip(*pairs, strict=True))
        rings, awaited = rings[~begun[rings]], awaited[~begun[rings]]
        following = rows[table.number > 0]
        rings, awaited = np.append(rings, following), last_open[np.append(awaited, following - 1)]
        kept = open_[rings] & (awaited >= 0)
        along = table.start * np.sign(table.drive_step)[table.drive]
        self.rank: Ints = np.argsort(np.lexsort((along, table.level)))
        order = np.argsort(self.rank[rings[kept]], kind="stable")
        #: Pairs, with the ring before each in its own drive, in the order of `rank`.
        self.rings: Ints = rings[kept][order]
        self.awaited: Ints = awaited[kept][order]
        self._pairs = list(zip(self.rings.tolist(), self.awaited.tolist(), strict=True))
        #: For each ring.
        self.lists: list[list[int]] = [[] for _ in range(len(table))]
        for ring, other in self._pairs:
            self.lists[ring].append(other)

    def delayed(self, dates: Floats) -> Floats:
        """No ring is earlier than one that it waits for."""
        found = dates.tolist()
        for ring, other in self._pairs:
            if found[other] > found[ring]:
                found[ring] = found[other]
        return np.array(found, dtype=float)

    def held_up(self, barred: Mask, among: Mask) -> Mask:
        """The `barred` rings, and those that wait for them, however indirectly."""
        found, kept = barred.tolist(), among[self.rings] & among[self.awaited]
        for ring, other in zip(self.rings[kept].tolist(), self.awaited[kept].tolist(), strict=True):
            found[ring] |= found[other]
        return np.array(found, dtype=bool)

    def hastened(self, dates: Floats) -> Floats:
        """No ring is later than one that waits for it."""
        found = dates.tolist()
        for ring, other in reversed(self._pairs):
            if found[other] > found[ring]:
                found[other] = found[ring]
        return np.array(found, dtype=float)
