from itertools import product
from typing import get_args

import pytest

from slc_desktop.mine.delivery import Delivery
from slc_desktop.mine.edits.measures import set_measures
from slc_desktop.mine.inputs.rows import GradeUnit, MetalUnit
from slc_desktop.planning.scenarios.overrides import with_overrides
from tests.mines import element, tiny, unit


def gold_mine():
    gold = element(
        id="Au", grade_unit="g/t", price=[60, 70, 80], selling_cost=2, head_grade={"min": 1}
    )
    overrides = [
        {"table": "elements", "field": "price", "value": 90},
        {"table": "elements", "field": "selling_cost", "row": "Au", "value": [1, 2, 3]},
        {"table": "units", "field": "grades.Au", "value": 5},
    ]
    return tiny(
        [unit("P", grades={"Cu": 1, "Au": 3})],
        elements=[element(), gold],
        stockpiles=[{"id": "S", "reclaim_grades": {"Au": 2}}],
        scenarios=[{"id": "Set", "overrides": overrides}],
    )


def values(project):
    scenario = with_overrides(project, project.scenarios[0].overrides)
    return [*Delivery(project).value[0], *Delivery(scenario).value[0]]


def test_no_unit_of_measure_changes_the_value_of_the_mine_or_of_a_scenario():
    old = gold_mine()
    for grade, per in product(get_args(GradeUnit), (None, *get_args(MetalUnit))):
        new = set_measures(old, 1, grade_unit=grade, priced_per=per)
        assert values(new) == pytest.approx(values(old), rel=1e-12)
        back = set_measures(new, 1, grade_unit="g/t", priced_per=None)
        assert (back.elements, back.units) == (old.elements, old.units)


def test_limits_and_stockpiles_follow_the_grade_unit():
    new = set_measures(gold_mine(), 1, grade_unit="ct/t")
    assert (new.elements[1].price, new.elements[1].head_grade.min) == ((12, 14, 16), 5)
    assert (new.units[0].grades, new.stockpiles[0].reclaim_grades) == (
        {"Cu": 1, "Au": 15}, {"Au": 10},
    )  # fmt: skip
