"""Rows at one place: parcels of a block, which add up, or the same rock more than once."""

import re

import numpy as np

from slc_desktop.files.imports.blocks.values import BlockValues
from slc_desktop.files.imports.blocks.weighing import Weighing
from slc_desktop.mine.arrays import Floats, Ints

_FLAG = "--repeats once or --repeats add"
#: A column that numbers the sub-blocks of a parent. Rows that are otherwise alike are no copies.
_SUB_BLOCK = re.compile(r"^sub|^s_?i(dx|ndex)|child", re.IGNORECASE)


def shares_of_place(values: BlockValues, first: Ints, tonnes: Floats, weighing: Weighing) -> Floats:
    """How much of each row counts: 0 for a copy. `first` is the first row at each row's place."""
    count, own = np.bincount(first)[first], first == np.arange(len(first))
    differs = np.zeros(len(first), dtype=bool)
    for column in values.raw.values():
        differs |= (column != column[first]) & ~(np.isnan(column) & np.isnan(column[first]))
    copies = (count > 1) & (np.bincount(first, differs)[first] == 0)
    if not weighing.in_parts and any(map(_SUB_BLOCK.search, values.file.headers)):
        copies[:] = False
    choice, once = values.columns.repeats, count > 1
    if choice == "add":
        once[:] = False
    elif choice is None and weighing.in_parts:
        total, room = np.bincount(first, tonnes)[first], weighing.capacity
        if room is None and (single := tonnes[(count == 1) & (tonnes > 0)]).size:
            room = np.full(len(first), np.quantile(single, 0.9))
        if room is None:
            full = once & (np.bincount(first, tonnes != tonnes[first])[first] == 0)
        else:
            full = once & (total > 1.3 * room) & (room > 0)
        # Where nothing shows the size of a block, only a file that repeats throughout is copies.
        once = full & copies & (room is not None or copies.mean() > 0.9)
        if (doubtful := full & ~once & ~own & (total > 0)).any():
            values.warn(
                "Several rows lie at the same place and are added up as parcels, but they may "
                f"repeat one block. Rows affected: {int(doubtful.sum()):,}, from "
                f"{values.first_row(doubtful)}.",
                _FLAG,
            )
    if (parcels := (count > 1) & ~once & ~own).any():
        values.notes.append(
            f"Rows at the same place are parcels of one block, and are added up. Such rows: "
            f"{int(parcels.sum()):,}."
        )
    if (again := once & ~own).any():
        found = (
            f"Several rows lie at the same place, and each place is counted once. Repeated rows: "
            f"{int(again.sum()):,}, from {values.first_row(again)}."
        )
        if (once & ~copies).any():
            found += " Rows that are not copies get equal shares of their block."
        if choice:
            values.notes.append(found)
        else:
            values.warn(found, _FLAG)
    return np.where(once, np.where(copies, own, 1 / count), 1.0)
