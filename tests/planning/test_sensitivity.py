import pytest

from slc_desktop.mine.edits.records import changed
from slc_desktop.planning.scenarios.cases import SolveLimits, case_of, solve_case
from slc_desktop.planning.scenarios.overrides import with_overrides
from slc_desktop.planning.sensitivity import KINDS, Sweep, factors_of, spread
from slc_desktop.schedule.accounts import Accounts
from tests.mines import case, element
from tests.taxed import taxed_mine, taxed_result
from tests.two_units import two_units
from tests.ui.driving import stockpiled_result

COSTS = {"fixed_cost": 5, "capital": 6, "closure_cost": 7}


def test_every_factor_of_a_whole_mine_changes_it():
    project, costly = case("vein-18"), taxed_mine(economics=COSTS)
    copper = changed(project.elements[0], payable=0.96, royalty=0.03)
    project = changed(project, elements=(copper,), economics=costly.economics, tax=costly.tax)
    factors = factors_of(project)
    assert tuple(factor.kind for factor in factors) == KINDS
    varied = [with_overrides(project, factor.overrides(0.1)) for factor in factors]
    assert all(varied.count(each) == 1 and each != project for each in varied)


def test_what_the_project_lacks_is_not_offered():
    assert [factor.name for factor in factors_of(two_units(discount_rate=0))] == [
        "Cu price", "Cu grade", "Operating cost", "Processing capacity",
    ]  # fmt: skip


def test_a_grade_moves_the_stockpiles_with_it():
    result = stockpiled_result()
    (grade,) = [factor for factor in factors_of(result.project) if factor.kind == "grade"]
    poorer = with_overrides(result.project, grade.overrides(-0.2))
    assert Accounts(poorer, result.schedule).npv == pytest.approx(0.8 * result.npv)


def test_the_payable_share_moves_by_what_is_not_paid():
    project = taxed_mine(elements=[element(payable=0.95)])
    (factor,) = [factor for factor in factors_of(project) if factor.kind == "payable"]
    assert with_overrides(project, factor.overrides(-0.2)).elements[0].payable == 0.96


def test_a_sweep_of_the_tax_keeps_the_schedule_and_follows_a_new_rate():
    base = taxed_result()
    project, limits = base.project, SolveLimits(60, 0)
    sweep = Sweep(project, factors_of(project)[-1:], [0.2], case_of(base))
    (point,) = sweep.points
    sweep.cases[point] = solve_case(project, point.factor.overrides(0.2), limits, base.schedule)

    def last_row():
        titles, *_, row = sweep.report().lines
        return dict(zip(titles, row, strict=True))

    # The tax of 25% has a present value of 378.28.
    assert (last_row()["From base (USD)"], last_row()["Remark"]) == (0, "")
    assert last_row()["From base after tax (USD)"] == pytest.approx(-0.2 * 378.28, abs=0.01)
    sweep.set_tax(changed(project.tax, rate=0.5))
    assert last_row()["From base after tax (USD)"] == pytest.approx(-0.4 * 378.28, abs=0.01)


def test_the_steps_are_even():
    assert spread(0.2, 2) == [-0.2, -0.1, 0.1, 0.2]
