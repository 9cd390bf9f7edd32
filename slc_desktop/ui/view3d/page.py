"""The 3D page. All that it shows comes from the document."""

from dataclasses import replace
from functools import partial

import numpy as np
from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QAction, QColor, QFontMetricsF, QKeySequence, QPainter, QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QVBoxLayout, QWidget

from slc_desktop import figures
from slc_desktop.mine.arrays import Floats
from slc_desktop.scene.blocks import BlockSkin
from slc_desktop.scene.camera import PRESETS, OrbitCamera
from slc_desktop.scene.mesh import Hit
from slc_desktop.scene.mine_scene import MineScene, box_corners
from slc_desktop.scene.options import BLOCKS, RINGS
from slc_desktop.ui.charts.pictures import Picture, copy_picture, save_picture
from slc_desktop.ui.common.dialogs import plain_label, set_role
from slc_desktop.ui.common.file_dialogs import ask_open_path
from slc_desktop.ui.common.lazy import WhenVisible
from slc_desktop.ui.common.tasks import TaskRunner
from slc_desktop.ui.common.theme import LIGHT, Colours, colours
from slc_desktop.ui.document.document import Document
from slc_desktop.ui.importing import BLOCK_FILES
from slc_desktop.ui.layout.colouring import FINDING, START
from slc_desktop.ui.layout.legend import FlowingLegend, LegendEntry
from slc_desktop.ui.layout.playback import Playback
from slc_desktop.ui.layout.state import LayoutState
from slc_desktop.ui.view3d.block_layer import BlockLayer, BlockViewDialog
from slc_desktop.ui.view3d.controls import ALL, FIT, LOOKS, ViewControls
from slc_desktop.ui.view3d.exhibit import Exhibit, Instant, Tableau
from slc_desktop.ui.view3d.opengl import renderer
from slc_desktop.ui.view3d.printing import paint_tableau
from slc_desktop.ui.view3d.tips import selection_at, tip_of
from slc_desktop.ui.view3d.view import MineView

NO_OPENGL = (
    "The mine cannot be shown in 3D, because OpenGL 2.1 is not available here.\n"
    "All else works as usual. The report is written without its 3D pictures.\n"
    "The manual's page on the 3D view says what to install."
)
_HINT = "Drag to orbit. Pan with the right or middle button. Zoom with the wheel. Click to select."


class _LegendStrip(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._entries: list[LegendEntry] = []
        self.setFixedHeight(24)

    def show_entries(self, entries: list[LegendEntry]) -> None:
        if entries != self._entries:
            self._entries = entries
            self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        metrics = QFontMetricsF(self.font())
        legend = FlowingLegend(self._entries, colours(), metrics, self.width() - 16)
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(colours().canvas))
            legend.paint(painter, 8, 2)
        self.setFixedHeight(round(legend.height) + 4)


class View3DPage(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document, self.state = document, LayoutState(document, self)
        self.exhibit: Exhibit | None = None
        self.runner = TaskRunner(self)
        self.controls, self.blocks = ViewControls(), BlockLayer()
        self.controls.rows.addWidget(self.blocks)
        self.view, self.legend = MineView(self._compose, self._describe), _LegendStrip()
        self.playback = Playback(self.state)
        self.message = plain_label("", "muted")
        self.message.setContentsMargins(8, 2, 8, 2)
        self.message.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        #: What the camera is to hold, once there is an exhibit.
        self._framing = FIT
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        for widget in (self.controls, self.view, self.legend, self.playback, self.message):
            column.addWidget(widget, widget is self.view)
        self.setFocusProxy(self.view)
        self._connect()
        self._bind_keys()
        self._opened()

    def _connect(self) -> None:
        document, controls = self.document, self.controls
        changes = document.project_changed, document.result_changed, document.ring_result_changed
        WhenVisible(self, self._prepare, *changes, document.opened, controls.changed)
        document.opened.connect(self._opened)
        for signal in (self.state.changed, self.blocks.changed):
            signal.connect(self.view.refresh)
        self.blocks.changed.connect(self._advise)
        controls.look_requested.connect(self.look)
        controls.blocks_requested.connect(self._ask_blocks)
        controls.pictures.addAction(
            "Save as &PNG…", lambda: save_picture(self, self.picture(), ".png")
        )
        controls.pictures.addAction("&Copy", lambda: copy_picture(self, self.picture()))
        self.view.clicked.connect(self._select)
        self.view.fit_requested.connect(lambda: self.look(FIT))

    def _bind_keys(self) -> None:
        keys = {key: partial(self.look, name) for name, (_, key, _) in LOOKS.items()}
        zooms = {"+": 1.25, "=": 1.25, "-": 0.8}
        others = {
            "Space": self.playback.toggle,
            "Esc": self.document.select,
            "Z": self._zoom_to_selection,
        }
        for key, run in (
            keys | others | {k: partial(self.view.zoom, f) for k, f in zooms.items()}
        ).items():
            action = QAction(self.view)
            action.setShortcut(QKeySequence(key))
            action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
            action.triggered.connect(lambda _=False, run=run: run())
            self.view.addAction(action)

    def _opened(self) -> None:
        self.exhibit, self._framing = None, FIT
        self.controls.reset()
        self.blocks.take(None)
        self.view.refresh()
        self.controls.changed.emit()

    def _prepare(self) -> None:
        """Shapes and colours are worked out in the background, while the old picture stays."""
        document, options, old = self.document, self.controls.options, self.exhibit
        project, result, rings = document.project, self.state.result, document.current_ring_result
        rings = rings if rings and rings.verified else None
        same = old and old.project is project and old.scene.with_rings == options.shows(RINGS)
        current = old if old and same and old.result is result and old.rings is rings else None
        if current and current.is_tinted(options.colour_by):
            self.runner.abandon()
            self._show(current)
            return

        def work(_: object) -> Exhibit:
            scene = old.scene if old and same else MineScene(project, options.shows(RINGS))
            exhibit = current or Exhibit(scene, result, rings)
            exhibit.prepare(options.colour_by)
            return exhibit

        self.runner.start(work, self._show)
        self._advise()

    def _show(self, exhibit: Exhibit) -> None:
        first, self.exhibit = self.exhibit is None, exhibit
        self.controls.offer_for(exhibit)
        options = self.controls.options
        self.blocks.place(exhibit.scene.grid, exhibit.scene.limits(options))
        if first:
            self.view.look(OrbitCamera(), self._held(exhibit))
        elif self.view.fitted is not None:
            self.view.look(self.view.camera, self._held(exhibit))
        self.view.refresh()
        self._advise()

    def _held(self, exhibit: Exhibit) -> Floats:
        scene, options, everything = exhibit.scene, self.controls.options, self._framing == ALL
        points = [scene.points(options, whole=everything)]
        if everything:
            points += [box_corners(extent) for _, extent in self._guests(exhibit)]
        return np.vstack(points)

    def _guests(self, exhibit: Exhibit) -> list[tuple[str, Floats]]:
        """What is on show from other files: its name, and its lowest and highest corner."""
        guests = exhibit.scene.reference_extents(self.controls.options)
        if (shown := self.blocks.shown) and len(shown.body.mesh.points):
            guests.append(("The block model", shown.body.mesh.extent))
        return guests

    def look(self, name: str) -> None:
        """A preset, or a way of fitting."""
        if exhibit := self.exhibit:
            camera, self._framing = self.view.camera, ALL if name == ALL else FIT
            camera = camera.preset(name, exhibit.scene.grid.azimuth) if name in PRESETS else camera
            self.view.look(camera, self._held(exhibit))
            self.view.setFocus()

    def _zoom_to_selection(self) -> None:
        if self.exhibit and len(points := self.exhibit.selected_points(self.document.selection)):
            self.view.look(
                self.view.camera.fitted(points, (self.view.width() / 4, self.view.height() / 4))
            )

    def _instant(self, exhibit: Exhibit) -> Instant | None:
        period, step = self.document.period, self.document.step
        if exhibit.rings and step is not None:
            return Instant(0, min(step, exhibit.rings.accounts.steps - 1))
        return Instant(period + self.state.phase) if exhibit.result and period is not None else None

    def tableau(self, theme: Colours) -> Tableau | None:
        if (exhibit := self.exhibit) is None:
            return None
        options, when = self.controls.options, self._instant(exhibit)
        if not exhibit.is_tinted(options.colour_by):
            options = replace(options, colour_by=exhibit.any_tinted)
        tableau = exhibit.tableau(options, theme, when, self.document.selection)
        dated = when or exhibit.choice(options.colour_by) in (START, FINDING)
        stale = "Stale schedule" if dated and self.document.stale and exhibit.result else ""
        caption = ". ".join(filter(None, (tableau.caption, stale)))
        return self.blocks.added_to(replace(tableau, caption=caption))

    def _compose(self) -> Tableau | None:
        tableau = self.tableau(colours())
        self.legend.show_entries(tableau.legend if tableau else [])
        return tableau

    def _describe(self, hit: Hit) -> list[str]:
        if hit.layer == BLOCKS or self.exhibit is None:
            return self.blocks.tip(hit.owner)
        return tip_of(
            self.state, self.exhibit, hit, self.exhibit.choice(self.controls.options.colour_by)
        )

    def _select(self, hit: Hit | None, adding: bool) -> None:
        document = self.document
        if self.exhibit is None or self.exhibit.project is not document.project:
            return
        picked, held = selection_at(self.exhibit, hit), document.selection
        if adding:
            picked = held.without(picked) if held.holds(picked) else held.joined(picked)
        document.set_selection(picked)

    def _advise(self) -> None:
        warnings = self._warnings(self.exhibit) if self.exhibit else []
        self.message.setText(" ".join(warnings) or (_HINT if self.exhibit else "Drawing…"))
        self.message.setWordWrap(bool(warnings))
        set_role(self.message, "warning" if warnings else "muted")

    def _warnings(self, exhibit: Exhibit) -> list[str]:
        scene = exhibit.scene
        damaged = [
            f"{s.reference.name} cannot be shown: {s.damage}." for s in scene.surfaces if s.damage
        ]
        far = [
            f"{name} lies {figures.amount(metres / 1000, 'km')} from the mine. "
            "Check the origin under Tables > Design, survey."
            for name, extent in self._guests(exhibit)
            if (metres := scene.distance_to(extent)) > 5000
        ]
        return (damaged + far)[:2]

    def _ask_blocks(self) -> None:
        if path := ask_open_path(self, "Choose a block model", BLOCK_FILES):
            dialog = BlockViewDialog(self, path, self.document.project.elements)
            dialog.read.connect(self._take_blocks)
            dialog.open()

    def _take_blocks(self, skin: BlockSkin) -> None:
        project = self.document.project
        first = project.survey and skin.elements[:1] == project.elements[:1]
        self.blocks.take(skin, project.survey.cut_off if project.survey and first else None)

    def picture(self) -> Picture:
        """Of the view as it stands, in light colours."""
        tableau, camera = self.tableau(LIGHT), self.view.camera
        size = QSize(self.view.width(), self.view.height() + self.legend.height())

        def paint(painter: QPainter, rect: QRectF, scale: float) -> None:
            if tableau:
                painter.scale(scale, scale)
                paint_tableau(painter, QRectF(rect.topLeft(), rect.size() / scale), tableau, camera)

        return Picture(f"{self.document.project.name} 3D".strip(), size, paint)


def page_for(document: Document) -> QWidget:
    """The 3D page, or a notice where there is no OpenGL."""
    if renderer() is not None:
        return View3DPage(document)
    notice = plain_label(NO_OPENGL, "muted", wrap=True)
    notice.setAlignment(Qt.AlignmentFlag.AlignCenter)
    return notice
