"""A regular mine from a few figures."""

from typing import Annotated

import numpy as np

from slc_desktop.mine.delivery import Delivery, discount_factors, open_costs
from slc_desktop.mine.inputs.access import Scheme
from slc_desktop.mine.inputs.design import Design
from slc_desktop.mine.inputs.fields import Number, Spec, each_period, specs
from slc_desktop.mine.inputs.project import Calendar, Project
from slc_desktop.mine.inputs.rows import Area, Element, GradeUnit, Level, Retreat, Unit
from slc_desktop.mine.metals import metal_named, new_element
from slc_desktop.mine.placeholders import with_marked
from slc_desktop.mine.problems import InputError
from slc_desktop.mine.templates.new_mine import furnish
from slc_desktop.mine.templates.starting import diluted_tonnes, first_ore, plant_capacity
from slc_desktop.mine.templates.terms import (
    INVENTED_RETURN,
    MetalTerms,
    MineTerms,
    on_terms,
    priced_to_pay,
    require_sound,
)

MOST_UNITS = 20_000
_GRADE = 1.5


class Blueprint(MineTerms, MetalTerms):
    """The orebody has one element, and all its units are alike."""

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
    scheme: Annotated[Scheme, Spec("Access")] = "shaft"

    ore_tonnes: Annotated[
        Number | None,
        Spec("Ore in a unit", "t", "If empty, it is the volume × 2.8 t/m³.", low=1, high=1e10),
    ] = None
    element: Annotated[str, Spec("Element")] = "Cu"
    grade_unit: Annotated[GradeUnit | None, specs(Element)["grade_unit"]] = None
    grade: Annotated[Number | None, Spec("Grade", "{grade}", "In situ.", high=1e5)] = None

    @property
    def in_situ_grade(self) -> float:
        return _GRADE if self.grade is None else self.grade


def element_of(plan: Blueprint) -> Element:
    """One that is no known metal, and is given no price, gets one at which the ore pays."""
    element = on_terms(new_element(plan.element.strip(), plan.grade_unit), plan)
    if plan.price is None and not element.price:
        return priced_to_pay(element, plan.in_situ_grade / INVENTED_RETURN, plan)
    return element


def build_mine(plan: Blueprint) -> Project:
    _refuse_faults(plan)
    element = element_of(plan)
    bare = Project(
        name=plan.name.strip(),
        calendar=Calendar(periods=1),
        discount_rate=0,
        elements=(element,),
        areas=tuple(Area(id=f"A{n + 1}", retreat=plan.retreat) for n in range(plan.areas)),
        levels=tuple(
            Level(id=f"L{n + 1}", depth=round(plan.depth + n * plan.height, 6), height=plan.height)
            for n in range(plan.levels)
        ),
        units=_units(plan),
        design=Design(dip=plan.dip, drift_spacing=plan.width),
    )
    ore = {"ore_tonnes": plan.ore_tonnes, f"grades.{element.id}": plan.grade}
    left_open = [("units", field, None) for field, given in ore.items() if given is None]
    return with_marked(furnish(bare, plan.scheme, plan, {element.id: plan}), left_open)


def _refuse_faults(plan: Blueprint) -> None:
    require_sound(plan)
    if not plan.element.strip():
        raise InputError("Name the element.")
    if element_of(plan).grade_unit == "%" and plan.in_situ_grade > 100:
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
            grades={plan.element.strip(): plan.in_situ_grade},
            dilution=0,
            recovery=1,
            cost_per_tonne=0,
        )
        for level in range(plan.levels)
        for place in range(across)
    )


def doubt(plan: Blueprint, project: Project) -> str:
    """Why the best schedule of this mine is likely to be to mine nothing, if it is."""
    delivery, periods = Delivery(project), project.calendar.periods
    revenue = float(delivery.revenue[0, 0] / delivery.tonnes[0])
    cost = plan.figure("cost_per_tonne")
    if revenue <= cost:
        return (
            f"No unit pays: a tonne earns {project.currency} {revenue:,.2f} and costs "
            f"{cost:,.2f}. Check the grade, the price and their units."
        )
    if (first := int(first_ore(project))) >= periods:
        return "The horizon ends before development reaches any ore. Add periods."
    rate = plant_capacity(project)
    if rate < project.rules.min_draw * delivery.tonnes[0]:
        return "The plant is too small for the minimum draw of one unit. Raise its capacity."
    discount = discount_factors(project)
    mined = np.minimum(rate * np.arange(periods - first + 1), diluted_tonnes(project))
    margin = (revenue - cost) * float(np.diff(mined) @ discount[first:])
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
    life = first + int(np.argmax(mined))
    if margin <= development + open_costs(project)[:life].sum():
        return (
            "The ore may not repay its development, plant and overheads, so the best schedule "
            "may be to mine nothing."
        )
    if plan.price is None and not metal_named(plan.element):
        return f"{plan.element.strip()} is not a known metal, so its price is invented. Enter it."
    return ""
