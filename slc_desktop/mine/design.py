"""The settings from which links and heading lengths follow the geometry."""

from typing import Annotated

from slc_desktop.mine.fields import Number, Spec, Value


class Design(Value):
    dip: Annotated[
        Number, Spec("Dip", "°", "Of the orebody, from the horizontal.", positive=True, high=90)
    ] = 90.0
