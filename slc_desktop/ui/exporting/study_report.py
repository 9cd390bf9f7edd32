"""The report's sections on the scenarios, the sensitivity and the bottleneck values."""

from slc_desktop.files.exports import study_tables as study
from slc_desktop.files.exports.tables import Table
from slc_desktop.planning.study import StudyResults
from slc_desktop.planning.worth import METHOD
from slc_desktop.schedule.tables import Column, entry_text
from slc_desktop.ui.charts.plot import paint_chart
from slc_desktop.ui.common.theme import LIGHT
from slc_desktop.ui.exporting.pages import BODY, PageWriter, Printed, table_opening
from slc_desktop.ui.whatif.sweep_charts import spider, tornado

_CHART_SCALE = 0.85
_LONGEST_CHANGES = 600


def write_study(paper: PageWriter, results: StudyResults) -> None:
    tables = study.study_tables(results)
    if table := tables.get(study.SCENARIOS):
        paper.heading("Scenarios", needs=table_opening(len(table)) + 26 * len(table))
        _write(paper, table, details=True)
    if sweep := results.sweep:
        height, stale = min(max(320, 130 + 26 * len(sweep.factors)), 600), results.sweep_stale
        paper.heading("Sensitivity", needs=height + 30)
        paper.paragraph(
            "One input is changed at a time, and the mine is optimised again.", LIGHT.muted
        )
        if stale:
            paper.paragraph("STALE: this sweep is of earlier inputs.", LIGHT.error, bold=True)
        band, half = paper.take(height, 8), BODY.width() / 2 + 5
        for make, title, box in (
            (tornado, "Tornado", band.adjusted(0, 0, -half, 0)),
            (spider, "Spider", band.adjusted(half, 0, 0, 0)),
        ):
            paint_chart(paper.painter, box, make(sweep, "STALE: " * stale + title), _CHART_SCALE)
        table = tables[study.SENSITIVITY]
        paper.heading("Sensitivity in figures" + ", STALE" * stale, table_opening(len(table)))
        _write(paper, table)
    if table := tables.get(study.WORTHS):
        paper.heading(
            "Bottleneck values" + ", STALE" * results.worths_stale, table_opening(len(table)) + 80
        )
        paper.paragraph(METHOD, LIGHT.muted)
        _write(paper, table)


def _write(paper: PageWriter, table: Table, details: bool = False) -> None:
    """Remarks are too long for a cell. They become notes, and rows with the same one share it."""
    remarks = [column for column in table.columns if column.key == "remark"]
    rows = zip(*(column.values for column in remarks), strict=True)
    said = [
        ". ".join(str(text)[:_LONGEST_CHANGES].rstrip(".") for text in row if text) for row in rows
    ]
    notes = {text: str(n) for n, text in enumerate(dict.fromkeys(filter(None, said)), 1)}
    printed = [_printed(c) for c in table.columns if c.key not in ("remark", "detail")]
    if notes:
        printed.append(Printed("Note", [notes.get(text, "") for text in said]))
    paper.table(printed)
    for text, number in notes.items():
        paper.paragraph(f"{number}. {text}.", LIGHT.muted)
    if details and (more := [_printed(c) for c in table.columns if c.key == "detail"]):
        paper.table([printed[0], *more])


def _printed(column: Column) -> Printed:
    cells = [entry_text(value, column.style) for value in column.values]
    return Printed(column.title, cells, column.style != "text", wide=column.key == "name")
