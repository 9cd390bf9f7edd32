"""What is wrong with an input, and where."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Problem:
    """`table` is a top-level key of the project file, or "project"; `row` counts from 0.

    `field` is the key within the row, dotted where it is nested: "grades.Cu", "mining.max".
    """

    table: str
    field: str
    message: str
    row: int | None = None
    row_name: str = ""
    severity: Literal["error", "warning"] = "error"

    @property
    def place(self) -> str:
        parts = [self.table]
        if self.row is not None:
            parts.append(f"row {self.row + 1}" + (f" ({self.row_name})" if self.row_name else ""))
        if self.field:
            parts.append(self.field)
        return ", ".join(parts)

    def __str__(self) -> str:
        return f"{self.place}: {self.message}"


class InputError(ValueError):
    """Input that cannot be used. Its text is written for the user."""

    def __init__(self, message: str, problems: Iterable[Problem] = ()) -> None:
        self.summary = message
        self.problems = tuple(problems)
        super().__init__("\n".join([message, *(f"  {problem}" for problem in self.problems)]))


def errors(problems: Iterable[Problem]) -> list[Problem]:
    return [problem for problem in problems if problem.severity == "error"]
