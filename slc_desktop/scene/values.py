"""The figures by which ore is coloured: one for each ring, and then one for each unit."""

import numpy as np

from slc_desktop.mine.arrays import Floats, period_matrix, ratio
from slc_desktop.mine.delivery import Delivery, metal_values
from slc_desktop.mine.flow.model import flow_of
from slc_desktop.mine.flow.origin import origin_by_ring
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.rings.table import ring_table
from slc_desktop.schedule.rings.accounts import RingAccounts


def grades(project: Project, element: int) -> Floats:
    """In situ."""
    return np.append(ring_table(project).grades[element], Delivery(project).in_situ_grades[element])


def extractions(project: Project) -> Floats:
    """The tonnes drawn for each tonne in place."""
    delivery = Delivery(project)
    return np.append(ring_table(project).extraction, ratio(delivery.tonnes, delivery.ore))


def dilutions(project: Project) -> Floats:
    """Tonnes of waste for each tonne of ore. A unit without rings has the figure of its own row."""
    stated = np.array([unit.dilution for unit in project.units], dtype=float)
    if not project.drives:
        return stated
    flow = flow_of(project)
    origin = origin_by_ring(flow)
    of_units = type(origin)(*map(flow.table.by_unit, origin)).dilution
    return np.append(origin.dilution, np.where(Delivery(project).has_drives, of_units, stated))


def net_values(project: Project) -> Floats:
    """Revenue less the cost of mining, for a tonne in place, at the mean prices and costs."""
    table, delivery = ring_table(project), Delivery(project)
    try:
        of_units = ratio(delivery.value.mean(axis=1), delivery.ore)
    except ValueError:  # A list of the wrong length, which the checks report.
        return np.full(len(table) + len(project.units), np.nan)
    if not project.drives:
        return of_units
    flow = flow_of(project)
    rates = period_matrix([unit.cost_per_tonne for unit in project.units], project.calendar.periods)
    costs = np.append(rates.mean(axis=1), np.nan)[table.unit] * flow.tonnes
    earned = metal_values(project).mean(axis=1) @ flow.content - costs
    return np.append(ratio(earned, table.tonnes) - project.flow.blast_cost, of_units)


def start_steps(accounts: RingAccounts) -> Floats:
    """From 0. It is NaN for what the schedule does not begin."""
    rings = np.concatenate([begun for begun, _ in accounts.ring_steps])
    steps = np.append(rings, accounts.first_draw * accounts.steps_per_period)
    return np.where(np.isfinite(steps) & (steps >= 0), steps, np.nan)
