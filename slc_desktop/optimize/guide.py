"""The order in which a schedule is built."""

from dataclasses import dataclass
from math import ceil

import numpy as np

from slc_desktop.optimize.arrays import Floats, Mask
from slc_desktop.optimize.gates import drive_ancestors
from slc_desktop.optimize.instance import Instance
from slc_desktop.optimize.plan import Plan

_MOST_SLICES = 6
_CLOSE = 1e-9


@dataclass(frozen=True)
class Guide:
    """Each unit is cut into slices that end at `edges`. What is due soonest is taken first.

    `due` is by unit and slice, `drive_due` by drive; both are in periods. Only `wanted` slices
    are taken, unless a minimum asks for more. `pace` is the tonnes to draw in each period.
    """

    edges: Floats
    due: Floats
    wanted: Mask
    drive_due: Floats
    pace: Floats


def slice_edges(mine: Instance) -> Floats:
    """Cuts at the sequencing shares and, as far as a few more allow, at whole periods of draw."""
    rules = mine.rules
    edges = {1.0, *(rules.share(link) for link in mine.project.sequence)}
    if rules.vertical_lag or mine.deadlines or np.isfinite(mine.max_starts).any():
        edges.add(rules.min_draw)
    for periods in range(1, min(ceil(1 / rules.max_draw), _MOST_SLICES)):
        for edge in (periods * rules.max_draw, 1 - periods * rules.max_draw):
            if len(edges) < _MOST_SLICES and all(abs(edge - known) > _CLOSE for known in edges):
                edges.add(edge)
    return np.array(sorted(edge for edge in edges if edge > _CLOSE))


def plain_guide(mine: Instance) -> Guide:
    """Pinned units first, then those reached soonest, the rich before the poor."""
    per_tonne = mine.margin.mean(axis=1) / np.maximum(mine.tonnes, 1e-9)
    rank = np.argsort(np.argsort(-per_tonne)) / mine.count
    due = mine.first + mine.level + 3 * rank
    worth = mine.margin.mean(axis=1) * mine.left
    if mine.rules.objective == "deviation":
        worth = np.ones(mine.count)
    for unit, last in (
        dict.fromkeys(mine.must_finish.tolist(), mine.periods) | mine.deadlines
    ).items():
        due[unit], worth[unit] = last / mine.periods - 1, np.inf
    wanted = worth > 0
    for unit in reversed(mine.order):
        for need in mine.needs[unit]:
            if worth[unit] > 0:
                worth[need.before] += worth[unit] / len(mine.needs[unit])
                wanted[need.before] |= worth[need.before] > 0
            if due[unit] < 0:
                due[need.before] = min(due[need.before], due[unit])
    edges = slice_edges(mine)
    return Guide(
        edges,
        np.tile(due[:, None], len(edges)),
        np.tile(wanted[:, None], len(edges)),
        _drives_as_needed(mine, np.where(wanted, due, due + mine.periods)),
        _target_pace(mine),
    )


def _drives_as_needed(mine: Instance, unit_due: Floats) -> Floats:
    due = np.full(len(mine.drives), np.inf)
    for gate, when in zip(mine.gates, unit_due.tolist(), strict=True):
        for drive in gate.waits:
            due[drive] = min(due[drive], when)
    for drive, ancestors in reversed(list(enumerate(drive_ancestors(mine)))):
        due[list(ancestors)] = np.minimum(due[list(ancestors)], due[drive])
    return due


def _target_pace(mine: Instance) -> Floats:
    pace = np.zeros(mine.periods)
    if mine.rules.objective != "deviation":
        return pace + np.inf
    for limit in mine.limits:
        if limit.price is not None and limit.drawn.max() > 0:
            pace += limit.most * limit.scale
    return pace


def guide_of_shares(mine: Instance, edges: Floats, taken: Floats, complete: Floats) -> Guide:
    """From the share of each slice that is drawn, and of each drive complete, by each period."""
    tonnes = np.diff(edges, prepend=0) * mine.tonnes[:, None]
    pace = np.diff(np.einsum("us,ust->t", tonnes, taken), prepend=0)
    due = (1 - taken).sum(axis=2)
    return Guide(edges, due, taken[:, :, -1] >= 0.5, (1 - complete).sum(axis=1), pace)


def guide_of_plan(mine: Instance, plan: Plan) -> Guide:
    edges = slice_edges(mine)
    starts, widths = np.append(0, edges[:-1]), np.diff(edges, prepend=0)
    drawn = np.cumsum(plan.draw, axis=1) + (1 - mine.left)[:, None]
    taken = np.clip((drawn[:, None, :] - starts[:, None]) / widths[:, None], 0, 1)
    return guide_of_shares(mine, edges, taken, np.cumsum(plan.advance, axis=1))
