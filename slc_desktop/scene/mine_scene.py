"""All the shapes of one project, put together for the options and the moment on show."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import product
from typing import Any, NamedTuple, TypeVar

import numpy as np

from slc_desktop.mine.arrays import Floats, Ints
from slc_desktop.mine.geometry.boxes import DEPTH, X, Y
from slc_desktop.mine.inputs.mine_grid import MineGrid
from slc_desktop.mine.inputs.project import Project
from slc_desktop.scene.mesh import Body, ColourTable, Wires, cut_lines
from slc_desktop.scene.options import DRAWN, GRID, KIND, ORE, REFERENCE, ViewOptions
from slc_desktop.scene.ore import OreSolids
from slc_desktop.scene.surfaces import surfaces_of
from slc_desktop.scene.tunnels import Tunnels
from slc_desktop.schedule.progress import Moment

_Made = TypeVar("_Made")
_CORNERS = np.array(list(product((0, 1), repeat=3)))
_DRAWN_OPACITY, _SURFACE_OPACITY = 0.16, 0.33


def box_corners(extent: Floats) -> Floats:
    """From the lowest and the highest corner."""
    return np.asarray(extent[_CORNERS, np.arange(3)])


@dataclass(frozen=True, eq=False)
class Inks:
    """`ore` has the rows that `OreSolids` names. `grid` and `faint` have one row each."""

    ore: ColourTable
    headings: ColourTable
    references: ColourTable
    grid: ColourTable
    faint: ColourTable


class LevelMark(NamedTuple):
    """The corners of the ore on a level, beside which its name can stand."""

    name: str
    corners: Floats


class MineScene:
    """Making one takes a moment, so do it off the window's thread."""

    def __init__(self, project: Project, with_rings: bool = True) -> None:
        self.project, self.with_rings = project, with_rings
        self.grid = project.survey or MineGrid()
        with np.errstate(all="ignore"):
            self.ore, self.tunnels = OreSolids(project, with_rings), Tunnels(project)
            self.surfaces = surfaces_of(project)
        self._boxes = self.ore.boxes()
        points = self.points(ViewOptions(), whole=True)
        #: The low and high x, y and depth of the ore and the development.
        self.bounds: Floats = np.column_stack([points.min(axis=0), points.max(axis=0)])
        self._kept: dict[str, tuple[object, Any]] = {}

    def corners(self, prisms: Ints) -> Floats:
        return self._boxes[prisms][:, np.arange(3), _CORNERS].reshape(-1, 3)

    def points(self, options: ViewOptions, whole: bool = False) -> Floats:
        """What a camera should hold. Unless `whole`, a long way up to the surface is left out."""
        ore = self.corners(np.flatnonzero(self.ore.on_show(options)))
        ways = self.tunnels.ends[self.tunnels.on_show(options)].reshape(-1, 3)
        if len(ore) and not whole:
            cover = 0.0 if options.level else np.ptp(ore, axis=0).max() / 4
            ways = ways[ways[:, DEPTH] >= ore[:, DEPTH].min() - cover]
        points = np.vstack([ore, ways])
        return points if len(points) else 100.0 * _CORNERS

    def level_marks(self, options: ViewOptions) -> list[LevelMark]:
        low, high = options.kept.T
        inside = ((self._boxes[..., 1] > low) & (self._boxes[..., 0] < high)).all(axis=1)
        shown, marks = self.ore.on_show(options) & inside, []
        for row, level in enumerate(self.project.levels):
            middle = level.depth + level.height / 2
            prisms = np.flatnonzero(shown & (self.ore.level == row))
            if len(prisms) and low[DEPTH] <= middle <= high[DEPTH]:
                ends = prisms[
                    [self._boxes[prisms, X, 0].argmin(), self._boxes[prisms, X, 1].argmax()]
                ]
                corners = self.corners(ends).clip(low, high)
                corners[:, DEPTH] = middle
                marks.append(LevelMark(level.id, corners))
        return marks

    def reference_extents(self, options: ViewOptions) -> list[tuple[str, Floats]]:
        """The name of each reference on show, with its lowest and highest corner."""
        return [
            (surface.reference.name, surface.extent)
            for surface in self.surfaces
            if len(surface.extent) and options.shows(REFERENCE + surface.reference.name)
        ]

    def distance_to(self, extent: Floats) -> float:
        gaps = np.maximum(extent[0] - self.bounds[:, 1], self.bounds[:, 0] - extent[1])
        return float(np.linalg.norm(gaps.clip(0)))

    def limits(self, options: ViewOptions) -> Floats:
        """For what belongs to no level: an isolated level keeps the slice between its depths."""
        limits = options.kept
        for level in self.project.levels:
            if level.id == options.level:
                limits[DEPTH] = np.clip([level.depth, level.depth + level.height], *limits[DEPTH])
        return limits

    def _keep(self, name: str, key: object, make: Callable[[], _Made]) -> _Made:
        """A renderer knows an unchanged mesh by its being the same object."""
        if name not in self._kept or self._kept[name][0] != key:
            self._kept[name] = key, make()
        made: _Made = self._kept[name][1]
        return made

    def shapes(
        self, options: ViewOptions, moment: Moment, inks: Inks, spacing: float
    ) -> Iterator[Body | Wires]:
        """`spacing` is the metres between the lines of the grid."""
        ore, tunnels = self.ore, self.tunnels
        key = options.hidden, options.level, options.clip, moment
        drives = tunnels.drives_driven(moment.driven)
        yield Body(
            ORE, self._keep(ORE, key, lambda: ore.remaining(options, moment, drives)), inks.ore
        )
        rows, ends = tunnels.driven(options, moment.driven, moment.drawn)
        yield Body(KIND, self._keep(KIND, key, lambda: tunnels.mesh(rows, ends)), inks.headings)
        # From far off a tunnel is thinner than a pixel, and its centre line stands in for it.
        main = tunnels.units[rows] < 0
        yield Wires(KIND, ends[main], inks.headings[tunnels.headings[rows[main]]])
        yield Wires(KIND, tunnels.planned(options, moment.driven), inks.faint)
        if options.shows(GRID):
            yield Wires(GRID, self.grid_lines(options, spacing), inks.grid)
        if options.shows(DRAWN):
            drawn = self._keep(DRAWN, key, lambda: ore.drawn(options, moment))
            yield Body(DRAWN, drawn, inks.faint, _DRAWN_OPACITY)
        limits = self.limits(options)
        for surface, colour in zip(self.surfaces, inks.references[:, None], strict=True):
            if options.shows(layer := REFERENCE + surface.reference.name):
                yield Body(layer, surface.mesh, colour, _SURFACE_OPACITY, limits)
                cut = partial(cut_lines, surface.lines, limits)
                yield Wires(layer, self._keep(f"{id(surface)}", key[1:3], cut)[1], colour)

    def grid_lines(self, options: ViewOptions, spacing: float) -> Floats:
        """Squares under the lowest floor on show, along and across strike."""
        points = self.points(options)
        low = np.floor(points.min(axis=0) / spacing - 0.3)
        high = np.ceil(points.max(axis=0) / spacing + 0.3)
        xs, ys = (np.arange(low[axis], high[axis] + 1) * spacing for axis in (X, Y))
        floor = points[:, DEPTH].max() + 0.5
        lines = [[(x, ys[0], floor), (x, ys[-1], floor)] for x in xs]
        return np.array(lines + [[(xs[0], y, floor), (xs[-1], y, floor)] for y in ys])
