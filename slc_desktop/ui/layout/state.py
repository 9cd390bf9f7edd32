"""What the three views share. Shapes and colours are worked out when first asked for."""

from collections.abc import Iterable
from enum import Enum

import numpy as np
from PySide6.QtCore import QObject, Signal

from slc_desktop.mine.geometry.boxes import X
from slc_desktop.mine.geometry.links import LinkKey
from slc_desktop.mine.rings.table import ring_table, sums
from slc_desktop.schedule.progress import Moment, RingProgress, ScheduleProgress, as_designed
from slc_desktop.schedule.result import Result
from slc_desktop.schedule.rings.verifier import RingResult
from slc_desktop.ui.document.document import Document, Selection
from slc_desktop.ui.layout.colouring import Colouring, choices, colouring
from slc_desktop.ui.layout.picture import LayoutPicture, Section
from slc_desktop.ui.layout.scene import Scene, View, ViewPlane


class Tool(Enum):
    SELECT = "Select"
    DRAW = "Draw"
    SPLIT = "Split"
    LINK = "Link"
    RINGS = "Rings"


class LayoutState(QObject):
    changed = Signal()

    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self.document = document
        self.tool = Tool.SELECT
        self.snap = self.show_links = True
        self.selected_links: frozenset[LinkKey] = frozenset()
        self._colour_by = self._level = ""
        self._x: float | None = None
        self.phase = 1.0
        self._forget()
        document.opened.connect(self._opened)
        document.project_changed.connect(self._forget)
        document.result_changed.connect(self._forget)
        document.ring_result_changed.connect(self._forget)
        document.selection_changed.connect(self._follow_selection)
        document.period_changed.connect(self.changed)

    def _forget(self) -> None:
        self._scene: Scene | None = None
        self._sections: dict[View, Section] = {}
        self._colouring: Colouring | None = None
        self._shown: tuple[float | None, Moment] | None = None
        self._progress: ScheduleProgress | None = None
        self._stepped: tuple[RingProgress, int, Moment] | None = None
        self.selected_links = frozenset()
        if self.tool is Tool.RINGS and not self.document.project.drives:
            self.tool = Tool.SELECT
        self.changed.emit()

    def _opened(self) -> None:
        self._level, self._x, self.tool = "", None, Tool.SELECT
        self.changed.emit()

    def _follow_selection(self) -> None:
        """The plan and the cross-section move to the selection, unless they show part of it."""
        selection = self.document.selection
        if selection != Selection():
            self.selected_links = frozenset()
        scene = self.scene
        drives = [drive for drive in scene.project.drives if drive.id in selection.drives]
        rows = scene.rows(selection.units | {drive.unit for drive in drives})
        if len(rows := rows[scene.placed[rows]]):
            levels = [scene.project.units[row].level for row in rows]
            if self.level not in levels:
                self._level = levels[0]
            sides = [(drive.x - drive.width / 2, drive.x + drive.width / 2) for drive in drives]
            left, right = (np.array(sides) if sides else scene.boxes[rows, X]).T
            if not ((left <= self.x) & (self.x < right)).any():
                self._x = float(left[0] + right[0]) / 2
        self.changed.emit()

    @property
    def scene(self) -> Scene:
        # Others may hear of an edit first, and ask before `_forget` is called.
        if self._scene is None or self._scene.project is not self.document.project:
            self._scene = Scene(self.document.project)
            self._sections = {}
            self._colouring = self._shown = self._progress = self._stepped = None
        return self._scene

    @property
    def result(self) -> Result | None:
        result = self.document.result
        return result if result and result.verified else None

    @property
    def playing(self) -> bool:
        document = self.document
        return document.step is not None or (
            self.result is not None and document.period is not None
        )

    @property
    def colour_by(self) -> str:
        offered = choices(self.document.project, self.result is not None)
        return self._colour_by if self._colour_by in offered else next(iter(offered))

    @property
    def level(self) -> str:
        """The level of the plan. Until one is chosen, it follows the draw of a ring schedule."""
        names = [level.id for level in self.scene.levels] or [""]
        return next(
            (name for name in (self._level, self._busiest_level()) if name in names), names[0]
        )

    def _busiest_level(self) -> str | None:
        """In the whole period, so that the plan does not jump about from step to step."""
        rings, period = self.document.current_ring_result, self.document.period
        if rings is None or period is None or period >= rings.accounts.periods:
            return None
        tonnes = rings.accounts.unit_tonnes * rings.accounts.draw[:, period]
        table = ring_table(rings.project)
        levels = np.full(table.unit_count, -1)
        levels[table.drive_unit] = table.drive_level
        return rings.project.levels[int(sums(tonnes, levels, table.level_count).argmax())].id

    @property
    def x(self) -> float:
        """Where the cross-section cuts."""
        left, right = self.scene.strike
        return self._x if self._x is not None and left <= self._x < right else self.scene.middle

    def set_colour_by(self, choice: str) -> None:
        self._colour_by, self._colouring = choice, None
        self.changed.emit()

    def set_level(self, level: str) -> None:
        self._level = level
        self.changed.emit()

    def set_x(self, x: float) -> None:
        self._x = x
        self.changed.emit()

    def set_tool(self, tool: Tool) -> None:
        self.tool = tool if tool is not Tool.RINGS or self.document.project.drives else self.tool
        self.show_links |= tool is Tool.LINK
        self.changed.emit()

    def set_show_links(self, show: bool) -> None:
        self.show_links, self.selected_links = show, frozenset()
        self.changed.emit()

    def set_snap(self, snap: bool) -> None:
        self.snap = snap
        self.changed.emit()

    def set_phase(self, phase: float) -> None:
        """How far playback is through the document's period: 1 at its end."""
        self.phase = phase
        self.changed.emit()

    def select_links(self, keys: Iterable[LinkKey]) -> None:
        self.document.select()
        self.selected_links = frozenset(keys)
        self.changed.emit()

    def picture(self, view: View) -> LayoutPicture:
        scene = self.scene
        cut = ViewPlane(
            view, self.level if view is View.PLAN else "", self.x if view is View.CROSS else 0
        )
        if view not in self._sections or self._sections[view].cut != cut:
            self._sections[view] = Section(scene, cut)
        if self._colouring is None:
            self._colouring = colouring(scene.project, self.colour_by, self.result)
        links = self.show_links and not self.playing and self.tool is not Tool.RINGS
        selection = self.document.selection
        return LayoutPicture(
            self._sections[view],
            self._colouring,
            self.moment(),
            links,
            selection,
            self.selected_links,
        )

    def moment(self) -> Moment:
        result, period, project = self.result, self.document.period, self.scene.project
        rings, step = self.document.current_ring_result, self.document.step
        if rings is not None and step is not None:
            return self._ring_moment(rings, step)
        time = period + self.phase if result and period is not None else None
        if self._shown is None or self._shown[0] != time:
            if result and time is not None:
                self._progress = self._progress or ScheduleProgress(project, result)
                self._shown = time, self._progress.at(time)
            else:
                self._shown = None, as_designed(project)
        return self._shown[1]

    def _ring_moment(self, rings: RingResult, step: int) -> Moment:
        shown = self._stepped
        if shown is None or shown[1] != step:
            progress = shown[0] if shown else RingProgress(self.scene.project, rings)
            shown = self._stepped = progress, step, progress.at_step(step)
        return shown[2]
