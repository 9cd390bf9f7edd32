"""JSON as people and Windows editors save it, and as it diffs well."""

import json
import re
import threading
import time
from pathlib import Path
from typing import Any

from slc_desktop.files.disk import read_bytes
from slc_desktop.mine.problems import InputError

MAX_BYTES = 512 << 20
MAX_NESTING = 32
_SPELL = 0.004

_STRINGS = re.compile(r'"[^"\\]*(?:\\.[^"\\]*)*"')
_NOT_BRACKETS = re.compile(r"[^\[\]{}]+")


def read_json(path: Path) -> Any:
    data = read_bytes(path, MAX_BYTES)
    try:
        text = data.decode(json.detect_encoding(data))
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(
            f"{path} is not UTF-8 text (line {line}). If it was edited by hand, save it as UTF-8."
        ) from error
    if not text.strip():
        raise InputError(f"{path} is empty.")
    try:
        document = json.loads(text, object_pairs_hook=_unique_keys)
        _check_nesting(text)
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise InputError(f"{path} is damaged or is not JSON: {error.msg} ({place}).") from error
    except RecursionError as error:
        raise InputError(f"{path} is nested more than {MAX_NESTING} deep.") from error
    except ValueError as error:
        raise InputError(f"{path} is damaged: {error}.") from error
    return document


def _unique_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    record = dict(pairs)
    if len(record) < len(pairs):
        seen = set()
        for key, _ in pairs:
            if key in seen:
                row = f" in the row {record['id']}" if "id" in record else ""
                raise ValueError(f"the key '{key}' is given twice{row}")
            seen.add(key)
    return record


def _check_nesting(text: str) -> None:
    depth = 0
    for bracket in _NOT_BRACKETS.sub("", _STRINGS.sub("", text)):
        depth += 1 if bracket in "[{" else -1
        if depth > MAX_NESTING:
            raise RecursionError


def to_json_bytes(document: dict[str, Any]) -> bytes:
    """One table row a line."""
    # A lone surrogate can only stand inside a string, where its backslash form is valid JSON.
    return (_block(document, 0, _LineWriter()) + "\n").encode("utf-8", "backslashreplace")


def _tidy(value: Any) -> Any:
    if isinstance(value, float):
        return int(value) if value.is_integer() and abs(value) < 1e15 else value
    if isinstance(value, dict):
        return {key: _tidy(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_tidy(item) for item in value]
    return value


class _LineWriter:
    """In a background thread it rests half the time: it would otherwise starve the window."""

    def __init__(self) -> None:
        self._encode = json.JSONEncoder(ensure_ascii=False).encode
        self._background = threading.current_thread() is not threading.main_thread()
        self._rested = time.monotonic()

    def __call__(self, value: Any) -> str:
        if self._background and time.monotonic() > self._rested + _SPELL:
            time.sleep(_SPELL)
            self._rested = time.monotonic()
        return self._encode(_tidy(value))


def _block(value: Any, depth: int, line: _LineWriter) -> str:
    inner, outer = " " * (depth + 1), " " * depth
    if isinstance(value, list | tuple) and value and isinstance(value[0], dict):
        return "[\n" + ",\n".join(inner + line(row) for row in value) + f"\n{outer}]"
    if isinstance(value, dict) and any(isinstance(v, list | tuple | dict) for v in value.values()):
        keys = (f"{inner}{line(k)}: {_block(v, depth + 1, line)}" for k, v in value.items())
        return "{\n" + ",\n".join(keys) + f"\n{outer}}}"
    return line(value)
