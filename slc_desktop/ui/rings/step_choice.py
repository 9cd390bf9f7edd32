"""The choice of a step for the draw sheet."""

from collections.abc import Callable

from slc_desktop.schedule.rings.accounts import RingAccounts
from slc_desktop.schedule.rings.schedule import step_title
from slc_desktop.schedule.rings.tables import first_step_drawn
from slc_desktop.ui.importing.controls import Choice


class StepChoice(Choice):
    """Its data is the step, from 0."""

    def __init__(self, changed: Callable[[], object]) -> None:
        super().__init__("Step of the draw sheet", {}, changed)
        self.setMinimumContentsLength(18)
        self.setMaxVisibleItems(24)
        self.setStyleSheet("combobox-popup: 0;")
        self._offered: RingAccounts | None = None

    def offer_steps(self, accounts: RingAccounts, step: int | None) -> None:
        """Without a `step`, a new schedule opens at the first in which a ring is drawn."""
        if accounts is not self._offered:
            self._offered = accounts
            first = first_step_drawn(accounts)
            self.offer({n: step_title(accounts.project, n) for n in range(accounts.steps)}, first)
        if step is not None:
            self.choose(step)
