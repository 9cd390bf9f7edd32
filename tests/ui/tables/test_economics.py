import pytest

from tests.taxed import taxed_mine


def test_the_economics_sheet_takes_values_by_period_that_follow_the_horizon(planner):
    planner.document.open(taxed_mine(economics={}, tax={}))
    planner.window.show_page("tables")
    planner.open("Economics")
    planner.click_setting("rate")
    planner.type("30%")
    planner.click_setting("discounting")
    planner.paste("Middle")
    planner.click_setting("capital")
    planner.click_in(planner.page.periods.grid, 0, 0)
    planner.paste("900\t800\t70\t60\t50")
    whole = planner.project
    assert (whole.tax.rate, whole.economics.discounting) == (0.3, "middle")
    assert whole.economics.capital == (900, 800, 70, 60, 50)
    planner.open("Project")
    for periods, capital in ((3, (900, 800, 70)), (6, (900, 800, 70, 60, 50, 50))):
        planner.click_setting("periods")
        planner.type(str(periods))
        assert planner.project.economics.capital == capital
    for _ in range(3):
        planner.document.undo_stack.undo()
    assert planner.project.economics.capital == 0


def test_the_price_follows_its_unit_in_one_step(planner):
    old = planner.project
    planner.open("Elements")
    planner.click(0, "priced_per")
    planner.paste("lb")
    (copper,) = planner.project.elements
    assert copper.price == pytest.approx(old.elements[0].price * 0.45359237e-3)
    assert planner.texts("priced_per") == ["lb"]
    assert "converted from t to lb" in planner.window.statusBar().currentMessage()
    planner.document.undo_stack.undo()
    assert planner.project == old
    planner.click(0, "priced_per")
    planner.paste("lb\t4.1")
    assert planner.project.elements[0].price == 4.1
    assert planner.project.elements[0].selling_cost == copper.selling_cost
