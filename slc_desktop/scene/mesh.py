"""Triangles and lines, ready for a renderer, and what lies under a pixel."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from slc_desktop.mine.arrays import Floats, Ints, Mask
from slc_desktop.scene.camera import OrbitCamera

#: Rows of red, green, blue and opacity, from 0 to 255.
ColourTable = NDArray[np.uint8]
#: The last number in `Mesh.paint` where there is no working face near.
NO_FRONT = 1000.0
#: Keeps a face's numbers off the whole numbers at its rim, where the next colour begins.
INSET = 1e-3
_TRIANGLES = {3: [[0, 1, 2]], 4: [[0, 1, 2], [0, 2, 3]]}


@dataclass(frozen=True, eq=False)
class Mesh:
    """Triangles run anticlockwise seen from outside. `owners` says what each one belongs to.

    `paint` has four numbers for each point. An outline is drawn where either of the first two is
    whole. The colour's row in the table is the third plus the whole part of the second: so one
    face along a drive shows all its rings. The fourth is the metres from a working face.
    """

    points: Floats
    normals: NDArray[np.float32]
    paint: NDArray[np.float32]
    triangles: Ints
    owners: Ints

    @cached_property
    def extent(self) -> Floats:
        """The lowest and the highest x, y and depth."""
        columns = np.ascontiguousarray(self.points.T)
        return np.array([columns.min(axis=1), columns.max(axis=1)])


@dataclass(frozen=True, eq=False)
class Body:
    """A mesh with its colours. A `sheet` has two sides, and is cut off outside these limits."""

    layer: str
    mesh: Mesh
    colours: ColourTable
    opacity: float = 1.0
    sheet: Floats | None = None


@dataclass(frozen=True, eq=False)
class Wires:
    """Lines of one pixel or so: the two ends of each, and its colour."""

    layer: str
    ends: Floats
    colours: ColourTable


class Hit(NamedTuple):
    layer: str
    owner: int
    point: Floats


def polygons(
    corners: Floats,
    owners: Ints,
    colour_rows: Ints,
    across: Floats | Sequence[float] | float = 0.5,
    along: Floats | Sequence[float] | float = 0.5,
    front: Floats | float = NO_FRONT,
) -> Mesh:
    """Of flat faces with three corners each, or four. The last three arguments are by corner."""
    count, sides = corners.shape[:2]
    normals = np.cross(corners[:, 2] - corners[:, 0], corners[:, -1] - corners[:, 1])
    normals /= np.maximum(np.sqrt(np.einsum("ij,ij->i", normals, normals)), 1e-12)[:, None]
    paint = np.empty((count, sides, 4), np.float32)
    for place, values in enumerate((across, along, colour_rows[:, None], front)):
        paint[..., place] = values
    triangles = np.arange(count)[:, None, None] * sides + _TRIANGLES[sides]
    return Mesh(
        corners.reshape(-1, 3),
        np.repeat(normals.astype(np.float32), sides, axis=0),
        paint.reshape(-1, 4),
        triangles.reshape(-1, 3),
        np.repeat(owners, sides - 2),
    )


NO_MESH = polygons(np.zeros((0, 3, 3)), np.zeros(0, np.int64), np.zeros(0, np.int64))


def joined(*meshes: Mesh) -> Mesh:
    firsts = np.cumsum([0, *(len(mesh.points) for mesh in meshes)])
    return Mesh(
        np.concatenate([mesh.points for mesh in meshes]),
        np.concatenate([mesh.normals for mesh in meshes]),
        np.concatenate([mesh.paint for mesh in meshes]),
        np.concatenate([m.triangles + first for m, first in zip(meshes, firsts, strict=False)]),
        np.concatenate([mesh.owners for mesh in meshes]),
    )


def twins(keys: Ints, facing: Mask) -> Ints:
    """For each row, one with the same keys that faces the other way: -1 if there is none."""
    order = np.lexsort((facing, *keys.T))
    keys, facing = keys[order], facing[order]
    pairs = np.flatnonzero((keys[1:] == keys[:-1]).all(axis=1) & (facing[1:] != facing[:-1]))
    found = np.full(len(order), -1)
    found[order[pairs]], found[order[pairs + 1]] = order[pairs + 1], order[pairs]
    return found


def cut_lines(
    ends: Floats, limits: Floats, first: Floats | float = 0.0, last: Floats | float = 1.0
) -> tuple[Ints, Floats]:
    """The rows and the ends of what is left of lines: inside the limits, between two shares."""
    start, way = ends[:, 0], ends[:, 1] - ends[:, 0]
    shares = (limits - start[..., None]) / np.where(way == 0, 1e-12, way)[..., None]
    low = np.maximum(shares.min(axis=2).max(axis=1), first)
    high = np.minimum(shares.max(axis=2).min(axis=1), last)
    rows = np.flatnonzero(high > low + 1e-6)
    return rows, start[rows, None] + way[rows, None] * np.column_stack([low, high])[rows, :, None]


def pick(bodies: Sequence[Body], camera: OrbitCamera, x: float, y: float) -> Hit | None:
    """The nearest face under a pixel. What can be seen through is passed over."""
    nearest, hit = np.inf, None
    for body in (body for body in bodies if body.opacity == 1):
        mesh = body.mesh
        seen = camera.project(mesh.points) - [x, y, 0]
        # A bit for each side of the pixel that a point is on: a triangle around it has all four.
        sides = (seen[:, 0] <= 0) + np.uint8(2) * (seen[:, 0] >= 0)
        sides += np.uint8(4) * (seen[:, 1] <= 0) + np.uint8(8) * (seen[:, 1] >= 0)
        around = sides[mesh.triangles]
        rows = np.flatnonzero((around[:, 0] | around[:, 1] | around[:, 2]) == 15)
        corners = seen[mesh.triangles[rows]]
        after, before = np.roll(corners, -1, axis=1), np.roll(corners, 1, axis=1)
        weights = before[..., 0] * after[..., 1] - before[..., 1] * after[..., 0]
        inside = (weights >= 0).all(axis=1) & (weights.sum(axis=1) > 1e-9)
        behind = (weights * corners[..., 2])[inside].sum(axis=1) / weights[inside].sum(axis=1)
        if len(behind) and behind.min() < nearest:
            nearest, owner = behind.min(), mesh.owners[rows[inside][behind.argmin()]]
            hit = Hit(body.layer, int(owner), camera.point_at(x, y, nearest))
    return hit
