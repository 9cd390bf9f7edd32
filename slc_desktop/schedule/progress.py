"""How far a schedule has come at any moment."""

from dataclasses import dataclass
from math import ceil

import numpy as np

from slc_desktop.mine.arrays import Floats, Mask, ratio
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.rings.table import ring_table, sums
from slc_desktop.schedule.result import Result
from slc_desktop.schedule.rings.schedule import GRAIN
from slc_desktop.schedule.rings.tables import ring_shares
from slc_desktop.schedule.rings.verifier import RingResult


@dataclass(frozen=True, eq=False)
class Moment:
    """The share of each unit that is drawn and of each heading that is driven.

    `rings` is the share of each ring that is drawn, and `drives` marks the drives that are active.
    """

    drawn: Floats
    driven: Floats
    drawing: Mask
    rings: Floats
    drives: Mask


def by_unit(project: Project, drawn: Floats, driven: Floats, drawing: Mask) -> Moment:
    """Each drive has given the share of its unit."""
    if not project.drives:
        return Moment(drawn, driven, drawing, drawn[:0], drawing[:0])
    table = ring_table(project)
    tonnes = np.nan_to_num(table.tonnes * table.extraction, posinf=0, neginf=0)
    whole, share = table.by_drive(tonnes), np.append(drawn, 0)[table.unit]
    before = np.cumsum(tonnes) - tonnes - (np.cumsum(whole) - whole)[table.drive]
    rings = (share * whole[table.drive] - before) / np.maximum(tonnes, 1e-3)
    rings = np.where(share > 1 - 1e-6, 1, rings.clip(0, 1).round(4) * (share > 0))
    return Moment(drawn, driven, drawing, rings, np.append(drawing, False)[table.drive_unit])


def as_designed(project: Project) -> Moment:
    drawn = np.clip(np.nan_to_num(np.array([unit.drawn for unit in project.units])), 0, 1)
    return by_unit(
        project, drawn, np.ones(len(project.development)), np.zeros(len(drawn), dtype=bool)
    )


class ScheduleProgress:
    """Rows are matched by name, because the project may have been edited since its solve."""

    def __init__(self, project: Project, result: Result | RingResult) -> None:
        self._project = project
        solved, accounts = result.project, result.accounts
        units = {unit.id: row for row, unit in enumerate(solved.units)}
        headings = {heading.key: row for row, heading in enumerate(solved.development)}
        unit_rows = [units.get(unit.id, -1) for unit in project.units]
        heading_rows = [headings.get(heading.key, -1) for heading in project.development]
        self._drawn = _running([u.drawn for u in solved.units], accounts.draw)[unit_rows]
        self._driven = _running([h.done for h in solved.development], accounts.advance)[
            heading_rows
        ]
        self._turns = _turns(project, np.diff(self._driven))
        self._active = np.vstack([accounts.active, np.zeros(accounts.periods, bool)])[unit_rows]

    def at(self, time: float) -> Moment:
        """`time` counts periods from the start: 1 is the end of the first."""
        period = min(max(ceil(time) - 1, 0), self._active.shape[1] - 1)
        part = min(time - period, 1.0)
        start, end = self._turns[..., period]
        parts = part, np.clip((part - start) / np.maximum(end - start, 1e-12), 0, 1)
        drawn, driven = (
            totals[:, period] * (1 - done) + totals[:, period + 1] * done
            for totals, done in zip((self._drawn, self._driven), parts, strict=True)
        )
        return by_unit(self._project, drawn, driven, self._active[:, period])


class RingProgress(ScheduleProgress):
    """Of a ring schedule that is not stale."""

    def __init__(self, project: Project, result: RingResult) -> None:
        super().__init__(project, result)
        self._accounts = result.accounts

    def at_step(self, step: int) -> Moment:
        """At its end."""
        accounts = self._accounts
        even, units = self.at((step + 1) / accounts.steps_per_period), len(accounts.has_drives)
        drives, owners = accounts.drive_tonnes[:, step] > GRAIN, accounts.drive_unit
        given, whole = (
            sums(t, owners, units) for t in (accounts.progress[:, step + 1], accounts.reserves)
        )
        return Moment(
            np.where(whole > 0, ratio(given, whole).clip(0, 1), even.drawn),
            even.driven,
            np.where(accounts.has_drives, np.isin(np.arange(units), owners[drives]), even.drawing),
            ring_shares(accounts, step),
            drives,
        )


def _turns(project: Project, advance: Floats) -> Floats:
    """The shares of each period at which work on each heading starts and ends.

    A shaft, raise or ramp is driven one level after another, and so is never seen with a gap.
    """
    turns = np.stack([np.zeros_like(advance), np.ones_like(advance)])
    ways = {k.id: k.runs for k in project.kinds if k.shape != "drift" and k.runs != "any"}
    levels = {level.id: row for row, level in enumerate(project.levels)}
    chains: dict[tuple[str, str | None], list[tuple[int, int]]] = {}
    for row, heading in enumerate(project.development):
        if heading.kind in ways:
            chain = chains.setdefault((heading.kind, heading.area), [])
            chain.append((levels.get(heading.level, 0), row))
    for (kind, _), chain in chains.items():
        rows = [row for _, row in sorted(chain, reverse=ways[kind] == "up")]
        ends = advance[rows].cumsum(axis=0)
        turns[:, rows] = np.stack([ends - advance[rows], ends]) / np.maximum(ends[-1], 1e-12)
    return turns


def _running(before: list[float], work: Floats) -> Floats:
    """Totals at the start and at each period's end, with a last row for what was not solved."""
    totals = np.cumsum(np.column_stack([before, work]), axis=1)
    return np.vstack([totals.clip(0, 1), np.zeros(totals.shape[1])])
