"""The Layout page: tools, the three linked views, the legend and playback."""

from functools import partial

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QAction, QKeySequence, QResizeEvent
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QSizePolicy, QSlider, QToolButton, QWidget

from slc_desktop.mine.problems import Problem
from slc_desktop.ui.common.dialogs import plain_label, plain_tip, set_role
from slc_desktop.ui.common.lazy import WhenVisible
from slc_desktop.ui.layout.camera import EXAGGERATIONS
from slc_desktop.ui.layout.canvas import Canvas
from slc_desktop.ui.layout.colouring import choices
from slc_desktop.ui.layout.editor import Editor
from slc_desktop.ui.layout.menus import (
    MenuEntry,
    Place,
    context_menu,
    current_place,
    drive_entries,
    unit_entries,
)
from slc_desktop.ui.layout.page_parts import LegendBar, bar, column, offer, splitter
from slc_desktop.ui.layout.playback import Playback
from slc_desktop.ui.layout.scene import View
from slc_desktop.ui.layout.state import Tool

_ROOM_FOR_THREE_VIEWS = 500
_ROOM_FOR_WORDS = 720
_ROOM_FOR_ALL_WORDS = 880
_TOOLS = {
    Tool.SELECT: (
        "V",
        "Drag to select, move or resize. Zoom with the wheel. Pan with the right button.",
    ),
    Tool.DRAW: ("D", "Click or drag on a free part of a level to add a unit. Esc ends."),
    Tool.SPLIT: ("S", "Click where a unit is to be cut in two. Esc ends."),
    Tool.LINK: (
        "L",
        "Drag from a unit to the one that waits for it. To remove a link, click it and press Del.",
    ),
    Tool.RINGS: (
        "R",
        "Click a ring, or drag over drives. Drag a selected drive to move it. Right-click to edit.",
    ),
}


class LayoutPage(QWidget):
    def __init__(self, editor: Editor) -> None:
        super().__init__()
        self.editor, self.state = editor, editor.state
        self.long = Canvas(editor, View.LONG, "Long section")
        self.plan = Canvas(editor, View.PLAN, "Plan")
        self.cross = Canvas(editor, View.CROSS, "Cross-section")
        self.canvases = (self.long, self.plan, self.cross)
        self.playback = Playback(self.state)
        self.message = plain_label("", "muted")
        self.message.setContentsMargins(8, 2, 8, 2)
        self.message.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.buttons: dict[str, QToolButton] = {}
        self._views_chosen = False
        self._colour_label = plain_label("Colour", "muted")
        self._heights_label = plain_label("Heights", "muted")
        self._hinted: Tool | None = None
        #: The heights of the views, while the Rings tool has enlarged the plan.
        self._usual_heights: list[int] | None = None
        self._side_views = self._make_side_views()
        self._entries = self.view_entries()
        views = self._views = splitter(
            Qt.Orientation.Vertical, (self.long, 5), (self._side_views, 3)
        )
        column(
            self, self._make_toolbar(), views, LegendBar(self.state), self.playback, self.message
        )
        self._bind_keys()
        for canvas in self.canvases:
            canvas.readout.connect(self._read_out)
            canvas.menu_requested.connect(self._pop_menu)
        self.long.moved.connect(lambda: self.plan.follow(self.long))
        editor.said.connect(self._say)
        editor.document.reveal_requested.connect(self._reveal)
        editor.document.opened.connect(self._read_out)
        editor.document.undo_stack.indexChanged.connect(self._stepped)
        self.setFocusProxy(self.long)
        WhenVisible(self, self._refresh, self.state.changed)

    def view_entries(self) -> list[MenuEntry]:
        state = self.state
        return [
            MenuEntry(
                "links",
                "Links",
                lambda: state.set_show_links(not state.show_links),
                "K",
                checked=lambda: state.show_links,
            ),
            MenuEntry(
                "snap",
                "Snap",
                lambda: state.set_snap(not state.snap),
                "G",
                checked=lambda: state.snap,
            ),
            MenuEntry(
                "views",
                "3 Views",
                self._toggle_views,
                "3",
                checked=lambda: not self._side_views.isHidden(),
            ),
            MenuEntry("fit", "Zoom to Fit", self.zoom_to_fit, "F"),
        ]

    def _tool_entries(self) -> list[MenuEntry]:
        return [
            MenuEntry(
                tool.value.lower(),
                tool.value,
                partial(self.state.set_tool, tool),
                key,
                checked=partial(self._using, tool),
            )
            for tool, (key, _) in _TOOLS.items()
        ]

    def _using(self, tool: Tool) -> bool:
        return self.state.tool is tool

    @property
    def _main_view(self) -> Canvas:
        return self.plan if self._using(Tool.RINGS) else self.long

    def _button(self, entry: MenuEntry, tip: str) -> QToolButton:
        button = self.buttons[entry.id] = QToolButton(autoRaise=True)
        button.setText(entry.text)
        button.setCheckable(entry.checked is not None)
        button.setToolTip(f"{tip} ({entry.key})")
        button.clicked.connect(lambda: (entry.run(), self._main_view.setFocus()))
        return button

    def _make_toolbar(self) -> QHBoxLayout:
        self.colour_by = QComboBox(sizeAdjustPolicy=QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.colour_by.setAccessibleName("Colour by")
        self.colour_by.activated.connect(
            lambda: self.state.set_colour_by(self.colour_by.currentData())
        )
        tools = (
            "Select, move and resize",
            "Draw new units",
            "Split units",
            "Link units by hand",
            "Select and edit drives and rings",
        )
        views = (
            "Show the links as arrows",
            "Snap to edges and round metres",
            "Show the plan and the cross-section",
            "Show the whole mine",
        )
        return bar(
            *map(self._button, self._tool_entries(), tools),
            None,
            self._colour_label,
            self.colour_by,
            self._heights_label,
            self._make_heights(),
            *map(self._button, self._entries, views),
        )

    def _make_heights(self) -> QComboBox:
        box = self.heights = QComboBox()
        box.setAccessibleName("Vertical exaggeration")
        box.setToolTip("Vertical exaggeration of the long section")
        box.addItem("Auto")
        for factor in EXAGGERATIONS:
            box.addItem(f"×{factor}", factor)
        box.activated.connect(lambda: self.long.exaggerate(box.currentData()))
        return box

    def _make_side_views(self) -> QWidget:
        self.level = QComboBox(sizeAdjustPolicy=QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.level.setAccessibleName("Level of the plan")
        self.level.activated.connect(lambda: self.state.set_level(self.level.currentData()))
        self.cut = QSlider(Qt.Orientation.Horizontal)
        self.cut.setAccessibleName("Place of the cross-section")
        self.cut.setMinimumHeight(self.level.sizeHint().height())
        self.cut.valueChanged.connect(self.state.set_x)
        self._cut_label = plain_label("", "muted")
        plan = column(QWidget(), bar(plain_label("Plan of", "muted"), self.level, None), self.plan)
        cross = column(QWidget(), bar(self._cut_label, self.cut), self.cross)
        return splitter(Qt.Orientation.Horizontal, (plan, 3), (cross, 2))

    def _bind_keys(self) -> None:
        document = self.editor.document
        edits = (*unit_entries(self.editor), *drive_entries(self.editor))
        for canvas in self.canvases:
            own = [
                MenuEntry(
                    "all",
                    "",
                    lambda: document.select(u.id for u in document.project.units),
                    "Ctrl+A",
                ),
                MenuEntry("play", "", self.playback.toggle, "Space"),
                MenuEntry("near", "", partial(canvas.bring_into_sight, True), "Z"),
                *(MenuEntry("in", "", partial(canvas.zoom, 1.25), key) for key in "+="),
                MenuEntry("out", "", partial(canvas.zoom, 0.8), "-"),
            ]
            for entry in (*own, *self._tool_entries(), *self._entries, *edits):
                action = QAction(canvas)
                action.setShortcut(QKeySequence(entry.key))
                action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
                action.triggered.connect(partial(self._run, entry))
                canvas.addAction(action)

    def _run(self, entry: MenuEntry, _checked: bool = False) -> None:
        if entry.enabled is None or entry.enabled():
            entry.run()

    def zoom_to_fit(self) -> None:
        for canvas in self.canvases:
            canvas.zoom_to_fit()

    def _toggle_views(self) -> None:
        self._views_chosen = True
        self._show_side_views(self._side_views.isHidden())

    def _show_side_views(self, show: bool) -> None:
        if show == self._side_views.isHidden():
            self._side_views.setVisible(show)
            self.state.changed.emit()

    def resizeEvent(self, event: QResizeEvent) -> None:
        """A low page is left to the long section, unless the planner has chosen otherwise."""
        if not self._views_chosen:
            self._show_side_views(self.height() >= _ROOM_FOR_THREE_VIEWS or self._using(Tool.RINGS))
        narrow = self.width() < _ROOM_FOR_WORDS
        self._colour_label.setHidden(narrow)
        self._heights_label.setHidden(self.width() < _ROOM_FOR_ALL_WORDS)
        self.buttons["views"].setText("3" if narrow else "3 Views")
        self.buttons["fit"].setText("Fit" if narrow else "Zoom to Fit")

    def _refresh(self) -> None:
        state, scene = self.state, self.state.scene
        for entry in (*self._tool_entries(), *self._entries):
            self.buttons[entry.id].setChecked(bool(entry.checked and entry.checked()))
        offer(self.colour_by, choices(scene.project, state.result is not None), state.colour_by)
        offer(self.level, {level.id: level.id for level in scene.levels}, state.level)
        self.long.marks_cut = self.plan.marks_cut = not self._side_views.isHidden()
        (left, right), x = scene.strike, state.x
        self.cut.blockSignals(True)
        self.cut.setRange(int(left) + 1, int(right) - 1)
        self.cut.setSingleStep(max(1, round(scene.height / 5)))
        self.cut.setValue(round(x))
        self.cut.blockSignals(False)
        self._cut_label.setText(f"Cross-section at {x:,.0f} m")
        self.buttons["rings"].setVisible(bool(scene.project.drives))
        if self._hinted is not state.tool:
            self._read_out()
        self._make_room_for_rings()

    def _make_room_for_rings(self) -> None:
        usual = self._usual_heights
        if self._using(Tool.RINGS) and usual is None:
            self._usual_heights = self._views.sizes()
            self._show_side_views(True)
            self._views.setSizes([1000, 3000])
        elif not self._using(Tool.RINGS) and usual is not None:
            self._usual_heights = None
            self._views.setSizes(usual if all(usual) else [5000, 3000])

    def _stepped(self) -> None:
        self._read_out()

    def _read_out(self, text: str = "") -> None:
        self._hinted = self.state.tool
        self._show_message(text or _TOOLS[self.state.tool][1], "muted")

    def _say(self, text: str, refused: bool) -> None:
        self._show_message(text, "error" if refused else "")
        if not self.isVisible():
            self.editor.workbench.show_status(text)

    def _show_message(self, text: str, role: str) -> None:
        self.message.setText(text)
        self.message.setToolTip(plain_tip(text))
        self.message.setWordWrap(role == "error")
        set_role(self.message, role)

    def _pop_menu(self, place: Place | None, at: QPoint) -> None:
        place = place or current_place(self.editor)
        context_menu(self, self.editor, place, self._entries[-1:]).popup(at)

    def _reveal(self, problem: Problem) -> None:
        document, row = self.editor.document, problem.row
        project = document.project
        if row is None or not 0 <= row < len(getattr(project, problem.table, ())):
            return
        if problem.table == "units":
            document.select([project.units[row].id])
        elif problem.table == "sequence":
            ends = {project.sequence[row].before, project.sequence[row].after}
            document.select(ends & self.state.scene.row_of.keys())
        elif problem.table == "development":
            document.select(headings=[project.development[row].key])
        elif problem.table == "drives":
            document.select(drives=[project.drives[row].id])
        else:
            return
        self.show_selection()

    def show_selection(self) -> None:
        for canvas in self.canvases:
            canvas.bring_into_sight(closely=canvas is self.long)
