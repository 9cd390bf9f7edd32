import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QApplication

from slc_desktop.mine.checks import find_errors
from slc_desktop.ui.tables.sheets import SHEETS
from tests.mines import tiny, unit


def test_a_typed_value_is_one_named_undo_step(planner):
    original = planner.project
    planner.click(2, "ore_tonnes")
    planner.type("91 500")
    assert planner.project.units[2].ore_tonnes == 91_500
    assert planner.steps == ["Edit Ore of MU3"]
    assert planner.page.grid.currentIndex().row() == 3
    planner.press("Ctrl+Z")
    assert planner.project == original
    assert planner.texts("ore_tonnes")[2] == "85,950"


@pytest.mark.parametrize(
    ("key", "text", "reason"),
    [
        ("recovery", "0.85", "could be 0.85% or 85%"),
        ("ore_tonnes", "-5", "negative"),
        ("ore_tonnes", "lots", "not a number"),
        ("ore_tonnes", "5%", "percentage"),
        ("grades.Cu", "1,234", "could be 1234 or 1.234"),
        ("grades.Cu", "120", "above the most allowed, 100"),
        ("id", "MU2", "already in use"),
        ("area", "Z", "no area 'Z'"),
        ("width", "40", "overlap"),
        ("cost_per_tonne", "1;2", "16 periods"),
    ],
)
def test_bad_input_is_refused_in_place(planner, key, text, reason):
    planner.click(0, key)
    planner.type(text)
    assert reason in planner.refusal
    assert planner.page.grid.editing
    planner.press("Esc")
    assert not planner.refusal
    assert not planner.page.grid.editing
    assert planner.steps == []


def test_a_refused_value_can_be_typed_over(planner):
    planner.click(0, "recovery")
    planner.type("0.85")
    planner.type("85%", then="Tab")
    assert planner.project.units[0].recovery == 0.85
    assert planner.page.grid.currentIndex().column() == planner.column("cost_per_tonne")
    planner.press("Shift+Backtab")
    assert planner.page.grid.currentIndex().column() == planner.column("recovery")
    assert not planner.refusal


def test_clicking_away_keeps_a_good_value_and_explains_a_bad_one(planner):
    planner.click(0, "ore_tonnes")
    planner.type("7", then=None)
    planner.click(5, "ore_tonnes")
    planner.type("x", then=None)
    planner.click(9, "ore_tonnes")
    assert planner.steps == ["Edit Ore of MU1"]
    assert "not a number" in planner.refusal


def test_a_rename_keeps_links_and_selection(planner):
    links = len(planner.project.sequence)
    planner.click(0, "id")
    planner.type("<b>007")
    assert planner.steps == ["Rename MU1"]
    assert len(planner.project.sequence) == links
    assert any(link.before == "<b>007" for link in planner.project.sequence)
    assert not find_errors(planner.project)


def test_a_cycle_is_refused_naming_its_units(planner):
    planner.open("Sequence")
    first = planner.project.sequence[0]
    planner.press_button(planner.page.rows.add_button)
    planner.type(first.after, then="Tab")
    planner.type(first.before)
    assert "cycle" in planner.refusal
    assert first.before in planner.refusal
    planner.press("Esc")


@pytest.mark.parametrize(
    "title", ["Elements", "Areas", "Levels", "Units", "Stockpiles", "Targets", "Access kinds"]
)
def test_rows_are_added_and_deleted(planner, title):
    planner.open(title)
    model = planner.page.rows.model
    before = model.rows
    planner.press_button(planner.page.rows.add_button)
    assert len(model.rows) == len(before) + 1
    assert not find_errors(planner.project)
    planner.press("Ctrl+Del")
    assert [row.id for row in model.rows] == [row.id for row in before]
    assert not find_errors(planner.project)
    assert len(planner.steps) == 2


def test_the_last_element_cannot_be_deleted(planner):
    planner.open("Elements")
    planner.click(0, "id")
    planner.press_button(planner.page.rows.delete_button)
    assert "at least one element" in planner.refusal


def test_rare_columns_show_once_asked_for_or_used(planner):
    model = planner.page.rows.model
    assert "pin" not in [field.key for field in model.columns]
    planner.page.rows.all_columns.click()
    planner.click(0, "pin")
    planner.type("never mine")
    planner.page.rows.all_columns.click()
    assert planner.project.units[0].pin == "never_mine"
    assert [field.key for field in model.columns][-2:] == ["cost_per_tonne", "pin"]
    assert (
        model.headerData(planner.column("cost_per_tonne"), Qt.Orientation.Horizontal)
        == "Cost\nUSD/t"
    )


def test_settings_are_edited(planner):
    planner.open("Project")
    planner.click_setting("discount_rate")
    planner.type("8%")
    planner.open("Rules")
    planner.click_setting("finish_started")
    planner.press("Space")
    planner.open("Design, survey")
    planner.click_setting("easting")
    planner.type("-4500")
    planner.open("Limits")
    planner.click_setting("mining.min")
    planner.type("9e9")
    assert "above the maximum" in planner.refusal
    planner.press("Esc")
    project = planner.project
    assert (project.discount_rate, project.rules.finish_started) == (0.08, True)
    assert project.survey.easting == -4500


def test_values_by_period_survive_a_change_of_horizon(planner):
    planner.open("Elements")
    planner.click(0, "price")
    planner.click_in(planner.page.periods.grid, 0, 15)
    planner.type("9000")
    assert planner.project.elements[0].price == (8500,) * 15 + (9000,)
    assert planner.texts("price") == ["8,500 … 9,000"]
    planner.open("Project")
    for periods in ("10", "18"):
        planner.click_setting("periods")
        planner.type(periods)
    assert planner.project.elements[0].price == (8500,) * 15 + (9000,) * 3


def test_a_column_of_periods_is_turned_to_fit_and_equal_values_become_one(planner):
    planner.open("Elements")
    planner.click(0, "price")
    planner.click_in(planner.page.periods.grid, 0, 0)
    planner.paste("7000\n7100\n7200\n")
    assert planner.project.elements[0].price[:4] == (7000, 7100, 7200, 7200)
    planner.press("Ctrl+A")
    planner.press("Ctrl+R")
    assert planner.project.elements[0].price == 7000


def test_sort_filter_and_totals(planner, qtbot):
    rows, header = planner.page.rows, planner.page.grid.horizontalHeader()
    spot = QPoint(header.sectionViewportPosition(planner.column("ore_tonnes")) + 20, 10)
    qtbot.mouseClick(header.viewport(), Qt.MouseButton.LeftButton, pos=spot)
    qtbot.keyClicks(rows.filter, "level=L2 cu > 1.2")
    units = [u for u in planner.project.units if u.level == "L2" and u.grades["Cu"] > 1.2]
    units.sort(key=lambda unit: unit.ore_tonnes)
    assert 1 < len(units) < 6
    assert planner.texts("id") == [unit.id for unit in units]
    tonnes = sum(unit.ore_tonnes for unit in units)
    grade = sum(unit.ore_tonnes * unit.grades["Cu"] for unit in units) / tonnes
    assert rows.totals.texts[planner.column("ore_tonnes")] == f"{tonnes:,.0f}"
    assert rows.totals.texts[planner.column("grades.Cu")] == f"{grade:.3f}"
    planner.click(0, "dilution")
    planner.type("5%")
    assert [unit.id for unit in planner.project.units if unit.dilution] == [units[0].id]


def test_selection_is_shared_both_ways(planner):
    planner.click(1, "x")
    planner.extend(3, "x")
    assert planner.document.selection.units == {"MU2", "MU3", "MU4"}
    planner.document.select(["MU7", "MU9"])
    assert planner.page.grid.selected_rows() == [6, 8]


def test_every_sheet_shows_a_project_full_of_errors(planner):
    project, nan = planner.project, float("nan")
    unit = project.units[0].model_copy(
        update={
            "area": "?",
            "ore_tonnes": nan,
            "x": nan,
            "grades": {"Zn": 1.0},
            "cost_per_tonne": (),
        }
    )
    element = project.elements[0].model_copy(update={"price": (nan, float("inf"))})
    update = {"units": (unit, *project.units), "elements": (element,), "levels": ()}
    planner.document.open(project.model_copy(update=update))
    planner.window.show_page("tables")
    for sheet in SHEETS:
        planner.open(sheet.title)
        planner.page.grab()
    planner.open("Units")
    planner.click(0, "grades.Zn")
    planner.press("Del")
    QApplication.processEvents()
    assert planner.project.units[0].grades == {}


def test_ids_stay_in_sight_when_the_table_scrolls(planner):
    planner.page.rows.all_columns.click()
    model = planner.page.rows.model
    assert model.headerData(2, Qt.Orientation.Vertical) == 3
    planner.click(2, "drawn")
    assert model.headerData(2, Qt.Orientation.Vertical) == "MU3"


def test_a_long_table_shows_edits_and_keeps_its_column_widths(planner):
    planner.document.open(tiny([unit(f"U{number}") for number in range(400)]))
    planner.window.show_page("tables")
    grid, column = planner.page.grid, planner.column("grades.Cu")
    grid.setColumnWidth(column, 123)
    planner.click(1, "grades.Cu")
    planner.type("1.125")
    planner.press("Ctrl+Del")
    assert planner.texts("grades.Cu")[:2] == ["1", "1.125"]
    assert planner.texts("id")[:3] == ["U0", "U1", "U3"]
    assert grid.columnWidth(column) == 123
