"""New rows for each table: sound where a neutral value exists, and visibly blank where not."""

from collections.abc import Iterator, Sequence
from itertools import islice, repeat

from slc_desktop.mine.cells.reading import rows_of
from slc_desktop.mine.edits import follow_geometry
from slc_desktop.mine.edits.records import fresh_ids
from slc_desktop.mine.inputs.access import DevelopmentKind, DevelopmentLink
from slc_desktop.mine.inputs.fields import Value
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.inputs.rings import Drive
from slc_desktop.mine.inputs.rows import (
    Area,
    Element,
    Heading,
    Level,
    Link,
    Stockpile,
    Target,
    Unit,
)
from slc_desktop.mine.problems import InputError

_FIRST_IDS = {
    "elements": "Element", "areas": "A", "levels": "L", "units": "MU",
    "development_kinds": "kind", "stockpiles": "Stockpile", "targets": "Target",
    "drives": "Drive",
}  # fmt: skip


def with_rows(project: Project, table: str, rows: Sequence[Value]) -> Project:
    """Editing a kind of the implied shaft scheme lists that whole scheme in the project."""
    update: dict[str, object] = {table: tuple(rows)}
    if update[table] == rows_of(project, table):
        return project
    if table == "development_kinds":
        update["development_links"] = project.kind_links
    return project.model_copy(update=update)


def add_row(project: Project, table: str, like: int | None = None) -> Project:
    """At the table's end. A unit goes on the level of the row `like`."""
    return follow_geometry(project, with_blank_rows(project, table, 1, like))


def with_blank_rows(project: Project, table: str, count: int, like: int | None = None) -> Project:
    if count <= 0:
        return project
    rows = list(islice(_blank_rows(project, table, like), count))
    if len(rows) < count:
        raise InputError("Every heading is listed already. Add an area, level or kind first.")
    return with_rows(project, table, [*rows_of(project, table), *rows])


def _blank_rows(project: Project, table: str, like: int | None) -> Iterator[Value]:
    if table == "development":
        return _unlisted_headings(project)
    # Any link that could be guessed would bind the schedule, so the planner must name its ends.
    if table == "sequence":
        return repeat(Link(before="", after="", kind="vertical", by_hand=True))
    if table == "development_links":
        return repeat(DevelopmentLink(before="", after=""))
    taken = [row.id for row in rows_of(project, table)]
    numbered = taken and table in ("areas", "levels", "units")
    names = fresh_ids(taken, taken[-1] if numbered else _FIRST_IDS[table])
    if table == "units":
        return _units(project, names, like)
    if table == "drives":
        return _drives(project, names, like)
    if table == "levels":
        return _levels(project, names)
    return (_named_row(project, table, name) for name in names)


def _no_grades(project: Project) -> dict[str, float]:
    return {element.id: 0.0 for element in project.elements}


def _named_row(project: Project, table: str, name: str) -> Value:
    match table:
        case "elements":
            return Element(id=name, grade_unit="%", price=0, selling_cost=0, plant_recovery=1)
        case "areas":
            return Area(id=name, max_active=project.areas[-1].max_active if project.areas else None)
        case "stockpiles":
            return Stockpile(id=name, reclaim_grades=_no_grades(project))
        case "targets":
            return Target(id=name, tonnes=None)
        case _:
            return DevelopmentKind(id=name)


def _levels(project: Project, names: Iterator[str]) -> Iterator[Level]:
    level = project.levels[-1] if project.levels else Level(id="", depth=0, height=25)
    for name in names:
        level = level.model_copy(update={"id": name, "depth": level.depth + level.height})
        yield level


def _units(project: Project, names: Iterator[str], like: int | None) -> Iterator[Unit]:
    """Without ore, at the right end of a level, with the size and costs of their neighbour."""
    if not (project.areas and project.levels):
        raise InputError("A unit needs an area and a level. Add those first.")
    last = Unit(
        id="", area=project.areas[0].id, level=project.levels[0].id, x=-25, width=25, length=50,
        ore_tonnes=0, grades={}, dilution=0, recovery=1, cost_per_tonne=0,
    )  # fmt: skip
    if project.units:
        level = project.units[-1 if like is None else like].level
        last = max((u for u in project.units if u.level == level), key=lambda u: u.x + u.width)
    shared = {"area", "level", "width", "length", "y", "dilution", "recovery", "cost_per_tonne"}
    for step, name in enumerate(names, start=1):
        yield Unit(
            id=name,
            x=last.x + step * last.width,
            ore_tonnes=0,
            grades=_no_grades(project),
            **{key: getattr(last, key) for key in shared},
        )


def _drives(project: Project, names: Iterator[str], like: int | None) -> Iterator[Drive]:
    """With one empty ring, at the right end of a level, in the unit of their neighbour."""
    if not project.drives:
        raise InputError(
            "The mine has no rings yet. Design them from a block model, or import a ring table."
        )
    levels = {unit.id: unit.level for unit in project.units}
    level = levels.get(project.drives[-1 if like is None else like].unit)
    last = max((d for d in project.drives if levels.get(d.unit) == level), key=lambda d: d.x)
    empty = {"tonnes": (0.0,), "grades": dict.fromkeys(last.grades, (0.0,)), "extraction": None}
    for step, name in enumerate(names, start=1):
        yield last.model_copy(update={"id": name, "x": last.x + step * last.width, **empty})


def _unlisted_headings(project: Project) -> Iterator[Heading]:
    listed = {heading.key for heading in project.development}
    costs = {heading.kind: heading.cost_per_metre for heading in project.development}
    for kind in project.kinds:
        areas: list[str | None] = [area.id for area in project.areas]
        for area in areas if kind.scope == "area" else [None]:
            for level in project.levels:
                if (kind.id, area, level.id) not in listed:
                    cost = costs.get(kind.id, 0.0)
                    yield Heading(
                        kind=kind.id, area=area, level=level.id, length=0, cost_per_metre=cost
                    )
