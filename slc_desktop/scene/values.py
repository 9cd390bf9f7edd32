"""Figures by which the ore is coloured, and that can be compared between rings and units."""

from typing import NamedTuple

import numpy as np

from slc_desktop.mine.arrays import Floats, period_matrix, ratio
from slc_desktop.mine.delivery import Delivery, metal_values
from slc_desktop.mine.flow.model import flow_of
from slc_desktop.mine.flow.origin import RockOrigin, origin_by_ring
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.rings.table import ring_table
from slc_desktop.schedule.rings.accounts import RingAccounts


class OreFigures(NamedTuple):
    units: Floats
    rings: Floats


def extractions(project: Project) -> OreFigures:
    """The tonnes drawn for each tonne in situ."""
    delivery = Delivery(project)
    return OreFigures(ratio(delivery.tonnes, delivery.ore), ring_table(project).extraction)


def dilutions(project: Project) -> OreFigures:
    """Tonnes of waste for each tonne of ore. A unit without rings has the figure of its own row."""
    stated = np.array([unit.dilution for unit in project.units], dtype=float)
    if not project.drives:
        return OreFigures(stated, stated[:0])
    flow = flow_of(project)
    origin = origin_by_ring(flow)
    summed = RockOrigin(*map(flow.table.by_unit, origin)).dilution
    return OreFigures(np.where(Delivery(project).has_drives, summed, stated), origin.dilution)


def net_values(project: Project) -> OreFigures:
    """Revenue less the cost of mining, for a tonne in situ, at the mean prices and costs."""
    table, delivery = ring_table(project), Delivery(project)
    try:
        of_units = ratio(delivery.value.mean(axis=1), delivery.ore)
    except ValueError:  # A list of the wrong length, which the checks report.
        return OreFigures(np.full(len(project.units), np.nan), np.full(len(table), np.nan))
    if not project.drives:
        return OreFigures(of_units, of_units[:0])
    flow = flow_of(project)
    rates = period_matrix([unit.cost_per_tonne for unit in project.units], project.calendar.periods)
    costs = np.append(rates.mean(axis=1), np.nan)[table.unit] * flow.tonnes
    earned = metal_values(project).mean(axis=1) @ flow.content - costs
    return OreFigures(of_units, ratio(earned, table.tonnes) - project.flow.blast_cost)


def start_steps(accounts: RingAccounts) -> OreFigures:
    """From 0. It is NaN for what the schedule does not begin."""
    rings = np.concatenate([begun for begun, _ in accounts.ring_steps])
    busy = accounts.drive_tonnes > 0
    drives = np.where(busy.any(axis=1), busy.argmax(axis=1), np.inf)
    units = np.where(accounts.has_drives, np.inf, accounts.first_draw * accounts.steps_per_period)
    np.minimum.at(units, accounts.drive_unit, drives)
    return OreFigures(*(np.where((n >= 0) & (n < np.inf), n, np.nan) for n in (units, rings)))
