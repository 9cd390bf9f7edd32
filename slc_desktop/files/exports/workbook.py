"""The Excel workbook for finance. Its cash flow, tax, NPV and IRR are live formulas."""

import io
from math import ceil
from typing import Any

import xlsxwriter
from xlsxwriter.utility import xl_range

from slc_desktop.files.exports import summary, tables
from slc_desktop.files.exports.handover import Handover
from slc_desktop.files.exports.study_tables import TORNADO, study_tables
from slc_desktop.files.exports.tables import Table
from slc_desktop.files.exports.workbook_charts import add_charts, add_tornado
from slc_desktop.files.exports.workbook_formulas import CashFormulas, Formula
from slc_desktop.files.imports.workbook.sheets import input_sheets
from slc_desktop.files.imports.workbook.transfer import write_input_sheets
from slc_desktop.schedule.tables import Column, Entry

_NUMBER_FORMATS = {
    "text": "@",
    "whole": "#,##0;[Red]-#,##0;0",
    "metres": "#,##0.0",
    "tenths": "#,##0.0",
    "year": "0",
    "grade": "0.000",
    "share": "0.0#%",
    "factor": "0.0000",
    "figure": "[>=1000]#,##0;0.0##",
    "price": "#,##0.00",
}
_INK = "#1d3a57"
_A4 = 9
_MOST_CHARACTERS = 32_767
_FIRST_FIGURE = 3
_CHARACTERS_A_LINE = 80
_REMARK_WIDTH = 60
#: What a page holds, upright and on its side, at the smallest print that is easily read.
_UPRIGHT_CHARACTERS, _PAGE_CHARACTERS = 130, 270
_PERIOD_KEYS = ("label", "when")
_LIVE = summary.SummaryLine(
    "Formulas",
    "If you change a blue figure, the cash flow, tax, NPV and IRR follow. "
    "The schedule, payback, peak funding and unit costs stay as they were exported.",
)
_HIDDEN = summary.SummaryLine(
    "Inputs", "They are on hidden sheets, which are not printed. Right-click a tab to unhide them."
)


def workbook_bytes(handover: Handover) -> bytes:
    accounts, buffer = handover.result.accounts, io.BytesIO()
    production, cash = tables.production(accounts), tables.cash_flow(accounts)
    details = (tables.units_by_period, tables.development_by_period, tables.stockpiled_by_period)
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        writer = _Writer(book, handover)
        formulas = CashFormulas(cash, handover.project)
        front = writer.summary(formulas)
        writer.table(production, {})
        writer.table(cash, formulas.by_column())
        for table in study_tables(handover.study).values():
            sheet = writer.table(table, {})
            if table.title == TORNADO:
                add_tornado(book, sheet, table, handover.study.sweep_stale)
        for table in (make(accounts) for make in (*details, tables.binding_limits)):
            if len(table):
                writer.table(table, {})
        for table in tables.flow_tables(accounts):
            writer.table(table, {})
        add_charts(book, front, production, cash)
        write_input_sheets(book, input_sheets(handover.project), "Input ", writer.put_away)
    return buffer.getvalue()


class TableWriter:
    def __init__(self, book: Any, mark: str = "") -> None:
        """`mark` is a warning that heads every printed page."""
        self._book, self._mark = book, mark
        self._formats: dict[tuple[Any, ...], Any] = {}

    def _format(self, style: str = "text", /, **more: Any) -> Any:
        key = (style, *more.items())
        if key not in self._formats:
            self._formats[key] = self._book.add_format(
                {"num_format": _NUMBER_FORMATS[style], **more}
            )
        return self._formats[key]

    def _sheet(self, title: str, width: float) -> Any:
        sheet = self._book.add_worksheet(title)
        self.lay_out(sheet, width)
        return sheet

    def lay_out(self, sheet: Any, width: float) -> None:
        """For printing, on as few pages as can be read. The width is in characters."""
        if width > _UPRIGHT_CHARACTERS:
            sheet.set_landscape()
        sheet.set_paper(_A4)
        sheet.set_margins(0.4, 0.4, 0.6, 0.6)
        sheet.fit_to_pages(ceil(width / _PAGE_CHARACTERS), 0)
        sheet.repeat_rows(0)
        sheet.set_footer("&L&A&RPage &P of &N")
        # Ids such as 007 are text on purpose.
        sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
        if self._mark:
            sheet.set_tab_color("#b3261e")
            sheet.set_header("&C" + self._mark[:100].replace("&", "&&"))

    def table(self, table: Table, formulas: dict[str, Formula]) -> Any:
        widths = list(map(_width, table.columns))
        sheet, rows = self._sheet(table.title, sum(widths)), len(table)
        sheet.freeze_panes(1, table.keys)
        sheet.repeat_columns(0, table.keys - 1)
        sheet.set_row(0, 48)
        if not formulas and table.places("period"):
            sheet.autofilter(0, 0, rows, len(table.columns) - 1)
        head = {"bold": True, "font_color": "#ffffff", "bg_color": _INK, "text_wrap": True}
        for place, column in enumerate(table.columns):
            side = "left" if column.style == "text" else "right"
            apart = int(side == "left" and place > 0 and table.columns[place - 1].style != "text")
            look = self._format(**head, align=side, valign="top", indent=apart)
            _put(sheet, 0, place, column.title, look)
            sheet.set_column(place, place, widths[place])
            style, formula = self._format(column.style), formulas.get(column.key)
            if column.key == "remark":
                style = self._format(column.style, text_wrap=True, align="left", indent=1)
            elif apart:
                style = self._format(indent=1)
            for row, value in enumerate(column.values, start=1):
                if formula:
                    sheet.write_formula(row, place, formula(row), style, value)
                elif column.key in _PERIOD_KEYS and str(value).isdecimal():
                    sheet.write_number(
                        row, place, int(str(value)), self._format("year", align="left")
                    )
                elif value or column.key != "period":
                    _put(sheet, row, place, value, style)
            # A row apart, or Excel's filter and sort would take the totals for data.
            style = self._format(column.style, bold=True, top=1)
            sheet.write_blank(rows + 2, place, None, style)
            if column.summed:
                total = f"=SUBTOTAL(109,{xl_range(1, place, rows, place)})"
                sheet.write_formula(rows + 2, place, total, style, column.total)
            elif column.mean is not None:
                sheet.write_number(rows + 2, place, column.mean, style)
        if any(column.summed for column in table.columns):
            _put(sheet, rows + 2, 0, "Total", self._format(bold=True, top=1))
        return sheet


class _Writer(TableWriter):
    def __init__(self, book: Any, handover: Handover) -> None:
        super().__init__(book, handover.mark)
        self._handover = handover
        book.set_properties({"title": handover.title[:255], "comments": handover.warning})

    def summary(self, formulas: CashFormulas) -> Any:
        sheet, handover = self._sheet("Summary", _PAGE_CHARACTERS), self._handover
        sheet.hide_gridlines(2)
        sheet.fit_to_pages(1, 1)
        for column, width in enumerate((48, 25, 12, 3)):
            sheet.set_column(column, column, width)
        _put(sheet, 0, 0, handover.title, self._format(bold=True, font_size=16, font_color=_INK))
        _put(sheet, 1, 0, handover.warning, self._format(bold=True, font_color="#b3261e"))
        figures = summary.summary(handover)
        for row, line in enumerate(figures, start=_FIRST_FIGURE):
            bold = line.label in (summary.NPV, summary.TAXED_NPV)
            look = {"bottom": 1, "bottom_color": "#dde3ea", "bold": bold}
            _put(sheet, row, 0, line.label, self._format(**look))
            sheet.write_blank(row, 2, None, self._format(**look))
            _put(sheet, row, 2, line.unit, self._format(**look, indent=1))
            if line.name not in ("", "PeriodsPerYear"):
                look["font_color"] = "#0000ff"
            if line.name:
                self._book.define_name(line.name, f"=Summary!$B${row + 1}")
            style = self._format(line.style, **look, align="right")
            if formula := formulas.of_summary(line):
                sheet.write_formula(row, 1, formula, style, line.value)
            else:
                _put(sheet, row, 1, line.value, style)
        self._remarks(sheet, _FIRST_FIGURE + len(figures) + 1)
        return sheet

    def put_away(self, sheet: Any, width: float) -> None:
        """The inputs would more than double the printed pages, and are in the keys of the file."""
        self.lay_out(sheet, width)
        sheet.hide()

    def _remarks(self, sheet: Any, row: int) -> None:
        style = self._format("whole", text_wrap=True, valign="top", font_color="#5d6b7a")
        for line in (*summary.remarks(self._handover), _LIVE, _HIDDEN):
            text = f"{line.label}: {line.value}"
            last = row + min(len(text) // _CHARACTERS_A_LINE, 20)
            sheet.merge_range(row, 0, last, 2, "", style)
            _put(sheet, row, 0, text, style)
            row = last + 1


def _width(column: Column) -> int:
    """Room for the header on three lines, and for a total without ####."""
    if column.key == "remark":
        return _REMARK_WIDTH
    sizes = (abs(value) for value in column.values if isinstance(value, float))
    texts = [value for value in column.values if isinstance(value, str)]
    longest = max(map(len, [f"-{sum(sizes):,.1f}", *texts, *column.title.split()]))
    return min(max(longest, len(column.title) // 3 + 2, 8) + 3, 90 if column.key == "name" else 40)


def _put(sheet: Any, row: int, column: int, value: Entry, style: Any) -> None:
    if not isinstance(value, str):
        if value is not None:
            sheet.write_number(row, column, value, style)
    elif value.startswith("<r>") and value.endswith("</r>"):
        # XlsxWriter would copy a text of this form into the file as markup.
        sheet.write_rich_string(row, column, value[0], value[1], value[2:32_000], style)
    elif value:
        sheet.write_string(row, column, value[:_MOST_CHARACTERS], style)
