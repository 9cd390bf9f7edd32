"""Under the table of drives: the rings of those that are selected."""

from dataclasses import replace

from PySide6.QtWidgets import QVBoxLayout, QWidget

from slc_desktop import figures
from slc_desktop.mine.flow.origin import flow_standing
from slc_desktop.ui.common.dialogs import plain_label
from slc_desktop.ui.common.lazy import WhenVisible
from slc_desktop.ui.document.document import Document
from slc_desktop.ui.tables.grid import CellGrid
from slc_desktop.ui.tables.ring_model import RingModel


class RingsPane(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document, self._syncing = document, False
        self.model = RingModel(document)
        self.grid = CellGrid(self.model, "Rings")
        self.grid.verticalHeader().hide()
        self.title, self.note = plain_label(role="heading"), plain_label(role="muted")
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 4, 0, 0)
        layout.setSpacing(2)
        for label in (self.title, self.note):
            label.setMinimumWidth(1)
            layout.addWidget(label)
        layout.addWidget(self.grid, 1)
        self.model.modelReset.connect(self.grid.fit_columns)
        self.grid.selectionModel().currentRowChanged.connect(self._share_ring)
        WhenVisible(self, self._refresh, document.project_changed, document.selection_changed)

    def _refresh(self) -> None:
        if self._syncing:
            return
        project, chosen, model = self._document.project, self._document.selection, self.model
        drives = [
            row
            for row, drive in enumerate(project.drives)
            if drive.id in chosen.drives or drive.unit in chosen.units
        ]
        model.show(drives or range(len(project.drives)))
        of = project.drives[drives[0]].id if len(drives) == 1 else f"{len(drives) or 'all'} drives"
        tonnes = figures.tonnes(model.table.tonnes[model.rows].sum())
        self.title.setText(f"{figures.count(len(model.rows), 'ring')} of {of}, with {tonnes}")
        self.note.setText(f"What is drawn comes from the flow, which is {flow_standing(project)}.")
        if chosen.ring and chosen.ring != self._current_ring():
            self._go_to(*chosen.ring)

    def _go_to(self, name: str, ring: int) -> None:
        model, self._syncing = self.model, True
        owners = [row for row, drive in enumerate(model.project.drives) if drive.id == name]
        for drive in owners[:1]:
            row = int(model.rows.searchsorted(model.table.first[drive] + ring))
            self.grid.go_to(row, max(self.grid.currentIndex().column(), 0))
        self._syncing = False

    def _current_ring(self) -> tuple[str, int] | None:
        if (row := self.grid.currentIndex().row()) < 0:
            return None
        drive, ring = self.model.place_of(row)
        return self.model.project.drives[drive].id, ring

    def _share_ring(self) -> None:
        if not self._syncing and (ring := self._current_ring()):
            self._syncing = True
            self._document.set_selection(replace(self._document.selection, ring=ring))
            self._syncing = False
