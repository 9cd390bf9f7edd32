"""What a new mine starts with: links, headings and limits in proportion to its orebody."""

from collections import Counter
from math import ceil, floor, isfinite, log10

from slc_desktop.mine.delivery import Delivery
from slc_desktop.mine.development.earliest import earliest_access
from slc_desktop.mine.development.network import build_network
from slc_desktop.mine.geometry.links import as_link, geometric_links
from slc_desktop.mine.geometry.routes import Routes, following_heading
from slc_desktop.mine.inputs.project import MAX_PERIODS, Project
from slc_desktop.mine.inputs.rows import Band

# The least that one crew advances in a year, in metres.
_YEARLY_ADVANCE = {"shaft": 600, "raise": 400, "ramp": 1_800, "drift": 1_200}
# Starting values for the planner to replace, by kind or else by shape.
_COST_PER_METRE = {"shaft": 12_000.0, "raise": 2_500.0, "ramp": 4_500.0, "drift": 3_000.0}
_COST_PER_METRE |= {"shaft_vent": 4_000.0, "vent_raise": 3_000.0, "manway_vent": 1_500.0}


def lay_out(project: Project) -> Project:
    """Replaces all links and headings by those of the geometry."""
    retreat = {area.id: area.retreat or "left_to_right" for area in project.areas}
    return project.model_copy(
        update={
            "areas": tuple(a.model_copy(update={"retreat": retreat[a.id]}) for a in project.areas),
            "sequence": tuple(map(as_link, geometric_links(project, retreat))),
            "development": with_headings(project).development,
        }
    )


def with_headings(project: Project) -> Project:
    costs = {k.id: _COST_PER_METRE.get(k.id, _COST_PER_METRE[k.shape]) for k in project.kinds}
    headings = tuple(
        following_heading(key, length, costs[key.kind])
        for key, length in Routes(project).lengths().items()
    )
    return project.model_copy(update={"development": headings})


def two_figures(number: float) -> float:
    """Rounded up to two significant figures."""
    if not (number > 0 and isfinite(number)):
        return 0.0
    step = 10.0 ** (floor(log10(number)) - 1)
    return round(ceil(number / step - 1e-9) * step, 6)


def diluted_tonnes(project: Project) -> float:
    return float(Delivery(project).tonnes.sum())


def taylor_rate(project: Project) -> float:
    """Tonnes a year by Taylor's rule: a life of 0.2 times the fourth root of the tonnes."""
    return two_figures(5 * max(diluted_tonnes(project), 1.0) ** 0.75)


def development_limits(project: Project, years: float) -> dict[str, Band | None]:
    """By fleet or kind: enough to keep the drifts ahead of a production life of `years`."""
    metres: Counter[str] = Counter()
    for heading in project.development:
        metres[heading.kind] += ceil(heading.length) if isfinite(heading.length) else 0
    yearly: dict[str, float] = {}
    for kind in project.kinds:
        pace = {"drift": years / 2, "raise": 1.5}.get(kind.shape, years)
        advance = max(_YEARLY_ADVANCE[kind.shape], metres[kind.id] / max(pace, 1))
        name = kind.fleet or kind.id
        yearly[name] = yearly.get(name, 0) + advance
    per_year = project.calendar.periods_per_year
    return {name: Band(max=two_figures(advance / per_year)) for name, advance in yearly.items()}


def first_ore(project: Project) -> float:
    """The earliest period, from 0, in which development can reach a unit."""
    access = earliest_access(project, build_network(project))
    return min(access[unit.area, unit.level] for unit in project.units)


def with_starting_limits(project: Project, yearly_tonnes: float | None = None) -> Project:
    """Capacities, and a horizon that is long enough to mine everything with them."""
    tonnes, per_year = max(diluted_tonnes(project), 1.0), project.calendar.periods_per_year
    yearly = yearly_tonnes or taylor_rate(project)
    rate = yearly / per_year
    # Enough loaders to fill the plant, each drawing half a unit of average size a year.
    loaders = max(2, ceil(2 * yearly * len(project.units) / tonnes))
    limits = project.limits.model_copy(
        update={
            "mining": Band(max=rate),
            "processing": Band(max=rate),
            "max_active": float(loaders),
            "development": development_limits(project, tonnes / yearly),
        }
    )
    return with_horizon(project.model_copy(update={"limits": limits}), rate)


def with_horizon(project: Project, tonnes_a_period: float) -> Project:
    def over(periods: float) -> Project:
        calendar = project.calendar.model_copy(update={"periods": int(min(periods, MAX_PERIODS))})
        return project.model_copy(update={"calendar": calendar})

    producing = ceil(diluted_tonnes(project) / tonnes_a_period)
    return over(first_ore(over(MAX_PERIODS)) + producing + 2 * project.calendar.periods_per_year)
