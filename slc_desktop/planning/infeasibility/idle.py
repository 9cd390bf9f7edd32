"""Why the best schedule mines nothing."""

import numpy as np

from slc_desktop.mine.network import build_network
from slc_desktop.planning.infeasibility.ceilings import Ceilings, lowest
from slc_desktop.planning.reaching import Reach
from slc_desktop.planning.unit_story import development_owed
from slc_desktop.planning.wording import counted, money
from slc_desktop.schedule.result import Result


def why_idle(result: Result) -> list[str]:
    """Empty for a schedule that draws or reclaims any ore."""
    if result.accounts.producing:
        return []
    reach = Reach(result.project)
    mine, ceilings = reach.mine, Ceilings(reach)
    most = [lowest(ceilings.mined(period)) for period in range(mine.periods)]
    if not any(ceiling.tonnes for ceiling in most):
        return [f"Nothing can be mined: {most[-1].because}."]
    if result.project.rules.objective == "deviation":
        return ["No ore is mined: none was found that brings the schedule nearer to its targets."]
    open_cells = (np.arange(mine.periods) >= mine.first[:, None]) & (ceilings.reserves[:, None] > 0)
    per_tonne = np.where(open_cells, mine.margin / np.maximum(mine.tonnes, 1e-9)[:, None], -np.inf)
    best = int(per_tonne.max(axis=1).argmax())
    if per_tonne.max() <= 0:
        loss = money(-float(per_tonne.max()), result.project)
        return [
            "No ore is mined: no unit within reach pays for its mining and processing. The best, "
            f"{reach.project.units[best].id}, loses {loss} a tonne."
        ]
    verdict = (
        "No ore is mined, because no schedule that mines is worth more."
        if result.schedule.status == "optimal"
        else "The best schedule found mines nothing. A longer solve may find one that pays."
    )
    return [verdict, _balance(reach, np.where(open_cells, mine.margin, 0).max(axis=1) * mine.left)]


def _balance(reach: Reach, margins: np.typing.NDArray[np.float64]) -> str:
    project, mine = reach.project, reach.mine
    network, paying = build_network(project), np.flatnonzero(margins > 0)
    units = [project.units[row] for row in paying]
    places = {() if unit.started else network.opens[unit.area, unit.level] for unit in units}
    cheapest = min(development_owed(network, keys, {}) for keys in places)
    first = int(mine.first[paying].min())
    discount = (1 + project.discount_rate) ** -(
        (first + reach.offset + 1) / reach.calendar.periods_per_year
    )
    total = float(margins[paying].sum())
    against = "The sequence and the limits may call for ore that loses money."
    if cheapest:
        cost = money(cheapest, project)
        against = f"Development to the nearest of it costs at least {cost} before discounting."
    return (
        f"The ore that pays, in {counted(len(paying), 'unit')}, earns at most "
        f"{money(total, project)}, or {money(total * discount, project)} once discounted from "
        f"{reach.when(first)}, when it is first within reach. {against}"
    )
