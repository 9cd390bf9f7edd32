import pytest

from slc_desktop.bundled import SAMPLES
from slc_desktop.files.project_file import load_project
from slc_desktop.mine.checks import check_project
from slc_desktop.mine.problems import InputError
from slc_desktop.mine.templates.blueprint import Blueprint, build_mine, doubt
from slc_desktop.schedule.cave_check import check_cave
from tests.mine.geometry.solving import first_paying


def pays(project):
    result = first_paying(project)
    return result.verified and result.npv > 0 and not check_cave(result.accounts)


@pytest.mark.parametrize(
    "plan",
    [
        Blueprint(),
        Blueprint(scheme="decline", staggered=True, areas=2, levels=2, periods_per_year=2),
    ],
)
def test_a_new_mine_solves_to_a_positive_npv(plan):
    mine = build_mine(plan)
    assert not check_project(mine)
    assert not doubt(plan, mine)
    assert pays(mine)


def test_the_decline_sample_is_sound():
    sample = load_project(SAMPLES / "decline.slc")
    assert not check_project(sample)
    assert pays(sample)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"price": 8.5, "selling_cost": 0}, "No unit pays"),
        ({"periods": 2}, "horizon ends"),
        ({"yearly_tonnes": 100}, "plant is too small for the minimum draw"),
        ({"areas": 1, "levels": 1, "units_across": 1, "depth": 2000}, "may not repay"),
    ],
)
def test_a_mine_that_will_not_pay_is_doubted(changes, words):
    plan = Blueprint(**changes)
    assert words in doubt(plan, build_mine(plan))


def test_too_many_units_are_refused():
    with pytest.raises(InputError, match="1,000,000 units"):
        build_mine(Blueprint(areas=100, levels=100, units_across=100))
