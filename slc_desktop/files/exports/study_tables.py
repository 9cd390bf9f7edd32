"""The scenario comparison, the sensitivity and the bottleneck values, as tables for any export."""

from slc_desktop.files.exports.tables import Table
from slc_desktop.planning.scenarios.report import CHANGES, COUNTED, REMARK, Report
from slc_desktop.planning.sensitivity import Sweep, change_text
from slc_desktop.planning.study import SavedWorths, StudyResults
from slc_desktop.planning.wording import capital
from slc_desktop.planning.worth import MORE, Worth
from slc_desktop.schedule.objective import objective_of, value_and_bound
from slc_desktop.schedule.tables import Column, Style, numbers, texts

STUDY_TITLES = ("Scenarios", "Sensitivity", "Tornado", "Bottleneck values")
SCENARIOS, SENSITIVITY, TORNADO, WORTHS = STUDY_TITLES
_STYLES: dict[int | None, Style] = {None: "text", 0: "whole", 1: "tenths", 2: "price"}
_STALE = "STALE: of earlier inputs."


def study_tables(study: StudyResults) -> dict[str, Table]:
    """By title, those that the study has."""
    found = []
    if study.scenarios:
        found.append(_comparison(SCENARIOS, study.scenarios))
    if sweep := study.sweep:
        report = sweep.report()
        found.append(
            _comparison(SENSITIVITY, report.marked_stale() if study.sweep_stale else report)
        )
        found.append(_tornado(sweep, study.sweep_stale))
    if study.worths and study.worths.worths:
        found.append(_worths(study.worths, study.worths_stale))
    return {table.title: table for table in found}


def _comparison(title: str, report: Report) -> Table:
    """What is counted is the same long sentence in nearly every row, and the summary has it."""
    columns = []
    for place, column in enumerate(report.columns):
        values = [row[place] if row[place] != "" else None for row in report.rows]
        key = "remark" if column in (REMARK, CHANGES) else "detail" * column.detail
        if column != COUNTED and any(value is not None for value in values):
            columns.append(Column(column.title, "", values, key, _STYLES[column.decimals]))
    return Table(title, sorted(columns, key=lambda column: column.key == "remark"))


def _tornado(sweep: Sweep, stale: bool) -> Table:
    """The two ends of each input's range, as differences from the base."""
    objective, factors, base = objective_of(sweep.project), sweep.ranked, sweep.base.result
    assert base is not None
    columns, remarks = (
        [texts("Input", (f.name for f in factors))],
        [[_STALE] * stale for _ in factors],
    )
    for change in (min(sweep.changes), max(sweep.changes)):
        cases = [sweep.case(factor, change) for factor in factors]
        values = [
            case.result and value_and_bound(case.result)[0] - value_and_bound(base)[0]
            for case in cases
        ]
        label = f"Change in {objective.phrase}, input {change_text(change)}"
        columns.append(numbers(label, objective.unit, values, "end"))
        for case, said in zip(cases, remarks, strict=True):
            said += [] if case.result else [f"{change_text(change)}: {case.status.lower()}."]
    if any(remarks):
        columns.append(texts("Remark", map(" ".join, remarks), "remark"))
    return Table(TORNADO, columns)


def _worths(saved: SavedWorths, stale: bool) -> Table:
    objective = objective_of(saved.project)
    worths = sorted(saved.worths, key=lambda worth: -worth.gain)

    def remark(worth: Worth) -> str:
        said = [_STALE] * stale + ["No gain was found."] * (not worth.gain)
        if worth.gain and worth.within_gap:
            said.append("Within the gap: a better schedule without the change might gain as much.")
        return " ".join(said)

    names = (capital(" and ".join(worth.titles)) for worth in worths)
    gain = "Nearer the targets" if objective.in_tonnes else f"Gain in {objective.phrase}"
    columns = [
        texts(f"Limits loosened by {MORE:.0%}", names, "name"),
        numbers(f"{gain}, estimated", objective.unit, [worth.gain for worth in worths]),
        numbers("Proven to be at most", objective.unit, [worth.at_most for worth in worths]),
        texts("Remark", map(remark, worths), "remark"),
    ]
    return Table(WORTHS, columns)
