"""Scenarios: named overrides of the base project."""

from typing import Annotated

from slc_desktop.mine.inputs.fields import Limit, Number, Spec, Value


class Override(Value):
    """Sets one field to `value`, or multiplies it by `scale`.

    `table` and `field` are named as in a `Problem`. Without a `row` it applies to every row.
    """

    table: str
    field: str
    row: str | None = None
    value: Limit | bool | str = None
    scale: Number | None = None


class Scenario(Value):
    id: Annotated[str, Spec("Scenario")]
    overrides: tuple[Override, ...] = ()
