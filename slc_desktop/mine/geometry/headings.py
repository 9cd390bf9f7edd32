"""The length of each heading that the geometry asks for."""

from collections.abc import Iterator
from math import hypot, isfinite

from slc_desktop.mine.geometry.boxes import Footprint, dip_offset, footprints
from slc_desktop.mine.inputs.access import DevelopmentKind
from slc_desktop.mine.inputs.fields import ByPeriod
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.inputs.rows import Heading, HeadingKey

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
    ore = footprints(project)
    mined = {area for area, _ in ore}
    areas: list[str | None] = [area.id for area in project.areas if area.id in mined]
    lengths = {}
    for kind in project.kinds:
        for level, passing in _passing_lengths(project, kind):
            for area in areas if kind.scope == "area" else [None]:
                length = passing
                if kind.shape == "drift":
                    length = _drift_length(project, ore.get((area, level)))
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


def _drift_length(project: Project, block: Footprint | None) -> float:
    """A footwall drive along the ore, and production drifts through it at their spacing."""
    if block is None:
        return 0.0
    return block.right - block.left + block.plan_area / max(project.design.drift_spacing, 1)
