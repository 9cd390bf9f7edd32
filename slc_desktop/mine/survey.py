"""Where the mine lies in the site's own coordinates."""

from typing import Annotated

from slc_desktop.mine.fields import Number, Spec, Value


class Survey(Value):
    """The mine's x runs along the strike azimuth, its y 90° clockwise of that, depth down."""

    easting: Annotated[Number, Spec("Origin easting", "m", low=None)] = 0.0
    northing: Annotated[Number, Spec("Origin northing", "m", low=None)] = 0.0
    surface: Annotated[Number, Spec("Surface elevation", "m", "At depth 0.", low=None)] = 0.0
    azimuth: Annotated[Number, Spec("Strike azimuth", "°", "Clockwise from north.", high=360)] = (
        90.0
    )
