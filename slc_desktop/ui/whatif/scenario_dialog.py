"""The dialog in which a scenario is named and its changes are listed."""

from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QFrame,
    QLineEdit,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

from slc_desktop.mine.edits.records import changed
from slc_desktop.mine.inputs.scenario import Override, Scenario
from slc_desktop.planning.scenarios.cases import BASE
from slc_desktop.planning.scenarios.overrides import (
    ScenarioChange,
    changes_of,
    describe,
    with_overrides,
)
from slc_desktop.ui.common.dialogs import plain_label
from slc_desktop.ui.document.document import Document
from slc_desktop.ui.whatif.change_row import BUTTON_WIDTH, COLUMNS, ChangeRow, line_of

_FIRST_CHANGE = ScenarioChange(Override(table="elements", field="price", scale=0.9))
_LONGEST_NAME = 60


class ScenarioDialog(QDialog):
    """Replaces the scenario at `row` or, without one, adds a scenario that starts as `like`."""

    def __init__(
        self, parent: QWidget, document: Document, like: Scenario | None, row: int | None = None
    ) -> None:
        super().__init__(parent)
        self._document, self._row = document, row
        self.setWindowTitle("New Scenario" if row is None else "Edit Scenario")
        self.resize(880, 340)
        self.name = QLineEdit(like.id if like and row is not None else "")
        self.name.setPlaceholderText("Leave empty for an automatic name")
        self.rows: list[ChangeRow] = []
        self.fault = plain_label(role="error", wrap=True)
        self._list = QVBoxLayout()
        self.buttons = QDialogButtonBox(
            QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel
        )
        self.add_button = self.buttons.addButton(
            "&Add Change", QDialogButtonBox.ButtonRole.ResetRole
        )
        self.add_button.clicked.connect(self._add_another)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        self.finished.connect(self.deleteLater)
        self._lay_out()
        for change in changes_of(like.overrides) if like else [_FIRST_CHANGE]:
            self._add(change)

    def _lay_out(self) -> None:
        form = QFormLayout()
        form.addRow("&Name", self.name)
        titles, body = QWidget(), QWidget()
        labels = [plain_label(title, "muted") for title, _ in COLUMNS]
        line = line_of(titles, *labels)
        line.addSpacing(BUTTON_WIDTH + 6)
        lines = QVBoxLayout(body)
        lines.setContentsMargins(0, 6, 0, 0)
        lines.addWidget(titles)
        lines.addLayout(self._list)
        lines.addStretch(1)
        scroller = QScrollArea(widgetResizable=True)
        scroller.setFrameShape(QFrame.Shape.NoFrame)
        scroller.setWidget(body)
        hint = "Changes apply in order. Values by period are set with semicolons: 9000; 8500; 8000."
        column = QVBoxLayout(self)
        column.addLayout(form)
        column.addWidget(scroller, 1)
        for widget in (self.fault, plain_label(hint, "muted", wrap=True), self.buttons):
            column.addWidget(widget)

    def _add(self, change: ScenarioChange) -> ChangeRow:
        row = ChangeRow(self._document.project, self._document.selection, change)
        row.removed.connect(lambda: self._remove(row))
        self.rows.append(row)
        self._list.addWidget(row)
        return row

    def _add_another(self) -> None:
        row = self._add(_FIRST_CHANGE)
        # Left empty, so that a line which is overlooked cannot cut the price.
        row.value.setEditText("")
        row.table.setFocus()

    def _remove(self, row: ChangeRow) -> None:
        self.rows.remove(row)
        row.hide()
        row.deleteLater()

    def _scenario(self) -> Scenario:
        project, changes = self._document.project, [row.change() for row in self.rows]
        if not changes:
            raise ValueError("Add at least one change.")
        overrides = tuple(override for change in changes for override in change.overrides)
        with_overrides(project, overrides)
        described = ", ".join(describe(project, change) for change in changes)
        if len(described) > _LONGEST_NAME:
            described = described[: _LONGEST_NAME - 1] + "…"
        name = self.name.text().strip() or described
        others = [other.id for row, other in enumerate(project.scenarios) if row != self._row]
        if name in (BASE, *others):
            raise ValueError(f"The name '{name}' is already in use.")
        return Scenario(id=name, overrides=overrides)

    def accept(self) -> None:
        try:
            scenario = self._scenario()
        except ValueError as error:
            self.fault.setText(str(error))
            return
        document, row = self._document, self._row
        scenarios = list(document.project.scenarios)
        if row is None:
            scenarios.append(scenario)
        else:
            old, scenarios[row] = scenarios[row].id, scenario
            # The old name keeps its schedule too, in case the renaming is undone.
            if old != scenario.id and old in document.scenario_schedules:
                document.set_scenario_schedule(scenario.id, document.scenario_schedules[old])
        step = f"{'Add' if row is None else 'Edit'} scenario {scenario.id}"
        document.apply(step, changed(document.project, scenarios=tuple(scenarios)))
        super().accept()
