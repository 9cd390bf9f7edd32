"""Reading a file of draw records, with a choice of its columns."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QSize
from PySide6.QtWidgets import QWidget

from slc_desktop import figures
from slc_desktop.files.imports.reading.settings import Reading
from slc_desktop.files.imports.tables.columns import Located
from slc_desktop.files.imports.tables.draw_records import located_records, record_columns
from slc_desktop.mine.blocks.progress import Report
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.problems import InputError
from slc_desktop.planning.draw.calibration import DrawRecords
from slc_desktop.ui.common.dialogs import plain_label
from slc_desktop.ui.importing.column_choices import ColumnChoices
from slc_desktop.ui.importing.controls import Remarks
from slc_desktop.ui.importing.frame import ImportDialog
from slc_desktop.ui.importing.preview import error_text
from slc_desktop.ui.importing.reading_box import ReadingBox


class _ReadRecords(NamedTuple):
    titles: list[str]
    found: Located | None
    outcome: tuple[DrawRecords, tuple[str, ...]] | InputError


class RecordsDialog(ImportDialog):
    def __init__(
        self, parent: QWidget, project: Project, path: Path, fit: Callable[[DrawRecords], object]
    ) -> None:
        super().__init__(parent, "Read draw records", QSize(900, 500))
        self._project, self._path, self._fit = project, path, fit
        self._records: DrawRecords | None = None
        self.heading.setText(path.name)
        self.caption.setText("Drive, ring, tonnes and assays, in the order of drawing.")
        self.reading = ReadingBox(self._follow)
        self.columns = ColumnChoices(project, self._follow)
        self.summary, self.remarks = plain_label(role="heading", wrap=True), Remarks(6)
        self.top.addWidget(self.reading)
        for widget in (self.columns, self.summary, self.remarks):
            self.body.addWidget(widget)
        self.proceed.setText("&Fit")
        self.proceed.clicked.connect(self._accept)
        self.live.failed.connect(self._refuse)
        self._follow()

    def _follow(self) -> None:
        self.proceed.setEnabled(False)
        reading = self.reading.reading(dict(self.columns.units))
        mapping = dict(self.columns.mapping)
        self.live.request(lambda report: self._read(reading, mapping, report), self._show)

    def _read(self, reading: Reading, mapping: dict[str, str], report: Report) -> _ReadRecords:
        """Runs off the window's thread."""
        columns, found = record_columns(self._project, mapping), None
        sheets = columns.sheets(self._path, reading, report)
        titles = [sheet.title for sheet in sheets if sheet.title]
        try:
            found = columns.locate(columns.choose(sheets, reading.sheet))
            return _ReadRecords(
                titles, found, located_records(self._project, found, reading, report)
            )
        except InputError as error:
            return _ReadRecords(titles, found, error)

    def _show(self, read: _ReadRecords) -> None:
        self.reading.offer_sheets(read.titles)
        self.columns.list_columns(record_columns(self._project).fields, read.found)
        if isinstance(read.outcome, InputError):
            self._refuse(error_text(read.outcome))
            return
        records, notes = read.outcome
        self._records = records
        self.summary.setText(
            f"{figures.count(len(records.rings), 'record')} of "
            f"{figures.count(len(np.unique(records.rings)), 'ring')}, with "
            f"{figures.tonnes(records.tonnes.sum())} and "
            f"{figures.count(int(np.isfinite(records.assays).sum()), 'assay')}."
        )
        self.remarks.show_notes(notes)
        self.proceed.setEnabled(True)

    def _refuse(self, text: str) -> None:
        self.summary.setText("The records cannot be read yet.")
        self.remarks.show_error(text)

    def _accept(self) -> None:
        if self._records is not None:
            self.accept()
            self._fit(self._records)
