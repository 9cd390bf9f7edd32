"""From the relaxation's fractions to priorities that a schedule can be built from."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from slc_desktop.mine.arrays import Floats
from slc_desktop.optimize import parameters as tune
from slc_desktop.optimize.bounds.pdhg import Pdhg
from slc_desktop.optimize.heuristics.construct import STYLES, construct
from slc_desktop.optimize.heuristics.priorities import Priorities, priorities_of_shares, slice_edges
from slc_desktop.optimize.model.compiled import Compiled
from slc_desktop.optimize.problem.instance import Instance
from slc_desktop.optimize.problem.solution import Candidate


def priorities_of_point(instance: Instance, model: Compiled, point: Floats) -> Priorities:
    edges = slice_edges(instance)
    starts, widths = np.append(0, edges[:-1])[:, None], np.diff(edges, prepend=0)[:, None]
    started = model.read(point, "started")
    drawn = model.read(point, "drawn") / np.maximum(started, 1e-6) + (1 - instance.left)[:, None]
    taken = started[:, None, :] * np.clip((drawn[:, None, :] - starts) / widths, 0, 1)
    taken[:, 0] = started
    return priorities_of_shares(instance, edges, taken, model.read(point, "complete"))


def built_from(
    instance: Instance, model: Compiled, point: Floats, random: np.random.Generator
) -> Candidate:
    """The best of several constructions, the later ones with the priorities shaken a little."""
    priorities = priorities_of_point(instance, model, point)
    tries = int(
        np.clip(tune.CONSTRUCTION_CELLS / (instance.count * instance.periods), *tune.CONSTRUCTIONS)
    )
    best, style = None, STYLES[0]
    for attempt in range(tries):
        shaken, trying = priorities, STYLES[attempt] if attempt < len(STYLES) else style
        if attempt >= len(STYLES):
            shaken = replace(
                priorities,
                due=priorities.due
                + random.normal(0, tune.DUE_NOISE, (instance.area.max() + 1, 1))[instance.area],
                chain_due=priorities.chain_due
                + random.normal(0, tune.DUE_NOISE, len(instance.chains)),
            )
        built = Candidate.of(instance, construct(instance, shaken, trying))
        if built.beats(best):
            best, style = built, trying
    assert best is not None
    return best


def progressive_rounding(
    instance: Instance, model: Compiled, relaxed: Pdhg, random: np.random.Generator
) -> Iterator[Floats]:
    """Points ever closer to whole numbers: each fraction is pulled, ever harder, to its nearer end.

    All periods settle together, so each still makes room for the others.
    """
    weights = np.zeros(len(model.program.value) + 2)
    worth = tune.ROUNDING_PULL * instance.discount / instance.discount.mean()
    weights[model.grids["started"]] = worth
    weights[model.grids["closed"]] = tune.CLOSING_PULL * worth
    weights[model.grids["complete"]] = worth * instance.count / max(len(instance.chains), 1)
    weights = weights[:-2]
    middle = np.full(len(weights) + 2, 0.5)
    middle[model.grids["complete"]] += random.normal(
        0, tune.THRESHOLD_NOISE, (len(instance.chains), 1)
    )
    relaxed = relaxed.fork()
    for round_ in range(1, tune.ROUNDS + 1):
        pull = round_ / tune.ROUNDS * weights * (relaxed.point - middle[:-2])
        relaxed.pull(pull, stiffening=tune.ROUNDING_STIFFENING ** (1 / tune.ROUNDS))
        relaxed.advance(tune.STEPS_A_ROUND)
        yield relaxed.point
