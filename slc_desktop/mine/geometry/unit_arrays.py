"""The place of every unit as arrays. After an edit, only the rows that differ are read again."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import compress, count
from operator import is_not

import numpy as np

from slc_desktop.mine.arrays import Floats, Ints, Mask
from slc_desktop.mine.inputs.rows import Unit


@dataclass(frozen=True)
class UnitArrays:
    """`sizes` holds x, y, width and length; `owners` indexes the areas and levels in `places`."""

    units: Sequence[Unit]
    ids: list[str]
    sizes: Floats
    owners: Ints
    places: list[tuple[str, str]]

    def where(self, of_place: Iterable[object]) -> Mask:
        """A flag for each unit, from one for each place."""
        return np.array(list(of_place), dtype=bool)[self.owners]


_EMPTY = UnitArrays((), [], np.zeros((0, 4)), np.zeros(0, np.intp), [])
_last = _EMPTY


def shared_ends(old: Sequence[object], new: Sequence[object]) -> tuple[int, int]:
    """How many rows at the start, and then at the end, are the very same objects."""
    shortest = min(len(old), len(new))
    head = next(compress(count(), map(is_not, old, new)), shortest)
    tail = next(compress(count(), map(is_not, reversed(old), reversed(new))), shortest)
    return head, min(tail, shortest - head)


def unit_arrays(units: Sequence[Unit]) -> UnitArrays:
    global _last
    last = _last
    if last.units is units:
        return last
    head, tail = shared_ends(last.units, units)
    last = last if head or tail else _EMPTY
    fresh, rest = units[head : len(units) - tail], len(last.units) - tail
    numbers = {place: number for number, place in enumerate(last.places)}
    sizes = np.array([(u.x, u.y, u.width, u.length) for u in fresh], dtype=float).reshape(-1, 4)
    owners = np.array([numbers.setdefault((u.area, u.level), len(numbers)) for u in fresh], np.intp)
    _last = result = UnitArrays(
        units,
        [*last.ids[:head], *(unit.id for unit in fresh), *last.ids[rest:]],
        np.concatenate([last.sizes[:head], sizes, last.sizes[rest:]]),
        np.concatenate([last.owners[:head], owners, last.owners[rest:]]),
        list(numbers),
    )
    return result
