"""Fitting the flow's three parameters to what a mine has drawn and assayed."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from slc_desktop import figures
from slc_desktop.mine.arrays import Floats, Ints, Mask
from slc_desktop.mine.blocks.progress import Report, unwatched
from slc_desktop.mine.checks import require_valid
from slc_desktop.mine.flow.model import cave_of, mix
from slc_desktop.mine.inputs.fields import specs
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.inputs.rings import FITTED, Flow
from slc_desktop.mine.problems import InputError

LEAST_ASSAYS = 10
#: A parameter with a larger standard error is not determined by the records.
MOST_ERROR = 0.15
_RANGE = ([0.01, 0.0, 0.0], [1.0, 1.0, 1.0])
_OTHER_STARTS = ([0.15, 0.4, 0.3], [0.6, 0.2, 0.1])


class DrawRecords(NamedTuple):
    """Parcels of rock. Those of one ring are in the order in which they were drawn.

    `rings` are rows of the ring table. `assays` are by element and record, and not a number where
    there is none.
    """

    rings: Ints
    tonnes: Floats
    assays: Floats


@dataclass(frozen=True, eq=False)
class Calibration:
    """`project` has the fitted flow. The arrays, for a plot, have a column for each record.

    `before` and `fitted` are the grades that the flow gave before, and gives now. `extraction` is
    that of the ring in the middle of the record. `errors` are standard errors, by key of the flow.
    """

    project: Project
    records: DrawRecords
    extraction: Floats
    before: Floats
    fitted: Floats
    errors: dict[str, float]
    notes: tuple[str, ...]

    def misfit(self, grades: Floats) -> list[float | None]:
        """By element: the root mean square of these grades less the assays."""
        squares = (row[~np.isnan(row)] ** 2 for row in grades - self.records.assays)
        return [float(np.sqrt(row.mean())) if row.size else None for row in squares]

    def lines(self) -> list[str]:
        flow, lines = self.project.flow, []
        for key, error in self.errors.items():
            sure = f"standard error {error:.3f}" if error <= MOST_ERROR else "not determined"
            lines.append(f"{specs(Flow)[key].label}: {getattr(flow, key):.3f} ({sure})")
        for element, before, after in zip(
            self.project.elements, self.misfit(self.before), self.misfit(self.fitted), strict=True
        ):
            if before is not None and after is not None:
                now, was = (figures.amount(miss, element.grade_unit) for miss in (after, before))
                lines.append(f"{element.id} assays are missed by {now}, and were by {was} before.")
        return [*lines, *self.notes]


class RecordedDraw:
    """A ring with records was drawn to their sum. Any other was drawn as the project says."""

    def __init__(self, project: Project, rings: Ints, tonnes: Floats) -> None:
        self._cave, self._rings = cave_of(project), rings
        table = self._cave.table
        self._rock = self._cave.rock[:, rings]
        self._tonnes = tonnes
        order = np.argsort(rings, kind="stable")
        totals = np.bincount(rings, tonnes, len(table))
        so_far = np.empty(len(rings))
        so_far[order] = np.cumsum(tonnes[order]) - (np.cumsum(totals) - totals)[rings[order]]
        #: The ring's extraction as each record begins, and as it ends.
        self.ends: Floats = np.maximum([so_far - tonnes, so_far], 0) / self._rock[0]
        self._extraction = table.extraction.copy()
        self._extraction[rings] = totals[rings] / self._rock[0]

    def grades(self, flow: Flow) -> Floats:
        """That the flow gives, by element and record."""
        stock = self._cave.draw(flow, self._extraction).stock[:, self._rings]
        waste = self._cave.waste(flow)
        earlier, later = (
            mix(flow, end, self._rock[0], stock[0]).drawn(self._rock, stock, waste)
            for end in self.ends
        )
        return (later - earlier)[1:] / self._tonnes


def calibrate(project: Project, records: DrawRecords, report: Report = unwatched) -> Calibration:
    """By least squares. A parameter that the records do not determine keeps its value.

    The flow counts as calibrated only if they determine all three, and the fit explains something.
    """
    require_valid(project)
    assayed = ~np.isnan(records.assays)
    if (count := int(assayed.sum())) < LEAST_ASSAYS:
        raise InputError(f"A calibration needs at least {LEAST_ASSAYS} assays, but has {count}.")
    fit = _Fit(project, records, report)
    given = np.array([getattr(project.flow, key) for key in FITTED])
    values, errors = fit.best(given, np.full(len(FITTED), True))
    free = errors <= MOST_ERROR
    if not free.all():
        values = fit.best(given, free)[0] if free.any() else given
    notes = [
        f"The records do not determine the {specs(Flow)[key].label.lower()}, so it keeps its "
        "value. Add records from more levels, and from rings that were drawn further."
        for key, known in zip(FITTED, free, strict=True)
        if not known
    ]
    if np.sum(fit.misses(values) ** 2) >= fit.scatter:
        values = given
        notes = [
            "The flow explains the assays no better than their average does, so nothing was "
            "changed. Check the units of the assays, the ring numbers and the waste grades."
        ]
    flow = fit.flow(np.where(values == given, given, values.round(4)))
    if not np.array_equal(values, given) or not notes:
        flow = flow.model_copy(update={"calibrated": not notes})
    return Calibration(
        project.model_copy(update={"flow": flow}),
        records,
        fit.draw.ends.mean(axis=0),
        fit.draw.grades(project.flow),
        fit.draw.grades(flow),
        dict(zip(FITTED, errors.tolist(), strict=True)),
        tuple(notes),
    )


class _Fit:
    def __init__(self, project: Project, records: DrawRecords, report: Report) -> None:
        self._flow, self._assays, self._report = project.flow, records.assays, report
        self.draw = RecordedDraw(project, records.rings, records.tonnes)
        self._assayed = ~np.isnan(records.assays)
        counts = np.maximum(self._assayed.sum(axis=1, keepdims=True), 1)
        means = np.nansum(records.assays, axis=1, keepdims=True) / counts
        # Each element counts by its share of its own mean grade, whatever its unit.
        self._weights = 1 / np.where(means > 0, means, 1)
        self.scatter = float(np.nansum(((records.assays - means) * self._weights) ** 2))

    def flow(self, values: Floats) -> Flow:
        return self._flow.model_copy(update=dict(zip(FITTED, values.tolist(), strict=True)))

    def misses(self, values: Floats) -> Floats:
        self._report(None, "Fitting the flow to the records")
        return ((self.draw.grades(self.flow(values)) - self._assays) * self._weights)[self._assayed]

    def best(self, given: Floats, free: Mask) -> tuple[Floats, Floats]:
        """All the values, and the standard errors of the `free` ones."""
        from scipy.optimize import least_squares

        def whole(part: Floats) -> Floats:
            values = given.copy()
            values[free] = part
            return values

        low, high = (np.array(end)[free] for end in _RANGE)
        fits = [
            least_squares(
                lambda part: self.misses(whole(part)),
                np.clip(np.array(start)[free], low, high),
                bounds=(low, high),
            )
            for start in (given, *_OTHER_STARTS)
        ]
        found = min(fits, key=lambda fit: fit.cost)
        # No assay is taken as better than 0.1%, or a parameter without effect would look exact.
        variance = max(2 * found.cost / (len(found.fun) - len(low)), 1e-6)
        curvature = found.jac.T @ found.jac + 1e-9 * np.eye(len(low))
        return whole(found.x), np.sqrt(variance * np.diag(np.linalg.inv(curvature)))
