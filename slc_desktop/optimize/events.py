"""What a solve is asked for, and what it tells while it runs."""

from dataclasses import dataclass
from math import inf
from typing import Literal

from slc_desktop.schedule.result import Result

Formulation = Literal["cumulative", "paper"]

DEFAULT_TIME_LIMIT = 60.0
DEFAULT_GAP = 1e-4
# The solver's own tolerance: no gap can be proven finer than this.
FINEST_GAP = 1e-6


@dataclass(frozen=True)
class Progress:
    """`value` and `bound` are the NPV or, with targets, the objective that is pursued.

    `result` is given when the best schedule has just improved. It has passed the verifier.
    """

    seconds: float
    value: float | None
    bound: float | None
    gap: float | None
    result: Result | None = None
    #: The share of the time or the effort that is used.
    used: float = 0.0


@dataclass(frozen=True)
class Note:
    """A line for the log. A warning is also kept in the schedule's `messages`."""

    seconds: float
    text: str
    warning: bool = False


Event = Progress | Note


def usual_time_limit(effort: float | None) -> float:
    """A solve that ends on counted work has no time limit, unless it is given one."""
    return DEFAULT_TIME_LIMIT if effort is None else inf
