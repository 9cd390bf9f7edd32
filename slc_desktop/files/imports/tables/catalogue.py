"""The tables that can be imported: the project's own, and its nested parts laid out as rows."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from operator import attrgetter
from typing import Annotated, Any, Literal

from slc_desktop.files.imports.tables.fields import ImportField, fields_of
from slc_desktop.files.imports.tables.rings import RingRow, drives_of, ring_rows
from slc_desktop.mine.inputs.activity import Frozen
from slc_desktop.mine.inputs.fields import Limit, Number, Spec, Value, specs
from slc_desktop.mine.inputs.project import TABLES, Project
from slc_desktop.mine.inputs.scenario import Override, Scenario
from slc_desktop.mine.problems import InputError

SETTINGS = "settings"
LIMITS = "limits"
BY_KIND = "limits.development"


@dataclass(frozen=True)
class ImportTable:
    """Rows are matched by the fields in `keys`."""

    name: str
    record: type[Value]
    keys: tuple[str, ...]
    rows: Callable[[Project], Sequence[Value]]
    value: Callable[[Project, Sequence[Any]], object]

    def periods(self, project: Project) -> int:
        if self.name == "frozen" and project.frozen:
            return project.frozen.periods
        return project.calendar.periods

    def fields(self, project: Project) -> list[ImportField]:
        elements = [element.id for element in project.elements]
        return fields_of(
            self.record, {key: elements for key in self.record.model_fields if "grades" in key}
        )


def table_title(name: str) -> str:
    return spec.label if (spec := specs(Project).get(name)) else name.capitalize()


class _OverrideRow(Value):
    scenario: str
    table: str | None = None
    row: str | None = None
    field: str | None = None
    value: Limit | bool | str = None
    scale: Number | None = None


def _override_rows(project: Project) -> list[_OverrideRow]:
    return [
        _OverrideRow(scenario=scenario.id, **keys)
        for scenario in project.scenarios
        for keys in [override.model_dump() for override in scenario.overrides] or [{}]
    ]


def _scenarios(_: Project, rows: Sequence[_OverrideRow]) -> tuple[Scenario, ...]:
    overrides: dict[str, list[Override]] = {}
    for row in rows:
        own = overrides.setdefault(row.scenario, [])
        if row.table is not None and row.field is not None:
            own.append(Override(**row.model_dump(exclude={"scenario"})))
        elif row != _OverrideRow(scenario=row.scenario):
            raise InputError(f"An override of '{row.scenario}' needs both a table and a field.")
    return tuple(Scenario(id=name, overrides=tuple(own)) for name, own in overrides.items())


class _FrozenRow(Value):
    work: Literal["draw", "development", "sent", "reclaimed"]
    unit: str | None = None
    kind: str | None = None
    area: str | None = None
    level: str | None = None
    stockpile: str | None = None
    amount: Annotated[tuple[Number, ...], Spec("Amount", by_period=True)]


def _frozen_rows(project: Project) -> Iterator[_FrozenRow]:
    if (frozen := project.frozen) is None:
        return
    for unit, amount in frozen.draw.items():
        yield _FrozenRow(work="draw", unit=unit, amount=amount)
    for heading in frozen.development:
        yield _FrozenRow(work="development", **heading.key._asdict(), amount=heading.fractions)
    for name, pile in frozen.stockpiles.items():
        yield _FrozenRow(work="reclaimed", stockpile=name, amount=pile.reclaimed)
        for unit, amount in pile.sent.items():
            yield _FrozenRow(work="sent", stockpile=name, unit=unit, amount=amount)


def _frozen(project: Project, rows: Sequence[_FrozenRow]) -> Frozen | None:
    if project.frozen is None:
        if rows:
            raise InputError("Frozen work needs the setting frozen.periods, which is empty.")
        return None
    idle = (0.0,) * project.frozen.periods
    draw, development = {}, []
    piles: dict[str, dict[str, Any]] = {}
    for row in rows:
        if row.work == "draw":
            draw[row.unit or ""] = row.amount
        elif row.work == "development":
            heading = {"kind": row.kind or "", "area": row.area, "level": row.level or ""}
            development.append({**heading, "fractions": row.amount})
        else:
            pile = piles.setdefault(row.stockpile or "", {"sent": {}, "reclaimed": idle})
            if row.work == "sent":
                pile["sent"][row.unit or ""] = row.amount
            else:
                pile["reclaimed"] = row.amount
    work = {"draw": draw, "development": development, "stockpiles": piles}
    return Frozen.model_validate({"periods": len(idle), **work})


_KEYS = {
    "development": ("kind", "area", "level"),
    "sequence": ("before", "after", "kind"),
    "development_links": tuple(k for k in TABLES["development_links"].model_fields if k != "lag"),
}

ROW_TABLES = {
    table.name: table
    for table in (
        *(
            ImportTable(
                name, record, _KEYS.get(name, ("id",)), attrgetter(name), lambda _, r: tuple(r)
            )
            for name, record in TABLES.items()
            if name != "drives"
        ),
        ImportTable("drives", RingRow, ("drive", "ring"), lambda p: list(ring_rows(p)), drives_of),
        ImportTable(
            "scenarios",
            _OverrideRow,
            ("scenario", "table", "row", "field"),
            _override_rows,
            _scenarios,
        ),
        ImportTable(
            "frozen",
            _FrozenRow,
            ("work", "unit", "kind", "area", "level", "stockpile"),
            lambda project: list(_frozen_rows(project)),
            _frozen,
        ),
    )
}
TABLE_NAMES = (*ROW_TABLES, LIMITS, SETTINGS)


def settings_data(project: Project) -> dict[str, Any]:
    """All that is in no table, but for the drawings from CAD, which no cell could hold."""
    data = project.model_dump(exclude={*ROW_TABLES, "references"})
    return data | {"frozen": project.frozen and {"periods": project.frozen.periods}}


def mapping_keys(data: dict[str, Any], path: str = "") -> dict[str, list[str]]:
    """The keys at each dotted path of a dump."""
    keys = {path[:-1]: list(data)}
    for key, value in data.items():
        if isinstance(value, dict):
            keys |= mapping_keys(value, f"{path}{key}.")
    return keys


def setting_fields(project: Project, named: Sequence[str] = ()) -> list[ImportField]:
    """With the keys that the project's mappings have or can have, and those in `named`."""
    keys = mapping_keys(settings_data(project))
    fleets = [name for kind in project.kinds for name in (kind.id, kind.fleet) if name]
    keys[BY_KIND] += fleets
    keys["flow.waste_grades"] += [element.id for element in project.elements]
    for key in named:
        for path in keys:
            if key.startswith(f"{path}."):
                keys[path].append(key[len(path) + 1 :].removesuffix(".min").removesuffix(".max"))
    fields = fields_of(Project, {path: list(dict.fromkeys(own)) for path, own in keys.items()})
    # A kind may be listed with null in the place of its band.
    fields += [
        ImportField((*BY_KIND.split("."), name), name, Spec(name), frozenset(), (), False, None)
        for name in keys[BY_KIND]
        if f"{BY_KIND}.{name}" in named
    ]
    elsewhere = (*ROW_TABLES, "references")
    return [f for f in fields if f.path[0] not in elsewhere or f.key == "frozen.periods"]
