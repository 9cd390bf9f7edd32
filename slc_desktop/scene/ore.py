"""The units, or their rings and drives, as solids that shrink while they are drawn."""

from typing import NamedTuple

import numpy as np

from slc_desktop.mine.arrays import Floats, Ints, Mask
from slc_desktop.mine.geometry.boxes import DEPTH, X, Y, unit_boxes
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.rings.outline import drive_profiles, ring_outlines
from slc_desktop.mine.rings.table import ring_table
from slc_desktop.scene.mesh import Mesh
from slc_desktop.scene.options import DRIVES, ORE, ClipPlane, ViewOptions
from slc_desktop.scene.prisms import Prisms, padded
from slc_desktop.schedule.progress import Moment


class OrePart(NamedTuple):
    """Rows of the project's units and drives, and a place in the drive."""

    unit: int
    drive: int | None = None
    ring: int | None = None


class OreSolids:
    """One prism for the rings of each drive, then one for each unit, then one for each drive.

    The colour table has a row for each ring, then for each unit, then for each drive.
    """

    def __init__(self, project: Project, with_rings: bool) -> None:
        self.table = table = ring_table(project)
        boxes, outlines = unit_boxes(project), ring_outlines(project)
        drives, units = len(table.counts), len(boxes)
        self.rings, self.units = slice(drives), slice(drives, drives + units)
        self.drives = slice(drives + units, 2 * drives + units)
        corners = outlines.shape[1] if drives else 4
        profiles = drive_profiles(project)
        # With a corner in the middle of its floor, a drive matches both rings under it.
        profiles = np.concatenate([profiles, profiles[:, [0, -1]].mean(axis=1)[:, None]], axis=1)
        rectangles = np.stack([boxes[:, X, [1, 1, 0, 0]], boxes[:, DEPTH, [1, 0, 0, 1]]], axis=2)
        sections = np.concatenate([padded(s, corners) for s in (outlines, rectangles, profiles)])
        # A unit retreats from the hanging wall.
        starts = np.concatenate([table.drive_y, boxes[:, Y, 1], table.drive_y])
        lengths = boxes[:, Y, 0] - boxes[:, Y, 1], table.drive_step * table.counts
        steps = np.concatenate([table.drive_step, *lengths])
        sizes = np.column_stack([sections.reshape(-1, 2 * corners), starts, steps])
        self.placed: Mask = (np.abs(sizes) < 1e9).all(axis=1) & (steps != 0)
        counts = np.concatenate([table.counts, np.ones(units + drives, np.int64)])
        self.placed &= counts > 0
        sections[~self.placed], starts[~self.placed], steps[~self.placed] = 0, 0, 1
        self.prisms = Prisms(sections, starts, steps, counts, np.cumsum(counts) - counts)
        #: By unit: whether its rings stand in its place.
        self.ringed = np.zeros(units, dtype=bool)
        self.ringed[table.drive_unit[self.placed[self.rings]]] = with_rings
        self.placed[self.units] &= ~self.ringed
        self.placed[self.rings] &= with_rings
        #: By prism, the rows of its unit and level.
        self.unit: Ints = np.concatenate([table.drive_unit, np.arange(units), table.drive_unit])
        self._levels = {level.id: row for row, level in enumerate(project.levels)}
        of_units = [self._levels.get(unit.level, -1) for unit in project.units]
        self.level: Ints = np.array([*of_units, -1])[self.unit]
        self._cut: tuple[ClipPlane | None, Prisms] = None, self.prisms

    def part(self, prism: int, y: float) -> OrePart:
        unit, row = int(self.unit[prism]), np.array([prism])
        if prism < self.rings.stop:
            return OrePart(unit, prism, int(self.prisms.slice_at(row, np.array([y]))[0]))
        return OrePart(unit, prism - self.drives.start if prism >= self.drives.start else None)

    def slices_drawn(self, moment: Moment) -> Floats:
        """By prism. A drive is lost as its rings are blasted."""
        table = self.table
        rings = table.by_drive(moment.rings)
        return np.concatenate([rings, moment.drawn, rings / np.maximum(table.counts, 1)])

    def fronts(self, moment: Moment) -> Floats:
        """By prism, the y that the draw has reached."""
        return self.prisms.starts + self.slices_drawn(moment) * self.prisms.steps

    def on_show(self, options: ViewOptions) -> Mask:
        shown = self.placed.copy()
        if options.level is not None:
            shown &= self.level == self._levels.get(options.level, -2)
        return shown

    def _cut_by(self, plane: ClipPlane | None) -> Prisms:
        if self._cut[0] != plane:
            self._cut = plane, self.prisms.cut(plane)
        return self._cut[1]

    def remaining(self, options: ViewOptions, moment: Moment, driven: Floats) -> Mesh:
        """`driven` is the low and high y of each drive, as far as it is developed."""
        prisms, fronts, shown = self.prisms, self.fronts(moment), self.on_show(options)
        ends = prisms.starts + prisms.counts * prisms.steps
        low, high = np.minimum(fronts, ends), np.maximum(fronts, ends)
        begun = ((fronts != prisms.starts) & (prisms.steps > 0))[self.drives]
        low[self.drives] = np.where(begun, low[self.drives], driven[:, 0])
        high[self.drives] = np.minimum(high[self.drives], driven[:, 1])
        shown[: self.drives.start] &= options.shows(ORE)
        shown[self.drives] &= options.shows(DRIVES)
        at_work = np.concatenate([moment.drives, moment.drawing, np.zeros_like(moment.drives)])
        low, high = np.clip([low, high], *options.kept[Y])
        return self._cut_by(options.clip).mesh(low, high, shown, np.where(at_work, fronts, np.nan))

    def drawn(self, options: ViewOptions, moment: Moment) -> Mesh:
        """The rock that has been mined out."""
        shown = self.on_show(options)
        shown[self.drives] &= self.placed[self.rings]
        low, high = np.sort([self.prisms.starts, self.fronts(moment)], axis=0).clip(
            *options.kept[Y]
        )
        return self._cut_by(options.clip).mesh(low, high, shown)

    def outline(self, prism: int, ring: int | None = None) -> Floats:
        """The two ends of every edge of a prism, or of one of its rings."""
        prisms = self.prisms
        slices = np.array([0, prisms.counts[prism]] if ring is None else [ring, ring + 1])
        near, far = (
            np.insert(prisms.sections[prism], Y, y, axis=1)
            for y in prisms.starts[prism] + slices * prisms.steps[prism]
        )
        pairs = [(near, far), *((end, np.roll(end, 1, axis=0)) for end in (near, far))]
        return np.concatenate([np.stack(pair, axis=1) for pair in pairs])

    def boxes(self) -> Floats:
        """By prism: the low and high x, y and depth."""
        prisms = self.prisms
        across = np.sort([prisms.starts, prisms.starts + prisms.counts * prisms.steps], axis=0).T
        sides = np.stack([prisms.sections.min(axis=1), prisms.sections.max(axis=1)], axis=2)
        return np.stack([sides[:, 0], across, sides[:, 1]], axis=1)
