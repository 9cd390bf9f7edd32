import pytest

from slc_desktop import api
from slc_desktop.planning.unit_story import Stories
from tests.mines import tiny, unit
from tests.optimize.test_rules import COLUMN, DRIFTED, THREE_DEEP, link, plant


def story(project, name):
    result = api.verify(project, api.solve(project, time_limit=900))
    return " ".join(Stories(result).of(name).reasons)


@pytest.mark.parametrize(
    ("mine", "name", "words"),
    [
        (THREE_DEEP | {"rules": {"levels_per_year": 2}}, "S", "at least a year after P"),
        (DRIFTED | {"rules": {"development_lead": 1}}, "P", "the development lead"),
        (
            COLUMN | {"units": [unit("P", drawn=0.8), unit("R")], "rules": {"stay_behind": True}},
            "R",
            "must stay behind P, above it, which is only 80% drawn",
        ),
        (
            {"units": [unit("P", 1), unit("R", 2)], "limits": plant(1000)}
            | {"economics": {"fixed_cost": 1200}},
            "P",
            "The mine closes after year 1",
        ),
    ],
)
def test_a_story_names_the_rule_that_held_the_unit(mine, name, words):
    assert words in story(tiny(**mine), name)


@pytest.mark.parametrize(
    ("mine", "words"),
    [
        (
            THREE_DEEP
            | {"units": [unit("P"), unit("R"), unit("S", latest_start=2)]}
            | {"rules": {"levels_per_year": 1}},
            "no more than 1 level a year",
        ),
        (
            DRIFTED | {"units": [unit("P", latest_start=1)], "rules": {"development_lead": 1}},
            "with the development lead",
        ),
        (
            {"units": [unit("P", drawn=0.8), unit("R", pin="must_mine")]}
            | {"sequence": [link("vertical")], "rules": {"stay_behind": True}},
            "stays behind",
        ),
    ],
)
def test_a_conflict_names_the_rule_of_the_cave(mine, words):
    schedule = api.solve(tiny(**mine), time_limit=900)
    assert schedule.status == "infeasible"
    assert words in " ".join(schedule.messages)


def test_an_idle_mine_is_told_of_its_fixed_costs():
    schedule = api.solve(tiny([unit("P")], economics={"fixed_cost": 2500}), time_limit=900)
    assert schedule.npv == 0
    assert "capital and closure take at least USD 1,250" in " ".join(schedule.messages)
