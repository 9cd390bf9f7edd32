"""What the pins cost: a banner over the Gantt, once the solve that followed them has ended."""

from PySide6.QtWidgets import QFrame, QHBoxLayout, QPushButton

from slc_desktop.planning.pin_cost import cost_text
from slc_desktop.schedule.schedule import Schedule
from slc_desktop.ui.common.dialogs import plain_label
from slc_desktop.ui.document.document import Document
from slc_desktop.ui.replanning.pins import Pins


class PinCostBanner(QFrame):
    def __init__(self, document: Document, pins: Pins) -> None:
        super().__init__()
        self._document, self._pins = document, pins
        self.setProperty("role", "banner")
        self.text = plain_label(wrap=True)
        self.take_back, self.keep = QPushButton("Take Back"), QPushButton("Keep")
        self.take_back.setToolTip("Returns to the earlier pins and their schedule")
        self.take_back.clicked.connect(lambda: pins.take_back())
        self.keep.clicked.connect(self.hide)
        row = QHBoxLayout(self)
        row.setContentsMargins(10, 3, 4, 3)
        row.addWidget(self.text, 1)
        row.addWidget(self.take_back)
        row.addWidget(self.keep)
        document.project_changed.connect(self.hide)
        self.hide()

    def show_answer(self, schedule: Schedule) -> None:
        document, before = self._document, self._pins.before
        if before is None or not schedule.inputs == self._pins.inputs == document.digest:
            return
        if result := document.current_result:
            self.text.setText(cost_text(before, result))
        elif schedule.status == "infeasible":
            self.text.setText("No schedule can keep these pins. The Gantt shows the earlier one.")
        else:
            self.text.setText("No schedule with these pins was found in the time. One may exist.")
        self.show()
