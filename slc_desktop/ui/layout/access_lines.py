"""The routes of the headings, as one view shows them."""

from dataclasses import dataclass
from itertools import islice, pairwise
from math import inf

import numpy as np

from slc_desktop.mine.arrays import Floats, Ints
from slc_desktop.mine.geometry.boxes import DEPTH, X
from slc_desktop.mine.geometry.routes import Routes
from slc_desktop.ui.layout.scene import Scene, View, ViewPlane


@dataclass(frozen=True)
class AccessLines:
    """Each segment with its heading's row, its kind's row, and its stretch of the heading."""

    segments: Floats
    headings: Ints
    kinds: Ints
    stretches: Floats


# The last lines of each view, with all that they depend on: most edits leave them as they are.
_last: dict[View, tuple[object, AccessLines]] = {}


def access_lines(scene: Scene, cut: ViewPlane) -> AccessLines:
    project, design = scene.project, scene.project.design
    inputs = (
        (
            cut,
            project.levels,
            project.kinds,
            design.dip,
            design.drift_spacing,
            design.ramp_gradient,
        ),
        # The long section does not show the production drifts, which follow the plan area.
        {at: ore[:4] if cut.view is View.LONG else ore for at, ore in scene.footprints.items()},
        [(h.kind, h.area, h.level, h.length > 0) for h in project.development],
    )
    if cut.view not in _last or _last[cut.view][0] != inputs:
        _last[cut.view] = inputs, _traced(scene, cut)
    return _last[cut.view][1]


def _traced(scene: Scene, cut: ViewPlane) -> AccessLines:
    table = np.array(_segments(scene, cut) if scene.footprints else []).reshape(-1, 8)
    table = table[np.isfinite(table).all(axis=1) & (table[:, :3] != table[:, 3:6]).any(axis=1)]
    ends, (headings, kinds) = table[:, :6].reshape(-1, 2, 3), table[:, 6:].T.astype(np.intp)
    lengths = np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1)
    totals = np.bincount(headings, lengths)
    reached = lengths.cumsum() - (totals.cumsum() - totals)[headings]
    stretches = np.column_stack([reached - lengths, reached]) / totals[headings, None]
    # The plan of the first level leaves out the turns of a ramp above it.
    top = next((k.depth for k in scene.levels if k.id == cut.level and cut.view is View.PLAN), -inf)
    shown = ends[..., DEPTH].max(axis=1) > top
    ends[..., DEPTH] = scene.drawn_depths(ends[..., DEPTH])
    segments = ends[..., cut.view.value].reshape(-1, 4)
    return AccessLines(segments[shown], headings[shown], kinds[shown], stretches[shown])


def _segments(scene: Scene, cut: ViewPlane) -> list[tuple[float, ...]]:
    """The two ends in the mine, the heading's row and the kind's row.

    In a section, one line stands for all the drifts of a heading, and shows their progress.
    """
    project, view = scene.project, cut.view
    table: list[tuple[float, ...]] = []
    routes = Routes(project, scene.footprints)
    kinds = {kind.id: row for row, kind in enumerate(project.kinds)}
    levels = {level.id for level in scene.levels if view is not View.PLAN or level.id == cut.level}
    areas = {None, *([scene.zones.area_at(cut.x)] if view is View.CROSS else scene.zones.areas)}
    for row, heading in enumerate(project.development):
        if heading.level in levels and heading.area in areas and heading.length > 0:
            lines = list(islice(routes.lines(heading.key), 1 if view is View.LONG else None))
            if view is View.CROSS and lines[1:]:
                lines = [min(lines[1:], key=lambda line: abs(line[0][X] - cut.x))]
            for line in lines:
                table += [(*a, *b, row, kinds[heading.kind]) for a, b in pairwise(line)]
    return table
