"""The true shape of drives and rings. A point is x, y and depth; a section has no y.

A drive lies on the floor of its level. Its side holes rise from the corners of its roof to half
the drive spacing. The ring then passes between the two drives of the level above, and ends in a
point against their side holes. So the rings and drives of staggered levels fill the rock.
"""

from math import radians, tan

import numpy as np

from slc_desktop.mine.arrays import Floats
from slc_desktop.mine.inputs.design import Design
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.rings.table import ring_table


def fan_sizes(design: Design, width: Floats, height: Floats) -> tuple[Floats, Floats, Floats]:
    """Half the drive's width, its height, and the height at which the side holes end.

    They are cut down to what fits in rings of this `width`, on a level of this `height`.
    """
    half = np.clip(design.drive_width, 0, width) / 2
    roof = np.clip(design.drive_height, 0, height / 2)
    slope = tan(radians(min(max(design.side_hole_angle, 0), 89)))
    return half, roof, np.minimum(roof + (width / 2 - half) * slope, height)


def _levels(project: Project) -> tuple[Floats, Floats]:
    """By drive: the depth of its floor and the height of its level. NaN if it has no level."""
    rows = [(level.depth + level.height, level.height) for level in project.levels]
    floor, height = np.array([*rows, (np.nan, np.nan)])[ring_table(project).drive_level].T
    return floor, height


def _mirrored(project: Project, right_side: list[tuple[Floats, Floats]], tip: int = 0) -> Floats:
    """From metres beside the centre line and above the floor. The last `tip` are on that line."""
    table, (floor, _) = ring_table(project), _levels(project)
    left_side = [(-aside, up) for aside, up in reversed(right_side[: len(right_side) - tip])]
    x = (table.drive_left + table.drive_right) / 2
    points = [np.column_stack([x + aside, floor - up]) for aside, up in right_side + left_side]
    return np.stack(points, axis=1)


def ring_outlines(project: Project) -> Floats:
    """By drive, the 11 corners of its rings: x and depth, from the right corner of its roof.

    Corner 5 is the tip, and corner i mirrors corner 10 - i. The quadrilaterals i, i + 1, 9 - i,
    10 - i fill the outline. Across strike, a ring runs from `RingTable.start` to `RingTable.end`.
    """
    table, (_, height) = ring_table(project), _levels(project)
    side = (table.drive_right - table.drive_left) / 2
    half, roof, shoulder = fan_sizes(project.design, 2 * side, height)
    corners = [(half, roof), (side, shoulder), (side, height), (side - half, height)]
    corners += [(side - half, height + roof), (0 * side, height + shoulder)]
    return _mirrored(project, corners, tip=1)


def drive_profiles(project: Project) -> Floats:
    """By drive, the 4 corners of its section: x and depth, from the right corner of its floor."""
    table, (_, height) = ring_table(project), _levels(project)
    half, roof, _ = fan_sizes(project.design, table.drive_right - table.drive_left, height)
    return _mirrored(project, [(half, 0 * roof), (half, roof)])


def centre_lines(project: Project) -> Floats:
    """By drive, two points on its floor: the slot, and the end of its last ring."""
    table, (floor, _) = ring_table(project), _levels(project)
    x = (table.drive_left + table.drive_right) / 2
    ends = table.drive_y, table.drive_y + table.counts * table.drive_step
    return np.stack([np.column_stack([x, y, floor]) for y in ends], axis=1)
