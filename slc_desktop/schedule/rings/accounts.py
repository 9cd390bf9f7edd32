"""Tonnes, metal and money of a ring schedule, recomputed from the project alone."""

from collections.abc import Iterator, Mapping
from functools import cached_property
from math import isfinite

import numpy as np

from slc_desktop.mine.arrays import Floats, Ints
from slc_desktop.mine.checks.conflicts import work_problems
from slc_desktop.mine.inputs.activity import Activity, StockpileActivity
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.problems import InputError, Problem
from slc_desktop.schedule.accounts import Accounts, Hauled, work_matrix
from slc_desktop.schedule.ring_count import count_drives
from slc_desktop.schedule.rings.schedule import (
    GRAIN,
    RingSchedule,
    RingStockpile,
    StepTonnes,
    step_count,
)

_TABLE = "ring schedule"
_NO_PILE = RingStockpile()


def _misfits(project: Project, schedule: RingSchedule) -> Iterator[Problem]:
    periods, steps = project.calendar.periods, step_count(project)
    drives, owners = {d.id for d in project.drives}, {d.unit for d in project.drives}
    rows = [(f"drives.{name}", name in drives, row) for name, row in schedule.drives.items()]
    shares = [(f"draw.{name}", name) for name in schedule.draw]
    piles = {}
    for name, pile in schedule.stockpiles.items():
        piles[name] = StockpileActivity(sent=pile.units, reclaimed=(0.0,) * periods)
        rows.append((f"stockpiles.{name}.reclaimed", True, pile.reclaimed))
        rows += [(f"stockpiles.{name}.{d}", d in drives, row) for d, row in pile.sent.items()]
        shares += [(f"stockpiles.{name}.{unit}", unit) for unit in pile.units]
    work = Activity(draw=schedule.draw, development=schedule.development, stockpiles=piles)
    yield from work_problems(project, work, periods, _TABLE)
    for field, unit in shares:
        if unit in owners:
            yield Problem(_TABLE, field, "has drives, so its draw must be given by drive")
    for field, known, row in rows:
        last = row.first_step + len(row.tonnes) - 1
        if not known:
            yield Problem(_TABLE, field, "is not in the project")
        elif row.first_step < 1 or last > steps:
            message = f"runs from step {row.first_step} to {last}, but the steps are 1 to {steps}"
            yield Problem(_TABLE, field, message)
        elif not isfinite(sum(row.tonnes)):
            yield Problem(_TABLE, field, "holds a value that is not a number")


class RingAccounts(Accounts):
    """The accounts by period, as of a unit schedule, and those by step.

    An array by step has the step as its last axis, and the word in its name unless it is by drive.
    Raises `InputError` if the schedule is not one of this project at all.
    """

    def __init__(self, project: Project, schedule: RingSchedule) -> None:
        if problems := list(_misfits(project, schedule)):
            raise InputError("The ring schedule does not fit the project:", problems)
        self.steps, self.steps_per_period = step_count(project), project.steps_per_period
        self.counts = count_drives(project)
        units = {unit.id: row for row, unit in enumerate(project.units)}
        self.drive_unit: Ints = np.array([units[d.unit] for d in project.drives], dtype=np.int64)
        self.has_drives = np.bincount(self.drive_unit, minlength=len(units)) > 0
        #: For each drive: its tonnes up to the start of each ring, and to the end of the last.
        self.marks = [np.append(0, np.cumsum(count.tonnes)) for count in self.counts]
        self.reserves = np.array([marks[-1] for marks in self.marks])
        names = [drive.id for drive in project.drives]
        piles = [schedule.stockpiles.get(pile.id, _NO_PILE) for pile in project.stockpiles]
        self.drive_tonnes = self._by_step(schedule.drives, names)
        self.drive_sent = np.array([self._by_step(pile.sent, names) for pile in piles]).reshape(
            len(piles), len(names), self.steps
        )
        reclaims = {str(row): pile.reclaimed for row, pile in enumerate(piles)}
        self.step_reclaimed = self._by_step(reclaims, list(reclaims))
        # The drives of a running unit have each given the unit's share.
        past = self.reserves * [project.units[row].drawn for row in self.drive_unit]
        #: The tonnes that each drive has given as each step begins, and after the last.
        self.progress = np.cumsum(np.column_stack([past, self.drive_tonnes]), axis=1)
        self._follow_rings(len(project.elements))
        super().__init__(project, self._as_units(project, schedule, piles))

    def _by_step(self, rows: Mapping[str, StepTonnes], names: list[str]) -> Floats:
        matrix = np.zeros((len(names), self.steps))
        for row, name in enumerate(names):
            if own := rows.get(name):
                matrix[row, own.first_step - 1 :][: len(own.tonnes)] = own.tonnes
        return matrix

    def by_period(self, values: Floats) -> Floats:
        shape = (*values.shape[:-1], self.steps // self.steps_per_period, self.steps_per_period)
        summed: Floats = values.reshape(shape).sum(axis=-1)
        return summed

    def evenly(self, values: Floats) -> Floats:
        """From periods to steps."""
        return np.repeat(values, self.steps_per_period, axis=-1) / self.steps_per_period

    def _follow_rings(self, elements: int) -> None:
        """A ring's metal and blasting come evenly with its tonnes."""
        held = np.zeros((2 * elements + 1, len(self.counts), self.steps))
        for row in np.flatnonzero(self.drive_tonnes.any(axis=1)):
            count, marks, progress = self.counts[row], self.marks[row], self.progress[row]
            progress = np.where(progress > marks[-1] - 1e-6, marks[-1], progress)
            in_situ = count.in_situ * count.tonnes / np.maximum(count.blasted, 1e-12)
            for kind, amounts in enumerate((*count.metal, *in_situ, count.blasted)):
                so_far = np.interp(progress, marks, np.append(0, np.cumsum(amounts)))
                held[kind, row] = np.diff(so_far * (progress > 0))
        #: Grade times tonnes, by element, drive and step.
        self.drive_content = held[:elements]
        self.drive_in_situ, self._drive_blasted = held[elements:-1], held[-1]

    def _as_units(
        self, project: Project, schedule: RingSchedule, piles: list[RingStockpile]
    ) -> Activity:
        names, periods = [unit.id for unit in project.units], project.calendar.periods
        whole = np.bincount(self.drive_unit, self.reserves, len(names))[self.drive_unit]

        def shares(
            tonnes: Floats, others: Mapping[str, tuple[float, ...]]
        ) -> dict[str, tuple[float, ...]]:
            matrix = work_matrix(others, names, periods)
            own = self.by_period(tonnes) / np.where(whole > 0, whole, np.inf)[:, None]
            np.add.at(matrix, self.drive_unit, own)
            return dict(zip(names, map(tuple, matrix.tolist()), strict=True))

        stocked = {
            pile.id: StockpileActivity(
                sent=shares(self.drive_sent[row], piles[row].units),
                reclaimed=tuple(self.by_period(self.step_reclaimed[row]).tolist()),
            )
            for row, pile in enumerate(project.stockpiles)
        }
        draw = shares(self.drive_tonnes, schedule.draw)
        return Activity(draw=draw, development=schedule.development, stockpiles=stocked)

    @cached_property
    def step_hauled(self) -> Hauled:
        plain = super()._hauled((~self.has_drives).astype(float))
        sent = self.drive_sent / np.where(self.drive_tonnes > 0, self.drive_tonnes, np.inf)
        direct = 1 - sent.sum(axis=0)
        rings = (
            (self.drive_content * direct).sum(axis=1),
            (self.drive_in_situ * direct).sum(axis=1),
            np.einsum("pds,eds->pes", sent, self.drive_content),
            self._drive_blasted.sum(axis=0),
        )
        return Hauled(*(own + self.evenly(rest) for own, rest in zip(rings, plain, strict=True)))

    def _hauled(self, counted: Floats | float = 1.0) -> Hauled:
        return Hauled(*map(self.by_period, self.step_hauled))

    @cached_property
    def step_mined(self) -> Floats:
        plain = (self.unit_tonnes * ~self.has_drives) @ self.draw + self.development_ore
        mined: Floats = self.drive_tonnes.sum(axis=0) + self.evenly(plain)
        return mined

    @cached_property
    def step_stocked(self) -> Floats:
        """By stockpile."""
        plain = (self.unit_tonnes * ~self.has_drives) @ self.sent
        stocked: Floats = self.drive_sent.sum(axis=1) + self.evenly(plain)
        return stocked

    @cached_property
    def step_feed(self) -> Floats:
        feed: Floats = self.step_mined + (self.step_reclaimed - self.step_stocked).sum(axis=0)
        return feed

    @cached_property
    def most_from_a_drive(self) -> float:
        """Tonnes in one step."""
        return float(self.drive_tonnes.max())

    @cached_property
    def ring_marks(self) -> tuple[list[int], Floats, Floats]:
        """The rings in each drive, and for every ring its drive's tonnes before it and after it."""
        starts, ends = [marks[:-1] for marks in self.marks], [marks[1:] for marks in self.marks]
        return [len(row) for row in starts], np.concatenate(starts), np.concatenate(ends)

    @cached_property
    def ring_steps(self) -> list[tuple[Floats, Floats]]:
        """For each drive: the steps, from 0, in which its rings are begun, and finished.

        A step is -1 if that was before the schedule, and infinite if it never happens. A ring that
        gives no tonnes is never begun, and is finished with the ring before it.
        """
        found = []
        for marks, progress in zip(self.marks, self.progress, strict=True):
            reached = np.maximum.accumulate(progress)
            begun = np.searchsorted(reached, marks[:-1] + GRAIN, side="right") - 1.0
            finished = np.searchsorted(reached, marks[1:] - GRAIN) - 1.0
            begun[(begun == self.steps) | (np.diff(marks) <= GRAIN)] = np.inf
            finished[finished == self.steps] = np.inf
            found.append((begun, finished))
        return found
