"""How a worker begins. Each imports only what it uses, to answer sooner."""

from slc_desktop.optimize.heuristics.construct import STYLES, construct
from slc_desktop.optimize.heuristics.priorities import plain_priorities, priorities_of_solution
from slc_desktop.optimize.problem.solution import from_activity, idle_solution, shortfall
from slc_desktop.optimize.processes.state import PREVIOUS, WorkerState


def run_role(state: WorkerState) -> None:
    if state.job.worker_index == 0:
        _first_schedules(state)
    from slc_desktop.optimize.processes.portfolio import Portfolio

    Portfolio(state).run()


def _first_schedules(state: WorkerState) -> None:
    instance = state.instance
    orders = [plain_priorities(instance)]
    if state.job.start is not None:
        previous = from_activity(instance, state.job.start)
        if shortfall(instance, previous, False) > 0 or not state.offer(previous, PREVIOUS):
            state.previous = previous
        orders.insert(0, priorities_of_solution(instance, previous))
    for priorities in orders:
        for style in STYLES:
            state.offer(construct(instance, priorities, style), "construction")
    state.offer(idle_solution(instance), "leaving the mine alone")
