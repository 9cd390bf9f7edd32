"""Which of the verifier's rules a project uses. One that is off cannot be called kept."""

from slc_desktop.mine.inputs.fields import Limit
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.inputs.rows import Band
from slc_desktop.schedule import verifier


def _values(limit: Limit) -> list[float]:
    return [item for item in (limit if isinstance(limit, tuple) else (limit,)) if item is not None]


def _limited(*bands: Band | None) -> bool:
    return any(band and (any(_values(band.min)) or _values(band.max)) for band in bands)


def rules_in_force(project: Project) -> list[str]:
    rules, limits = project.rules, project.limits
    counts = [row.max_active for row in project.areas] + [row.max_active for row in project.levels]
    vertical = any(link.kind == "vertical" for link in project.sequence)
    pinned = any(unit.pin or unit.earliest_start or unit.latest_start for unit in project.units)
    graded = _limited(*(element.head_grade for element in project.elements))
    used = {
        verifier.development_limits: _limited(*limits.development.values()),
        verifier.development_order: project.development,
        verifier.tonnage_limits: _limited(limits.mining, limits.processing),
        verifier.active_units: any(map(_values, [limits.max_active, limits.max_starts, *counts])),
        verifier.head_grades: graded,
        verifier.mixed_head_grades: graded and project.stockpiles,
        verifier.sequencing: project.sequence,
        verifier.stay_behind: rules.stay_behind and vertical,
        verifier.levels_per_year: rules.levels_per_year and vertical,
        verifier.pins: pinned,
        verifier.stockpiles: project.stockpiles,
        verifier.frozen_periods: project.frozen,
    }
    names = [rule.__name__.replace("_", " ") for rule in verifier.RULES if used.get(rule, True)]
    return [name.capitalize() for name in names + ["finish started units"] * rules.finish_started]
