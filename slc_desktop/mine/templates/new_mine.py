"""From units to a whole project: a credible cave, its limits, and the costs of its plant."""

from collections.abc import Iterator, Mapping

from slc_desktop.mine.geometry.routes import access_links
from slc_desktop.mine.inputs.access import DECLINE_KINDS, DECLINE_LINKS, Scheme
from slc_desktop.mine.inputs.design import FRONT_STEP
from slc_desktop.mine.inputs.economics import Economics, Tax
from slc_desktop.mine.inputs.fields import each_period
from slc_desktop.mine.inputs.project import LEVELS_PER_YEAR, Calendar, Project, Rules
from slc_desktop.mine.placeholders import with_development_marked, with_marked
from slc_desktop.mine.templates.ring_mine import RING_PLACEHOLDERS, with_ring_terms
from slc_desktop.mine.templates.starting import (
    first_ore,
    lay_out,
    plant_capacity,
    with_starting_limits,
)
from slc_desktop.mine.templates.terms import METAL_FIGURES, MetalTerms, MineTerms

_YEARS_TO_BUILD = 2
# With less, the optimiser keeps poor units open for years on a token draw.
_LEAST_YEARLY_DRAW = 0.15
_UNIT_TERMS = ("cost_per_tonne", "dilution", "recovery")
# Where each of the terms ends up.
_PLACES = {
    **{key: [("units", key)] for key in _UNIT_TERMS},
    **{key: [("economics", key)] for key in ("fixed_cost", "capital", "closure_cost")},
    "sustaining_capital": [("economics", "capital")],
    "tax_rate": [("tax", "rate")],
    "discount_rate": [("project", "discount_rate")],
    "yearly_tonnes": [("limits", "mining.max"), ("limits", "processing.max")],
    "max_active": [("limits", "max_active")],
}


def furnish(
    bare: Project, scheme: Scheme, terms: MineTerms, metals: Mapping[str, MetalTerms]
) -> Project:
    """`bare` has its units and its priced elements. `metals` tells which figures were given."""
    per_year, decline = terms.periods_per_year, scheme == "decline"
    mining = {key: terms.figure(key) for key in _UNIT_TERMS}
    cave = {"front_step": FRONT_STEP, "connected_access": True}
    project = bare.model_copy(
        update={
            "currency": terms.currency.strip(),
            "calendar": Calendar(periods=1, periods_per_year=per_year),
            "discount_rate": terms.figure("discount_rate"),
            "tax": Tax(rate=terms.figure("tax_rate")),
            "units": tuple(unit.model_copy(update=mining) for unit in bare.units),
            "development_kinds": DECLINE_KINDS if decline else (),
            "rules": Rules(
                min_draw=round(_LEAST_YEARLY_DRAW / per_year, 4),
                stay_behind=True,
                levels_per_year=LEVELS_PER_YEAR,
            ),
            "design": bare.design.model_copy(update=cave),
        }
    )
    if project.drives:
        project = with_ring_terms(project, mining["cost_per_tonne"])
    links = (DECLINE_LINKS if decline else ()) + access_links(project)
    project = lay_out(project.model_copy(update={"development_links": links}))
    project = with_starting_limits(project, terms.yearly_tonnes, terms.max_active, terms.periods)
    project = project.model_copy(update={"economics": _economics(project, terms)})
    project = with_marked(project, _left_open(project, terms, metals))
    return with_development_marked(project, project.development, project.limits.development)


def figures_in_force(project: Project, terms: MineTerms) -> dict[str, float]:
    """Every figure of the terms that this mine was made with, for a wizard to show."""
    yearly = plant_capacity(project) * project.calendar.periods_per_year
    return terms.figures(yearly) | {
        "yearly_tonnes": yearly,
        "max_active": each_period(project.limits.max_active, 1)[0],
        "periods": project.calendar.periods,
    }


def _economics(project: Project, terms: MineTerms) -> Economics:
    costs, calendar = figures_in_force(project, terms), project.calendar
    per_year = calendar.periods_per_year
    # Development ore needs the plant too.
    built = min(max(int(first_ore(project)) - project.rules.development_lead, 1), calendar.periods)
    building = min(built, _YEARS_TO_BUILD * per_year)
    capital = (
        *[0.0] * (built - building),
        *[round(costs["capital"] / building, 2)] * building,
        *[round(costs["sustaining_capital"] / per_year, 2)] * (calendar.periods - built),
    )
    fixed = round(costs["fixed_cost"] / per_year, 2)
    return Economics(fixed_cost=fixed, capital=capital, closure_cost=costs["closure_cost"])


def _left_open(
    project: Project, terms: MineTerms, metals: Mapping[str, MetalTerms]
) -> Iterator[tuple[str, str, str | None]]:
    for element in project.elements:
        given = metals.get(element.id, MetalTerms())
        yield from (("elements", k, element.id) for k in METAL_FIGURES if getattr(given, k) is None)
    for key, places in _PLACES.items():
        if getattr(terms, key) is None and not (project.drives and key in ("dilution", "recovery")):
            yield from ((table, field, None) for table, field in places)
    if project.drives:
        yield from RING_PLACEHOLDERS
