"""The PDF report of a ring schedule."""

from collections.abc import Callable

from PySide6.QtCore import QBuffer

from slc_desktop.files.exports.handover import RingHandover
from slc_desktop.mine.flow.model import flow_of
from slc_desktop.mine.flow.origin import flow_note, origin_by_level
from slc_desktop.planning.draw.tables import flow_balance, flow_by_level, flow_by_period
from slc_desktop.schedule.appraisal import npv_basis
from slc_desktop.schedule.rings import tables
from slc_desktop.schedule.rings.schedule import RING_PROOF, step_name, step_noun
from slc_desktop.schedule.tables import Column
from slc_desktop.ui.common.theme import LIGHT
from slc_desktop.ui.exporting import report
from slc_desktop.ui.exporting.assumptions import write_assumptions
from slc_desktop.ui.exporting.mine_pictures import write_mine_pictures
from slc_desktop.ui.exporting.pages import PageWriter, table_opening
from slc_desktop.ui.results.gantt_rows import gantt_rows
from slc_desktop.ui.results.headline import ring_headline
from slc_desktop.ui.rings.charts import origin_charts, reconciliation_charts, step_charts

_CHART_HEIGHT = 215
#: The keys of the columns that only the workbook has room for.
_LEFT_OUT = ("", "unit metres", "ring metres", "metres difference", "metal difference")


def ring_report_bytes(
    handover: RingHandover, turned: Callable[[int], object] = lambda page: None
) -> bytes:
    """As `report_bytes`. Without a step, the draw sheet is that of the first draw."""
    buffer, project = QBuffer(), handover.result.project
    with report.report_pages(buffer, handover.title, handover.warning, project, turned) as paper:
        _write(handover, paper)
    return bytes(buffer.data().data())


def _main(columns: list[Column]) -> list[Column]:
    return [column for column in columns if column.key not in _LEFT_OUT]


def _write(handover: RingHandover, paper: PageWriter) -> None:
    result, units = handover.result, handover.units
    project, accounts = result.project, result.accounts
    paper.write(paper.take(36), handover.title, 26, bold=True)
    paper.paragraph(f"Ring schedule, by {step_noun(project)}. {RING_PROOF}", LIGHT.muted)
    report.write_cards(paper, ring_headline(result, units))
    paper.paragraph(npv_basis(project), LIGHT.muted)
    paper.paragraph(
        "Every rule, the flow and the NPV were recomputed by a check that shares no code with the "
        f"optimiser. {tables.ring_rules_text(project)} The ring rules take the place of the links, "
        "lags and draw shares of units with drives."
    )
    for finding in result.findings:
        paper.paragraph(f"Cave check. {finding}", LIGHT.warning)
    report.write_charts(paper, "Tonnes and grade", step_charts(accounts), height=_CHART_HEIGHT)
    write_mine_pictures(paper, result)
    write_assumptions(paper, accounts)
    levels, origin = [level.id for level in project.levels], origin_by_level(flow_of(project))
    charts = origin_charts(project, origin, "Level", levels)
    report.write_charts(paper, "Flow by level, if every ring is drawn", charts, 2, _CHART_HEIGHT)
    paper.paragraph(flow_note(project))
    report.write_table(paper, _main(flow_by_level(project)))
    report.write_table(paper, flow_balance(project), totals=False)
    paper.heading(f"Flow by {project.calendar.noun}", table_opening(accounts.periods + 1))
    report.write_table(paper, _main(flow_by_period(accounts)))
    if units is not None:
        both = accounts, units.accounts
        title = "Reconciliation to the unit schedule"
        report.write_charts(paper, title, reconciliation_charts(*both), 2, _CHART_HEIGHT)
        paper.paragraph(tables.beside_units(*both))
        report.write_table(paper, _main(tables.reconciliation_columns(*both)))
    rows = gantt_rows(result)
    report.write_gantt(paper, result, rows)
    report.write_period_tables(paper, result)
    report.write_gantt_in_detail(paper, result, rows)
    _draw_sheet(paper, handover)


def _draw_sheet(paper: PageWriter, handover: RingHandover) -> None:
    accounts = handover.result.accounts
    step = tables.first_step_drawn(accounts) if handover.step is None else handover.step
    sheet, name = tables.draw_sheet(accounts, step)[1:], step_name(accounts.project, step)
    paper.new_page()
    paper.heading(f"Draw sheet for {name}")
    if sheet[0].values:
        paper.paragraph(tables.SHEET_GRADES, LIGHT.muted)
        report.write_table(paper, sheet)
    else:
        paper.paragraph(f"No ring is drawn in {name}.")
