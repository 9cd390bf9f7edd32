"""The strings of a drawing: development, drives and rings, in world coordinates and with dates."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from slc_desktop.files.exports.tables import spans
from slc_desktop.mine.arrays import Floats
from slc_desktop.mine.geometry.routes import Routes
from slc_desktop.mine.inputs.mine_grid import MineGrid
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.rings.outline import centre_lines, ring_outlines
from slc_desktop.mine.rings.table import ring_table
from slc_desktop.schedule.accounts import TRACE, Accounts
from slc_desktop.schedule.rings.accounts import RingAccounts
from slc_desktop.schedule.rings.schedule import step_name


class DatedString(NamedTuple):
    """`start` is its first period, from 0, or -1 if it has none."""

    layer: str
    points: Floats
    attributes: dict[str, object]
    start: int
    closed: bool = False


def _in_world(project: Project, points: Floats) -> Floats:
    x, y, depth = np.moveaxis(points, -1, 0)
    return np.stack((project.survey or MineGrid()).to_world(x, y, depth), axis=-1)


def _dates(span: tuple[int, int] | None, label: Callable[[int], str]) -> dict[str, object]:
    return {"first": label(span[0]), "last": label(span[1])} if span else {}


def development_strings(accounts: Accounts) -> Iterator[DatedString]:
    project = accounts.project
    routes, labels = Routes(project), {kind.id: kind.label for kind in project.kinds}
    for heading, span in zip(project.development, spans(accounts.advance), strict=True):
        values: dict[str, object] = {"heading": str(heading.key), "kind": labels[heading.kind]}
        values |= {"level": heading.level, "length": heading.length}
        values |= _dates(span, project.calendar.label)
        values |= {"done": heading.done} if heading.done else {}
        for line in routes.lines(heading.key) if heading.length else ():
            points = _in_world(project, np.array(line))
            yield DatedString(
                f"{heading.level} Development", points, values, span[0] if span else -1
            )


class _Progress:
    """When each drive passes a share of its tonnes: by step in a ring schedule, else by period."""

    def __init__(self, accounts: Accounts) -> None:
        project = accounts.project
        if isinstance(accounts, RingAccounts):
            whole = np.where(accounts.reserves > 0, accounts.reserves, np.inf)
            self.shares, self.steps = accounts.progress / whole[:, None], accounts.steps_per_period
            self.label: Callable[[int], str] = lambda step: step_name(project, step)
        else:
            past = [unit.drawn for unit in project.units]
            self.shares = np.column_stack([past, accounts.drawn])[ring_table(project).drive_unit]
            self.steps, self.label = 1, project.calendar.label

    def spans(self, drive: int, marks: Floats) -> list[tuple[int, int] | None]:
        """Of the stretches between these shares."""
        shares = np.maximum.accumulate(self.shares[drive])
        low, high = np.maximum(marks[:-1], shares[0]), np.minimum(marks[1:], shares[-1])
        first = np.searchsorted(shares, low + TRACE, side="right") - 1
        last = np.maximum(np.searchsorted(shares, high - TRACE) - 1, first)
        drawn = (high - low > 2 * TRACE).tolist()
        return [
            s if d else None
            for s, d in zip(zip(first.tolist(), last.tolist(), strict=True), drawn, strict=True)
        ]


def drive_strings(accounts: Accounts) -> Iterator[DatedString]:
    """Each runs from its slot. Its attributes are enough to import it as the same drive."""
    project, progress = accounts.project, _Progress(accounts)
    table, lines = ring_table(project), _in_world(project, centre_lines(project))
    for row, drive in enumerate(project.drives):
        (span,), level = (
            progress.spans(row, np.array([0.0, 1.0])),
            project.levels[table.drive_level[row]].id,
        )
        values: dict[str, object] = {"drive": drive.id, "unit": drive.unit, "level": level}
        values |= {"width": drive.width, "step": drive.step, "rings": len(drive.tonnes)}
        values |= {"tonnes": round(sum(drive.tonnes))} | _dates(span, progress.label)
        yield DatedString(
            f"{level} Drives", lines[row], values, span[0] // progress.steps if span else -1
        )


def ring_strings(accounts: Accounts) -> Iterator[DatedString]:
    """The outline of each ring, in the plane of its holes: the side that is away from the slot."""
    project, progress = accounts.project, _Progress(accounts)
    table = ring_table(project)
    for row, (drive, outline) in enumerate(
        zip(project.drives, ring_outlines(project), strict=True)
    ):
        rings, level = table.rows(row), project.levels[table.drive_level[row]].id
        x, depth, y = np.broadcast_arrays(*outline.T, table.end[rings, None])
        points = _in_world(project, np.stack([x, y, depth], axis=-1))
        marks = np.append(0, np.cumsum(table.tonnes[rings] * table.extraction[rings]))
        for n, span in enumerate(progress.spans(row, marks / (marks[-1] or 1.0))):
            values: dict[str, object] = {"ring": n + 1, "drive": drive.id}
            values |= {"tonnes": round(drive.tonnes[n], 1)}
            values |= {f"grade {name}": f"{own[n]:.6g}" for name, own in drive.grades.items()}
            values |= {"extraction": round(drive.extraction[n], 4) if drive.extraction else 1}
            start = span[0] // progress.steps if span else -1
            values |= _dates(span, progress.label)
            yield DatedString(f"{level} Rings", points[n], values, start, closed=True)
