"""What the answer of a solve means, in words."""

from typing import NamedTuple

from slc_desktop import figures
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
        title, role = "The earlier schedule is kept", "good"
        text = "This solve found no better one, and proved no smaller gap."
    elif schedule.status == "optimal":
        title, role = "Optimal", "good"
        text = f"Proven to be within {figures.gap(schedule.gap)} of the best possible."
    elif schedule.status == "feasible":
        title, role = f"{ending} with a schedule", "good"
        text = (
            "How far it is from the best possible is not proven."
            if schedule.gap is None
            else f"Proven to be within {figures.gap(schedule.gap)} of the best possible."
        )
    elif schedule.status == "infeasible":
        title, role = "No schedule can meet these limits", "error"
        text = "" if schedule.messages else "Relax a minimum, a head grade band or a pin."
    else:
        title, role = f"{ending} without a schedule", "warning"
        text = "One may still exist. Allow more time, or relax the minimums and grade bands."
    return SolveOutcome(title, "\n".join(filter(None, [text, *schedule.messages])), role)
