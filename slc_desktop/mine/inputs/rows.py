"""The rows of the project's tables."""

from typing import Annotated, Literal, NamedTuple

from slc_desktop.mine.inputs.fields import ByPeriod, Limit, Number, Spec, Value

MaxActive = Annotated[
    Limit,
    Spec("Max active", "units", "Units drawn at once: one LHD each.", whole=True, by_period=True),
]
Retreat = Literal["left_to_right", "right_to_left", "centre_out", "ends_in", "none"]
GradeUnit = Literal["%", "g/t", "ct/t", "cpht"]
MetalUnit = Literal["t", "lb", "kg", "oz", "g", "ct"]
GRAMS = {"t": 1e6, "lb": 453.59237, "kg": 1e3, "oz": 31.1034768, "g": 1.0, "ct": 0.2}
# What a tonne holds at a grade of one.
_GRADE_UNITS = {"%": ("t", 0.01), "g/t": ("g", 1.0), "ct/t": ("ct", 1.0), "cpht": ("ct", 0.01)}


def grade_factor(given: GradeUnit, wanted: GradeUnit) -> float:
    """What a grade is multiplied by, to put it in another unit."""
    grams = {unit: amount * GRAMS[metal] for unit, (metal, amount) in _GRADE_UNITS.items()}
    return grams[given] / grams[wanted]


_CARRIED = "The last value of a short list holds for all later periods."


class Band(Value):
    min: Annotated[Limit, Spec("Minimum", by_period=True)] = None
    max: Annotated[Limit, Spec("Maximum", by_period=True)] = None


class Element(Value):
    id: Annotated[str, Spec("Element")]
    grade_unit: Annotated[
        GradeUnit,
        Spec("Grade unit", help="Diamonds are in carats a tonne, or a hundred tonnes (cpht)."),
    ]
    priced_per: Annotated[
        MetalUnit | None,
        Spec("Priced per", help="oz is the troy ounce. Empty: t for %, g for g/t, ct for carats."),
    ] = None
    price: Annotated[
        ByPeriod, Spec("Price", "{currency}/{metal}", _CARRIED, by_period=True, carried=True)
    ]
    selling_cost: Annotated[
        ByPeriod, Spec("Selling cost", "{currency}/{metal}", _CARRIED, by_period=True, carried=True)
    ]
    plant_recovery: Annotated[ByPeriod, Spec("Plant recovery", fraction=True, by_period=True)]
    payable: Annotated[
        Number,
        Spec("Payable", help="The share of the metal that the buyer pays for.", fraction=True),
    ] = 1.0
    royalty: Annotated[
        Number, Spec("Royalty", help="On the revenue after selling costs.", fraction=True)
    ] = 0.0
    head_grade: Annotated[Band | None, Spec("Head grade", "{grade}")] = None

    @property
    def metal_unit(self) -> str:
        """The unit in which the metal is priced and reported."""
        return self.priced_per or _GRADE_UNITS[self.grade_unit][0]

    @property
    def metal_per_grade(self) -> float:
        """Metal, in the unit it is priced in, in one tonne at a grade of one."""
        unit, amount = _GRADE_UNITS[self.grade_unit]
        return amount * (GRAMS[unit] / GRAMS[self.metal_unit])


class Area(Value):
    id: Annotated[str, Spec("Area")]
    max_active: MaxActive = None
    retreat: Annotated[
        Retreat | None,
        Spec("Retreat", help="The direction that horizontal links follow.", descriptive=True),
    ] = None


class Level(Value):
    id: Annotated[str, Spec("Level")]
    depth: Annotated[Number, Spec("Depth", "m", "Of the level's top.", descriptive=True)]
    height: Annotated[Number, Spec("Height", "m", positive=True, descriptive=True)]
    max_active: MaxActive = None


class Unit(Value):
    id: Annotated[str, Spec("Unit")]
    area: Annotated[str, Spec("Area", refers_to="areas")]
    level: Annotated[str, Spec("Level", refers_to="levels")]
    x: Annotated[Number, Spec("X", "m", "Left edge, along strike.", low=None, descriptive=True)]
    width: Annotated[Number, Spec("Width", "m", "Along strike.", positive=True, descriptive=True)]
    length: Annotated[
        Number, Spec("Length", "m", "Across strike.", positive=True, descriptive=True)
    ]
    ore_tonnes: Annotated[Number, Spec("Ore", "t", "In situ, before dilution.")]
    grades: Annotated[dict[str, Number], Spec("Grade", "{grade}", "In situ.")]
    dilution: Annotated[Number, Spec("Dilution", help="Waste added to the ore.", fraction=True)]
    recovery: Annotated[Number, Spec("Recovery", help="Of the metal, by mining.", fraction=True)]
    cost_per_tonne: Annotated[
        ByPeriod,
        Spec("Cost", "{currency}/t", "Mining and processing, per diluted tonne.", by_period=True),
    ]
    y: Annotated[
        Number | None,
        Spec(
            "Y",
            "m",
            "Near edge, across strike. If empty, it follows from the dip.",
            low=None,
            descriptive=True,
        ),
    ] = None
    ore_type: Annotated[str | None, Spec("Ore type", help="For tonnage targets.")] = None
    pin: Annotated[
        Literal["must_mine", "never_mine"] | None,
        Spec("Pin", help="A unit that must be mined is drawn in full."),
    ] = None
    earliest_start: Annotated[int | None, Spec("Start no earlier", "period", low=1)] = None
    latest_start: Annotated[int | None, Spec("Start no later", "period", low=1)] = None
    drawn: Annotated[
        Number, Spec("Already drawn", help="Before the first period.", fraction=True)
    ] = 0.0
    in_production: Annotated[
        bool, Spec("In production", help="A drawn unit that is not in production is closed.")
    ] = False
    started_periods_ago: Annotated[
        int | None,
        Spec(
            "Started",
            "periods ago",
            "For the vertical lag and the levels a year. Empty: long ago.",
            low=1,
        ),
    ] = None

    @property
    def diluted_tonnes(self) -> float:
        return self.ore_tonnes * (1 + self.dilution)

    @property
    def started(self) -> bool:
        return self.drawn > 0 or self.in_production


class HeadingKey(NamedTuple):
    kind: str
    area: str | None
    level: str

    def __str__(self) -> str:
        return " ".join(part for part in self if part is not None)


class Heading(Value):
    kind: Annotated[str, Spec("Kind", refers_to="development_kinds")]
    area: Annotated[str | None, Spec("Area", refers_to="areas")] = None
    level: Annotated[str, Spec("Level", refers_to="levels")]
    length: Annotated[Number, Spec("Length", "m")]
    cost_per_metre: Annotated[ByPeriod, Spec("Cost", "{currency}/m", by_period=True)]
    done: Annotated[
        Number, Spec("Already done", help="Before the first period.", fraction=True)
    ] = 0.0
    done_periods_ago: Annotated[
        int | None,
        Spec(
            "Completed",
            "periods ago",
            "For a lag or a development lead above 1. Empty: long ago.",
            low=1,
        ),
    ] = None
    follows_geometry: Annotated[
        bool,
        Spec(
            "Follows geometry", help="If off, the length that you enter is kept.", descriptive=True
        ),
    ] = False

    @property
    def key(self) -> HeadingKey:
        return HeadingKey(self.kind, self.area, self.level)


class Link(Value):
    before: Annotated[str, Spec("Before", refers_to="units")]
    after: Annotated[str, Spec("After", refers_to="units")]
    kind: Annotated[Literal["vertical", "horizontal"], Spec("Kind")]
    by_hand: Annotated[
        bool, Spec("By hand", help="Kept when the geometry changes.", descriptive=True)
    ] = False


class Stockpile(Value):
    """What is sent in a period averages at least the reclaim grades, so no metal is created."""

    id: Annotated[str, Spec("Stockpile")]
    reclaim_grades: Annotated[
        dict[str, Number],
        Spec("Reclaim grade", "{grade}", "Diluted. Reclaimed ore is credited with this grade."),
    ]
    processing_cost: Annotated[
        ByPeriod,
        Spec(
            "Processing cost",
            "{currency}/t",
            "The part of a unit's cost that stockpiled ore pays only when it is reclaimed.",
            by_period=True,
        ),
    ] = 0.0
    rehandling_cost: Annotated[
        ByPeriod, Spec("Rehandling cost", "{currency}/t", "Per tonne reclaimed.", by_period=True)
    ] = 0.0
    capacity: Annotated[Limit, Spec("Capacity", "t", "At a period's end.", by_period=True)] = None
    opening_tonnes: Annotated[Number, Spec("Opening stock", "t")] = 0.0
    opening_grades: Annotated[
        dict[str, Number], Spec("Opening grade", "{grade}", "Empty: the reclaim grade.")
    ] = {}


class Target(Value):
    id: Annotated[str, Spec("Target")]
    ore_type: Annotated[
        str | None,
        Spec("Ore type", help="Counts the tonnes drawn of this type. Empty: the plant's feed."),
    ] = None
    tonnes: Annotated[Limit, Spec("Target", "t", "Empty: no target.", by_period=True)]
    penalty: Annotated[
        ByPeriod, Spec("Penalty", "{currency}/t", "Per tonne over or under.", by_period=True)
    ] = 0.0
