"""Where the mine lies in the site's own coordinates."""

import math
from typing import Annotated, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from slc_desktop.mine.inputs.fields import Number, Spec, Value
from slc_desktop.mine.inputs.rows import Level

_Metres = TypeVar("_Metres", float, NDArray[np.float64])


def bearing(azimuth: float) -> tuple[float, float]:
    """The east and north parts of a step along an azimuth, exact on the compass points."""
    angle = math.radians(azimuth)
    return round(math.sin(angle), 15), round(math.cos(angle), 15)


class CutOff(NamedTuple):
    """Ore reaches this grade of the first element, and this net value a tonne. Both are in situ."""

    grade: float | None = None
    value: float | None = None


class MineGrid(Value):
    """The mine's x runs along the strike azimuth, its y 90° clockwise of that, depth down."""

    easting: Annotated[Number, Spec("Origin easting", "m", low=None)] = 0.0
    northing: Annotated[Number, Spec("Origin northing", "m", low=None)] = 0.0
    surface: Annotated[Number, Spec("Surface elevation", "m", "At depth 0.", low=None)] = 0.0
    azimuth: Annotated[Number, Spec("Strike azimuth", "°", "Clockwise from north.", high=360)] = (
        90.0
    )
    cut_off: Annotated[
        Number | None,
        Spec(
            "Cut-off",
            help="The lowest grade of the first element that a reconciliation counts as ore.",
        ),
    ] = None

    value_cut_off: Annotated[
        Number | None,
        Spec(
            "Cut-off value",
            "{currency}/t",
            "The lowest in-situ net value that a reconciliation counts as ore.",
        ),
    ] = None

    @property
    def cut_offs(self) -> CutOff:
        return CutOff(self.cut_off, self.value_cut_off)

    def floor_of(self, level: Level) -> float:
        """The elevation of the level's floor."""
        return round(self.surface - level.depth - level.height, 6)

    def to_world(self, x: _Metres, y: _Metres, depth: _Metres) -> tuple[_Metres, _Metres, _Metres]:
        """Easting, northing and elevation."""
        east, north = bearing(self.azimuth)
        return (
            self.easting + x * east + y * north,
            self.northing + x * north - y * east,
            self.surface - depth,
        )

    def to_mine(
        self, easting: _Metres, northing: _Metres, elevation: _Metres
    ) -> tuple[_Metres, _Metres, _Metres]:
        """x, y and depth."""
        east, north = bearing(self.azimuth)
        eastward, northward = easting - self.easting, northing - self.northing
        return (
            eastward * east + northward * north,
            eastward * north - northward * east,
            self.surface - elevation,
        )
