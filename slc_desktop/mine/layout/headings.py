"""The length of each heading that the geometry asks for."""

from collections.abc import Iterator
from math import hypot, isfinite

from slc_desktop.mine.access import DevelopmentKind
from slc_desktop.mine.fields import ByPeriod
from slc_desktop.mine.layout.geometry import area_rows, dip_offset, level_rows, span
from slc_desktop.mine.project import Project
from slc_desktop.mine.rows import Heading, HeadingKey, Unit

# Starting values for the planner to replace, by kind or else by shape.
_COST_PER_METRE = {
    "shaft": 12_000.0,
    "shaft_vent": 4_000.0,
    "vent_raise": 3_000.0,
    "manway_vent": 1_500.0,
    "raise": 2_500.0,
    "ramp": 4_500.0,
    "drift": 3_000.0,
}


def starting_cost(kind: DevelopmentKind) -> float:
    return _COST_PER_METRE.get(kind.id, _COST_PER_METRE[kind.shape])


def following_heading(key: HeadingKey, length: float, cost: ByPeriod) -> Heading:
    return Heading(**key._asdict(), length=length, cost_per_metre=cost, follows_geometry=True)


def geometric_lengths(project: Project) -> dict[HeadingKey, float]:
    """Of every heading that has a length, to the centimetre."""
    by_area = area_rows(project)
    mined = {area for area, _ in by_area}
    areas: list[str | None] = [area.id for area in project.areas if area.id in mined]
    rows: dict[tuple[str | None, str], list[Unit]] = dict(by_area.items())
    if any(kind.scope == "mine" and kind.shape == "drift" for kind in project.kinds):
        rows |= {(None, level): row for level, row in level_rows(project).items()}
    lengths = {}
    for kind in project.kinds:
        for level, passing in _passing_lengths(project, kind):
            for area in areas if kind.scope == "area" else [None]:
                length = passing
                if kind.shape == "drift":
                    length = _drift_length(project, rows.get((area, level), []))
                if length > 0 and isfinite(length):
                    lengths[HeadingKey(kind.id, area, level)] = round(length, 2)
    return lengths


def _passing_lengths(project: Project, kind: DevelopmentKind) -> Iterator[tuple[str, float]]:
    """From the floor above to each level's floor. Shafts and ramps start at the surface."""
    slope = {"ramp": project.design.ramp_gradient, "raise": dip_offset(project)}.get(kind.shape, 0)
    reached = project.levels[0].depth if kind.shape == "raise" and project.levels else 0.0
    for level in project.levels:
        floor = max(reached, level.depth + level.height)
        yield level.id, (floor - reached) * hypot(1, slope)
        reached = floor


def _drift_length(project: Project, row: list[Unit]) -> float:
    """A footwall drive along the row, and production drifts through it at their spacing."""
    if not row:
        return 0.0
    left, right = span(row)
    plan_area = sum(unit.width * unit.length for unit in row)
    return right - left + plan_area / max(project.design.drift_spacing, 1)
