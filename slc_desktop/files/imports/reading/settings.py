"""What the user can settle about a file, and the error that asks for it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from slc_desktop.files.numbers import Mark
from slc_desktop.mine.problems import InputError

IGNORE = "none"
DECIMAL_FLAG = "--decimal point or --decimal comma"


@dataclass(frozen=True)
class Reading:
    """Whatever is left unset is detected. `units` is keyed by a column's header."""

    sheet: str | None = None
    encoding: str | None = None
    decimal: Mark | None = None
    units: Mapping[str, str] = field(default_factory=dict)


DETECTED = Reading()


class UnsettledError(InputError):
    """The file leaves something open. The window shows `question`; a shell also gets the flag."""

    def __init__(self, question: str, flag: str, sheets: Sequence[str] = ()) -> None:
        super().__init__(f"{question} To choose, use {flag}.")
        self.question, self.sheets = question, sheets


def some(names: list[str], most: int = 6) -> str:
    """A list that is short enough for a sentence."""
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more
