"""One description of each input field, for the checks, tables, forms, importer and manual."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from functools import cache
from types import UnionType
from typing import Annotated, Any, Union, get_args, get_origin

from pydantic import BaseModel, ConfigDict, Strict

Number = Annotated[float, Strict()]
ByPeriod = Number | tuple[Number, ...]
Limit = Number | tuple[Number | None, ...] | None


class Value(BaseModel):
    """A frozen record. Types are enforced here; ranges and references by `mine.checks`.

    The split lets a project with a wrong value open in the window, where it can be mended.
    """

    model_config = ConfigDict(frozen=True, extra="forbid", coerce_numbers_to_str=True)


@dataclass(frozen=True)
class Spec:
    """What a field means and which numbers it takes.

    `unit` may hold the placeholders {currency}, {grade} and {metal}. A field that is only
    `descriptive` has no bearing on the schedule, so changing it leaves a result current. The last
    value of a list that is `carried` holds for the periods that the list does not reach.
    """

    label: str
    unit: str = ""
    help: str = ""
    low: float | None = 0.0
    high: float | None = None
    positive: bool = False
    fraction: bool = False
    #: A plain number that may be above 1, and may also be given as a percentage.
    ratio: bool = False
    whole: bool = False
    by_period: bool = False
    carried: bool = False
    by_ring: bool = False
    refers_to: str | None = None
    descriptive: bool = False


@cache
def specs(record: type[BaseModel]) -> dict[str, Spec]:
    """The described fields of a record type, by key, in file order."""
    return {
        key: item
        for key, field in record.model_fields.items()
        for item in field.metadata
        if isinstance(item, Spec)
    }


def arms_of(annotation: Any) -> Iterator[Any]:
    """The types that an annotation allows."""
    origin = get_origin(annotation)
    if origin is Annotated:
        yield from arms_of(get_args(annotation)[0])
    elif origin in (Union, UnionType):
        for arm in get_args(annotation):
            yield from arms_of(arm)
    else:
        yield annotation


def each_period(value: Limit, periods: int, absent: float = 0.0) -> list[float]:
    """One number a period, with `absent` wherever there is none."""
    if isinstance(value, tuple):
        return [absent if item is None else item for item in value]
    return [absent if value is None else value] * periods


def carried_forward(value: Any, spec: Spec, periods: int) -> Any:
    short = spec.carried and isinstance(value, tuple) and len(value) < periods
    return value + value[-1:] * (periods - len(value)) if short else value


def is_forecast(spec: Spec, old: object, given: Collection[int | None], periods: int) -> bool:
    """Whether new values for the `given` periods are a short list that is to be carried forward.

    They are not if they could be a correction to a list that is already there.
    """
    from_the_first = set(given) == set(range(len(given))) and 1 < len(given) < periods
    return spec.carried and from_the_first and not isinstance(old, tuple | list)
