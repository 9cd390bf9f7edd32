"""Excel's own charts, on the summary sheet. Users' text reaches them only through cells."""

from collections.abc import Iterator
from itertools import cycle
from typing import Any

from slc_desktop.files.exports.tables import Table

_COLOURS = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#999999")
_WIDTH, _HEIGHT, _GAP = 560, 300, 10


def add_charts(book: Any, sheet: Any, production: Table, cash: Table) -> None:
    for index, chart in enumerate(_charts(book, production, cash)):
        row, column = divmod(index, 2)
        offsets = {"x_offset": column * (_WIDTH + _GAP), "y_offset": row * (_HEIGHT + _GAP)}
        sheet.insert_chart(3, 4, chart, offsets)


def add_tornado(book: Any, sheet: Any, table: Table, stale: bool) -> None:
    """Under its table."""
    chart = book.add_chart({"type": "bar"})
    for place, colour in zip(table.places("end"), (_COLOURS[1], _COLOURS[0]), strict=True):
        look = {"fill": {"color": colour}, "gap": 60, "overlap": 0}
        chart.add_series(_series(table, place) | look)
    chart.set_title({"name": "STALE: " * stale + "Tornado", "name_font": {"size": 12}})
    chart.set_y_axis({"reverse": True, "label_position": "low"})
    chart.set_x_axis({"num_format": "#,##0"})
    chart.set_legend({"position": "bottom"})
    chart.set_size({"width": 760, "height": 160 + 32 * len(table)})
    sheet.insert_chart(len(table) + 4, 0, chart)


def _series(table: Table, place: int) -> dict[str, Any]:
    return {
        "name": [table.title, 0, place],
        "categories": [table.title, 1, 0, len(table), 0],
        "values": [table.title, 1, place, len(table), place],
    }


def _charts(book: Any, production: Table, cash: Table) -> Iterator[Any]:
    at = production.places
    money = cash.places("cash"), cash.places("cumulative") + cash.places("taxed cumulative")
    yield _chart(book, cash, "Cash flow and cumulative NPV", *money)
    yield _chart(book, production, "Tonnes", at("mined") + at("feed"), at("capacity"))
    for place in at("grade"):
        yield _chart(book, production, "Head grade", [place], [], "General")
    yield _chart(book, production, "Development", at("metres"), [], stacked=True)
    if at("stock"):
        yield _chart(book, production, "Stockpiles", at("stock"), [], stacked=True)


def _chart(
    book: Any,
    table: Table,
    title: str,
    bars: list[int],
    lines: list[int],
    number_format: str = "#,##0",
    *,
    stacked: bool = False,
) -> Any:
    colours = cycle(_COLOURS)
    chart = book.add_chart({"type": "column"} | ({"subtype": "stacked"} if stacked else {}))
    for place in bars:
        chart.add_series(_series(table, place) | {"fill": {"color": next(colours)}, "gap": 50})
    if lines:
        overlay = book.add_chart({"type": "line"})
        for place in lines:
            overlay.add_series(
                _series(table, place) | {"line": {"color": next(colours), "width": 2}}
            )
        chart.combine(overlay)
    chart.set_title({"name": title, "name_font": {"size": 12}})
    chart.set_x_axis({"name": table.columns[0].title, "label_position": "low"})
    grid = {"visible": True, "line": {"color": "#dde3ea"}}
    chart.set_y_axis({"num_format": number_format, "major_gridlines": grid, "line": {"none": True}})
    chart.set_legend({"position": "bottom"})
    chart.set_chartarea({"border": {"color": "#dde3ea"}})
    chart.set_size({"width": _WIDTH, "height": _HEIGHT})
    return chart
