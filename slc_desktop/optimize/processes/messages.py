"""What the solver's processes say to each other."""

import heapq
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import count
from math import inf
from typing import NamedTuple

from slc_desktop.mine.arrays import Floats
from slc_desktop.mine.inputs.activity import Activity
from slc_desktop.mine.inputs.project import Project
from slc_desktop.optimize.events import Formulation
from slc_desktop.optimize.problem.solution import Candidate


@dataclass(frozen=True, eq=False)
class SolveJob:
    """What a worker is to solve. `as_large` treats any mine as a large one.

    With `feasibility_only` money is ignored and the first feasible schedule ends the solve. With
    `seek_nearest` a proof of infeasibility does not: the search goes on for the least shortfall.
    With an `effort` the workers count their work instead of reading the clock.
    """

    project: Project
    formulation: Formulation = "cumulative"
    start: Activity | None = None
    feasibility_only: bool = False
    seek_nearest: bool = False
    as_large: bool = False
    seed: int = 0
    effort: float | None = None
    # The engine fills in the rest. See `Instance` for the first two.
    reopening: float = 0.0
    target_room: Floats | None = None
    seconds: float = inf
    workers: int = 1
    worker_index: int = 0


@dataclass(frozen=True)
class Found:
    """A better schedule. One with a shortfall is only a step toward a feasible one."""

    activity: Activity
    candidate: Candidate | None
    method: str
    #: In the unit of a `Bound`.
    value: float = -inf


@dataclass(frozen=True)
class Bound:
    """Proven for the whole problem, in the objective's own unit. Minus infinity: infeasible."""

    value: float
    method: str


@dataclass(frozen=True, eq=False)
class ReferencePoint:
    """A point of the relaxation, to build schedules from."""

    point: Floats


@dataclass(frozen=True)
class Tick:
    """Only its envelope matters: the sender has counted that much work."""


@dataclass(frozen=True)
class Remark:
    text: str


@dataclass(frozen=True)
class Ended:
    """A worker's last word. Without an error, it had nothing left to do."""

    error: str = ""
    traceback: str = ""


Message = SolveJob | Found | Candidate | Bound | ReferencePoint | Tick | Remark | Ended


class Envelope(NamedTuple):
    """`stamp` is the sender's clock."""

    stamp: float
    sender: int
    message: Message


class Mailbox:
    """With counted work, it gives out messages in an order that does not depend on their timing.

    One is given out only when every sender has passed its stamp, so that none can come before it.
    """

    def __init__(self, senders: Iterable[int], counted: bool) -> None:
        self._passed = dict.fromkeys(senders, 0.0) if counted else {}
        self._held: list[tuple[float, int, int, Envelope]] = []
        self._numbers = count()

    @property
    def complete_until(self) -> float:
        return min(self._passed.values(), default=inf)

    def put(self, envelope: Envelope) -> None:
        stamp, sender, message = envelope
        if sender in self._passed:
            self._passed[sender] = inf if isinstance(message, Ended) else stamp
        heapq.heappush(self._held, (stamp, sender, next(self._numbers), envelope))

    def take(self, before: float = inf) -> Envelope | None:
        if self._held and self._held[0][0] < min(before, self.complete_until):
            return heapq.heappop(self._held)[-1]
        return None
