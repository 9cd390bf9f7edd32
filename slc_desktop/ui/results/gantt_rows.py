"""The rows of the Gantt: development and units or drives, grouped by area and level."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Literal

import numpy as np

from slc_desktop import figures
from slc_desktop.mine.arrays import Floats
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.inputs.rows import Unit
from slc_desktop.schedule.accounts import Accounts
from slc_desktop.schedule.result import Result
from slc_desktop.schedule.rings.schedule import GRAIN, step_name
from slc_desktop.schedule.rings.tables import rings_drawn
from slc_desktop.schedule.rings.verifier import RingResult
from slc_desktop.ui.document.document import Selection

#: The area, or None for the mine's own access; then the level, or the kind of access.
Place = tuple[str | None, ...]
Content = Literal["all", "units", "development"]
Scheduled = Result | RingResult


@dataclass(frozen=True, eq=False, slots=True)
class Row:
    """`units` and `headings` are rows of the project's tables: one, or all of a group's.

    A group's `place` is its own; that of a unit or heading is its group's. A drive's row
    has its unit in `units`.
    """

    kind: Literal["group", "unit", "heading", "drive"]
    label: str
    place: Place
    units: tuple[int, ...] = ()
    headings: tuple[int, ...] = ()
    drives: tuple[int, ...] = ()

    @property
    def depth(self) -> int:
        return len(self.place) - (self.kind == "group")

    def shares(self, accounts: Accounts) -> Floats:
        """Of a unit or heading: the fraction done in each period."""
        row: Floats = (
            accounts.draw[self.units[0]] if self.units else accounts.advance[self.headings[0]]
        )
        return row

    def tonnes(self, accounts: Accounts) -> Floats:
        rows = np.array(self.units, dtype=int)
        tonnes: Floats = accounts.unit_tonnes[rows] @ accounts.draw[rows]
        return tonnes

    def metres(self, accounts: Accounts) -> Floats:
        metres: Floats = accounts.metres[np.array(self.headings, dtype=int)].sum(axis=0)
        return metres

    def selects(self, result: Scheduled) -> Selection:
        project = result.project
        return Selection(
            frozenset(project.units[row].id for row in self.units if not self.drives),
            frozenset(project.development[row].key for row in self.headings),
            frozenset(project.drives[row].id for row in self.drives),
        )


def _group(label: str, place: Place, members: list[Row]) -> Row:
    units = tuple(dict.fromkeys(index for row in members for index in row.units))
    headings = tuple(index for row in members for index in row.headings)
    return Row("group", label, place, units, headings, tuple(i for r in members for i in r.drives))


def gantt_rows(result: Scheduled, *, detail: bool = True, content: Content = "all") -> list[Row]:
    """Without `detail`, only the groups. Headings of no length are left out."""
    project = result.project
    kinds = {kind.id: kind.label for kind in project.kinds}
    levels = {level.id: level.id for level in project.levels}
    members: dict[Place, list[Row]] = defaultdict(list)
    if content != "units":
        ranks = {name: rank for rank, name in enumerate(kinds)}
        depths = {name: rank for rank, name in enumerate(levels)}
        listed = enumerate(project.development)
        for index, heading in sorted(listed, key=lambda h: (ranks[h[1].kind], depths[h[1].level])):
            if heading.length > 0:
                own = heading.area is not None
                place = (heading.area, heading.level if own else heading.kind)
                label = kinds[heading.kind] if own else heading.level
                members[place].append(Row("heading", label, place, headings=(index,)))
    if content != "development":
        owned = defaultdict(list)
        for row, drive in enumerate(project.drives if isinstance(result, RingResult) else ()):
            owned[drive.unit].append(row)
        for index, unit in enumerate(project.units):
            place = (unit.area, unit.level)
            members[place] += [
                Row("drive", project.drives[row].id, place, (index,), drives=(row,))
                for row in owned[unit.id]
            ] or [Row("unit", unit.id, place, units=(index,))]
    rows = []
    for area in [None, *(area.id for area in project.areas)]:
        groups = [
            _group(label, (area, name), members[area, name])
            for name, label in (kinds if area is None else levels).items()
            if (area, name) in members
        ]
        if groups:
            rows.append(_group("Mine access" if area is None else area, (area,), groups))
        for group in groups:
            rows += [group, *(members[group.place] if detail else ())]
    return rows


def is_pinned(unit: Unit) -> bool:
    return bool(unit.pin or unit.earliest_start or unit.latest_start)


def pin_line(project: Project, row: Row) -> str:
    """The last line of a pinned unit's tooltip."""
    calendar, units = project.calendar, project.units if row.kind == "unit" else ()
    if not (unit := next((u for u in units if u.id == row.label and is_pinned(u)), None)):
        return ""
    parts = [unit.pin.replace("_", " ")] if unit.pin else []
    if unit.earliest_start and unit.earliest_start == unit.latest_start:
        parts.append(f"start in {calendar.name(unit.earliest_start - 1)}")
    else:
        ends = (("earlier", unit.earliest_start), ("later", unit.latest_start))
        parts += [f"start no {side} than {calendar.name(at - 1)}" for side, at in ends if at]
    return f"\nPinned: {', '.join(parts)}"


def drive_text(result: RingResult, row: Row, step: int | None) -> str:
    accounts, project, drive = result.accounts, result.project, row.drives[0]
    tonnes, rings = accounts.drive_tonnes[drive], len(project.drives[drive].tonnes)
    lines = [f"{row.label}, of {project.drives[drive].unit}"]
    if step is not None:
        lines.append(f"In {step_name(project, step)}: {figures.number(tonnes[step])} t")
        if tonnes[step] > GRAIN:
            for element, content in zip(project.elements, accounts.drive_content, strict=True):
                grade = figures.amount(content[drive, step] / tonnes[step], element.grade_unit)
                lines[-1] += f", {grade} {element.id}"
        done = figures.number(rings_drawn(accounts, step)[drive], 1)
        lines.append(f"By then: {done} of {figures.count(rings, 'ring')}")
    return "\n".join([*lines, f"In all: {figures.number(tonnes.sum())} t"])


def row_text(result: Scheduled, row: Row, period: int | None) -> str:
    """What the row does in one period, and over the life of the mine."""
    accounts, project = result.accounts, result.project
    name = row.label
    if row.kind == "heading":
        key = project.development[row.headings[0]].key
        label = next(kind.label for kind in project.kinds if kind.id == key.kind)
        name = ", ".join(part for part in (label, key.area, key.level) if part is not None)
    spans = [("In all", slice(None))]
    if period is not None:
        spans.insert(0, (f"In {project.calendar.name(period)}", slice(period, period + 1)))
    lines = [name]
    for when, span in spans:
        amounts = [] if row.kind == "group" else [figures.percent(row.shares(accounts)[span].sum())]
        if row.units:
            amounts.append(f"{figures.number(row.tonnes(accounts)[span].sum())} t")
        if row.headings:
            amounts.append(f"{figures.number(row.metres(accounts)[span].sum(), 1)} m")
        lines.append(f"{when}: {', '.join(amounts)}")
    return "\n".join(lines)
