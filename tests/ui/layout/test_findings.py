import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel

from slc_desktop.mine.edits.records import changed
from slc_desktop.mine.inputs.rows import Link
from slc_desktop.mine.templates.starting import lay_out
from slc_desktop.ui.layout.colouring import FINDING, colouring
from slc_desktop.ui.layout.findings import FindingsPanel
from tests.caves import scheduled, section
from tests.ui.driving import edit, show_result


def undercut():
    mine = changed(lay_out(section(["a c", "b d"], d={"grades": {"Cu": 9.0}})), development=())
    mine = changed(mine, sequence=tuple(k for k in mine.sequence if k.kind == "vertical"))
    return scheduled(mine, a=(0.5, 0.1, 0.4), b=(0, 1), c=(0.5,), d=(0, 0, 1))


@pytest.fixture
def panel(window, qtbot):
    page = show_result(window, undercut())
    qtbot.mouseClick(page.findings_button, Qt.MouseButton.LeftButton)
    panel = window.findChild(FindingsPanel)
    qtbot.waitUntil(lambda: panel.list.count() == 2)
    return panel


def cards(window):
    return [label.text() for label in window.results.cards.findChildren(QLabel)]


def test_findings_stand_beside_verified(window, panel):
    shown = cards(window)
    assert shown[shown.index("Verified") + 2 :][:3] == ["Cave check", "2 findings", "from year 2"]
    window.workspace.show_dock("solver")
    assert "2 findings (undercut and abandoned)" in window.solver_panel.cave.text()


def test_a_click_shows_the_units_and_the_period_on_the_layout(window, panel, qtbot):
    for row, units, period in ((1, {"c"}, 2), (0, {"b"}, 1)):
        place = panel.list.visualItemRect(panel.list.item(row)).center()
        qtbot.mouseClick(panel.list.viewport(), Qt.MouseButton.LeftButton, pos=place)
        assert (window.document.selection.units, window.document.period) == (units, period)
    assert window.workspace.pages["layout"].isVisible()


def test_a_stale_finding_selects_only_the_units_that_are_left(window, panel):
    units = tuple(unit for unit in window.document.project.units if unit.id != "b")
    edit(window, units=units, sequence=())
    panel.list.setCurrentRow(0)
    assert not window.document.selection.units
    assert "inputs have changed" in panel.advice.text()


def test_the_layout_is_coloured_by_finding(window):
    result = undercut()
    colours = colouring(result.project, FINDING, result)
    named = [colours.classes[shade][0] for shade in colours.shades]
    assert named == ["No finding", "Abandoned", "Undercut", "No finding"]
    window.document.open(result.project, result)
    page = window.workspace.pages["layout"]
    page.state.set_colour_by(FINDING)
    image = page.long.grab().toImage()
    painted = {
        image.pixel(x, y) for x in range(0, image.width(), 9) for y in range(0, image.height(), 9)
    }
    assert {colour.rgb() for colour in colours.palette} <= painted


def test_the_button_switches_the_rules_on_in_one_step_and_solves(window, panel, qtbot):
    document, before = window.document, window.document.project
    with qtbot.waitSignal(window.solver.finished, timeout=60_000):
        qtbot.mouseClick(panel.button, Qt.MouseButton.LeftButton)
    assert document.project.rules.stay_behind
    assert document.current_result.npv > 0
    assert window.solver_panel.cave.text() == "Cave check: No findings."
    assert "No findings" in cards(window)
    window.workspace.show_dock("cave")
    qtbot.waitUntil(lambda: panel.verdict.text().startswith("No findings"))
    assert not panel.button.isVisible()
    document.undo_stack.undo()
    assert document.project == before
    assert not document.undo_stack.canUndo()


def test_rules_that_would_close_a_cycle_are_refused(window, qtbot, messages):
    upwards = Link(before="c", after="b", kind="horizontal", by_hand=True)
    mine = changed(section(["ab", "c"]), sequence=(upwards,))
    show_result(window, scheduled(mine, c=(1,))).findings_button.click()
    panel = window.findChild(FindingsPanel)
    qtbot.waitUntil(panel.button.isVisible)
    panel.button.click()
    assert "cycle" in messages.shown[0]
    assert window.document.project == mine
    assert not window.solver.running
