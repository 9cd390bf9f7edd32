import pytest

from slc_desktop.mine.edits import set_periods
from slc_desktop.mine.inputs.digest import digest
from slc_desktop.schedule.replan import freeze, remainder, result_after_freeze
from slc_desktop.schedule.result import verify
from slc_desktop.schedule.schedule import Schedule
from tests.mines import element, tiny, unit


def test_the_remainder_shifts_lists_and_period_numbers_of_scenarios_once():
    overrides = [
        {"table": "elements", "field": "price", "value": [1, 2, 3]},
        {"table": "units", "field": "latest_start", "value": 3},
        {"table": "units", "field": "cost_per_tonne", "value": 3},
    ]
    project = tiny([unit("U")], scenarios=[{"id": "S", "overrides": overrides}])
    [scenario] = remainder(project, Schedule(), 1).scenarios
    assert [override.value for override in scenario.overrides] == [(2, 3), 2, 3]


def test_prices_kept_beyond_the_horizon_stay_with_their_periods():
    project = tiny([unit("U")], periods=5, elements=[element(price=[1, 2, 3, 4, 5])])
    rolled = remainder(set_periods(project, 3), Schedule(), 1)
    assert set_periods(rolled, 4).elements[0].price == (2, 3, 4, 5)


@pytest.mark.parametrize(("periods", "holds"), [(1, False), (2, True), (3, True)])
def test_a_bound_survives_only_a_freeze_that_is_no_shorter(periods, holds):
    schedule = Schedule(bound=500)
    project = freeze(tiny([unit("U")], periods=4), schedule, 2)
    frozen = freeze(project, schedule, periods)
    carried = result_after_freeze(verify(project, schedule), frozen)
    if holds:
        assert (carried.schedule.bound, carried.schedule.inputs) == (500, digest(frozen))
    else:
        assert carried is None
