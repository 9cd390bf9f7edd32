import shutil
import subprocess

import openpyxl
import pytest
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QApplication

from slc_desktop.files.autosave import read_autosave
from slc_desktop.files.project_file import from_data, read_project_file, write_project_file
from slc_desktop.ui.charts.legend import series_colour
from slc_desktop.ui.common.theme import LIGHT
from tests.studies import studied
from tests.ui.driving import edit
from tests.ui.what_if_driving import answer_period, click, column, settle


@pytest.fixture
def study(empty_window, tmp_path):
    write_project_file(studied(), tmp_path / "mine.slc")
    assert empty_window.files.open(tmp_path / "mine.slc")
    return empty_window


def npvs(qtbot, window):
    window.show_page("what_if")
    table = window.what_if.scenarios.table
    qtbot.waitUntil(lambda: "Checking…" not in column(table, "Status"))
    return dict(zip(column(table, "Scenario"), column(table, "NPV (USD)"), strict=True))


def view(qtbot, window, name):
    tab = window.what_if.scenarios
    tab.table.selectRow(list(npvs(qtbot, window)).index(name))
    click(tab.buttons["View"])


def test_a_viewed_scenario_fills_the_pages_and_never_reaches_the_base(study, qtbot, messages):
    document, bar = study.document, study.what_if.scenario_bar
    base = document.project
    view(qtbot, study, "Cheap")
    assert (document.result.npv, study.solver_panel.value.text()) == (875, "USD 875")
    assert bar.isVisible()
    assert "viewing scenario Cheap" in study.windowTitle()
    assert not (study.files.modified)
    assert not (study.command("import.blocks").isEnabled())
    edit(study, discount_rate=0.5)
    study.solve()
    qtbot.waitUntil(lambda: bool(messages.shown))
    assert not (study.solver.running)
    assert not (document.undo_stack.count())
    assert study.files.save()
    assert study.recovery.autosave().result()
    assert read_project_file(study.files.path) == studied()
    assert from_data(read_autosave(study.recovery.path).data, "test") == studied()
    click(bar.back_button)
    assert document.project is base
    assert (document.result.npv, study.solver_panel.value.text()) == (1750, "USD 1,750")
    assert not (bar.isVisible())
    assert not (study.files.modified)


def test_an_export_of_the_viewed_scenario_says_so(study, qtbot, messages, tmp_path):
    view(qtbot, study, "Wide")
    messages.paths += [tmp_path / "a.xlsx", tmp_path / "a.svg"]
    study.command("export.excel").trigger()
    sheet = openpyxl.load_workbook(tmp_path / "a.xlsx", data_only=True)["Summary"]
    assert (sheet["A2"].value[:13], sheet["B4"].value) == ("SCENARIO Wide", 2000)
    study.command("export.svg").trigger()
    assert ">Scenario: Wide<" in (tmp_path / "a.svg").read_text("utf-8")


def test_a_scenario_becomes_the_base_in_one_undo_step(study, qtbot, messages):
    document, before = study.document, npvs(qtbot, study)
    base = document.project
    view(qtbot, study, "Wide")
    messages.answers.append("Make It the Base")
    click(study.what_if.scenario_bar.make_button)
    assert (document.viewed, document.project.name) == ("", base.name)
    after = {"Base": "2,000", "Former base": "1,750", "Cheap": "875"}
    assert npvs(qtbot, study) == after
    document.undo_stack.undo()
    assert document.project is base
    assert npvs(qtbot, study) == before
    document.undo_stack.redo()
    assert npvs(qtbot, study) == after


def test_a_sweep_that_runs_on_while_a_scenario_is_viewed_is_of_the_base(study, qtbot):
    tab = study.what_if.sensitivity
    tab._left_out = {factor.name for factor in tab._factors()[1:]}
    tab.steps.setValue(1)
    tab.reach.setValue(50)
    tab.run()
    view(qtbot, study, "Cheap")
    settle(qtbot, study)
    assert study.document.viewed
    assert study.files.modified
    cases = study.files.work().sweep.verified().cases.values()
    assert [case.result.npv for case in cases] == pytest.approx([875, 2625])


def test_a_saved_sweep_and_its_bottlenecks_are_shown_again(study, qtbot):
    tab = study.what_if.sensitivity
    study.command("what_if.sensitivity").trigger()
    qtbot.waitUntil(lambda: tab.sweep is not None)
    assert column(tab.table, "NPV (USD)") == ["1,750", "1,400", "2,100"]
    assert not study.files.modified
    study.show_page("why")
    QApplication.processEvents()
    assert "about USD 25" in study.workspace.pages["why"].bottlenecks.map.chart.remarks
    edit(study, discount_rate=0.5)
    assert study.files.save()
    assert study.files.open(study.files.path)
    study.command("what_if.sensitivity").trigger()
    qtbot.waitUntil(lambda: tab.sweep is not None)
    assert all(remark.startswith("STALE") for remark in column(tab.table, "Remark"))


def test_a_roll_forward_leaves_one_npv_on_screen(study):
    answer_period(study, "replan.roll", "Year 2")
    assert (study.document.result.npv, study.solver_panel.value.text()) == (500, "USD 500")
    study.document.undo_stack.undo()
    assert study.solver_panel.value.text() == "USD 1,750"


@pytest.mark.skipif(not shutil.which("pdftoppm"), reason="needs Poppler to read the PDF")
def test_the_report_ends_with_the_study_and_its_tornado_has_bars(study, messages, tmp_path):
    messages.paths.append(path := tmp_path / "a.pdf")
    study.command("export.pdf").trigger()
    text = subprocess.run(["pdftotext", path, "-"], capture_output=True, check=True).stdout.decode()
    assert all(words in text for words in ("Cheap", "2,100", "Bottleneck values"))
    page = str(next(n for n, words in enumerate(text.split("\f"), 1) if "Tornado" in words))
    command = ["pdftoppm", "-r", "20", "-f", page, "-l", page, "-png", path]
    image = QImage.fromData(subprocess.run(command, capture_output=True, check=True).stdout)
    pixels = [image.pixelColor(x, y) for x in range(image.width()) for y in range(image.height())]
    lower = series_colour(LIGHT, 3)
    assert sum(abs(p.hue() - lower.hue()) < 3 and p.saturation() > 200 for p in pixels) > 100
