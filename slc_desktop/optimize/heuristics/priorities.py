"""The order in which a schedule is built."""

from dataclasses import dataclass
from math import ceil

import numpy as np

from slc_desktop.mine.arrays import Floats, Mask
from slc_desktop.optimize.problem.instance import Instance
from slc_desktop.optimize.problem.solution import Solution

_MOST_SLICES = 6
_CLOSE = 1e-9


@dataclass(frozen=True)
class Priorities:
    """Each unit is cut into slices that end at `edges`. What is due soonest is taken first.

    `due` is by unit and slice, `chain_due` by chain; both are in periods. Only `wanted` slices
    are taken, unless a minimum asks for more. `pace` is the tonnes to draw in each period.
    """

    edges: Floats
    due: Floats
    wanted: Mask
    chain_due: Floats
    pace: Floats


def slice_edges(instance: Instance) -> Floats:
    """Cuts at the sequencing shares and, as far as a few more allow, at whole periods of draw."""
    rules = instance.rules
    edges = {1.0, *(rules.share(link) for link in instance.project.sequence)}
    if rules.vertical_lag or instance.deadlines or np.isfinite(instance.max_starts).any():
        edges.add(rules.min_draw)
    for periods in range(1, min(ceil(1 / rules.max_draw), _MOST_SLICES)):
        for edge in (periods * rules.max_draw, 1 - periods * rules.max_draw):
            if len(edges) < _MOST_SLICES and all(abs(edge - known) > _CLOSE for known in edges):
                edges.add(edge)
    return np.array(sorted(edge for edge in edges if edge > _CLOSE))


def plain_priorities(instance: Instance) -> Priorities:
    """Pinned units first, then those reached soonest, the rich before the poor."""
    per_tonne = instance.margin.mean(axis=1) / np.maximum(instance.tonnes, 1e-9)
    rank = np.argsort(np.argsort(-per_tonne)) / instance.count
    due = instance.first + instance.level + 3 * rank
    worth = instance.margin.mean(axis=1) * instance.left
    if instance.objective.in_tonnes:
        worth = np.ones(instance.count)
    for unit, last in (
        dict.fromkeys(instance.must_finish.tolist(), instance.periods) | instance.deadlines
    ).items():
        due[unit], worth[unit] = last / instance.periods - 1, np.inf
    wanted = worth > 0
    for unit in reversed(instance.order):
        for need in instance.needs[unit]:
            if worth[unit] > 0:
                worth[need.before] += worth[unit] / len(instance.needs[unit])
                wanted[need.before] |= worth[need.before] > 0
            if due[unit] < 0:
                due[need.before] = min(due[need.before], due[unit])
    edges = slice_edges(instance)
    return Priorities(
        edges,
        np.tile(due[:, None], len(edges)),
        np.tile(wanted[:, None], len(edges)),
        chains_as_needed(instance, np.where(wanted, due, due + instance.periods)),
        _target_pace(instance),
    )


def chains_as_needed(instance: Instance, unit_due: Floats) -> Floats:
    """A chain that opens no unit needs no date: it is pulled ahead of those that wait for it."""
    return np.array([unit_due[units].min(initial=np.inf) for units in instance.opened_by])


def _target_pace(instance: Instance) -> Floats:
    pace = np.zeros(instance.periods)
    if not instance.objective.in_tonnes:
        return pace + np.inf
    for limit in instance.limits:
        if limit.price is not None and limit.drawn.max() > 0:
            pace += limit.most * limit.scale
    return pace


def priorities_of_shares(
    instance: Instance, edges: Floats, taken: Floats, complete: Floats
) -> Priorities:
    """From the share of each slice that is drawn, and of each chain complete, by each period."""
    tonnes = np.diff(edges, prepend=0) * instance.tonnes[:, None]
    pace = np.diff(np.einsum("us,ust->t", tonnes, taken), prepend=0)
    due = (1 - taken).sum(axis=2)
    wanted = _with_what_they_need(instance, edges, taken[:, :, -1] >= 0.5)
    return Priorities(edges, due, wanted, (1 - complete).sum(axis=1), pace)


def _with_what_they_need(instance: Instance, edges: Floats, wanted: Mask) -> Mask:
    """One slice that is left in a unit could keep all the wanted ones below it from being drawn."""
    shares = (wanted * edges).max(axis=1).tolist()
    for unit in reversed(instance.order):
        for before, share, slope in instance.precedences.pulls[unit] if shares[unit] else ():
            shares[before] = max(shares[before], share + slope * shares[unit])
    needed: Mask = np.append(0, edges[:-1]) + _CLOSE < np.array(shares)[:, None]
    return wanted | needed


def priorities_of_solution(instance: Instance, solution: Solution) -> Priorities:
    edges = slice_edges(instance)
    starts, widths = np.append(0, edges[:-1]), np.diff(edges, prepend=0)
    drawn = np.cumsum(solution.draw, axis=1) + (1 - instance.left)[:, None]
    taken = np.clip((drawn[:, None, :] - starts[:, None]) / widths[:, None], 0, 1)
    return priorities_of_shares(instance, edges, taken, np.cumsum(solution.advance, axis=1))
