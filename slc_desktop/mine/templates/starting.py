"""What a new mine starts with: links, headings and limits in proportion to its orebody."""

from collections import Counter
from math import ceil, floor, inf, isfinite, log10

from slc_desktop.mine.delivery import Delivery
from slc_desktop.mine.development.earliest import earliest_access
from slc_desktop.mine.development.network import build_network
from slc_desktop.mine.development.ore import ore_headings
from slc_desktop.mine.geometry.links import as_link, geometric_links
from slc_desktop.mine.geometry.routes import Routes, following_heading
from slc_desktop.mine.inputs.fields import each_period
from slc_desktop.mine.inputs.project import MAX_PERIODS, Project
from slc_desktop.mine.inputs.rows import Band
from slc_desktop.mine.templates.ring_mine import drawpoint_rate, drives_needed, ramp_up

# The least that one crew advances in a year, in metres.
_YEARLY_ADVANCE = {"shaft": 600, "raise": 400, "ramp": 1_800, "drift": 1_200}
# Starting values for the planner to replace, by kind or else by shape.
_COST_PER_METRE = {"shaft": 12_000.0, "raise": 2_500.0, "ramp": 4_500.0, "drift": 3_000.0}
_COST_PER_METRE |= {"shaft_vent": 4_000.0, "vent_raise": 3_000.0, "manway_vent": 1_500.0}
_SPARE_YEARS = 2
# The share of the life in which the drifts can be driven. Drives are many times the metres, so
# their crews are sized for steady work.
_DRIFTING, _DRIFTING_WITH_DRIVES = 0.5, 0.85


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
    drifting = _DRIFTING_WITH_DRIVES if project.drives else _DRIFTING
    for kind in project.kinds:
        pace = {"drift": years * drifting, "raise": 1.5}.get(kind.shape, years)
        advance = max(_YEARLY_ADVANCE[kind.shape], metres[kind.id] / max(pace, 1))
        name = kind.fleet or kind.id
        yearly[name] = yearly.get(name, 0) + advance
    per_year = project.calendar.periods_per_year
    return {name: Band(max=two_figures(advance / per_year)) for name, advance in yearly.items()}


def first_ore(project: Project) -> float:
    """The earliest period, from 0, in which development can reach a unit."""
    access = earliest_access(project, build_network(project))
    return min(access[unit.area, unit.level] for unit in project.units)


def plant_capacity(project: Project) -> float:
    """Tonnes in the first period."""
    band = project.limits.processing
    return each_period(band.max if band else None, 1, inf)[0]


def _level_tonnes(project: Project) -> dict[str, float]:
    tonnes = dict.fromkeys((level.id for level in project.levels), 0.0)
    for unit, drawn in zip(project.units, Delivery(project).tonnes.tolist(), strict=True):
        tonnes[unit.level] += drawn
    for drive, unit, _ in ore_headings(project):
        tonnes[unit.level] += drive.development_ore
    return {level: held for level, held in tonnes.items() if held}


def _sinking_rate(project: Project) -> float:
    """Tonnes a year from a cave that sinks as fast as it may, through levels of the usual size."""
    levels = _level_tonnes(project).values()
    if not (project.rules.levels_per_year and levels):
        return inf
    return two_figures(project.rules.levels_per_year * sum(t * t for t in levels) / sum(levels))


def with_starting_limits(
    project: Project, yearly_tonnes: float | None, loaders: int | None, periods: int | None
) -> Project:
    """Capacities, and a horizon that is long enough to mine everything, unless they are given."""
    tonnes, per_year = max(diluted_tonnes(project), 1.0), project.calendar.periods_per_year
    yearly = yearly_tonnes or min(
        taylor_rate(project), _sinking_rate(project), two_figures(drawpoint_rate(project)) or inf
    )
    rate = round(yearly / per_year, 2)
    # Enough to fill the plant, each drawing half a unit of average size a year.
    enough = max(2, ceil(2 * yearly * len(project.units) / tonnes))
    if project.drives:
        drives = drives_needed(yearly)
        rules = project.ring_rules.model_copy(update={"max_drives": drives})
        project = project.model_copy(update={"ring_rules": rules})
        enough = max(enough, ceil(2 * drives * len(project.units) / len(project.drives)))
    limits = project.limits.model_copy(
        update={
            "mining": Band(max=rate),
            "processing": Band(max=rate),
            "max_active": float(loaders or enough),
            "development": development_limits(project, tonnes / yearly),
        }
    )
    project = project.model_copy(update={"limits": limits})
    shares = ramp_up(yearly) if project.drives else []
    spare = ceil((_SPARE_YEARS + len(shares) - sum(shares)) * per_year)
    project = _over(project, periods or _life(project) + spare)
    return _ramped(project, rate, shares) if shares else project


def _ramped(project: Project, rate: float, shares: list[float]) -> Project:
    """Mining grows by these yearly shares of its full rate, from the first draw."""
    calendar = project.calendar
    first = min(first_ore(project), calendar.periods)
    years = (max(t - int(first), 0) // calendar.periods_per_year for t in range(calendar.periods))
    most = tuple(
        min(two_figures(rate * shares[y]), rate) if y < len(shares) else rate for y in years
    )
    limits = project.limits.model_copy(update={"mining": Band(max=most)})
    return project.model_copy(update={"limits": limits})


def _over(project: Project, periods: int) -> Project:
    calendar = project.calendar.model_copy(update={"periods": min(periods, MAX_PERIODS)})
    return project.model_copy(update={"calendar": calendar})


def _life(project: Project) -> int:
    """Periods to mine level after level, as development, the plant and the cave allow."""
    unending = _over(project, MAX_PERIODS)
    access = earliest_access(unending, build_network(unending))
    reached: dict[str, int] = {}
    for area, level in {(unit.area, unit.level) for unit in project.units}:
        reached[level] = max(reached.get(level, 0), access[area, level])
    sinking = project.calendar.periods_per_year / (project.rules.levels_per_year or inf)
    end = 0.0
    for level, tonnes in _level_tonnes(project).items():
        end = max(end, reached[level]) + max(tonnes / plant_capacity(project), sinking)
    # The last drives are drawn no faster than the first.
    return ceil(end + (1 / project.rules.max_draw if project.drives else 0))
