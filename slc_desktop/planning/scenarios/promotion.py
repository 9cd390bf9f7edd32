"""Making a scenario the base, while the other scenarios go on describing the same mines."""

from collections.abc import Iterator, Sequence
from itertools import count
from math import isclose
from typing import Any, NamedTuple

from slc_desktop.mine.cells.reading import record_of, rows_of
from slc_desktop.mine.edits.records import changed
from slc_desktop.mine.inputs.digest import digest
from slc_desktop.mine.inputs.project import TABLES, Project, row_name
from slc_desktop.mine.inputs.scenario import Override, Scenario
from slc_desktop.mine.problems import InputError
from slc_desktop.planning.scenarios.overrides import (
    changes_of,
    overridable,
    scenario_named,
    with_overrides,
)

_FORMER = "Former base"
_MOST_VALUES, _MOST_CHANGES = 12, 100


class Promotion(NamedTuple):
    """`former` names the scenario that is the old base. It is empty if no scenario can be that.

    `exact` is false if the way back differs by rounding, which makes saved schedules stale.
    """

    project: Project
    former: str = ""
    exact: bool = False


def promote(project: Project, name: str) -> Promotion:
    """Raises `InputError` if the scenario does not fit the project."""
    chosen = scenario_named(project, name)
    old, new = changed(project, scenarios=()), with_overrides(project, chosen.overrides)
    others = tuple(each for each in project.scenarios if each is not chosen)
    back = tuple(_way_back(old, chosen.overrides))
    try:
        again = with_overrides(new, back) if len(changes_of(back)) <= _MOST_CHANGES else new
    except InputError:
        again = new
    exact = digest(again) == digest(old) and again.tax == old.tax
    if not (exact or _alike(again.model_dump(), old.model_dump())):
        return Promotion(changed(new, scenarios=others))
    taken = {each.id for each in project.scenarios}
    names = (f"{_FORMER} {n}" if n > 1 else _FORMER for n in count(1))
    former = Scenario(id=next(each for each in names if each not in taken), overrides=back)
    rebased = (changed(each, overrides=(*back, *each.overrides)) for each in others)
    return Promotion(changed(new, scenarios=(former, *rebased)), former.id, exact)


def _way_back(old: Project, overrides: Sequence[Override]) -> Iterator[Override]:
    for change in reversed(changes_of(overrides)):
        table, key, scale = change.override.table, change.override.field, change.override.scale
        field, wanted = overridable(old, table)[key], set(change.rows)
        values: dict[str | None, Any]
        if table in TABLES:
            rows = ((row_name(row), row) for row in rows_of(old, table))
            values = {name: field.of(row) for name, row in rows if name in wanted or not wanted}
        else:
            values = {None: field.of(record_of(old, table, None))}
        kinds = set(values.values())
        if len(kinds) == 1 and not wanted:
            values = {None: kinds.pop()}
        elif len(kinds) > _MOST_VALUES and scale:
            yield from (changed(each, scale=1 / scale) for each in change.overrides)
            continue
        # Equal values side by side read as one change.
        for row, value in sorted(values.items(), key=lambda pair: str(pair[1])):
            yield Override(table=table, field=key, row=row, value=value)


def _alike(one: Any, other: Any) -> bool:
    if isinstance(one, dict) and isinstance(other, dict):
        return one.keys() == other.keys() and all(_alike(one[key], other[key]) for key in one)
    if isinstance(one, tuple | list) and isinstance(other, tuple | list):
        return len(one) == len(other) and all(map(_alike, one, other))
    if isinstance(one, float) and isinstance(other, float):
        return isclose(one, other, rel_tol=1e-9)
    # A limit whose two sides are empty is no limit.
    return bool(one == other) or all(
        each in (None, {"min": None, "max": None}) for each in (one, other)
    )
