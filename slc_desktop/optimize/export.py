"""The model as an MPS or LP file, for another solver."""

import tempfile
from itertools import islice, pairwise
from pathlib import Path
from typing import Any, Literal

import numpy as np

from slc_desktop.mine.checks import require_valid
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.problems import InputError
from slc_desktop.optimize.events import Formulation
from slc_desktop.optimize.model.compiler import compile_cumulative
from slc_desktop.optimize.model.pyomo_import import LPWriter, MPSWriter, pyo
from slc_desktop.optimize.problem.instance import Instance
from slc_desktop.optimize.problem.open_periods import OpenPeriods
from slc_desktop.optimize.reference.compiler import collector_paused
from slc_desktop.optimize.reference.equations import PaperModel
from slc_desktop.optimize.reference.scope import require_paper_scope


def model_bytes(
    project: Project, form: Literal["mps", "lp"], formulation: Formulation = "cumulative"
) -> bytes:
    """The objective is in the project's currency. Variables are named by row and period, from 0.

    An MPS file minimises minus the NPV, because solvers do not agree on how one asks for a maximum.
    """
    require_valid(project)
    with collector_paused():
        model = _as_printed(project) if formulation == "paper" else _cumulative(project)
    options = {"symbolic_solver_labels": True}
    if form == "mps":
        model.npv.expr, model.npv.sense = -model.npv.expr, pyo.minimize
        options["skip_objective_sense"] = True
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / f"model.{form}"
        writer = MPSWriter(int_marker=True) if form == "mps" else LPWriter()
        writer(model, str(path), lambda _: True, options)
        return path.read_bytes()


def _as_printed(project: Project) -> Any:
    require_paper_scope(project)
    paper = PaperModel(project)
    if paper.impossible:
        raise InputError("A minimum in the project applies to nothing that can be done.")
    paper.model.npv.expr *= paper.money
    return paper.model


def _cumulative(project: Project) -> Any:
    open_periods = OpenPeriods(project)
    if open_periods.faults:
        raise InputError(f"The frozen periods break a rule: {open_periods.faults[0]}.")
    instance = Instance(open_periods.project, reopening=open_periods.reopening)
    compiled, model = compile_cumulative(instance), pyo.ConcreteModel("slc")
    program = compiled.program
    model.zero = pyo.Var(bounds=(0, 0))
    columns = [model.zero]
    for name, grid in compiled.grids.items():
        if (kept := grid[grid >= 0]).size:
            bounded = pyo.UnitInterval if program.upper[kept[0]] == 1 else pyo.NonNegativeReals
            cells = list(map(tuple, np.argwhere(grid >= 0).tolist()))
            variable = pyo.Var(cells, domain=pyo.Binary if program.integer[kept[0]] else bounded)
            model.add_component(name, variable)
            columns += variable.values()

    def total(weights: list[float], numbers: list[int]) -> Any:
        # A row without variables still counts if it cannot hold, so it is given one.
        terms = (w * columns[n] for w, n in zip(weights, numbers, strict=True))
        return pyo.quicksum(terms) if numbers else model.zero

    earned = open_periods.whole_bound(0.0)
    value = (open_periods.whole_bound(instance.money) - earned) * program.value
    npv = total(value.tolist(), list(range(len(value)))) + earned
    model.npv = pyo.Objective(expr=npv, sense=pyo.maximize)
    matrix = program.matrix.tocsr()
    weights, numbers = matrix.data.tolist(), matrix.indices.tolist()
    rows = zip(pairwise(matrix.indptr.tolist()), program.most.tolist(), strict=True)
    for name, count in compiled.families.items():
        model.add_component(name, family := pyo.ConstraintList())
        for (first, end), most in islice(rows, count):
            family.add(total(weights[first:end], numbers[first:end]) <= most)
    return model
