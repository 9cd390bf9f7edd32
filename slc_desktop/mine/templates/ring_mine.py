"""What a new mine with rings starts with: its flow, its ring rules, and unit rules to match."""

from math import ceil, inf

import numpy as np

from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.inputs.rings import Flow, RingRules
from slc_desktop.mine.rings.table import ring_table

#: Tonnes a day from one drive.
DRIVE_RATE = 600.0
#: Of the cost of a tonne, the share that is spent on a ring however much of it is drawn.
BLASTING = 0.15
#: The values that stand in for the planner's own.
RING_PLACEHOLDERS = (
    ("flow", "blast_cost", None),
    *(("ring_rules", key, None) for key in ("drive_rate", "max_drives", "stand_off", "max_lead")),
)
_YEARLY = 365 * DRIVE_RATE
_LEAD_RINGS = 4
# Drives that may be drawn, for each that the plant needs at the full rate.
_SPARE_DRIVES = 1.5
# Besides those: a front moves on only if the drives beside it are drawn too.
_FLANKING_DRIVES = 3
# A new cave adds at most this many tonnes a year to its rate, and at most half of its full rate.
_YEARLY_GROWTH = 2e6


def with_ring_terms(project: Project, cost: float) -> Project:
    """A tonne still has this `cost` at an extraction of 100%. The flow gives the dilution.

    The stand-off keeps the fronts of the levels at 45°. The rules for units ask about what the
    ring rules will, so that the unit schedule is a fair guide. A drive is drawn only from the
    period after it is driven, since the dates of development within a period are not known.
    """
    table, blasting = ring_table(project), float(f"{BLASTING * cost:.2g}")
    burden = float(np.median(np.abs(table.drive_step)))
    stand_off = float(np.median([level.height for level in project.levels]))
    tonnes = table.by_drive(table.tonnes)
    usual = tonnes @ tonnes / tonnes.sum()
    length = burden * float(np.average(table.counts, weights=tonnes))
    most = min(round(_YEARLY / project.calendar.periods_per_year / usual, 3), 1.0) or 0.001
    least = min(project.rules.min_draw, round(most / 3, 4))
    rules = {
        "development_lead": 1,
        "max_draw": most,
        "min_draw": least,
        "horizontal_fraction": least,
        "vertical_fraction": float(np.clip(round(2 * stand_off / length, 2), 0.1, 1)),
    }
    own = {"cost_per_tonne": round(cost - blasting, 6), "dilution": 0.0, "recovery": 1.0}
    return project.model_copy(
        update={
            "units": tuple(unit.model_copy(update=own) for unit in project.units),
            "rules": project.rules.model_copy(update=rules),
            "flow": Flow(blast_cost=blasting),
            "ring_rules": RingRules(
                drive_rate=DRIVE_RATE,
                stand_off=round(stand_off, 1),
                max_lead=round(_LEAD_RINGS * burden, 2),
                levels_per_year=project.rules.levels_per_year,
            ),
        }
    )


def drawpoint_rate(project: Project) -> float:
    """Tonnes a year from as many drives as a usual level has."""
    if not project.drives:
        return inf
    drives = np.bincount(ring_table(project).drive_level)
    return float(drives @ drives / drives.sum() * _YEARLY)


def ramp_up(yearly_tonnes: float) -> list[float]:
    """The share of the full rate in each of the first years of draw."""
    years = max(ceil(yearly_tonnes / _YEARLY_GROWTH), 2)
    return [year / years for year in range(1, years)]


def drives_needed(yearly_tonnes: float) -> int:
    return ceil(_SPARE_DRIVES * yearly_tonnes / _YEARLY) + _FLANKING_DRIVES
