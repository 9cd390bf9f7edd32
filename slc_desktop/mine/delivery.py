"""What a whole unit is worth, before development and discounting."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from slc_desktop.mine.inputs.fields import Limit, each_period
from slc_desktop.mine.inputs.project import Project

Floats = NDArray[np.float64]


def period_matrix(values: Sequence[Limit], periods: int, absent: float = 0.0) -> Floats:
    """One row a value, one column a period."""
    rows = [each_period(value, periods, absent) for value in values]
    return np.array(rows, dtype=float).reshape(len(rows), periods)


def unit_values(project: Project) -> Floats:
    """Revenue less cost of each unit (row) if it were drawn in each period (column)."""
    periods, units = project.calendar.periods, project.units
    tonnes = np.array([unit.diluted_tonnes for unit in units])
    values: Floats = -tonnes[:, None] * period_matrix(
        [unit.cost_per_tonne for unit in units], periods
    )
    for element in project.elements:
        price, selling, recovery = period_matrix(
            [element.price, element.selling_cost, element.plant_recovery], periods
        )
        metal = [unit.ore_tonnes * unit.grades.get(element.id, 0) * unit.recovery for unit in units]
        values += np.outer(metal, (price - selling) * recovery * element.metal_per_grade)
    return values
