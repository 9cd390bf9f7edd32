"""A regular mine from a few figures."""

from typing import Annotated, Literal

import numpy as np

from slc_desktop.mine.checks.values import record_faults
from slc_desktop.mine.delivery import Delivery, discount_factors
from slc_desktop.mine.inputs.access import DECLINE_KINDS, DECLINE_LINKS
from slc_desktop.mine.inputs.design import Design
from slc_desktop.mine.inputs.fields import Number, Spec, Value, each_period, specs
from slc_desktop.mine.inputs.project import MAX_PERIODS, Calendar, Project
from slc_desktop.mine.inputs.rows import Area, Element, Level, Retreat, Unit
from slc_desktop.mine.problems import InputError
from slc_desktop.mine.templates.starting import (
    diluted_tonnes,
    first_ore,
    lay_out,
    with_starting_limits,
)

MOST_UNITS = 20_000


class Blueprint(Value):
    """A figure that is None is worked out from the size of the orebody."""

    name: Annotated[str, Spec("Name")] = "New mine"
    areas: Annotated[int, Spec("Areas", help="Side by side along strike.", low=1, high=100)] = 3
    levels: Annotated[int, Spec("Levels", low=1, high=200)] = 4
    units_across: Annotated[int, Spec("Units a level, in each area", low=1, high=200)] = 3
    width: Annotated[Number, Spec("Unit width", "m", "Along strike.", low=1, high=500)] = 25.0
    length: Annotated[Number, Spec("Unit length", "m", "Across strike.", low=1, high=2000)] = 60.0
    height: Annotated[Number, Spec("Level height", "m", low=1, high=200)] = 25.0
    depth: Annotated[Number, Spec("Depth to the first level", "m", high=5000)] = 200.0
    dip: Annotated[Number, specs(Design)["dip"]] = 75.0
    staggered: Annotated[
        bool, Spec("Staggered drifts", help="Every second level is offset by half a unit.")
    ] = False
    retreat: Annotated[Retreat, specs(Area)["retreat"]] = "left_to_right"
    scheme: Annotated[Literal["shaft", "decline"], Spec("Access")] = "shaft"

    ore_tonnes: Annotated[
        Number | None,
        Spec("Ore in a unit", "t", "If empty, it is the volume × 2.8 t/m³.", low=1, high=1e10),
    ] = None
    element: Annotated[str, Spec("Element")] = "Cu"
    grade_unit: Annotated[Literal["%", "g/t"], specs(Element)["grade_unit"]] = "%"
    grade: Annotated[Number, Spec("Grade", "{grade}", "In situ.", high=1e5)] = 1.5
    dilution: Annotated[Number, specs(Unit)["dilution"]] = 0.15
    recovery: Annotated[Number, Spec("Mining recovery", fraction=True)] = 0.85
    plant_recovery: Annotated[Number, Spec("Plant recovery", fraction=True)] = 0.88
    currency: Annotated[str, Spec("Currency")] = "USD"
    price: Annotated[Number, Spec("Metal price", "{currency}/{metal}", high=1e10)] = 8500.0
    selling_cost: Annotated[Number, Spec("Selling cost", "{currency}/{metal}", high=1e10)] = 700.0
    cost_per_tonne: Annotated[
        Number, Spec("Mining and processing", "{currency}/t", "Per diluted tonne.", high=1e8)
    ] = 32.0
    discount_rate: Annotated[Number, Spec("Discount rate", help="A year.", fraction=True)] = 0.1

    periods_per_year: Annotated[Literal[1, 2, 4, 12], Spec("Schedule by")] = 1
    yearly_tonnes: Annotated[
        Number | None,
        Spec("Plant capacity", "t/year", "Empty: by Taylor's rule.", low=1, high=1e10),
    ] = None
    max_active: Annotated[
        int | None, Spec("LHDs", help="Units drawn at once.", whole=True, low=1, high=MOST_UNITS)
    ] = None
    periods: Annotated[
        int | None, Spec("Periods", help="The horizon.", whole=True, low=1, high=MAX_PERIODS)
    ] = None


def build_mine(plan: Blueprint) -> Project:
    _refuse_faults(plan)
    element = Element(
        id=plan.element.strip(),
        grade_unit=plan.grade_unit,
        price=plan.price,
        selling_cost=plan.selling_cost,
        plant_recovery=plan.plant_recovery,
    )
    decline = plan.scheme == "decline"
    project = Project(
        name=plan.name.strip(),
        currency=plan.currency.strip(),
        calendar=Calendar(periods=1, periods_per_year=plan.periods_per_year),
        discount_rate=plan.discount_rate,
        elements=(element,),
        areas=tuple(Area(id=f"A{n + 1}", retreat=plan.retreat) for n in range(plan.areas)),
        levels=tuple(
            Level(id=f"L{n + 1}", depth=round(plan.depth + n * plan.height, 6), height=plan.height)
            for n in range(plan.levels)
        ),
        units=_units(plan),
        development_kinds=DECLINE_KINDS if decline else (),
        development_links=DECLINE_LINKS if decline else (),
        design=Design(dip=plan.dip, drift_spacing=plan.width),
    )
    project = with_starting_limits(lay_out(project), plan.yearly_tonnes)
    limits, calendar = project.limits, project.calendar
    if plan.max_active:
        limits = limits.model_copy(update={"max_active": float(plan.max_active)})
    if plan.periods:
        calendar = calendar.model_copy(update={"periods": plan.periods})
    return project.model_copy(update={"limits": limits, "calendar": calendar})


def _refuse_faults(plan: Blueprint) -> None:
    for field, fault in record_faults(plan, 1):
        raise InputError(f"{specs(Blueprint)[field].label}: {fault}.")
    if not plan.element.strip():
        raise InputError("Name the element.")
    if plan.grade_unit == "%" and plan.grade > 100:
        raise InputError(f"A grade of {plan.grade:g}% is above 100%.")
    if (count := plan.areas * plan.levels * plan.units_across) > MOST_UNITS:
        raise InputError(f"That makes {count:,} units. Start with {MOST_UNITS:,} or fewer.")


def _units(plan: Blueprint) -> tuple[Unit, ...]:
    across = plan.areas * plan.units_across
    tonnes = plan.ore_tonnes or round(2.8 * plan.width * plan.length * plan.height)
    return tuple(
        Unit(
            id=f"MU{level * across + place + 1}",
            area=f"A{place // plan.units_across + 1}",
            level=f"L{level + 1}",
            x=round((place + 0.5 * (plan.staggered and level % 2)) * plan.width, 6),
            width=plan.width,
            length=plan.length,
            ore_tonnes=tonnes,
            grades={plan.element.strip(): plan.grade},
            dilution=plan.dilution,
            recovery=plan.recovery,
            cost_per_tonne=plan.cost_per_tonne,
        )
        for level in range(plan.levels)
        for place in range(across)
    )


def plant_capacity(project: Project) -> float:
    """Tonnes in the first period."""
    band = project.limits.processing
    return each_period(band.max if band else None, 1, np.inf)[0]


def doubt(plan: Blueprint, project: Project) -> str:
    """Why the best schedule of this mine is likely to be to mine nothing, if it is."""
    delivery, periods = Delivery(project), project.calendar.periods
    revenue = float(delivery.revenue[0, 0] / delivery.tonnes[0])
    if revenue <= plan.cost_per_tonne:
        return (
            f"No unit pays: a tonne earns {project.currency} {revenue:,.2f} and costs "
            f"{plan.cost_per_tonne:,.2f}. Check the grade, the price and their units."
        )
    if (first := int(first_ore(project))) >= periods:
        return "The horizon ends before development reaches any ore. Add periods."
    rate = plant_capacity(project)
    if rate < project.rules.min_draw * delivery.tonnes[0]:
        return "The plant is too small for the minimum draw of one unit. Raise its capacity."
    discount = discount_factors(project)
    mined = np.minimum(rate * np.arange(periods - first + 1), diluted_tonnes(project))
    margin = (revenue - plan.cost_per_tonne) * float(np.diff(mined) @ discount[first:])
    drifts = {kind.id for kind in project.kinds if kind.opens_units}
    development = sum(
        heading.length
        * each_period(heading.cost_per_metre, 1)[0]
        * (
            discount[first] * mined[-1] / diluted_tonnes(project)
            if heading.kind in drifts
            else discount[0]
        )
        for heading in project.development
    )
    if margin <= development:
        return "The ore may not repay its development, so the best schedule may be to mine nothing."
    return ""
