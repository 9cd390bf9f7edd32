"""The report's pages of 3D pictures. They are left out where there is no OpenGL."""

from dataclasses import replace

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QFontMetricsF

from slc_desktop.scene.camera import OrbitCamera
from slc_desktop.scene.mine_scene import MineScene
from slc_desktop.scene.options import GRID, ViewOptions
from slc_desktop.schedule.result import Result
from slc_desktop.schedule.rings.verifier import RingResult
from slc_desktop.ui.common.theme import LIGHT
from slc_desktop.ui.exporting.pages import BODY, PageWriter
from slc_desktop.ui.layout.colouring import START
from slc_desktop.ui.layout.legend import FlowingLegend
from slc_desktop.ui.view3d.exhibit import Exhibit, Instant
from slc_desktop.ui.view3d.opengl import renderer
from slc_desktop.ui.view3d.printing import paint_tableau

#: The pictures of the cave are of the times at which these shares of the tonnes are reached.
_SHARES_MINED = (0.1, 0.35, 0.6, 0.85)
_GAP, _TITLE = 12, 20


def write_mine_pictures(paper: PageWriter, result: Result | RingResult) -> None:
    if renderer() is None:
        return
    scene, camera, options = MineScene(result.project), OrbitCamera(), ViewOptions()
    if isinstance(result, RingResult):
        exhibit, mined = Exhibit(scene, rings=result), np.cumsum(result.accounts.step_mined)
    else:
        exhibit, mined = Exhibit(scene, result), np.cumsum(result.accounts.mined)
    paper.heading("The mine in 3D", needs=BODY.height())
    held = np.vstack([scene.points(options), *scene.grid_lines(options, exhibit.grid_spacing)])
    paint_tableau(
        paper.painter, paper.take(paper.room), exhibit.tableau(options, LIGHT), camera, held
    )
    if mined[-1] > 0:
        stops = np.unique(np.searchsorted(mined, np.multiply(_SHARES_MINED, mined[-1])))
        ends = [Instant(0, n) if exhibit.rings else Instant(n + 1) for n in stops.tolist()]
        _stages(paper, exhibit, camera, ends)


def _stages(paper: PageWriter, exhibit: Exhibit, camera: OrbitCamera, ends: list[Instant]) -> None:
    options = ViewOptions(colour_by=START, hidden=frozenset([GRID]))
    tableaux = [exhibit.tableau(options, LIGHT, end) for end in ends]
    paper.heading("How the cave advances", needs=BODY.height())
    legend = FlowingLegend(tableaux[0].legend, LIGHT, QFontMetricsF(paper.font(12)), BODY.width())
    page, across = paper.take(paper.room), min(len(ends), 2)
    width = (page.width() + _GAP) / across
    height = (page.height() - legend.height) / -(-len(ends) // across)
    for place, tableau in enumerate(tableaux):
        row, column = divmod(place, across)
        box = QRectF(column * width, row * height, width - _GAP, height - _GAP)
        box.translate(page.topLeft())
        paper.write(QRectF(box.left(), box.top(), box.width(), _TITLE), tableau.caption, bold=True)
        bare, held = replace(tableau, legend=[], caption=""), exhibit.scene.points(options)
        paint_tableau(paper.painter, box.adjusted(0, _TITLE, 0, 0), bare, camera, held)
        paper.rule(box)
    paper.painter.setFont(paper.font(12))
    legend.paint(paper.painter, page.left(), page.bottom() - legend.height)
