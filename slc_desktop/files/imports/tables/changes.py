"""What an import would change, for the user to see before it does."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Literal

from slc_desktop.files.imports.tables.catalogue import (
    ROW_TABLES,
    SETTINGS,
    ImportTable,
    setting_fields,
    settings_data,
    table_title,
)
from slc_desktop.mine.inputs.project import Project


@dataclass(frozen=True)
class CellChange:
    table: str
    row: str
    what: Literal["added", "changed", "removed"]
    field: str = ""
    old: Any = None
    new: Any = None


@dataclass(frozen=True)
class Imported:
    """The project as it would be. Nothing has been applied or saved yet."""

    project: Project
    changes: tuple[CellChange, ...]
    notes: tuple[str, ...]

    @property
    def summary(self) -> str:
        tables: dict[str, dict[str, set[str]]] = {}
        for change in self.changes:
            name = change.field if change.table == SETTINGS else change.row
            tables.setdefault(change.table, {}).setdefault(change.what, set()).add(name)
        sentences = [
            f"{table_title(table)}: "
            + ", ".join(f"{len(rows):,} {what}" for what, rows in sorted(kinds.items()))
            for table, kinds in tables.items()
        ]
        return ". ".join(sentences or ["Nothing changes: the project has these values"]) + "."


def changes(old: Project, new: Project) -> Iterator[CellChange]:
    before, after = settings_data(old), settings_data(new)
    fields = {field.key: field for field in (*setting_fields(old), *setting_fields(new))}
    for field in fields.values():
        if (was := field.value_in(before)) != (now := field.value_in(after)):
            yield CellChange(SETTINGS, field.path[0], "changed", field.label, was, now)
    for table in ROW_TABLES.values():
        if getattr(old, table.name) is not getattr(new, table.name):
            yield from _table_changes(table, old, new)


def _table_changes(table: ImportTable, old: Project, new: Project) -> Iterator[CellChange]:
    before, after = (
        {tuple(getattr(row, key) for key in table.keys): row for row in table.rows(project)}
        for project in (old, new)
    )
    fields = table.fields(new)
    for key, row in (before | after).items():
        name = " ".join(str(part) for part in key if part is not None)
        if key not in before or key not in after:
            yield CellChange(table.name, name, "added" if key in after else "removed")
        elif row != before[key]:
            dumps = before[key].model_dump(), row.model_dump()
            for field in fields:
                was, now = map(field.value_in, dumps)
                if was != now:
                    yield CellChange(table.name, name, "changed", field.label, was, now)
