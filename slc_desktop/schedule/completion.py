"""When a schedule completes each heading."""

from math import inf

import numpy as np

from slc_desktop.mine.development.network import Network
from slc_desktop.mine.inputs.rows import HeadingKey
from slc_desktop.schedule.accounts import Accounts

_ROUNDING = 1e-6


def ready_period(network: Network, key: HeadingKey, complete: dict[HeadingKey, float]) -> float:
    """The first period, from 0, in which the heading may be worked."""
    waits = {} if network.headings[key].done > 0 else network.waits_for[key]
    return max((complete[before] + lag for before, lag in waits.items()), default=0)


def completion_periods(accounts: Accounts, network: Network) -> dict[HeadingKey, float]:
    """From 0. Negative if it was complete before the schedule; infinity if never."""
    rows = {heading.key: row for row, heading in enumerate(accounts.project.development)}
    progress = np.cumsum(accounts.advance, axis=1)
    complete: dict[HeadingKey, float] = {}
    for key, heading in network.headings.items():
        if heading.done >= 1:
            complete[key] = -(heading.done_periods_ago or inf)
        elif heading.length == 0:
            complete[key] = ready_period(network, key, complete)
        else:
            reached = np.flatnonzero(heading.done + progress[rows[key]] >= 1 - _ROUNDING)
            complete[key] = int(reached[0]) if reached.size else inf
    return complete
