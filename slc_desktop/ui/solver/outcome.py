"""What the answer of a solve means, in words."""

from typing import NamedTuple

from slc_desktop.schedule.objective import MORE_TIME, is_wide, quality
from slc_desktop.schedule.schedule import Schedule


class SolveOutcome(NamedTuple):
    """`role` is the label role that colours the title."""

    title: str
    text: str
    role: str


def outcome(schedule: Schedule, stopped: bool, kept: bool = False) -> SolveOutcome:
    """`kept` is whether an earlier schedule for the same inputs stays in place."""
    ending = "Stopped" if stopped else "Ended"
    if kept:
        title, role = "The earlier schedule is kept", "muted"
        text = "This solve found no better one, and proved no smaller gap."
    elif schedule.found:
        title, role = quality(schedule.gap), "good"
        text = "It is proven that no schedule is better."
        if schedule.gap:
            title += " of the best possible"
            text = "This is proven. The true distance may be smaller."
        if is_wide(schedule.gap):
            text, role = MORE_TIME, "warning"
        if stopped and schedule.status != "optimal":
            text = f"You stopped the solve. {text}"
    elif schedule.status == "infeasible":
        title, role = "No schedule can meet these limits", "error"
        text = "" if schedule.messages else "Relax a minimum, a head grade band or a pin."
    else:
        title, role = f"{ending} without a schedule", "warning"
        text = "One may still exist. Allow more time, or relax the minimums and grade bands."
    return SolveOutcome(title, "\n".join(filter(None, [text, *schedule.messages])), role)
