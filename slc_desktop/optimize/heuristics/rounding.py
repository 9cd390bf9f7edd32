"""From the relaxation's fractions to priorities that a schedule can be built from."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from slc_desktop.mine.arrays import Floats
from slc_desktop.optimize import parameters as tune
from slc_desktop.optimize.bounds.pdhg import Pdhg
from slc_desktop.optimize.heuristics.priorities import (
    Priorities,
    chains_as_needed,
    priorities_of_shares,
    slice_edges,
)
from slc_desktop.optimize.model.compiled import Compiled
from slc_desktop.optimize.problem.instance import Instance


def priorities_of_point(instance: Instance, model: Compiled, point: Floats) -> Priorities:
    """Each slice is due when the relaxation draws it on average."""
    edges = slice_edges(instance)
    starts, widths = np.append(0, edges[:-1])[:, None], np.diff(edges, prepend=0)[:, None]
    started = model.read(point, "started")
    drawn = model.read(point, "drawn") / np.maximum(started, 1e-6) + (1 - instance.left)[:, None]
    taken = started[:, None, :] * np.clip((drawn[:, None, :] - starts) / widths, 0, 1)
    taken[:, 0] = started
    return priorities_of_shares(instance, edges, taken, model.read(point, "complete"))


def readings(instance: Instance, model: Compiled, point: Floats) -> Iterator[Priorities]:
    """A point is a mixture of schedules. Each threshold on its starts picks out another of them."""
    mean = priorities_of_point(instance, model, point)
    yield mean
    started = model.read(point, "started")
    drawing = np.linspace(0, instance.draw_periods / 2, len(mean.edges))
    for threshold in tune.START_THRESHOLDS:
        passed = np.clip((started - threshold) / tune.THRESHOLD_WIDTH + 0.5, 0, 1)
        due = (1 - passed * (started > 0.01)).sum(axis=1)
        chain_due = chains_as_needed(instance, due + instance.periods * ~mean.wanted[:, 0])
        yield replace(mean, due=due[:, None] + drawing, chain_due=chain_due)


def progressive_rounding(
    instance: Instance, model: Compiled, relaxed: Pdhg, random: np.random.Generator
) -> Iterator[Floats]:
    """Points ever closer to whole numbers: each fraction is pulled, ever harder, to its nearer end.

    All periods settle together, so each still makes room for the others.
    """
    weights = np.zeros(len(model.program.value) + 2)
    worth = tune.ROUNDING_PULL * instance.discount / instance.discount.mean()
    worth /= max(instance.draw_periods / 2, 1)
    weights[model.grids["started"]] = worth
    weights[model.grids["closed"]] = tune.CLOSING_PULL * worth
    weights[model.grids["complete"]] = worth * instance.count / max(len(instance.chains), 1)
    middle = np.full(len(weights), 0.5)
    noise = random.normal(0, tune.THRESHOLD_NOISE, (len(instance.chains), 1))
    middle[model.grids["complete"]] += noise
    relaxed = relaxed.fork()
    for round_ in range(1, tune.ROUNDS + 1):
        pull = round_ / tune.ROUNDS * weights[:-2] * (relaxed.point - middle[:-2])
        relaxed.pull(pull, stiffening=tune.ROUNDING_STIFFENING ** (1 / tune.ROUNDS))
        relaxed.advance(tune.STEPS_A_ROUND)
        if round_ % tune.ROUNDS_A_BUILD == 0:
            yield relaxed.point
