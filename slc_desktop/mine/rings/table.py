"""The ring table: one row a ring, in the order of the drives and then of retreat."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import ClassVar

import numpy as np

from slc_desktop.mine.arrays import Floats, Ints, Mask
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.memory import remembered


class RingTable:
    """Shared between its users, so its arrays are read-only.

    It can be made of a project with errors: a list of the wrong length is cut or filled up, and an
    unknown unit or level has the row -1.
    """

    #: The lists of the table made last, by their id, each with its array: an edit keeps most.
    _last_lists: ClassVar[dict[int, tuple[Sequence[float], Floats]]] = {}

    def __init__(self, project: Project) -> None:
        drives = project.drives
        levels = {level.id: row for row, level in enumerate(project.levels)}
        units = {u.id: (row, levels.get(u.level, -1)) for row, u in enumerate(project.units)}
        self.unit_count, self.level_count = len(project.units), len(project.levels)
        #: By drive: the number of its rings, and the row of the first.
        self.counts: Ints = np.array([len(drive.tonnes) for drive in drives], dtype=np.int64)
        self.first: Ints = np.cumsum(self.counts) - self.counts
        places = [units.get(drive.unit, (-1, -1)) for drive in drives]
        #: By drive: rows of the project's units and levels.
        self.drive_unit, self.drive_level = np.array(places, dtype=np.int64).reshape(-1, 2).T
        plan = np.array([(d.x, d.width, d.y, d.step) for d in drives], dtype=float).reshape(-1, 4)
        x, width, self.drive_y, self.drive_step = np.nan_to_num(plan, posinf=0, neginf=0).T
        self.drive_left, self.drive_right = x - width / 2, x + width / 2
        #: By ring, as is all that follows: the row of its drive, and its place in it from 0.
        self.drive: Ints = np.repeat(np.arange(len(drives)), self.counts)
        self.number: Ints = np.arange(len(self.drive)) - self.first[self.drive]
        self.unit: Ints = self.drive_unit[self.drive]
        self.level: Ints = self.drive_level[self.drive]
        #: The plan rectangle. Across strike, a ring is drawn from `start` to `end`.
        self.left: Floats = self.drive_left[self.drive]
        self.right: Floats = self.drive_right[self.drive]
        self.start: Floats = self.drive_y[self.drive] + self.number * self.drive_step[self.drive]
        self.end: Floats = self.start + self.drive_step[self.drive]
        self.near: Floats = np.minimum(self.start, self.end)
        self.far: Floats = np.maximum(self.start, self.end)
        self._lists: dict[int, tuple[Sequence[float], Floats]] = {}
        self.tonnes = self._joined((drive.tonnes for drive in drives), 0.0)
        self.extraction = self._joined((drive.extraction for drive in drives), 1.0)
        grades = [self._joined((d.grades.get(e.id) for d in drives), 0.0) for e in project.elements]
        #: In situ, by element and ring.
        self.grades: Floats = np.array(grades).reshape(len(grades), len(self))
        RingTable._last_lists = self._lists
        for array in vars(self).values():
            if isinstance(array, np.ndarray):
                array.flags.writeable = False

    def __len__(self) -> int:
        return len(self.drive)

    def _joined(self, lists: Iterable[Sequence[float] | None], absent: float) -> Floats:
        parts = [np.zeros(0)]
        for given, count in zip(lists, self.counts.tolist(), strict=True):
            if given and len(given) == count:
                entry = RingTable._last_lists.get(id(given)) or (given, np.array(given, float))
                self._lists[id(given)] = entry
                parts.append(entry[1])
            else:
                parts.append(np.array([*(given or ()), *[absent] * count][:count], float))
        return np.concatenate(parts)

    @cached_property
    def content(self) -> Floats:
        """Grade times tonnes in situ, by element and ring."""
        return self.grades * self.tonnes

    def rows(self, drive: int) -> slice:
        return slice(int(self.first[drive]), int(self.first[drive] + self.counts[drive]))

    def by_unit(self, values: Floats) -> Floats:
        """Sums over the last axis, which is the rings."""
        return sums(values, self.unit, self.unit_count)

    def by_level(self, values: Floats) -> Floats:
        return sums(values, self.level, self.level_count)

    def count_by_drive(self, rings: Mask) -> Ints:
        return np.bincount(self.drive[rings], minlength=len(self.counts))

    def by_drive(self, values: Floats) -> Floats:
        return sums(values, self.drive, len(self.counts))


def sums(values: Floats, groups: Ints, count: int) -> Floats:
    """Of the last axis, for each group. The group -1 is left out."""
    if values.ndim > 1:
        rows = [sums(row, groups, count) for row in values]
        return np.array(rows).reshape(*values.shape[:-1], count)
    return np.bincount(groups + 1, values, count + 1)[1:].astype(float)


@remembered("drives", "units", "levels", "elements")
def ring_table(project: Project) -> RingTable:
    return RingTable(project)


def with_extractions(project: Project, extraction: Floats) -> Project:
    """One for each row of the ring table. A drive that does not change stays the same object."""
    table, drives = ring_table(project), list(project.drives)
    if extraction.shape != table.extraction.shape:
        raise ValueError(f"{extraction.size} extractions for {len(table)} rings")
    for row in np.unique(table.drive[extraction != table.extraction]).tolist():
        own = tuple(extraction[table.rows(row)].tolist())
        drives[row] = drives[row].model_copy(update={"extraction": own})
    return project.model_copy(update={"drives": tuple(drives)})
