"""Stockpiles as they really mix, beside the linear figures that the schedule is valued at."""

from dataclasses import dataclass

import numpy as np

from slc_desktop.mine.arrays import Floats
from slc_desktop.schedule.accounts import Accounts


@dataclass(frozen=True)
class Mixing:
    """Grades are by element, stockpile and period; the rest by element and period."""

    reclaim_grade: Floats
    head_grade: Floats
    diluted_grade: Floats
    extra_npv: float


def true_mixing(accounts: Accounts) -> Mixing:
    """Each stockpile is taken as fully mixed. Reclaim comes from the stock a period opens with."""
    project = accounts.project
    grades = np.zeros((len(project.elements), len(project.stockpiles), accounts.periods))
    for index, pile in enumerate(project.stockpiles):
        tonnes = pile.opening_tonnes
        given = pile.reclaim_grades | pile.opening_grades
        grade = np.array([given.get(element.id, 0.0) for element in project.elements])
        arriving = accounts.hauled.stocked[index]
        for period in range(accounts.periods):
            grades[:, index, period] = grade
            kept = max(tonnes - accounts.reclaimed[index, period], 0.0)
            tonnes = kept + accounts.stocked[index, period]
            if tonnes > 0:
                grade = (grade * kept + arriving[:, period]) / tonnes
    extra = ((grades - accounts.reclaim_grades[:, :, None]) * accounts.reclaimed).sum(axis=1)
    metal = extra * accounts.metal_per_grade * accounts.plant_recovery
    return Mixing(
        reclaim_grade=grades,
        head_grade=accounts.head_grade + extra / np.maximum(accounts.feed, 1e-9),
        diluted_grade=accounts.diluted_grade + extra / np.maximum(accounts.feed, 1e-9),
        extra_npv=float((metal * accounts.net_price).sum(axis=0) @ accounts.discount),
    )
