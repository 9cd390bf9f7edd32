"""Invented long sections, written as rows of letters, with draws made by hand."""

from slc_desktop.mine.edits.records import changed
from slc_desktop.mine.inputs.project import Calendar, Rules
from slc_desktop.mine.inputs.rows import Level
from slc_desktop.schedule.result import verify
from slc_desktop.schedule.schedule import Schedule
from tests.mines import tiny, unit


def section(rows, periods=6, per_year=1, rules=(), **units):
    """Each letter is a unit, as wide as it is repeated. There are no links."""
    mine = tiny([unit("any")])
    return changed(
        mine,
        calendar=Calendar(periods=periods, periods_per_year=per_year),
        rules=Rules(**dict(rules)),
        levels=tuple(Level(id=f"L{n}", depth=100 + 25 * n, height=25) for n in range(len(rows))),
        units=tuple(
            changed(
                mine.units[0],
                id=name,
                area="B" if row.index(name) else "A",
                level=f"L{n}",
                x=25.0 * row.index(name),
                width=25.0 * row.count(name),
                **units.get(name, {}),
            )
            for n, row in enumerate(rows)
            for name in sorted(set(row) - {" "})
        ),
    )


def scheduled(project, **draw):
    result = verify(project, Schedule(**dict(Schedule(draw=draw).padded(project.calendar.periods))))
    assert result.verified, result.violations
    return result
