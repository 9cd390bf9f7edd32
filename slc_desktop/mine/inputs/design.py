"""The settings from which links and heading lengths follow the geometry."""

from typing import Annotated

from slc_desktop.mine.inputs.fields import Number, Spec, Value
from slc_desktop.mine.inputs.rows import Link
from slc_desktop.mine.inputs.scenario import Override

#: That of a new mine: a cone.
FRONT_STEP = 1


class Design(Value):
    dip: Annotated[
        Number, Spec("Dip", "°", "Of the orebody, from the horizontal.", low=10, high=90)
    ] = 90.0
    drift_spacing: Annotated[
        Number, Spec("Drift spacing", "m", "Between production drifts, along strike.", low=1)
    ] = 25.0
    ramp_gradient: Annotated[
        Number, Spec("Decline gradient", "1 in", "Metres across for each metre down.", low=1)
    ] = 7.0
    links_across_areas: Annotated[
        bool, Spec("Link across areas", help="Horizontal links cross the boundaries of areas.")
    ] = False
    front_step: Annotated[
        int | None,
        Spec(
            "Front step",
            "levels",
            "A unit also waits for the units this many levels up on either side. 1 gives a cone.",
            low=1,
            high=1000,
        ),
    ] = None
    connected_access: Annotated[
        bool,
        Spec(
            "Connected access",
            help="An area's drifts wait for those between it and the decline or shaft.",
        ),
    ] = False
    drive_width: Annotated[
        Number, Spec("Drive width", "m", "Of the drives that have rings.", low=1, high=50)
    ] = 6.0
    drive_height: Annotated[
        Number, Spec("Drive height", "m", "Of the drives that have rings.", low=1, high=50)
    ] = 4.5
    side_hole_angle: Annotated[
        Number,
        Spec("Side-hole angle", "°", "Of a ring's outer holes, from the horizontal.", high=85),
    ] = 60.0
    #: Links that the planner removed, which the geometry must not bring back.
    removed_links: tuple[Link, ...] = ()
    #: Values by period as they were before the horizon was shortened.
    later_periods: tuple[Override, ...] = ()
    #: The values that a new mine started with, which the planner has not confirmed.
    placeholders: tuple[Override, ...] = ()
