"""What each whole unit delivers: tonnes, metal and value. The verifier keeps its own count."""

from functools import cached_property
from typing import TypeVar

import numpy as np

from slc_desktop.mine.arrays import Floats, period_matrix
from slc_desktop.mine.development.ore import ore_headings
from slc_desktop.mine.flow.model import flow_of
from slc_desktop.mine.inputs.fields import ByPeriod, each_period
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.inputs.rows import Element
from slc_desktop.mine.rings.table import ring_table

_Money = TypeVar("_Money", float, Floats)


def _metal_value(element: Element, price: _Money, selling: _Money, recovery: _Money) -> _Money:
    net = (price * element.payable - selling) * (1 - element.royalty)
    return net * recovery * element.metal_per_grade


def _terms(element: Element) -> list[ByPeriod]:
    return [element.price, element.selling_cost, element.plant_recovery]


def metal_values(project: Project) -> Floats:
    """What a tonne of plant feed earns at a grade of one, by element and period."""
    periods = project.calendar.periods
    rows = [_metal_value(e, *period_matrix(_terms(e), periods)) for e in project.elements]
    return np.array(rows).reshape(-1, periods)


def first_metal_value(element: Element) -> float:
    """As `metal_values`, in the first period."""
    return _metal_value(element, *((each_period(term, 1) or [0.0])[0] for term in _terms(element)))


def discount_factors(project: Project) -> Floats:
    calendar, first = project.calendar, 0.5 if project.economics.discounting == "middle" else 1.0
    years = (first + np.arange(calendar.periods)) / calendar.periods_per_year
    return (1 + project.discount_rate) ** -years


def open_costs(project: Project) -> Floats:
    """Discounted: what it adds to the costs if the mine stays open for each further period.

    That is the period's own costs, less the interest that is saved by closing a period later.
    """
    economics, discount = project.economics, discount_factors(project)
    own = period_matrix([economics.fixed_cost, economics.capital], project.calendar.periods)
    costs: Floats = own.sum(axis=0) * discount + economics.closure_cost * np.diff(
        discount, prepend=0
    )
    return costs


def ore_per_metre(project: Project) -> Floats:
    """By heading: the tonnes of development ore in a metre, and then its content by element."""
    rock = np.zeros((len(project.development), 1 + len(project.elements)))
    for drive, _, row in ore_headings(project):
        if row is not None:
            grades = [drive.development_grades.get(e.id, 0.0) for e in project.elements]
            rock[row] += (
                np.array([1, *grades]) * drive.development_ore / project.development[row].length
            )
    return rock


def net_metre_costs(project: Project) -> Floats:
    """By heading and period: the cost of a metre, less what its development ore earns."""
    headings, periods = project.development, project.calendar.periods
    costs = period_matrix([heading.cost_per_metre for heading in headings], periods)
    values = metal_values(project)
    for drive, unit, row in ore_headings(project):
        if row is not None:
            grades = [drive.development_grades.get(e.id, 0.0) for e in project.elements]
            margin = grades @ values - each_period(unit.cost_per_tonne, periods)
            costs[row] -= margin * drive.development_ore / headings[row].length
    return costs


class Delivery:
    """Arrays by unit. Grades and content are by element and unit, money by unit and period.

    A unit with drives delivers the sum of its rings, whatever its own row says.
    """

    def __init__(self, project: Project) -> None:
        self._project = project
        rows = [(unit.ore_tonnes, unit.dilution, unit.recovery) for unit in project.units]
        self.ore, dilution, recovery = np.array(rows, dtype=float).reshape(-1, 3).T
        #: Drawn, with dilution.
        self.tonnes: Floats = self.ore * (1 + dilution)
        self._grade_kept: Floats = recovery / (1 + dilution)
        self.has_drives = np.zeros(len(rows), dtype=bool)
        self._flow = flow = flow_of(project) if project.drives else None
        if flow:
            self.has_drives[flow.table.unit[flow.table.unit >= 0]] = True
            self.ore = np.where(self.has_drives, flow.table.by_unit(flow.table.tonnes), self.ore)
            self.tonnes = np.where(self.has_drives, flow.table.by_unit(flow.tonnes), self.tonnes)

    @property
    def already_drawn(self) -> float:
        """Tonnes, before the first period."""
        return float(self.tonnes @ [unit.drawn for unit in self._project.units])

    @cached_property
    def in_situ_grades(self) -> Floats:
        units, elements = self._project.units, self._project.elements
        grades = [[unit.grades.get(element.id, 0.0) for unit in units] for element in elements]
        own = np.array(grades, dtype=float).reshape(len(elements), len(units))
        return self._with_rings(own, self._flow.table.content, self.ore) if self._flow else own

    @cached_property
    def grades(self) -> Floats:
        """Of the tonnes that are drawn."""
        own = self.in_situ_grades * self._grade_kept
        return self._with_rings(own, self._flow.content, self.tonnes) if self._flow else own

    def _with_rings(self, grades: Floats, content: Floats, tonnes: Floats) -> Floats:
        summed = ring_table(self._project).by_unit(content)
        return np.where(self.has_drives, summed / np.where(tonnes > 0, tonnes, 1), grades)

    @property
    def head_grades(self) -> Floats:
        """The grades that the limits on head grade look at."""
        delivered = self._project.rules.head_grade_basis == "delivered"
        return self.grades if delivered else self.in_situ_grades

    @property
    def content(self) -> Floats:
        """Grade times tonnes."""
        return self.grades * self.tonnes

    @cached_property
    def revenue(self) -> Floats:
        return self.content.T @ metal_values(self._project)

    @cached_property
    def cost(self) -> Floats:
        rates = [unit.cost_per_tonne for unit in self._project.units]
        drawing = self.tonnes[:, None] * period_matrix(rates, self._project.calendar.periods)
        blasting: Floats = self._project.flow.blast_cost * self.ore * self.has_drives
        return drawing + blasting[:, None]

    @property
    def value(self) -> Floats:
        """Revenue less cost, before development and discounting."""
        return self.revenue - self.cost

    @property
    def usual_value(self) -> float:
        """The size of the money that matters. One prohibitive cost has no bearing on it."""
        best = self.value.max(axis=1)
        if (best > 0).any():
            return float(best[best > 0].mean())
        return float(-best[best < 0].max()) if best.any() else 1.0
