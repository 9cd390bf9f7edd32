"""A block model beside the mine: the dialog that reads it, and the bar that sets its cut-off."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QSize, Signal
from PySide6.QtWidgets import QWidget

from slc_desktop import figures
from slc_desktop.mine.arrays import Floats
from slc_desktop.mine.inputs.mine_grid import MineGrid
from slc_desktop.mine.inputs.rows import Element
from slc_desktop.scene.blocks import BlockSkin
from slc_desktop.scene.mesh import NO_MESH, Body
from slc_desktop.scene.options import BLOCKS, ORE
from slc_desktop.ui.common.dialogs import plain_label
from slc_desktop.ui.common.number_box import NumberBox
from slc_desktop.ui.common.tasks import TaskRunner
from slc_desktop.ui.importing.columns_page import ColumnsPage
from slc_desktop.ui.importing.frame import ImportDialog
from slc_desktop.ui.layout.colouring import grade_text, with_rings
from slc_desktop.ui.layout.legend import LegendEntry, scale_entries
from slc_desktop.ui.layout.page_parts import bar
from slc_desktop.ui.view3d.controls import tool_button
from slc_desktop.ui.view3d.exhibit import Tableau
from slc_desktop.ui.view3d.tints import WARM, colour_table


class BlockViewDialog(ImportDialog):
    """The first step of the block model wizard, without the others."""

    #: A `BlockSkin`.
    read = Signal(object)

    def __init__(self, parent: QWidget, path: Path, elements: Sequence[Element]) -> None:
        super().__init__(parent, f"Show {path.name}", QSize(1240, 780))
        self.columns = ColumnsPage(self.live, elements)
        self.heading.setText("Block model in 3D")
        self.caption.setText("Confirm what each column holds. The project is not changed.")
        self.top.addWidget(self.columns.reading)
        self.body.addWidget(self.columns)
        self.proceed.setText("&Show")
        self.proceed.clicked.connect(self._proceed)
        self.live.failed.connect(self.columns.refuse)
        self.live.busy_changed.connect(self._enable)
        self.columns.enter(path)

    def _enable(self) -> None:
        self.proceed.setEnabled(self.columns.outcome is not None and not self.live.busy)

    def _proceed(self) -> None:
        deposit = self.columns.outcome
        self.live.request(lambda _: BlockSkin(deposit), self._finish)

    def _finish(self, skin: BlockSkin) -> None:
        self.read.emit(skin)
        self.accept()


class ShownBlocks(NamedTuple):
    body: Body
    legend: list[LegendEntry]
    summary: str


def shown_blocks(skin: BlockSkin, grid: MineGrid, cut_off: float, limits: Floats) -> ShownBlocks:
    chosen, element = skin.chosen(grid, cut_off, limits), skin.elements[0]
    title = f"Blocks, {element.id} ({element.grade_unit})"
    rich = np.flatnonzero(skin.grades[0] >= cut_off)
    scale = with_rings(title, np.zeros(0), skin.grades[0, rich], grade_text, "")
    scale, shades = scale.rings or scale, np.zeros(len(chosen), np.intp)
    shades[rich] = scale.shades
    mesh = skin.mesh(grid, chosen, shades)
    summary = (
        f"{figures.count(int(chosen.sum()), 'block')}, {figures.tonnes(skin.tonnes[chosen].sum())}"
    )
    if mesh is None:
        summary += ": too many to draw. Raise the cut-off, or isolate a level."
    return ShownBlocks(
        Body(BLOCKS, mesh or NO_MESH, colour_table(WARM)), list(scale_entries(scale, WARM)), summary
    )


class BlockLayer(QWidget):
    """Hidden until it has blocks. They are only looked at, and are not saved with the project."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__(visible=False)
        self.skin: BlockSkin | None = None
        self.shown: ShownBlocks | None = None
        self.runner = TaskRunner(self)
        self._grid, self._limits = MineGrid(), np.tile([-np.inf, np.inf], (3, 1))
        self.cut_off = NumberBox(0, 1e6, 0, decimals=3)
        self.cut_off.setAccessibleName("Cut-off of the blocks")
        self.cut_off.valueChanged.connect(self._rebuild)
        self._title, self.summary = plain_label("", "muted"), plain_label("", "muted")
        self.summary.setMinimumWidth(1)
        self.remove = tool_button("Remove", "Take the block model out of the view")
        self.remove.clicked.connect(lambda: self.take(None))
        self.setLayout(bar(self._title, self.cut_off, self.summary, None, self.remove))

    def take(self, skin: BlockSkin | None, cut_off: float | None = None) -> None:
        """Without a cut-off, the blocks above the mean grade are shown."""
        self.runner.abandon()
        self.skin = self.shown = None
        self.setVisible(skin is not None)
        if skin is not None:
            element = skin.elements[0]
            mean = float(f"{skin.grades[0] @ skin.tonnes / max(skin.tonnes.sum(), 1e-9):.2g}")
            self._title.setText(f"Blocks with {element.id} of at least")
            self.cut_off.setSuffix(f" {element.grade_unit}")
            self.cut_off.setSingleStep(10.0 ** np.floor(np.log10(max(mean, 0.01)) - 0.5))
            self.cut_off.setValue(mean if cut_off is None else cut_off)
        self.skin = skin
        self._rebuild()
        self.changed.emit()

    def place(self, grid: MineGrid, limits: Floats) -> None:
        if grid != self._grid or (limits != self._limits).any():
            self._grid, self._limits = grid, limits
            self._rebuild()

    def _rebuild(self) -> None:
        if (skin := self.skin) is not None:
            given = self._grid, self.cut_off.value(), self._limits
            self.runner.start(lambda _: shown_blocks(skin, *given), self._show)

    def _show(self, shown: ShownBlocks) -> None:
        self.shown = shown
        self.summary.setText(shown.summary)
        self.changed.emit()

    def added_to(self, tableau: Tableau) -> Tableau:
        """Most blocks lie inside the ore, so they are seen through it."""
        if self.shown is None:
            return tableau
        shapes = [
            replace(shape, opacity=0.2) if isinstance(shape, Body) and shape.layer == ORE else shape
            for shape in tableau.shapes
        ]
        legend = tableau.legend + self.shown.legend
        return replace(tableau, shapes=[*shapes, self.shown.body], legend=legend)

    def tip(self, row: int) -> list[str]:
        if (skin := self.skin) is None:
            return []
        return [
            f"Block of {' × '.join(f'{side:g}' for side in skin.sizes[row])} m",
            f"{figures.number(skin.tonnes[row])} t",
            *(
                f"{element.id}: {grade_text(grade)} {element.grade_unit}"
                for element, grade in zip(skin.elements, skin.grades[:, row], strict=True)
            ),
        ]
