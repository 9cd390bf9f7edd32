"""The two rules by which mines set their draw: by level, and by a shut-off value."""

from collections.abc import Sequence

import numpy as np

from slc_desktop.mine.arrays import Floats, Ints
from slc_desktop.mine.delivery import first_metal_value
from slc_desktop.mine.flow.model import cave_of, mix
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.inputs.rings import MAX_EXTRACTION
from slc_desktop.mine.problems import InputError
from slc_desktop.mine.rings.table import ring_table, with_extractions

#: The first levels are drawn lightly, to leave a blanket of ore under the waste.
FIRST_LEVELS = (0.4, 0.6, 0.9)
USUAL_LEVELS = (*FIRST_LEVELS, 1.0)
#: Extractions are kept to this many decimals.
DECIMALS = 4
_SCANS, _HALVINGS = 24, 12


def require_rings(project: Project) -> None:
    if not project.drives:
        raise InputError(
            "The project has no rings. Design them from a block model, or import a ring table."
        )


def allowed_range(project: Project) -> tuple[Floats, Floats]:
    """For each ring. A unit that has started, or is in the frozen periods, keeps its draw."""
    table, flow = ring_table(project), project.flow
    frozen = project.frozen.draw if project.frozen else {}
    settled = np.array([unit.started or any(frozen.get(unit.id, ())) for unit in project.units])
    least, most = (
        np.where(settled[table.unit], table.extraction, end)
        for end in (flow.min_extraction, flow.max_extraction)
    )
    return least, most


def with_draw(project: Project, extraction: Floats) -> Project:
    """Rounded down, so that rounding never takes a schedule over a capacity."""
    rounded = np.floor(extraction * 10**DECIMALS + 1e-6) / 10**DECIMALS
    return with_extractions(project, np.clip(rounded, *allowed_range(project)))


def _by_level(project: Project, extractions: Sequence[float]) -> Floats:
    """Levels without rings are not counted."""
    if not all(0 <= extraction <= MAX_EXTRACTION for extraction in extractions):
        raise InputError(f"An extraction must be from 0 to {MAX_EXTRACTION:g}: for 90% write 0.9.")
    order = np.unique(ring_table(project).level, return_inverse=True)[1]
    return np.array(extractions, dtype=float)[np.minimum(order, len(extractions) - 1)]


def draw_by_level(project: Project, extractions: Sequence[float] = USUAL_LEVELS) -> Project:
    """From the top down. The last extraction also holds for all the levels below."""
    require_rings(project)
    if not extractions:
        raise InputError("Give an extraction for at least the first level.")
    return with_draw(project, _by_level(project, extractions))


def draw_by_shut_off(
    project: Project, value: float, first_levels: Sequence[float] = FIRST_LEVELS
) -> Project:
    """Below the first levels, a ring is drawn until its last tonne earns less than `value`.

    What a tonne earns is its revenue at the prices of the first period, before any cost.
    """
    require_rings(project)
    if not 0 <= value < np.inf:
        raise InputError("The shut-off value must be a number that is not negative.")
    cave, flow = cave_of(project), project.flow
    prices = np.array([0.0, *map(first_metal_value, project.elements)])
    waste = float(prices @ cave.waste(flow)[:, 0])
    given = _by_level(project, [*first_levels, 0.0])
    ruled = _by_level(project, [0.0] * len(first_levels) + [1.0]) > 0
    lowest, highest = allowed_range(project)

    def rule(rings: Ints, stock: Floats) -> Floats:
        low, high, rock = lowest[rings], highest[rings], cave.rock[:, rings]
        if not ruled[rings[0]]:
            return np.clip(given[rings], low, high)
        own, above = (prices @ part / np.maximum(part[0], 1e-12) for part in (rock, stock))

        def pays(extraction: Floats) -> Floats:
            mixed = mix(flow, extraction, rock[0], stock[0])
            foreign = waste + (1 - mixed.stock_share) * (1 - flow.waste_share) * (above - waste)
            earned: Floats = mixed.own_slope * own + (1 - mixed.own_slope) * foreign
            return (earned >= value).astype(float)

        # A poor ring under a rich stock gets richer again, so the first crossing is looked for.
        stride = (high - low) / _SCANS
        paying = np.cumprod([pays(low + n * stride) for n in range(_SCANS + 1)], axis=0).sum(axis=0)
        extraction: Floats = low + np.maximum(paying - 1, 0) * stride
        for _ in range(_HALVINGS):
            stride = stride / 2
            extraction = extraction + stride * pays(extraction + stride) * (paying > 0)
        return np.minimum(extraction, high)

    return with_draw(project, cave.draw_by_rule(flow, rule).extraction)
