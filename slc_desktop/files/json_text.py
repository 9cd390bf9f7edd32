"""JSON as people and Windows editors save it, and as it diffs well."""

import json
import re
from pathlib import Path
from typing import Any

from slc_desktop.files.disk import read_bytes
from slc_desktop.mine.problems import InputError

MAX_BYTES = 512 << 20
MAX_NESTING = 32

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
    return (_block(_tidy(document), 0) + "\n").encode("utf-8", "backslashreplace")


def _tidy(value: Any) -> Any:
    if isinstance(value, float):
        return int(value) if value.is_integer() and abs(value) < 1e15 else value
    if isinstance(value, dict):
        return {key: _tidy(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_tidy(item) for item in value]
    return value


_one_line = json.JSONEncoder(ensure_ascii=False).encode


def _block(value: Any, depth: int) -> str:
    inner, outer = " " * (depth + 1), " " * depth
    if isinstance(value, list) and value and isinstance(value[0], dict):
        rows = (inner + _one_line(row) for row in value)
        return "[\n" + ",\n".join(rows) + f"\n{outer}]"
    if isinstance(value, dict) and any(isinstance(item, list | dict) for item in value.values()):
        keys = (
            f"{inner}{_one_line(key)}: {_block(item, depth + 1)}" for key, item in value.items()
        )
        return "{\n" + ",\n".join(keys) + f"\n{outer}}}"
    return _one_line(value)
