"""A camera without perspective, so that one scale holds for the whole picture."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from math import asin, cos, degrees, radians, sin

import numpy as np

from slc_desktop.mine.arrays import Floats

PLAN, LONG_SECTION, CROSS_SECTION, ISOMETRIC = "Plan", "Long section", "Cross-section", "Isometric"
PRESETS = (ISOMETRIC, PLAN, LONG_SECTION, CROSS_SECTION)
_SCALES = (1e-7, 200.0)


@dataclass(frozen=True, eq=False)
class OrbitCamera:
    """Points are x, y and depth. Pixels count to the right and down from the top left corner.

    It looks `heading` degrees clockwise from the mine's x, and `plunge` degrees down.
    """

    heading: float = -45.0
    plunge: float = degrees(asin(3**-0.5))
    centre: Floats = field(default_factory=lambda: np.zeros(3))
    #: Pixels a metre.
    scale: float = 1.0
    size: tuple[int, int] = (800, 600)

    @cached_property
    def axes(self) -> Floats:
        """The directions to the right, down the screen, and away from the eye."""
        turn, dip = radians(self.heading), radians(self.plunge)
        level, down = np.array([cos(turn), sin(turn), 0]), np.array([0, 0, 1])
        right = np.array([-sin(turn), cos(turn), 0])
        return np.array(
            [right, down * cos(dip) - level * sin(dip), level * cos(dip) + down * sin(dip)]
        )

    @property
    def _middle(self) -> Floats:
        return np.array([self.size[0] / 2, self.size[1] / 2, 0])

    def project(self, points: Floats) -> Floats:
        """Pixels, and the distance behind the centre at the same scale."""
        return np.asarray((points - self.centre) @ (self.axes.T * self.scale) + self._middle)

    def point_at(self, x: float, y: float, behind: float = 0.0) -> Floats:
        offset: Floats = (np.array([x, y, behind]) - self._middle) @ self.axes / self.scale
        return self.centre + offset

    def preset(self, name: str, strike_azimuth: float) -> "OrbitCamera":
        """The plan has north at the top. The sections face as those of the layout do.

        One isometric view leads on to that from the next corner.
        """
        if name == ISOMETRIC and self.plunge == OrbitCamera.plunge and self.heading % 90 == 45:
            return self.orbited(90, 0)
        heading, plunge = {
            PLAN: (-strike_azimuth, 90.0),
            LONG_SECTION: (-90.0, 0.0),
            CROSS_SECTION: (0.0, 0.0),
            ISOMETRIC: (OrbitCamera.heading, OrbitCamera.plunge),
        }[name]
        return replace(self, heading=heading, plunge=plunge)

    def orbited(self, turn: float, dip: float, about: Floats | None = None) -> "OrbitCamera":
        """The point `about` keeps its place on the screen."""
        plunge = min(max(self.plunge + dip, -90.0), 90.0)
        turned = replace(self, heading=(self.heading + turn + 180) % 360 - 180, plunge=plunge)
        if about is None:
            return turned
        return replace(turned, centre=about - self.axes @ (about - self.centre) @ turned.axes)

    def panned(self, right: float, down: float) -> "OrbitCamera":
        return replace(self, centre=self.centre - [right, down] @ self.axes[:2] / self.scale)

    def zoomed(self, factor: float, x: float, y: float) -> "OrbitCamera":
        """What lies under the pixel stays there."""
        closer = replace(self, scale=float(np.clip(self.scale * factor, *_SCALES)))
        return replace(closer, centre=self.centre + self.point_at(x, y) - closer.point_at(x, y))

    def fitted(self, points: Floats, margins: tuple[float, float] = (20, 20)) -> "OrbitCamera":
        seen = points @ self.axes.T
        low, high = seen.min(axis=0), seen.max(axis=0)
        room = np.maximum(np.subtract(self.size, np.multiply(margins, 2)), np.divide(self.size, 2))
        scale = float(np.clip((room / np.maximum(high - low, 1.0)[:2]).min(), *_SCALES))
        return replace(self, centre=(low + high) / 2 @ self.axes, scale=scale)
