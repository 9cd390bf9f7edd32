from xml.etree.ElementTree import fromstring

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from slc_desktop.planning.scenarios.cases import Case, case_of
from slc_desktop.planning.sensitivity import Point, Sweep, factors_of, spread
from slc_desktop.schedule.result import verify
from slc_desktop.schedule.schedule import Schedule
from tests.two_units import two_units
from tests.ui.driving import edit
from tests.ui.what_if_driving import BEST, click, column, open_solved, retype, settle


@pytest.fixture
def tab(window):
    return window.what_if.sensitivity


def texts(view):
    """Those that reach the picture: the titles, then each row's name and its notes."""
    chart = view.chart
    drawn = {text.strip() for text in fromstring(view.picture().file_bytes(".svg")).itertext()}
    listed = [chart.title, *chart.x_label.split("   ")]
    for row, name in enumerate(chart.rows):
        listed += [name, *(note.text for note in chart.notes if round(note.y) == row)]
    return [text for text in listed if any(text in each for each in drawn)]


def test_a_sweep_optimises_again_and_shows_an_infeasible_end(window, tab, qtbot):
    open_solved(window, "what_if", limits={"processing": {"min": [800, 0, 0], "max": 1000}})
    window.command("what_if.sensitivity").trigger()
    for name in ("None", "Processing capacity"):
        tab.inputs.menu().aboutToShow.emit()
        next(each for each in tab.inputs.menu().actions() if each.text() == name).trigger()
    retype(tab.reach, "50")
    qtbot.keyClick(tab.steps, Qt.Key.Key_Down)
    assert tab.note.text() == "2 solves, 2 min 00 s at most"
    click(tab.run_button)
    settle(qtbot, window)
    # With 1,500 t a period: 3,500 / 2 + 500 / 4.
    assert column(tab.table, "NPV (USD)") == ["1,750", "", "1,875"]
    assert "minimum 800 is above the maximum 500" in column(tab.table, "Remark")[1]
    assert "-50%: invalid" in texts(tab.tornado)
    edit(window, discount_rate=0.5)
    assert all(remark.startswith("STALE") for remark in column(tab.table, "Remark"))
    assert "STALE: Spider" in texts(tab.spider)


def test_the_charts_rank_by_swing_and_admit_what_is_missing(window, tab):
    project = two_units()
    price, grade, cost = factors_of(project)[:3]

    def solved(draw, bound):
        return case_of(verify(project, Schedule(draw=draw, bound=bound)))

    cases = {
        Point(grade, -0.2): Case("infeasible"),
        Point(grade, -0.1): solved({}, 100),
        Point(price, -0.2): solved({"Rich": (1, 0, 0)}, None),
    }
    sweep = Sweep(project, [cost, price, grade], spread(0.2, 2), solved(BEST, 1750), cases)
    for chart in (tab.tornado, tab.spider):
        chart.show_sweep(sweep, False)
    written = texts(tab.tornado)
    assert [text for text in written if text.startswith(("Cu", "Op", "-20", "gap"))] == [
        "Cu grade", "-20%: infeasible; bar is -10%", "Cu price", "gap not proven",
        "Operating cost", "-20%: not solved",
    ]  # fmt: skip
    assert any("× no schedule" in text for text in texts(tab.spider))


def test_a_project_with_errors_is_not_swept(window, tab, messages):
    edit(window, discount_rate=-1)
    window.command("what_if.sensitivity").trigger()
    QApplication.processEvents()
    click(tab.run_button)
    assert "Correct 1 error" in messages.shown[0]
    assert tab.sweep is None
