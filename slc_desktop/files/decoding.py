"""From parsed JSON to records, with every fault of shape or type named by its place."""

import copy
import difflib
from collections.abc import Iterator
from typing import Any, TypeVar, cast, get_args

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from slc_desktop.mine.checks import find_errors
from slc_desktop.mine.inputs.fields import Value
from slc_desktop.mine.inputs.project import TABLES, Project
from slc_desktop.mine.problems import InputError, Problem

_Record = TypeVar("_Record", bound=Value)
_Path = tuple[str | int, ...]

_EXPECTED = {
    "float": "a number",
    "int": "a whole number",
    "string": "text",
    "bool": "true or false",
    "tuple": "a list",
    "dict": "a set of keys in { }",
    "model": "a set of keys in { }",
}


def decode(record: type[_Record], data: dict[str, Any], source: str, table: str) -> _Record:
    try:
        return record.model_validate(data)
    except ValidationError as error:
        faults: dict[_Path, ErrorDetails] = {}
        for detail in error.errors(include_url=False):
            faults.setdefault(_path(data, detail), detail)
        # A list with one bad item also fails as "not a number": keep the more exact fault.
        parents = {path[:-1] for path in faults}
        faults = {path: detail for path, detail in faults.items() if path not in parents}
        problems = [_problem(record, data, path, faults[path], table) for path in faults]
        if record is Project:
            problems += _other_errors(data, faults, problems)
        raise InputError(f"{source} has errors:", problems) from error


def _path(data: Any, detail: ErrorDetails) -> _Path:
    """The error's location, without the names that pydantic gives to the arms of a union."""
    path: list[str | int] = []
    for step in detail["loc"]:
        if (isinstance(data, dict) and step in data) or (
            isinstance(data, list) and isinstance(step, int)
        ):
            data = cast(Any, data)[step]
            path.append(step)
    return (*path, detail["loc"][-1]) if detail["type"] == "missing" else tuple(path)


def _problem(
    record: type[Value], data: dict[str, Any], path: _Path, detail: ErrorDetails, table: str
) -> Problem:
    message = _reason(record, path, detail)
    row, name = None, ""
    if record is Project and path and (len(path) > 1 or path[0] in TABLES):
        table, path = str(path[0]), path[1:]
        if path and isinstance(path[0], int):
            row, path = path[0], path[1:]
            cells = data[table][row]
            name = str(cells.get("id", "")) if isinstance(cells, dict) else ""
    if path and isinstance(path[-1], int):
        message, path = f"item {path[-1] + 1} {message}", path[:-1]
    steps = (str(step + 1) if isinstance(step, int) else step for step in path)
    return Problem(table, ".".join(steps), message, row, name)


def _reason(record: type[Value], path: _Path, detail: ErrorDetails) -> str:
    kind = detail["type"]
    if kind == "missing":
        return "is missing"
    if kind == "extra_forbidden":
        close = difflib.get_close_matches(str(path[-1]).lower(), set(_keys(record)), n=1)
        return "is not a known key" + (f": is it '{close[0]}'?" if close else "")
    given = "empty" if detail["input"] is None else repr(detail["input"])[:40]
    if kind == "literal_error":
        return f"must be {detail['ctx']['expected']}, not {given}"
    expected = _EXPECTED.get(kind.split("_")[0])
    return f"must be {expected}, not {given}" if expected else detail["msg"]


def _keys(annotation: Any) -> Iterator[str]:
    if isinstance(annotation, type) and issubclass(annotation, Value):
        for key, field in annotation.model_fields.items():
            yield key
            yield from _keys(field.annotation)
    for argument in get_args(annotation):
        yield from _keys(argument)


def _other_errors(
    data: dict[str, Any], faults: dict[_Path, ErrorDetails], known: list[Problem]
) -> list[Problem]:
    """The project's other errors, found by checking a copy with stand-ins for the bad values."""
    mended = copy.deepcopy(data)
    for path, detail in faults.items():
        parent: Any = mended
        for step in path[:-1]:
            parent = parent[step]
        if detail["type"] == "extra_forbidden":
            del parent[path[-1]]
        else:
            parent[path[-1]] = _stand_in(path)
    try:
        project = Project.model_validate(mended)
    except ValidationError:
        return []
    reported = {(problem.table, problem.row, problem.field) for problem in known}
    return [p for p in find_errors(project) if (p.table, p.row, p.field) not in reported]


def _stand_in(path: _Path) -> Any:
    choices: dict[str, Any] = {
        "grade_unit": "g/t",
        "head_grade_basis": "delivered",
        "grades": {},
        "periods": None,
    }
    if path[0] == "sequence":
        choices["kind"] = "vertical"
    return choices.get(str(path[-1]), 1)
