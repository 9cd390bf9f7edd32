"""The model as an MPS or LP file, for another solver."""

import tempfile
from pathlib import Path
from typing import Literal

from slc_desktop.mine.checks import require_valid
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.problems import InputError
from slc_desktop.optimize.events import Formulation
from slc_desktop.optimize.problem.instance import Instance
from slc_desktop.optimize.problem.open_periods import OpenPeriods
from slc_desktop.optimize.reference.scope import require_paper_scope


def model_bytes(
    project: Project, form: Literal["mps", "lp"], formulation: Formulation = "cumulative"
) -> bytes:
    """The objective is in the project's currency. Variables are named by row and period, from 0."""
    from slc_desktop.optimize.model import cumulative
    from slc_desktop.optimize.model.compiler import collector_paused
    from slc_desktop.optimize.model.pyomo_import import LPWriter, MPSWriter
    from slc_desktop.optimize.reference.equations import PaperModel

    require_valid(project)
    with collector_paused():
        if formulation == "paper":
            require_paper_scope(project)
            paper = PaperModel(project)
            if paper.impossible:
                raise InputError("A minimum in the project applies to nothing that can be done.")
            model = paper.model
            model.npv.expr *= paper.money
        else:
            open_periods = OpenPeriods(project)
            if open_periods.faults:
                raise InputError(f"The frozen periods break a rule: {open_periods.faults[0]}.")
            instance = Instance(open_periods.project, reopening=open_periods.reopening)
            model = cumulative.build(instance)[0]
            earned = open_periods.whole_bound(0.0)
            model.npv.expr = (
                model.npv.expr * (open_periods.whole_bound(instance.money) - earned) + earned
            )
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / f"model.{form}"
        writer = MPSWriter(int_marker=True) if form == "mps" else LPWriter()
        writer(model, str(path), lambda _: True, {"symbolic_solver_labels": True})
        return path.read_bytes()
