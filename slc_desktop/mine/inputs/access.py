"""Access schemes: the kinds of development and the order in which they are driven."""

from typing import Annotated, Literal

from slc_desktop.mine.inputs.fields import Spec, Value

Scheme = Literal["shaft", "decline"]
_KIND = "development_kinds"


class DevelopmentKind(Value):
    id: Annotated[str, Spec("Kind")]
    name: Annotated[str, Spec("Name", descriptive=True)] = ""
    scope: Annotated[
        Literal["mine", "area"],
        Spec(
            "Belongs to",
            help="With 'mine', each level has one heading. With 'area', each area has one on each "
            "level.",
        ),
    ] = "area"
    runs: Annotated[
        Literal["down", "up", "any"],
        Spec("Runs", help="The order in which its levels are driven. 'any' allows every order."),
    ] = "down"
    opens_units: Annotated[
        bool, Spec("Opens units", help="A unit waits for this heading in its area and level.")
    ] = False
    fleet: Annotated[
        str | None,
        Spec("Fleet", help="Kinds that name the same fleet share its development limit."),
    ] = None
    shape: Annotated[
        Literal["shaft", "raise", "drift", "ramp"], Spec("Drawn as", descriptive=True)
    ] = "drift"

    @property
    def label(self) -> str:
        return self.name or self.id


class DevelopmentLink(Value):
    """Headings of one kind wait for headings of another, in the same area unless one is named."""

    before: Annotated[str, Spec("Before", refers_to=_KIND)]
    after: Annotated[str, Spec("After", refers_to=_KIND)]
    lag: Annotated[
        int,
        Spec(
            "Lag",
            "periods",
            "With 0, work may start in the period in which the heading before it is completed.",
            whole=True,
        ),
    ] = 0
    join: Annotated[
        Literal["end_to_start", "each_level"],
        Spec(
            "Join",
            help="From end to start, this kind waits until the kind before it is complete. On "
            "each level, a heading waits only for the one on its own level.",
        ),
    ] = "end_to_start"
    before_area: Annotated[str | None, Spec("Before: area", refers_to="areas")] = None
    before_level: Annotated[str | None, Spec("Before: level", refers_to="levels")] = None
    after_area: Annotated[str | None, Spec("After: area", refers_to="areas")] = None
    after_level: Annotated[str | None, Spec("After: level", refers_to="levels")] = None


SHAFT_KINDS = (
    DevelopmentKind(id="shaft", name="Shaft", scope="mine", shape="shaft"),
    DevelopmentKind(id="shaft_vent", name="Shaft ventilation", scope="mine", shape="shaft"),
    DevelopmentKind(id="manway", name="Manway raise", runs="up", shape="raise"),
    DevelopmentKind(id="manway_vent", name="Manway ventilation", runs="up", shape="raise"),
    DevelopmentKind(id="orepass", name="Orepass", runs="up", shape="raise"),
    DevelopmentKind(id="operational", name="Operational drifts", opens_units=True),
)
SHAFT_LINKS = tuple(
    DevelopmentLink(before=before, after=after, lag=1)
    for before, after in (
        ("shaft", "shaft_vent"),
        ("shaft_vent", "manway"),
        ("manway", "manway_vent"),
        ("manway", "orepass"),
        ("manway_vent", "operational"),
        ("orepass", "operational"),
    )
)

DECLINE_KINDS = (
    DevelopmentKind(id="decline", name="Decline", scope="mine", fleet="jumbos", shape="ramp"),
    DevelopmentKind(id="vent_raise", name="Ventilation raise", scope="mine", shape="shaft"),
    DevelopmentKind(id="operational", name="Operational drifts", opens_units=True, fleet="jumbos"),
)
DECLINE_LINKS = (
    DevelopmentLink(before="decline", after="vent_raise", join="each_level"),
    DevelopmentLink(before="vent_raise", after="operational", join="each_level", lag=1),
)
