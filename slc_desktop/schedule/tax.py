"""The tax on a finished schedule. The optimiser does not see it."""

import numpy as np

from slc_desktop.mine.arrays import Floats
from slc_desktop.mine.inputs.economics import Tax
from slc_desktop.schedule.accounts import Accounts


class TaxAccounts:
    """Arrays by period. Tax is assessed and paid in each period.

    They are kept apart from `Accounts`, which stay current when the tax changes.
    """

    def __init__(self, accounts: Accounts) -> None:
        project, tax = accounts.project, accounts.project.tax
        self._accounts = accounts
        opening = {kind.id for kind in project.kinds if kind.opens_units}
        lasting = np.array([h.kind not in opening for h in project.development], dtype=bool)
        self.capital_development: Floats = accounts.heading_cost[lasting].sum(axis=0)
        self.invested = accounts.capital + self.capital_development
        self.depreciation = self._depreciation()
        #: Before the losses of earlier periods are taken off.
        self.profit = accounts.cash_flow + self.invested - self.depreciation
        # A gain is taxed once the running total passes its highest level so far.
        total = np.cumsum(self.profit) - tax.opening_losses
        taxed = np.maximum.accumulate(np.maximum(total, 0))
        #: At the end of each period.
        self.losses: Floats = taxed - total
        self.paid: Floats = tax.rate * np.diff(taxed, prepend=0)
        self.cash_flow = accounts.cash_flow - self.paid
        self.discounted = self.cash_flow * accounts.discount
        self.npv = float(self.discounted.sum())

    def _depreciation(self) -> Floats:
        accounts, project = self._accounts, self._accounts.project
        life = project.tax.depreciation_years * project.calendar.periods_per_year
        spent = self.invested.copy()
        spent[0] += project.tax.opening_book_value
        shares = np.minimum(np.arange(1, accounts.periods + 1) / life, 1)
        by_age = np.convolve(spent, shares)[: accounts.periods]
        stays_open = np.append(accounts.open[1:], False)
        return np.diff(np.where(stays_open, by_age, np.cumsum(spent)), prepend=0)

    def after(self, periods: int) -> Tax:
        """The tax settings of the mine that is left after this many periods."""
        tax = self._accounts.project.tax
        left = tax.opening_book_value + (self.invested - self.depreciation)[:periods].sum()
        balances = {"opening_losses": self.losses[periods - 1], "opening_book_value": left}
        return tax.model_copy(
            update={key: max(round(float(value), 2), 0.0) for key, value in balances.items()}
        )
