"""What the pins cost: a banner over the Gantt, once the solve that followed them has ended."""

from PySide6.QtWidgets import QFrame, QHBoxLayout, QPushButton

from slc_desktop import figures
from slc_desktop.planning.scenarios.cases import difference
from slc_desktop.schedule.objective import objective_of
from slc_desktop.schedule.result import Result
from slc_desktop.schedule.schedule import Schedule
from slc_desktop.ui.common.dialogs import plain_label
from slc_desktop.ui.document.document import Document
from slc_desktop.ui.replanning.pins import Pins


def cost_text(before: Result, after: Result) -> str:
    found, objective = difference(before, after), objective_of(after.project)
    assert found is not None
    sign = -objective.sign
    cost, ends = sign * found.change, sorted((sign * found.low, sign * found.high))
    what = "off target" if objective.in_tonnes else f"of {objective.name}"
    if abs(cost) < 0.5:
        text = "The change of pins cost nothing."
    else:
        verb = "cost" if cost > 0 else "gained"
        text = f"The change of pins {verb} {objective.text(abs(cost))} {what}."
    if not objective.is_npv:
        cash = figures.money(after.npv - before.npv, after.project.currency)
        text += f" The cash NPV changed by {cash}."
    if not found.proven:
        return f"{text} This is not proven: one of the two solves has no bound."
    if found.exact:
        return text
    doubt = "This is smaller than the proven gaps. " if found.doubtful else ""
    low, high = map(objective.text, ends)
    return f"{text} {doubt}The true cost is between {low} and {high}."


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
