"""The skin of the blocks above a cut-off."""

import numpy as np

from slc_desktop.mine.arrays import Floats, Ints, Mask
from slc_desktop.mine.blocks.reconciliation import Deposit
from slc_desktop.mine.inputs.mine_grid import CutOff, MineGrid, bearing
from slc_desktop.scene.mesh import INSET, Mesh, polygons, twins

#: More faces than this could not be turned on the screen.
MOST_FACES = 400_000
_CORNERS = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]])
#: By face, low before high on each axis in turn: its corners on a cube from -1 to 1.
_FACES = np.array(
    [
        np.roll(np.insert(_CORNERS[::side], 0, side, axis=1), axis, axis=1)
        for axis in range(3)
        for side in (-1, 1)
    ]
)


class BlockSkin:
    """Of the blocks that have some grade of the deposit's first element."""

    def __init__(self, deposit: Deposit) -> None:
        rows = np.flatnonzero(deposit.ore(CutOff()))
        self.elements, self.grades = deposit.elements, deposit.grades[:, rows]
        self.tonnes, self.sizes = deposit.tonnes[rows], deposit.grid.sizes[rows]
        self._centres = deposit.grid.centres[rows]
        east, north = bearing(deposit.grid.azimuth)
        #: The blocks' own axes, as easting, northing and elevation.
        self._axes = np.array([[east, north, 0], [-north, east, 0], [0, 0, 1]])
        own = (self._centres - deposit.grid.centres[:1]) @ self._axes.T
        self._neighbours = np.hstack([self._beside(own, axis) for axis in range(3)])

    def _beside(self, centres: Floats, axis: int) -> Ints:
        """The blocks that share the low and the high face on an axis: -1 if none does."""
        count, step = len(centres), self.sizes * np.eye(3)[axis] / 2
        across = np.tile(np.delete(self.sizes, axis, axis=1), (2, 1))
        faces = np.hstack([np.vstack([centres - step, centres + step]), across])
        # One number for each face sorts many times faster than five.
        mixer = np.random.default_rng(0).integers(2**62, size=(5, 1))
        twin = twins(
            np.rint(faces * 20 + 0.123).astype(np.int64) @ mixer, np.arange(2 * count) < count
        )
        return np.where(twin < 0, -1, twin % max(count, 1)).reshape(2, -1).T

    def centres(self, grid: MineGrid) -> Floats:
        return np.column_stack(grid.to_mine(*self._centres.T))

    def chosen(self, grid: MineGrid, cut_off: float, limits: Floats) -> Mask:
        centres = self.centres(grid)
        inside = ((limits[:, 0] <= centres) & (centres <= limits[:, 1])).all(axis=1)
        return np.asarray(inside & (self.grades[0] >= cut_off))

    def mesh(self, grid: MineGrid, chosen: Mask, shades: Ints) -> Mesh | None:
        """None if it has too many faces. `shades` is each block's row of the colour table."""
        rows, faces = np.nonzero(chosen[:, None] & ~np.append(chosen, False)[self._neighbours])
        if len(rows) > MOST_FACES:
            return None
        offsets = (_FACES[faces] * self.sizes[rows, None] / 2) @ self._axes
        east, north, up = np.moveaxis(self._centres[rows, None] + offsets, 2, 0)
        corners = np.stack(grid.to_mine(east, north, up), axis=2)
        along = (INSET, INSET, 1 - INSET, 1 - INSET)
        return polygons(corners, rows, shades[rows], (0, 1, 1, 0), along)
