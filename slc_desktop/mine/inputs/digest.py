"""A fingerprint of the inputs that a schedule depends on."""

import hashlib
from collections.abc import Sequence
from functools import cache
from typing import Any

from pydantic_core import to_json

from slc_desktop.mine.inputs.fields import Value, specs
from slc_desktop.mine.inputs.project import Project


@cache
def _descriptive(record: type[Value]) -> set[str]:
    return {key for key, spec in specs(record).items() if spec.descriptive}


def _plain(value: Any) -> Any:
    if isinstance(value, Value):
        skipped = _descriptive(type(value))
        fields = type(value).model_fields
        return {
            key: _plain(item)
            for key, item in value
            if key not in skipped and item != fields[key].default
        }
    if isinstance(value, dict):
        return {key: _plain(value[key]) for key in sorted(value)}
    if isinstance(value, tuple):
        if set(map(type, value)) == {float}:  # The long lists of the rings.
            return [item + 0.0 for item in value]
        return [_plain(item) for item in value]
    return float(value) + 0.0 if type(value) in (int, float) else value


class _RowCache:
    """The encoded rows of the table seen last: an edit replaces few rows and keeps the rest."""

    def __init__(self) -> None:
        self._known: dict[int, tuple[Value, bytes]] = {}
        self._last: tuple[Sequence[Value], bytes] = ((), b"")

    def encode(self, rows: Sequence[Value]) -> bytes:
        known, last = self._known, self._last
        if rows is last[0]:
            return last[1]
        entries = [known.get(id(row)) or (row, _encode(row)) for row in rows]
        self._known = {id(entry[0]): entry for entry in entries}
        self._last = last = (rows, b",".join(entry[1] for entry in entries))
        return last[1]


_LARGE_TABLES = {name: _RowCache() for name in ("units", "development", "sequence", "drives")}


def _encode(value: Value) -> bytes:
    return to_json(_plain(value))


def digest(project: Project) -> str:
    """Defaults are left out, so a key added in a later release leaves saved digests valid.

    So are the ring rules, on which no unit schedule depends.
    """
    rest = project.model_copy(update=dict.fromkeys(_LARGE_TABLES, ()))
    parts = [rows.encode(getattr(project, name)) for name, rows in _LARGE_TABLES.items()]
    if not project.drives:
        parts.pop()
    return hashlib.sha256(b"\n".join([_encode(rest), *parts])).hexdigest()[:32]
