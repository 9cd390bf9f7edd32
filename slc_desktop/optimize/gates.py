"""Which units lie behind each drive."""

from typing import NamedTuple

import numpy as np

from slc_desktop.optimize.arrays import Ints
from slc_desktop.optimize.instance import Instance


class Gated(NamedTuple):
    """None of `units` is drawn until `lag` periods after the drive is complete."""

    drive: int
    lag: int
    units: Ints


def drive_ancestors(mine: Instance) -> list[dict[int, int]]:
    """For each drive, all it depends on, itself included, with the least time in between."""
    ancestors: list[dict[int, int]] = []
    for index, drive in enumerate(mine.drives):
        ancestors.append(_through(drive.waits, ancestors) | {index: 0})
    return ancestors


def _through(waits: dict[int, int], ancestors: list[dict[int, int]]) -> dict[int, int]:
    found: dict[int, int] = {}
    for before, lag in waits.items():
        for ancestor, more in ancestors[before].items():
            found[ancestor] = max(found.get(ancestor, 0), lag + more)
    return found


def gated_units(mine: Instance, every: bool = False) -> list[Gated]:
    """Unless `every`, only the last is given of the drives that hold back the same units."""
    ancestors = drive_ancestors(mine)
    behind: dict[int, list[int]] = {}
    for unit, gate in enumerate(mine.gates):
        behind.setdefault(id(gate), []).append(unit)
    lags: dict[int, int] = {}
    units: dict[int, list[int]] = {}
    for members in behind.values():
        for drive, lag in _through(mine.gates[members[0]].waits, ancestors).items():
            lags[drive] = min(lag, lags.get(drive, lag))
            units.setdefault(drive, []).extend(members)
    last = {tuple(units[drive]): drive for drive in sorted(units)}
    drives = units if every else last.values()
    return [Gated(drive, lags[drive], np.array(units[drive])) for drive in drives]
