"""The reference formulation: equations 1 to 56 as printed, with the paper's own symbols.

It shares nothing with the default formulation, so that each is a check on the other.
"""

from collections.abc import Iterator
from itertools import pairwise, product
from math import inf
from typing import Any

from slc_desktop.mine.inputs.fields import Limit, each_period
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.inputs.rows import Band, Heading, HeadingKey
from slc_desktop.optimize.model.pyomo_import import pyo

Rows = Iterator[Any]

_MINE_KINDS = ("shaft", "shaft_vent")
_AREA_KINDS = ("manway", "manway_vent", "orepass", "operational")
_UPWARD = ("manway", "manway_vent", "orepass")


class PaperModel:
    """The model. Its objective is the NPV divided by `money`."""

    def __init__(self, project: Project) -> None:
        self.project = project
        self.T = range(project.calendar.periods)
        self.M = range(len(project.units))
        self.levels = [level.id for level in project.levels]
        self.areas = [area.id for area in project.areas]
        keys = [HeadingKey(k, None, level) for k, level in product(_MINE_KINDS, self.levels)]
        keys += map(HeadingKey._make, product(_AREA_KINDS, self.areas, self.levels))
        listed = {heading.key: heading for heading in project.development}
        self.headings = [
            listed.get(key) or Heading(**key._asdict(), length=0, cost_per_metre=0) for key in keys
        ]
        self.h = {key: index for index, key in enumerate(keys)}
        self.tonnes = [unit.ore_tonnes * (1 + unit.dilution) for unit in project.units]
        self.usual_tonnes = sum(self.tonnes) / len(self.tonnes) or 1.0
        self.model = model = pyo.ConcreteModel("slc_paper")
        # Eq. 55 and 56. `as` is a keyword of Python.
        for name in ("x", "xp"):
            model.add_component(name, pyo.Var(self.M, self.T, domain=pyo.UnitInterval))
        for name in ("bs", "as_"):
            model.add_component(name, pyo.Var(self.M, self.T, domain=pyo.Binary))
        model.d = pyo.Var(range(len(keys)), self.T, domain=pyo.UnitInterval)
        model.b = pyo.Var(range(len(keys)), self.T, domain=pyo.Binary)
        terms = list(net_present_value(self))
        self.money = sum(abs(weight) for weight, _ in terms) / len(terms) / 10 or 1.0
        npv = pyo.quicksum(weight / self.money * variable for weight, variable in terms)
        model.npv = pyo.Objective(expr=npv, sense=pyo.maximize)
        #: A minimum on something that is always zero.
        self.impossible = False
        for family in FAMILIES:
            rows = pyo.ConstraintList()
            model.add_component(family.__name__, rows)
            for row in family(self):
                if isinstance(row, bool):
                    self.impossible |= not row
                else:
                    rows.add(row)

    def by_period(self, value: Limit, absent: float = 0.0) -> list[float]:
        return each_period(value, len(self.T), absent)

    def done(self, kind: str, area: str | None, level: str, end: int) -> Any:
        """The sum of d over the periods before `end`."""
        return sum(self.model.d[self.h[HeadingKey(kind, area, level)], t] for t in range(end))

    def begun(self, kind: str, area: str | None, level: str, t: int) -> Any:
        return self.model.b[self.h[HeadingKey(kind, area, level)], t]

    def within(
        self, band: Band | None, t: int, terms: list[tuple[float, Any]], scale: float
    ) -> Rows:
        if band is not None:
            total = sum(weight / scale * variable for weight, variable in terms if weight)
            if band.min is not None:
                yield total >= self.by_period(band.min)[t] / scale
            if (most := self.by_period(band.max, inf)[t]) < inf:
                yield total <= most / scale


def net_present_value(p: PaperModel) -> Iterator[tuple[float, Any]]:
    """Eq. 1."""
    project = p.project
    discount = [
        (1 + project.discount_rate) ** (-(t + 1) / project.calendar.periods_per_year) for t in p.T
    ]
    prices = {
        e.id: [
            rp * (sp - sc) * e.metal_per_grade
            for rp, sp, sc in zip(
                *map(p.by_period, (e.plant_recovery, e.price, e.selling_cost)), strict=True
            )
        ]
        for e in project.elements
    }
    for m, unit in enumerate(project.units):
        for t, ec in enumerate(p.by_period(unit.cost_per_tonne)):
            worth = sum(grade * prices[element][t] for element, grade in unit.grades.items())
            cash = unit.ore_tonnes * unit.recovery * worth - p.tonnes[m] * ec
            yield cash * discount[t], p.model.xp[m, t]
    for h, heading in enumerate(p.headings):
        for t, cost in enumerate(p.by_period(heading.cost_per_metre)):
            yield -cost * heading.length * discount[t], p.model.d[h, t]


def development_limits(p: PaperModel) -> Rows:
    """Eq. 2, 7, 13, 18, 23 and 28."""
    for (kind, band), t in product(p.project.limits.development.items(), p.T):
        metres = [(h.length, p.model.d[i, t]) for i, h in enumerate(p.headings) if h.kind == kind]
        yield from p.within(band, t, metres, 100.0)


def development_chains(p: PaperModel) -> Rows:
    """Eq. 3-5, 8-10, 14-16, 19-21, 24-26 and 29-31."""
    for kind, area in [*product(_MINE_KINDS, [None]), *product(_AREA_KINDS, p.areas)]:
        levels = p.levels[::-1] if kind in _UPWARD else p.levels
        for (before, after), t in product(pairwise(levels), p.T):
            yield p.begun(kind, area, after, t) - p.done(kind, area, before, t + 1) <= 0
        for level, t in product(levels, p.T):
            yield p.done(kind, area, level, t + 1) - p.begun(kind, area, level, t) <= 0
            if t + 1 in p.T:
                yield p.begun(kind, area, level, t) - p.begun(kind, area, level, t + 1) <= 0


def development_handovers(p: PaperModel) -> Rows:
    """Eq. 6, 17, 11, 12, 22 and 27."""
    top, bottom = p.levels[0], p.levels[-1]
    for t in p.T:
        yield p.begun("shaft_vent", None, top, t) - p.done("shaft", None, bottom, t) <= 0
        for v in p.areas:
            yield p.begun("manway", v, bottom, t) - p.done("shaft_vent", None, bottom, t) <= 0
            for kind in ("manway_vent", "orepass"):
                yield p.begun(kind, v, bottom, t) - p.done("manway", v, top, t) <= 0
                yield p.begun("operational", v, top, t) - p.done(kind, v, top, t) <= 0


def access(p: PaperModel) -> Rows:
    """Eq. 32."""
    for (m, unit), t in product(enumerate(p.project.units), p.T):
        yield p.model.bs[m, t] - p.done("operational", unit.area, unit.level, t + 1) <= 0


def tonnage_limits(p: PaperModel) -> Rows:
    """Eq. 33 and 34."""
    limits = p.project.limits
    for (band, x), t in product(((limits.mining, p.model.x), (limits.processing, p.model.xp)), p.T):
        yield from p.within(band, t, [(p.tonnes[m], x[m, t]) for m in p.M], p.usual_tonnes)


def active_units(p: PaperModel) -> Rows:
    """Eq. 35-37."""
    project, units = p.project, p.project.units
    groups = [(v.max_active, [m for m in p.M if units[m].level == v.id]) for v in project.levels]
    groups += [(v.max_active, [m for m in p.M if units[m].area == v.id]) for v in project.areas]
    for (lhd, members), t in product([*groups, (project.limits.max_active, list(p.M))], p.T):
        yield from p.within(Band(max=lhd), t, [(1.0, p.model.as_[m, t]) for m in members], 1.0)


def continuous_mining(p: PaperModel) -> Rows:
    """Eq. 38-41."""
    model, rules = p.model, p.project.rules
    for m, t in product(p.M, p.T):
        yield rules.min_draw * model.as_[m, t] <= model.x[m, t]
        yield model.x[m, t] <= rules.max_draw * model.as_[m, t]
        if t > 0:
            yield model.as_[m, t] - model.as_[m, t - 1] <= model.bs[m, t]
        else:
            yield model.as_[m, t] - model.bs[m, t] <= 0.5


def head_grades(p: PaperModel) -> Rows:
    """Eq. 42, multiplied out."""
    in_situ = p.project.rules.head_grade_basis == "in_situ"
    for element in p.project.elements:
        if (band := element.head_grade) is None:
            continue
        g = [
            u.grades.get(element.id, 0.0) * (1 if in_situ else u.recovery / (1 + u.dilution))
            for u in p.project.units
        ]
        scale = p.usual_tonnes * (max(g) or 1.0) / 10
        for sign, limit in ((-1, band.min), (1, band.max)):
            for t, grade in enumerate(p.by_period(limit, inf)):
                if grade < inf:
                    excess = [(sign * (g[m] - grade) * p.tonnes[m], p.model.xp[m, t]) for m in p.M]
                    yield from p.within(Band(max=0), t, excess, scale)


def sequencing(p: PaperModel) -> Rows:
    """Eq. 43 and 44. As printed, delta is the share that may be left."""
    row = {unit.id: m for m, unit in enumerate(p.project.units)}
    for link, t in product(p.project.sequence, p.T):
        drawn = sum(p.model.x[row[link.before], earlier] for earlier in range(t + 1))
        yield p.model.bs[row[link.after], t] - drawn <= 1 - p.project.rules.share(link)


def variable_control(p: PaperModel) -> Rows:
    """Eq. 45-54."""
    model = p.model
    for m in p.M:
        yield from (model.xp[m, t] == model.x[m, t] for t in p.T)
        yield from (sum(once[m, t] for t in p.T) <= 1 for once in (model.x, model.xp, model.bs))
    for h in p.h.values():
        yield sum(model.d[h, t] for t in p.T) <= 1


FAMILIES = (
    development_limits,
    development_chains,
    development_handovers,
    access,
    tonnage_limits,
    active_units,
    continuous_mining,
    head_grades,
    sequencing,
    variable_control,
)
