"""What the planner has chosen to see."""

from dataclasses import dataclass

import numpy as np

from slc_desktop.mine.arrays import Floats

ORE, RINGS, DRAWN, DRIVES = "ore", "rings", "drawn", "drives"
BLOCKS, GRID, NAMES = "blocks", "grid", "names"
#: These begin the name of a layer. The id of a kind, or the name of a reference, follows.
KIND, REFERENCE = "kind:", "reference:"


@dataclass(frozen=True)
class ClipPlane:
    """It keeps what lies above `place` on the axis, or if `flipped` what lies below it."""

    axis: int
    place: float
    flipped: bool = False


@dataclass(frozen=True)
class ViewOptions:
    """`level` is the only level on show."""

    colour_by: str = ""
    hidden: frozenset[str] = frozenset()
    level: str | None = None
    clip: ClipPlane | None = None

    def shows(self, layer: str) -> bool:
        return layer not in self.hidden

    @property
    def kept(self) -> Floats:
        """The low and the high limit of x, y and depth."""
        limits = np.tile([-np.inf, np.inf], (3, 1))
        if self.clip:
            limits[self.clip.axis, int(self.clip.flipped)] = self.clip.place
        return limits
