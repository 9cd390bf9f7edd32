"""Drives with their rings, the flow of broken rock, and the rules of a ring schedule."""

from typing import Annotated

from slc_desktop.mine.inputs.fields import Number, Spec, Value

MAX_RINGS = 500_000
MAX_DRIVES = 20_000
# Room for rings of 2 m in a drive of 4 km. The verifier's work grows with the square of this.
MAX_RINGS_A_DRIVE = 2_000
#: Metres, for a design that is given no others.
USUAL_SPACING, USUAL_BURDEN = 15.0, 2.6
MAX_EXTRACTION = 20.0
MAX_STEPS_A_PERIOD = 366
#: The keys of `Flow` that a calibration fits.
FITTED = ("dilution_entry", "waste_share", "loss")


class Drive(Value):
    """Ring i, from 0, lies between y + i step and y + (i + 1) step across strike."""

    id: Annotated[str, Spec("Drive")]
    unit: Annotated[str, Spec("Unit", refers_to="units")]
    x: Annotated[Number, Spec("X", "m", "The centre line, along strike.", low=None)]
    width: Annotated[Number, Spec("Width", "m", "Of its rings: the drive spacing.", positive=True)]
    y: Annotated[Number, Spec("Y", "m", "Where the first ring starts, across strike.", low=None)]
    step: Annotated[
        Number,
        Spec("Step", "m", "The burden. It is negative if the drive retreats to lower Y.", low=None),
    ]
    tonnes: Annotated[tuple[Number, ...], Spec("Tonnes", "t", "In situ.", by_ring=True)]
    grades: Annotated[
        dict[str, tuple[Number, ...]], Spec("Grade", "{grade}", "In situ.", by_ring=True)
    ]
    extraction: Annotated[
        tuple[Number, ...] | None,
        Spec(
            "Extraction",
            help="The tonnes drawn, divided by the ring's tonnes. Empty: 1.",
            high=MAX_EXTRACTION,
            ratio=True,
            by_ring=True,
        ),
    ] = None
    development_ore: Annotated[
        Number, Spec("Development ore", "t", "From the drive itself. It comes when it is driven.")
    ] = 0.0
    development_grades: Annotated[
        dict[str, Number], Spec("Development grade", "{grade}", "Of the development ore.")
    ] = {}


class Flow(Value):
    dilution_entry: Annotated[
        Number,
        Spec(
            "Dilution entry",
            help="The extraction at which rock from outside the ring first arrives.",
            fraction=True,
            positive=True,
        ),
    ] = 0.25
    waste_share: Annotated[
        Number,
        Spec(
            "Waste share",
            help="The least share of waste in the rock that comes from outside the ring.",
            fraction=True,
        ),
    ] = 0.05
    loss: Annotated[
        Number,
        Spec("Loss", help="The share of the ore left that no ring can reach.", fraction=True),
    ] = 0.05
    waste_grades: Annotated[
        dict[str, Number], Spec("Waste grade", "{grade}", "Of the caved waste. Empty: 0.")
    ] = {}
    blast_cost: Annotated[
        Number, Spec("Blast cost", "{currency}/t", "Per ring tonne, however much is drawn.")
    ] = 0.0
    min_extraction: Annotated[
        Number,
        Spec(
            "Minimum extraction",
            help="The least that a draw strategy may choose. 0.3 is 30%.",
            high=MAX_EXTRACTION,
            ratio=True,
            descriptive=True,
        ),
    ] = 0.3
    max_extraction: Annotated[
        Number,
        Spec(
            "Maximum extraction",
            help="The most that a draw strategy may choose. 2.5 is 250%.",
            positive=True,
            high=MAX_EXTRACTION,
            ratio=True,
            descriptive=True,
        ),
    ] = 2.5
    calibrated: Annotated[
        bool,
        Spec(
            "Calibrated",
            help="Dilution entry, waste share and loss were fitted to this mine's draw records.",
            descriptive=True,
        ),
    ] = False


class RingRules(Value):
    steps_per_period: Annotated[
        int | None,
        Spec(
            "Steps a period",
            help="Of the ring schedule. Empty: months.",
            low=1,
            high=MAX_STEPS_A_PERIOD,
        ),
    ] = None
    drive_rate: Annotated[
        Number | None, Spec("Drive rate", "t/day", "The most from one drive.", positive=True)
    ] = None
    max_drives: Annotated[
        int | None, Spec("Max drives", "drives", "The most that are drawn in one step.", low=1)
    ] = None
    stand_off: Annotated[
        Number | None,
        Spec("Stand-off", "m", "A ring waits for the rings of the level above that are nearer."),
    ] = None
    max_lead: Annotated[
        Number | None,
        Spec("Max lead", "m", "How far a drive may retreat ahead of the drives beside it."),
    ] = None
    levels_per_year: Annotated[
        int | None,
        Spec("Sinking rate", "levels a year", "The fastest that the cave sinks.", low=1, high=1000),
    ] = None
