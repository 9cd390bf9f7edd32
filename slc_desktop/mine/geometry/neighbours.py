"""Which units lie over which on the long section, whatever links the project lists."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from slc_desktop.mine.arrays import Ints
from slc_desktop.mine.geometry.links import vertical_links
from slc_desktop.mine.inputs.design import FRONT_STEP, Design
from slc_desktop.mine.inputs.project import Project


class UnitPairs(NamedTuple):
    """Rows of the table of units."""

    upper: Ints
    lower: Ints


@dataclass(frozen=True, eq=False)
class Neighbours:
    #: The upper unit is the first that is met going straight up.
    over: UnitPairs
    #: The upper unit is one level up, in the next column.
    beside: UnitPairs


_last: tuple[object, object, Neighbours] | None = None


def neighbours(project: Project) -> Neighbours:
    """The last answer is kept, because each schedule of a solve asks again."""
    global _last
    last = _last
    if last is not None and last[0] is project.units and last[1] == project.levels:
        return last[2]
    rows = {unit.id: row for row, unit in enumerate(project.units)}

    def codes(step: int | None) -> Ints:
        links = vertical_links(project.model_copy(update={"design": Design(front_step=step)}))
        return np.array([rows[upper] * len(rows) + rows[lower] for upper, lower, _ in links], int)

    over = codes(None)
    beside = np.setdiff1d(codes(FRONT_STEP), over)
    found = Neighbours(*(UnitPairs(*np.divmod(pairs, len(rows))) for pairs in (over, beside)))
    _last = project.units, project.levels, found
    return found
