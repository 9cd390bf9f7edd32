"""The project: everything that a schedule is made from."""

from typing import Annotated, Literal

from pydantic import ValidationInfo, field_validator

from slc_desktop.mine.inputs.access import (
    SHAFT_KINDS,
    SHAFT_LINKS,
    DevelopmentKind,
    DevelopmentLink,
)
from slc_desktop.mine.inputs.activity import Frozen
from slc_desktop.mine.inputs.design import Design
from slc_desktop.mine.inputs.economics import Economics, Tax
from slc_desktop.mine.inputs.fields import Limit, Number, Spec, Value, carried_forward, specs
from slc_desktop.mine.inputs.mine_grid import MineGrid
from slc_desktop.mine.inputs.reference import Reference
from slc_desktop.mine.inputs.rings import Drive, Flow, RingRules
from slc_desktop.mine.inputs.rows import (
    Area,
    Band,
    Element,
    Heading,
    Level,
    Link,
    MaxActive,
    Stockpile,
    Target,
    Unit,
)
from slc_desktop.mine.inputs.scenario import Scenario

MAX_PERIODS = 1_200
MAX_UNITS = 100_000
#: The most that the cave of a new mine sinks.
LEVELS_PER_YEAR = 2

PERIOD_NOUNS = {1: "year", 2: "half-year", 4: "quarter", 12: "month"}
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


class Calendar(Value):
    periods: Annotated[int, Spec("Periods", low=1, high=MAX_PERIODS)]
    periods_per_year: Annotated[
        Literal[1, 2, 4, 12], Spec("Periods a year", help="Capacities are per period.")
    ] = 1
    start_year: Annotated[
        int | None,
        Spec("First year", help="Labels periods by date.", low=1900, high=3000, descriptive=True),
    ] = None
    start_period: Annotated[
        int,
        Spec("First period of that year", help="3 for Q3 or March.", low=1, descriptive=True),
    ] = 1

    @property
    def noun(self) -> str:
        return PERIOD_NOUNS[self.periods_per_year]

    def label(self, index: int) -> str:
        """The short name of the period at `index`, from 0: "7", "2031", "Q3 2031"."""
        if self.start_year is None:
            return str(index + 1)
        years, part = divmod(self.start_period - 1 + index, self.periods_per_year)
        prefix = {1: "", 2: f"H{part + 1} ", 4: f"Q{part + 1} ", 12: f"{_MONTHS[part]} "}
        return f"{prefix[self.periods_per_year]}{self.start_year + years}"

    def name(self, index: int) -> str:
        """The period as it reads in a sentence: "year 7", "Q3 2031"."""
        label = self.label(index)
        return f"{self.noun} {label}" if self.start_year is None else label


class Limits(Value):
    mining: Annotated[Band | None, Spec("Mining", "t", "Diluted tonnes drawn.")] = None
    processing: Annotated[Band | None, Spec("Processing", "t", "Diluted tonnes fed.")] = None
    max_active: MaxActive = None
    max_starts: Annotated[Limit, Spec("Max new starts", "units", whole=True, by_period=True)] = None
    development: Annotated[
        dict[str, Band | None], Spec("Development", "m", "By kind or fleet.")
    ] = {}


#: The rules of the paper's own model. Any other is off by default.
PAPER_RULES = {
    "min_draw",
    "max_draw",
    "vertical_fraction",
    "horizontal_fraction",
    "head_grade_basis",
}


class Rules(Value):
    min_draw: Annotated[
        Number,
        Spec(
            "Minimum draw",
            help="The share of an active unit that is drawn in one period.",
            fraction=True,
        ),
    ] = 0.05
    max_draw: Annotated[
        Number,
        Spec(
            "Maximum draw",
            help="The share of an active unit that is drawn in one period.",
            fraction=True,
            positive=True,
        ),
    ] = 1.0
    vertical_fraction: Annotated[
        Number,
        Spec(
            "Vertical share",
            help="The share of a unit that must be drawn before the one below starts.",
            fraction=True,
        ),
    ] = 0.5
    horizontal_fraction: Annotated[
        Number,
        Spec(
            "Horizontal share",
            help="The share of a unit that must be drawn before the next one starts.",
            fraction=True,
        ),
    ] = 0.5
    head_grade_basis: Annotated[
        Literal["delivered", "in_situ"],
        Spec("Head grade basis", help="Delivered counts dilution and mining recovery."),
    ] = "delivered"
    finish_started: Annotated[
        bool, Spec("Finish started units", help="No unit may close partly drawn.")
    ] = False
    vertical_lag: Annotated[
        int, Spec("Vertical lag", "periods", "From a unit's start to that of the one below.")
    ] = 0
    stay_behind: Annotated[
        bool,
        Spec(
            "Stay behind", help="A unit never catches up with a unit above it, and ends after it."
        ),
    ] = False
    levels_per_year: Annotated[
        int | None,
        Spec(
            "Levels a year", help="The most levels that the cave sinks in a year.", low=1, high=1000
        ),
    ] = None
    development_lead: Annotated[
        int,
        Spec(
            "Development lead", "periods", "From a complete drift to its first draw: time to drill."
        ),
    ] = 0
    objective: Annotated[
        Literal["npv", "deviation"],
        Spec("Objective", help="Highest NPV less penalties, or fewest tonnes off the targets."),
    ] = "npv"

    def share(self, link: Link) -> float:
        return self.vertical_fraction if link.kind == "vertical" else self.horizontal_fraction


def _carried(element: Element, periods: int) -> Element:
    short = {
        key: carried_forward(value, spec, periods)
        for key, spec in specs(Element).items()
        if isinstance(value := getattr(element, key), tuple) and len(value) < periods
    }
    return element.model_copy(update=short) if short else element


class Project(Value):
    name: Annotated[str, Spec("Name", descriptive=True)] = ""
    notes: Annotated[str, Spec("Notes", descriptive=True)] = ""
    currency: Annotated[str, Spec("Currency", descriptive=True)] = "USD"
    calendar: Annotated[Calendar, Spec("Calendar")]
    discount_rate: Annotated[Number, Spec("Discount rate", help="A year.", fraction=True)]
    economics: Annotated[Economics, Spec("Economics")] = Economics()
    tax: Annotated[Tax, Spec("Tax", descriptive=True)] = Tax()
    elements: Annotated[tuple[Element, ...], Spec("Elements")]
    areas: Annotated[tuple[Area, ...], Spec("Areas")]
    levels: Annotated[tuple[Level, ...], Spec("Levels", help="From the top down.")]
    units: Annotated[tuple[Unit, ...], Spec("Units")]
    development_kinds: Annotated[
        tuple[DevelopmentKind, ...], Spec("Development kinds", help="Empty: the shaft scheme.")
    ] = ()
    development_links: Annotated[tuple[DevelopmentLink, ...], Spec("Development links")] = ()
    development: Annotated[tuple[Heading, ...], Spec("Development")] = ()
    limits: Annotated[Limits, Spec("Limits")] = Limits()
    rules: Annotated[Rules, Spec("Rules")] = Rules()
    sequence: Annotated[tuple[Link, ...], Spec("Sequence")] = ()
    stockpiles: Annotated[tuple[Stockpile, ...], Spec("Stockpiles")] = ()
    targets: Annotated[tuple[Target, ...], Spec("Targets")] = ()
    drives: Annotated[tuple[Drive, ...], Spec("Rings", help="The drives, with their rings.")] = ()
    flow: Annotated[Flow, Spec("Flow")] = Flow()
    ring_rules: Annotated[RingRules, Spec("Ring rules", descriptive=True)] = RingRules()
    frozen: Annotated[Frozen | None, Spec("Frozen periods")] = None
    scenarios: Annotated[tuple[Scenario, ...], Spec("Scenarios", descriptive=True)] = ()
    design: Annotated[Design, Spec("Design", descriptive=True)] = Design()
    survey: Annotated[MineGrid | None, Spec("Survey", descriptive=True)] = None
    references: Annotated[
        tuple[Reference, ...],
        Spec("References", help="Surfaces and strings for the 3D view.", descriptive=True),
    ] = ()

    @field_validator("elements")
    @classmethod
    def _with_prices_carried(
        cls, elements: tuple[Element, ...], info: ValidationInfo
    ) -> tuple[Element, ...]:
        calendar = info.data.get("calendar")
        periods = min(calendar.periods, MAX_PERIODS) if calendar else 0
        return tuple(_carried(element, periods) for element in elements)

    @property
    def steps_per_period(self) -> int:
        """Of the ring schedule."""
        return self.ring_rules.steps_per_period or 12 // self.calendar.periods_per_year

    @property
    def kinds(self) -> tuple[DevelopmentKind, ...]:
        """The kinds of development in force."""
        return self.development_kinds or SHAFT_KINDS

    @property
    def kind_links(self) -> tuple[DevelopmentLink, ...]:
        """The links in force. Under the shaft scheme, listed links add to its own."""
        return (() if self.development_kinds else SHAFT_LINKS) + self.development_links


TABLES: dict[str, type[Value]] = {
    "elements": Element,
    "areas": Area,
    "levels": Level,
    "units": Unit,
    "development_kinds": DevelopmentKind,
    "development_links": DevelopmentLink,
    "development": Heading,
    "sequence": Link,
    "stockpiles": Stockpile,
    "targets": Target,
    "drives": Drive,
}

#: The fields that hold a grade for each element, by table or section.
GRADE_FIELDS = {
    "units": ("grades",),
    "stockpiles": ("reclaim_grades", "opening_grades"),
    "drives": ("grades", "development_grades"),
    "flow": ("waste_grades",),
}


def row_name(row: Value) -> str:
    """How a row is called in a message."""
    if isinstance(row, Heading):
        return str(row.key)
    if isinstance(row, Link | DevelopmentLink):
        return f"{row.before} > {row.after}"
    return str(getattr(row, "id", ""))
