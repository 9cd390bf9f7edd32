"""The PDF report of a schedule."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from datetime import date
from itertools import groupby
from math import ceil

from PySide6.QtCore import QBuffer, QIODevice, QMarginsF, QRectF
from PySide6.QtGui import QColor, QFontMetricsF, QPageLayout, QPageSize, QPainter, QPdfWriter

from slc_desktop import __version__
from slc_desktop.files.exports import tables
from slc_desktop.files.exports.handover import Handover
from slc_desktop.mine.flow.origin import flow_standing
from slc_desktop.mine.inputs.project import Project
from slc_desktop.schedule.appraisal import npv_basis
from slc_desktop.schedule.cave_check import cave_verdict
from slc_desktop.schedule.in_force import rules_in_force
from slc_desktop.schedule.result import Result
from slc_desktop.schedule.tables import Column, cash_flow_columns, entry_text
from slc_desktop.schedule.verifier import TOLERANCE
from slc_desktop.ui.charts.chart import Chart
from slc_desktop.ui.charts.plot import paint_chart
from slc_desktop.ui.common.theme import LIGHT
from slc_desktop.ui.exporting.assumptions import write_assumptions
from slc_desktop.ui.exporting.mine_pictures import write_mine_pictures
from slc_desktop.ui.exporting.pages import BODY, HEADING_HEIGHT, PageWriter, Printed, table_opening
from slc_desktop.ui.exporting.study_report import write_study
from slc_desktop.ui.layout.printing import paint_long_section
from slc_desktop.ui.results.charts import charts_of
from slc_desktop.ui.results.gantt_painter import rows_that_fit
from slc_desktop.ui.results.gantt_plot import paint_gantt
from slc_desktop.ui.results.gantt_rows import Row, Scheduled, gantt_rows
from slc_desktop.ui.results.headline import Figure, all_figures

_PROGRAM = f"SLC Desktop {__version__}"
_CARDS_ACROSS, _CARD_HEIGHT, _GAP = 7, 70, 10
_LEAST_SECTION = 270
_FEW_GANTT_ROWS, _MOST_GANTT_ROWS = 100, 700
_CHART_HEIGHT = 305
_MOST_MONEY_COLUMNS = 10
# Of a screen's size: more rows and periods fit, and print is sharper than a screen.
_GANTT_SCALES, _CHART_SCALE = (0.8, 0.73, 0.66), 0.85


@contextmanager
def report_pages(
    buffer: QBuffer, title: str, warning: str, project: Project, turned: Callable[[int], object]
) -> Iterator[PageWriter]:
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setTitle(title)
    writer.setCreator(_PROGRAM)
    size = QPageSize(QPageSize.PageSizeId.A4)
    writer.setPageLayout(QPageLayout(size, QPageLayout.Orientation.Landscape, QMarginsF()))
    footer = [title[:90], str(date.today()), _PROGRAM]
    if project.drives:
        # On every page, because a page such as the draw sheet is handed out alone.
        footer.append(f"The flow model is {flow_standing(project)}")
    with QPainter(writer) as painter:
        yield PageWriter(writer, painter, "  ·  ".join(footer), warning, turned)


def report_bytes(handover: Handover, turned: Callable[[int], object] = lambda page: None) -> bytes:
    """Call it on the window's thread. `turned` hears of each new page, and may raise to cancel."""
    buffer, result = QBuffer(), handover.result
    with report_pages(buffer, handover.title, handover.warning, result.project, turned) as paper:
        _front(paper, handover)
        write_mine_pictures(paper, result)
        write_assumptions(paper, result.accounts)
        _verification(paper, handover)
        _cave_check(paper, result)
        rows = gantt_rows(result)
        write_gantt(paper, result, rows)
        _plots(paper, result)
        write_period_tables(paper, result)
        write_study(paper, handover.study)
        write_gantt_in_detail(paper, result, rows)
    return bytes(buffer.data().data())


def _front(paper: PageWriter, handover: Handover) -> None:
    result = handover.result
    paper.write(paper.take(36), handover.title, 26, bold=True)
    paper.paragraph(f"Life-of-mine schedule. {handover.proof}", LIGHT.muted)
    if handover.project.notes:
        paper.paragraph(handover.project.notes, LIGHT.muted)
    write_cards(paper, all_figures(result))
    paper.paragraph(npv_basis(result.project), LIGHT.muted)
    paper.heading("Layout by start period", needs=_LEAST_SECTION)
    paint_long_section(paper.painter, paper.take(paper.room), result)


def write_cards(paper: PageWriter, cards: list[Figure]) -> None:
    needed = max(
        QFontMetricsF(paper.font(11)).horizontalAdvance(text) + _GAP + 14
        for card in cards
        for text in (card.label, card.note)
    )
    rows = ceil(len(cards) / min(max(int((BODY.width() + _GAP) / needed), 4), _CARDS_ACROSS))
    across = ceil(len(cards) / rows)
    width = (BODY.width() + _GAP) / across
    for index, figure in enumerate(cards):
        if index % across == 0:
            band = paper.take(_CARD_HEIGHT, _GAP)
        card = QRectF(band.left() + index % across * width, band.top(), width - _GAP, band.height())
        paper.painter.fillRect(card, QColor(LIGHT.panel))
        line = QRectF(card.left() + 8, card.top() + 4, card.width() - 12, 20)
        paper.write(line, figure.label, 11, colour=LIGHT.muted)
        needed = QFontMetricsF(paper.font(17, bold=True)).horizontalAdvance(figure.value) + 2
        size = max(min(17, int(17 * line.width() / needed)), 10)
        colour = LIGHT.warning if figure.warns else LIGHT.text
        paper.write(line.adjusted(0, 19, 0, 23), figure.value, size, bold=True, colour=colour)
        paper.write(line.translated(0, 42), figure.note, 11, colour=LIGHT.muted)


def write_gantt(paper: PageWriter, result: Scheduled, rows: list[Row]) -> None:
    """Of many rows, only their groups."""
    if len(rows) <= _FEW_GANTT_ROWS:
        _gantt(paper, result, rows, "Gantt chart")
    else:
        _gantt(paper, result, gantt_rows(result, detail=False), "Gantt chart by area and level")


def write_gantt_in_detail(paper: PageWriter, result: Scheduled, rows: list[Row]) -> None:
    """The rows that `write_gantt` left out, unless they are too many to print."""
    if _FEW_GANTT_ROWS < len(rows) <= _MOST_GANTT_ROWS:
        _gantt(paper, result, rows, "Gantt chart in detail")


def _gantt(paper: PageWriter, result: Scheduled, rows: list[Row], title: str) -> None:
    body = BODY.adjusted(0, HEADING_HEIGHT, 0, 0)
    # A little smaller, if that saves a page.
    scale = min(_GANTT_SCALES, key=lambda scale: ceil((len(rows) + 2) / rows_that_fit(body, scale)))
    while rows:
        within = ", ".join(filter(None, rows[0].place[: rows[0].depth]))
        paper.heading(f"{title}: {within}, continued" if within else title, needs=BODY.height())
        box = paper.take(paper.room)
        most = rows_that_fit(box, scale)
        count = min(most, ceil(len(rows) / ceil(len(rows) / most)) + 2)
        # A group's title goes to the next page with its members.
        while 1 < count < len(rows) and rows[count - 1].depth < rows[count].depth:
            count -= 1
        paint_gantt(paper.painter, box, result, rows[:count], scale)
        rows = rows[count:]


def _plots(paper: PageWriter, result: Result) -> None:
    """Two rows a page, each of up to three charts of one group."""
    for group, members in groupby(charts_of(result), lambda chart: chart.group):
        write_charts(paper, group, list(members))


def write_charts(
    paper: PageWriter, title: str, charts: list[Chart], across: int = 0, height: int = _CHART_HEIGHT
) -> None:
    across = across or min(ceil(len(charts) / 2), 3)
    paper.heading(title, needs=height * (2 if len(charts) > across else 1))
    for index, chart in enumerate(charts):
        if index % across == 0:
            band = paper.take(height)
            band.setWidth(band.width() / across)
        place = band.translated(index % across * band.width(), 0).adjusted(0, 0, -_GAP, -_GAP)
        paint_chart(paper.painter, place, chart, _CHART_SCALE)


def write_period_tables(paper: PageWriter, result: Scheduled) -> None:
    label, *production = tables.production(result.accounts).columns
    for title, columns in (
        ("Production", [column for column in production if column.key != "metres"]),
        ("Development", [column for column in production if column.key == "metres"]),
        *_money_tables(list(cash_flow_columns(result.accounts))),
    ):
        heading = f"{title} by {result.project.calendar.noun}"
        paper.heading(heading, needs=table_opening(len(label.values) + 1))
        write_table(paper, [label, *columns])


def _money_tables(columns: list[Column]) -> list[tuple[str, list[Column]]]:
    """Cut by subject where they would be too wide for one page."""
    keys = [column.key for column in columns]
    cash, tax = keys.index("cash"), keys.index("invested") if "tax" in keys else len(keys)
    parts = [("Cash flow", columns[:tax])]
    if tax > _MOST_MONEY_COLUMNS:
        parts = [("Cash flow", columns[: cash + 1]), ("Present value", columns[cash:tax])]
    return [*parts, ("Tax", columns[tax:])] if columns[tax:] else parts


def write_table(paper: PageWriter, columns: Sequence[Column], *, totals: bool = True) -> None:
    printed = []
    for place, column in enumerate(columns):
        total = "" if place else "Total"
        if column.overall is not None:
            total = entry_text(column.overall, column.style)
        texts = [entry_text(value, column.style) for value in column.values]
        printed.append(Printed(column.title, texts + [total] * totals, column.style != "text"))
    paper.table(printed, totals=totals)


def _verification(paper: PageWriter, handover: Handover) -> None:
    paper.heading("Verification", needs=150)
    paper.paragraph("All rules verified.", LIGHT.good, bold=True)
    paper.paragraph(
        "Every rule, and the NPV, was recomputed from the inputs and the scheduled work by a check "
        f"that shares no constraint with the optimiser, to {TOLERANCE * 1e6:g} part in a million. "
        f"{handover.proof} {handover.warning}"
    )
    paper.pairs([(rule, "No breach") for rule in rules_in_force(handover.result.project)])


def _cave_check(paper: PageWriter, result: Result) -> None:
    findings = result.findings
    paper.heading("Cave check", needs=30 + 40 * len(findings))
    paper.paragraph(cave_verdict(findings), LIGHT.warning if findings else LIGHT.good, bold=True)
    for finding in findings:
        paper.paragraph(str(finding))
