"""Why the best schedule mines nothing."""

import numpy as np

from slc_desktop.figures import count, money_in_full
from slc_desktop.mine.arrays import Floats
from slc_desktop.mine.delivery import discount_factors, open_costs
from slc_desktop.mine.development.network import build_network
from slc_desktop.mine.rough_npv import rough_npv
from slc_desktop.planning.earliest_starts import EarliestStarts
from slc_desktop.planning.infeasibility.ceilings import Ceilings, lowest
from slc_desktop.planning.unit_story import development_owed, least_metre_costs
from slc_desktop.schedule.objective import objective_of
from slc_desktop.schedule.result import Result


def why_idle(result: Result) -> list[str]:
    """Empty for a schedule that draws or reclaims any ore."""
    if result.accounts.producing:
        return []
    earliest = EarliestStarts(result.project)
    instance, ceilings = earliest.instance, Ceilings(earliest)
    most = [lowest(ceilings.mined(period)) for period in range(instance.periods)]
    if not any(ceiling.tonnes for ceiling in most):
        return [f"Nothing can be mined: {most[-1].because}."]
    if objective_of(result.project).in_tonnes:
        return [
            "No ore is mined. The solve found no ore that brings the schedule nearer to its "
            "targets."
        ]
    open_cells = (np.arange(instance.periods) >= instance.first[:, None]) & (
        ceilings.reserves[:, None] > 0
    )
    per_tonne = np.where(
        open_cells, instance.margin / np.maximum(instance.tonnes, 1e-9)[:, None], -np.inf
    )
    best = int(per_tonne.max(axis=1).argmax())
    if per_tonne.max() <= 0:
        loss = money_in_full(-float(per_tonne.max()), result.project.currency)
        return [
            "No ore is mined: no unit within reach pays for its mining and processing. The best, "
            f"{earliest.project.units[best].id}, loses {loss} a tonne."
        ]
    verdict = (
        "No ore is mined, because no schedule is worth more than mining nothing."
        if result.schedule.gap == 0
        else "The best schedule found mines nothing. A longer solve may find one that pays."
    )
    currency = result.project.currency
    margins = np.where(open_cells, instance.margin, 0).max(axis=1) * instance.left
    if result.schedule.gap != 0 and (doubt := rough_npv(result.project).doubt(currency)):
        verdict = f"The best schedule found mines nothing. {doubt}"
    return [verdict, _balance(earliest, margins)]


def _balance(earliest: EarliestStarts, margins: Floats) -> str:
    project, instance = earliest.project, earliest.instance
    network, paying = build_network(project), np.flatnonzero(margins > 0)
    units = [project.units[row] for row in paying]
    places = {() if unit.started else network.opens[unit.area, unit.level] for unit in units}
    # What development ore earns is counted once, with the other ore.
    net = least_metre_costs(project)
    costs = {key: max(cost, 0.0) for key, cost in net.items()}
    cheapest = min(development_owed(network, keys, {}, costs) for keys in places)
    surplus = sum(
        (costs[h.key] - net[h.key]) * h.length * (1 - h.done) for h in project.development
    )
    first = int(instance.first[paying].min())
    discount = discount_factors(earliest.open_periods.whole)[first + earliest.offset]
    total = float(margins[paying].sum())
    earns, today = (money_in_full(value, project.currency) for value in (total, total * discount))
    against = "The sequence and the limits may force the mine to draw ore that loses money."
    if cheapest:
        cost = money_in_full(cheapest, project.currency)
        against = f"Reaching any of this ore costs at least {cost} before discounting."
    if surplus > 0:
        more = money_in_full(surplus, project.currency)
        against += f" Drives whose ore pays for them earn at most {more} besides."
    if (overheads := float(np.cumsum(open_costs(project))[first:].min())) > 0:
        cost = money_in_full(overheads, project.currency)
        against += f" Fixed costs, capital and closure take at least {cost} after discounting."
    return (
        f"The ore that pays, in {count(len(paying), 'unit')}, earns at most "
        f"{earns}. That is {today} when discounted from "
        f"{earliest.when(first)}, the earliest that it can be reached. {against}"
    )
