"""The development that is still to do, reduced to the fewest headings that lose nothing."""

from collections import Counter
from dataclasses import dataclass, field

import numpy as np

from slc_desktop.mine.arrays import Floats
from slc_desktop.mine.delivery import net_metre_costs, ore_per_metre
from slc_desktop.mine.development.earliest import earliest_periods
from slc_desktop.mine.development.network import Network, build_network, limited_kinds
from slc_desktop.mine.inputs.fields import each_period
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.inputs.rows import HeadingKey

Waits = dict[int, int]


@dataclass
class HeadingChain:
    """A run of headings that is only of use once all of it is complete.

    `sections` are rows of the project's development table with their metres left, in order.
    `waits` gives the lag after each earlier chain. The cost is net of development ore.
    """

    kind: str
    cost_per_metre: list[float]
    first_work: int
    first_done: int
    waits: Waits
    ore_per_metre: list[float]
    sections: list[tuple[int, float]] = field(default_factory=list)

    @property
    def metres(self) -> float:
        return sum(metres for _, metres in self.sections)


@dataclass(frozen=True)
class Fleet:
    """A development limit: the metres that its chains must and may advance each period."""

    name: str
    chains: list[int]
    low: Floats
    high: Floats


@dataclass(frozen=True)
class AccessNeeds:
    """What the units of one area and level wait for."""

    waits: Waits
    first: int


def reduce_development(
    project: Project,
) -> tuple[list[HeadingChain], dict[tuple[str, str], AccessNeeds]]:
    """Drives come in an order in which each follows those it waits for."""
    network = build_network(project)
    earliest = earliest_periods(project, network)
    waits, through = _skip_free_headings(network)
    places = {(unit.area, unit.level) for unit in project.units}
    opens = {place: _latest([through[key] for key in network.opens[place]]) for place in places}
    users = Counter(key for needs in [*waits.values(), *opens.values()] for key in needs)
    rows = {heading.key: row for row, heading in enumerate(project.development)}
    costs, ore = net_metre_costs(project).tolist(), ore_per_metre(project).tolist()
    chains: list[HeadingChain] = []
    chain_of: dict[HeadingKey, int] = {}
    for key, needs in waits.items():
        heading = network.headings[key]
        cost = costs[rows[key]]
        only = next(iter(needs)) if list(needs.values()) == [0] else None
        if (
            only is not None
            and users[only] == 1
            and only.kind == key.kind
            and chains[chain_of[only]].cost_per_metre == cost
            and chains[chain_of[only]].ore_per_metre == ore[rows[key]]
            and earliest[key][0] <= earliest[only][1]
        ):
            chain_of[key] = chain_of[only]
        else:
            chain_of[key] = len(chains)
            before = {chain_of[other]: lag for other, lag in needs.items()}
            chains.append(HeadingChain(key.kind, cost, *earliest[key], before, ore[rows[key]]))
        chain = chains[chain_of[key]]
        chain.sections.append((rows[key], heading.length * (1 - heading.done)))
        chain.first_done = earliest[key][1]
    lead = project.rules.development_lead
    access_needs = {
        place: AccessNeeds(
            {chain_of[key]: lag + lead for key, lag in needs.items()},
            max([0, *(earliest[key][1] + lead for key in network.opens[place])]),
        )
        for place, needs in opens.items()
    }
    return chains, access_needs


_Needs = dict[HeadingKey, int]


def _skip_free_headings(
    network: Network,
) -> tuple[dict[HeadingKey, _Needs], dict[HeadingKey, _Needs]]:
    """What each real heading waits for, and what waiting for any heading comes down to."""
    waits: dict[HeadingKey, _Needs] = {}
    through: dict[HeadingKey, _Needs] = {}
    for key, heading in network.headings.items():
        needs = _latest(
            [
                {real: lag + more for real, more in through[before].items()}
                for before, lag in network.waits_for[key].items()
                if heading.done == 0
            ]
        )
        if heading.length > 0 and heading.done < 1:
            waits[key], through[key] = needs, {key: 0}
        else:
            through[key] = needs
    return waits, through


def _latest(needs: list[_Needs]) -> _Needs:
    merged: _Needs = {}
    for need in needs:
        for key, lag in need.items():
            merged[key] = max(lag, merged.get(key, 0))
    return merged


def fleets(project: Project, chains: list[HeadingChain]) -> list[Fleet]:
    periods = project.calendar.periods
    found = []
    for name, band in project.limits.development.items():
        if band is not None:
            kinds = limited_kinds(project, name)
            members = [index for index, chain in enumerate(chains) if chain.kind in kinds]
            low, high = each_period(band.min, periods), each_period(band.max, periods, np.inf)
            found.append(Fleet(name, members, np.array(low), np.array(high)))
    return found
