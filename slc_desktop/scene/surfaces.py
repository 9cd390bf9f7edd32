"""Reference surfaces and strings, moved into the mine's own grid."""

from typing import NamedTuple

import numpy as np

from slc_desktop.mine.arrays import Floats
from slc_desktop.mine.geometry.boxes import DEPTH
from slc_desktop.mine.inputs.mine_grid import MineGrid
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.inputs.reference import Reference, unpack_reference
from slc_desktop.mine.memory import remembered
from slc_desktop.scene.mesh import NO_MESH, Mesh, polygons

# A finer surface is merged, first on a grid of so many cells along its longest side.
_MOST_TRIANGLES, _FINEST = 60_000, 512
_BANDS = 12


class Surface(NamedTuple):
    """`damage` says why a reference cannot be shown."""

    reference: Reference
    mesh: Mesh
    lines: Floats
    extent: Floats
    damage: str = ""


@remembered("references", "survey")
def surfaces_of(project: Project) -> list[Surface]:
    return [_surface(each, project.survey or MineGrid()) for each in project.references]


def _surface(reference: Reference, grid: MineGrid) -> Surface:
    try:
        triangles, strings = unpack_reference(reference)
    except ValueError as error:
        return Surface(reference, NO_MESH, np.zeros((0, 2, 3)), np.zeros((0, 3)), str(error))
    lines = [np.stack([string[:-1], string[1:]], axis=1) for string in strings]
    corners, ends = (
        np.stack(grid.to_mine(*np.moveaxis(points, 2, 0)), axis=2)
        for points in (merged(triangles), np.concatenate([np.zeros((0, 2, 3)), *lines]))
    )
    rows = np.zeros(len(corners), np.int64)
    points = np.vstack([corners.reshape(-1, 3), ends.reshape(-1, 3)])
    extent = np.array([points.min(axis=0), points.max(axis=0)]) if len(points) else points
    return Surface(reference, polygons(corners, rows, rows, _contours(corners)), ends, extent)


def _contours(corners: Floats) -> Floats:
    """Whole at even steps of depth. The lines that are drawn there show the surface's form."""
    depths = corners[..., DEPTH]
    return (
        (depths - depths.min()) * _BANDS / max(np.ptp(depths), 1.0) + 0.5 if len(depths) else depths
    )


def merged(triangles: Floats, most: int = _MOST_TRIANGLES) -> Floats:
    """Corners in one cell of a grid become their mean, until few enough triangles are left."""
    cells, points = _FINEST, triangles.reshape(-1, 3)
    while len(triangles) > most:
        places = (points - points.min(axis=0)) / max(np.ptp(points, axis=0).max(), 1e-9) * cells
        keys = places.astype(np.int64) @ (cells + 1) ** np.arange(3)
        _, cell, counts = np.unique(keys, return_inverse=True, return_counts=True)
        means = np.column_stack([np.bincount(cell, column) / counts for column in points.T])
        corners = cell.reshape(-1, 3)
        triangles = means[corners[(corners != np.roll(corners, 1, axis=1)).all(axis=1)]]
        cells = int(cells * min(0.9, (most / max(len(triangles), 1)) ** 0.5))
    return triangles
