import pytest

from slc_desktop.mine.checks import find_errors
from slc_desktop.mine.edits.period_length import set_period_length
from slc_desktop.mine.edits.records import changed
from slc_desktop.mine.inputs.rows import Band
from slc_desktop.mine.placeholders import placeholders
from slc_desktop.mine.problems import InputError
from slc_desktop.mine.templates.blueprint import Blueprint, build_mine
from slc_desktop.planning.solving import solve
from tests.mine.edits.furnished import furnished


def busy():
    mine = changed(furnished(), frozen=None)
    rules = changed(mine.rules, max_draw=0.6, vertical_lag=1, development_lead=2)
    pinned = changed(mine.units[0], earliest_start=2, latest_start=3)
    limits = changed(mine.limits, max_starts=8.0)
    return changed(mine, rules=rules, limits=limits, units=(pinned, *mine.units[1:]))


def test_years_become_quarters():
    years = busy()
    mine = set_period_length(years, 4).project
    assert not find_errors(mine)
    assert (mine.calendar.periods, mine.calendar.periods_per_year) == (16, 4)
    assert mine.limits.mining.max == years.limits.mining.max / 4
    assert mine.limits.development["operational"].max[3:9] == (225, 250, 250, 250, 250, None)
    assert (mine.limits.max_starts, mine.limits.max_active) == (2, years.limits.max_active)
    rules = mine.rules
    assert (rules.min_draw, rules.max_draw) == (0.0375, 0.15)
    assert (rules.vertical_lag, rules.development_lead, rules.levels_per_year) == (4, 7, 2)
    assert [link.lag for link in mine.kind_links[:6]] == [3] * 6
    assert (mine.units[0].earliest_start, mine.units[0].latest_start) == (5, 12)
    assert mine.elements[0].price[3:5] == (8000, 8100)
    assert mine.economics.fixed_cost == years.economics.fixed_cost / 4
    assert sum(mine.economics.capital) == pytest.approx(sum(years.economics.capital))
    assert mine.targets[0].tonnes[3:5] == (None, 0.25)
    assert mine.scenarios[0].overrides[2].value[3:5] == (1, 2)
    assert len(list(placeholders(mine))) == len(list(placeholders(years)))


@pytest.mark.parametrize("per_year", [2, 4])
def test_there_and_back_is_the_same_project(per_year):
    mine = busy()
    back = set_period_length(set_period_length(mine, per_year).project, 1).project
    assert back == mine


def test_what_does_not_fit_longer_periods_is_said():
    mine = build_mine(Blueprint(periods_per_year=4, periods=6, scheme="decline"))
    band = Band(min=(None, 1, 2, 3, 4, 5), max=(None, 9, 9, 9, 9, 10))
    mine = changed(
        mine,
        limits=changed(mine.limits, mining=band),
        elements=(changed(mine.elements[0], price=(1, 2, 3, 6, 5, 5)),),
    )
    years, notes = set_period_length(mine, 1)
    assert years.limits.mining == Band(min=(6, 19), max=(None, 39))
    assert years.elements[0].price == (3, 5)
    for words in ("Lags and leads", "edge of their period", "average", "no limit or target"):
        assert words in " ".join(notes)


def test_frozen_work_and_too_long_a_horizon_are_refused():
    with pytest.raises(InputError, match="Unfreeze"):
        set_period_length(furnished(), 4)
    with pytest.raises(InputError, match="1,212 periods"):
        set_period_length(build_mine(Blueprint(periods=101)), 12)


def test_the_npv_stays_about_the_same_where_keeping_the_numbers_inflates_it():
    years = build_mine(Blueprint(areas=2, levels=2, units_across=2, length=200, grade=2.2))
    years = changed(years, economics=changed(years.economics, discounting="middle"))
    converted = set_period_length(years, 4).project
    kept = changed(years, calendar=changed(years.calendar, periods_per_year=4))
    base, same, inflated = (
        solve(mine, time_limit=30, gap=0.01)[1].npv for mine in (years, converted, kept)
    )
    assert same == pytest.approx(base, rel=0.1)
    assert inflated > 1.25 * base
