"""Where the drawn rock comes from, by level and by period, and how far the flow can be trusted."""

from typing import NamedTuple

from slc_desktop.mine.arrays import Floats, ratio
from slc_desktop.mine.flow.model import FlowResult
from slc_desktop.mine.inputs.project import Project

UNCALIBRATED = (
    "The flow model is uncalibrated: its dilution and recovery have not been fitted to draw "
    "records from this mine."
)
CALIBRATED = "The flow model is calibrated to draw records from this mine."


def flow_standing(project: Project) -> str:
    return "calibrated" if project.flow.calibrated else "uncalibrated"


def flow_note(project: Project) -> str:
    """What must go with every figure that rests on the flow."""
    if not project.drives:
        return ""
    return CALIBRATED if project.flow.calibrated else UNCALIBRATED


class RockOrigin(NamedTuple):
    """Arrays of rock, with a column for each level or period.

    `blasted` is the rock of the rings that are drawn there, and `recovered` is the part of that
    rock that comes out on any level, if all the rings below are drawn.
    """

    blasted: Floats
    recovered: Floats
    own: Floats
    from_above: Floats
    waste: Floats

    @property
    def drawn(self) -> Floats:
        return self.own + self.from_above + self.waste

    @property
    def extraction(self) -> Floats:
        return ratio(self.drawn[0], self.blasted[0])

    @property
    def dilution(self) -> Floats:
        """Tonnes of waste for each tonne of ore that is drawn."""
        return ratio(self.waste[0], self.own[0] + self.from_above[0])

    @property
    def grades(self) -> Floats:
        return ratio(self.drawn[1:], self.drawn[0])

    @property
    def own_recovery(self) -> Floats:
        """By element: the share of the rings' metal that comes out of the rings themselves."""
        return ratio(self.own[1:], self.blasted[1:])

    @property
    def recovery(self) -> Floats:
        return ratio(self.recovered[1:], self.blasted[1:])


def origin_by_ring(flow: FlowResult) -> RockOrigin:
    rock = flow.cave.rock
    return RockOrigin(rock, rock * flow.recovery, flow.own, flow.from_above, flow.waste)


def origin_by_level(flow: FlowResult) -> RockOrigin:
    return RockOrigin(*map(flow.table.by_level, origin_by_ring(flow)))


def origin_by_period(flow: FlowResult, draw: Floats) -> RockOrigin:
    """`draw` is the share of each unit that is drawn in each period."""
    return RockOrigin(*(flow.table.by_unit(part) @ draw for part in origin_by_ring(flow)))


def origin_of_rings(flow: FlowResult, shares: Floats) -> RockOrigin:
    """`shares` is the share of each ring that is drawn, with a column for each period."""
    return RockOrigin(*(part @ shares for part in origin_by_ring(flow)))
