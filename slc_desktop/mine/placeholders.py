"""The values that a new mine started with, and that the planner has not yet made their own.

The project keeps a copy of each. A value is a placeholder while it equals its copy, so every way
of changing it takes the mark off.
"""

from collections.abc import Collection, Iterable, Iterator, Sequence
from math import isclose
from typing import Any

from slc_desktop.mine.inputs.project import TABLES, Project, row_name
from slc_desktop.mine.inputs.rows import Heading
from slc_desktop.mine.inputs.scenario import Override
from slc_desktop.mine.metals import metal_named
from slc_desktop.mine.problems import Problem

# By table and key, the weightiest first.
_NAMES = {
    ("elements", "price"): "prices",
    ("units", "grades"): "grades",
    ("units", "ore_tonnes"): "ore tonnes",
    ("units", "cost_per_tonne"): "cost per tonne",
    ("economics", "capital"): "capital",
    ("economics", "fixed_cost"): "fixed cost",
    ("limits", "processing"): "plant capacity",
    ("elements", "plant_recovery"): "plant recovery",
    ("units", "recovery"): "mining recovery",
    ("units", "dilution"): "dilution",
    ("project", "discount_rate"): "discount rate",
    ("elements", "selling_cost"): "selling costs",
    ("elements", "payable"): "payable metal",
    ("elements", "royalty"): "royalty",
    ("development", "cost_per_metre"): "development costs",
    ("limits", "mining"): "mining capacity",
    ("ring_rules", "drive_rate"): "drive rate",
    ("ring_rules", "stand_off"): "stand-off",
    ("limits", "max_active"): "active units",
    ("limits", "development"): "development rates",
    ("economics", "closure_cost"): "closure cost",
    ("tax", "rate"): "tax rate",
}
_MOST_NAMED = 4


def _records(project: Project, table: str) -> Sequence[Any]:
    if table in TABLES:
        return tuple(getattr(project, table))
    return [project if table == "project" else getattr(project, table, None)]


def _value(record: Any, field: str) -> Any:
    for step in field.split("."):
        record = record.get(step) if isinstance(record, dict) else getattr(record, step, None)
    return record


def _same(value: Any, copy: Any) -> bool:
    """A list may have been cut short or carried on with the horizon."""
    if isinstance(value, tuple) and isinstance(copy, tuple):
        return all(map(_same, value, copy))
    numbers = isinstance(value, float | int) and isinstance(copy, float | int)
    return numbers and isclose(value, copy)


def _holds(record: Any, mark: Override) -> bool:
    return _same(_value(record, mark.field), mark.value) and mark.row in (None, row_name(record))


def _with_marks(project: Project, marks: Iterable[Override]) -> Project:
    design = project.design.model_copy(update={"placeholders": tuple(dict.fromkeys(marks))})
    return project.model_copy(update={"design": design})


def with_marked(project: Project, places: Iterable[tuple[str, str, str | None]]) -> Project:
    """Marks the present values at each table, field and row. No row stands for every row."""
    marks = [
        Override(table=table, field=field, row=row, value=value)
        for table, field, row in places
        for value in dict.fromkeys(
            _value(r, field) for r in _records(project, table) if row in (None, row_name(r))
        )
    ]
    return _with_marks(project, [*project.design.placeholders, *marks])


def with_development_marked(
    project: Project, headings: Iterable[Heading], limits: Iterable[str]
) -> Project:
    """Marks the costs of these headings, and the development limits of these names."""
    costs = dict.fromkeys(heading.cost_per_metre for heading in headings)
    marks = [Override(table="development", field="cost_per_metre", value=cost) for cost in costs]
    project = _with_marks(project, [*project.design.placeholders, *marks])
    return with_marked(project, [("limits", f"development.{name}.max", None) for name in limits])


def confirmed(project: Project, tables: Collection[str]) -> Project:
    """The placeholders of these tables become the planner's own values."""
    return _with_marks(project, (m for m in project.design.placeholders if m.table not in tables))


def is_placeholder(project: Project, table: str, field: str, record: Any) -> bool:
    marks = project.design.placeholders
    return any(m.field == field and m.table == table and _holds(record, m) for m in marks)


def placeholders(
    project: Project, tables: Collection[str] | None = None
) -> Iterator[tuple[Override, int]]:
    """Each mark that still holds, with the first row in which it does."""
    for mark in project.design.placeholders:
        if tables is None or mark.table in tables:
            rows = (n for n, r in enumerate(_records(project, mark.table)) if _holds(r, mark))
            if (row := next(rows, None)) is not None:
                yield mark, row


def _names(marks: Iterable[Override]) -> list[str]:
    found = {(mark.table, mark.field.partition(".")[0]) for mark in marks}
    others = sorted(key.replace("_", " ") for _, key in found - _NAMES.keys())
    return [*(name for place, name in _NAMES.items() if place in found), *others]


def unknown_price(element: str, price: object) -> str:
    """What must be said of a placeholder price that no known metal stands behind."""
    if metal_named(element):
        return ""
    if not price:
        return f"{element} is not a known metal, so it has no price."
    return f"{element} is not a known metal: its price is invented, so that the ore pays."


def _no_known_price(mark: Override) -> str:
    is_price = (mark.table, mark.field) == ("elements", "price")
    return unknown_price(mark.row or "", mark.value) if is_price else ""


def placeholder_note(project: Project) -> str:
    """One line for a report. It is empty once no placeholder is left."""
    marks = [mark for mark, _ in placeholders(project)]
    if not (names := _names(marks)):
        return ""
    more = f" and {len(names) - _MOST_NAMED} more" if len(names) > _MOST_NAMED else ""
    listed = f"These inputs are still placeholders: {', '.join(names[:_MOST_NAMED])}{more}."
    return " ".join([listed, *filter(None, map(_no_known_price, marks))])


def placeholder_warnings(project: Project) -> list[Problem]:
    """One for each table, and one for each price that no known metal stands behind."""
    found, warnings = list(placeholders(project)), []

    def warn(mark: Override, row: int, message: str) -> None:
        listed = mark.table in TABLES
        name = row_name(_records(project, mark.table)[row]) if listed else ""
        place = row if listed else None
        warnings.append(Problem(mark.table, mark.field, message, place, name, "warning"))

    for table in dict.fromkeys(mark.table for mark, _ in found):
        own = [(mark, row) for mark, row in found if mark.table == table]
        names = ", ".join(_names(mark for mark, _ in own))
        warn(*own[0], f"still placeholders: {names}. Enter your own values, or confirm these")
    for mark, row in found:
        if text := _no_known_price(mark):
            warn(mark, row, f"{text} Enter its price")
    return warnings
