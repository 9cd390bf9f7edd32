"""The verifier's own count of what each ring gives. It shares no code with `mine.flow`."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from slc_desktop.mine.arrays import Floats
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.inputs.rings import Drive
from slc_desktop.mine.memory import remembered


class DriveCount(NamedTuple):
    """By ring. `metal` and `in_situ` are grade times tonnes, by element."""

    blasted: Floats
    in_situ: Floats
    tonnes: Floats
    metal: Floats


class UnitCount(NamedTuple):
    """As `DriveCount`, summed for each unit. `rows` are those of the units that have drives."""

    rows: list[int]
    blasted: Floats
    in_situ: Floats
    tonnes: Floats
    metal: Floats


def edges(drive: Drive) -> Floats:
    """Where its rings begin and end across strike, in the order of retreat."""
    return drive.y + drive.step * np.arange(len(drive.tonnes) + 1.0)


def shared_width(first: Drive, second: Drive) -> float:
    """Along strike. It is negative if there is a gap between them."""
    right = min(first.x + first.width / 2, second.x + second.width / 2)
    return right - max(first.x - first.width / 2, second.x - second.width / 2)


def drives_by_level(project: Project) -> list[list[int]]:
    """Rows of the drives, for each level from the top down."""
    level_of = {unit.id: unit.level for unit in project.units}
    rows = defaultdict(list)
    for row, drive in enumerate(project.drives):
        rows[level_of[drive.unit]].append(row)
    return [rows[level.id] for level in project.levels]


def drives_near(project: Project, rows: list[int], others: list[int]) -> list[tuple[int, int]]:
    """Pairs of one of `rows` and one of `others` that are less than a metre apart along strike."""
    drives, pairs = project.drives, []
    centres = np.array([drives[other].x for other in others])
    widths = np.array([drives[other].width for other in others])
    for row in rows:
        apart = np.abs(centres - drives[row].x) - (widths + drives[row].width) / 2
        pairs += [(row, others[n]) for n in np.flatnonzero(apart < 1) if others[n] != row]
    return pairs


@remembered("drives", "units", "levels", "elements", "flow")
def count_drives(project: Project) -> list[DriveCount]:
    drives, counts = project.drives, {}
    left: dict[int, Floats] = {}
    for rows in drives_by_level(project):
        stocks = {r: np.zeros((1 + len(project.elements), len(drives[r].tonnes))) for r in rows}
        under = defaultdict(list)
        for row, above in drives_near(project, rows, list(left)):
            if shared_width(drives[row], drives[above]) > 0:
                under[above].append(row)
        for above, lower in under.items():
            shares = [_shares(drives[above], drives[row]) for row in lower]
            whole = np.maximum(sum(share.sum(axis=1) for share in shares), 1)
            for row, share in zip(lower, shares, strict=True):
                stocks[row] += (1 - project.flow.loss) * (left[above] / whole) @ share
        left = {}
        for row in rows:
            counts[row], left[row] = _draw(project, drives[row], stocks[row][0], stocks[row][1:])
    return [counts[row] for row in range(len(drives))]


def _shares(upper: Drive, lower: Drive) -> Floats:
    """Of each upper ring, the share that lies over each lower ring."""
    passed = np.clip((edges(lower) - edges(upper)[:-1, None]) / upper.step, 0, 1)
    return np.abs(passed[:, 1:] - passed[:, :-1]) * (shared_width(upper, lower) / upper.width)


def _draw(project: Project, drive: Drive, stock: Floats, held: Floats) -> tuple[DriveCount, Floats]:
    flow, rings = project.flow, len(drive.tonnes)
    blasted, entry = np.array(drive.tonnes), flow.dilution_entry
    extraction = np.array(drive.extraction or [1.0] * rings)
    in_situ = blasted * [drive.grades.get(e.id, [0.0] * rings) for e in project.elements]
    own, late = extraction.copy(), extraction > entry
    own[late] = np.minimum(1, entry * (1 + np.log(extraction[late] / entry)))
    foreign = (extraction - own) * blasted
    taken, some = np.ones(rings), stock > 1e-12
    taken[some] = 1 - np.exp(-(1 - flow.waste_share) * foreign[some] / stock[some])
    waste = np.array([[flow.waste_grades.get(e.id, 0.0)] for e in project.elements])
    metal = own * in_situ + taken * held + (foreign - taken * stock) * waste
    left = np.vstack(
        [(1 - taken) * stock + (1 - own) * blasted, (1 - taken) * held + (1 - own) * in_situ]
    )
    return DriveCount(blasted, in_situ, extraction * blasted, metal), left


@remembered("drives", "units", "levels", "elements", "flow")
def count_units(project: Project) -> UnitCount:
    owned = defaultdict(list)
    for drive, count in zip(project.drives, count_drives(project), strict=True):
        owned[drive.unit].append(count)
    rows = [row for row, unit in enumerate(project.units) if unit.id in owned]
    totals = (
        np.array([sum(c[part].sum(axis=-1) for c in owned[project.units[r].id]) for r in rows]).T
        for part in range(len(DriveCount._fields))
    )
    return UnitCount(rows, *totals)
