"""Which worker does what.

Worker 0 builds the first schedules, then solves the relaxation for a bound and for priorities.
Worker 1 builds the model and, where that can succeed, has HiGHS prove the optimum. Every worker
spends the rest of its time searching. Each imports only what it uses, to answer sooner.
"""

from importlib import import_module

from slc_desktop.optimize.heuristics.construct import STYLES, construct
from slc_desktop.optimize.heuristics.priorities import plain_priorities, priorities_of_solution
from slc_desktop.optimize.problem.solution import from_activity, idle_solution, shortfall
from slc_desktop.optimize.processes.state import PREVIOUS, WorkerState


def run_role(state: WorkerState) -> None:
    worker_index = state.job.worker_index
    if worker_index == 0:
        _first_schedules(state)
    if worker_index != 1:
        import_module("slc_desktop.optimize.processes.portfolio")
        while state.model is None and not state.alone:
            state.catch_up(seconds=1)
    if state.model is None:
        from slc_desktop.optimize.model.compiler import compile_cumulative

        state.share(compile_cumulative(state.instance))
    from slc_desktop.optimize.processes.portfolio import Portfolio

    Portfolio(state).run()


def _first_schedules(state: WorkerState) -> None:
    instance = state.instance
    orders = [plain_priorities(instance)]
    if state.job.start is not None:
        previous = from_activity(instance, state.job.start)
        if shortfall(instance, previous) > 0 or not state.offer(previous, PREVIOUS):
            state.previous = previous
        orders.insert(0, priorities_of_solution(instance, previous))
    for priorities in orders:
        for style in STYLES:
            state.offer(construct(instance, priorities, style), "construction")
    state.offer(idle_solution(instance), "leaving the mine alone")
