"""Cases side by side, as one table for the window, the terminal and a spreadsheet."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import NamedTuple

from slc_desktop.figures import gap_percent, number
from slc_desktop.mine.inputs.project import Project
from slc_desktop.planning.scenarios.cases import Case, difference
from slc_desktop.schedule.appraisal import Appraisal, npv_basis
from slc_desktop.schedule.cave_check import findings_count
from slc_desktop.schedule.objective import objective_of
from slc_desktop.schedule.result import Result
from slc_desktop.schedule.returns import Measure
from slc_desktop.schedule.tax import TaxAccounts

Entry = str | float | None


class ComparisonColumn(NamedTuple):
    """`decimals` is None for text. A `detail` is left out of the terminal."""

    title: str
    decimals: int | None = None
    detail: bool = False

    def text(self, entry: Entry) -> str:
        if isinstance(entry, str):
            return " ".join(entry.split())
        return "" if entry is None else number(entry, self.decimals or 0)


REMARK, CHANGES = ComparisonColumn("Remark"), ComparisonColumn("Changes")
COUNTED = ComparisonColumn("What is counted", None, True)


@dataclass(frozen=True)
class Report:
    """`flagged` are the rows whose difference from the base is not to be trusted."""

    columns: tuple[ComparisonColumn, ...]
    rows: tuple[tuple[Entry, ...], ...]
    flagged: frozenset[int] = frozenset()

    @property
    def lines(self) -> list[Sequence[Entry]]:
        return [[column.title for column in self.columns], *self.rows]

    def marked_stale(self) -> "Report":
        """In every row, so that the mark goes along with a copy or an export."""
        at = self.columns.index(REMARK)
        rows = ((*row[:at], f"STALE. {row[at]}".strip(), *row[at + 1 :]) for row in self.rows)
        return replace(self, rows=tuple(rows))


_Figure = tuple[ComparisonColumn, Callable[[Result], Entry]]


def compare(
    project: Project,
    names: Sequence[ComparisonColumn],
    cases: Sequence[tuple[Sequence[Entry], Case]],
) -> Report:
    """The first case is the base. Each comes with its entries for the columns `names`."""
    base = cases[0][1].result
    results = [case.result for _, case in cases if case.result]
    taxed = any(each.tax.rate for each in (project, *(result.project for result in results)))
    first = _money(project, base) + (_after_tax(project, base) if taxed else [])
    rest = _details(project, [case for _, case in cases]) + _returns(project, taxed)
    rows, flagged = [], set()
    for row, (entries, case) in enumerate(cases):
        result, caution = case.result, ""
        if row and base and result:
            caution = _caution(base, result)
        if caution:
            flagged.add(row)
        shown = [figure(result) if result else None for _, figure in (*first, *rest)]
        shown.insert(len(first), " ".join(filter(None, [caution, case.remark])))
        rows.append((*entries, case.status, *shown))
    columns = [column for column, _ in (*first, *rest)]
    columns.insert(len(first), REMARK)
    return Report((*names, ComparisonColumn("Status"), *columns), tuple(rows), frozenset(flagged))


def _caution(base: Result, result: Result) -> str:
    if result.project.tax != base.project.tax and result.schedule == base.schedule:
        return ""
    found = difference(base, result)
    if found is None:
        return "The difference is not proven, because the base has another objective."
    if not found.proven:
        return "The difference is not proven, because one of the two solves has no bound."
    what = "" if found.objective.is_npv else f" in {found.objective.phrase}"
    return f"The difference{what} is smaller than the gaps." if found.doubtful else ""


def _money(project: Project, base: Result | None) -> list[_Figure]:
    def gap(result: Result) -> Entry:
        share = result.schedule.gap
        return None if share is None else gap_percent(share)

    def change(result: Result) -> Entry:
        return None if base is None or result is base else result.npv - base.npv

    return [
        (ComparisonColumn(f"NPV ({project.currency})", 0), lambda result: result.npv),
        (ComparisonColumn(f"From base ({project.currency})", 0), change),
        (ComparisonColumn("Gap (%)", 2), gap),
    ]


def _after_tax(project: Project, base: Result | None) -> list[_Figure]:
    def npv(result: Result) -> float:
        return TaxAccounts(result.accounts).npv

    def change(result: Result) -> Entry:
        return None if base is None or result is base else npv(result) - npv(base)

    return [
        (ComparisonColumn(f"NPV after tax ({project.currency})", 0), npv),
        (ComparisonColumn(f"From base after tax ({project.currency})", 0), change),
    ]


def _returns(project: Project, taxed: bool) -> list[_Figure]:
    appraised, basis = cache(Appraisal), "after tax" if taxed else "before tax"

    def entry(measure: Measure, scale: float = 1) -> Entry:
        return f"None: {measure.reason}" if measure.value is None else scale * measure.value

    figures: list[tuple[str, int | None, Callable[[Result], Entry]]] = [
        (f"IRR {basis} (%)", 1, lambda r: entry(appraised(r.accounts).irr_after_tax, 100)),
        ("Payback (years)", 1, lambda r: entry(appraised(r.accounts).payback)),
        (f"Peak funding ({project.currency})", 0, lambda r: appraised(r.accounts).peak_funding),
        (COUNTED.title, None, lambda r: npv_basis(r.project)),
    ]
    return [(ComparisonColumn(title, decimals, True), get) for title, decimals, get in figures]


def _details(project: Project, cases: Sequence[Case]) -> list[_Figure]:
    base, calendar = cases[0].result, project.calendar

    def end(side: str) -> Callable[[Result], Entry]:
        def figure(result: Result) -> Entry:
            found = difference(base, result) if base and result is not base else None
            return getattr(found, side) if found and found.proven else None

        return figure

    def period(place: int) -> Callable[[Result], Entry]:
        return lambda r: calendar.name(r.accounts.producing[place]) if r.accounts.producing else ""

    def metal(row: int) -> Callable[[Result], Entry]:
        return lambda result: float(result.accounts.metal[row].sum())

    money = project.currency
    figures: list[_Figure] = [
        (ComparisonColumn("Cave check"), lambda result: findings_count(result.findings))
    ]
    if project.targets:
        figures += [
            (
                ComparisonColumn(f"Penalties, not in NPV ({money})", 0),
                lambda r: r.accounts.discounted_penalty,
            ),
            (ComparisonColumn("Off target (t)", 0), lambda r: r.accounts.total_deviation),
        ]
    objective = objective_of(project)
    subject, unit = "From base" if objective.is_npv else "From base less penalties", objective.unit
    if objective.in_tonnes:
        subject = "Off target from base"
    return [
        *figures,
        (ComparisonColumn(f"{subject}, at least ({unit})", 0, True), end("low")),
        (ComparisonColumn(f"{subject}, at most ({unit})", 0, True), end("high")),
        (
            ComparisonColumn("Ore mined, diluted (t)", 0, True),
            lambda result: float(result.accounts.mined.sum()),
        ),
        *(
            (
                ComparisonColumn(f"{element.id} recovered ({element.metal_unit})", 0, True),
                metal(row),
            )
            for row, element in enumerate(project.elements)
        ),
        (ComparisonColumn("First ore", None, True), period(0)),
        (ComparisonColumn("Last ore", None, True), period(-1)),
    ]
