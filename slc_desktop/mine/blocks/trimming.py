"""The most valuable footprint of one level that can cave, by dynamic programming along strike.

Each drive takes one unbroken run of rings, or none. A footprint and the pillar between two
footprints have a least width, and the ends of neighbouring drives stay close to each other.
"""

from math import ceil

import numpy as np

from slc_desktop.mine.arrays import Floats
from slc_desktop.mine.inputs.rings import Drive
from slc_desktop.mine.rings.overlaps import SURVEY_SLACK

#: The work grows with the square of this, so a longer drive is trimmed several rings at a time.
_MOST_PLACES = 130

_Run = tuple[int, int]


def best_footprint(
    margins: Floats, least_drives: int, least_rings: int, most_step: int
) -> dict[int, _Run]:
    """`margins` is by drive and ring. For each drive that is kept: its first ring, and its end."""
    drives, rings = margins.shape
    stride = ceil(rings / _MOST_PLACES)
    places = np.unique(np.append(np.arange(0, rings, stride), rings))
    totals = np.cumsum(np.pad(margins, ((0, 0), (1, 0))), axis=1)[:, places]
    allowed = places - places[:, None] >= least_rings
    reach = max(most_step // stride, 1)
    # By drive, by how many drives its footprint has so far (up to the least), start and end.
    best = np.full((drives, least_drives, len(places), len(places)), -np.inf)
    # The best of all that ends before each drive.
    closed = np.zeros(drives + 1)
    for drive in range(drives):
        own = best[drive]
        own[0] = closed[max(drive - least_drives, 0)]
        if drive:
            before = _best_nearby(best[drive - 1], reach)
            own[1:] = before[:-1]
            own[-1] = np.maximum(own[-1], before[-1])
        own += np.where(allowed, totals[drive] - totals[drive][:, None], -np.inf)
        closed[drive + 1] = max(closed[drive], own[-1].max())
    runs = _traced(best, closed, reach)
    return {drive: (int(places[a]), int(places[b])) for drive, (a, b) in sorted(runs.items())}


def without_blind_pods(drives: list[Drive], above: list[Drive], least_area: float) -> list[Drive]:
    """Beside the main cave, a footprint under solid rock must be large enough to start its own.

    `drives` are one level's, in order along strike, and `above` are those of the level over it.
    """
    if not (drives and above):
        return drives
    own, upper = _in_plan(drives), _in_plan(above)
    shared = np.minimum(own[:, None, :, 1], upper[..., 1]) - np.maximum(
        own[:, None, :, 0], upper[..., 0]
    )
    footprint = np.cumsum(np.append(0, own[1:, 0, 0] > own[:-1, 0, 1] + SURVEY_SLACK))
    caved = np.bincount(footprint, shared.min(axis=2).max(axis=1) > SURVEY_SLACK) > 0
    kept = caved | (np.bincount(footprint, np.ptp(own, axis=2).prod(axis=1)) >= least_area)
    return [d for d, n in zip(drives, footprint, strict=True) if kept[n] or not caved.any()]


def _in_plan(drives: list[Drive]) -> Floats:
    """The low and high x and y."""
    sides = [
        ((d.x - d.width / 2, d.x + d.width / 2), (d.y, d.y + d.step * len(d.tonnes)))
        for d in drives
    ]
    return np.sort(sides)


def _best_nearby(values: Floats, reach: int) -> Floats:
    """The greatest within this reach, along each of the last two axes."""
    for _ in range(2):
        found = values.copy()
        for shift in range(1, reach + 1):
            np.maximum(found[:, shift:], values[:, :-shift], out=found[:, shift:])
            np.maximum(found[:, :-shift], values[:, shift:], out=found[:, :-shift])
        values = found.swapaxes(1, 2)
    return values


def _traced(best: Floats, closed: Floats, reach: int) -> dict[int, _Run]:
    runs, drive, least = {}, len(best) - 1, best.shape[1]
    while drive >= 0:
        if closed[drive + 1] == closed[drive]:
            drive -= 1
            continue
        count = least - 1
        start, end = divmod(int(best[drive, count].argmax()), best.shape[3])
        while True:
            runs[drive] = start, end
            fresh = closed[max(drive - least, 0)] if count == 0 else -np.inf
            low = max(count - 1, 0), max(start - reach, 0), max(end - reach, 0)
            counts = slice(low[0], count + (count == least - 1))
            before = best[drive - 1, counts, low[1] : start + reach + 1, low[2] : end + reach + 1]
            if not drive or fresh >= before.max(initial=-np.inf):
                break
            found = np.unravel_index(before.argmax(), before.shape)
            count, start, end = (int(a + b) for a, b in zip(low, found, strict=True))
            drive -= 1
        drive -= least + 1
    return runs
