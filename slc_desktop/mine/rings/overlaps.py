"""Which drives and rings lie beside, above or within each other."""

from collections.abc import Iterator

import numpy as np

from slc_desktop.mine.arrays import Floats, Ints
from slc_desktop.mine.rings.table import RingTable

#: Metres. Places that are nearer to each other than this are the same place.
SAME_PLACE = 1e-6
#: Metres by which rounded coordinates may make neighbours overlap, or stand apart.
SURVEY_SLACK = 0.02


def spread(starts: Ints, counts: Ints) -> tuple[Ints, Ints]:
    """For runs of consecutive numbers: the run of each number, and the number."""
    runs = np.repeat(np.arange(len(counts)), counts)
    return runs, np.arange(len(runs)) + (starts - np.cumsum(counts) + counts)[runs]


def drive_pairs(table: RingTable, levels_up: int, margin: float) -> tuple[Ints, Ints]:
    """Each drive, with the drives that many levels up that are within `margin` along strike."""
    own, others = [np.zeros(0, np.int64)], [np.zeros(0, np.int64)]
    left, right = table.drive_left, table.drive_right
    real = (table.counts > 0) & (right > left) & (np.abs(table.drive_step) > SAME_PLACE)
    for level in range(levels_up, table.level_count):
        lower = np.flatnonzero(real & (table.drive_level == level))
        upper = np.flatnonzero(real & (table.drive_level == level - levels_up))
        upper = upper[np.argsort(left[upper], kind="stable")]
        begin = np.searchsorted(np.maximum.accumulate(right[upper]), left[lower] - margin)
        end = np.searchsorted(left[upper], right[lower] + margin)
        runs, places = spread(begin, np.maximum(end - begin, 0))
        first, second = lower[runs], upper[places]
        near = (right[second] > left[first] - margin) & (first != second)
        own.append(first[near])
        others.append(second[near])
    return np.concatenate(own), np.concatenate(others)


def rings_between(table: RingTable, drives: Ints, near: Floats, far: Floats) -> tuple[Ints, Ints]:
    """In each drive, the first ring that reaches between `near` and `far`, and how many do."""
    origin, step = table.drive_y[drives], table.drive_step[drives]
    ends = (near + SAME_PLACE - origin) / step, (far - SAME_PLACE - origin) / step
    begin = np.clip(np.floor(np.minimum(*ends)), 0, table.counts[drives]).astype(np.int64)
    end = np.clip(np.ceil(np.maximum(*ends)), 0, table.counts[drives]).astype(np.int64)
    return table.first[drives] + begin, end - begin


def rings_above(table: RingTable) -> tuple[Ints, Ints, Floats]:
    """A ring, a ring of the next level up, and the share of the upper one that it lies under."""
    below, above = drive_pairs(table, 1, -SAME_PLACE)
    pair, lower = spread(table.first[below], table.counts[below])
    runs, upper = spread(*rings_between(table, above[pair], table.near[lower], table.far[lower]))
    lower = lower[runs]
    share = np.ones(len(lower))
    for low, high in ((table.left, table.right), (table.near, table.far)):
        shared = np.minimum(high[lower], high[upper]) - np.maximum(low[lower], low[upper])
        share *= np.maximum(shared, 0) / np.maximum(high[upper] - low[upper], SAME_PLACE)
    return lower, upper, share


def overlapping_drives(table: RingTable) -> Iterator[tuple[int, int]]:
    """Rows of drives that take the same rock. The later row of each pair comes first."""
    ends = table.drive_y, table.drive_y + table.counts * table.drive_step
    near, far = np.minimum(*ends), np.maximum(*ends)
    for level in range(table.level_count):
        rows = np.flatnonzero((table.drive_level == level) & (table.counts > 0))
        rows = rows[np.argsort(table.drive_left[rows], kind="stable")]
        reach = np.searchsorted(table.drive_left[rows], table.drive_right[rows] - SURVEY_SLACK)
        for place in np.flatnonzero(reach > np.arange(len(rows)) + 1):
            own, others = int(rows[place]), rows[place + 1 : reach[place]]
            shared = np.minimum(far[others], far[own]) - np.maximum(near[others], near[own])
            for other in others[shared > SURVEY_SLACK][:1].tolist():
                yield max(own, other), min(own, other)
