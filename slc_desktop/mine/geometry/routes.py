"""Where each heading runs, and so how long it is. A point is x, y and depth, in metres.

Shafts and ramps of the whole mine stand off the left end of the ore. Those of an area stand
inside its left end. All of them, and the raises, keep to the footwall.
"""

from collections.abc import Iterator
from functools import cached_property
from itertools import pairwise
from math import ceil, hypot, isfinite
from typing import NamedTuple

from slc_desktop.mine.geometry.boxes import (
    Footprint,
    Footprints,
    Span,
    dip_offset,
    footprints,
    zones_of,
)
from slc_desktop.mine.inputs.access import DevelopmentKind, DevelopmentLink
from slc_desktop.mine.inputs.fields import ByPeriod
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.inputs.rows import Heading, HeadingKey

Point = tuple[float, float, float]
Line = list[Point]

# In metres: from the ore, between neighbours, once round a ramp, and from a drift's floor.
_PILLAR, _APART, _LONGEST_TURN, _ABOVE_FLOOR = 12.0, 4.0, 240.0, 2.0
# The share of a turn that each of its two straights takes.
_STRAIGHT = 0.375
# Only absurd sizes reach these. The lines then keep their length, but not their spacing.
_MOST_TURNS, _MOST_DRIFTS = 100, 2000


class Descent(NamedTuple):
    """A shaft, raise or ramp from one floor to the next. `run` is metres across for each down."""

    top: float
    floor: float
    run: float

    @property
    def length(self) -> float:
        return (self.floor - self.top) * hypot(1, self.run)

    def straight(self, x: float, y: float, drift: float) -> Line:
        """From `x` and `y` at the top. `drift` is metres across strike for each metre down."""
        return [(x, y, self.top), (x, y + drift * (self.floor - self.top), self.floor)]

    def spiral(self, x: float, y: float, drift: float, side: int) -> Line:
        """Whole rectangular turns, to one `side` along strike, with the ends of `straight`."""
        drop = self.floor - self.top
        turns = max(1, ceil(min(_MOST_TURNS, drop * self.run / _LONGEST_TURN)))
        drop /= turns
        loop = drop * (self.run - drift)
        far, back = x + side * loop * _STRAIGHT, loop * (0.5 - _STRAIGHT)
        down, across = loop * _STRAIGHT / self.run, back / self.run
        points = []
        for turn in range(turns):
            front, depth = y + turn * drop * drift, self.top + turn * drop
            points += [
                (x, front, depth),
                (x, front - back, depth + across),
                (far, front - back, depth + across + down),
                (far, front + drop * drift, depth + drop - down),
            ]
        return [*points, self.straight(x, y, drift)[1]]


class Drifts(NamedTuple):
    """A footwall drive along the ore, and production drifts through it at their spacing.

    `approach` is the metres of drive before the ore. `drives` holds the x and the far end of each
    drive with rings, and `ore.plan_area` then counts only the units without.
    """

    ore: Footprint
    spacing: float
    approach: float = 0.0
    drives: tuple[Span, ...] = ()

    @property
    def length(self) -> float:
        along = self.approach + self.ore.right - self.ore.left
        drives = sum(abs(far - self.ore.near) for _, far in self.drives)
        return along + self.ore.plan_area / self.spacing + drives

    def lines(self, depth: float) -> Iterator[Line]:
        """The production drifts are centred on the drive, and are equally long."""
        left, right, near, _, plan_area = self.ore
        yield [(left - self.approach, near, depth), (right, near, depth)]
        yield from ([(x, near, depth), (x, far, depth)] for x, far in self.drives)
        step = max(self.spacing, (right - left) / _MOST_DRIFTS)
        count = ceil((right - left) / step - 1e-6) if plan_area / self.spacing > 0 else 0
        for number in range(count):
            x = (left + right) / 2 + (number - (count - 1) / 2) * step
            yield [(x, near, depth), (x, near + plan_area / self.spacing / count, depth)]


class Routes:
    """`ore` is the project's footprints, for a caller that has them already."""

    def __init__(self, project: Project, ore: Footprints | None = None) -> None:
        self._project, self._ore = project, footprints(project) if ore is None else ore
        self._kinds = {kind.id: kind for kind in project.kinds}
        self._levels = {level.id: level for level in project.levels}
        self._spacing, self._dip = max(project.design.drift_spacing, 1), dip_offset(project)
        self._descents = {kind.id: dict(self._descend(kind)) for kind in project.kinds}

    def _descend(self, kind: DevelopmentKind) -> Iterator[tuple[str, Descent]]:
        """Shafts and ramps start at the surface, and raises at the top of the first level."""
        levels = self._project.levels
        run = {"ramp": max(1, self._project.design.ramp_gradient), "raise": self._dip}
        top = levels[0].depth if kind.shape == "raise" and levels else 0.0
        for level in levels:
            floor = max(top, level.depth + level.height)
            yield level.id, Descent(top, floor, run.get(kind.shape, 0))
            top = floor

    def lengths(self) -> dict[HeadingKey, float]:
        """Of every heading that has a length, to the centimetre."""
        mined = {area for area, _ in self._ore}
        areas: list[str | None] = [area.id for area in self._project.areas if area.id in mined]
        lengths = {}
        for kind in self._project.kinds:
            for level, descent in self._descents[kind.id].items():
                length = descent.length
                for area in areas if kind.scope == "area" else [None]:
                    if kind.shape == "drift":
                        ore = self._ore.get((area, level))
                        length = self._drifts(kind, ore, area, level).length if ore else 0.0
                    if length > 0 and isfinite(length):
                        lengths[HeadingKey(kind.id, area, level)] = round(length, 2)
        return lengths

    def lines(self, key: HeadingKey) -> Iterator[Line]:
        """The centre lines of a heading, in the order and direction in which they are driven.

        A drift on a level without ore has no length of its own. It gets a drive along its area.
        """
        kind, level = self._kinds.get(key.kind), self._levels.get(key.level)
        if kind is None or level is None or key.area not in self._footwalls:
            return
        left, right, footwall = self._footwalls[key.area]
        along, behind = self._places[kind.id]
        if kind.shape == "drift":
            floor = level.depth + level.height
            y = footwall + floor * self._dip
            ore = self._ore.get((key.area, key.level)) or Footprint(left, right, y, y, 0.0)
            drifts = self._drifts(kind, ore, key.area, key.level)
            yield from drifts.lines(floor - min(along, level.height / 2))
            return
        descents, x, y = self._descents[kind.id], left + along, footwall - behind
        descent, first = descents[level.id], next(iter(descents.values()))
        if kind.shape == "raise":
            line = descent.straight(x, y + descent.top * self._dip, self._dip)
        else:
            # Straight down to the first floor. Below it a ramp follows the dip, if it can.
            drift = 0.0 if descent is first else min(self._dip, descent.run / 2)
            y += first.floor * self._dip + (descent.top - first.floor) * drift
            line = descent.straight(x, y, drift)
            if kind.shape == "ramp":
                line = descent.spiral(x, y, drift, -1 if kind.scope == "mine" else 1)
        yield line[::-1] if kind.runs == "up" else line

    def _drifts(
        self, kind: DevelopmentKind, ore: Footprint, area: str | None, level: str
    ) -> Drifts:
        approach = self._approaches.get((area, level), 0.0) if _leads_to_ore(kind) else 0.0
        if not (ringed := self._ringed.get((area, level))):
            return Drifts(ore, self._spacing, approach)
        # The footwall drive must outlast the rings, so it keeps a pillar from them.
        rest = ore._replace(near=ore.near - _PILLAR, plan_area=self._plain.get((area, level), 0.0))
        return Drifts(rest, self._spacing, approach, tuple(sorted(ringed.items())))

    @cached_property
    def _ringed(self) -> dict[tuple[str | None, str], dict[float, float]]:
        """By area and level: at each x of a drive, how far its rings reach from the footwall."""
        found: dict[tuple[str | None, str], dict[float, float]] = {}
        drives = self._project.drives
        units = {unit.id: unit for unit in self._project.units} if drives else {}
        for drive in drives:
            far = drive.y + max(drive.step, 0) * len(drive.tonnes)
            if (unit := units.get(drive.unit)) and isfinite(drive.x + far):
                for area in (unit.area, None):
                    ends = found.setdefault((area, unit.level), {})
                    ends[drive.x] = max(far, ends.get(drive.x, far))
        return found

    @cached_property
    def _plain(self) -> dict[tuple[str | None, str], float]:
        """The plan area of the units without drives."""
        owners = {drive.unit for drive in self._project.drives}
        units = tuple(unit for unit in self._project.units if unit.id not in owners)
        ore = footprints(self._project.model_copy(update={"units": units})) if units else {}
        return {place: own.plan_area for place, own in ore.items()}

    @cached_property
    def _approaches(self) -> dict[tuple[str | None, str], float]:
        """With connected access, a drive begins where the one before it on its level ends.

        So it also passes an area that has no ore on that level.
        """
        approaches: dict[tuple[str | None, str], float] = {}
        if self._project.design.connected_access and self._ore:
            ends = dict.fromkeys(self._levels, self._footwalls[None][0])
            for area in zones_of(self._ore).areas:
                for level, end in ends.items():
                    if ore := self._ore.get((area, level)):
                        approaches[area, level] = max(ore.left - end, 0.0)
                        ends[level] = max(end, ore.right)
        return approaches

    def access_x(self) -> float:
        """Where along strike the decline or shaft stands. Without one, the left end of the ore."""
        kinds = (
            k for k in self._project.kinds if k.scope == "mine" and k.shape in ("shaft", "ramp")
        )
        left = self._footwalls[None][0] if self._ore else 0.0
        return left + next((self._places[kind.id][0] for kind in kinds), 0.0)

    @cached_property
    def _footwalls(self) -> dict[str | None, tuple[float, float, float]]:
        """By area: its ends, and the y at the surface of a plane along the dip under its ore."""
        found: dict[str | None, tuple[float, float, float]] = {}
        for (area, name), ore in self._ore.items():
            level = self._levels[name]
            own = ore.left, ore.right, ore.near - (level.depth + level.height) * self._dip
            left, right, y = found.get(area, own)
            found[area] = min(left, own[0]), max(right, own[1]), min(y, own[2])
        return found

    @cached_property
    def _places(self) -> dict[str, tuple[float, float]]:
        """By kind: metres from the left end and behind the footwall; for a drift, its height."""
        places, outside, inside, height = {}, 0.0, 0.0, 0.0
        for kind in reversed(self._project.kinds):
            width = _LONGEST_TURN * _STRAIGHT * (kind.shape == "ramp")
            if kind.shape == "drift":
                places[kind.id] = (height := height + _ABOVE_FLOOR), 0.0
            elif kind.scope == "mine":
                places[kind.id] = outside - _PILLAR, _PILLAR - outside / 2 + 2 * _APART
                outside -= _PILLAR + width
            else:
                places[kind.id] = (inside := inside + _APART / 2), _APART + 1.5 * inside
        return places


def _leads_to_ore(kind: DevelopmentKind) -> bool:
    return kind.opens_units and kind.scope == "area" and kind.shape == "drift"


def access_links(project: Project) -> tuple[DevelopmentLink, ...]:
    """With connected access, each area's drifts wait for the area on its left, level by level."""
    if not project.design.connected_access:
        return ()
    listed = {area.id for area in project.areas}
    areas = [area for area in zones_of(footprints(project)).areas if area in listed]
    return tuple(
        DevelopmentLink(
            before=kind.id, after=kind.id, join="each_level", before_area=near, after_area=far
        )
        for kind in filter(_leads_to_ore, project.kinds)
        for near, far in pairwise(areas)
    )


def following_heading(key: HeadingKey, length: float, cost: ByPeriod) -> Heading:
    return Heading(**key._asdict(), length=length, cost_per_metre=cost, follows_geometry=True)
