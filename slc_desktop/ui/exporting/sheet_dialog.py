"""Asks which step the draw sheet of an export is for."""

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QVBoxLayout, QWidget

from slc_desktop.schedule.rings.accounts import RingAccounts
from slc_desktop.schedule.rings.schedule import step_noun
from slc_desktop.ui.common.dialogs import plain_label
from slc_desktop.ui.rings.step_choice import StepChoice


class SheetDialog(QDialog):
    """With `every`, all the steps can be chosen, for which `step` gives None."""

    def __init__(
        self, parent: QWidget, accounts: RingAccounts, step: int | None, every: bool
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Export the ring schedule")
        noun, self.choice = step_noun(accounts.project), StepChoice(lambda: None)
        self.choice.offer_steps(accounts, step)
        if every:
            self.choice.insertItem(0, f"Every {noun}")
        buttons = QDialogButtonBox(
            QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel
        )
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        column = QVBoxLayout(self)
        for widget in (plain_label(f"Which {noun} is the draw sheet for?"), self.choice, buttons):
            column.addWidget(widget)

    @property
    def step(self) -> int | None:
        step: int | None = self.choice.currentData()
        return step
