"""The flow model: one pass down the levels, and one pass back up for the exact gradient.

Metal is counted as content: grade times tonnes. Arrays of rock have the tonnes in row 0 and the
content of each element in the rows after it, and a column for each ring of the ring table.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from slc_desktop.mine.arrays import Floats, Ints
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.inputs.rings import Flow
from slc_desktop.mine.memory import remembered
from slc_desktop.mine.rings.overlaps import rings_above
from slc_desktop.mine.rings.table import RingTable, ring_table

# Tonnes. A smaller stock is no stock.
_NO_STOCK = 1e-12
_ROUNDING = 1e-9


class _Level(NamedTuple):
    """`passing` is a sparse matrix: the share of each ring of the level above over each ring."""

    rings: Ints
    rock: Floats
    passing: Any
    returning: Any


class Mix(NamedTuple):
    """Of the rings of one level. `depth` is how many times over each draws its stock."""

    own_share: Floats
    own_slope: Floats
    foreign: Floats
    depth: Floats
    stock_share: Floats

    def drawn(self, rock: Floats, stock: Floats, waste: Floats) -> Floats:
        ore = self.own_share * rock + self.stock_share * stock
        drawn: Floats = ore + (self.foreign - self.stock_share * stock[0]) * waste
        return drawn

    def left(self, rock: Floats, stock: Floats) -> Floats:
        return (1 - self.own_share) * rock + (1 - self.stock_share) * stock


class Balance(NamedTuple):
    """Totals of the mine: tonnes, and then the content of each element."""

    in_rings: Floats
    waste: Floats
    drawn: Floats
    lost: Floats

    @property
    def error(self) -> float:
        """The largest share of what goes in that does not come out."""
        entering = self.in_rings + self.waste
        return float(np.max(np.abs(entering - self.drawn - self.lost) / np.maximum(entering, 1)))


def mix(flow: Flow, extraction: Floats, tonnes: Floats, stock: Floats) -> Mix:
    entry = flow.dilution_entry
    beyond = np.maximum(extraction, entry)
    curve = entry * (1 + np.log(beyond / entry))
    own = np.minimum(np.minimum(curve, 1.0), extraction)
    slope = np.where(np.minimum(curve, extraction) < 1, entry / beyond, 0.0)
    foreign = (extraction - own) * tonnes
    depth = (1 - flow.waste_share) * foreign / np.maximum(stock, _NO_STOCK)
    return Mix(own, slope, foreign, depth, np.where(stock > _NO_STOCK, -np.expm1(-depth), 1.0))


class Cave:
    """The rings of a mine, level by level, ready for any number of passes."""

    def __init__(self, project: Project) -> None:
        # SciPy is slow to import, and a mine without rings never needs it here.
        from scipy.sparse import csr_array

        self.table = table = ring_table(project)
        self._elements = [element.id for element in project.elements]
        self.rock: Floats = np.vstack([table.tonnes, table.content])
        lower, upper, share = rings_above(table)
        covered = np.bincount(upper, share, len(table))
        # Drives whose rounded coordinates overlap a little must not get more than there is.
        share = share / np.maximum(covered, 1)[upper]
        #: The share of each ring that has a ring of the next level under it.
        self.covered: Floats = np.minimum(covered, 1.0)
        whole = csr_array((share, (lower, upper)), shape=(len(table), len(table)))
        self.levels: list[_Level] = []
        above = np.zeros(0, np.int64)
        for level in np.unique(table.level):
            rings = np.flatnonzero(table.level == level)
            passing = whole[rings][:, above]
            self.levels.append(_Level(rings, self.rock[:, rings], passing, passing.T.tocsr()))
            above = rings

    def waste(self, flow: Flow) -> Floats:
        """One tonne of waste, as a column of rock."""
        return np.array([[1.0], *([flow.waste_grades.get(name, 0.0)] for name in self._elements)])

    def draw(self, flow: Flow, extraction: Floats) -> "FlowResult":
        return self.draw_by_rule(flow, lambda rings, stock: extraction[rings])

    def draw_by_rule(self, flow: Flow, rule: Callable[[Ints, Floats], Floats]) -> "FlowResult":
        """`rule` gives the extractions of a level's rings, from the stock that lies over them."""
        extraction, waste = np.zeros(len(self.table)), self.waste(flow)
        drawn, passes = np.zeros_like(self.rock), []
        left = np.zeros((len(self.rock), 0))
        for level in self.levels:
            stock = (1 - flow.loss) * np.array([level.passing @ row for row in left])
            extraction[level.rings] = chosen = rule(level.rings, stock)
            mixed = mix(flow, chosen, level.rock[0], stock[0])
            drawn[:, level.rings] = mixed.drawn(level.rock, stock, waste)
            left = mixed.left(level.rock, stock)
            passes.append((mixed, stock))
        return FlowResult(self, flow, extraction, drawn, tuple(passes))


@dataclass(frozen=True, eq=False)
class FlowResult:
    """What is drawn from each ring, if every ring is drawn to its extraction."""

    cave: Cave
    flow: Flow
    extraction: Floats
    drawn: Floats
    _passes: tuple[tuple[Mix, Floats], ...]

    @property
    def table(self) -> RingTable:
        return self.cave.table

    @property
    def tonnes(self) -> Floats:
        tonnes: Floats = self.drawn[0]
        return tonnes

    @property
    def content(self) -> Floats:
        return self.drawn[1:]

    @property
    def grades(self) -> Floats:
        """0 where nothing is drawn."""
        return self.content / np.maximum(self.tonnes, _NO_STOCK)

    def _each_level(self) -> list[tuple[_Level, Mix, Floats]]:
        return [(level, *own) for level, own in zip(self.cave.levels, self._passes, strict=True)]

    def _gathered(self, part: Callable[[_Level, Mix, Floats], Floats]) -> Floats:
        whole = np.zeros_like(self.drawn)
        for level, mixed, stock in self._each_level():
            whole[:, level.rings] = part(level, mixed, stock)
        return whole

    @cached_property
    def stock(self) -> Floats:
        """The ore that lies over each ring before it is drawn."""
        return self._gathered(lambda level, mixed, stock: stock)

    @cached_property
    def own(self) -> Floats:
        """The rock that each ring gives of its own."""
        return self._gathered(lambda level, mixed, _: mixed.own_share * level.rock)

    @cached_property
    def from_above(self) -> Floats:
        """The ore that the levels above left, and that each ring gives."""
        return self._gathered(lambda _, mixed, stock: mixed.stock_share * stock)

    @cached_property
    def waste(self) -> Floats:
        tonnes: Floats = self.extraction * self.table.tonnes - self.own[0] - self.from_above[0]
        return np.maximum(tonnes, 0) * self.cave.waste(self.flow)

    @cached_property
    def left(self) -> Floats:
        """The ore that each ring leaves behind: its own, and that of the levels above."""
        return self._gathered(lambda level, mixed, stock: mixed.left(level.rock, stock))

    @cached_property
    def lost(self) -> Floats:
        """The part of `left` that reaches no ring below."""
        return self.left * (1 - (1 - self.flow.loss) * self.cave.covered)

    @cached_property
    def balance(self) -> Balance:
        parts = (self.cave.rock, self.waste, self.drawn, self.lost)
        return Balance(*(part.sum(axis=1) for part in parts))

    def recovery_by_depth(self) -> Iterator[Floats]:
        """The share of each ring that comes out on its own level, one level down, and so on."""
        shares = self._gathered(lambda _, mixed, stock: mixed.own_share)[0]
        yield shares
        levels = self._each_level()
        taken = [mixed.stock_share for _, mixed, _ in levels]
        while len(levels) > 1:
            later = np.zeros(len(shares))
            reaching = [
                (1 - self.flow.loss) * (level.returning @ share)
                for (level, _, _), share in zip(levels[1:], taken[1:], strict=True)
            ]
            levels, taken = levels[:-1], []
            for (level, mixed, _), share in zip(levels, reaching, strict=True):
                later[level.rings] = (1 - mixed.own_share) * share
                taken.append((1 - mixed.stock_share) * share)
            yield later

    @cached_property
    def recovery(self) -> Floats:
        """The share of each ring's own rock that is drawn on any level."""
        return sum(self.recovery_by_depth(), np.zeros(len(self.table)))

    def gradient(self, weights: Floats) -> Floats:
        """Of the sum of `weights * drawn`, with respect to each extraction."""
        flow, waste = self.flow, self.cave.waste(self.flow)
        slopes = np.zeros(len(self.table))
        # What a little more rock is worth if it is left behind by the rings of this level.
        of_left: Floats | float = 0.0
        for level, mixed, stock in reversed(self._each_level()):
            of_drawn, tonnes = weights[:, level.rings], level.rock[0]
            of_waste = (of_drawn * waste).sum(axis=0)
            gain, kept = of_drawn - of_left, 1 - mixed.stock_share
            # Of one more tonne from the stock, in the place of a tonne of waste.
            swap = (gain * stock).sum(axis=0) / np.maximum(stock[0], _NO_STOCK) - of_waste
            of_foreign = of_waste + swap * kept * (1 - flow.waste_share)
            of_own = (gain * level.rock).sum(axis=0) - tonnes * of_foreign
            slopes[level.rings] = tonnes * of_foreign + mixed.own_slope * of_own
            of_stock = of_drawn - gain * kept
            of_stock[0] -= mixed.stock_share * of_waste + swap * kept * mixed.depth
            of_left = (1 - flow.loss) * np.array([level.returning @ row for row in of_stock])
        return slopes


@remembered("drives", "units", "levels", "elements")
def cave_of(project: Project) -> Cave:
    return Cave(project)


@remembered("drives", "units", "levels", "elements", "flow")
def flow_of(project: Project) -> FlowResult:
    """At the project's own extractions. Raises `RuntimeError` if rock is made or lost."""
    cave = cave_of(project)
    # A project with wrong values is still shown, so that it can be mended.
    with np.errstate(all="ignore"):
        result = cave.draw(project.flow, cave.table.extraction)
        error = result.balance.error
    if error > _ROUNDING and _in_range(project.flow, cave.table):
        raise RuntimeError(f"The flow does not balance: it is out by a share of {error:.3g}.")
    return result


def _in_range(flow: Flow, table: RingTable) -> bool:
    shares = (flow.dilution_entry, flow.waste_share, flow.loss)
    amounts = (table.tonnes, table.grades, table.extraction, [*flow.waste_grades.values()])
    return all(0 <= share <= 1 for share in shares) and all(
        np.all(np.greater_equal(amount, 0)) for amount in amounts
    )
