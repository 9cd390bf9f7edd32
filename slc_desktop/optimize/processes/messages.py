"""What the solver's processes say to each other."""

from dataclasses import dataclass

from slc_desktop.mine.inputs.activity import Activity
from slc_desktop.mine.inputs.project import Project
from slc_desktop.optimize.events import Formulation
from slc_desktop.optimize.problem.solution import Candidate


@dataclass(frozen=True)
class SolveJob:
    """What a worker is to solve. `as_large` treats any mine as a large one.

    With `feasibility_only` money is ignored and the first feasible schedule ends the solve. With
    `seek_nearest` a proof of infeasibility does not: the search goes on for the least shortfall.
    """

    project: Project
    formulation: Formulation = "cumulative"
    start: Activity | None = None
    feasibility_only: bool = False
    seek_nearest: bool = False
    as_large: bool = False
    reopening: float = 0.0
    worker_index: int = 0


@dataclass(frozen=True)
class Found:
    """A better schedule. One with a shortfall is only a step toward a feasible one."""

    activity: Activity
    candidate: Candidate | None
    method: str


@dataclass(frozen=True)
class Bound:
    """Proven for the whole problem, in the objective's own unit. Minus infinity: infeasible."""

    value: float
    method: str


@dataclass(frozen=True)
class Model:
    """The compiled model, pickled, so that passing it on costs nothing."""

    pickled: bytes


@dataclass(frozen=True)
class Remark:
    text: str


@dataclass(frozen=True)
class Ended:
    """A worker's last word. Without an error, it had nothing left to do."""

    error: str = ""
    traceback: str = ""


Message = SolveJob | Found | Candidate | Bound | Model | Remark | Ended
