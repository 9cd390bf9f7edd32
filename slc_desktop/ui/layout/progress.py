"""How far a schedule has come at any moment."""

from dataclasses import dataclass
from math import ceil

import numpy as np

from slc_desktop.mine.arrays import Floats, Mask
from slc_desktop.mine.inputs.project import Project
from slc_desktop.schedule.result import Result
from slc_desktop.schedule.rings.verifier import RingResult


@dataclass(frozen=True)
class Moment:
    """The share of each unit that is drawn and of each heading that is driven."""

    drawn: Floats
    driven: Floats
    drawing: Mask


def as_designed(project: Project) -> Moment:
    drawn = np.clip(np.nan_to_num(np.array([unit.drawn for unit in project.units])), 0, 1)
    return Moment(drawn, np.ones(len(project.development)), np.zeros(len(drawn), dtype=bool))


class ScheduleProgress:
    """Rows are matched by name, because the project may have been edited since its solve."""

    def __init__(self, project: Project, result: Result | RingResult) -> None:
        solved, accounts = result.project, result.accounts
        units = {unit.id: row for row, unit in enumerate(solved.units)}
        headings = {heading.key: row for row, heading in enumerate(solved.development)}
        unit_rows = [units.get(unit.id, -1) for unit in project.units]
        heading_rows = [headings.get(heading.key, -1) for heading in project.development]
        self._drawn = _running([u.drawn for u in solved.units], accounts.draw)[unit_rows]
        self._driven = _running([h.done for h in solved.development], accounts.advance)[
            heading_rows
        ]
        self._active = np.vstack([accounts.active, np.zeros(accounts.periods, bool)])[unit_rows]

    def at(self, time: float) -> Moment:
        """`time` counts periods from the start: 1 is the end of the first."""
        period = min(max(ceil(time) - 1, 0), self._active.shape[1] - 1)
        part = min(time - period, 1.0)
        drawn, driven = (
            totals[:, period] * (1 - part) + totals[:, period + 1] * part
            for totals in (self._drawn, self._driven)
        )
        return Moment(drawn, driven, self._active[:, period])


def _running(before: list[float], work: Floats) -> Floats:
    """Totals at the start and at each period's end, with a last row for what was not solved."""
    totals = np.cumsum(np.column_stack([before, work]), axis=1)
    return np.vstack([totals.clip(0, 1), np.zeros(totals.shape[1])])
