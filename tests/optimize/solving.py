"""Solving in this process, which spares small tests the start of workers."""

from dataclasses import replace

from slc_desktop.optimize.model import highs
from slc_desktop.optimize.model.compiler import compile_cumulative, strengthen
from slc_desktop.optimize.problem.instance import Instance
from slc_desktop.optimize.problem.open_periods import OpenPeriods
from slc_desktop.optimize.problem.solution import to_activity
from slc_desktop.optimize.reference.compiler import compile_model
from slc_desktop.optimize.reference.equations import PaperModel
from slc_desktop.schedule.accounts import Accounts

EXACT = {"mip_rel_gap": 1e-8}


def optimum(project, cuts=True):
    """The objective by the model, and the work that reaches it; None twice if infeasible."""
    horizon = OpenPeriods(project)
    mine = Instance(horizon.project, reopening=horizon.reopening)
    model = compile_cumulative(mine)
    program = strengthen(mine, model).program if cuts else model.program
    outcome = highs.run(program, EXACT)
    if outcome.infeasible or horizon.faults:
        return None, None
    point = highs.polish(program, outcome.point)
    work = horizon.whole_activity(to_activity(mine, model.decode(mine, point)))
    return horizon.whole_bound(float(program.value @ point) * mine.money), work


def best_accounts(project):
    return Accounts(project, optimum(project)[1])


def printed_optimum(project):
    paper = PaperModel(project)
    program = compile_model(paper.model)[0]
    outcome = highs.run(program, EXACT)
    return None if paper.impossible or outcome.infeasible else outcome.bound * paper.money


def linear_bound(program):
    return highs.run(replace(program, integer=program.integer & False)).bound
