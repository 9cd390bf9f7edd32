"""The keys of the project file, such as vent_raise or processing.min, are not for reading."""

import io
import json
import re
import shutil
import subprocess

import openpyxl
import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QApplication,
    QComboBox,
    QLabel,
    QPlainTextEdit,
    QTableView,
    QTabWidget,
    QTreeView,
)

from slc_desktop.bundled import SAMPLES
from slc_desktop.files.exports.handover import hand_over_study
from slc_desktop.files.exports.workbook import workbook_bytes
from slc_desktop.files.project_file import ProjectFile, from_data
from slc_desktop.mine.cells.labels import worded
from slc_desktop.mine.checks import find_errors
from slc_desktop.planning.solving import solve
from slc_desktop.ui.charts.view import ChartView
from slc_desktop.ui.exporting.report import report_bytes
from slc_desktop.ui.tables.grid import CellGrid
from slc_desktop.ui.tables.page import TablesPage
from slc_desktop.ui.whatif.scenario_dialog import ScenarioDialog

KEY = re.compile(r"\b[a-z]+(?:_[a-z]+)+\b|\b[a-z]+\.(?:min|max|Cu)\b")


def sample():
    data = json.loads((SAMPLES / "decline.slc").read_text("utf-8"))
    data["rules"]["head_grade_basis"] = "in_situ"
    data["stockpiles"] = [{"id": "ROM", "reclaim_grades": {"Cu": 0.6, "Au": 0.2}}]
    longer = {"table": "development", "row": "vent_raise L1", "field": "length", "scale": 2}
    data["scenarios"] += [
        {"id": "Longer", "overrides": [longer]},
        {
            "id": "Hungry",
            "overrides": [{"table": "limits", "field": "processing.min", "value": 9e9}],
        },
        {"id": "Lost", "overrides": [{"table": "units", "field": "grades.old_metal", "scale": 2}]},
    ]
    return data


@pytest.fixture(scope="module")
def result():
    return solve(from_data(sample(), "test").project, time_limit=60, gap=0.5)[1]


def keys_in(texts):
    return {text[:120] for text in texts if isinstance(text, str) and KEY.search(text)}


def texts_of(root):
    for widget in root.findChildren(QLabel) + root.findChildren(QAbstractButton):
        yield from (widget.text(), widget.toolTip())
    for box in root.findChildren(QComboBox):
        yield from map(box.itemText, range(box.count()))
    for log in root.findChildren(QPlainTextEdit):
        yield log.toPlainText()
    for chart in filter(None, (view.chart for view in root.findChildren(ChartView))):
        yield from (chart.title, *chart.rows, *(series.name for series in chart.series))
    for view in root.findChildren(QAbstractItemView):
        if (
            view.isVisible()
            and isinstance(view, QTableView | QTreeView)
            and (model := view.model())
        ):
            for column in range(model.columnCount(view.rootIndex())):
                yield model.headerData(column, Qt.Orientation.Horizontal)
                field = (
                    model.field_at(0, column)
                    if isinstance(view, CellGrid) and model.rowCount()
                    else None
                )
                # The table of kinds is where their ids are given.
                if not (field and field.key == "id"):
                    for row in range(model.rowCount(view.rootIndex())):
                        cell = model.index(row, column)
                        yield from (cell.data(), cell.data(Qt.ItemDataRole.ToolTipRole))


def tour(window):
    for dock in window.workspace.docks:
        window.workspace.show_dock(dock)
        QApplication.processEvents()
        yield from texts_of(window.workspace.docks[dock])
    for name, page in window.workspace.pages.items():
        window.show_page(name)
        QApplication.processEvents()
        yield from texts_of(page)
        for tabs in page.findChildren(QTabWidget):
            for index in filter(tabs.isTabVisible, range(tabs.count())):
                tabs.setCurrentIndex(index)
                QApplication.processEvents()
                yield from texts_of(tabs)
        if isinstance(page, TablesPage):
            for row in range(page.sheets.count()):
                page.sheets.setCurrentRow(row)
                yield from texts_of(page)


def test_the_window_shows_none(empty_window, result, qtbot):
    document = empty_window.document
    document.open(result.project, result)
    document.select([], [h.key for h in result.project.development if h.kind == "vent_raise"][:1])
    cases = empty_window.what_if.scenarios.cases
    qtbot.waitUntil(lambda: None not in cases.cases())
    texts = list(tour(empty_window))
    for scenario in result.project.scenarios:
        texts += texts_of(ScenarioDialog(empty_window, document, scenario))
    assert "Ventilation raise" in texts
    assert not keys_in(texts)


def test_no_message_about_wrong_inputs_shows_one(empty_window, messages):
    data = sample()
    data["limits"]["processing"]["min"] = 9e9
    data["limits"]["development"]["vent_raise"]["max"] = -1
    data["units"][0] |= {"ore_tonnes": -1, "grades": {"Cu": 200}}
    data["development_links"][0]["lag"] = -1
    next(h for h in data["development"] if h["kind"] == "vent_raise")["area"] = "A1"
    project = from_data(data | {"discount_rate": 10}, "test").project
    empty_window.document.open(project)
    empty_window.solve()
    empty_window.command("export.lp").trigger()
    assert len(messages.shown) == 2
    assert len(keys_in(map(str, find_errors(project)))) >= 6
    assert not keys_in([*messages.shown, *map(str, worded(project, find_errors(project)))])


def test_the_workbook_shows_none_and_its_figures_reconcile(result):
    content = workbook_bytes(hand_over_study(ProjectFile(result.project, result.schedule)))
    book = openpyxl.load_workbook(io.BytesIO(content), data_only=True)
    shown = (sheet for sheet in book if sheet.sheet_state == "visible")
    assert not keys_in(cell for sheet in shown for row in sheet.values for cell in row)
    summary = {row[0]: row[1] for row in book["Summary"].values}
    whole = sum(unit.diluted_tonnes for unit in result.project.units)
    assert summary["Mined"] + summary["Left behind in the units"] == pytest.approx(whole)
    total = {column[0]: column[-1] for column in book["Production"].iter_cols(values_only=True)}
    grade = total["Cu head grade, diluted (%)"]
    assert total["Plant feed (t)"] * grade / 100 * 0.88 == pytest.approx(total["Cu recovered (t)"])
    assert summary["Cu head grade, diluted, life of mine"] == pytest.approx(grade)
    assert total["Cu grade in situ (%)"] > grade


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs Poppler to read the PDF")
def test_the_report_shows_none_and_its_cover_is_not_cut_short(result):
    content = report_bytes(hand_over_study(ProjectFile(result.project, result.schedule)))
    read = subprocess.run(["pdftotext", "-", "-"], input=content, capture_output=True, check=True)
    text = read.stdout.decode()
    assert not keys_in(text.splitlines())
    assert "…" not in text.partition("\f")[0]


def test_a_kind_is_found_and_typed_by_the_name_that_is_shown(empty_window):
    empty_window.document.open(from_data(sample(), "test").project)
    model = empty_window.workspace.pages["tables"].rows.model
    model.show_table("development_links")
    model.query = "ventilation"
    model.rearrange()
    assert model.rowCount() == 2
    model.enter({(1, 0): "Decline"})
    assert empty_window.document.project.development_links[1].before == "decline"
