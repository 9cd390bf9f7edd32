"""From the base project and a list of overrides to the project that they describe."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any

from slc_desktop.mine.cells.labels import problem_text, spaced, with_kind_names
from slc_desktop.mine.cells.new_rows import with_rows
from slc_desktop.mine.cells.reading import Cell, CellField, fields, record_of, rows_of, written
from slc_desktop.mine.cells.writing import scaled
from slc_desktop.mine.checks import find_errors
from slc_desktop.mine.checks.values import number_fault
from slc_desktop.mine.edits import set_periods
from slc_desktop.mine.edits.drives import scale_rings, with_unit_totals
from slc_desktop.mine.edits.measures import MEASURES
from slc_desktop.mine.edits.records import changed
from slc_desktop.mine.inputs.fields import Spec, carried_forward
from slc_desktop.mine.inputs.project import TABLES, Project, row_name
from slc_desktop.mine.inputs.scenario import Override, Scenario
from slc_desktop.mine.problems import InputError, Problem

#: What can be overridden, and what each is called.
SECTIONS = {
    "elements": "Elements", "units": "Units", "development": "Development", "limits": "Limits",
    "rules": "Rules", "project": "Project", "economics": "Economics", "tax": "Tax",
    "calendar": "Calendar", "areas": "Areas",
    "levels": "Levels", "stockpiles": "Stockpiles", "targets": "Targets", "flow": "Flow",
    "development_kinds": "Access kinds", "development_links": "Access links",
}  # fmt: skip
# With periods of another length, or metal in another unit, every other number would be wrong.
_FIXED = ("id", "periods_per_year", *MEASURES)
_FROM_RINGS = ("ore_tonnes", "grades", "dilution", "recovery")
_MOST_NAMED = 3
_SCALE = Spec("Scale")


@dataclass(frozen=True)
class ScenarioChange:
    """Overrides that differ only in their row. No `rows` is every row, or a setting."""

    override: Override
    rows: tuple[str, ...] = ()

    @property
    def overrides(self) -> tuple[Override, ...]:
        return tuple(self.override.model_copy(update={"row": row}) for row in self.rows or [None])

    @property
    def row_names(self) -> str:
        more = len(self.rows) - _MOST_NAMED
        return ", ".join(self.rows[:_MOST_NAMED]) + (f" and {more:,} more" if more > 0 else "")


def changes_of(overrides: Iterable[Override]) -> list[ScenarioChange]:
    def kind(override: Override) -> tuple[Override, bool]:
        return override.model_copy(update={"row": None}), override.row is None

    changes = []
    for (shared, everywhere), alike in groupby(overrides, kind):
        if everywhere:
            changes += [ScenarioChange(shared) for _ in alike]
        else:
            changes.append(ScenarioChange(shared, tuple(str(override.row) for override in alike)))
    return changes


def only_tax(overrides: Sequence[Override]) -> bool:
    """Whether the schedule of the base is also the schedule for these overrides."""
    return {override.table for override in overrides} == {"tax"}


def overridable(project: Project, table: str) -> dict[str, CellField]:
    """By key: the fields that bear on the schedule or its tax, other than the names of rows."""
    return {
        field.key: field
        for field in (fields(project, table) if table in SECTIONS else ())
        if not (field.spec.descriptive or field.spec.refers_to or field.key in _FIXED)
    }


def describe(project: Project, change: ScenarioChange) -> str:
    """As a planner would say it: "Price of Cu -10%"."""
    override = change.override
    field = overridable(project, override.table).get(override.field)
    subject = field.spec.label if field else spaced(f"{override.table} {override.field}")
    if change.rows:
        subject += f" of {with_kind_names(project, change.row_names)}"
    elif field and override.table in TABLES:
        subject += f" (all {SECTIONS[override.table].lower()})"
    if override.scale is not None:
        return f"{subject} {(override.scale - 1) * 100:+.6g}%"
    return f"{subject} set to {_value_text(override.value, bool(field and field.spec.fraction))}"


def changes_text(project: Project, overrides: Iterable[Override]) -> str:
    return "; ".join(describe(project, change) for change in changes_of(overrides))


def scenario_named(project: Project, name: str) -> Scenario:
    """Raises `InputError` if there is none."""
    for scenario in project.scenarios:
        if scenario.id == name:
            return scenario
    names = ", ".join(scenario.id for scenario in project.scenarios) or "none"
    raise InputError(f"There is no scenario '{name}'. There are: {names}.")


def titled_as(project: Project, scenario: str) -> Project:
    """So that whatever shows the name of the project tells it from the base."""
    return changed(project, name=f"{project.name or 'Mine'}, scenario {scenario}")


def _value_text(value: Any, fraction: bool) -> str:
    if isinstance(value, tuple):
        return "values by period"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float | int):
        return f"{value * 100:.6g}%" if fraction else f"{value:,.10g}"
    return "none" if value is None else str(value).replace("_", " ")


def with_overrides(project: Project, overrides: Sequence[Override]) -> Project:
    """Applied in order. Raises `InputError`, naming each that does not fit or adds an error."""
    result, faults, changes = changed(project, scenarios=()), [], changes_of(overrides)
    for change in changes:
        try:
            result = _applied(result, change)
        except ValueError as error:
            faults.append(f"{describe(project, change)}: {str(error).removesuffix('.')}.")
    if not faults and (found := find_errors(result)):
        known = set(find_errors(project))
        added = [problem for problem in found if problem not in known]
        faults = [_blamed(project, changes, problem) for problem in added[:_MOST_NAMED]]
    if faults:
        raise InputError("\n".join(faults))
    return result


def _blamed(project: Project, changes: list[ScenarioChange], problem: Problem) -> str:
    def nearness(change: ScenarioChange) -> tuple[bool, bool]:
        stem = change.override.field.removesuffix(".min").removesuffix(".max")
        return change.override.table == problem.table, problem.field.startswith(stem)

    blamed = max(reversed(changes), key=nearness)
    return f"{describe(project, blamed)}: {problem_text(project, problem)}."


def _applied(project: Project, change: ScenarioChange) -> Project:
    override, table = change.override, change.override.table
    field = overridable(project, table).get(override.field)
    if field is None:
        raise ValueError("this input does not exist, or a scenario cannot change it")
    places = _places(project, change)
    if table == "units" and project.drives and field.path[0] in _FROM_RINGS:
        project = with_unit_totals(project)
    records = [record_of(project, table, row) for row in places]
    if override.scale is None:
        values = [_fitted(project, field, override.value)] * len(records)
    else:
        values = _scaled(Cell(table, None, field), override, [field.of(r) for r in records])
    if (table, field.key) == ("calendar", "periods"):
        return set_periods(project, values[0])
    if table == "units" and project.drives and field.path[0] in _FROM_RINGS:
        project = _in_rings(project, field, records, values)
    records = [written(r, field.path, value) for r, value in zip(records, values, strict=True)]
    if table not in TABLES:
        return records[0] if table == "project" else changed(project, **{table: records[0]})
    new = dict(zip(places, records, strict=True))
    return with_rows(project, table, [new.get(n, r) for n, r in enumerate(rows_of(project, table))])


def _in_rings(project: Project, field: CellField, units: list[Any], values: list[Any]) -> Project:
    """A change to the ore of a unit with drives is made to each of its rings, in proportion."""
    owners, factors = {drive.unit for drive in project.drives}, {}
    for unit, value in zip(units, values, strict=True):
        if unit.id not in owners:
            continue
        if field.key in ("dilution", "recovery"):
            raise ValueError(f"{unit.id} has drives, so this follows from the flow")
        if value and not field.of(unit):
            raise ValueError(f"the rings of {unit.id} hold none, so they cannot be scaled")
        factors[unit.id] = (value or 0.0) / (field.of(unit) or 1.0)
    return scale_rings(project, factors, field.path[1] if field.path[1:] else None)


def _places(project: Project, change: ScenarioChange) -> Sequence[int | None]:
    table, wanted = change.override.table, set(change.rows)
    if table not in TABLES:
        if wanted:
            raise ValueError("this is a setting, which has no rows")
        return [None]
    names = [row_name(row) for row in rows_of(project, table)]
    if missing := sorted(wanted.difference(names)):
        raise ValueError(f"there is no '{missing[0]}' in {SECTIONS[table]}")
    if not names:
        raise ValueError(f"{SECTIONS[table]} has no rows")
    return [row for row, name in enumerate(names) if name in wanted or not wanted]


def _scaled(cell: Cell, override: Override, values: list[Any]) -> list[Any]:
    if override.value is not None:
        raise ValueError("it has both a value and a scale")
    if not cell.field.numeric:
        raise ValueError("only a number can be changed by a percentage")
    if all(value is None for value in values):
        raise ValueError("the base project has no value here to change by a percentage")
    assert override.scale is not None
    if fault := number_fault(override.scale, _SCALE):
        raise ValueError(f"as a scale, {fault}")
    return [scaled(cell, value, override.scale) for value in values]


def _fitted(project: Project, field: CellField, value: Any) -> Any:
    """The value as the field holds it. The file's types are checked here, its ranges too."""
    if value is None:
        if not field.may_be_empty:
            raise ValueError("a value is needed")
        return None
    if isinstance(value, tuple) and field.spec.by_period:
        value = carried_forward(value, field.spec, project.calendar.periods)
        if len(value) != project.calendar.periods:
            raise ValueError(
                f"there are {len(value)} values for {project.calendar.periods} periods"
            )
        return tuple(_fitted(project, field, item) for item in value)
    if field.numeric:
        return _number(field, value)
    if field.kind == "flag" and not isinstance(value, bool):
        raise ValueError("the value must be yes or no")
    if field.kind == "text" and not isinstance(value, str):
        raise ValueError("the value must be text")
    if field.choices and value not in field.choices:
        raise ValueError(f"the value must be one of: {', '.join(map(str, field.choices))}")
    return value


def _number(field: CellField, value: Any) -> float:
    if isinstance(value, bool) or not isinstance(value, float | int):
        raise ValueError("the value must be one number")
    if fault := number_fault(value, field.spec):
        raise ValueError(fault)
    if field.kind == "integer" and value != int(value):
        raise ValueError(f"{value:g} is not a whole number")
    return int(value) if field.kind == "integer" else float(value)
