"""Edges snap to those of other units, or else to a round number of metres."""

from collections.abc import Sequence

import numpy as np

from slc_desktop.mine.arrays import Floats
from slc_desktop.ui.layout.camera import round_step

_PULL_PIXELS = 8
_GRID_PIXELS = 6


class Snapper:
    def __init__(self, edges: Floats, scale: float) -> None:
        self._edges = np.unique(edges[np.isfinite(edges)])
        self._pull = _PULL_PIXELS / scale
        self._grid = round_step(max(_GRID_PIXELS / scale, 0.5))

    def shift(self, moving: Sequence[float], by: float, snap: bool) -> float:
        """The shift near `by` that lands one of the moving edges, or the first on the grid."""
        if not snap:
            return round(by, 2)
        pulls = (self._edges[None, :] - np.array(moving)[:, None]).ravel()
        pulls = np.append(pulls, 0.0)
        nearest = float(pulls[np.abs(pulls - by).argmin()])
        if abs(nearest - by) <= self._pull:
            return nearest
        return round((moving[0] + by) / self._grid) * self._grid - moving[0]

    def place(self, at: float, snap: bool) -> float:
        if not snap:
            return round(at, 2)
        if len(self._edges):
            nearest = float(self._edges[np.abs(self._edges - at).argmin()])
            if abs(nearest - at) <= self._pull:
                return nearest
        return round(at / self._grid) * self._grid
