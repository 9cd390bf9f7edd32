"""The properties of the selected units, headings or drives, set or scaled all at once."""

from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from slc_desktop import figures
from slc_desktop.mine.cells.rings import DRIVE_FIELDS, ring_fields
from slc_desktop.planning.wording import heading_name
from slc_desktop.ui.common.dialogs import plain_label
from slc_desktop.ui.common.lazy import WhenVisible
from slc_desktop.ui.common.number_box import NumberBox
from slc_desktop.ui.document.document import Document
from slc_desktop.ui.tables.form_model import FormModel
from slc_desktop.ui.tables.grid import CellGrid


class PropertiesPanel(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.model = FormModel(document, with_help=False)
        self.grid = CellGrid(self.model, "Properties")
        self.grid.horizontalHeader().hide()
        self.grid.horizontalHeader().setStretchLastSection(True)
        self.grid.horizontalHeader().setDefaultSectionSize(40)
        self.grid.verticalHeader().setMaximumWidth(self.fontMetrics().averageCharWidth() * 26)
        self.grid.verticalHeader().setTextElideMode(Qt.TextElideMode.ElideRight)
        self.title, self.summary = plain_label(role="heading"), plain_label(role="muted", wrap=True)
        self.title.setMinimumWidth(1)
        self.percent = NumberBox(-100, 1000, 10, 2, "%")
        self.percent.setAccessibleName("Percentage to scale by")
        self.scale_button = QPushButton("Scale")
        self.scale_button.setToolTip(
            "Changes this property of each selected row by the percentage."
        )
        self._scaling = QWidget()
        self._arrange_widgets()
        self.model.rows_replaced.connect(self.grid.abandon_edit)
        self.scale_button.clicked.connect(self._scale)
        self.grid.selectionModel().selectionChanged.connect(self._offer_scaling)
        WhenVisible(self, self._refresh, document.project_changed, document.selection_changed)

    def _arrange_widgets(self) -> None:
        row = QHBoxLayout(self._scaling)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(plain_label("Change by"))
        row.addWidget(self.percent, 1)
        row.addWidget(self.scale_button)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(8, 8, 8, 8)
        layout.addWidget(self.title)
        layout.addWidget(self.summary)
        layout.addWidget(self.grid, 1)
        layout.addWidget(self._scaling)
        layout.addStretch()

    def _refresh(self) -> None:
        project, chosen = self._document.project, self._document.selection
        units = [row for row, unit in enumerate(project.units) if unit.id in chosen.units]
        headings = [
            row
            for row, heading in enumerate(project.development if chosen.headings else ())
            if heading.key in chosen.headings
        ]
        drives = [row for row, drive in enumerate(project.drives) if drive.id in chosen.drives]
        if units:
            self.model.show(["units"], units)
            title = project.units[units[0]].id if len(units) == 1 else f"{len(units):,} units"
            summary = f"{figures.number(sum(project.units[r].ore_tonnes for r in units))} t of ore"
        elif headings:
            self.model.show(["development"], headings)
            first = heading_name(project, project.development[headings[0]].key)
            title = first if len(headings) == 1 else f"{len(headings):,} headings"
            summary = f"{figures.number(sum(project.development[r].length for r in headings))} m"
            if overridden := sum(not project.development[r].follows_geometry for r in headings):
                summary += f", {figures.count(overridden, 'length')} overridden"
        elif drives:
            title, summary = self._show_drives(drives)
        else:
            self.model.show([])
            title = "Nothing selected"
            summary = "Select units or headings in the layout, a table or the Gantt chart."
        self.title.setText(title)
        self.summary.setText(summary)
        for widget in (self.grid, self._scaling):
            widget.setVisible(bool(units or headings or drives))
        self._offer_scaling()

    def _show_drives(self, rows: list[int]) -> tuple[str, str]:
        """The fields of the selected ring come first."""
        project, ring = self._document.project, self._document.selection.ring
        drives, first = [project.drives[row] for row in rows], list(DRIVE_FIELDS)
        title = drives[0].id if len(rows) == 1 else f"{len(rows):,} drives"
        summary = f"{figures.number(sum(sum(drive.tonnes) for drive in drives))} t in the rings"
        if ring and ring[0] == title and ring[1] < len(drives[0].tonnes):
            first[:0] = (
                replace(own, spec=replace(own.spec, label=f"Ring: {own.spec.label}"))
                for own in ring_fields(project, ring[1])
            )
            title, summary = f"{title}, ring {ring[1] + 1}", f"{summary} of the drive"
        self.model.show(["drives"], rows, first)
        return title, summary

    def _offer_scaling(self) -> None:
        rows = self.grid.selected_rows()
        self.scale_button.setEnabled(any(self.model.lines[row][1].numeric for row in rows))

    def _scale(self) -> None:
        if self.percent.confirm():
            self.grid.attempt(lambda: self.model.scale(self.grid.selected(), self.percent.value()))
