import pytest

from slc_desktop.mine.inputs.digest import digest
from slc_desktop.planning.scenarios.overrides import with_overrides
from slc_desktop.planning.scenarios.promotion import promote
from tests.mines import tiny, unit
from tests.two_units import CHEAP, WIDE, two_units

GRADES = {"table": "units", "field": "grades.Cu", "scale": 0.93}
SHORT = {"table": "calendar", "field": "periods", "value": 2}


def meanings(project):
    return {s.id: digest(with_overrides(project, s.overrides)) for s in project.scenarios}


@pytest.mark.parametrize(
    "overrides",
    [
        [CHEAP],
        [WIDE, CHEAP, CHEAP],
        [GRADES],
        [SHORT],
        [{"table": "limits", "field": "mining.max", "value": 900}],
        [{"table": "limits", "field": "processing.max"}],
        [{"table": "units", "row": "Poor", "field": "pin", "value": "never_mine"}],
        [{"table": "tax", "field": "rate", "value": 0.3}],
    ],
)
def test_the_other_scenarios_describe_the_same_mines_afterwards(overrides):
    project = two_units({"New": overrides, "Other": [CHEAP, WIDE]})
    before, promotion = meanings(project), promote(project, "New")
    assert promotion.exact
    assert digest(promotion.project) == before["New"]
    assert meanings(promotion.project) == {"Former base": digest(project), "Other": before["Other"]}


def test_many_different_values_go_back_by_one_percentage():
    units = [unit(f"U{n}", 1 + n / 7) for n in range(30)]
    project = tiny(units, scenarios=[{"id": "New", "overrides": [GRADES]}])
    promotion = promote(project, "New")
    (back,) = promotion.project.scenarios[0].overrides
    assert (back.scale, promotion.exact) == (pytest.approx(1 / 0.93), False)


def test_without_a_way_back_there_is_no_former_base():
    flat = {"table": "units", "field": "grades.Cu", "value": 1}
    listed = [{"id": "New", "overrides": [flat]}, {"id": "Other", "overrides": [CHEAP]}]
    project = tiny([unit(f"U{n}", 1 + n / 70) for n in range(120)], scenarios=listed)
    promotion = promote(project, "New")
    assert (promotion.former, promotion.project.scenarios) == ("", project.scenarios[1:])
