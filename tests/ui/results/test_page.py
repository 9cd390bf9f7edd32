from xml.etree import ElementTree

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QColor, QGuiApplication, QImage
from PySide6.QtWidgets import QApplication, QLabel

from slc_desktop.mine.inputs.project import Calendar
from slc_desktop.ui.common.theme import LIGHT, apply_theme
from slc_desktop.ui.results.charts import charts_of
from slc_desktop.ui.results.headline import headline
from tests.mines import tiny, unit
from tests.ui.driving import (
    choose_from_context_menu,
    edit,
    result_of,
    show_result,
    small_result,
    stockpiled_result,
    tooltip,
)


def plotted(result, title):
    (chart,) = [chart for chart in charts_of(result) if chart.title == title]
    return {s.name: [None if np.isnan(v) else v for v in s.values] for s in chart.series}


def open_tabs(page):
    tabs = page.tabs
    return [tabs.tabText(index) for index in range(tabs.count()) if tabs.isTabVisible(index)]


def test_the_headline_is_the_hand_worked_one():
    assert {figure.label: figure.value for figure in headline(small_result())} == {
        "NPV": "USD 606",
        "Proven gap": "0.00%",
        "First ore": "Year 2",
        "Mine life": "3 years",
        "Mined, diluted": "2.00 kt",
        "Left behind": "1.00 kt",
        "Cu metal": "30.00 t",
        "All rules": "Verified",
    }


def test_penalties_and_true_mixing_are_reported_apart_from_the_npv():
    shown = {figure.label: figure.value for figure in headline(stockpiled_result())}
    assert shown["NPV"] == "USD 625"
    assert shown["Penalties"] == "USD 450"
    assert shown["True grades add"] == "USD 125"
    assert shown["Gap"] == "Not proven"


def test_the_charts_hold_the_hand_worked_figures():
    result = small_result()
    assert plotted(result, "Plant feed") == {
        "From the mine": [0, 1250, 750],
        "Capacity": [2000, 1500, None],
    }
    assert plotted(result, "Cu head grade")["Diluted"] == [None, 1.8, 1.0]
    assert plotted(result, "drift") == {"Driven": [10, 0, 0], "Maximum": [12, 12, 12]}
    assert plotted(result, "Cash flow")["Net"] == [-100, 2250, 750]
    assert plotted(result, "Cumulative NPV")["Cumulative"] == [-50, 512.5, 606.25]
    result = stockpiled_result()
    assert plotted(result, "ROM inventory")["Closing stock"] == [500, 0, 0]
    assert plotted(result, "ROM Cu reclaim grade")["True grade"] == [None, 2, None]
    assert plotted(result, "Target Mill") == {
        "Delivered": [500, 500, 0],
        "Target": [800, 800, None],
    }


def test_an_axis_in_millions_says_so():
    result = result_of(tiny([unit("U1", ore_tonnes=3e6)]), draw={"U1": (1, 0, 0)})
    assert charts_of(result)[0].unit == "Mt"
    assert plotted(result, "Plant feed") == {"From the mine": [3, 0, 0]}


@pytest.mark.parametrize(
    ("make", "own_tabs"),
    [
        (small_result, ["Development", "Cash flow"]),
        (stockpiled_result, ["Cash flow", "Stockpiles", "Targets"]),
        (lambda: result_of(tiny([unit("Left")], periods=1)), ["Cash flow"]),
    ],
)
def test_the_tabs_are_those_the_project_has_a_use_for_and_all_paint(window, make, own_tabs):
    page = show_result(window, make())
    assert open_tabs(page) == ["Gantt", "Production", *own_tabs, "Period table"]
    for index in range(page.tabs.count()):
        page.tabs.setCurrentIndex(index)
        page.grab()


def test_a_result_is_stale_from_an_edit_until_its_undo(window):
    page = show_result(window, small_result())
    assert not page.stale_banner.isVisible()
    edit(window, discount_rate=0.1)
    assert page.stale_banner.isVisible()
    assert window.statusBar().schedule.text() == "Schedule is stale"
    assert window.document.result.npv == 606.25
    window.document.undo_stack.undo()
    assert not page.stale_banner.isVisible()


def test_a_new_currency_or_first_year_relabels_a_current_result(window):
    page = show_result(window, small_result())
    edit(window, currency="SEK", calendar=Calendar(periods=3, start_year=2031))
    assert not page.stale_banner.isVisible()
    assert {"SEK 606", "2032"} <= {label.text() for label in page.cards.findChildren(QLabel)}


def test_the_period_table_copies_with_its_headers(window, qtbot):
    page = show_result(window, small_result())
    page.tabs.setCurrentWidget(page.period_table)
    model = page.period_table.model()
    row = model.names.index("Cumulative NPV (USD)")
    assert model.index(row, 3).data() == "606"
    assert model.index(model.names.index("Cash flow (USD)"), 0).data() == "2,900"
    assert model.index(model.names.index("Cu head grade, diluted (%)"), 0).data() == "1.50"
    page.period_table.setFocus()
    page.period_table.selectRow(row)
    qtbot.keyClick(page.period_table, Qt.Key.Key_C, Qt.KeyboardModifier.ControlModifier)
    copied = QGuiApplication.clipboard().text().replace(",", ".")
    assert copied == "\tTotal\tYear 1\tYear 2\tYear 3\nCumulative NPV (USD)\t\t-50\t512.5\t606.25\n"


def cash_flow_view(window):
    page = show_result(window, small_result())
    page.tabs.setCurrentWidget(page.chart_tabs["Cash flow"])
    QApplication.processEvents()
    return page.chart_tabs["Cash flow"].views[0]


def test_a_chart_tells_the_figures_under_the_mouse(window):
    view = cash_flow_view(window)
    assert "Year 2\nNet revenue: 2,250 USD" in tooltip(view, QPoint(view.width() // 2, 100))


def test_a_chart_is_copied_in_light_colours_whatever_the_theme(window):
    view = cash_flow_view(window)
    apply_theme("dark")
    choose_from_context_menu(view, "Copy Chart")
    image = QGuiApplication.clipboard().image()
    assert image.pixelColor(5, image.height() - 5) == QColor("white")
    assert image.pixelColor(image.width() // 2, image.height() // 2) == QColor(LIGHT.series[0])


def test_the_gantt_and_the_charts_export_as_svg_and_png(window, messages, tmp_path):
    def svg_texts():
        messages.paths.append(tmp_path / "chart.svg")
        window.command("export.svg").trigger()
        return {
            text.strip() for text in ElementTree.parse(tmp_path / "chart.svg").getroot().itertext()
        }

    show_result(window, small_result())
    assert {"<b>U1", "25%", "75%"} <= svg_texts()
    cash_flow_view(window)
    assert {"Cash flow", "Cumulative NPV", "Net revenue", "2,000"} <= svg_texts()
    messages.paths.append(tmp_path / "chart")
    window.command("export.png").trigger()
    assert QImage(tmp_path / "chart.png").width() == 1600
