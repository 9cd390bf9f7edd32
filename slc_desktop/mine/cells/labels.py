"""A problem in the words that the window's tables use, in place of the keys of the file."""

import re
from collections.abc import Iterable
from dataclasses import replace
from functools import cache

from slc_desktop.mine.cells.reading import CellField, fields
from slc_desktop.mine.inputs.fields import Value
from slc_desktop.mine.inputs.project import Project, row_name
from slc_desktop.mine.problems import InputError, Problem

_TABLE_NAMES = {"development_kinds": "Access kinds", "development_links": "Access links"}


def with_kind_names(project: Project, text: str) -> str:
    """For the ids that are no ordinary words, such as vent_raise."""
    names = {kind.id: kind.label for kind in project.kinds if "_" in kind.id}
    return re.sub(r"\w+", lambda word: names.get(word[0], word[0]), text) if names else text


def row_title(project: Project, row: Value) -> str:
    return with_kind_names(project, row_name(row))


def kind_names(project: Project, field: CellField) -> dict[str, str]:
    """By id, for a field that refers to a kind of development: those that their name identifies."""
    if field.spec.refers_to != "development_kinds":
        return {}
    taken = [text for kind in project.kinds for text in {kind.id, kind.label}]
    return {kind.id: kind.label for kind in project.kinds if taken.count(kind.label) == 1}


def worded(project: Project, problems: Iterable[Problem]) -> list[Problem]:
    """Only to be read. The command line names the keys, because its users edit the file."""

    @cache
    def labels(table: str) -> dict[str, str]:
        try:
            return {field.key: field.spec.label for field in fields(project, table)}
        except (KeyError, AttributeError):  # A part of the file that no table shows.
            return {}

    def in_words(problem: Problem) -> Problem:
        table = _TABLE_NAMES.get(problem.table) or spaced(problem.table)
        field = labels(problem.table).get(problem.field)
        field = field or spaced(with_kind_names(project, problem.field))
        row, message = (with_kind_names(project, t) for t in (problem.row_name, problem.message))
        return replace(problem, table=table, field=field, message=message, row_name=row)

    return list(map(in_words, problems))


def problem_text(project: Project, problem: Problem) -> str:
    return str(worded(project, [problem])[0])


def error_text(project: Project, error: InputError) -> str:
    return str(InputError(with_kind_names(project, error.summary), worded(project, error.problems)))


def spaced(key: str) -> str:
    return re.sub("[._]", " ", key[:1].upper() + key[1:])
