"""Which units lie behind each chain."""

from typing import NamedTuple

import numpy as np

from slc_desktop.mine.arrays import Ints
from slc_desktop.optimize.problem.instance import Instance


class UnitsBehind(NamedTuple):
    """None of `units` is drawn until `lag` periods after the chain is complete."""

    chain: int
    lag: int
    units: Ints


def chain_ancestors(instance: Instance) -> list[dict[int, int]]:
    """For each chain, all it depends on, itself included, with the least time in between."""
    ancestors: list[dict[int, int]] = []
    for index, chain in enumerate(instance.chains):
        ancestors.append(_through(chain.waits, ancestors) | {index: 0})
    return ancestors


def _through(waits: dict[int, int], ancestors: list[dict[int, int]]) -> dict[int, int]:
    found: dict[int, int] = {}
    for before, lag in waits.items():
        for ancestor, more in ancestors[before].items():
            found[ancestor] = max(found.get(ancestor, 0), lag + more)
    return found


def units_behind(instance: Instance, every: bool = False) -> list[UnitsBehind]:
    """Unless `every`, only the last is given of the chains that hold back the same units."""
    ancestors = chain_ancestors(instance)
    alike: dict[int, list[int]] = {}
    for unit, access in enumerate(instance.access_needs):
        alike.setdefault(id(access), []).append(unit)
    lags: dict[int, int] = {}
    units: dict[int, list[int]] = {}
    for members in alike.values():
        for chain, lag in _through(instance.access_needs[members[0]].waits, ancestors).items():
            lags[chain] = min(lag, lags.get(chain, lag))
            units.setdefault(chain, []).extend(members)
    last = {tuple(units[chain]): chain for chain in sorted(units)}
    chains = units if every else last.values()
    return [UnitsBehind(chain, lags[chain], np.array(units[chain])) for chain in chains]
