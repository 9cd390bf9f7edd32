"""A block model, in metres and tonnes, and its totals."""

from dataclasses import dataclass

import numpy as np

from slc_desktop.mine.arrays import Floats, Mask


@dataclass(frozen=True, eq=False)
class BlockGrid:
    """One row a block. `centres` are east, north and up; `sizes` are along the blocks' own axes.

    `azimuth` is that of the blocks' first axis: 90 unless the model is rotated. `ground` marks
    the blocks that show where the ground is, if some do not: air, and strays far from the rest.
    """

    centres: Floats
    sizes: Floats
    azimuth: float = 90.0
    ground: Mask | None = None

    @property
    def elevations(self) -> tuple[float, float]:
        chosen = self.ground if self.ground is not None and self.ground.any() else slice(None)
        up, half = self.centres[chosen, 2], self.sizes[chosen, 2] / 2
        return float((up - half).min()), float((up + half).max())

    @property
    def usual_size(self) -> Floats:
        return np.asarray(np.median(self.sizes[:: len(self.sizes) // 10_000 + 1], axis=0))


@dataclass(frozen=True)
class Doubt:
    """Why the tonnes or the places may be wrong. `flag` settles it on the command line."""

    cause: str
    flag: str = ""

    @property
    def in_window(self) -> str:
        return f"Warning: {self.cause}"

    @property
    def in_shell(self) -> str:
        return self.in_window + (f" To choose, use {self.flag}." if self.flag else "")


@dataclass(frozen=True, eq=False)
class BlockModel:
    """`grades` is keyed by column, and NaN where a block has none. Totals need no `grid`.

    `set_aside` holds the roles whose guessed column the rest of the file contradicts.
    """

    tonnes: Floats
    grades: dict[str, Floats]
    grid: BlockGrid | None = None
    volume: float | None = None
    notes: tuple[str, ...] = ()
    doubts: tuple[Doubt, ...] = ()
    set_aside: frozenset[str] = frozenset()

    def graded_tonnes(self, column: str) -> float:
        return float(self.tonnes[~np.isnan(self.grades[column])].sum())

    def mean_grade(self, column: str) -> float | None:
        """Weighted by tonnes, over the blocks that have a grade."""
        known = ~np.isnan(self.grades[column])
        tonnes = self.tonnes[known]
        return float(tonnes @ self.grades[column][known] / tonnes.sum()) if tonnes.any() else None


@dataclass(frozen=True, eq=False)
class GradeTonnage:
    """The tonnes at or above each cut-off, and their mean grade."""

    cut_offs: Floats
    tonnes: Floats
    grades: Floats


def grade_tonnage(tonnes: Floats, grades: Floats, points: int = 120) -> GradeTonnage:
    """Of the blocks with some grade, up to where a thousandth of their tonnes is left."""
    graded = (grades > 0) & (tonnes > 0)
    if not graded.any():
        return GradeTonnage(np.zeros(0), np.zeros(0), np.zeros(0))
    order = np.argsort(grades[graded])
    grades, tonnes = grades[graded][order], tonnes[graded][order]
    above, metal = np.cumsum(tonnes[::-1])[::-1], np.cumsum((tonnes * grades)[::-1])[::-1]
    cut_offs = np.linspace(0, grades[above >= above[0] / 1000][-1], points)
    first = np.searchsorted(grades, cut_offs)
    return GradeTonnage(cut_offs, above[first], metal[first] / above[first])


def mean_from(grades: Floats, tonnes: Floats, cut_off: float) -> float:
    """The mean grade of the blocks that have some grade, from the cut-off up; 0 if none has."""
    weights = tonnes * ((grades >= cut_off) & (grades > 0))
    return float(weights @ grades / weights.sum()) if weights.any() else 0.0
