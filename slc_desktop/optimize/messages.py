"""What the solver's processes say to each other."""

from dataclasses import dataclass

from slc_desktop.mine.project import Project
from slc_desktop.mine.work import Work
from slc_desktop.optimize.events import Formulation
from slc_desktop.optimize.plan import Candidate


@dataclass(frozen=True)
class Job:
    """`seat` tells the workers of one solve apart. `as_large` treats any mine as a large one.

    With `feasibility_only` money is ignored and the first feasible schedule ends the solve. With
    `seek_nearest` a proof of infeasibility does not: the search goes on for the least shortfall.
    """

    project: Project
    formulation: Formulation = "cumulative"
    start: Work | None = None
    feasibility_only: bool = False
    seek_nearest: bool = False
    as_large: bool = False
    seat: int = 0


@dataclass(frozen=True)
class Found:
    """A better schedule. One with a shortfall is only a step toward a feasible one."""

    work: Work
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


Message = Job | Found | Candidate | Bound | Model | Remark | Ended
