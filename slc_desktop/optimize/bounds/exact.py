"""Branch and cut on a whole program, by HiGHS."""

from math import inf

from slc_desktop.mine.arrays import Floats
from slc_desktop.optimize.model import highs
from slc_desktop.optimize.model.program import Program


def prove(
    program: Program,
    watch: highs.Callbacks,
    start: Floats | None = None,
    options: highs.Options | None = None,
) -> None:
    """Runs until the optimum is proven. A bound of -inf is infeasible."""
    lowest = inf

    def bounded(bound: float) -> None:
        nonlocal lowest
        if -inf < bound < lowest:
            lowest = bound
            watch.bounded(bound)

    settings = {"mip_rel_gap": 1e-8, **(options or {})}
    watching = highs.Callbacks(watch.found, bounded, watch.better)
    outcome = highs.run(program, settings, start, watching)
    if outcome.infeasible:
        # Its presolve has been known to call a feasible model infeasible.
        outcome = highs.run(program, settings | {"presolve": "off"}, start, watching)
    if outcome.point is not None:
        watch.found(outcome.point)
    if outcome.bound < lowest:
        watch.bounded(outcome.bound)
