import math

import pytest

from slc_desktop.mine.checks import find_errors
from slc_desktop.mine.inputs.scenario import Override
from slc_desktop.mine.problems import InputError
from slc_desktop.planning.scenarios.overrides import changes_of, describe, with_overrides
from tests.mines import element
from tests.two_units import two_units


def applied(*overrides, **changes):
    return with_overrides(two_units(**changes), [Override(**item) for item in overrides])


def test_a_row_is_changed_alone_and_no_row_means_all():
    project = applied(
        {"table": "units", "field": "grades.Cu", "scale": 2},
        {"table": "units", "field": "grades.Cu", "row": "Poor", "value": 0.5},
        {"table": "units", "field": "latest_start", "row": "Rich", "value": 2},
    )
    assert [unit.grades["Cu"] for unit in project.units] == [6, 0.5]
    assert [repr(unit.latest_start) for unit in project.units] == ["2", "None"]


def test_lists_are_scaled_and_follow_a_longer_horizon():
    project = applied(
        {"table": "elements", "field": "price", "scale": 1.1},
        {"table": "calendar", "field": "periods", "value": 4},
        {"table": "limits", "field": "processing.max"},
        elements=[element(price=[100, 200, 300])],
    )
    assert project.elements[0].price == (110, 220, 330, 330)
    assert project.limits.processing is None


@pytest.mark.parametrize(
    ("table", "field", "rest", "reason"),
    [
        (
            "units",
            "ore_tonnes",
            {"row": "Gone", "scale": 2},
            "Ore of Gone +100%: there is no 'Gone'",
        ),
        ("units", "grades.Au", {"scale": 2}, "Units grades Au +100%: this input does not exist"),
        ("mills", "size", {"value": 1}, "Mills size set to 1: this input does not exist"),
        ("units", "x", {"value": 1}, "this input does not exist"),
        ("limits", "mining.max", {"scale": 2}, "Mining max +100%: the base project has no value"),
        ("limits", "mining.max", {"row": "A", "value": 2}, "has no rows"),
        ("stockpiles", "capacity", {"value": 2}, "Stockpiles has no rows"),
        ("units", "recovery", {"scale": 1.1}, "110.0% would be above 100%"),
        ("units", "pin", {"scale": 2}, "only a number"),
        ("units", "pin", {"value": "maybe"}, "must be one of"),
        ("units", "ore_tonnes", {"value": "much"}, "must be one number"),
        ("units", "ore_tonnes", {"value": 1, "scale": 2}, "both a value and a scale"),
        ("units", "ore_tonnes", {}, "a value is needed"),
        ("limits", "max_active", {"value": 1.5}, "not a whole number"),
        ("rules", "vertical_lag", {"value": 1.5}, "not a whole number"),
        ("rules", "finish_started", {"value": 1}, "yes or no"),
        ("elements", "price", {"value": [1, 2, 3, 4]}, "4 values for 3 periods"),
        ("elements", "price", {"value": [1, None, 2]}, "a value is needed"),
        ("elements", "price", {"scale": math.inf}, "too large"),
        ("limits", "processing.min", {"value": 5000}, "Processing min set to 5,000: Limits, Proc"),
    ],
)
def test_a_misfit_is_named_and_never_blocks_the_base(table, field, rest, reason):
    override = {"table": table, "field": field, **rest}
    project = two_units({"S": [override]})
    assert not find_errors(project)
    with pytest.raises(InputError) as refusal:
        with_overrides(project, project.scenarios[0].overrides)
    assert reason in str(refusal.value)


def test_like_overrides_read_as_one_change():
    overrides = [
        Override(table="units", field="pin", row=row, value="never_mine") for row in "ABCDE"
    ]
    (change,) = changes_of(overrides)
    assert describe(two_units(), change) == "Pin of A, B, C and 2 more set to never mine"
    assert change.overrides == tuple(overrides)
