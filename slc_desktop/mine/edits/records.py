"""Small steps that all edits share."""

import re
from collections.abc import Callable, Iterable, Iterator
from itertools import count
from typing import Any, TypeVar

from slc_desktop.mine.inputs.fields import Value
from slc_desktop.mine.inputs.project import GRADE_FIELDS, Project
from slc_desktop.mine.inputs.scenario import Override

V = TypeVar("V", bound=Value)


def changed(record: V, **values: Any) -> V:
    """The same object if nothing differs: checks and views skip the rows that they know."""
    if all(getattr(record, key) == value for key, value in values.items()):
        return record
    return record.model_copy(update=values)


def fresh_ids(taken: Iterable[str], like: str) -> Iterator[str]:
    """Unused ids that carry on the numbering of `like`: MU19 after MU18, 008 after 007."""
    stem = like.rstrip("0123456789")
    digits = like[len(stem) :]
    numbered = re.compile(re.escape(stem) + "([0-9]{1,18})")
    used = set(taken)
    last = max((int(match[1]) for match in map(numbered.fullmatch, used) if match), default=0)
    width = len(digits) if digits.startswith("0") else 0
    names = (f"{stem}{number:0{width}}" for number in count(last + 1))
    return (name for name in names if name not in used)


def map_grades(project: Project, change: Callable[[dict[str, Any]], dict[str, Any]]) -> Project:
    """Replaces each set of grades by element, wherever the project keeps one."""

    def mapped(record: V, keys: tuple[str, ...]) -> V:
        return changed(record, **{key: change(getattr(record, key)) for key in keys})

    update: dict[str, Any] = {}
    for table, keys in GRADE_FIELDS.items():
        held = getattr(project, table)
        many = isinstance(held, tuple)
        update[table] = tuple(mapped(row, keys) for row in held) if many else mapped(held, keys)
    return changed(project, **update)


def map_overrides(project: Project, change: Callable[[Override], Iterable[Override]]) -> Project:
    """Replaces each override of the scenarios, the periods beyond the horizon, and placeholders."""

    def mapped(overrides: tuple[Override, ...]) -> tuple[Override, ...]:
        return tuple(new for override in overrides for new in change(override))

    design = project.design
    return changed(
        project,
        scenarios=tuple(changed(s, overrides=mapped(s.overrides)) for s in project.scenarios),
        design=changed(
            design,
            later_periods=mapped(design.later_periods),
            placeholders=mapped(design.placeholders),
        ),
    )
