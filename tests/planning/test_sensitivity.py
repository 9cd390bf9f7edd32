import pytest

from slc_desktop.planning.scenarios.overrides import with_overrides
from slc_desktop.planning.sensitivity import KINDS, factors_of, spread
from slc_desktop.schedule.accounts import Accounts
from tests.mines import case
from tests.two_units import two_units
from tests.ui.driving import stockpiled_result


def test_every_factor_of_a_whole_mine_changes_it():
    project = case("vein-18")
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


def test_the_steps_are_even():
    assert spread(0.2, 2) == [-0.2, -0.1, 0.1, 0.2]
