import csv

import pytest
from PySide6.QtCore import Qt, QThread
from PySide6.QtWidgets import QApplication

from slc_desktop.files.project_file import read_project_file
from slc_desktop.mine.inputs.economics import Tax
from slc_desktop.mine.inputs.scenario import Override
from slc_desktop.planning.scenarios.overrides import with_overrides
from tests.mines import case
from tests.two_units import CHEAP, HUNGRY, WIDE, two_units
from tests.ui.driving import edit, press, result_of
from tests.ui.what_if_driving import BEST, click, column, open_solved, pick, retype, settle


@pytest.fixture
def tab(window):
    return window.what_if.scenarios


def shows(qtbot, tab, title, texts):
    def check():
        assert column(tab.table, title) == texts

    qtbot.waitUntil(check)


def press_for(qtbot, tab, button, row=None):
    if row is not None:
        place = tab.table.visualRect(tab.table.model().index(row, 0)).center()
        qtbot.mouseClick(tab.table.viewport(), Qt.MouseButton.LeftButton, pos=place)
    click(tab.buttons[button])
    return QApplication.activeModalWidget()


def ok(dialog):
    click(dialog.buttons.button(dialog.buttons.StandardButton.Ok))


def save_cheap(document, name, **proof):
    project = with_overrides(document.project, [Override(**CHEAP)])
    schedule = result_of(project, draw=BEST).schedule
    document.set_scenario_schedule(name, schedule.model_copy(update=proof))


def test_a_new_tax_reaches_the_solved_scenarios(window, tab, qtbot):
    document = open_solved(window, "what_if", {"Low": [CHEAP]})
    save_cheap(document, "Low")
    shows(qtbot, tab, "NPV (USD)", ["1,750", "875"])
    edit(window, tax=Tax(rate=0.2))
    QApplication.processEvents()
    shows(qtbot, tab, "NPV after tax (USD)", ["1,400", "700"])


def test_a_scenario_is_made_from_controls_in_one_undo_step(window, tab, qtbot):
    document = open_solved(window, "what_if")
    document.select(["Rich", "Poor"])
    dialog = press_for(qtbot, tab, "New…")
    retype(dialog.rows[0].value, "-50")
    click(dialog.add_button)
    second = dialog.rows[1]
    for box, text in (
        (second.table, "Units"),
        (second.input, "Pin"),
        (second.rows, "The 2 selected"),
    ):
        pick(box, text)
    retype(second.value, "perhaps")
    ok(dialog)
    assert "Pin: 'perhaps' is not one of" in dialog.fault.text()
    retype(second.value, "must mine")
    ok(dialog)
    (scenario,) = document.project.scenarios
    pins = [Override(table="units", field="pin", row=row, value="must_mine") for row in BEST]
    assert scenario.overrides == (Override(**CHEAP), *pins)
    assert scenario.id.startswith("Price (all elements) -50%, Pin of Rich, Poor")
    assert not document.stale
    window.command("edit.undo").trigger()
    assert not document.project.scenarios


def test_the_queue_solves_the_base_first_and_the_answers_are_saved(
    window, tab, qtbot, messages, tmp_path
):
    scenarios = {"Odd": [CHEAP | {"row": "Au"}], "Wide": [WIDE], "Hungry": [HUNGRY]}
    window.document.open(two_units(scenarios))
    window.show_page("what_if")
    shows(qtbot, tab, "Status", ["Not solved", "Invalid", "Not solved", "Not solved"])
    click(tab.buttons["Solve All"])
    assert column(tab.table, "Status")[2:] == ["Queued", "Queued"]
    settle(qtbot, window)
    shows(qtbot, tab, "Status", ["Optimal", "Invalid", "Optimal", "Infeasible"])
    assert column(tab.table, "From base (USD)") == ["", "", "250", ""]
    assert "Price of Au -50%: there is no 'Au'" in column(tab.table, "Remark")[1]
    lines = {series.name: list(series.values) for series in tab.charts[0].chart.series}
    assert lines == {"Base": pytest.approx([1500, 1750, 1750]), "Wide": pytest.approx([2000] * 3)}
    messages.paths.append(tmp_path / "mine.slc")
    assert window.files.save()
    assert window.files.open(tmp_path / "mine.slc")
    window.show_page("what_if")
    shows(qtbot, tab, "NPV (USD)", ["1,750", "", "2,000", ""])


def test_an_answer_follows_a_new_name_goes_stale_and_is_deleted(
    window, tab, qtbot, messages, tmp_path
):
    document = open_solved(window, "what_if", {"Low": [CHEAP]})
    save_cheap(document, "Low")
    dialog = press_for(qtbot, tab, "Edit…", 1)
    retype(dialog.name, "Lower")
    ok(dialog)
    shows(qtbot, tab, "NPV (USD)", ["1,750", "875"])
    edit(window, discount_rate=0.5)
    shows(qtbot, tab, "Status", ["Stale", "Stale"])
    assert column(tab.table, "NPV (USD)") == ["", ""]
    window.command("edit.undo").trigger()
    shows(qtbot, tab, "NPV (USD)", ["1,750", "875"])
    press_for(qtbot, tab, "Delete", 1)
    messages.paths.append(tmp_path / "mine.slc")
    assert window.files.save()
    assert not read_project_file(tmp_path / "mine.slc").scenario_schedules


def test_a_misfit_opens_in_the_editor_and_can_be_mended(window, tab, qtbot):
    odd = [{"table": "mills", "field": "size", "value": [1, 2]}, CHEAP | {"row": "Au"}]
    odd += [{"table": "units", "field": "pin", "scale": 2}, WIDE | {"value": "wide"}]
    document = open_solved(window, "what_if", {"Odd": odd})
    dialog = press_for(qtbot, tab, "Edit…", 1)
    ok(dialog)
    assert len(dialog.fault.text().splitlines()) == 4
    pick(dialog.rows[1].rows, "Cu")
    for row in [dialog.rows[0], *dialog.rows[2:]]:
        click(row.remove)
    ok(dialog)
    assert document.project.scenarios[0].overrides == (Override(**CHEAP, row="Cu"),)


def test_a_doubtful_difference_is_flagged_and_text_leaves_as_text(
    window, tab, qtbot, messages, tmp_path
):
    document = open_solved(window, "what_if", {"=1+<b>": [CHEAP]})
    save_cheap(document, "=1+<b>", status="feasible", bound=1800, gap=0.51381)
    shows(qtbot, tab, "From base (USD)", ["", "≈ -875"])
    assert column(tab.table, "Gap (%)") == ["0.00", "51.39"]
    tab.table.setFocus()
    press(window, "Ctrl+C")
    assert "\\@\"'>=1+&lt;b&gt;</td>" in QApplication.clipboard().mimeData().html()
    QApplication.clipboard().clear()
    messages.paths.append(tmp_path / "table.csv")
    tab.table.actions()[1].trigger()
    _, row = csv.DictReader((tmp_path / "table.csv").read_text("utf-8-sig").splitlines())
    assert (row["Scenario"], row["Remark"]) == (
        "'=1+<b>",
        "The difference is smaller than the gaps. The gap is wide: solve it for longer.",
    )


@pytest.mark.parametrize("ending", ["stop", "open", "close"])
def test_the_queue_ends_cleanly(window, tab, qtbot, ending):
    scenarios = two_units({"One": [CHEAP], "Two": [CHEAP]}).scenarios
    project = case("vein-54").model_copy(update={"scenarios": scenarios})
    document, queue = window.document, window.what_if.queue
    document.open(project, result_of(project))
    window.show_page("what_if")
    click(tab.buttons["Solve All"])
    assert column(tab.table, "Status")[1:] == ["Solving…", "Queued"]
    if ending == "stop":
        click(window.what_if.stop_button)
        settle(qtbot, window)
        shows(qtbot, tab, "Status", ["Optimal", "Not solved", "Not solved"])
    elif ending == "open":
        document.open(case("vein-18"))
    else:
        window.close()
    assert not queue.busy
    assert all(task.wait(60_000) for task in QApplication.instance().findChildren(QThread))
    QApplication.processEvents()
    assert not document.scenario_schedules


def test_solving_again_and_stopping_keeps_the_proven_answer(window, tab, qtbot):
    document = open_solved(window, "what_if", {"Low": [CHEAP]})
    save_cheap(document, "Low")
    shows(qtbot, tab, "Status", ["Optimal", "Optimal"])
    press_for(qtbot, tab, "Solve Selected", 1)
    click(window.what_if.stop_button)
    settle(qtbot, window)
    assert document.scenario_schedules["Low"].bound == 875
