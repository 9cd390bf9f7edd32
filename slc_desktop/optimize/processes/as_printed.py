"""Hands the equations as printed to HiGHS, with no help from the rest of the optimiser."""

from collections.abc import Callable

import numpy as np

from slc_desktop.mine.arrays import Floats
from slc_desktop.mine.inputs.activity import Activity, HeadingActivity
from slc_desktop.optimize.bounds.exact import prove
from slc_desktop.optimize.model import highs
from slc_desktop.optimize.processes.messages import Bound, Found, Message, Remark, SolveJob
from slc_desktop.optimize.reference.compiler import collector_paused, compile_model
from slc_desktop.optimize.reference.equations import PaperModel
from slc_desktop.schedule.accounts import TRACE, Accounts
from slc_desktop.schedule.verifier import find_violations


def solve_as_printed(job: SolveJob, send: Callable[[Message], None]) -> None:
    with collector_paused():
        paper = PaperModel(job.project)
        program, columns = compile_model(paper.model)
    binary = int(program.integer.sum())
    sizes = f"{binary:,} binary and {len(program.value) - binary:,} continuous variables"
    send(Remark(f"The equations as printed: {sizes}, {len(program.most):,} constraints"))
    if paper.impossible:
        send(Bound(-np.inf, "exact"))
        return

    def to_work(point: Floats) -> Activity:
        def row(variable: object, index: int) -> tuple[float, ...]:
            values = [point[columns[id(variable[index, t])]] for t in paper.T]  # type: ignore[index]
            return tuple(round(float(value), 11) if value > TRACE else 0.0 for value in values)

        return Activity(
            draw={unit.id: row(paper.model.x, m) for m, unit in enumerate(job.project.units)},
            development=tuple(
                HeadingActivity(**h.key._asdict(), fractions=row(paper.model.d, paper.h[h.key]))
                for h in job.project.development
            ),
        )

    def found(point: Floats) -> None:
        activity = to_work(point)
        broken = find_violations(Accounts(job.project, activity))
        if broken and (polished := highs.polish(program, point)) is not None:
            activity = to_work(polished)
        send(Found(activity, None, "HiGHS"))

    prove(
        program,
        highs.Callbacks(found, lambda bound: send(Bound(bound * paper.money, "exact"))),
    )
