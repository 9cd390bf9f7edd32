import pytest

from slc_desktop.mine.problems import InputError
from slc_desktop.schedule.mixing import true_mixing
from slc_desktop.schedule.result import verify
from slc_desktop.schedule.schedule import Schedule
from slc_desktop.schedule.tables import period_table
from tests.mines import element, tiny, unit


def test_two_metals_by_quarter_are_valued_as_by_hand():
    project = tiny(
        [unit("P", grades={"Cu": 2, "Au": 3}, dilution=0.25, recovery=0.8, cost_per_tonne=[9, 2])],
        calendar={"periods": 2, "periods_per_year": 4},
        discount_rate=0.21,
        elements=[
            element(price=[1, 110], selling_cost=10, plant_recovery=0.5),
            element(id="Au", grade_unit="g/t", price=5),
        ],
    )
    result = verify(project, Schedule(draw={"P": (0, 1)}))
    # 16 t of copper and 2,400 g of gold reach the plant in 1,250 t; half a year is 10%.
    assert result.npv == pytest.approx((8 * 100 + 2400 * 5 - 1250 * 2) / 1.1)
    row = period_table(result.accounts).loc["2"]
    assert row["Cu head grade, diluted (%)"] == pytest.approx(1.28)
    assert (row["Plant feed (t)"], row["Au recovered (g)"]) == pytest.approx((1250, 2400))
    assert row["Cumulative NPV (USD)"] == pytest.approx(result.npv)


def test_true_mixing_shows_the_metal_that_the_linear_figures_leave_out():
    pile = {"id": "S", "reclaim_grades": {"Cu": 1}, "opening_tonnes": 1000}
    work = {"S": {"sent": {"R": [1, 0, 0]}, "reclaimed": [0, 2000, 0]}}
    result = verify(
        tiny([unit("R", 2)], stockpiles=[pile]), Schedule(draw={"R": (1, 0, 0)}, stockpiles=work)
    )
    mixing = true_mixing(result.accounts)
    assert result.verified
    assert (result.npv, mixing.extra_npv) == pytest.approx((500, 250))
    assert mixing.head_grade[0, 1] == pytest.approx(1.5)


@pytest.mark.parametrize(
    ("draw", "text"),
    [
        ({"X": (0, 0, 0)}, "draw.X: is not in the project"),
        ({"P": (1,)}, "draw.P: has 1 values for 3 periods"),
        ({"P": (float("nan"), 0, 0)}, "not a number"),
    ],
)
def test_a_schedule_of_another_project_is_bad_input(draw, text):
    with pytest.raises(InputError, match=text):
        verify(tiny([unit("P")]), Schedule(draw=draw))


@pytest.mark.parametrize("row", [(0.7, 0.7, 0), (1, 0.5, -0.5)])
def test_a_unit_cannot_give_more_than_it_has(row):
    violations = verify(tiny([unit("P")]), Schedule(draw={"P": row})).violations
    assert [violation.rule for violation in violations] == ["reserves"]
