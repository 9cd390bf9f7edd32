"""The few figures that sum a result up."""

from typing import NamedTuple

from slc_desktop import figures
from slc_desktop.mine.inputs.project import Project
from slc_desktop.schedule.appraisal import Appraisal, left_behind, life_of_mine_grades, units_drawn
from slc_desktop.schedule.cave_check import findings_count
from slc_desktop.schedule.mixing import true_mixing
from slc_desktop.schedule.objective import is_wide, objective_of, proven_gap
from slc_desktop.schedule.result import Result
from slc_desktop.schedule.rings.tables import drive_spans
from slc_desktop.schedule.rings.verifier import RingResult


class Figure(NamedTuple):
    label: str
    value: str
    note: str = ""
    warns: bool = False


def headline(result: Result, *, solving: bool = False) -> list[Figure]:
    project, accounts = result.project, result.accounts
    rate = f"at {project.discount_rate * 100:g}% a year"
    full = units_drawn(accounts)[0]
    return [
        Figure("NPV", figures.money(result.npv, project.currency), rate),
        _gap(result, solving),
        *_life(result),
        Figure(
            "Mined, diluted",
            figures.tonnes(accounts.mined.sum()),
            f"{full:,} of {figures.count(len(project.units), 'unit')} in full",
        ),
        *_left(result),
        *_metals(result),
        *_extras(result),
        _verdict(result),
    ]


def _left(result: Result | RingResult) -> list[Figure]:
    by_unit = left_behind(result.accounts)
    left, units = float(by_unit.sum()), int((by_unit > 0).sum())
    if not left:
        return []
    return [Figure("Left behind", figures.tonnes(left), f"in {figures.count(units, 'unit')}")]


def ring_headline(result: RingResult, units: Result | None) -> list[Figure]:
    """`units` is a unit schedule of the same inputs."""
    project, accounts = result.project, result.accounts
    compared = []
    if units is not None:
        share = figures.percent(result.npv / units.npv if units.npv > 0 else None, 2)
        compared.append(
            Figure("Of the unit NPV", share, figures.money(units.npv, project.currency))
        )
    drawn = int((drive_spans(accounts)[0] >= 0).sum())
    drives = f"{drawn:,} of {figures.count(len(project.drives), 'drive')}"
    return [
        Figure("NPV", figures.money(result.npv, project.currency), "no bound is proven"),
        *compared,
        Figure("Mined, diluted", figures.tonnes(accounts.mined.sum()), drives),
        *_left(result),
        *_metals(result),
        flow_figure(project),
        _verdict(result),
        _cave(result),
    ]


def flow_figure(project: Project) -> Figure:
    if project.flow.calibrated:
        return Figure("Flow", "Calibrated", "to draw records")
    return Figure("Flow", "Uncalibrated", "not validated", warns=True)


def _verdict(result: Result | RingResult) -> Figure:
    if result.verified:
        return Figure("All rules", "Verified", "independently")
    return Figure("Rules broken", f"{len(result.violations):,}", "do not use")


def all_figures(result: Result, *, solving: bool = False) -> list[Figure]:
    """The cave check stands next to the verifier's verdict, which ends the headline."""
    return [*headline(result, solving=solving), _cave(result), *money_figures(result)]


def _cave(result: Result | RingResult) -> Figure:
    findings = result.findings
    first = min((finding.period for finding in findings), default=None)
    note = "of the geometry" if first is None else f"from {result.project.calendar.name(first)}"
    return Figure("Cave check", findings_count(findings), note, warns=bool(findings))


def money_figures(result: Result) -> list[Figure]:
    return [
        Figure(label, value, note) for label, value, note in Appraisal(result.accounts).in_words()
    ]


def _metals(result: Result | RingResult) -> list[Figure]:
    accounts = result.accounts
    return [
        Figure(
            f"{element.id} metal",
            figures.metal(metal.sum(), element.metal_unit),
            "recovered"
            if grade is None
            else f"from {figures.amount(grade, element.grade_unit)} diluted",
        )
        for element, metal, grade in zip(
            result.project.elements, accounts.metal, life_of_mine_grades(accounts), strict=True
        )
    ]


def _gap(result: Result, solving: bool) -> Figure:
    gap, objective = proven_gap(result), objective_of(result.project)
    if solving and result.schedule.status != "optimal":
        # The bound moves on between one schedule and the next.
        return Figure("Gap", "Solving…", "see the Solver")
    if gap is None:
        return Figure("Gap", "Not proven", "no bound", warns=True)
    if is_wide(gap):
        return Figure("Proven gap", figures.gap(gap), "solve for longer", warns=True)
    if not objective.is_npv:
        return Figure("Proven gap", figures.gap(gap), f"on {objective.phrase}")
    return Figure(
        "Proven gap", figures.gap(gap), f"bound {figures.money(result.schedule.bound, '')}"
    )


def _life(result: Result) -> list[Figure]:
    calendar, producing = result.project.calendar, result.accounts.producing
    if not producing:
        return [Figure("First ore", "None", "nothing is mined")]
    first = calendar.name(producing[0])
    life = figures.count(producing[-1] + 1, calendar.noun)
    return [
        Figure(
            "First ore", first[0].upper() + first[1:], f"last in {calendar.name(producing[-1])}"
        ),
        Figure("Mine life", life, f"{len(producing)} producing"),
    ]


def _extras(result: Result) -> list[Figure]:
    project, accounts = result.project, result.accounts
    extras = []
    if project.targets:
        penalties = figures.money(accounts.discounted_penalty, project.currency)
        extras += [
            Figure("Off target", figures.tonnes(accounts.total_deviation), "over and under"),
            Figure("Penalties", penalties, "discounted, not in NPV"),
        ]
    if project.stockpiles:
        extra = figures.money(true_mixing(accounts).extra_npv, project.currency)
        if (stock := float(accounts.inventory[:, -1].sum())) >= 1:
            extras.append(Figure("Left in stock", figures.tonnes(stock), "mined, never fed"))
        extras.append(Figure("True grades add", extra, "not in NPV"))
    return extras
