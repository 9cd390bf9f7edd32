"""One input at a time, up and down, with the mine optimised again at each point."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from slc_desktop.mine.edits.records import changed
from slc_desktop.mine.inputs.economics import Tax
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.inputs.scenario import Override
from slc_desktop.mine.problems import InputError
from slc_desktop.planning.scenarios.cases import BASE, Case
from slc_desktop.planning.scenarios.overrides import only_tax, with_overrides
from slc_desktop.planning.scenarios.report import ComparisonColumn, Entry, Report, compare
from slc_desktop.schedule.appraisal import optional_costs
from slc_desktop.schedule.objective import value_and_bound

KINDS = (
    "price", "grade", "operating-cost", "development-cost", "discount-rate",
    "mining-capacity", "processing-capacity", "ore-capacity", "development-capacity",
    "fixed-cost", "capital", "closure-cost", "payable", "royalty", "tax-rate",
)  # fmt: skip
DEFAULT_RANGE = 0.2
DEFAULT_STEPS = 2
MOST_STEPS = 10


@dataclass(frozen=True)
class Factor:
    """`inputs` are the table, field and row of everything that moves together.

    With a `share`, what moves is the rest of it: a payable 96% cannot be a fifth more.
    """

    kind: str
    name: str
    inputs: tuple[tuple[str, str, str | None], ...]
    share: float | None = None

    def overrides(self, change: float) -> list[Override]:
        value = None if self.share is None else round(1 - (1 - self.share) * (1 + change), 12)
        scale = 1 + change if value is None else None
        return [
            Override(table=table, field=key, row=row, scale=scale, value=value)
            for table, key, row in self.inputs
        ]


def factors_of(project: Project) -> list[Factor]:
    """Those that the project has: no limit, for one, cannot be a fifth more."""
    found = [factor for factor in (*_candidates(project), *_charges(project)) if factor.inputs]
    return sorted(found, key=lambda factor: KINDS.index(factor.kind))


def _candidates(project: Project) -> Iterator[Factor]:
    piles, limits = project.stockpiles, project.limits
    for element in project.elements:
        name = element.id
        yield Factor("price", f"{name} price", (("elements", "price", name),))
        graded = [
            (table, f"{key}.{name}", None)
            for table, rows, key in (
                ("units", (*project.units, *project.drives), "grades"),
                ("stockpiles", piles, "reclaim_grades"),
                ("stockpiles", piles, "opening_grades"),
            )
            if any(name in getattr(row, key) for row in rows)
        ]
        yield Factor("grade", f"{name} grade", tuple(graded))
    deferred = [
        ("stockpiles", key, None) for key in ("processing_cost", "rehandling_cost") if piles
    ]
    if project.drives and project.flow.blast_cost:
        deferred.append(("flow", "blast_cost", None))
    yield Factor("operating-cost", "Operating cost", (("units", "cost_per_tonne", None), *deferred))
    if project.development:
        yield Factor(
            "development-cost", "Development cost", (("development", "cost_per_metre", None),)
        )
    if project.discount_rate:
        yield Factor("discount-rate", "Discount rate", (("project", "discount_rate", None),))
    for kind, bands in (
        ("mining", {"mining": limits.mining}),
        ("processing", {"processing": limits.processing}),
        ("ore", {"mining": limits.mining, "processing": limits.processing}),
        ("development", {f"development.{key}": b for key, b in limits.development.items()}),
    ):
        inputs = tuple(
            ("limits", f"{key}.max", None)
            for key, band in bands.items()
            if band and band.max is not None
        )
        if kind != "ore":
            yield Factor(f"{kind}-capacity", f"{kind.capitalize()} capacity", inputs)
        elif len(inputs) > 1:
            # More of one is of little use while the other binds.
            yield Factor("ore-capacity", "Mining and processing capacity", inputs)


def _charges(project: Project) -> Iterator[Factor]:
    has = optional_costs(project)
    for name in ("fixed cost", "capital", "closure cost"):
        if has[name]:
            inputs = (("economics", name.replace(" ", "_"), None),)
            yield Factor(name.replace(" ", "-"), name.capitalize(), inputs)
    for element in project.elements:
        if element.payable < 1:
            payable = (("elements", "payable", element.id),)
            yield Factor("payable", f"{element.id} unpaid share", payable, element.payable)
    if has["royalty"]:
        yield Factor("royalty", "Royalty", (("elements", "royalty", None),))
    if project.tax.rate:
        yield Factor("tax-rate", "Tax rate", (("tax", "rate", None),))


def spread(reach: float, steps: int) -> list[float]:
    """Even steps from `-reach` to `reach`, without the base."""
    if not (0 < reach < 1 and 1 <= steps <= MOST_STEPS):
        raise InputError(
            "The range must be a fraction above 0 and below 1 (for 20% write 0.2), "
            f"and the steps from 1 to {MOST_STEPS}."
        )
    return [reach * step / steps for step in range(-steps, steps + 1) if step]


class Point(NamedTuple):
    factor: Factor
    change: float

    def __str__(self) -> str:
        return f"{self.factor.name} {change_text(self.change)}"


def change_text(change: float) -> str:
    return f"{change * 100:+.3g}%"


def _taxed(case: Case, tax: Tax) -> Case:
    if (result := case.result) is None or result.project.tax == tax:
        return case
    return replace(case, result=result.relabelled(changed(result.project, tax=tax)))


@dataclass
class Sweep:
    """Its cases come in as they are solved."""

    project: Project
    factors: Sequence[Factor]
    changes: Sequence[float]
    base: Case = field(default_factory=lambda: Case("unsolved"))
    cases: dict[Point, Case] = field(default_factory=dict)

    @property
    def points(self) -> list[Point]:
        """In the order of solving: the ends first, so that a sweep cut short has its tornado."""
        points = [Point(factor, change) for factor in self.factors for change in self.changes]
        return sorted(points, key=lambda point: -abs(point.change))

    def case(self, factor: Factor, change: float) -> Case:
        return self.cases.get(Point(factor, change), Case("unsolved")) if change else self.base

    def set_tax(self, tax: Tax) -> None:
        """The schedules stay, since the optimiser does not see the tax."""
        self.project = changed(self.project, tax=tax)
        self.base = _taxed(self.base, tax)
        for point, case in self.cases.items():
            overrides = point.factor.overrides(point.change)
            try:
                own = with_overrides(self.project, overrides).tax if only_tax(overrides) else tax
                self.cases[point] = _taxed(case, own)
            except InputError as error:
                self.cases[point] = Case("error", fault=str(error))

    def swing(self, factor: Factor) -> float:
        results = (self.case(factor, change).result for change in (0, *self.changes))
        values = [value_and_bound(result)[0] for result in results if result]
        return max(values) - min(values) if values else 0.0

    @property
    def ranked(self) -> list[Factor]:
        return sorted(self.factors, key=self.swing, reverse=True)

    def report(self) -> Report:
        rows: list[tuple[Sequence[Entry], Case]] = [((BASE, None), self.base)]
        for factor in self.ranked:
            rows += [((factor.name, 100 * c), self.case(factor, c)) for c in self.changes]
        return compare(
            self.project, [ComparisonColumn("Input"), ComparisonColumn("Change (%)", 1)], rows
        )
