import re

import pytest

from slc_desktop.mine.checks import find_errors
from slc_desktop.mine.edits import delete_rows, rename, set_periods, set_scheme
from slc_desktop.mine.edits.records import changed, fresh_ids
from slc_desktop.mine.problems import InputError
from tests.mine.edits.furnished import furnished, lengths
from tests.mines import case

NAMED = [
    ("elements", 0, "Cu"),
    ("elements", 1, "Au"),
    ("areas", 1, "A2"),
    ("levels", 0, "L1"),
    ("levels", 1, "L2"),
    ("units", 0, "MU1"),
    ("development_kinds", 0, "shaft"),
    ("development_kinds", 5, "operational"),
    ("stockpiles", 0, "Low"),
    ("targets", 0, "Feed"),
    ("scenarios", 0, "Other"),
]


def mentions(project, name):
    text = project.model_dump_json().replace('"shape":"shaft"', "")
    return len(re.findall(rf"\b{name}\b", text))


@pytest.mark.parametrize(("table", "row", "name"), NAMED)
def test_a_rename_reaches_every_mention(table, row, name):
    mine = furnished()
    renamed = rename(mine, table, row, "Zed")
    assert not find_errors(renamed)
    assert mentions(renamed, name) == 0
    assert mentions(renamed, "Zed") >= mentions(mine, name)


@pytest.mark.parametrize(("table", "row", "name"), NAMED)
def test_a_delete_leaves_no_mention(table, row, name):
    smaller = delete_rows(furnished(), table, [row])
    assert not find_errors(smaller)
    assert mentions(smaller, name) == 0


def test_a_name_in_use_or_empty_is_refused():
    for name, reason in (("MU2", "already in use"), ("  ", "empty")):
        with pytest.raises(InputError, match=reason):
            rename(furnished(), "units", 0, name)


def test_renaming_a_duplicate_leaves_the_references_with_the_other():
    mine = furnished()
    twice = changed(mine, units=(*mine.units, changed(mine.units[0], x=-25.0)))
    mended = rename(twice, "units", 12, "New")
    assert mended.sequence == mine.sequence
    assert not find_errors(mended)


def test_the_last_level_stays():
    with pytest.raises(InputError, match="at least one level"):
        delete_rows(furnished(), "levels", [0, 1, 2])


def test_the_shaft_still_reaches_the_surface_when_the_top_level_goes():
    mine = case("vein-18")
    assert lengths(delete_rows(mine, "levels", [0]))["shaft L2"] == 650 + 50


def test_more_periods_repeat_the_last_value():
    longer = set_periods(furnished(), 6)
    assert not find_errors(longer)
    assert longer.elements[0].price == (8000, 8100, 8200, 8300, 8300, 8300)
    assert longer.limits.development["operational"].max == (900, 1000, None, 1200, 1200, 1200)
    assert longer.scenarios[0].overrides[2].value == (1, 2, 3, 4, 4, 4)


def test_values_cut_off_come_back_even_after_a_rename():
    mine = changed(furnished(), frozen=None)
    short = set_periods(set_periods(mine, 3), 1)
    assert short.elements[0].price == (8000,)
    assert set_periods(short, 4) == mine
    assert set_periods(rename(short, "units", 3, "Z"), 4).units[3].cost_per_tonne == (
        30,
        31,
        32,
        33,
    )


def test_frozen_periods_stay_inside_the_horizon():
    short = set_periods(furnished(), 2)
    assert short.frozen.draw == {"MU1": (0,)}
    assert not find_errors(short)


def test_a_new_scheme_keeps_the_drifts_and_replaces_the_rest():
    mine = case("vein-18")
    decline = set_scheme(mine, "decline")
    assert not find_errors(decline)
    assert {h.kind for h in decline.development} == {"decline", "vent_raise", "operational"}
    assert lengths(decline)["decline L2"] == pytest.approx(25 * 50**0.5, abs=0.01)
    drifts = [h for h in mine.development if h.kind == "operational"]
    assert [h for h in decline.development if h.kind == "operational"] == drifts
    assert set_scheme(decline, "shaft").kinds == mine.kinds


def test_new_ids_carry_on_the_numbering():
    assert next(fresh_ids(["MU9", "MU18", "X40"], "MU9")) == "MU19"
    assert next(fresh_ids(["007"], "007")) == "008"
    assert next(fresh_ids(["North"], "North")) == "North1"
