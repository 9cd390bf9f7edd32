"""Shafts, raises, ramps and drifts, as far as they are driven."""

from itertools import pairwise

import numpy as np

from slc_desktop.mine.arrays import Floats, Ints, Mask
from slc_desktop.mine.geometry.boxes import DEPTH, X, Y, footprints, unit_boxes
from slc_desktop.mine.geometry.routes import Routes
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.inputs.rows import Heading
from slc_desktop.mine.rings.outline import centre_lines
from slc_desktop.mine.rings.table import ring_table
from slc_desktop.scene.mesh import Mesh, cut_lines, joined, polygons
from slc_desktop.scene.options import KIND, ViewOptions

# Metres. The project holds no size for a shaft or a raise, so these are only for show.
_DIAMETERS = {"shaft": 6.0, "raise": 3.0}
# Metres. Faces in one plane would flicker, so each kind is a little smaller than the last.
_APART = 0.1
_SQUARE = np.array([[1, 1], [-1, 1], [-1, -1], [1, -1]]) / 2
_ROUND = np.array([[np.cos(turn), np.sin(turn)] for turn in np.arange(8) * np.pi / 4]) / 2


class Tunnels:
    """Straight pieces of the headings' routes.

    Where an area has drives on a level, they take the place of the route's production drifts.
    """

    def __init__(self, project: Project) -> None:
        self._project, self._boxes = project, unit_boxes(project)
        self._kinds = {kind.id: row for row, kind in enumerate(project.kinds)}
        self._units: dict[tuple[str | None, str], list[int]] = {}
        for row, unit in enumerate(project.units):
            for area in (unit.area, None):
                self._units.setdefault((area, unit.level), []).append(row)
        self._drive_unit, self._drives = ring_table(project).drive_unit, centre_lines(project)
        #: By drive: its low and high y, its heading, and its stretch of that heading.
        self._drive_spans = np.sort(self._drives[..., Y], axis=1)
        self._drive_headings = np.full(len(self._drives), -1)
        self._drive_stretches = np.tile([0.0, 1.0], (len(self._drives), 1))
        ore = footprints(project)
        routes = Routes(project, ore)
        pieces = [
            self._pieces(routes, row, heading)
            for row, heading in enumerate(project.development)
            if ore and heading.length > 0
        ]
        table = np.concatenate([np.zeros((0, 11)), *pieces])
        table = table[(np.abs(table) < 1e9).all(axis=1) & (table[:, 7] > table[:, 6])]
        #: By piece, as is all that follows.
        self.ends, self._stretches = table[:, :6].reshape(-1, 2, 3), table[:, 6:8]
        #: `units` is the unit that a production drift runs under, or -1.
        self.headings, self.kinds, self.units = table[:, 8:].T.astype(np.int64)
        # A route's production drifts have the mean length. Here each ends with its own unit.
        under = np.flatnonzero(self.units >= 0)
        self.ends[under, 1, Y] = np.fmax(
            self._boxes[self.units[under], Y, 1], self.ends[under, 0, Y] + 1
        )
        shapes = [kind.shape for kind in project.kinds]
        design = project.design
        section = np.nan_to_num([design.drive_width, design.drive_height]).clip(1, 50)
        sizes = np.array(
            [np.full(2, _DIAMETERS[s]) if s in _DIAMETERS else section for s in shapes]
        )
        self._sizes = sizes.reshape(-1, 2)[self.kinds] - _APART * (1 + self.kinds[:, None] % 5)
        # A ramp runs on by half its width, which closes its corners.
        ramps = np.array([shape == "ramp" for shape in shapes], dtype=bool)[self.kinds]
        self._beyond = np.where(ramps, 0.49 * self._sizes[:, 0], _APART)
        self._round = np.array([shape in _DIAMETERS for shape in shapes], dtype=bool)[self.kinds]
        floors = {level.id: level.depth + level.height for level in project.levels}
        level_floors = np.array([floors.get(h.level, 0.0) for h in project.development])
        drifts = np.array([shape == "drift" for shape in shapes], dtype=bool)[self.kinds]
        self.ends[drifts, :, DEPTH] = level_floors[self.headings[drifts], None]
        self.ends[~self._round, :, DEPTH] -= section[1] / 2

    def _pieces(self, routes: Routes, row: int, heading: Heading) -> Floats:
        """The two ends, the stretch of the heading, and the rows of heading, kind and unit."""
        lines = list(routes.lines(heading.key))
        if not lines:
            return np.zeros((0, 11))
        kind = self._kinds[heading.kind]
        own = np.array(self._units.get((heading.area, heading.level), []), dtype=np.int64)
        ends = np.array([pair for line in lines for pair in pairwise(line)])
        units, drives = np.full(len(ends), -1), np.zeros(0, np.int64)
        if len(lines) > 1 and len(own):
            left, right = self._boxes[own, X].T
            x = ends[1:, 0, X, None]
            units[1:] = own[
                np.nan_to_num(np.maximum(left - x, x - right), nan=np.inf).argmin(axis=1)
            ]
            kept = ~np.isin(units, self._drive_unit) | (units < 0)
            ends, units = ends[kept], units[kept]
            if self._project.kinds[kind].opens_units:
                drives = np.flatnonzero(np.isin(self._drive_unit, own))
                drives = drives[np.argsort(self._drives[drives, 0, X])]
        spans = self._drive_spans
        spans[drives, 0] = np.minimum(spans[drives, 0], ends[0, 0, Y])
        lengths = np.append(np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1), np.diff(spans[drives]))
        marks = np.append(0, lengths.cumsum()) / max(lengths.sum(), 1e-9)
        stretches = np.column_stack([marks[:-1], marks[1:]])
        self._drive_headings[drives], self._drive_stretches[drives] = row, stretches[len(ends) :]
        rows = np.tile([row, kind], (len(ends), 1))
        return np.column_stack([ends.reshape(-1, 6), stretches[: len(ends)], rows, units])

    def drives_driven(self, driven: Floats) -> Floats:
        """The low and high y of each drive, from the share of each heading that is driven."""
        share = _part(np.append(driven, 1.0)[self._drive_headings], self._drive_stretches)
        low, high = self._drive_spans.T
        return np.column_stack([low, low + (high - low) * share])

    def on_show(self, options: ViewOptions) -> Mask:
        project = self._project
        kinds = np.array([options.shows(KIND + kind.id) for kind in project.kinds], dtype=bool)
        levels = np.array([options.level in (None, h.level) for h in project.development], bool)
        shown: Mask = kinds[self.kinds] & levels[self.headings]
        return shown

    def driven(self, options: ViewOptions, driven: Floats, drawn: Floats) -> tuple[Ints, Floats]:
        """Rows of the pieces, and their ends. A production drift is lost with its unit's ore."""
        reach = _part(driven[self.headings], self._stretches)
        under = np.flatnonzero(np.append(drawn, 0)[self.units] > 0)
        share, (near, far) = drawn[self.units[under]], self._boxes[self.units[under], Y].T
        left = _part(far - share * (far - near), self.ends[under, :, Y]) * (share < 1 - 1e-6)
        reach[under] = np.minimum(reach[under], left)
        return cut_lines(self.ends, options.kept, last=reach * self.on_show(options))

    def planned(self, options: ViewOptions, driven: Floats) -> Floats:
        """The ends of what is still to be driven, without the production drifts."""
        reach = _part(driven[self.headings], self._stretches)
        return cut_lines(
            self.ends, options.kept, reach, 1.0 * (self.on_show(options) & (self.units < 0))
        )[1]

    def mesh(self, rows: Ints, ends: Floats) -> Mesh:
        """Each face belongs to a heading, and has that heading's row of the colour table."""
        way = ends[:, 1] - ends[:, 0]
        way *= (self._beyond[rows] / np.linalg.norm(way, axis=1))[:, None]
        ends = ends + way[:, None] * [[-1], [1]]
        return joined(
            *(
                _tubes(ends[own], self._sizes[rows[own]], section, self.headings[rows[own]])
                for own, section in ((self._round[rows], _ROUND), (~self._round[rows], _SQUARE))
            )
        )


def _part(reached: Floats, stretches: Floats) -> Floats:
    """The share of each stretch that lies before a place."""
    start, end = stretches.T
    return np.asarray(np.clip((reached - start) / np.maximum(end - start, 1e-12), 0, 1))


def _tubes(ends: Floats, sizes: Floats, section: Floats, owners: Ints) -> Mesh:
    way = ends[:, 1] - ends[:, 0]
    way /= np.linalg.norm(way, axis=1)[:, None]
    side = np.cross(way, [0, 0, 1.0])
    side[np.abs(way[:, DEPTH]) > 1 - 1e-9] = 1, 0, 0
    side /= np.linalg.norm(side, axis=1)[:, None]
    rim = section @ (np.stack([side, np.cross(way, side)], axis=1) * sizes[..., None])
    first, last = ends[:, :1] + rim, ends[:, 1:] + rim
    walls = np.stack([first, np.roll(first, -1, axis=1), np.roll(last, -1, axis=1), last], axis=2)
    fan = np.array(
        [[0, corner, corner + 1, corner + 2] for corner in range(1, len(section) - 2, 2)]
    )
    faces = np.concatenate([walls, first[:, fan[:, ::-1]], last[:, fan]], axis=1)
    owners = np.repeat(owners, faces.shape[1])
    return polygons(faces.reshape(-1, 4, 3), owners, owners)
