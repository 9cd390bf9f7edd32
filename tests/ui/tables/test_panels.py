import pytest


@pytest.fixture
def panel(planner):
    planner.window.workspace.show_dock("properties")
    return planner.properties


def shown(panel, key):
    row = [field.key for _, field in panel.model.lines].index(key)
    return panel.model.index(row, 0).data()


def test_many_units_are_set_and_scaled_at_once(planner, panel):
    before = planner.project.units
    planner.document.select(["MU1", "MU7"])
    assert (shown(panel, "cost_per_tonne"), shown(panel, "recovery")) == ("mixed", "90%")
    planner.click_setting("cost_per_tonne", panel.grid)
    planner.press("F2")
    planner.press("Return")
    assert planner.steps == []
    planner.click_setting("cost_per_tonne", panel.grid)
    planner.type("40")
    planner.click_setting("ore_tonnes", panel.grid)
    planner.press_button(panel.scale_button)
    after = planner.project.units
    for row in (0, 6):
        assert after[row].cost_per_tonne == 40
        assert after[row].ore_tonnes == pytest.approx(before[row].ore_tonnes * 1.1)
    assert after[1:6] == before[1:6]
    assert planner.steps == ["Edit Cost of 2 rows", "Scale Ore of 2 rows"]


def test_scaling_past_a_limit_is_refused(planner, panel):
    planner.document.select(["MU1"])
    planner.click_setting("recovery", panel.grid)
    panel.percent.setValue(20)
    planner.press_button(panel.scale_button)
    assert "Recovery of MU1: 108.0% would be above 100%" in planner.refusal


def test_typing_does_not_carry_over_to_another_selection(planner, panel):
    planner.document.select(["MU1"])
    planner.click_setting("ore_tonnes", panel.grid)
    planner.type("5", then=None)
    planner.document.select(["MU2"])
    planner.click(8, "x")
    assert planner.project.units[1].ore_tonnes == 83_110


def test_a_renamed_unit_stays_selected(planner, panel):
    planner.document.select(["MU1"])
    planner.click_setting("id", panel.grid)
    planner.type("West")
    assert planner.document.selection.units == {"West"}
    assert panel.title.text() == "West"


def test_a_typed_length_shows_as_overridden(planner, panel):
    planner.document.select(headings=[planner.project.development[0].key])
    planner.click_setting("follows_geometry", panel.grid)
    planner.press("Space")
    assert shown(panel, "length") == "325"
    planner.click_setting("length", panel.grid)
    planner.type("400")
    assert shown(panel, "length") == "400 (overridden)"


def test_a_problem_is_listed_live_and_a_click_goes_to_its_cell(planner, qtbot):
    units = list(planner.project.units)
    units[11] = units[11].model_copy(update={"drawn": 85.0})
    planner.window.workspace.show_dock("problems")
    qtbot.keyClicks(planner.page.rows.filter, "L1")
    planner.window.show_page("results")
    planner.document.apply("Spoil", planner.project.model_copy(update={"units": tuple(units)}))
    listing = planner.problems.list
    qtbot.waitUntil(lambda: listing.topLevelItemCount() == 1)
    planner.click_at(listing, listing.visualItemRect(listing.topLevelItem(0)))
    assert planner.document.selection.units == {"MU12"}
    planner.type("0")
    assert planner.project.units[11].drawn == 0
    qtbot.waitUntil(lambda: listing.topLevelItemCount() == 0)
