import pytest
from PySide6.QtCore import QLocale, Qt, QTimer
from PySide6.QtGui import QColor, QGuiApplication
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractSpinBox, QApplication, QLabel, QMessageBox

from slc_desktop.files.imports.tables.cells import parsed
from slc_desktop.mine.cells.reading import fields
from slc_desktop.mine.checks import check_project
from slc_desktop.ui.common.number_box import NumberBox
from slc_desktop.ui.common.theme import colours
from slc_desktop.ui.layout.wizard import NewMineWizard
from slc_desktop.ui.replanning.progress_dialog import ProgressDialog
from slc_desktop.ui.results.period_table import PeriodTable
from slc_desktop.ui.tables.query import matching
from slc_desktop.ui.tables.text import shown
from tests.mines import case, tiny, unit
from tests.ui.driving import show_result, small_result

MINE = case("vein-18")
REFUSED = None


@pytest.fixture(params=["en_US", "de_DE"])
def locale(request):
    QLocale.setDefault(QLocale(request.param))
    yield
    QLocale.setDefault(QLocale.system())


def type_in(box, text):
    box.selectAll()
    QTest.keyClicks(box, text)
    QTest.keyClick(box, Qt.Key.Key_Return)


def field_of(table, key):
    return next(field for field in fields(MINE, table) if field.key == key)


@pytest.mark.parametrize(
    ("decimals", "text", "value"),
    [
        (2, "0,5", 0.5), (2, "2.5", 2.5), (2, "1.234,5", 1234.5), (2, "1,234.5 %", 1234.5),
        (0, "3,600", 3600), (0, "3 600", 3600), (0, "2,5", REFUSED), (0, "2.5", REFUSED),
        (2, "0,005", REFUSED), (0, "12345", REFUSED), (0, "-5", REFUSED), (0, "1o0", REFUSED),
    ],
)  # fmt: skip
def test_a_box_reads_either_mark_or_refuses(locale, decimals, text, value):
    box = NumberBox(0, 5000, 7, decimals, " %")
    type_in(box, text)
    assert (box.confirm(), box.value()) == ((False, 7) if value is REFUSED else (True, value))
    if value is REFUSED:
        assert box.text() == f"{text} %"
    type_in(box, "8")
    assert (box.confirm(), box.value()) == (True, 8)


def test_every_spin_box_is_ours(window):
    NewMineWizard(window), ProgressDialog(window)
    assert {type(box) for box in window.findChildren(QAbstractSpinBox)} == {NumberBox}


def test_a_refused_number_starts_nothing(planner):
    type_in(planner.window.solver_panel.time_limit, "2,5")
    planner.window.solve()
    assert not planner.window.solver.running


def test_the_scale_dialog_waits_for_a_number(locale, planner):
    def answer():
        box = QApplication.activeModalWidget().findChild(NumberBox)
        type_in(box, "2,5x")
        type_in(box, "2,5")

    planner.click(0, "ore_tonnes")
    QTimer.singleShot(0, answer)
    next(command for command in planner.page.grid.commands if "Scale" in command.text).run()
    assert planner.project.units[0].ore_tonnes == pytest.approx(78_760 * 1.025)


@pytest.mark.parametrize(
    ("table", "key", "held", "text", "with_point", "with_comma"),
    [
        ("units", "ore_tonnes", 105_000, "95,000", 95_000, 95_000),
        ("units", "ore_tonnes", 0, "95,000", 95_000, 95_000),
        ("units", "ore_tonnes", 105_000, "95.000", 95, 95_000),
        ("elements", "price", 8500, "9,250", 9250, 9250),
        ("elements", "price", 60, "61,250", REFUSED, 61.25),
        ("development", "length", 850, "1,200", 1200, 1200),
        ("units", "x", 0, "1.200", 1.2, REFUSED),
        ("units", "grades.Cu", 1.1, "1,234", REFUSED, 1.234),
        ("units", "dilution", 0.1, "1", 0.01, 0.01),
        ("units", "dilution", 0.1, "20", 0.2, 0.2),
        ("units", "dilution", 0.1, "12,5", 0.125, 0.125),
        ("units", "dilution", 0.1, "0.5%", 0.005, 0.005),
        ("units", "dilution", 0.1, "0.5", REFUSED, REFUSED),
        ("units", "dilution", 0.1, "120", REFUSED, REFUSED),
    ],
)
def test_a_cell_is_read_as_it_is_meant(table, key, held, text, with_point, with_comma):
    def read(system):
        try:
            return parsed(MINE, field_of(table, key), text, system=system, held=held)
        except ValueError:
            return REFUSED

    assert (read("."), read(",")) == (with_point, with_comma)


@pytest.mark.parametrize("system", ".,")
def test_whatever_a_cell_shows_can_be_typed_back(system):
    for table in ("units", "elements", "development", "limits", "economics"):
        for field in (field for field in fields(MINE, table) if field.kind == "number"):
            values = [0.01, 0.005, 0.12345] if field.spec.fraction else [2.0, 1000.0, 105_000.0]
            values += [] if field.spec.fraction or field.spec.whole else [1.234, 95.125, 1234.5]
            for value in (v for v in values if v <= (field.spec.high or v)):
                text = shown(field, value, None if value.is_integer() else 3)
                assert parsed(MINE, field, text, system=system, held=value) == value, field.key


def test_thousands_can_be_typed_into_the_table(locale, planner):
    planner.click(0, "ore_tonnes")
    planner.type("95,000")
    assert planner.project.units[0].ore_tonnes == 95_000


@pytest.mark.parametrize(
    ("column", "shares"),
    [("0.85\n1", [0.85, 1]), ("85\n1", [0.85, 0.01]), ("0\n1", REFUSED), ("85\n0.9", REFUSED)],
)
def test_a_pasted_column_of_shares_is_read_as_a_whole(planner, column, shares):
    planner.click(0, "recovery")
    planner.paste(column)
    if shares is REFUSED:
        assert "add the percent sign" in planner.refusal
    else:
        assert [unit.recovery for unit in planner.project.units[:2]] == shares


@pytest.mark.parametrize("query", ["ore>95,000", "recovery<85", "recovery<85%", "recovery<0,85"])
def test_the_filter_reads_numbers_as_the_cells_show_them(locale, query):
    mine = tiny([unit("A"), unit("B", ore_tonnes=105_000, recovery=0.8)])
    assert matching(mine.units, fields(mine, "units"), query) == [1]


@pytest.mark.parametrize(("tonnes", "warned"), [(2.8, 1), (28_000, 1), (2800, 0), (0, 0)])
def test_tonnes_that_do_not_fit_the_volume_are_warned_of(tonnes, warned):
    problems = check_project(tiny([unit("A"), unit("B", ore_tonnes=tonnes)]))
    found = [(p.severity, p.row) for p in problems if "volume of 1,000 m³" in p.message]
    assert found == [("warning", 1)] * warned


def test_a_dialog_of_a_table_is_not_painted_as_a_refusal(planner):
    def corner(label):
        return label.grab().toImage().pixelColor(label.width() // 2, 1)

    grid = planner.page.grid
    box = QMessageBox(grid, text="A question")
    box.show()
    assert QColor(colours().error) not in map(corner, box.findChildren(QLabel)[-2:])
    box.close()
    assert corner(grid.bubble) == QColor(colours().error)


def test_the_edit_menu_copies_and_pastes(planner):
    window = planner.window
    planner.click(0, "ore_tonnes")
    window.command("edit.copy").trigger()
    planner.click(1, "ore_tonnes")
    window.command("edit.paste").trigger()
    assert planner.project.units[1].ore_tonnes == 78_760
    planner.page.rows.filter.setFocus()
    window.command("edit.paste").trigger()
    assert planner.page.rows.filter.text().strip() == "78760"

    results = show_result(window, small_result())
    table = results.findChild(PeriodTable)
    results.tabs.setCurrentWidget(table)
    QApplication.processEvents()
    table.setFocus()
    window.command("edit.copy").trigger()
    assert "2250" in QGuiApplication.clipboard().text()
    window.command("edit.paste").trigger()
    assert "first click a cell" in window.statusBar().currentMessage()
