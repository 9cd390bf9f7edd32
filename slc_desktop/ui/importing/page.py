"""A step of the block model wizard, and the reconciliation that two of them show."""

from typing import Any

from PySide6.QtWidgets import QHBoxLayout, QHeaderView, QVBoxLayout, QWidget

from slc_desktop import figures
from slc_desktop.mine.blocks.reconciliation import Reconciliation
from slc_desktop.mine.problems import InputError
from slc_desktop.ui.common.dialogs import plain_label
from slc_desktop.ui.importing.controls import Listing, Remarks
from slc_desktop.ui.importing.preview import LivePreview, error_text


class WizardPage(QWidget):
    """One step. It takes the `outcome` of the step before, and has one while it is in order."""

    title = ""
    caption = ""

    def __init__(self, live: LivePreview, remark_lines: int) -> None:
        super().__init__()
        self.outcome: Any = None
        self.live = live
        self.summary, self.remarks = plain_label(role="heading", wrap=True), Remarks(remark_lines)

    def lay_out(self, form: QWidget | None, main: QWidget, *below: QWidget) -> None:
        sides, right = QHBoxLayout(self), QVBoxLayout()
        sides.setContentsMargins(0, 0, 0, 0)
        if form:
            sides.addWidget(form)
        sides.addLayout(right, 1)
        right.addWidget(main, 1)
        for widget in (self.summary, *below, self.remarks):
            right.addWidget(widget)

    def enter(self, given: Any) -> None:
        raise NotImplementedError

    def request(self) -> None:
        """Asks the live preview for the outcome of the settings as they are."""
        raise NotImplementedError

    def changed(self) -> None:
        self.outcome = None
        try:
            self.request()
        except InputError as error:
            self.live.drop()
            self.refuse(error_text(error))
            self.live.busy_changed.emit()

    def refuse(self, text: str) -> None:
        self.summary.clear()
        self.remarks.show_error(text)


class ReconciliationTable(Listing):
    def __init__(self) -> None:
        super().__init__("Reconciliation")
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.horizontalHeader().setMinimumSectionSize(70)
        self.setFixedHeight(self.verticalHeader().defaultSectionSize() * 8 + 14)

    def show_reconciliation(self, whole: Reconciliation) -> None:
        header, rows = ["Reconciliation", "Tonnes"], []
        for element in whole.elements:
            header += [
                f"{element.id} ({unit})" for unit in (element.grade_unit, element.metal_unit)
            ]
        for line, (tonnes, *metals) in zip(whole.lines, whole.rounded(), strict=True):
            rows.append(["    " * line.part + line.label, figures.number(tonnes)])
            for grade, metal in zip(whole.grades(line), metals, strict=True):
                rows[-1] += [figures.number(grade, 3), figures.number(metal)]
        self.setFixedHeight(self.verticalHeader().defaultSectionSize() * (len(rows) + 1) + 14)
        main = [index for index, line in enumerate(whole.lines) if not line.part]
        self.show_rows(header, rows, right=range(1, len(header)), bold=main)
        self.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.ResizeToContents)
