"""Branch and cut on a whole program, by HiGHS."""

from math import inf

from slc_desktop.optimize.model import highs
from slc_desktop.optimize.model.program import Program


def _widened(bound: float) -> float:
    """HiGHS prunes within its tolerances, so a schedule may be better by that much."""
    return bound + 1e-7 * abs(bound) + 1e-6 if bound > -inf else bound


def prove(
    program: Program,
    watch: highs.Callbacks,
    options: highs.Options | None = None,
) -> None:
    """Runs until the optimum is proven. A bound of -inf is infeasible.

    A starting point is passed by `watch.better`, after the presolve. Given one at the outset, HiGHS
    calls it optimal when its presolve finds the model infeasible, which hides that fault.
    """
    lowest = inf

    def bounded(bound: float) -> None:
        nonlocal lowest
        if -inf < bound < lowest:
            lowest = bound
            watch.bounded(_widened(bound))

    settings = {"mip_rel_gap": 1e-8, **(options or {})}
    watching = highs.Callbacks(watch.found, bounded, watch.better)
    outcome = highs.run(program, settings, None, watching)
    if outcome.infeasible:
        # Its presolve has been known to call a feasible model infeasible.
        outcome = highs.run(program, settings | {"presolve": "off"}, None, watching)
    if outcome.point is not None:
        watch.found(outcome.point)
    if outcome.bound < lowest:
        watch.bounded(_widened(outcome.bound))
