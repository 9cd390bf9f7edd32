"""A project as arrays that are quick to draw, and its three views."""

from dataclasses import dataclass
from enum import Enum
from functools import cached_property
from itertools import count, pairwise
from math import inf

import numpy as np

from slc_desktop.mine.arrays import Floats, Ints, Mask
from slc_desktop.mine.geometry.boxes import (
    DEPTH,
    Footprints,
    Span,
    X,
    Y,
    Zones,
    footprints,
    unit_boxes,
    zones_of,
)
from slc_desktop.mine.geometry.unit_arrays import unit_arrays
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.inputs.rows import Level


class View(Enum):
    """The mine's axes that run to the right and down the screen."""

    LONG = (X, DEPTH)
    CROSS = (Y, DEPTH)
    PLAN = (X, Y)


@dataclass(frozen=True)
class ViewPlane:
    """A view, with the level of the plan or the x of the cross-section."""

    view: View = View.LONG
    level: str = ""
    x: float = 0.0


class Scene:
    """What cannot be placed, such as a unit on an unknown level, is left out."""

    def __init__(self, project: Project) -> None:
        self.project = project
        self._columns = unit_arrays(project.units)
        self.boxes = unit_boxes(project)
        self.placed: Mask = ~np.isnan(self.boxes[:, X, 0])
        self.levels = [
            level for level in project.levels if abs(level.depth) < 1e9 and 0 < level.height < 1e9
        ]
        self.top = min((level.depth for level in self.levels), default=0.0)
        bottom = max((level.depth + level.height for level in self.levels), default=0.0)
        self.height = float(np.median([level.height for level in self.levels] or [25.0]))
        #: Where the surface is drawn. Deep cover is shortened, behind a break mark.
        self.surface = max(0.0, self.top - max(self.height, (bottom - self.top) / 5))

    def drawn_depths(self, depths: Floats) -> Floats:
        cover = np.interp(depths, (0, self.top), (self.surface, self.top))
        return np.where((depths < self.top) & (self.surface > 0), cover, depths)

    @cached_property
    def row_of(self) -> dict[str, int]:
        return dict(zip(self._columns.ids, count()))

    @cached_property
    def zones(self) -> Zones:
        return zones_of(self.footprints)

    @cached_property
    def strike(self) -> Span:
        """The two ends of the ore."""
        ends = self.boxes[self.placed, X]
        return (float(ends.min()), float(ends.max())) if len(ends) else (0.0, 0.0)

    @cached_property
    def middle(self) -> float:
        """The centre of the unit that is nearest to the middle of the strike."""
        centres = self.boxes[self.placed, X].sum(axis=1) / 2
        return float(centres[np.abs(centres - centres.mean()).argmin()]) if len(centres) else 0.0

    @cached_property
    def footprints(self) -> Footprints:
        return footprints(self.project)

    @cached_property
    def boundary_steps(self) -> Floats:
        """Segments between the areas in the long section, stepping where levels are staggered."""
        steps = []
        for (left, right), usual in zip(
            pairwise(self.zones.areas), self.zones.boundaries, strict=True
        ):
            for level in self.levels:
                a, b = self.footprints.get((left, level.id)), self.footprints.get((right, level.id))
                x = min(max(usual, a.right if a else -inf), b.left if b else inf)
                steps.append((x, level.depth, x, level.depth + level.height))
        return np.array(steps).reshape(-1, 4)

    @cached_property
    def link_ends(self) -> Ints:
        """The rows of the two units of each link: -1 for an unknown one."""
        row, links = self.row_of.get, self.project.sequence
        ends = [[row(k.before, -1) for k in links], [row(k.after, -1) for k in links]]
        return np.array(ends, dtype=np.intp).T

    @cached_property
    def links_by_hand(self) -> Mask:
        return np.array([link.by_hand for link in self.project.sequence], dtype=bool)

    def rows(self, names: frozenset[str]) -> Ints:
        return np.array(sorted(self.row_of[n] for n in names if n in self.row_of), dtype=np.intp)

    def level_at(self, depth: float) -> Level | None:
        return next((k for k in self.levels if k.depth <= depth < k.depth + k.height), None)

    def on_level(self, name: str) -> Mask:
        return self._columns.where(level == name for _, level in self._columns.places)

    def rects(self, cut: ViewPlane) -> Floats:
        """Left, top, right and bottom of each unit: NaN for one that the cut misses."""
        rects = self.boxes[:, cut.view.value].transpose(0, 2, 1).reshape(-1, 4)
        if cut.view is View.PLAN:
            rects[~self.on_level(cut.level)] = np.nan
        elif cut.view is View.CROSS:
            rects[~((self.boxes[:, X, 0] <= cut.x) & (cut.x < self.boxes[:, X, 1]))] = np.nan
        return rects


def extent(rects: Floats) -> Floats | None:
    """The rectangle around these rectangles or line segments."""
    points = rects.reshape(-1, 2)
    points = points[np.isfinite(points).all(axis=1)]
    return np.concatenate([points.min(axis=0), points.max(axis=0)]) if len(points) else None
