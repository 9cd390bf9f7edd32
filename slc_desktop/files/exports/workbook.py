"""The Excel workbook for finance. Its cash flow, tax, NPV and IRR are live formulas."""

import io
from typing import Any

import xlsxwriter
from xlsxwriter.utility import xl_range

from slc_desktop.files.exports import summary, tables
from slc_desktop.files.exports.handover import Handover
from slc_desktop.files.exports.tables import Table
from slc_desktop.files.exports.workbook_charts import add_charts
from slc_desktop.files.exports.workbook_formulas import CashFormulas, Formula
from slc_desktop.files.imports.workbook.sheets import input_sheets
from slc_desktop.files.imports.workbook.transfer import write_input_sheets
from slc_desktop.schedule.tables import Column, Entry

_NUMBER_FORMATS = {
    "text": "@",
    "whole": "#,##0;[Red]-#,##0;0",
    "metres": "#,##0.0",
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
_LIVE = summary.SummaryLine(
    "Formulas",
    "If you change a blue figure, the cash flow, tax, NPV and IRR follow. "
    "The schedule, payback, peak funding and unit costs stay as they were exported.",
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
        for table in (make(accounts) for make in (*details, tables.binding_limits)):
            if len(table):
                writer.table(table, {})
        for table in tables.flow_tables(accounts):
            writer.table(table, {})
        add_charts(book, front, production, cash)
        write_input_sheets(book, input_sheets(handover.project), "Input ")
    return buffer.getvalue()


class TableWriter:
    def __init__(self, book: Any, stale: bool = False) -> None:
        self._book, self._stale = book, stale
        self._formats: dict[tuple[Any, ...], Any] = {}

    def _format(self, style: str = "text", /, **more: Any) -> Any:
        key = (style, *more.items())
        if key not in self._formats:
            self._formats[key] = self._book.add_format(
                {"num_format": _NUMBER_FORMATS[style], **more}
            )
        return self._formats[key]

    def _sheet(self, title: str) -> Any:
        sheet = self._book.add_worksheet(title)
        sheet.set_landscape()
        sheet.set_paper(_A4)
        sheet.set_footer("&L&A&RPage &P of &N")
        # Period labels and ids such as 007 are text on purpose.
        sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
        if self._stale:
            sheet.set_tab_color("#b3261e")
            sheet.set_header("&CSTALE: the inputs have changed since this schedule was solved")
        return sheet

    def table(self, table: Table, formulas: dict[str, Formula]) -> None:
        sheet, rows = self._sheet(table.title), len(table)
        sheet.freeze_panes(1, table.keys)
        sheet.repeat_rows(0)
        sheet.repeat_columns(0, table.keys - 1)
        sheet.set_row(0, 48)
        if not formulas and table.places("period"):
            sheet.autofilter(0, 0, rows, len(table.columns) - 1)
        else:
            sheet.fit_to_pages(1, 0)
        head = {"bold": True, "font_color": "#ffffff", "bg_color": _INK, "text_wrap": True}
        for place, column in enumerate(table.columns):
            side = "left" if column.style == "text" else "right"
            _put(sheet, 0, place, column.title, self._format(**head, align=side, valign="top"))
            sheet.set_column(place, place, _width(column))
            style, formula = self._format(column.style), formulas.get(column.key)
            if column.key == "remark":
                sheet.set_column(place, place, _CHARACTERS_A_LINE)
                style = self._format(column.style, text_wrap=True, align="left")
            for row, value in enumerate(column.values, start=1):
                if formula:
                    sheet.write_formula(row, place, formula(row), style, value)
                elif value or column.key != "period":
                    _put(sheet, row, place, value, style)
            # A row apart, or Excel's filter and sort would take the totals for data.
            style = self._format(column.style, bold=True, top=1)
            sheet.write_blank(rows + 2, place, None, style)
            if column.summed:
                total = f"=SUBTOTAL(109,{xl_range(1, place, rows, place)})"
                sheet.write_formula(rows + 2, place, total, style, column.total)
        if any(column.summed for column in table.columns):
            _put(sheet, rows + 2, 0, "Total", self._format(bold=True, top=1))


class _Writer(TableWriter):
    def __init__(self, book: Any, handover: Handover) -> None:
        super().__init__(book, handover.stale)
        self._handover = handover
        book.set_properties({"title": handover.title[:255], "comments": handover.warning})

    def summary(self, formulas: CashFormulas) -> Any:
        sheet, handover = self._sheet("Summary"), self._handover
        sheet.hide_gridlines(2)
        sheet.fit_to_pages(1, 0)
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

    def _remarks(self, sheet: Any, row: int) -> None:
        style = self._format("whole", text_wrap=True, valign="top", font_color="#5d6b7a")
        for line in (*summary.remarks(self._handover), _LIVE):
            text = f"{line.label}: {line.value}"
            last = row + min(len(text) // _CHARACTERS_A_LINE, 20)
            sheet.merge_range(row, 0, last, 2, "", style)
            _put(sheet, row, 0, text, style)
            row = last + 1


def _width(column: Column) -> int:
    """Room for the header on three lines, and for a total without ####."""
    sizes = (abs(value) for value in column.values if isinstance(value, float))
    texts = [value for value in column.values if isinstance(value, str)]
    longest = max(map(len, [f"-{sum(sizes):,.1f}", *texts, *column.title.split()]))
    return min(max(longest, len(column.title) // 3 + 2, 8) + 3, 40)


def _put(sheet: Any, row: int, column: int, value: Entry, style: Any) -> None:
    if not isinstance(value, str):
        if value is not None:
            sheet.write_number(row, column, value, style)
    elif value.startswith("<r>") and value.endswith("</r>"):
        # XlsxWriter would copy a text of this form into the file as markup.
        sheet.write_rich_string(row, column, value[0], value[1], value[2:32_000], style)
    elif value:
        sheet.write_string(row, column, value[:_MOST_CHARACTERS], style)
