"""Stockpiles, targets, optional rules and own access, from the tables to the results."""

import pytest

from slc_desktop.ui.results.charts import charts_of
from slc_desktop.ui.results.headline import headline
from tests.mines import tiny, unit
from tests.two_units import two_units
from tests.ui.tables.conftest import Planner
from tests.ui.what_if_driving import open_solved, solved


def planner_of(window, project):
    window.document.open(project)
    return Planner(window)


def fill(planner, row, **texts):
    for key, text in texts.items():
        planner.click(row, key)
        planner.type(text)
    assert not planner.refusal


def cards(result):
    return {figure.label: figure.value for figure in headline(result)}


def test_a_stockpile_lets_the_rich_unit_go_first(window, qtbot):
    link = {"before": "Poor", "after": "Rich", "kind": "vertical"}
    planner = planner_of(window, two_units(sequence=[link], rules={"vertical_fraction": 1}))
    window.command("mine.stockpile").trigger()
    planner.type("1")
    (pile,) = planner.project.stockpiles
    assert (pile.reclaim_grades, pile.capacity, pile.processing_cost) == ({"Cu": 0.99}, 1000, 1)
    fill(planner, 0, processing_cost="0", rehandling_cost="0.1")
    result = solved(qtbot, window)
    # Both are drawn at once and the poor one waits: 3,000 / 2 + (990 - 100) / 4.
    assert result.npv == pytest.approx(1722.5, abs=0.2)
    stock = charts_of(result, "Stockpiles")[0].series[2]
    assert (stock.name, list(stock.values.round())) == ("Closing stock", [1000, 0, 0])
    assert cards(result)["True grades add"] in ("USD 2", "USD 3")


def test_a_target_is_pursued_with_either_objective(window, qtbot):
    open_solved(window, "tables")
    planner = Planner(window)
    window.command("mine.target").trigger()
    (target,) = planner.project.targets
    assert (target.tonnes, target.penalty) == ((1000, 1000, None), 0.2)
    planner.type("500")
    result = solved(qtbot, window)
    # The penalty is too small to matter: 500 t off in each period, at 0.2 x 7/8.
    assert (result.npv, result.accounts.discounted_penalty) == pytest.approx((1750, 87.5), abs=0.2)
    assert (cards(result)["NPV"], cards(result)["Off target"]) == ("USD 1,750", "1.50 kt")
    planner.open("Rules")
    planner.click_setting("objective")
    planner.type("Deviation")
    assert solved(qtbot, window).accounts.feed == pytest.approx([500] * 3, abs=1)


def test_the_optional_rules_each_move_the_schedule(window, qtbot):
    units = [unit("Top", 4.0), unit("Below", 2.0, level="L2"), unit("Aside", 1.6, area="B")]
    link = {"before": "Top", "after": "Below", "kind": "vertical"}
    limits = {"mining": {"max": [3000, 3000, 500]}}
    project = tiny(units, sequence=[link], limits=limits)
    planner = planner_of(window, project)
    planner.open("Limits")
    planner.click_setting("max_starts")
    planner.type("1")
    planner.open("Rules")
    planner.click_setting("vertical_lag")
    planner.type("2")
    planner.click_setting("finish_started")
    planner.paste("yes")
    # One start a period, and only half of the unit below would fit in the third: it is left.
    assert solved(qtbot, window).npv == pytest.approx(4000 / 2 + 1600 / 4, abs=0.3)


def test_an_own_kind_of_development_delays_the_ore(window, qtbot):
    planner = planner_of(window, two_units())
    planner.open("Access kinds")
    planner.press_button(planner.page.rows.add_button)
    fill(planner, 1, id="adit", scope="Mine")
    planner.open("Access links")
    planner.press_button(planner.page.rows.add_button)
    fill(planner, 0, before="adit", after="drift", lag="1")
    planner.open("Development")
    planner.press_button(planner.page.rows.add_button)
    fill(
        planner, len(planner.project.development) - 1, kind="adit", length="10", cost_per_metre="20"
    )
    # The adit costs 200 in the first period, and the ore follows: 3,000 / 4 + 1,000 / 8.
    assert solved(qtbot, window).npv == pytest.approx(775, abs=0.1)
