"""What both wizards and `slc blocks` ask of a new mine, and the one set of defaults.

A figure that is None is left to the product, and is marked as a placeholder in the project.
"""

from typing import Annotated, Literal

from slc_desktop.mine.checks.values import record_faults
from slc_desktop.mine.delivery import first_metal_value
from slc_desktop.mine.inputs.fields import Number, Spec, Value, specs
from slc_desktop.mine.inputs.project import MAX_PERIODS, MAX_UNITS
from slc_desktop.mine.inputs.rows import GRAMS, Element, MetalUnit
from slc_desktop.mine.problems import InputError

_DEFAULTS = {
    "cost_per_tonne": 32.0,
    "dilution": 0.15,
    "recovery": 0.85,
    "discount_rate": 0.1,
    "tax_rate": 0.3,
}
# For each tonne a year of the plant's capacity.
_PLANT_COSTS = {"fixed_cost": 4.0, "capital": 50.0, "sustaining_capital": 1.5, "closure_cost": 8.0}
#: With an invented price, the good ore is worth this many times its cost. That repays a plant.
INVENTED_RETURN = 3
_A_YEAR = "{currency}/year"


class MetalTerms(Value):
    priced_per: Annotated[MetalUnit | None, Spec("Priced per", help="oz is the troy ounce.")] = None
    price: Annotated[Number | None, Spec("Price", "{currency}/{metal}", high=1e12)] = None
    selling_cost: Annotated[
        Number | None, Spec("Selling cost", "{currency}/{metal}", high=1e12)
    ] = None
    plant_recovery: Annotated[Number | None, Spec("Plant recovery", fraction=True)] = None
    payable: Annotated[Number | None, specs(Element)["payable"]] = None
    royalty: Annotated[Number | None, specs(Element)["royalty"]] = None


#: The numbers among them.
METAL_FIGURES = tuple(key for key in MetalTerms.model_fields if key != "priced_per")


class MineTerms(Value):
    currency: Annotated[str, Spec("Currency")] = "USD"
    cost_per_tonne: Annotated[
        Number | None, Spec("Mining and processing", "{currency}/t", "Per diluted tonne.", high=1e8)
    ] = None
    dilution: Annotated[
        Number | None, Spec("Dilution", help="Waste added to the ore.", fraction=True)
    ] = None
    recovery: Annotated[Number | None, Spec("Mining recovery", fraction=True, positive=True)] = None

    periods_per_year: Annotated[Literal[1, 2, 4, 12], Spec("Schedule by")] = 1
    yearly_tonnes: Annotated[
        Number | None,
        Spec("Plant capacity", "t/year", "Empty: by Taylor's rule.", low=1, high=1e10),
    ] = None
    max_active: Annotated[
        int | None, Spec("LHDs", help="Units drawn at once.", whole=True, low=1, high=MAX_UNITS)
    ] = None
    periods: Annotated[
        int | None, Spec("Periods", help="The horizon.", whole=True, low=1, high=MAX_PERIODS)
    ] = None
    fixed_cost: Annotated[
        Number | None, Spec("Fixed cost", _A_YEAR, "Overheads, while the mine is open.")
    ] = None
    capital: Annotated[
        Number | None,
        Spec("Plant capital", "{currency}", "Spent in the two years before the first ore."),
    ] = None
    sustaining_capital: Annotated[
        Number | None, Spec("Sustaining capital", _A_YEAR, "Once the plant is built.")
    ] = None
    closure_cost: Annotated[Number | None, Spec("Closure cost", "{currency}")] = None
    discount_rate: Annotated[
        Number | None, Spec("Discount rate", help="A year.", fraction=True)
    ] = None
    tax_rate: Annotated[Number | None, Spec("Tax rate", fraction=True)] = None

    def figure(self, key: str) -> float:
        """One that does not depend on the size of the mine."""
        given: float | None = getattr(self, key)
        return _DEFAULTS[key] if given is None else given

    def figures(self, yearly_tonnes: float) -> dict[str, float]:
        """All the money and shares in force, with a plant of this capacity."""
        found = {key: self.figure(key) for key in _DEFAULTS}
        for key, each in _PLANT_COSTS.items():
            given = getattr(self, key)
            found[key] = float(f"{each * yearly_tonnes:.2g}") if given is None else given
        if self.closure_cost is None and found["discount_rate"]:
            # Interest above the fixed cost would make it pay to put off closing.
            most = found["fixed_cost"] / found["discount_rate"] / 2
            found["closure_cost"] = min(found["closure_cost"], float(f"{most:.2g}"))
        return found

    @property
    def break_even(self) -> float:
        """The net value, in situ, at which a tonne of ore pays for its mining and processing."""
        return (
            self.figure("cost_per_tonne") * (1 + self.figure("dilution")) / self.figure("recovery")
        )


#: What decides whether a tonne of rock pays, and what belongs to the mine as a whole.
MINING_TERMS = ("currency", "cost_per_tonne", "dilution", "recovery")
PLANT_TERMS = tuple(key for key in MineTerms.model_fields if key not in MINING_TERMS)


def require_sound(settings: Value) -> None:
    for key, fault in record_faults(settings, 1):
        raise InputError(f"{specs(type(settings))[key.partition('.')[0]].label}: {fault}.")


def on_terms(element: Element, terms: MetalTerms) -> Element:
    """With the figures that are given. Its other prices are converted to the unit of `terms`."""
    update = terms.model_dump(include=set(METAL_FIGURES), exclude_none=True)
    if terms.priced_per and terms.priced_per != element.metal_unit:
        factor = GRAMS[terms.priced_per] / GRAMS[element.metal_unit]
        prices = {
            k: float(f"{getattr(element, k) * factor:.4g}") for k in ("price", "selling_cost")
        }
        update = prices | update | {"priced_per": terms.priced_per}
    return element.model_copy(update=update)


def priced_to_pay(element: Element, grade: float, terms: MineTerms) -> Element:
    """With an invented price, at which ore of this grade breaks even."""
    prices = (element.model_copy(update={"price": price}) for price in (0.0, 1.0))
    base, with_one = (first_metal_value(each) * grade for each in prices)
    price = (terms.break_even - base) / (with_one - base) if with_one > base else 0.0
    return element.model_copy(update={"price": float(f"{price:.2g}")})
