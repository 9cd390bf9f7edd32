"""A schedule and how good it is proven to be."""

from typing import Literal

from pydantic import ConfigDict

from slc_desktop.mine.inputs.activity import Activity
from slc_desktop.mine.inputs.fields import Number

Status = Literal["optimal", "feasible", "infeasible", "no_schedule"]


def relative_gap(value: float | None, bound: float | None, scale: float = 0.0) -> float | None:
    """How far a value is from its bound, as a share of the larger of the two, or of `scale`."""
    if value is None or bound is None:
        return None
    return abs(bound - value) / max(abs(bound), abs(value), scale, 1e-12)


class Schedule(Activity):
    """The answer of a solve.

    `bound` is on the cash NPV. With targets the optimiser pursues `objective` instead (NPV less
    penalties, or tonnes of deviation), so it is `objective_bound` that is proven, and `gap`
    is between those two. `inputs` is the digest of the project that was solved. A solve that
    can be repeated has an `effort` and a `seed`.
    """

    model_config = ConfigDict(extra="ignore")

    status: Status = "feasible"
    npv: Number | None = None
    bound: Number | None = None
    gap: Number | None = None
    seconds: Number = 0.0
    objective: Number | None = None
    objective_bound: Number | None = None
    inputs: str | None = None
    seed: int | None = None
    effort: Number | None = None
    messages: tuple[str, ...] = ()

    @property
    def found(self) -> bool:
        return self.status in ("optimal", "feasible")
