"""Ids: each defined once, each reference known, and no cycles among them."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence
from graphlib import CycleError, TopologicalSorter
from operator import attrgetter
from typing import Any

from slc_desktop.mine.development.network import heading_waits, limited_kinds
from slc_desktop.mine.inputs.fields import specs
from slc_desktop.mine.inputs.project import MAX_UNITS, TABLES, Project, row_name
from slc_desktop.mine.inputs.rows import Link
from slc_desktop.mine.problems import Problem

_NOUNS = {"areas": "area", "levels": "level", "units": "unit", "development_kinds": "kind"}
_GRADE_FIELDS = (
    ("units", "grades"),
    ("stockpiles", "reclaim_grades"),
    ("stockpiles", "opening_grades"),
    ("drives", "development_grades"),
)


def broken_references(project: Project) -> Iterator[Problem]:
    for table in ("elements", "areas", "levels", "units"):
        if not getattr(project, table):
            yield Problem(table, "", "the table is empty: a mine needs at least one row here")
    if len(project.units) > MAX_UNITS:
        yield Problem("units", "", f"there are more than the {MAX_UNITS:,} units allowed")
    found = [*_duplicates(project), *_unknown_ids(project), *_misplaced_areas(project)]
    yield from found
    yield from _unknown_elements(project)
    for name in project.limits.development:
        if not limited_kinds(project, name):
            yield Problem("limits", f"development.{name}", f"there is no kind or fleet '{name}'")
    for index, cycle in sequence_cycles(project.sequence):
        message = f"these units wait for each other in a cycle: {' > '.join(cycle)}"
        yield Problem("sequence", "after", message, index, row_name(project.sequence[index]))
    if project.development_links and not found:
        yield from _heading_cycle(project)


def _duplicates(project: Project) -> Iterator[Problem]:
    keys: dict[str, tuple[str, Callable[[Any], Hashable]]] = {
        table: ("id", attrgetter("id"))
        for table in [*TABLES, "scenarios"]
        if table not in ("development", "development_links", "sequence")
    }
    keys["development"] = ("kind", attrgetter("kind", "area", "level"))
    keys["sequence"] = ("after", attrgetter("before", "after", "kind"))
    for table, (field, key) in keys.items():
        first: dict[Hashable, int] = {}
        for index, row in enumerate(getattr(project, table)):
            if (earlier := first.setdefault(key(row), index)) != index:
                message = f"is a duplicate of row {earlier + 1}"
                yield Problem(table, field, message, index, row_name(row))


def _unknown_ids(project: Project) -> Iterator[Problem]:
    known = {table: {row.id for row in getattr(project, table)} for table in _NOUNS}
    known["development_kinds"] = {kind.id for kind in project.kinds}
    for table, record in TABLES.items():
        rows = getattr(project, table)
        for field, spec in specs(record).items():
            if spec.refers_to is None:
                continue
            ids = known[spec.refers_to]
            for index, name in enumerate(map(attrgetter(field), rows)):
                if name not in ids and name is not None:
                    message = f"there is no {_NOUNS[spec.refers_to]} '{name}'"
                    yield Problem(table, field, message, index, row_name(rows[index]))


def _unknown_elements(project: Project) -> Iterator[Problem]:
    units = {element.id: element.grade_unit for element in project.elements}
    for table, field in _GRADE_FIELDS:
        for index, row in enumerate(getattr(project, table)):
            for name, grade in getattr(row, field).items():
                if name not in units:
                    message = f"there is no element '{name}'"
                elif units[name] == "%" and grade > 100:
                    message = f"{grade:g}% is above 100%"
                else:
                    continue
                yield Problem(table, f"{field}.{name}", message, index, row.id)


def _misplaced_areas(project: Project) -> Iterator[Problem]:
    scopes = {kind.id: kind.scope for kind in project.kinds}
    for index, heading in enumerate(project.development):
        scope = scopes.get(heading.kind)
        if scope == "area" and heading.area is None:
            message = f"a heading of the kind '{heading.kind}' needs an area"
        elif scope == "mine" and heading.area is not None:
            message = f"'{heading.kind}' belongs to the whole mine, so leave its area empty"
        else:
            continue
        yield Problem("development", "area", message, index, row_name(heading))
    for index, link in enumerate(project.development_links):
        for field, kind in (("before_area", link.before), ("after_area", link.after)):
            if getattr(link, field) is not None and scopes.get(kind) == "mine":
                message = f"'{kind}' belongs to the whole mine, so leave its area empty"
                yield Problem("development_links", field, message, index, row_name(link))


def sequence_cycles(links: Sequence[Link]) -> Iterator[tuple[int, list[str]]]:
    """Each link that closes a cycle, by its row, with the units around that cycle."""
    following: dict[str, list[tuple[int, str]]] = defaultdict(list)
    for index, link in enumerate(links):
        following[link.before].append((index, link.after))
    finished: set[str] = set()
    for root in list(following):
        if root in finished:
            continue
        path = {root: iter(following[root])}
        while path:
            unit = next(reversed(path))
            for index, after in path[unit]:
                if after in path:
                    units = list(path)
                    yield index, [*units[units.index(after) :], after]
                elif after not in finished:
                    path[after] = iter(following[after])
                    break
            else:
                finished.add(path.popitem()[0])


def _heading_cycle(project: Project) -> Iterator[Problem]:
    try:
        TopologicalSorter(heading_waits(project)).prepare()
    except CycleError as cycle:
        names = " > ".join(map(str, cycle.args[1]))
        message = f"these headings wait for each other in a cycle: {names}"
        yield Problem("development_links", "after", message)
