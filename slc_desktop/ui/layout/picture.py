"""Everything that one view shows, and what lies under a point of it."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from PySide6.QtCore import QPointF

from slc_desktop.mine.arrays import Floats, Ints
from slc_desktop.mine.geometry.links import LinkKey
from slc_desktop.schedule.progress import Moment
from slc_desktop.ui.document.document import Selection
from slc_desktop.ui.layout.access_lines import AccessLines, access_lines
from slc_desktop.ui.layout.camera import Camera
from slc_desktop.ui.layout.colouring import Colouring
from slc_desktop.ui.layout.ring_shapes import RingShapes
from slc_desktop.ui.layout.scene import Scene, View, ViewPlane, extent

#: Units smaller than this, in pixels, have no room for arrows.
_ROOM_FOR_ARROWS = 26
_REACH = 4.0


class Section:
    """The shapes of a cut, in metres. They last until the project changes."""

    def __init__(self, scene: Scene, cut: ViewPlane) -> None:
        self.scene, self.cut = scene, cut
        self.rects = scene.rects(cut)
        #: The units that the cut shows.
        self.rows = np.flatnonzero(~np.isnan(self.rects[:, 0]))
        self.lines: AccessLines = access_lines(scene, cut)
        ringed = scene.project.drives and cut.view is not View.LONG
        self.rings = RingShapes(scene, cut) if ringed else None

    @cached_property
    def bounds(self) -> Floats:
        shapes = [self.rects, self.lines.segments, *([self.rings.rects] if self.rings else [])]
        bounds = extent(np.concatenate(shapes))
        if bounds is None:
            bounds = np.array([0, self.scene.top, 100, self.scene.top + 50.0])
        if self.cut.view is not View.PLAN:
            for level in self.scene.levels:
                bounds[1] = min(bounds[1], level.depth)
                bounds[3] = max(bounds[3], level.depth + level.height)
        return bounds

    @cached_property
    def unit_size(self) -> float:
        """The shorter side of a typical unit."""
        sides = (self.rects[:, 2:] - self.rects[:, :2]).min(axis=1)
        sides = sides[~np.isnan(sides)]
        return float(np.median(sides)) if len(sides) else 0.0

    def unit_at(self, metres: Floats) -> int | None:
        inside = (self.rects[:, :2] <= metres) & (metres < self.rects[:, 2:])
        rows = np.flatnonzero(inside.all(axis=1))
        return int(rows[-1]) if len(rows) else None

    def units_touching(self, a: Floats, b: Floats) -> Ints:
        low, high = np.minimum(a, b), np.maximum(a, b)
        return np.flatnonzero(((self.rects[:, :2] < high) & (low < self.rects[:, 2:])).all(axis=1))


@dataclass(frozen=True)
class LayoutPicture:
    section: Section
    colouring: Colouring
    moment: Moment
    links: bool = False
    selection: Selection = field(default_factory=Selection)
    selected_links: frozenset[LinkKey] = frozenset()

    @property
    def scene(self) -> Scene:
        return self.section.scene

    @property
    def view(self) -> View:
        return self.section.cut.view

    def arrows(self, camera: Camera) -> tuple[Ints, Floats]:
        """The links in sight, and their arrows in pixels, from inside one unit into the next."""
        if not self.links or self.section.unit_size * camera.scale < _ROOM_FOR_ARROWS:
            return np.zeros(0, np.intp), np.zeros((0, 4))
        rects = np.vstack([camera.pixels(self.section.rects), np.full(4, np.nan)])
        centres, halves = (rects[:, :2] + rects[:, 2:]) / 2, (rects[:, 2:] - rects[:, :2]) / 2
        ends = self.scene.link_ends
        way = centres[ends[:, 1]] - centres[ends[:, 0]]
        rows = np.flatnonzero(camera.sees(centres[ends].reshape(-1, 4)) & way.any(axis=1))
        ends, way = ends[rows], way[rows]
        inner = halves[ends] - np.minimum(halves[ends] * 0.3, 12)
        out, into = (inner / np.maximum(np.abs(way), 1e-9)[:, None]).min(axis=2).T
        start, tip = centres[ends[:, 0]], centres[ends[:, 1]]
        return rows, np.hstack([start + way * out[:, None], tip - way * into[:, None]])

    def link_at(self, camera: Camera, point: QPointF) -> int | None:
        return _nearest(*self.arrows(camera), point)

    def heading_at(self, camera: Camera, point: QPointF) -> int | None:
        """Where units are small, development is passed over so that they can be picked."""
        small = self.section.unit_size * camera.scale < _ROOM_FOR_ARROWS
        if small and self.section.unit_at(camera.metres(point)) is not None:
            return None
        lines, rings = self.section.lines, self.section.rings
        if rings is not None and rings.ring_at(camera.metres(point)) is not None:
            return None
        return _nearest(lines.headings, camera.pixels(lines.segments), point)


def _nearest(rows: Ints, segments: Floats, point: QPointF) -> int | None:
    if not len(rows):
        return None
    way, offset = segments[:, 2:] - segments[:, :2], [point.x(), point.y()] - segments[:, :2]
    along = ((offset * way).sum(axis=1) / np.maximum((way**2).sum(axis=1), 1e-9)).clip(0, 1)
    distances = np.hypot(*(offset - way * along[:, None]).T)
    return int(rows[distances.argmin()]) if distances.min() <= _REACH else None
