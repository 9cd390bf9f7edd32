"""Paints the mine in batches: one call for each colour, and only what is in sight."""

from itertools import cycle, starmap

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from slc_desktop.mine.arrays import Floats, Ints
from slc_desktop.mine.geometry.links import link_key
from slc_desktop.mine.inputs.project import Project
from slc_desktop.ui.common.theme import Colours
from slc_desktop.ui.layout.batches import fill_rects, outline_rects, stroke, with_sizes
from slc_desktop.ui.layout.camera import Camera
from slc_desktop.ui.layout.colouring import INK
from slc_desktop.ui.layout.picture import LayoutPicture
from slc_desktop.ui.layout.ring_painting import mark_drives, paint_rings
from slc_desktop.ui.layout.scene import View

BY_HAND = "#b0177a"
_EMPTY = 1 - 1e-6


def pen(
    colour: str | QColor, width: float = 1.0, style: Qt.PenStyle = Qt.PenStyle.SolidLine
) -> QPen:
    return QPen(QColor(colour), width, style)


def kind_colours(project: Project, colours: Colours) -> list[str]:
    """None is like the selection, or lost on the units. The first kind of drift is grey."""
    others = cycle([*(colours.series[n] for n in (0, 2, 4, 3)), "#8c6bd1", "#8c5a2b"])
    drift = next((kind for kind in project.kinds if kind.shape == "drift"), None)
    return [colours.muted if kind is drift else next(others) for kind in project.kinds]


def with_heads(arrows: Floats, size: float = 6.0) -> Floats:
    way, tips = arrows[:, 2:] - arrows[:, :2], arrows[:, 2:]
    way = way * size / np.maximum(np.hypot(*way.T), 1e-9)[:, None]
    side = way[:, ::-1] * [-0.55, 0.55]
    return np.vstack(
        [arrows, np.hstack([tips - way + side, tips]), np.hstack([tips - way - side, tips])]
    )


def paint_mine(painter: QPainter, picture: LayoutPicture, camera: Camera, colours: Colours) -> None:
    rows = picture.section.rows
    pixels = camera.pixels(picture.section.rects[rows])
    seen = camera.sees(pixels)
    rows, pixels = rows[seen], np.rint(pixels[seen])
    size = picture.section.unit_size * camera.scale
    gap = (pixels[:, 2:] - pixels[:, :2] > 3) * (2.0 if size > 60 else 1.0)
    pixels[:, 2:] = np.maximum(pixels[:, 2:] - gap, pixels[:, :2] + 1)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
    rings, plain = picture.section.rings, np.ones(len(rows), dtype=bool)
    if rings is not None:
        plain = ~np.isin(rows, rings.table.drive_unit)
    _units(painter, picture, pixels[plain], rows[plain], colours)
    _headings(painter, picture, camera, colours)
    if rings is not None:
        # Over the headings, which would hide the rings of a narrow drive.
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        paint_rings(painter, picture, rings, camera, colours)
    _links(painter, picture, camera, colours)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
    selected = pixels[np.isin(rows, picture.scene.rows(picture.selection.units))]
    if size < 10 and rings is None:
        fill_rects(painter, selected, colours.selection)
    else:
        outline_rects(painter, selected, colours.selection, 3 if size > 30 else 2)
    _labels(painter, picture, pixels[plain], rows[plain], colours)
    if rings is not None:
        mark_drives(painter, picture, rings, camera, colours)


def _units(
    painter: QPainter, picture: LayoutPicture, rects: Floats, rows: Ints, colours: Colours
) -> None:
    """What is drawn leaves a unit from the top, or in the plan from the hanging wall."""
    drawn = picture.moment.drawn[rows]
    fill_rects(painter, rects[drawn > 0], colours.grid)
    ore = rects.copy()
    gone = drawn * (rects[:, 3] - rects[:, 1])
    ore[:, 3 if picture.view is View.PLAN else 1] += -gone if picture.view is View.PLAN else gone
    shades = np.where(drawn < _EMPTY, picture.colouring.shades[rows], -1)
    for shade in np.unique(shades[shades >= 0]):
        fill_rects(painter, ore[shades == shade], picture.colouring.palette[shade])
    drawing = rects[picture.moment.drawing[rows]]
    large = (drawing[:, 2:] - drawing[:, :2]).min(axis=1) > 24
    outline_rects(painter, drawing[large], colours.text, 2)
    outline_rects(painter, drawing[~large], colours.text, 1)


def _headings(painter: QPainter, picture: LayoutPicture, camera: Camera, colours: Colours) -> None:
    lines, scene = picture.section.lines, picture.scene
    pixels = camera.pixels(lines.segments)
    seen = camera.sees(pixels)
    width = float(np.clip(round(0.035 * scene.height * camera.scale), 1, 4))
    if picture.view is not View.LONG and scene.height * camera.scale > 12:
        width = max(width, 2)
    start, end = lines.stretches.T
    driven = ((picture.moment.driven[lines.headings] - start) / (end - start)).clip(0, 1)
    tips = pixels[:, :2] + (pixels[:, 2:] - pixels[:, :2]) * driven[:, None]
    done, begun = np.hstack([pixels[:, :2], tips]), seen & (driven > 1e-6)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, width > 1)
    if picture.selection.headings:
        rows = [
            n
            for n, h in enumerate(scene.project.development)
            if h.key in picture.selection.headings
        ]
        stroke(
            painter, pixels[seen & np.isin(lines.headings, rows)], pen(colours.selection, width + 7)
        )
    planned = QColor(colours.muted)
    planned.setAlpha(110)
    stroke(painter, pixels[seen & (driven < 1)], pen(planned))
    if width > 1:
        stroke(painter, done[begun], pen(colours.canvas, width + 2))
    by_kind = kind_colours(scene.project, colours)
    for kind in np.unique(lines.kinds[begun]):
        end_on = picture.view is View.PLAN and scene.project.kinds[kind].shape in ("shaft", "raise")
        thick = width + 3 * end_on + (scene.project.kinds[kind].scope == "mine")
        stroke(painter, done[begun & (lines.kinds == kind)], pen(by_kind[kind], thick))


def _links(painter: QPainter, picture: LayoutPicture, camera: Camera, colours: Colours) -> None:
    rows, arrows = picture.arrows(camera)
    if not len(rows):
        return
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, len(rows) < 600)
    by_hand = picture.scene.links_by_hand[rows]
    far = np.hypot(*(arrows[:, 2:] - arrows[:, :2]).T) > 44
    selected = np.zeros(len(rows), dtype=bool)
    if picture.selected_links:
        links = picture.scene.project.sequence
        selected[:] = [link_key(links[row]) in picture.selected_links for row in rows]
    if len(rows) < 600:
        stroke(painter, with_heads(arrows[far | by_hand | selected]), pen("#b0ffffff", 3.5))
    stroke(painter, with_heads(arrows[~by_hand], 5), pen(INK))
    stroke(painter, with_heads(arrows[by_hand]), pen(BY_HAND, 1.8))
    stroke(painter, with_heads(arrows[selected], 8), pen(colours.selection, 3))


def _labels(
    painter: QPainter, picture: LayoutPicture, pixels: Floats, rows: Ints, colours: Colours
) -> None:
    metrics, units = painter.fontMetrics(), picture.scene.project.units
    sizes = pixels[:, 2:] - pixels[:, :2]
    margin = 14 if picture.links else 4
    roomy = (sizes[:, 0] > 30 + margin) & (sizes[:, 1] > metrics.height() + margin / 2)
    rects = starmap(QRectF, with_sizes(pixels[roomy]).tolist())
    # Judged by the longest, so that units of one size are labelled alike.
    names = (units[row].id for row in rows[roomy].tolist())
    name_width = metrics.horizontalAdvance(max(names, key=len, default=""))
    for row, rect in zip(rows[roomy].tolist(), rects, strict=True):
        lines = [units[row].id] if name_width <= rect.width() - 4 else []
        if not lines or rect.height() > 2 * metrics.height() + 1.5 * margin:
            lines.append(picture.colouring.label(row))
        if lines := [text for text in lines if metrics.horizontalAdvance(text) <= rect.width() - 4]:
            painter.setPen(QColor(colours.text) if picture.moment.drawn[row] >= 0.5 else INK)
            painter.drawText(rect, Qt.AlignmentFlag.AlignCenter, "\n".join(filter(None, lines)))
