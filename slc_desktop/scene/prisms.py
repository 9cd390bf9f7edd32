"""Solids with one section all the way across strike: units, drives, and all the rings of a drive.

Where two of them touch, the face between them is left out. That leaves only the skin of the mine.
"""

from functools import cached_property

import numpy as np

from slc_desktop.mine.arrays import Floats, Ints, Mask
from slc_desktop.mine.geometry.boxes import DEPTH, X, Y
from slc_desktop.scene.mesh import INSET, NO_FRONT, Mesh, joined, polygons, twins
from slc_desktop.scene.options import ClipPlane

# Metres. Closer edges touch, and a thinner face is left out.
_CLOSE = 0.05


def padded(sections: Floats, corners: int) -> Floats:
    """With the last corner repeated, until there are so many."""
    return sections[:, np.minimum(np.arange(corners), sections.shape[1] - 1)]


class Prisms:
    """`sections` are corners of x and depth, anticlockwise in the long section.

    A prism has `counts` slices, which take the rows of the colour table from `colour_rows` on.
    The first slice begins at the y `starts`, and each is `steps` long, which may be negative.
    """

    def __init__(
        self, sections: Floats, starts: Floats, steps: Floats, counts: Ints, colour_rows: Ints
    ) -> None:
        self.sections, self.starts, self.steps = sections, starts, steps
        self.counts, self.colour_rows = counts, colour_rows
        ends = np.stack([sections, np.roll(sections, -1, axis=1)], axis=2)
        real = np.abs(ends[:, :, 1] - ends[:, :, 0]).max(axis=2) > INSET
        #: By side: the prism that it belongs to, and its two corners.
        self._owners, self._edges = np.nonzero(real)[0], ends[real]

    def cut(self, plane: ClipPlane | None) -> "Prisms":
        """A plane across strike leaves the sections whole: the caller shortens the prisms."""
        if plane is None or plane.axis == Y:
            return self
        column = (X, DEPTH).index(plane.axis)
        inside = (self.sections[..., column] - plane.place) * (-1 if plane.flipped else 1)
        sections = padded(self.sections, self.sections.shape[1] + 3)
        sections[(inside <= 0).all(axis=1)] = 0
        for row in np.flatnonzero((inside > 0).any(axis=1) & (inside < 0).any(axis=1)):
            sections[row] = padded(_cut(self.sections[row], inside[row])[None], sections.shape[1])
        return Prisms(sections, self.starts, self.steps, self.counts, self.colour_rows)

    @cached_property
    def _twins(self) -> Ints:
        keys = np.rint(self._edges / _CLOSE + 0.123).astype(np.int64)
        way = keys[:, 1] - keys[:, 0]
        back = np.where(way[:, 0] == 0, way[:, 1], way[:, 0]) < 0
        return twins(np.where(back[:, None, None], keys[:, ::-1], keys).reshape(-1, 4), back)

    @cached_property
    def _hubs(self) -> Floats:
        """A point of each section from which all its sides can be seen."""
        hubs = (self.sections.min(axis=1) + self.sections.max(axis=1)) / 2
        ways = np.roll(self.sections, -1, axis=1) - self.sections
        inward = ways[..., ::-1] * [1, -1] / np.maximum(np.hypot(*ways.T).T, INSET)[..., None]
        for corner, normal in zip(self.sections.swapaxes(0, 1), inward.swapaxes(0, 1), strict=True):
            hubs -= np.minimum(((hubs - corner) * normal).sum(axis=1), 0)[:, None] * normal
        return np.asarray(hubs)

    def slice_at(self, rows: Ints, y: Floats) -> Floats:
        """How many slices from its start a y is in each of these prisms."""
        slices = (y - self.starts[rows]) / self.steps[rows]
        return np.asarray(np.clip(slices, INSET, self.counts[rows] - INSET))

    def mesh(self, low: Floats, high: Floats, shown: Mask, fronts: Floats | None = None) -> Mesh:
        """Each prism from the y `low` to `high`. `fronts` is the y of its working face, or NaN."""
        shown = shown & (high > low + INSET)
        sides = np.flatnonzero(shown[self._owners])
        owners, twin = self._owners[sides], self._twins[sides]
        beside = self._owners[twin]
        covered = (twin >= 0) & shown[beside]
        near, far = low[owners], high[owners]
        hidden_from = np.where(covered, np.clip(low[beside], near, far), far)
        hidden_to = np.where(covered, np.clip(high[beside], near, far), far)
        spans = np.column_stack([np.append(near, hidden_to), np.append(hidden_from, far)])
        bare = spans[:, 1] - spans[:, 0] > _CLOSE
        fronts = np.full(len(low), np.nan) if fronts is None else fronts
        return joined(
            self._walls(np.tile(sides, 2)[bare], spans[bare], fronts),
            self._ends(sides, near, fronts, -1),
            self._ends(sides, far, fronts, 1),
        )

    def _walls(self, sides: Ints, spans: Floats, fronts: Floats) -> Mesh:
        owners, y = self._owners[sides], spans[:, [0, 0, 1, 1]]
        corners = _placed(self._edges[sides][:, [0, 1, 1, 0]], y)
        along, front = self.slice_at(owners[:, None], y), _from_front(y, fronts[owners, None])
        return polygons(corners, owners, self.colour_rows[owners], (0, 1, 1, 0), along, front)

    def _ends(self, sides: Ints, y: Floats, fronts: Floats, facing: int) -> Mesh:
        owners = self._owners[sides]
        fans = np.concatenate([self._edges[sides][:, ::facing], self._hubs[owners, None]], axis=1)
        along = np.floor(self.slice_at(owners, y - facing * INSET))[:, None] + 0.5
        front = _from_front(y, fronts[owners])[:, None]
        corners = _placed(fans, y[:, None])
        return polygons(corners, owners, self.colour_rows[owners], (0, 0, 0.5), along, front)


def _placed(corners: Floats, y: Floats) -> Floats:
    points = np.empty((*corners.shape[:2], 3))
    points[..., X], points[..., Y], points[..., DEPTH] = corners[..., 0], y, corners[..., 1]
    return points


def _from_front(y: Floats, fronts: Floats) -> Floats:
    return np.where(np.isnan(fronts), NO_FRONT, np.abs(y - fronts))


def _cut(section: Floats, inside: Floats) -> Floats:
    """The part of a polygon in which `inside`, a number at each corner, is not negative."""
    kept = []
    for here in range(len(section)):
        before = here - 1
        if inside[before] * inside[here] < 0:
            share = inside[before] / (inside[before] - inside[here])
            kept.append(section[before] + (section[here] - section[before]) * share)
        if inside[here] >= 0:
            kept.append(section[here])
    return np.array(kept)
