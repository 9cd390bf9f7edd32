"""The format and version keys, and the steps from older versions to the current one."""

from collections.abc import Callable, Sequence
from typing import Any

from slc_desktop.mine.problems import InputError

Migration = Callable[[dict[str, Any]], dict[str, Any]]


class TooNewError(InputError):
    """The file was written by a later release."""


def current_body(
    data: Any, form: str, migrations: Sequence[Migration], source: str
) -> dict[str, Any]:
    """The file's keys in the current version. Step n leads from version n + 1 to the next."""
    if not isinstance(data, dict) or data.get("format") != form:
        found = data.get("format") if isinstance(data, dict) else None
        stated = f"its format is '{found}'" if isinstance(found, str) else "it has no format key"
        raise InputError(f"{source} is not an '{form}' file: {stated}.")
    version, newest = data.get("version"), len(migrations) + 1
    if isinstance(version, float) and version.is_integer():
        version = int(version)
    if type(version) is not int or version < 1:
        raise InputError(f"{source} is damaged: its version must be a whole number from 1.")
    if version > newest:
        raise TooNewError(
            f"{source} was saved by a newer SLC Desktop (file version {version}; this release "
            f"reads up to {newest}). Upgrade to open it. The file has not been changed."
        )
    body = {key: value for key, value in data.items() if key not in ("format", "version")}
    for migrate in migrations[version - 1 :]:
        body = migrate(body)
    return body
