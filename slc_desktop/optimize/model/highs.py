"""The one place that talks to HiGHS."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from math import inf
from typing import Any

import highspy
import numpy as np

from slc_desktop.mine.arrays import Floats
from slc_desktop.optimize import parameters as tune
from slc_desktop.optimize.clock import clock
from slc_desktop.optimize.model.program import Program

Options = Mapping[str, bool | int | float | str]

# On these models plain branching gains more in a second than any of these aids.
LEAN: Options = {
    "mip_detect_symmetry": False,
    "mip_allow_restart": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_pscost_minreliable": 0,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_find_analytic_centre": False,
}
# For a proof, while the search supplies the schedules. Restarts must stay off: with a prohibitive
# cost in the model, they have given a false bound.
PROVING: Options = {
    **LEAN,
    "mip_pscost_minreliable": 2,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_effort": 0.0,
}

_STATUS = highspy.HighsModelStatus
_STOPPED_EARLY = (_STATUS.kTimeLimit, _STATUS.kInterrupt, _STATUS.kSolutionLimit)
_FEASIBLE = 2


class SolverError(RuntimeError):
    pass


@dataclass(frozen=True)
class HighsResult:
    """`bound` holds for the program that was solved."""

    point: Floats | None
    bound: float
    finished: bool

    @property
    def infeasible(self) -> bool:
        return self.bound == -inf


@dataclass(frozen=True)
class Callbacks:
    """Callbacks of a long solve. `better` offers a point that was found elsewhere."""

    found: Callable[[Floats], None]
    bounded: Callable[[float], None]
    better: Callable[[], Floats | None] = lambda: None


def _require(status: Any, action: str) -> None:
    if status == highspy.HighsStatus.kError:
        raise SolverError(f"HiGHS could not {action}")


def load(program: Program, options: Options) -> Any:
    highs = highspy.Highs()
    for name, value in {"output_flag": False, "threads": 1, **options}.items():
        _require(highs.setOptionValue(name, value), f"set {name}")
    matrix = program.matrix
    status = highs.passModel(
        matrix.shape[1],
        matrix.shape[0],
        matrix.nnz,
        int(highspy.MatrixFormat.kColwise),
        int(highspy.ObjSense.kMinimize),
        0.0,
        -program.value,
        program.lower,
        program.upper,
        program.least,
        program.most,
        matrix.indptr.astype(np.int32),
        matrix.indices.astype(np.int32),
        matrix.data.astype(float),
        program.integer.astype(np.int32),
    )
    _require(status, "take the model")
    return highs


def run(
    program: Program,
    options: Options | None = None,
    start: Floats | None = None,
    watch: Callbacks | None = None,
) -> HighsResult:
    """A `time_limit` among the options is by the worker's clock."""
    options, (a_run, an_entry, _, an_iteration) = dict(options or {}), tune.HIGHS_WORK
    seconds = float(options.pop("time_limit", inf)) if clock.counting else inf
    highs, end = load(program, options), clock.now() + seconds
    clock.spend(a_run + an_entry * program.matrix.nnz)
    began = clock.now()
    if clock.counting:
        highs.cbMipInterrupt += partial(_count, len(program.most), end)
    if start is not None:
        solution = highspy.HighsSolution()
        solution.col_value = start
        _require(highs.setSolution(solution), "take the starting schedule")
    if watch is not None:
        _subscribe(highs, watch)
    if highs.run() == highspy.HighsStatus.kError:
        # So it answers when other code in this process has run it with another thread count.
        highs.resetGlobalScheduler(True)
        highs.run()
    if clock.counting:
        iterating = an_iteration * highs.getInfo().simplex_iteration_count
        clock.spend(max(began + iterating - clock.now(), 0))
    return _outcome(highs, bool(program.integer.any()))


def _count(rows: int, end: float, event: Any) -> None:
    """HiGHS calls back at the same places in every run, so the calls are a measure of its work."""
    clock.spend(tune.HIGHS_WORK[2] * (rows + 2_000))
    if clock.now() > end:
        event.interrupt()


def _outcome(highs: Any, integer: bool) -> HighsResult:
    status, info = highs.getModelStatus(), highs.getInfo()
    if status in (_STATUS.kInfeasible, _STATUS.kUnboundedOrInfeasible):
        return HighsResult(None, -inf, True)
    finished = status == _STATUS.kOptimal
    if not finished and status not in _STOPPED_EARLY:
        return HighsResult(None, inf, False)
    solution = highs.getSolution()
    point = np.array(solution.col_value) if info.primal_solution_status == _FEASIBLE else None
    if integer:
        return HighsResult(point, -info.mip_dual_bound, finished)
    bound = -info.objective_function_value if finished else inf
    return HighsResult(point, bound, finished)


def _subscribe(highs: Any, watch: Callbacks) -> None:
    def offer(event: Any) -> None:
        if (point := watch.better()) is not None:
            event.data_in.setSolution(point)

    highs.cbMipImprovingSolution += lambda event: watch.found(np.array(event.data_out.mip_solution))
    highs.cbMipInterrupt += lambda event: watch.bounded(-event.data_out.mip_dual_bound)
    highs.cbMipUserSolution += offer


def run_again(highs: Any, seconds: float) -> Floats | None:
    """The optimum of a loaded linear program, from the basis of its last run."""
    highs.setOptionValue("time_limit", highs.getRunTime() + seconds)
    if highs.run() == highspy.HighsStatus.kError:
        highs.resetGlobalScheduler(True)
        highs.run()
    outcome = _outcome(highs, False)
    return outcome.point if outcome.finished else None


def polish(program: Program, point: Floats) -> Floats | None:
    """The best point with the same whole numbers, free of the tolerance that HiGHS gives them."""
    whole = np.round(point)
    linear = replace(
        program,
        lower=np.where(program.integer, whole, program.lower),
        upper=np.where(program.integer, whole, program.upper),
        integer=np.zeros_like(program.integer),
    )
    return run(linear, {"primal_feasibility_tolerance": 1e-8}).point


def cleaned(program: Program, point: Floats) -> Floats | None:
    """The point itself, unless it leans on HiGHS's tolerances."""
    used = program.matrix @ point
    slips = (
        np.abs(point - point.round())[program.integer],
        used - program.most,
        program.least - used,
    )
    return point if max(slip.max(initial=0) for slip in slips) < 2e-8 else polish(program, point)
