"""Which limits bind in a schedule."""

from dataclasses import dataclass, replace

import numpy as np

from slc_desktop.mine.arrays import Floats, Mask
from slc_desktop.planning.limits import Limit, period_limits
from slc_desktop.planning.pins_and_rules import MAX_DRAW, rules
from slc_desktop.schedule.accounts import Accounts

#: A limit binds from this share of it: a search leaves crumbs of a capacity unused.
BINDING = 0.995


@dataclass(frozen=True, eq=False)
class Use:
    """`share` is 1 at the limit and less inside it, for a minimum too; NaN where there is none."""

    limit: Limit
    used: Floats
    share: Floats

    @property
    def binds(self) -> Mask:
        return self.share >= BINDING


def _draw_by_period(accounts: Accounts) -> Floats:
    return np.asarray(100 * accounts.draw.max(axis=0), dtype=float)


def limit_use(accounts: Accounts) -> list[Use]:
    """Those that bind most often come first, but for the maximum draw, which one unit can bind."""
    project, uses = accounts.project, []
    limits = period_limits(project)
    for rule in rules(project):
        if rule.name == MAX_DRAW:
            values = np.repeat(rule.values, accounts.periods)
            limits.append(replace(rule, title="Maximum draw", values=values, used=_draw_by_period))
    for limit in limits:
        used = np.maximum(limit.used(accounts), 0)
        part, whole = (used, limit.values) if limit.sign > 0 else (limit.values, used)
        share = np.divide(part, whole, where=whole > 0, out=np.ones(len(used)))
        share[np.isnan(used) | np.isnan(limit.values)] = np.nan
        uses.append(Use(limit, used, np.minimum(share, 1)))
    return sorted(uses, key=lambda u: (not u.binds.any(), u.limit.by == "rule", -u.binds.sum()))
