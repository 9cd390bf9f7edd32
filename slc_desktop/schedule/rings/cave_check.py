"""What a cave could not follow in a ring schedule, although it keeps the ring rules."""

import numpy as np

from slc_desktop.mine.geometry.neighbours import neighbours
from slc_desktop.schedule.cave_check import IDLE_YEARS, Finding, FindingKind, finding_of, sinking
from slc_desktop.schedule.rings.accounts import RingAccounts
from slc_desktop.schedule.rings.schedule import GRAIN, step_name


def check_ring_cave(accounts: RingAccounts) -> tuple[Finding, ...]:
    """The shares of units say nothing of where their fronts are, so they are not compared."""
    found = sinking(accounts, neighbours(accounts.project).over), _standing(accounts)
    return tuple(finding for finding in found if finding)


def _standing(accounts: RingAccounts) -> Finding | None:
    project, each = accounts.project, accounts.steps_per_period
    drives, steps = np.nonzero(accounts.drive_tonnes > GRAIN)
    pauses = (np.diff(steps) - 1) * (np.diff(drives) == 0)
    long = np.flatnonzero(pauses >= IDLE_YEARS * project.calendar.periods_per_year * each)
    if not long.size:
        return None
    first = long[steps[long].argmin()]
    stops, resumes = int(steps[first]), int(steps[first + 1])
    return finding_of(
        accounts,
        FindingKind.IDLING,
        accounts.drive_unit[drives[long]],
        (stops + 1) // each,
        f"left standing, partly drawn, for {IDLE_YEARS} years or more",
        f"drive {project.drives[drives[first]].id} gives nothing between "
        f"{step_name(project, stops)} and {step_name(project, resumes)}",
    )
