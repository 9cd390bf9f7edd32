"""Every limit of a project in one form: its values, what a schedule uses, and how to change it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from math import inf, isfinite
from typing import Any, Literal

import numpy as np

from slc_desktop.mine.arrays import Floats
from slc_desktop.mine.inputs import fields
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.inputs.rows import Band
from slc_desktop.planning.wording import kind_name
from slc_desktop.schedule.accounts import Accounts
from slc_desktop.schedule.mixing import true_mixing

Path = tuple[str | int, ...]
Usage = Callable[[Accounts], Floats]


@dataclass(frozen=True, eq=False)
class Limit:
    """`values` are by period, by unit, or one for a rule; NaN where nothing is limited.

    `name` is for a sentence and `title` for a table. `sign` is 1 for a maximum and -1 for a
    minimum, and `loosest` is the value that limits nothing. Limits of one `family` are lifted
    together in the search for a conflict.
    """

    name: str
    title: str
    family: str
    sign: int
    values: Floats
    used: Usage
    write: Callable[[Project, Floats], Project]
    loosest: float
    unit: str = ""
    whole: bool = False
    by: Literal["period", "unit", "rule"] = "period"
    #: Where a limit by period stands in the project.
    path: Path = ()

    def loosened(self, step: float | Floats) -> Floats:
        moved = self.values + self.sign * step
        values: Floats = (np.minimum if self.sign > 0 else np.maximum)(moved, self.loosest)
        return values


def put(record: Any, path: Path, value: object) -> Any:
    """A copy of the record with the value at this path of fields, keys and rows."""
    if not path:
        return value
    step, rest = path[0], path[1:]
    if isinstance(step, int):
        return (*record[:step], put(record[step], rest, value), *record[step + 1 :])
    if isinstance(record, dict):
        return record | {step: put(record[step], rest, value)}
    return record.model_copy(update={step: put(getattr(record, step), rest, value)})


def _write(path: Path, blanks: list[float | None], project: Project, values: Floats) -> Project:
    row = tuple(
        value if isfinite(value) else blank if value != inf else None
        for value, blank in zip(values.tolist(), blanks, strict=True)
    )
    changed: Project = put(project, path, row[0] if len(set(row)) == 1 else row)
    return changed


def _by_period(
    project: Project, path: Path, given: fields.Limit, name: str, title: str, unit: str, used: Usage
) -> Iterator[Limit]:
    sign = -1 if path[-1] == "min" else 1
    values = np.array(fields.each_period(given, project.calendar.periods, np.nan), dtype=float)
    # A minimum of zero limits nothing, but is written back as it was.
    blanks = [0.0 if value == 0 else None for value in values]
    if sign < 0:
        values[values == 0] = np.nan
    if not np.isnan(values).all():
        write, loosest = partial(_write, path, blanks), inf if sign > 0 else 0.0
        yield Limit(
            name, title, name, sign, values, used, write, loosest, unit, not unit, path=path
        )


def _band(
    project: Project,
    path: Path,
    band: Band | None,
    around: tuple[str, str],
    title: str,
    unit: str,
    used: Usage,
) -> Iterator[Limit]:
    """`around` is the words before and after "minimum" or "maximum" in a limit's name."""
    for side, word in (("max", "maximum"), ("min", "minimum")):
        name, given = f"{around[0]} {word} {around[1]}".strip(), getattr(band, side, None)
        yield from _by_period(project, (*path, side), given, name, f"{title} {word}", unit, used)


def _ore(project: Project) -> Iterator[Limit]:
    for field, owner, title, used in (
        ("processing", "the plant's", "Plant", _feed),
        ("mining", "the mining", "Mining", _mined),
    ):
        band = getattr(project.limits, field)
        yield from _band(project, ("limits", field), band, (owner, ""), title, "t", used)
    basis = "in-situ " * (project.rules.head_grade_basis == "in_situ")
    for row, element in enumerate(project.elements):
        path, title = ("elements", row, "head_grade"), f"{element.id} {basis}head grade"
        band, unit, grade = element.head_grade, element.grade_unit, partial(_head_grade, row)
        for limit in _band(project, path, band, ("the", title), title, unit, grade):
            yield replace(limit, used=partial(_true_head_grade, row)) if limit.sign > 0 else limit
    for row, pile in enumerate(project.stockpiles):
        path = ("stockpiles", row, "capacity")
        words = (f"the capacity of stockpile {pile.id}", f"Stockpile {pile.id}", "t")
        yield from _by_period(project, path, pile.capacity, *words, partial(_stock, row))


def _crews(project: Project) -> Iterator[Limit]:
    limits, everywhere = project.limits, np.full(len(project.units), True)
    words = ("the mine's limit on active units", "Active units, mine", "")
    active = partial(_active, everywhere)
    yield from _by_period(project, ("limits", "max_active"), limits.max_active, *words, active)
    for table, noun in (("areas", "area"), ("levels", "level")):
        places = np.array([getattr(unit, noun) for unit in project.units], dtype=object)
        for row, place in enumerate(getattr(project, table)):
            where, active = f"{noun} {place.id}", partial(_active, places == place.id)
            words = (f"the limit on active units in {where}", f"Active units, {where}", "")
            path = (table, row, "max_active")
            for limit in _by_period(project, path, place.max_active, *words, active):
                yield replace(limit, family=f"the {table}' limits on active units")
    words = ("the limit on new starts", "New starts", "")
    yield from _by_period(project, ("limits", "max_starts"), limits.max_starts, *words, _starts)


def _development(project: Project) -> Iterator[Limit]:
    for name, band in project.limits.development.items():
        label, path = kind_name(project, name), ("limits", "development", name)
        words = (("the", f"{label} advance"), f"{label} advance", "m")
        used = partial(Accounts.metres_of, kind_or_fleet=name)
        for limit in _band(project, path, band, *words, used):
            most = replace(limit, title=f"{label} advance", family="the maximum advances")
            yield most if limit.sign > 0 else limit


def _feed(accounts: Accounts) -> Floats:
    return np.asarray(accounts.feed, dtype=float)


def _mined(accounts: Accounts) -> Floats:
    return np.asarray(accounts.mined, dtype=float)


def _head_grade(row: int, accounts: Accounts) -> Floats:
    return np.asarray(accounts.head_grade[row], dtype=float)


def _true_head_grade(row: int, accounts: Accounts) -> Floats:
    return np.asarray(np.maximum(true_mixing(accounts).head_grade, accounts.head_grade)[row])


def _stock(row: int, accounts: Accounts) -> Floats:
    return np.asarray(accounts.inventory[row], dtype=float)


def _active(members: Any, accounts: Accounts) -> Floats:
    return np.asarray(accounts.active[members].sum(axis=0), dtype=float)


def _starts(accounts: Accounts) -> Floats:
    return accounts.starts.astype(float)


def period_limits(project: Project) -> list[Limit]:
    """The limits that are given by period, without those that limit nothing."""
    return [*_ore(project), *_crews(project), *_development(project)]
