import numpy as np
import pytest

from slc_desktop.mine.checks import find_errors
from slc_desktop.schedule.accounts import Accounts
from slc_desktop.schedule.appraisal import Appraisal, life_of_mine_grades, npv_basis
from slc_desktop.schedule.replan import rolled_forward
from slc_desktop.schedule.returns import internal_rate, payback_years, peak_funding
from slc_desktop.schedule.schedule import Schedule
from slc_desktop.schedule.tables import period_table
from slc_desktop.schedule.tax import TaxAccounts
from tests.mines import element, tiny, unit
from tests.taxed import CASH, TAX, taxed_mine, taxed_result


def present(cash, rate=0.1):
    return sum(amount / (1 + rate) ** year for year, amount in enumerate(cash, 1))


def test_the_tax_is_the_hand_worked_one():
    tax = TaxAccounts(taxed_result().accounts)
    assert tax.depreciation == pytest.approx([180, 180, 180, 360, 0])
    assert tax.profit == pytest.approx([-480, 1020, 1020, 440, 0])
    assert tax.losses == pytest.approx([480, 0, 0, 0, 0])
    assert tax.paid == pytest.approx(TAX)
    assert tax.npv == pytest.approx(present(CASH) - present(TAX))


def test_what_is_brought_forward_delays_the_tax():
    brought = {"opening_losses": 700, "opening_book_value": 100}
    tax = TaxAccounts(taxed_result(tax={"rate": 0.25, "depreciation_years": 2, **brought}).accounts)
    assert tax.depreciation == pytest.approx([500, 500, 0, 0, 0])
    assert tax.losses == pytest.approx([1500, 800, 0, 0, 0])
    assert tax.paid == pytest.approx([0, 0, 100, 200, 0])


def test_a_last_loss_brings_no_refund():
    tax = TaxAccounts(taxed_result(economics={"closure_cost": 2000}).accounts)
    assert tax.paid == pytest.approx([0, 295, 335, 0, 0])
    assert tax.losses[-1] == pytest.approx(720)


def test_the_years_of_depreciation_are_not_periods():
    calendar, tax = {"periods": 5, "periods_per_year": 2}, {"rate": 0.25, "depreciation_years": 3}
    accounts = taxed_result(calendar=calendar, tax=tax).accounts
    assert TaxAccounts(accounts).depreciation == pytest.approx([150, 150, 150, 450, 0])


def test_rolling_forward_carries_the_losses_and_the_book_value():
    project, rest = rolled_forward(taxed_result(), 1)
    assert (project.tax.opening_losses, project.tax.opening_book_value) == (480, 720)
    assert project.economics.capital == (0, 0, 0, 50)
    assert rest.accounts.cash_flow == pytest.approx(CASH[1:])
    assert TaxAccounts(rest.accounts).paid.sum() == pytest.approx(sum(TAX))
    assert rolled_forward(taxed_result(tax={}), 1)[0].tax == taxed_mine(tax={}).tax


def test_a_tax_out_of_range_is_an_error():
    errors = find_errors(taxed_mine(tax={"rate": 30, "depreciation_years": 0}))
    assert [error.field for error in errors] == ["rate", "depreciation_years"]


@pytest.mark.parametrize(
    ("cash", "per_year", "rate"),
    [
        ([0, -100, 0, 121, 0], 1, 0.1),
        ([-100, 110], 2, 0.21),
        ([-100, 50, 50], 1, 0),
        ([-100, 80], 1, -0.2),
        ([-1, 1000], 1, 999),
        # The other root, from the closure, is -90%.
        ([-100, 160, -15], 1, 0.5),
    ],
)
def test_the_irr(cash, per_year, rate):
    assert internal_rate(np.array(cash, float), per_year).value == pytest.approx(rate)


@pytest.mark.parametrize(
    ("cash", "reason"),
    [
        ([0, 0], "nothing is invested"),
        ([-1e-9, 5, 5], "nothing is invested"),
        ([-5, -5], "no period gains"),
        ([100, 100, -150], "cash comes in first"),
        # 10% and 20%.
        ([-100, 230, -132], "several rates fit"),
        ([-100, 150, -100], "no rate fits"),
    ],
)
def test_no_irr_is_given_where_none_means_anything(cash, reason):
    assert internal_rate(np.array(cash, float), 1) == (None, reason)


def test_payback_is_for_good():
    cash = np.array([-100, 150, -250, 400.0])
    assert (payback_years(cash, 1).value, payback_years(cash, 4).value) == (3.5, 0.875)
    assert peak_funding(cash) == 200
    assert payback_years(cash[:3], 1) == (None, "never paid back")
    assert payback_years(np.array([5.0, -1]), 1) == (None, "nothing to pay back")


def test_the_headline_figures_are_the_hand_worked_ones():
    found = Appraisal(taxed_result().accounts)
    assert present(CASH, found.irr.value) == pytest.approx(0, abs=1e-6)
    assert present(np.subtract(CASH, TAX), found.irr_after_tax.value) == pytest.approx(0, abs=1e-6)
    assert (found.payback.value, found.peak_funding) == pytest.approx((2 + 135 / 945, 1200))
    # To operate: 1,500 to mine, the drift's 100 and 800 fixed. All in: 900 and 400 more.
    assert found.cost_per_tonne == pytest.approx((2400 / 3000, 3700 / 3000))
    assert found.cost_of_metal == pytest.approx((2700 / 60, 4000 / 60))


def test_by_products_are_a_credit_against_the_element_that_earns_most():
    copper = element(payable=0.8, selling_cost=10)
    gold = element(id="Au", grade_unit="g/t", price=0.1)
    found = Appraisal(taxed_result(elements=[gold, copper]).accounts)
    # 48 t of the 60 are paid for, selling costs 600, and 6 kg of gold earn 600.
    assert found.main_element.id == "Cu"
    assert found.cost_of_metal == pytest.approx((2400 / 48, 3700 / 48))
    assert "net of by-products" in list(found.in_words())[-1][2]


def test_the_life_of_mine_grade_is_weighted_by_the_feed():
    project = tiny([unit("P", 3), unit("Q", 1, ore_tonnes=3000)])
    accounts = Accounts(project, Schedule(draw={"P": (1, 0, 0), "Q": (0, 0, 1)}))
    assert life_of_mine_grades(accounts) == [1.5]


def test_a_mine_that_does_nothing_has_no_unit_costs():
    accounts = Accounts(taxed_mine(), Schedule())
    found = Appraisal(accounts)
    assert (found.tax.npv, found.cost_per_tonne, found.cost_of_metal) == (0, None, None)
    assert life_of_mine_grades(accounts) == [None]


def test_the_period_table_adds_up():
    table = period_table(taxed_result().accounts)
    lines = table.loc[:, "Net revenue, Cu (USD)":"Cash flow (USD)"]
    assert list(lines.iloc[0]) == pytest.approx([0, 0, 0, 100, 300, 200, 600, 0, -1200])
    assert list(lines.iloc[3]) == pytest.approx([2000, 100, 500, 0, 0, 200, 0, 400, 800])
    assert list(table["Tax (USD)"]) == pytest.approx(TAX)


def test_one_sentence_says_what_the_npv_includes():
    assert npv_basis(taxed_mine(economics={"capital": 5, "discounting": "middle"})) == (
        "The NPV is before tax, is discounted from the middle of each year, and includes mining, "
        "processing, development, capital and royalty; fixed cost and closure cost are zero."
    )
    assert npv_basis(taxed_mine()).endswith("fixed cost, capital, closure cost and royalty.")
