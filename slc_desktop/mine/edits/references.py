"""Everything that names a row, rewritten when the row is renamed or deleted."""

from collections.abc import Iterator, Mapping
from itertools import compress, count
from operator import attrgetter
from typing import Any, TypeVar

from slc_desktop.mine.edits.records import V, changed, map_grades, map_overrides
from slc_desktop.mine.inputs.activity import Activity
from slc_desktop.mine.inputs.fields import specs
from slc_desktop.mine.inputs.project import GRADE_FIELDS, TABLES, Project, row_name
from slc_desktop.mine.inputs.scenario import Override

#: The new id of each old one: None for a deleted row.
Names = Mapping[str, str | None]

_Item = TypeVar("_Item")
_Work = TypeVar("_Work", bound=Activity)
_HEADING_FIELDS = {"development_kinds": "kind", "areas": "area", "levels": "level"}


def redirect(project: Project, table: str, names: Names) -> Project:
    """Rewrites what refers to these ids of `table`. What needs a deleted row goes with it."""
    if not names:
        return project
    project = _redirect_overrides(project, table, names)
    if project.frozen:
        project = changed(project, frozen=redirect_work(project.frozen, table, names))
    for other, record in TABLES.items():
        fields = [key for key, spec in specs(record).items() if spec.refers_to == table]
        if fields:
            rows = getattr(project, other)
            moved = _redirect_rows(rows, fields, names)
            project = project.model_copy(update={other: _kept(moved)})
            project = redirect(project, other, _knock_on(rows, moved))
    if table == "units":
        links = _redirect_rows(project.design.removed_links, ["before", "after"], names)
        project = changed(project, design=changed(project.design, removed_links=_kept(links)))
    if table == "elements":
        project = map_grades(project, lambda grades: rekeyed(grades, names))
    return project


def redirect_limits(project: Project, names: Names) -> Project:
    """For the development limits, which are named after kinds and fleets."""
    limits = changed(project.limits, development=rekeyed(project.limits.development, names))

    def follow(override: Override) -> Iterator[Override]:
        for old, new in names.items() if override.table == "limits" else ():
            for end in ("", ".min", ".max"):
                if override.field == f"development.{old}{end}":
                    if new is not None:
                        yield changed(override, field=f"development.{new}{end}")
                    return
        yield override

    return map_overrides(changed(project, limits=limits), follow)


def _kept(rows: list[V | None]) -> tuple[V, ...]:
    return tuple(row for row in rows if row is not None)


def rekeyed(items: Mapping[str, _Item], names: Names) -> dict[str, _Item]:
    return {new: item for key, item in items.items() if (new := names.get(key, key)) is not None}


def _redirect_rows(rows: tuple[V, ...], fields: list[str], names: Names) -> list[V | None]:
    result: list[V | None] = list(rows)
    for field in fields:
        for index in compress(count(), map(names.__contains__, map(attrgetter(field), rows))):
            if (row := result[index]) is not None:
                new = names[getattr(row, field)]
                result[index] = None if new is None else changed(row, **{field: new})
    return result


def _knock_on(rows: tuple[V, ...], moved: list[V | None]) -> Names:
    """Headings and links are named after what they refer to, so their names change too."""
    names = {
        row_name(row): None if new is None else row_name(new)
        for row, new in zip(rows, moved, strict=True)
        if new is not row
    }
    return {old: new for old, new in names.items() if old != new}


def redirect_work(work: _Work, table: str, names: Names) -> _Work:
    """For a schedule, or the frozen start of one."""
    update: dict[str, Any] = {}
    if table == "units":
        update["draw"] = rekeyed(work.draw, names)
        update["stockpiles"] = {
            name: changed(pile, sent=rekeyed(pile.sent, names))
            for name, pile in work.stockpiles.items()
        }
    elif table == "stockpiles":
        update["stockpiles"] = rekeyed(work.stockpiles, names)
    elif table == "development":
        gone = {name for name, new in names.items() if new is None}
        update["development"] = tuple(w for w in work.development if str(w.key) not in gone)
    elif table in _HEADING_FIELDS:
        headings = _redirect_rows(work.development, [_HEADING_FIELDS[table]], names)
        update["development"] = _kept(headings)
    return changed(work, **update)


def _redirect_overrides(project: Project, table: str, names: Names) -> Project:
    def follow(override: Override) -> Iterator[Override]:
        update: dict[str, str | None] = {}
        if override.table == table and override.row is not None and override.row in names:
            update["row"] = names[override.row]
        field, _, key = override.field.partition(".")
        if table == "elements" and key in names and field in GRADE_FIELDS.get(override.table, ()):
            update["field"] = names[key] and f"{field}.{names[key]}"
        spec = specs(TABLES[override.table]).get(field) if override.table in TABLES else None
        if spec and spec.refers_to == table and isinstance(override.value, str):
            update["value"] = names.get(override.value, override.value)
        if None not in update.values():
            yield changed(override, **update)

    return map_overrides(project, follow)
