"""The fields of a record as flat columns, and the headers that name them."""

import json
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from types import NoneType
from typing import Any, Literal, get_args, get_origin

from slc_desktop.files.imports.reading.measures import header_readings, plain
from slc_desktop.mine.inputs.fields import Spec, Value, arms_of, specs
from slc_desktop.mine.inputs.project import Calendar

#: Starts a cell that holds a value as JSON, because a plain cell cannot hold it exactly.
EXACT = "json:"

_ALIASES = {
    "id": ("name", "unit id", "unit name", "mining unit"),
    "ore_tonnes": ("tonnes", "tonnage", "tons", "ore tons", "ore tonnage"),
    "drive": ("drive id", "drive name", "tunnel", "drift", "crosscut"),
    "ring": ("ring no", "ring number"),
    "step": ("burden",),
    "recovery": ("mining recovery",),
    "cost_per_tonne": ("cost per ton",),
    "cost_per_metre": ("cost per meter",),
}
_PERIOD = re.compile(r"(?:period|year|quarter|month|[pty])?(\d{1,4})")
_WITH_PERIOD = re.compile(r"(.+?)\s*\[([^\]]+)\](.*)|(.+?)[\s_:@]+((?:[A-Za-z]+\d? ?)?\d+)( .*)?")


@dataclass(frozen=True)
class ImportField:
    """One column's worth of a record. `types` are those that its value may have."""

    path: tuple[str, ...]
    label: str
    spec: Spec
    types: frozenset[Any]
    choices: tuple[Any, ...]
    required: bool
    default: Any

    @property
    def key(self) -> str:
        return ".".join(self.path)

    @property
    def by_period(self) -> bool:
        return tuple in self.types and (self.spec.by_period or str in self.types)

    @property
    def numeric(self) -> bool:
        return bool(self.types & {int, float})

    @property
    def is_grade(self) -> bool:
        return len(self.path) > 1 and self.path[-2].endswith("grades")

    def value_in(self, data: Any) -> Any:
        """Of a record's dump."""
        for step in self.path:
            data = data.get(step) if isinstance(data, dict) else None
        return data


@dataclass(frozen=True)
class ColumnTarget:
    """Where a column goes: a field, or one period of it. `unit` is the one its header names."""

    field: ImportField
    period: int | None = None
    unit: str = ""

    @property
    def key(self) -> str:
        return self.field.key + ("" if self.period is None else f" [{self.period + 1}]")


def exactly(value: object) -> str:
    return EXACT + json.dumps(value).replace("_x", "\\u005fx")


def _record_in(annotation: Any) -> type[Value] | None:
    records = (a for a in arms_of(annotation) if isinstance(a, type) and issubclass(a, Value))
    return next(records, None)


def _items_of(annotation: Any) -> Any:
    return next((get_args(a)[1] for a in arms_of(annotation) if get_origin(a) is dict), None)


def fields_of(record: type[Value], keys: Mapping[str, Sequence[str]]) -> list[ImportField]:
    """`keys` lists, by dotted path, the keys of each mapping: the elements for "grades"."""
    return list(_fields(record, keys, (), None))


def _fields(
    record: type[Value],
    keys: Mapping[str, Sequence[str]],
    path: tuple[str, ...],
    outer: Spec | None,
) -> Iterator[ImportField]:
    for key, info in record.model_fields.items():
        spec = specs(record).get(key) or Spec(key.capitalize(), low=None)
        if outer is not None and key in ("min", "max"):
            spec = Spec(f"{outer.label} {key}", outer.unit, by_period=True)
        here, items = (*path, key), _items_of(info.annotation)
        if inner := _record_in(info.annotation):
            yield from _fields(inner, keys, here, spec)
        elif items is None:
            default = None if info.is_required() else info.default
            yield _leaf(here, spec.label, spec, info.annotation, info.is_required(), default)
        else:
            for name in keys.get(".".join(here), ()):
                label = f"{spec.label} {name}"
                if inner := _record_in(items):
                    yield from _fields(inner, keys, (*here, name), Spec(label, spec.unit))
                else:
                    yield _leaf((*here, name), label, spec, items, False, None)


def _leaf(
    path: tuple[str, ...], label: str, spec: Spec, annotation: Any, required: bool, default: Any
) -> ImportField:
    arms = list(arms_of(annotation))
    choices = tuple(item for arm in arms if get_origin(arm) is Literal for item in get_args(arm))
    types = frozenset(get_origin(arm) or arm for arm in arms)
    return ImportField(
        path, label, spec, types, choices, required and NoneType not in types, default
    )


def period_named(text: str, calendar: Calendar) -> int | None:
    """The period, from 0, that "3", "Year 3" or "Q3 2031" names. It may be beyond the calendar."""
    name = plain(text)
    labels = _labels(calendar)
    if name in labels:
        return labels[name]
    number = _PERIOD.fullmatch(name)
    return labels.get(number[1], int(number[1]) - 1) if number else None


@cache
def _labels(calendar: Calendar) -> dict[str, int]:
    return {plain(calendar.label(index)): index for index in range(calendar.periods)}


class Names:
    """Finds the field that a header names: by its key, its label or a usual other word."""

    def __init__(self, fields: Sequence[ImportField], calendar: Calendar) -> None:
        self.fields, self._calendar = fields, calendar
        self._exact = {f.path[1]: f for f in fields if f.path[0] == "grades"}
        self._exact |= {name: f for f in fields for name in (f.key, exactly(f.key))}
        ranks: list[dict[str, list[ImportField]]] = [{}, {}, {}]
        for field in fields:
            for rank, names in zip(ranks, self._names(field), strict=True):
                for name in {plain(name) for name in names} - {""}:
                    rank.setdefault(name, []).append(field)
        self._loose = {
            name: found[0]
            for rank in reversed(ranks)
            for name, found in rank.items()
            if len(found) == 1
        }

    @staticmethod
    def _names(field: ImportField) -> tuple[list[str], list[str], list[str]]:
        others = [*_ALIASES.get(field.key, ())]
        if field.key == "id":
            others.append(f"{field.label} id")
        if field.spec.refers_to:
            others += [f"{field.label} id", f"{field.label} name"]
        if field.is_grade:
            others.append(f"{field.path[-1]} {field.spec.label}")
        others += [".".join(field.path[start:]) for start in (1, 2)]
        first = [field.key, field.path[1]] if field.path[0] == "grades" else [field.key]
        return first, [field.label], others

    def target(self, header: str) -> ColumnTarget | None:
        if field := self._exact.get(header):
            return ColumnTarget(field)
        if match := _WITH_PERIOD.fullmatch(header):
            name, when, rest = match.groups("")[:3] if match[1] else match.groups("")[3:]
            period, whole = period_named(when, self._calendar), self._whole(name + rest)
            if period is not None and whole and whole.field.by_period:
                return ColumnTarget(whole.field, period, whole.unit)
        return self._whole(header)

    def _whole(self, header: str) -> ColumnTarget | None:
        readings = list(header_readings(header))
        # "cost_per_tonne" is a name, although it ends in a unit.
        if header[-1:].isalnum():
            readings.reverse()
        for name, unit in readings:
            if field := self._exact.get(name) or self._loose.get(plain(name)):
                return ColumnTarget(field, None, unit)
        return None
