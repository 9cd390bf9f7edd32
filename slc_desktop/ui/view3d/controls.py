"""The bars of the 3D page, which between them hold the `ViewOptions`."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import (
    QBoxLayout,
    QComboBox,
    QMenu,
    QSlider,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from slc_desktop import figures
from slc_desktop.mine.geometry.boxes import DEPTH, X, Y
from slc_desktop.scene.camera import CROSS_SECTION, ISOMETRIC, LONG_SECTION, PLAN
from slc_desktop.scene.options import RINGS, ClipPlane, ViewOptions
from slc_desktop.ui.common.dialogs import plain_caption, plain_label
from slc_desktop.ui.layout.page_parts import bar, offer
from slc_desktop.ui.view3d.exhibit import Exhibit

FIT, ALL = "Fit", "All"
#: By preset or way of fitting: the button's text, its key, and its tip.
LOOKS = {
    ISOMETRIC: ("Iso", "I", "Isometric view. Press it again for the next corner"),
    PLAN: ("Plan", "P", "From above, with north at the top"),
    LONG_SECTION: ("Long", "L", "Long section, from the hanging wall"),
    CROSS_SECTION: ("Cross", "C", "Cross-section, along strike"),
    FIT: (FIT, "F", "Zoom to the ore"),
    ALL: (ALL, "A", "Zoom to everything, up to the surface and with the references"),
}
_CLIPS = {
    "": "No clip",
    str(X): "Clip along strike",
    str(Y): "Clip across strike",
    str(DEPTH): "Clip by depth",
}
_STOPS = 1000


def _choice(name: str) -> QComboBox:
    box = QComboBox(sizeAdjustPolicy=QComboBox.SizeAdjustPolicy.AdjustToContents)
    box.setAccessibleName(name)
    box.setToolTip(name)
    box.setMinimumWidth(48)
    box.setMaximumWidth(170)
    return box


def tool_button(text: str, tip: str, menu: QMenu | None = None) -> QToolButton:
    button = QToolButton(autoRaise=True)
    button.setText(text)
    button.setToolTip(tip)
    button.setMinimumWidth(28)
    if menu is not None:
        button.setMenu(menu)
        button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        button.setText(f"{text}  ")
    return button


class ViewControls(QWidget):
    changed = Signal()
    #: One of `LOOKS`.
    look_requested = Signal(str)
    blocks_requested = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.options = ViewOptions()
        self._exhibit: Exhibit | None = None
        self.buttons = {
            name: tool_button(text, f"{tip} ({key})") for name, (text, key, tip) in LOOKS.items()
        }
        for name, button in self.buttons.items():
            button.clicked.connect(partial(self._ask_look, name))
        self.colour_by, self.level = _choice("Colour by"), _choice("Isolate a level")
        self.colour_by.activated.connect(
            lambda: self.choose(colour_by=self.colour_by.currentData())
        )
        self.level.activated.connect(lambda: self.choose(level=self.level.currentData() or None))
        self.clip = _choice("Clip by a plane")
        offer(self.clip, _CLIPS, "")
        self.clip.activated.connect(self._start_clip)
        self.layers, self.pictures = QMenu(self), QMenu(self)
        self.layers.aboutToShow.connect(self._list_layers)
        self.rows = QVBoxLayout(self)
        self.rows.setContentsMargins(0, 0, 0, 0)
        self.rows.setSpacing(0)
        menus = (
            tool_button("Layers", "Choose what is shown", self.layers),
            tool_button("Picture", "Save or copy this view", self.pictures),
        )
        self._top = QBoxLayout(QBoxLayout.Direction.LeftToRight)
        self._halves = (
            bar(*self.buttons.values(), None),
            bar(self.colour_by, self.level, self.clip, *menus),
        )
        for half, stretch in zip(self._halves, (1, 0), strict=True):
            self._top.addLayout(half, stretch)
        self.rows.addLayout(self._top)
        self.rows.addWidget(self._make_clip_row())

    def resizeEvent(self, event: QResizeEvent) -> None:
        """A narrow page gets two rows."""
        narrow = self.width() < sum(half.sizeHint().width() for half in self._halves)
        ways = QBoxLayout.Direction
        self._top.setDirection(ways.TopToBottom if narrow else ways.LeftToRight)

    def _ask_look(self, name: str) -> None:
        self.look_requested.emit(name)

    def _make_clip_row(self) -> QWidget:
        self.plane = QSlider(Qt.Orientation.Horizontal)
        self.plane.setMaximum(_STOPS)
        self.plane.setSingleStep(5)
        self.plane.setPageStep(50)
        self.plane.setAccessibleName("Place of the clipping plane")
        self.flip = tool_button("Other Side", "Keep what lies on the other side of the plane")
        self.flip.setCheckable(True)
        self._place = plain_label("", "muted")
        self._place.setMinimumWidth(
            self.fontMetrics().horizontalAdvance("Clipped at 00,000 m across strike")
        )
        self.plane.valueChanged.connect(self._clip)
        self.flip.clicked.connect(self._clip)
        self._clip_row = QWidget(visible=False)
        self._clip_row.setLayout(bar(self._place, self.plane, self.flip))
        return self._clip_row

    def choose(self, **changes: object) -> None:
        self.options = replace(self.options, **changes)  # type: ignore[arg-type]
        self._show_options()
        self.changed.emit()

    def reset(self) -> None:
        self.options = ViewOptions()
        self._show_options()

    def offer_for(self, exhibit: Exhibit) -> None:
        self._exhibit = exhibit
        if self.options.level not in [level.id for level in exhibit.project.levels]:
            self.options = replace(self.options, level=None)
        self._show_options()

    def _show_options(self) -> None:
        exhibit, options, clip = self._exhibit, self.options, self.options.clip
        self.clip.setCurrentIndex(self.clip.findData(str(clip.axis) if clip else ""))
        self._clip_row.setVisible(clip is not None)
        if exhibit is None:
            return
        offer(self.colour_by, exhibit.choices, exhibit.choice(options.colour_by))
        levels = {"": "All levels"} | {level.id: level.id for level in exhibit.project.levels}
        offer(self.level, levels, options.level or "")
        if clip is not None:
            place, words = clip.place, ("along strike", "across strike", "deep")[clip.axis]
            if clip.axis == DEPTH and (survey := exhibit.project.survey):
                place, words = survey.surface - place, "elevation"
            self._place.setText(f"Clipped at {figures.number(place)} m {words}")

    def _start_clip(self) -> None:
        """Through the middle, and so that the cut face looks at the isometric view."""
        self.plane.blockSignals(True)
        self.plane.setValue(_STOPS // 2)
        self.plane.blockSignals(False)
        self.flip.setChecked(False)
        self._clip()

    def _clip(self) -> None:
        if self._exhibit is None or not self.clip.currentData():
            self.choose(clip=None)
            return
        axis = int(self.clip.currentData())
        ends = self._exhibit.scene.points(ViewOptions())[:, axis]
        place = float(ends.min() + (ends.max() - ends.min()) * self.plane.value() / _STOPS)
        self.choose(clip=ClipPlane(axis, place, self.flip.isChecked() != (axis == Y)))

    def show_layer(self, layer: str, shown: bool) -> None:
        hidden = self.options.hidden
        self.choose(hidden=hidden - {layer} if shown else hidden | {layer})

    def _list_layers(self) -> None:
        self.layers.clear()
        if self._exhibit is None:
            return
        layers = self._exhibit.layers()
        if self._exhibit.project.drives:
            layers[RINGS] = "Rings in place of units"
        for layer, name in layers.items():
            action = self.layers.addAction(plain_caption(name))
            action.setCheckable(True)
            action.setChecked(self.options.shows(layer))
            action.toggled.connect(partial(self.show_layer, layer))
        self.layers.addSeparator()
        self.layers.addAction("Block Model…", self.blocks_requested.emit)
